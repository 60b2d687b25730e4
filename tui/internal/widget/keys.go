// Package widget holds the parts that the screens are made of. None of them knows finance.
package widget

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/tailpath/tailpath/tui/internal/layout"
	"github.com/tailpath/tailpath/tui/internal/look"
)

// An Action is something that a key does. The same list of actions feeds the input, the
// footer and the help, so that the three cannot disagree.
type Action struct {
	Keys  string // separated by spaces, as Bubble Tea names them
	Hint  string // a word for the footer; empty keeps the action out of it
	Help  string
	Moves bool // it only moves a cursor, and so is not in the palette
	Do    func()
}

var arrows = strings.NewReplacer("pgup", "pgup", "pgdown", "pgdn", "up", "↑", "down", "↓", "left", "←", "right", "→")

// Key is the first of the action's keys as it is shown.
func (a Action) Key() string {
	key, _, _ := strings.Cut(a.Label(), " ")
	return key
}

// Label is the action's keys as they are shown.
func (a Action) Label() string { return arrows.Replace(a.Keys) }

// Dispatch does the first action that is bound to key, and reports whether there was one.
func Dispatch(actions []Action, key tea.KeyMsg) bool {
	name := key.String()
	for _, a := range actions {
		if slices.Contains(strings.Fields(a.Keys), name) {
			a.Do()
			return true
		}
	}
	return false
}

// HintLines sets out the actions' hints, as many on each line as fit whole in w cells.
// An action whose key an earlier one takes is left out.
func HintLines(t *look.Theme, actions []Action, w int) []string {
	lines, room := []string{""}, w
	var taken []string
	for _, a := range actions {
		keys := strings.Fields(a.Keys)
		shadowed := slices.Contains(taken, keys[0])
		if taken = append(taken, keys...); a.Hint == "" || shadowed {
			continue
		}
		key := a.Key()
		width := layout.Width(key) + layout.Width(a.Hint) + 3
		if room -= width; room < 0 {
			lines, room = append(lines, ""), w-width
		}
		lines[len(lines)-1] += " " + t.Accent.Render(key) + " " + t.Dim.Render(a.Hint) + " "
	}
	return lines
}

// Hints is the first of HintLines.
func Hints(t *look.Theme, actions []Action, w int) string { return HintLines(t, actions, w)[0] }

// A scroller is a place in a list, and the part of the list that is in view.
type scroller struct{ at, top, page int }

// actions moves through a list of n items.
func (s *scroller) actions(n int, letters bool) []Action {
	return moves(n, s.page, letters, func(by int) { s.at = max(min(s.at+by, n-1), 0) })
}

// moves returns the keys that move through n lines. Lists that take typing leave the letters out.
func moves(n, inView int, letters bool, do func(by int)) []Action {
	move := func(keys, letter, help string, by int) Action {
		if letters {
			keys += " " + letter
		}
		return Action{Keys: keys, Help: help, Moves: true, Do: func() { do(by) }}
	}
	page := max(inView-1, 1)
	return []Action{
		move("up", "k", "move up", -1),
		move("down", "j", "move down", 1),
		move("pgup", "ctrl+b", "a page up", -page),
		move("pgdown", "ctrl+f", "a page down", page),
		move("home", "g", "go to the top", -n),
		move("end", "G", "go to the bottom", n),
	}
}

// window returns the range of n items to show in h lines, with the current one among them.
func (s *scroller) window(n, h int) (from, to int) {
	s.page = max(h, 1)
	s.at = max(min(s.at, n-1), 0)
	s.top = max(min(s.top, s.at, n-s.page), s.at-s.page+1, 0)
	return s.top, min(s.top+s.page, n)
}
