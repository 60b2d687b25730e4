package tui

import (
	"cmp"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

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

	order  string        // what the table's rows are in order of, for a title that follows the sort
	remark string        // follows that
	groups widget.Groups // the table's subtotals
	idle   bool          // there is nothing to report, so the panel takes no room unless it has the focus
}

func tableContent(t table.Table) content {
	return content{title: t.Title, table: &t, idle: len(t.Rows) == 0}
}
func figureContent(f chart.Figure) content {
	return content{title: f.Title, figure: &f, idle: len(f.Layers) == 0}
}
func noteContent(notes ...string) content { return content{notes: notes} }
func idleContent(note string) content     { return content{notes: []string{note}, idle: true} }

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
	least   int                    // the narrowest that it is shown beside others, if not the usual

	content content
	filled  fillKey
	last    content // the latest that was not empty, which holds the layout still and is shown under an error
	table   widget.Table
	chart   widget.Chart
	pager   widget.Pager
}

type fillKey struct {
	revision, jobs int
	subject        string
}

// refresh fills the panel again if the analysis, its jobs or what it follows have changed.
func (p *panel) refresh(revision int) {
	key := fillKey{revision: revision}
	for _, job := range p.awaits {
		key.jobs += job.Revision
	}
	if p.follows != nil {
		key.subject = p.follows()
	}
	if p.fill == nil || key == p.filled {
		return
	}
	if p.filled, p.content = key, p.fill(); p.content.empty() {
		return
	}
	p.last = p.content
	p.table.Set(*cmp.Or(p.content.table, &table.Table{}), p.content.groups)
	p.chart.Set(*cmp.Or(p.content.figure, &chart.Figure{}))
}

// label is what the screen calls the panel.
func (p *panel) label() string {
	if p.form != nil {
		return "Settings"
	}
	return p.name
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
	if p.keys != nil && !p.typing() && (p.form != nil || !p.content.empty()) {
		own = p.keys()
	}
	switch {
	case p.form != nil:
		return append(p.form.Actions(), own...)
	case p.last.table != nil:
		return append(own, p.table.Actions()...)
	case p.content.figure != nil:
		return append(own, p.chart.Actions()...)
	}
	return append(own, p.pager.Actions()...)
}

// size returns the cells that the panel needs to show everything, when it may have w by h.
// A figure takes whatever it is given.
func (p *panel) size(t *look.Theme, w, h int) (width, height int) {
	switch c := p.last; {
	case p.form != nil:
		return formWidth, len(p.form.Fields()) + 2
	case c.table != nil:
		width, height = p.table.Size(h - 2)
		for _, note := range c.table.Notes {
			height += len(layout.Wrap(note, w-4))
		}
		return width + 2, height + 2
	case c.figure != nil || c.empty():
		return w, h
	}
	return w, len(p.prose(t, w-4)) + 2
}

func (p *panel) draw(t *look.Theme, focused bool) layout.Drawing {
	c, box := p.content, layout.Box{Focused: focused}
	stale := c.empty() && !p.last.empty() && failed(p.awaits) != nil
	if stale {
		c, box.Mark = p.last, " · last result"
	} else if !c.empty() {
		box.Mark = provisional(p.sources...)
	}
	var inside layout.Drawing
	switch {
	case p.form != nil:
		inside, box.Note = p.form.Draw(t, focused), p.form.Note
	case c.empty():
		inside = waiting(t, p.awaits)
	case c.table != nil:
		inside, box.Note = p.table.Draw(t, focused), p.table.Note
	case c.figure != nil:
		inside = p.chart.Draw(t)
	default:
		inside, box.Note = layout.Padded(p.pager.Draw(func(w int) []string { return p.prose(t, w) })), p.pager.Note
	}
	if stale {
		inside = faded(t, inside)
	}
	box.Title = func() string {
		if c.order != "" {
			return text.Clean(c.title + " by " + p.table.Order(c.order) + c.remark)
		}
		return text.Clean(cmp.Or(c.title, p.label()))
	}
	return box.Around(t, inside)
}

func faded(t *look.Theme, d layout.Drawing) layout.Drawing {
	return func(w, h int) []string {
		lines := d.Draw(w, h)
		for i, line := range lines {
			lines[i] = t.Faded.Render(ansi.Strip(line))
		}
		return lines
	}
}

func (p *panel) prose(t *look.Theme, w int) []string {
	lines, style := widget.Facts(t, p.last.facts, w), t.Dim
	if len(lines) == 0 {
		style = look.Style{}
	}
	for _, note := range p.last.notes {
		lines = append(lines, widget.Paragraph(style, note, w)...)
	}
	return lines
}
