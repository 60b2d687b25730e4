package tui

import (
	"cmp"
	"slices"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/tui/internal/layout"
	"github.com/tailpath/tailpath/tui/internal/look"
	"github.com/tailpath/tailpath/tui/internal/task"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// views makes the screens, in the order of their tabs and number keys.
var views = []func(*app) *view{newBookView, newAssetView, newScenarioView, newHistoryView, newTradeView, newLabView}

// A view is one of the six screens: its panels, how they share a window, and its jobs.
type view struct {
	name     string
	panels   []*panel
	arrange  func(s *stage) layout.Drawing
	jobs     func(shown bool)       // brings the view's own jobs into line; may be nil
	exports  func() []content       // if set, what is exported instead of the panels
	keys     func() []widget.Action // may be nil
	commands func() [][]string      // the command lines that reproduce it
	warnings func() diag.List       // beside those of the book; may be nil
	linked   []*panel               // charts that share one cursor

	page   int // the first figure shown, in a view that has pages of them
	focus  int
	zoomed bool
	stage  *stage // as last drawn
}

func (v *view) focused() *panel {
	if !v.panels[v.focus].applies() {
		v.moveFocus(1)
	}
	return v.panels[v.focus]
}

func (v *view) focusOn(p *panel) { v.focus = slices.Index(v.panels, p) }

func (v *view) moveFocus(by int) {
	for range v.panels {
		if v.focus = (v.focus + by + len(v.panels)) % len(v.panels); v.panels[v.focus].applies() {
			return
		}
	}
}

func (v *view) offered() []*panel {
	return slices.DeleteFunc(slices.Clone(v.panels), func(p *panel) bool { return !p.applies() })
}

// A stage is a window in which a view is placing its panels. Panels that get no place
// are still reached with tab: the one in focus takes the place that was offered with spare.
type stage struct {
	w, h     int
	theme    *look.Theme
	revision int
	busy     bool // a job is running that one of the panels awaits
	focused  *panel
	placed   []*panel
	told     []*task.State // the jobs whose errors are on the screen
}

// formWidth suits a form beside other panels.
const formWidth = 32

// firstOffered returns the first panel that applies, or else the last.
func firstOffered(panels ...*panel) *panel {
	if i := slices.IndexFunc(panels, (*panel).applies); i >= 0 {
		return panels[i]
	}
	return panels[len(panels)-1]
}

// The sizes from which a view adds panels beside and below its main one.
func (s *stage) wide() bool { return s.w >= 118 }
func (s *stage) tall() bool { return s.h >= 32 }

// place returns the drawing of a panel.
func (s *stage) place(p *panel) layout.Drawing {
	s.placed = append(s.placed, p)
	return func(w, h int) []string {
		p.refresh(s.revision)
		return p.draw(s)(w, h)
	}
}

// spare is place, but gives way to a panel in focus that has no place of its own.
func (s *stage) spare(p *panel) layout.Drawing {
	s.placed = append(s.placed, p)
	return func(w, h int) []string {
		if !slices.Contains(s.placed, s.focused) {
			s.placed[slices.Index(s.placed, p)], p = s.focused, s.focused
		}
		p.refresh(s.revision)
		return p.draw(s)(w, h)
	}
}

// need is the height that a panel needs at a width, but at most limit.
func (s *stage) need(p *panel, w, limit int) int {
	p.refresh(s.revision)
	if p.form != nil || !p.content.empty() {
		p.needed = p.height(s.theme, w)
	}
	return min(cmp.Or(p.needed, limit), limit)
}

// fitted places a panel at the height that it needs, but at most limit.
func (s *stage) fitted(p *panel, w, limit int) layout.Part {
	return layout.Fixed(s.need(p, w, limit), s.place(p))
}

// share places a panel with a share of the room, or not at all if it does not apply.
func (s *stage) share(weight int, p *panel) layout.Part {
	if !p.applies() {
		return layout.Fixed(0, layout.Lines())
	}
	return layout.Flex(weight, s.place(p))
}

func (v *view) draw(t *look.Theme, revision int) layout.Drawing {
	return func(w, h int) []string {
		v.stage = &stage{w: w, h: h, theme: t, revision: revision, focused: v.focused()}
		v.stage.busy = slices.ContainsFunc(v.panels, func(p *panel) bool { return anyRunning(p.awaits) })
		if slices.Contains(v.linked, v.focused()) {
			for _, p := range v.linked {
				p.chart.Cursor = v.focused().chart.Cursor
			}
		}
		if v.zoomed || w < 60 || h < 14 {
			return v.stage.place(v.focused())(w, h)
		}
		return v.arrange(v.stage)(w, h)
	}
}

// unseen counts the panels that the last frame had no room for.
func (v *view) unseen() int {
	if v.stage == nil {
		return 0
	}
	return len(slices.DeleteFunc(v.offered(), func(p *panel) bool { return slices.Contains(v.stage.placed, p) }))
}
