package layout

import (
	"strings"

	"github.com/charmbracelet/lipgloss"

	"github.com/tailpath/tailpath/tui/internal/look"
)

// A Box is a titled frame. A focused box has its title in brackets, so that focus shows without colour.
type Box struct {
	Title   func() string // asked for after the inside is drawn
	Mark    string        // follows the title, which is cut first
	Note    func() string // at the bottom right; likewise
	Focused bool
	Open    bool // no lines at the sides, so that the text can be selected and pasted
}

// Around returns the drawing of the box with inside in it. An area too small for a frame gets none.
func (b Box) Around(t *look.Theme, inside Drawing) Drawing {
	return func(w, h int) []string {
		if w < 8 || h < 3 {
			return inside(w, h)
		}
		lines := inside.Draw(w-2, h-2)
		edge, signs := t.Border, lipgloss.RoundedBorder()
		name := Cut(Cut(b.Title(), max(w-6-Width(b.Mark), 1))+b.Mark, w-6)
		title := t.Strong.Render(" " + name + " ")
		if b.Focused {
			edge, title = t.Accent, t.Accent.Render("["+name+"]")
		}
		rule := func(n int) string { return strings.Repeat(signs.Top, max(n, 0)) }
		out := append(make([]string, 0, h),
			edge.Render(signs.TopLeft+signs.Top)+title+edge.Render(rule(w-3-Width(title))+signs.TopRight))
		side := edge.Render(signs.Left)
		if b.Open {
			side = " "
		}
		for _, line := range lines {
			out = append(out, side+line+side)
		}
		note := ""
		if b.Note != nil {
			note = b.Note()
		}
		if note != "" {
			note = t.Dim.Render(" " + Cut(note, w-6) + " ")
		}
		return append(out, edge.Render(signs.BottomLeft+rule(w-3-Width(note)))+note+edge.Render(signs.Top+signs.BottomRight))
	}
}

// Padded leaves a blank column on each side of d.
func Padded(d Drawing) Drawing {
	return Columns(Fixed(1, Lines()), Flex(1, d), Fixed(1, Lines()))
}
