package widget

import (
	"fmt"

	"github.com/tailpath/tailpath/tui/internal/layout"
)

// A Pager scrolls through lines of text.
type Pager struct {
	scroller // at is the first line in view
	count    int
}

// Actions returns the keys that scroll.
func (p *Pager) Actions() []Action { return p.actions(p.count-p.page+1, true) }

// Draw shows the part of lines that is in view.
func (p *Pager) Draw(lines func(w int) []string) layout.Drawing {
	return func(w, h int) []string {
		all := lines(w)
		p.count, p.page = len(all), h
		p.at = max(min(p.at, p.count-h), 0)
		return all[p.at:]
	}
}

// Note says which lines are in view, unless all are.
func (p *Pager) Note() string {
	if p.count <= p.page {
		return ""
	}
	return fmt.Sprintf("↑↓ lines %d–%d of %d", p.at+1, p.at+p.page, p.count)
}
