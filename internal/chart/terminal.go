package chart

import (
	"math"
	"slices"
)

// Render draws the figure as height lines of exactly width cells, with no final newline.
// As room runs out it gives up axis labels, then the legend, then the axes.
func (f Figure) Render(width, height int, style Style) string {
	if width <= 0 || height <= 0 {
		return ""
	}
	s := newScene(f)
	if s.readsBetterTurned(width, height) {
		s.turn()
	}
	t := terminal{scene: s, look: newLook(style)}
	t.draw(width, height)
	if len(t.unlabelled) > 0 {
		t = terminal{scene: s, look: t.look, listed: t.unlabelled}
		t.draw(width, height)
	}
	return t.screen.String()
}

// A terminal draws one scene at one size.
type terminal struct {
	*scene
	look
	frame  frame
	screen grid
	plot   grid // the part of the screen inside the axes
	shown  int  // how many of the Y axis' categories fit

	listed     []rule // rules that the legend names
	unlabelled []rule // rules that found no room for their names in the plot
}

// readsBetterTurned reports whether upright categories should lie on their side: their names
// would be cut, or boxes would have too few rows to show their parts.
func (s *scene) readsBetterTurned(width, height int) bool {
	n := len(s.x.Names)
	if n == 0 || s.sideways() || s.cursor != nil || n*max(len(layersOf[bars](s)), 1) > height-4 {
		return false
	}
	return (widest(s.x.Names)+1)*n > width-8 || has[boxes](s) && height < 24
}

func (t *terminal) draw(width, height int) {
	t.screen = newGrid(width, height)
	body := t.drawHeader()
	if body.height == 0 {
		return
	}
	if t.frame = t.fit(); t.frame.blank {
		const notice = "no data"
		body.write((width-len(notice))/2, body.height/2, notice, t.faint())
		return
	}
	t.drawAxes(body)
	for _, layer := range t.layers {
		t.drawLayer(layer)
	}
	t.drawCursor()
	t.labelRules()
}

func (t *terminal) drawLayer(layer Layer) {
	switch l := layer.(type) {
	case line:
		t.drawLine(l)
	case points:
		t.drawPoints(l)
	case Fan:
		t.drawFan(l)
	case Band:
		t.drawBand(l)
	case heat:
		t.drawHeat(l)
	case bars:
		t.drawBars(l)
	case *histogram:
		t.drawHistogram(l)
	case boxes:
		t.drawBoxes(l)
	case rule:
		t.drawRule(l)
	case Constraint:
		t.drawConstraint(l)
	}
}

// slot returns which of n equal slots holds a place in the range.
func slot(share float64, n int) int {
	return min(max(int(math.Floor(share*float64(n)+1e-6)), 0), n-1)
}

func (t *terminal) column(u float64) int { return slot(u, t.plot.width) }
func (t *terminal) row(v float64) int    { return t.plot.height - 1 - slot(v, t.plot.height) }

// isListed reports whether the legend names the rule.
func (t *terminal) isListed(r rule) bool { return slices.Contains(t.listed, r) }
