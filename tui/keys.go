package tui

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/tailpath/tailpath/tui/internal/widget"
)

func (a *app) press(key tea.KeyMsg) {
	switch {
	case key.Type == tea.KeyRunes && len(key.Runes) > 1 && !key.Paste && !key.Alt:
		// Keys that are typed fast, or held down, arrive together.
		for _, r := range key.Runes {
			a.press(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{r}})
			a.run(a.settle())
		}
	case key.Alt && key.Type != tea.KeyBackspace && key.Type != tea.KeyLeft && key.Type != tea.KeyRight:
		// So does esc with the key after it. Those three edit text by words.
		a.press(tea.KeyMsg{Type: tea.KeyEsc})
		a.run(a.settle())
		a.press(tea.KeyMsg{Type: key.Type, Runes: key.Runes})
	case key.Type == tea.KeyCtrlC:
		a.interrupt()
	case key.Type == tea.KeyCtrlZ:
		a.suspend()
	case widget.Dispatch(a.actions(), key):
	case a.dialog != nil && a.dialog.typeKey != nil:
		a.dialog.typeKey(key)
	case a.dialog == nil && a.view().focused().typing():
		a.view().focused().typeKey(key)
	}
}

// actions returns every key that works at this moment, the most specific first.
func (a *app) actions() []widget.Action {
	focused := a.view().focused()
	switch {
	case a.dialog != nil:
		return a.dialog.actions()
	case focused.typing():
		return focused.actions()
	}
	return slices.Concat(focused.actions(), a.viewActions(), a.remedyActions(), a.globalActions())
}

func (a *app) viewActions() []widget.Action {
	v := a.view()
	actions := a.lossModelActions()
	if v.keys != nil {
		actions = append(actions, v.keys()...)
	}
	if form := v.form(); form != nil && v.focused() != form {
		actions = append(actions, widget.Action{Keys: "i", Hint: "settings", Help: "go to this view's settings", Do: func() { v.focus = form }})
	}
	if v.focused() != v.main() && !v.zoomed {
		actions = append(actions, widget.Action{Keys: "esc", Hint: "back", Help: "go back to the main panel", Do: func() { v.focus = nil }})
	}
	if v.zoomed {
		actions = append(actions, widget.Action{Keys: "esc", Hint: "unzoom", Help: "show the other panels again", Do: func() { v.zoomed = false }})
	}
	return actions
}

func (a *app) globalActions() []widget.Action {
	v := a.view()
	var actions []widget.Action
	var names []string
	for i, v := range a.views {
		actions, names = append(actions, widget.Action{Keys: strconv.Itoa(i + 1), Do: func() { a.goTo(v) }}), append(names, v.name)
	}
	actions = append(actions, widget.Action{Keys: fmt.Sprint("1–", len(names)), Help: "go to " + strings.Join(names, ", ")})
	return append(actions, []widget.Action{
		{Keys: "tab", Help: "go to the next panel, even one that has no room", Do: func() { v.moveFocus(1) }},
		{Keys: "shift+tab", Help: "go to the previous panel", Do: func() { v.moveFocus(-1) }},
		{Keys: ":", Help: "find any action or setting by its name", Do: a.showPalette},
		{Keys: "u", Hint: a.steps.hint(), Help: "undo the last change", Do: a.undo},
		{Keys: "ctrl+r", Help: "redo what was undone", Do: a.redo},
		{Keys: "o", Hint: "open", Help: "open prices, holdings, limits or a workspace", Do: a.pickFiles},
		{Keys: "e", Hint: "export", Help: "export the view as CSV or SVG, or the report", Do: func() { a.askExport(v.focused()) }},
		{Keys: "w", Hint: "save", Help: "save the workspace", Do: func() { a.askSave(func() {}) }},
		{Keys: "W", Help: "save it under another name", Do: func() { a.askSaveAs(func() {}) }},
		{Keys: "[", Hint: "month back", Help: "step the as-of date back by a month", Do: func() { a.stepAsOf(-1) }},
		{Keys: "]", Hint: "month on", Help: "step the as-of date on by a month", Do: func() { a.stepAsOf(1) }},
		{Keys: "{", Help: "step it back by a year", Do: func() { a.stepAsOf(-12) }},
		{Keys: "}", Help: "step it on by a year", Do: func() { a.stepAsOf(12) }},
		{Keys: "d", Hint: "date", Help: "type the as-of date", Do: a.askAsOf},
		{Keys: "m", Hint: "market", Help: "choose the market, the window and the model", Do: func() { a.openDialog(modelDialog, "") }},
		{Keys: "f", Hint: "fetch", Help: "fetch symbols", Do: a.askFetch},
		{Keys: "z", Hint: "zoom", Help: "zoom the panel to the whole window", Do: func() { v.zoomed = !v.zoomed }},
		{Keys: "c", Hint: "command", Help: "show the command that reproduces the view", Do: a.showCommand},
		{Keys: "!", Hint: "warnings", Help: "list the warnings", Do: a.showWarnings},
		{Keys: "r", Help: "run a cancelled or failed job again", Do: a.retry},
		{Keys: "R", Help: "read the files again", Do: a.reload},
		{Keys: ",", Hint: "look", Help: "choose the theme, the glyphs and the mouse, and store defaults", Do: a.askSettings},
		{Keys: "?", Help: "explain keys and terms", Do: a.showHelp},
		{Keys: "ctrl+z", Help: "suspend", Do: a.suspend},
		{Keys: "ctrl+c", Help: "cancel what is running; if nothing is, quit", Do: a.interrupt},
		{Keys: "q", Help: "quit", Do: a.quit},
	}...)
}
