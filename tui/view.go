package tui

import (
	"slices"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/tui/internal/look"
	"github.com/tailpath/tailpath/tui/internal/task"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// views makes the screens, in the order of their tabs and number keys.
var views = []func(*app) *view{newBookView, newAssetView, newScenarioView, newHistoryView, newTradeView, newLabView}

// A view is one screen. It answers one question in a sentence and a row of figures, above its panels.
type view struct {
	name     string
	answer   func() tile
	headline func() tileRow
	panels   []*panel               // the first that applies is the main one, and the others get room in this order
	sidebar  bool                   // the main panel is a narrow list, which chooses what the others show
	jobs     func(shown bool)       // brings the view's own jobs into line; may be nil
	exports  func() []content       // if set, what is exported instead of the panels
	keys     func() []widget.Action // may be nil
	commands func() [][]string      // the command lines that reproduce it
	warnings func() diag.List       // beside those of the book; may be nil
	linked   []*panel               // charts that share one cursor

	page   int    // the first figure shown, in a view that has pages of them
	focus  *panel // nil is the main one
	zoomed bool
	placed []placement // as last drawn
}

func (v *view) offered() []*panel {
	return slices.DeleteFunc(slices.Clone(v.panels), func(p *panel) bool { return !p.applies() })
}

func (v *view) main() *panel { return v.panels[slices.IndexFunc(v.panels, (*panel).applies)] }

func (v *view) focused() *panel {
	if v.focus == nil || !v.focus.applies() {
		return v.main()
	}
	return v.focus
}

func (v *view) moveFocus(by int) {
	offered := slices.DeleteFunc(v.offered(), func(p *panel) bool { return p.last.idle && p != v.focused() && p != v.main() })
	v.focus = offered[(slices.Index(offered, v.focused())+by+len(offered))%len(offered)]
}

// form returns the panel of the view's settings, or nil.
func (v *view) form() *panel {
	if i := slices.IndexFunc(v.panels, func(p *panel) bool { return p.form != nil }); i >= 0 {
		return v.panels[i]
	}
	return nil
}

func (v *view) shows(p *panel) bool {
	return slices.ContainsFunc(v.placed, func(at placement) bool { return at.panel == p })
}

// awaited lists the jobs behind the panel in focus and the main one, and then those behind the rest.
func (v *view) awaited() (jobs []*task.State) {
	for _, p := range append([]*panel{v.focused(), v.main()}, v.offered()...) {
		jobs = append(jobs, p.awaits...)
	}
	return jobs
}

// draw lays the panels out in an area of the screen.
func (v *view) draw(t *look.Theme, revision int, area rect) []string {
	focused := v.focused()
	if slices.Contains(v.linked, focused) {
		for _, p := range v.linked {
			p.chart.Cursor = focused.chart.Cursor
		}
	}
	v.placed = []placement{{focused, area}}
	if !v.zoomed && area.w >= 60 && area.h >= 10 {
		v.placed = arranger{t, revision, v}.arrange(area)
	}
	for _, p := range v.offered() {
		if p.last.idle { // it may have something to report by now
			p.refresh(revision)
		}
	}
	slices.SortStableFunc(v.placed, func(p, q placement) int { return p.x - q.x })
	lines := make([]string, area.h)
	for _, at := range v.placed {
		at.panel.refresh(revision)
		for i, line := range at.panel.draw(t, at.panel == focused).Draw(at.w, at.h) {
			lines[at.y-area.y+i] += line
		}
	}
	return lines
}
