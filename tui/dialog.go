package tui

import (
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/tailpath/tailpath/tui/internal/layout"
	"github.com/tailpath/tailpath/tui/internal/look"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// A dialog lies over the view and takes every key until it is closed.
type dialog struct {
	title   string
	width   int
	open    bool            // it has no frame at its sides
	height  func(w int) int // of the inside
	inside  func(t *look.Theme) layout.Drawing
	note    func() string
	actions func() []widget.Action
	typeKey func(tea.KeyMsg) // takes the keys that no action wants; may be nil
}

const dialogWidth = 76

func (a *app) close() { a.dialog = nil }

func (a *app) closeAction(keys string) widget.Action {
	return widget.Action{Keys: keys, Hint: "close", Do: a.close}
}

// ask shows a form. When submit succeeds the dialog closes, unless submit has opened another.
func (a *app) ask(title string, fields func() []widget.Field, submit func() error) *widget.Form {
	form := &widget.Form{Fields: fields}
	d := &dialog{
		title: title, width: dialogWidth, note: form.Note, typeKey: form.Type,
		height:  func(int) int { return len(fields()) + helpLines },
		inside:  func(t *look.Theme) layout.Drawing { return form.Draw(t, true) },
		actions: func() []widget.Action { return append(form.Actions(), a.closeAction("esc")) },
	}
	form.Submit = func() error {
		err := submit()
		if err == nil && a.dialog == d {
			a.close()
		}
		return err
	}
	a.dialog = d
	return form
}

// show displays text that scrolls.
func (a *app) show(title string, width int, lines func(w int) []string, actions ...widget.Action) {
	pager := &widget.Pager{}
	a.dialog = &dialog{
		title: title, width: width, note: pager.Note,
		height: func(w int) int { return len(lines(w - 2)) },
		inside: func(*look.Theme) layout.Drawing { return layout.Padded(pager.Draw(lines)) },
		actions: func() []widget.Action {
			return append(append(pager.Actions(), actions...), a.closeAction("esc q enter ? ! c"))
		},
	}
}

// choose puts a question, which each action answers. Enter takes the first answer.
func (a *app) choose(title, question string, answers ...widget.Action) {
	var listed []widget.Action
	for i, answer := range answers {
		listed = append(listed, answer)
		answers[i].Do = func() { a.close(); answer.Do() }
	}
	answers[0].Keys += " enter"
	back := widget.Action{Keys: "esc", Hint: "back", Help: "go back", Do: a.close}
	a.show(title, dialogWidth-12, func(w int) []string {
		var lines []string
		for paragraph := range strings.SplitSeq(question, "\n") {
			lines = append(append(lines, widget.Paragraph(look.Style{}, paragraph, w)...), "")
		}
		return append(lines, keyList(a.theme, append(listed, back), w)...)
	})
	a.dialog.actions = func() []widget.Action { return append(answers, back) }
}

// pick shows the file picker.
func (a *app) pick(title, dir string, choose func(paths []string)) {
	picker := widget.NewPicker(dir, choose)
	a.dialog = &dialog{
		title: title, width: dialogWidth, inside: picker.Draw, typeKey: picker.Type,
		height:  func(int) int { return 17 },
		actions: func() []widget.Action { return append(picker.Actions(), a.closeAction("esc")) },
	}
}

func (d *dialog) over(t *look.Theme, back layout.Drawing) layout.Drawing {
	return func(w, h int) []string {
		width := d.width
		if width > w-8 { // slivers of the view at its sides would only distract
			width = w
		}
		box := layout.Box{Title: func() string { return d.title }, Note: d.note, Focused: true, Open: d.open}.Around(t, d.inside(t))
		return layout.Overlay(back.Draw(w, h), box.Draw(width, min(d.height(width-2)+2, h)))
	}
}
