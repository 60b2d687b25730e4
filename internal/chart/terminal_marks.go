package chart

import (
	"math"

	"github.com/charmbracelet/x/ansi"
)

func (l look) ruleGlyph(r rule) rune {
	if r.vertical {
		return l.vRule
	}
	return l.hRule
}

// cellOfRule returns the column or row that a rule runs along, if it is in the frame.
func (t *terminal) cellOfRule(r rule) (int, bool) {
	if r.vertical {
		u := t.frame.x.at(r.at)
		return t.column(u), inside(u)
	}
	v := t.frame.y.at(r.at)
	return t.row(v), inside(v)
}

// drawRule draws a rule under lines and markers, and over bars without hiding them.
func (t *terminal) drawRule(r rule) {
	at, ok := t.cellOfRule(r)
	if !ok {
		return
	}
	if r.vertical {
		for y := range t.plot.height {
			t.cross(at, y, t.vRule, t.ink(r.role), y%2 == 0)
		}
		return
	}
	for x := range t.plot.width {
		if c := t.plot.at(x, at); c.stratum != backdrop || x%3 != 2 {
			t.cross(x, at, t.hRule, t.ink(r.role), false)
		}
	}
}

// cross draws one cell of a rule. Where data would be lost, it draws only if insist is set.
func (t *terminal) cross(x, y int, glyph rune, p paint, insist bool) {
	switch c := t.plot.at(x, y); {
	case c.stratum == filled && c.glyph == '█' && t.coloured():
		t.plot.put(x, y, glyph, paint{fg: c.paint.fg, reverse: true}, filled)
	case c.stratum == filled && c.glyph != t.solid:
	case c.stratum < filled || c.stratum <= ruled && insist:
		t.plot.put(x, y, glyph, p, ruled)
	}
}

// labelRules writes each rule's name beside it, where it hides the least.
func (t *terminal) labelRules() {
	for _, r := range layersOf[rule](t.scene) {
		at, ok := t.cellOfRule(r)
		if !ok || r.name == "" || t.isListed(r) {
			continue
		}
		label, n := r.name, ansi.StringWidth(r.name)
		best, bestX, bestY := math.Inf(1), 0, 0
		try := func(x, y int, bias float64) {
			if cost := t.costOfCovering(x, y, n, r) + bias; cost < best {
				best, bestX, bestY = cost, x, y
			}
		}
		if r.vertical {
			for y := range t.plot.height {
				try(at+1, y, float64(y)/100)
				try(at-n, y, float64(y)/100+0.005)
			}
			try(at-n/2, 0, 0.4)
		} else {
			label, n = " "+label+" ", n+2
			for x := 1; x+n < t.plot.width; x++ {
				try(x, at, float64(x)/1000)
			}
		}
		if best > float64(t.plot.width)/4 || !t.plot.write(bestX, bestY, label, t.ink(r.role)) {
			t.unlabelled = append(t.unlabelled, r)
		}
	}
}

// costOfCovering weighs what a label of n cells for the rule r would hide at (x, y).
func (t *terminal) costOfCovering(x, y, n int, r rule) float64 {
	cost, ours := 0.0, math.MinInt
	if r.vertical {
		ours, _ = t.cellOfRule(r)
	}
	for i := -1; i <= n; i++ {
		switch c := t.plot.at(x+i, y); {
		case x+i == ours && c.stratum == ruled:
		case i < 0 || i == n:
			// A label must not run into another, nor start at another rule as if it were that one's.
			switch another := x+i != ours && c.glyph == t.vRule; {
			case x+i < 0 || x+i >= t.plot.width:
			case c.stratum == written || another && i < 0:
				return math.Inf(1)
			case another:
				cost++
			}
		case c.stratum >= marked || c.stratum == ruled && c.glyph != t.ruleGlyph(r) || r.vertical && c.stratum == ruled:
			return math.Inf(1)
		case c.stratum == traced || c.stratum == filled:
			cost += 4
		case c.stratum == ruled:
			cost += 0.1 * float64(min(t.plot.at(x+i, y-1).stratum, 2)+min(t.plot.at(x+i, y+1).stratum, 2))
		case c.stratum != vacant:
			cost += 0.5
		}
	}
	return cost
}

func (t *terminal) drawConstraint(c Constraint) {
	u, low, high := t.frame.x.at(c.X), t.frame.y.within(c.Low), t.frame.y.within(c.High)
	if !inside(u) || math.IsNaN(low+high) {
		return
	}
	x, bottom, top := t.column(u), t.row(low), t.row(high)
	p := t.ink(c.Role)
	p.bold = t.coloured()
	put := func(y int, glyph rune) { t.plot.put(x, y, glyph, p, marked) }
	for y := top; y <= bottom; y++ {
		put(y, t.condition.line)
	}
	openLow, openHigh := !inside(t.frame.y.at(c.Low)), !inside(t.frame.y.at(c.High))
	put(top, t.condition.high)
	put(bottom, t.condition.low)
	switch {
	case top == bottom && !openLow && !openHigh:
		put(top, t.condition.mark)
	case openLow && openHigh:
		put(top, t.condition.openHigh)
		fallthrough
	case openLow:
		put(bottom, t.condition.openLow)
	case openHigh:
		put(top, t.condition.openHigh)
	}
}

// drawCursor draws a hair at the cursor, and a marker where each line crosses it.
func (t *terminal) drawCursor() {
	if t.cursor == nil {
		return
	}
	x := t.column(t.frame.x.at(*t.cursor))
	for y := range t.plot.height {
		t.cross(x, y, t.hair, t.faint(), false)
	}
	for _, l := range layersOf[line](t.scene) {
		for _, value := range t.underCursor(l) {
			if v := t.frame.y.at(value); inside(v) {
				t.plot.put(x, t.row(v), cycle(t.markers, l.marker), t.ink(l.Role), marked)
			}
		}
	}
}
