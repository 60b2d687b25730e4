package tui

import (
	"cmp"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/tui/internal/layout"
	"github.com/tailpath/tailpath/tui/internal/look"
	"github.com/tailpath/tailpath/tui/internal/task"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// content is what a panel shows: a table, a figure, or facts and notes. The zero content is nothing yet.
type content struct {
	title  string
	table  *table.Table
	figure *chart.Figure
	facts  []table.Fact
	notes  []string
}

func tableContent(t table.Table) content   { return content{title: t.Title, table: &t} }
func figureContent(f chart.Figure) content { return content{title: f.Title, figure: &f} }
func noteContent(notes ...string) content  { return content{notes: notes} }

func (c content) empty() bool {
	return c.table == nil && c.figure == nil && len(c.facts)+len(c.notes) == 0
}

// from returns a panel's fill function for the result of a task.
func from[T any](t *task.Task[T], fill func(*T) content) func() content {
	return func() content {
		if t.Value == nil {
			return content{}
		}
		return fill(t.Value)
	}
}

// A panel is one box of a view. It holds either a form or the content that fill returns.
type panel struct {
	name    string // its title until the content has one, and its name in a workspace
	form    *widget.Form
	fill    func() content
	follows func() string          // what fill depends on besides results and settings, such as the chosen row
	awaits  []*task.State          // all the jobs that lead to its content, in order
	sources []*task.State          // those of them that must end well for its content to be final; none if it always is
	offered func() bool            // nil if the panel always applies
	export  func() table.Table     // if set, what its CSV holds instead of its content
	keys    func() []widget.Action // its own, beside those of its widget

	content content
	filled  fillKey
	needed  int // its last height, which holds the layout still while it is computed again
	table   widget.Table
	chart   widget.Chart
	pager   widget.Pager
}

type fillKey struct {
	revision int
	subject  string
}

// refresh fills the panel again if the analysis, its jobs or what it follows have changed.
func (p *panel) refresh(revision int) {
	key := fillKey{revision: revision}
	for _, job := range p.awaits {
		key.revision += job.Revision
	}
	if p.follows != nil {
		key.subject = p.follows()
	}
	if p.fill == nil || key == p.filled {
		return
	}
	p.filled, p.content = key, p.fill()
	p.table.Set(*cmp.Or(p.content.table, &table.Table{}))
	p.chart.Set(*cmp.Or(p.content.figure, &chart.Figure{}))
}

func (p *panel) applies() bool { return p.offered == nil || p.offered() }

func (p *panel) typing() bool { return p.table.Typing() || p.form != nil && p.form.Typing() }

func (p *panel) typeKey(key tea.KeyMsg) {
	if p.form != nil {
		p.form.Type(key)
	} else {
		p.table.Type(key)
	}
}

func (p *panel) actions() []widget.Action {
	var own []widget.Action
	if p.keys != nil && !p.typing() {
		own = p.keys()
	}
	switch {
	case p.form != nil:
		return append(p.form.Actions(), own...)
	case p.content.table != nil || p.table.Typing():
		return append(own, p.table.Actions()...)
	case p.content.figure != nil:
		return append(own, p.chart.Actions()...)
	}
	return append(own, p.pager.Actions()...)
}

// height is the number of lines that the panel needs at a width to show everything.
// A figure takes whatever it is given.
func (p *panel) height(t *look.Theme, w int) int {
	switch {
	case p.form != nil:
		return len(p.form.Fields()) + 2
	case p.content.table != nil:
		_, h := p.table.Size()
		for _, note := range p.content.table.Notes {
			h += len(layout.Wrap(note, w-4))
		}
		return h + 2
	}
	return len(p.prose(t, w-4)) + 2
}

func (p *panel) draw(s *stage) layout.Drawing {
	t, focused := s.theme, p == s.focused
	box := layout.Box{Title: text.Clean(cmp.Or(p.content.title, p.name)), Focused: focused}
	if !p.content.empty() {
		box.Mark = provisional(p.sources...)
	}
	var inside layout.Drawing
	switch {
	case p.form != nil:
		inside, box.Note = p.form.Draw(t, focused), p.form.Note
	case p.content.empty():
		inside = s.waiting(p.awaits)
	case p.content.table != nil:
		inside, box.Note = p.table.Draw(t, focused), p.table.Note
	case p.content.figure != nil:
		inside = p.chart.Draw(t)
	default:
		inside, box.Note = layout.Padded(p.pager.Draw(func(w int) []string { return p.prose(t, w) })), p.pager.Note
	}
	return box.Around(t, inside)
}

func (p *panel) prose(t *look.Theme, w int) []string {
	lines, style := widget.Facts(t, p.content.facts, w), t.Dim
	if len(lines) == 0 {
		style = look.Style{}
	}
	for _, note := range p.content.notes {
		lines = append(lines, widget.Paragraph(style, note, w)...)
	}
	return lines
}
