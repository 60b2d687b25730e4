package widget

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/tui/internal/layout"
	"github.com/tailpath/tailpath/tui/internal/look"
)

// A Palette finds an action by the words of its help.
type Palette struct {
	scroller
	all   []Action
	typed *input
	run   func(Action)
}

// NewPalette lists the actions, and passes the chosen one to run.
func NewPalette(actions []Action, run func(Action)) *Palette {
	return &Palette{all: actions, typed: newInput(""), run: run}
}

// matches returns the actions that hold every typed word, first those in which each starts a word.
func (p *Palette) matches() []Action {
	words := strings.Fields(strings.ToLower(p.typed.value()))
	var starting, inside []Action
	for _, a := range p.all {
		name := " " + strings.ToLower(a.Help+" "+a.Hint)
		lacks := func(before string) bool {
			return slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(name, before+word) })
		}
		if !lacks(" ") {
			starting = append(starting, a)
		} else if !lacks("") {
			inside = append(inside, a)
		}
	}
	return append(starting, inside...)
}

// Actions returns the palette's own keys.
func (p *Palette) Actions() []Action {
	found := p.matches()
	return append(p.actions(len(found), false), Action{Keys: "enter", Hint: "do it", Do: func() {
		if p.at < len(found) {
			p.run(found[p.at])
		}
	}})
}

// Type takes a key that no action wanted.
func (p *Palette) Type(key tea.KeyMsg) {
	p.typed.press(key)
	p.at = 0
}

// Draw shows the typed words, and the actions that match with their keys.
func (p *Palette) Draw(t *look.Theme) layout.Drawing {
	return func(w, h int) []string {
		lines, found := []string{" : " + p.typed.draw(t, w-3)}, p.matches()
		if p.typed.value() == "" {
			lines[0] += t.Dim.Render("a word or two, such as limit, export or hedge")
		}
		if len(found) == 0 {
			return append(lines, t.Dim.Render(" No action has those words."))
		}
		from, to := p.window(len(found), h-1)
		for i := from; i < to; i++ {
			name, key := text.Capital(text.Clean(found[i].Help)), " "+found[i].Key()+" "
			if i == p.at {
				lines = append(lines, t.Selected.Render(layout.Spread("›"+name, key, w)))
			} else {
				lines = append(lines, layout.Spread(" "+name, t.Accent.Render(key), w))
			}
		}
		return lines
	}
}
