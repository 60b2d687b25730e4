package chart

import (
	"math"

	"github.com/NimbleMarkets/ntcharts/canvas/runes"
	"github.com/charmbracelet/x/ansi"
)

// A lane is the plot as bars and boxes see it, whichever way they point. Cells are counted
// along the axis of values from its low end, and across it from the first place.
type lane struct {
	*terminal
	place, length *scale
	across, along int
	span          spanGlyphs
}

func (t *terminal) lane() lane {
	if t.sideways() {
		return lane{t, &t.frame.y, &t.frame.x, t.plot.height, t.plot.width, t.lying}
	}
	return lane{t, &t.frame.x, &t.frame.y, t.plot.width, t.plot.height, t.upright}
}

func (l lane) put(across, along int, glyph rune, p paint) {
	if l.sideways() {
		l.plot.put(along, across, glyph, p, filled)
	} else {
		l.plot.put(across, l.plot.height-1-along, glyph, p, filled)
	}
}

// slotAt returns the first cell and the width of the slot around a place, if it is shown.
func (l lane) slotAt(x, spacing float64) (first, width int, ok bool) {
	a, b := l.place.at(x-spacing/2), l.place.at(x+spacing/2)
	if l.sideways() {
		a, b = 1-a, 1-b
	}
	if !inside(l.place.at(x)) || math.IsNaN(a+b) || l.sideways() && x > float64(l.shown)-0.5 {
		return 0, 0, false
	}
	n := float64(l.across)
	first = min(int(math.Round(max(a, -1)*n)), l.across-1)
	if each := (min(b, 2) - max(a, -1)) * n; each >= 2 {
		return first, int(each + 1e-6), true
	}
	return first, max(int(math.Round(b*n))-first, 1), true
}

// evenOutBars widens the X range a little if that gives every bar the same number of columns.
func (t *terminal) evenOutBars(columns int) {
	x := &t.frame.x
	all := layersOf[bars](t.scene)
	if len(all) == 0 || x.Log || x.fixed() {
		return
	}
	each := float64(columns) * all[0].spacing / (x.hi - x.lo)
	if whole := math.Floor(each); whole/each >= 0.8 {
		perColumn := all[0].spacing / whole
		x.lo -= math.Floor((float64(columns)-(x.hi-x.lo)/perColumn)/2+1e-6) * perColumn
		x.hi = x.lo + float64(columns)*perColumn
	}
}

// valueRoom is how many columns the value at the end of a lying bar takes.
const valueRoom = 8

// leaveRoomForValues widens the X range so that lying bars can end in their values.
func (t *terminal) leaveRoomForValues(columns int) {
	if has[bars](t.scene) && columns >= 3*valueRoom {
		x := &t.frame.x
		share := valueRoom / float64(columns-valueRoom)
		if x.lo < 0 && x.hi > 0 {
			x.pad(0, share) // a negative bar's value stands to the right of zero
		} else {
			x.pad(share, share)
		}
	}
}

// barFill returns the glyph of the nth set of bars. In colour all are solid, and their order
// within a slot, which is the legend's, tells them apart.
func (l look) barFill(nth int) rune {
	if l.coloured() && l.Glyphs != ASCII {
		return l.solid
	}
	return cycle(l.barFills, nth)
}

// fillInk returns the paint of a bar, which is subdued if lines must show against it.
func (t *terminal) fillInk(role Role) paint {
	if t.overlaid {
		return paint{fg: cycle(t.fans[:], int(role))[0]}
	}
	return t.ink(role)
}

func (t *terminal) drawBars(b bars) {
	l := t.lane()
	// Where bars outnumber cells, each cell shows the longest in each direction.
	highs, lows := make([]float64, l.across), make([]float64, l.across)
	for i, x := range b.X {
		first, width, ok := l.slotAt(x, b.spacing)
		if !ok || !l.length.places(b.Y[i]) {
			continue
		}
		if width < b.of && b.nth > 0 && !t.sideways() {
			t.drawLine(line{Line{Role: b.Role, X: b.X, Y: b.Y}, 0})
			return
		}
		gap := 0
		if width > b.of {
			gap = max(width/5, 1)
		}
		each := max((width-gap)/b.of, 1)
		first += max(width-each*b.of, 0)/2 + b.nth*each
		for j := max(first, 0); j < min(first+each, l.across); j++ {
			highs[j], lows[j] = max(highs[j], b.Y[i]), min(lows[j], b.Y[i])
		}
		if t.sideways() {
			defer l.writeValue(first+(each-1)/2, b.Y[i])
		}
	}
	for j := range l.across {
		l.drawBar(j, highs[j], t.barFill(b.nth), b.roleOf(highs[j]))
		l.drawBar(j, lows[j], t.barFill(b.nth), b.roleOf(lows[j]))
	}
}

