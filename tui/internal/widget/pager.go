package widget

import (
	"fmt"
	"strings"

	"github.com/charmbracelet/bubbles/viewport"

	"github.com/tailpath/tailpath/tui/internal/layout"
)

// A Pager scrolls through lines of text.
type Pager struct{ port viewport.Model }

// Actions returns the keys that scroll.
func (p *Pager) Actions() []Action {
	return moves(p.port.TotalLineCount(), p.port.Height, true, func(by int) { p.port.SetYOffset(p.port.YOffset + by) })
}

// Draw shows the part of lines that is in view.
func (p *Pager) Draw(lines func(w int) []string) layout.Drawing {
	return func(w, h int) []string {
		all := lines(w)
		p.port.Width, p.port.Height = w, h
		p.port.SetContent(strings.Join(all, "\n"))
		p.port.SetYOffset(p.port.YOffset)
		return all[min(p.port.YOffset, len(all)):]
	}
}

// Note says which lines are in view, unless all are.
func (p *Pager) Note() string {
	if p.port.TotalLineCount() <= p.port.Height {
		return ""
	}
	return fmt.Sprintf("↑↓ lines %d–%d of %d", p.port.YOffset+1, p.port.YOffset+p.port.Height, p.port.TotalLineCount())
}
