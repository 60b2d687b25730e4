package widget

import (
	"github.com/charmbracelet/bubbles/cursor"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"

	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/tui/internal/layout"
	"github.com/tailpath/tailpath/tui/internal/look"
)

const maxTyped = 4096

// An input is a line being typed. Its first text starts out selected, as in a spreadsheet:
// typing replaces it, and an arrow key keeps it.
type input struct {
	model    textinput.Model
	selected bool
}

func newInput(value string) *input {
	model := textinput.New()
	model.CharLimit = maxTyped
	model.Cursor.SetMode(cursor.CursorStatic) // blinking would keep an idle program awake
	model.Focus()
	model.SetValue(value)
	return &input{model: model, selected: value != ""}
}

func (in *input) value() string { return in.model.Value() }

func (in *input) set(value string) {
	in.model.SetValue(value)
	in.model.CursorEnd()
	in.selected = false
}

func (in *input) press(key tea.KeyMsg) {
	if in.selected && (key.Type == tea.KeyRunes || key.Type == tea.KeyBackspace || key.Type == tea.KeyDelete) {
		in.set("")
	}
	in.selected = false
	in.model, _ = in.model.Update(key)
}

// draw shows the part of the line around the caret, in at most w cells.
func (in *input) draw(t *look.Theme, w int) string {
	if in.selected {
		return t.Selected.Render(layout.CutLeft(text.Clean(in.value()), w))
	}
	runes, at := []rune(in.value()+" "), in.model.Position()
	before := layout.CutLeft(text.Clean(string(runes[:at])), w-1)
	return layout.Cut(before+t.Tab.Render(text.Clean(string(runes[at])))+text.Clean(string(runes[at+1:])), w)
}