// extent returns the cell edge from which a bar to v starts, and its signed length in cells.
func (l lane) extent(v float64) (base int, cells float64) {
	zero, n := l.length.within(0), float64(l.along)
	return int(math.Round(zero * n)), (l.length.within(v) - zero) * n // exactly 0 for 0, also where multiply-adds are fused
}

// drawBar draws a bar one cell thick. A value that is not zero always leaves a trace.
func (l lane) drawBar(across int, v float64, fill rune, role Role) {
	at, cells := l.extent(v)
	if cells == 0 {
		return
	}
	direction := 1
	if cells < 0 {
		at, direction = at-1, -1
	}
	for left := max(math.Abs(cells), 1.0/8); left >= 1.0/16; left, at = left-1, at+direction {
		glyph, p := fill, l.fillInk(role)
		if left < 15.0/16 {
			glyph, p.reverse = l.tip(left, direction, fill, math.Abs(cells) < 1)
		}
		if glyph != 0 {
			l.put(across, at, glyph, p)
		}
	}
}

// tip returns the glyph for the last part of a bar, or 0 if it is too short to show.
func (l lane) tip(part float64, direction int, fill rune, only bool) (glyph rune, reverse bool) {
	eighths, thin, half, thinASCII := runes.LowerBlockElementFromFloat64, '▔', '▀', '_'
	if l.sideways() {
		eighths, thin, half, thinASCII = runes.LeftBlockElementFromFloat64, '▕', '▐', '|'
	} else if direction < 0 {
		thinASCII = '"'
	}
	switch textured := l.Glyphs == ASCII || fill != l.solid; {
	case textured && part >= 0.5:
		return fill, false
	case l.Glyphs == ASCII && (only || part >= 0.25 && !l.sideways()):
		return thinASCII, false
	case textured && !only:
		return 0, false
	case direction > 0:
		return eighths(part), false
	case l.coloured():
		return eighths(min(1-part, 7.0/8)), true // there are no upper or right eighths but by reversal
	case part < 0.3:
		return thin, false
	case part < 0.75:
		return half, false
	}
	return fill, false
}

// writeValue writes v beside the end of its lying bar, or across zero from it.
func (l lane) writeValue(row int, v float64) {
	base, cells := l.extent(v)
	label := l.length.Unit.format(v)
	n, reach := ansi.StringWidth(label), int(math.Ceil(math.Abs(cells)))
	if v >= 0 {
		l.plot.write(base+reach+1, row, label, l.faint())
	} else if !l.plot.write(base-reach-1-n, row, label, l.faint()) {
		l.plot.write(base+1, row, label, l.faint())
	}
}

func (t *terminal) drawHistogram(h *histogram) {
	if h.outline {
		t.drawLine(h.stairs())
		return
	}
	l := t.lane()
	bin := 0
	for column := range t.plot.width {
		x := t.frame.x.value((float64(column) + 0.5) / float64(t.plot.width))
		for bin+1 < len(h.shares) && x > h.edges[bin+1] {
			bin++
		}
		l.drawBar(column, h.shares[bin], t.solid, h.roleAt(x))
	}
}

func (t *terminal) drawBoxes(b boxes) {
	l, ink := t.lane(), t.ink(b.role)
	cell := func(v float64) int { return slot(l.length.within(v), l.along) }
	for _, s := range b.stats {
		first, width, ok := l.slotAt(s.place, 1)
		if !ok {
			continue
		}
		middle, reach := first+width/2, min((width-2)/3, 4)
		if t.sideways() {
			middle, reach = t.row(l.place.at(s.place)), min((width-2)/3, 1)
		}
		for _, v := range s.outliers {
			if inside(l.length.at(v)) {
				l.put(middle, cell(v), t.outlier, ink)
			}
		}
		for at := cell(s.low); at <= cell(s.high); at++ {
			l.put(middle, at, l.span.line, ink)
		}
		l.put(middle, cell(s.low), l.span.low, ink)
		l.put(middle, cell(s.high), l.span.high, ink)
		for across := middle - reach; across <= middle+reach; across++ {
			for at := cell(s.q1); at <= cell(s.q3); at++ {
				l.put(across, at, t.box, ink)
			}
			l.put(across, cell(s.median), l.span.mark, t.strong())
		}
	}
}
