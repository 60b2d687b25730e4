package widget

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/tui/internal/layout"
	"github.com/tailpath/tailpath/tui/internal/look"
)

// A Field is one setting in a form.
type Field struct {
	Setting string // its name, by which an error finds it
	Label   string
	Value   string
	Empty   string   // shown in place of an empty value
	Help    string   // one plain sentence
	Choices []string // what the left and right keys step through; Set checks typed text as usual
	Set     func(string) error
	Problem string // why a job refused the value that is stored
}

// A Form edits fields in place. A value that Set refuses stays in its field, with the error beside it.
type Form struct {
	Fields func() []Field
	// Submit, if set, makes the form a dialog: its current field always takes typing, and
	// enter stores that field and calls Submit.
	Submit func() error

	scroller
	typed *input
	err   error
	shown []int // the field on each line as last drawn
}

// ErrNextField is what Submit returns while more is to be filled in: the form moves on to the next field.
var ErrNextField = errors.New("more is needed")

// Index is the place of the current field.
func (f *Form) Index() int { return f.at }

// MoveTo makes the field at this place, or the nearest one, current.
func (f *Form) MoveTo(index int) { f.at, f.typed, f.err = max(index, 0), nil, nil }

// Click makes the field that was last drawn on a line current.
func (f *Form) Click(line int) {
	if line >= 0 && line < len(f.shown) && f.store() {
		f.MoveTo(f.shown[line])
	}
}

// Typing reports whether the form wants every key.
func (f *Form) Typing() bool { return f.typed != nil || f.Submit != nil }

// Edit starts typing in the field with this label.
func (f *Form) Edit(label string) {
	f.at = max(slices.IndexFunc(f.Fields(), func(field Field) bool { return field.Label == label }), 0)
	f.begin()
}

func (f *Form) current() Field {
	fields := f.Fields()
	f.at = min(f.at, len(fields)-1)
	return fields[f.at]
}

func (f *Form) begin() { f.typed, f.err = newInput(f.current().Value), nil }

// store passes the typed text to its field, and reports whether the field took it.
func (f *Form) store() bool {
	f.err = nil
	if field := f.current(); f.typed != nil && f.typed.value() != field.Value {
		f.err = field.Set(strings.TrimSpace(f.typed.value()))
	}
	if f.err == nil {
		f.typed = nil
	}
	return f.err == nil
}

func (f *Form) step(by int) {
	field := f.current()
	if n := len(field.Choices); n > 0 {
		f.typed, f.err = nil, field.Set(field.Choices[(max(slices.Index(field.Choices, field.Value), -max(by, 0))+by+n)%n])
	}
}

func (f *Form) storeAndMove(by int) {
	if f.store() {
		n := len(f.Fields())
		f.at = (min(f.at, n-1) + by + n) % n
	}
}

// Actions returns the form's keys as it stands.
func (f *Form) Actions() []Action {
	var actions []Action
	if len(f.current().Choices) > 0 && (f.typed == nil || f.typed.selected) {
		previous, next := "left", "right"
		if !f.Typing() {
			previous, next = "left h", "right l"
		}
		actions = []Action{
			{Keys: next, Hint: "next choice", Help: "take the next choice", Do: func() { f.step(1) }},
			{Keys: previous, Help: "take the previous choice", Do: func() { f.step(-1) }},
		}
	}
	if !f.Typing() {
		edit := Action{Keys: "enter", Hint: "edit", Help: "type a new value", Do: f.begin}
		actions = append([]Action{edit}, actions...)
		for _, move := range f.actions(len(f.Fields()), true) {
			do := move.Do
			move.Do = func() { f.err = nil; do() }
			actions = append(actions, move)
		}
		return actions
	}
	actions = append([]Action{{Keys: "enter", Hint: "accept", Do: func() {
		if f.store() && f.Submit != nil {
			f.err = f.Submit()
		}
		if errors.Is(f.err, ErrNextField) {
			f.storeAndMove(1)
		}
	}}}, append(actions,
		Action{Keys: "tab down", Hint: "next field", Do: func() { f.storeAndMove(1) }},
		Action{Keys: "shift+tab up", Do: func() { f.storeAndMove(-1) }})...)
	if f.Submit == nil {
		actions = append(actions, Action{Keys: "esc", Hint: "cancel", Do: func() { f.typed, f.err = nil, nil }})
	}
	return actions
}

// Type takes a key that no action wanted.
func (f *Form) Type(key tea.KeyMsg) {
	if f.typed == nil {
		f.begin()
	}
	f.typed.press(key)
	f.err = nil
}

// leastFields is how many fields stay in view before help may take their room.
const leastFields = 8

// Draw shows the fields, and the current one's help where there is room.
func (f *Form) Draw(t *look.Theme, focused bool) layout.Drawing {
	return func(w, h int) []string {
		fields, current := f.Fields(), f.current()
		labels := 0
		for _, field := range fields {
			labels = max(labels, layout.Width(field.Label)+2)
		}
		if f.err != nil && f.err.Error() != "" {
			fields[f.at].Problem = f.err.Error()
		}
		problems, below := make([][]string, len(fields)), 0
		for i, field := range fields {
			if field.Problem != "" {
				problems[i] = indent(Paragraph(t.Bad, "↑ "+field.Problem, w-3), 2)
				below += len(problems[i])
			}
		}
		help := append([]string{""}, indent(Paragraph(t.Dim, current.Help, w-2), 1)...)
		if !focused || h-below-len(help) < min(len(fields), leastFields) {
			help = nil
		}
		from, to := f.window(len(fields), h-below-len(help))
		var lines []string
		f.shown = nil
		for i := from; i < to; i++ {
			lines = append(lines, f.line(t, fields[i], focused && i == f.at, labels, w))
			lines = append(lines, problems[i]...)
			f.shown = append(f.shown, slices.Repeat([]int{i}, 1+len(problems[i]))...)
		}
		return append(lines, help...)
	}
}

func (f *Form) line(t *look.Theme, field Field, current bool, labels, w int) string {
	label, value := layout.Fit(text.Clean(field.Label), labels), text.Clean(field.Value)
	room := w - labels - 1
	if value == "" {
		value = field.Empty
	}
	switch {
	case current && f.typed != nil:
		return t.Accent.Render("›"+label) + f.typed.draw(t, room)
	case current && len(field.Choices) > 0:
		return t.Selected.Render(layout.Fit("›"+label+"‹ "+value+" ›", w))
	case current:
		return t.Selected.Render(layout.Fit("›"+label+layout.CutLeft(value, room), w))
	case field.Value == "":
		return " " + t.Dim.Render(label+value)
	}
	return " " + t.Dim.Render(label) + layout.CutLeft(value, room)
}

// Note says where the cursor is, unless all fields are in view.
func (f *Form) Note() string {
	if n := len(f.Fields()); n > f.page {
		return fmt.Sprintf("↑↓ %d of %d", f.at+1, n)
	}
	return ""
}
