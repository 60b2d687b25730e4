package chart

import (
	"math/bits"
	"slices"

	"github.com/NimbleMarkets/ntcharts/canvas/runes"
)

// Lines are drawn in braille dots, and turned into other glyphs cell by cell.
const dotsAcross, dotsDown = 2, 4

func (t *terminal) newDots() *runes.PatternDotsGrid {
	return runes.NewPatternDotsGrid(dotsAcross*t.plot.width, dotsDown*t.plot.height)
}

// trace visits, in order, each dot on the line through (x, y).
func (t *terminal) trace(x, y []float64, visit func(x, y int)) {
	width, height := dotsAcross*t.plot.width, dotsDown*t.plot.height
	t.frame.strokes(x, y, func(part []spot) {
		var x0, y0 int
		for i, p := range part {
			x1, y1 := slot(p.u, width), height-1-slot(p.v, height)
			if i == 0 {
				x0, y0 = x1, y1
				visit(x1, y1)
			}
			n := max(x1-x0, x0-x1, y1-y0, y0-y1)
			for k := 1; k <= n; k++ {
				visit((2*(x0*(n-k)+x1*k)+n)/(2*n), (2*(y0*(n-k)+y1*k)+n)/(2*n))
			}
			x0, y0 = x1, y1
		}
	})
}

// eachPattern visits the cells that hold dots.
func eachPattern(dots *runes.PatternDotsGrid, visit func(x, y int, pattern rune)) {
	for y, row := range dots.BraillePatterns() {
		for x, pattern := range row {
			if pattern != runes.BrailleBlockOffset {
				visit(x, y, pattern)
			}
		}
	}
}

var quadrants = []rune(" ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█")

// dotGlyph returns the glyph that stands for a braille pattern.
func (l look) dotGlyph(pattern rune) rune {
	switch l.Glyphs {
	case ASCII:
		return '.'
	case Block:
		index := 0
		for i, dots := range []rune{0x03, 0x18, 0x44, 0xa0} {
			if pattern&dots != 0 {
				index |= 1 << i
			}
		}
		return quadrants[index]
	}
	return pattern
}

// lineGlyph returns the glyph that fills each cell of a line, if dots would not do:
// in ASCII, and over a fan or a heat map, among which dots are lost without colour.
func (t *terminal) lineGlyph(l line) (glyph rune, whole bool) {
	switch {
	case t.lines != nil:
		return cycle(t.lines, l.marker), true
	case !t.coloured() && (has[Fan](t.scene) || has[heat](t.scene)):
		return cycle(t.markers, l.marker), true
	}
	return 0, false
}

func (t *terminal) drawLine(l line) {
	glyph, whole := t.lineGlyph(l)
	dots := t.newDots()
	heights := make([][]int, t.plot.width) // of the dots in each column
	// Dashes are counted along the line, so that a narrow peak cannot fall into a gap.
	const dash, period = 4, 6
	along := 0
	t.trace(l.X, l.Y, func(x, y int) {
		if !l.Dashed || along%period < dash {
			dots.Set(x, y)
		}
		along++
		heights[x/dotsAcross] = append(heights[x/dotsAcross], y)
	})
	if !whole {
		t.stamp(dots, t.ink(l.Role), traced)
		t.drawMarkers(l, heights)
		return
	}
	for x, ys := range heights {
		if len(ys) == 0 {
			continue
		}
		// One cell for a gentle slope keeps the line thin.
		top, bottom := slices.Min(ys), slices.Max(ys)
		if bottom-top <= dotsDown {
			top = (top + bottom) / 2
			bottom = top
		}
		if l.Dashed && top == bottom && x%2 == 1 {
			continue
		}
		for y := top / dotsDown; y <= bottom/dotsDown; y++ {
			t.plot.put(x, y, glyph, t.ink(l.Role), traced)
		}
	}
}

// drawMarkers sets a line's marker on it at intervals, out of step with other lines' markers.
func (t *terminal) drawMarkers(l line, heights [][]int) {
	every := max(t.plot.width/6, 8)
	next := 3 * l.marker % every
	for x, ys := range heights {
		if l.marker > 0 && x >= next && len(ys) > 0 {
			t.plot.put(x, ys[len(ys)/2]/dotsDown, cycle(t.markers, l.marker), t.ink(l.Role), marked)
			next = x + every
		}
	}
}

// stamp draws dots, joining them with those that other lines have left in the same cells.
func (t *terminal) stamp(dots *runes.PatternDotsGrid, p paint, s stratum) {
	eachPattern(dots, func(x, y int, pattern rune) {
		if c := t.plot.at(x, y); c.stratum < marked {
			if c.stratum == s {
				pattern = runes.CombineBraillePatterns(c.dots, pattern)
			}
			t.plot.put(x, y, t.dotGlyph(pattern), p, s)
			c.dots = pattern
		}
	})
}

func (t *terminal) drawPoints(l points) {
	for i, x := range l.X {
		if p := t.frame.spot(x, l.Y[i]); p.inside() {
			t.plot.put(t.column(p.u), t.row(p.v), cycle(t.markers, l.marker), t.ink(l.Role), marked)
		}
	}
}

// drawFan shades each cell by its rank among the cells in the number of paths that cross it.
func (t *terminal) drawFan(f Fan) {
	dots, width := t.newDots(), t.plot.width
	crossings := make([]int, width*t.plot.height)
	lastPath := make([]int, len(crossings))
	for i, path := range thinned(f.Paths, mostPaths) {
		t.trace(f.X, path, func(x, y int) {
			dots.Set(x, y)
			if c := y/dotsDown*width + x/dotsAcross; lastPath[c] != i+1 {
				lastPath[c] = i + 1
				crossings[c]++
			}
		})
	}
	ranked := slices.DeleteFunc(slices.Clone(crossings), func(n int) bool { return n == 0 })
	slices.Sort(ranked)
	eachPattern(dots, func(x, y int, pattern rune) {
		shade := 0
		for _, percentile := range [fanShades - 1]int{35, 65, 88} {
			if crossings[y*width+x] > ranked[len(ranked)*percentile/100] {
				shade++
			}
		}
		t.plot.put(x, y, t.fanGlyph(pattern, shade), paint{fg: cycle(t.fans[:], int(f.Role))[shade]}, backdrop)
	})
}

// fanGlyph returns a fan's glyph. Without colour, sparser cells give up some of their dots.
func (l look) fanGlyph(pattern rune, shade int) rune {
	switch {
	case l.Glyphs == ASCII || l.Glyphs == Block && !l.coloured():
		return l.fan[shade]
	case !l.coloured():
		for _, dot := range []rune{0x08, 0x40, 0x02, 0x20, 0x01, 0x80} {
			if bits.OnesCount8(uint8(pattern)) > 2*(shade+1) {
				pattern &^= dot
			}
		}
	}
	return l.dotGlyph(pattern)
}

// drawBand tints the cells whose middles lie in the band, and dots its edges.
func (t *terminal) drawBand(b Band) {
	from := 0
	for x := range t.plot.width {
		low, high, next, ok := t.frame.bandAt(b, (float64(x)+0.5)/float64(t.plot.width), from)
		from = next
		for y := range t.plot.height {
			middle := 1 - (float64(y)+0.5)/float64(t.plot.height)
			if c := t.plot.at(x, y); ok && middle >= low && middle <= high {
				if c.paint.bg = t.tint; c.stratum == vacant && (!t.coloured() || t.Glyphs == ASCII) {
					t.plot.put(x, y, t.band, t.ink(b.Role), backdrop)
				}
			}
		}
	}
	edges := t.newDots()
	t.trace(b.X, b.Low, edges.Set)
	t.trace(b.X, b.High, edges.Set)
	t.stamp(edges, t.edgeInk(b.Role), edged)
}

func (l look) edgeInk(role Role) paint { return paint{fg: cycle(l.fans[:], int(role))[1]} }

func (t *terminal) heatLevels() int {
	if t.coloured() && t.Glyphs != ASCII {
		return len(heatShades)
	}
	return len(t.heatFills)
}

// heatCell returns the cell whose upper and lower halves have the given levels.
func (t *terminal) heatCell(upper, lower int) (rune, paint) {
	switch level := (upper + lower) / 2; {
	case !t.coloured():
		return t.heatFills[level], paint{}
	case t.Glyphs == ASCII:
		return t.heatFills[level], paint{fg: cycle(t.fans[:], int(Primary))[level*fanShades/len(t.heatFills)]}
	}
	return '▀', paint{fg: heatShades[upper], bg: heatShades[lower]}
}

func (t *terminal) drawHeat(h heat) {
	level := func(x int, y float64) int {
		u, v := (float64(x)+0.5)/float64(t.plot.width), 1-y/float64(t.plot.height)
		return h.level(t.frame.x.value(u), t.frame.y.value(v), t.heatLevels())
	}
	for y := range t.plot.height {
		for x := range t.plot.width {
			upper, lower := level(x, float64(y)+0.25), level(x, float64(y)+0.75)
			if min(upper, lower) < 0 {
				upper = max(upper, lower)
				lower = upper
			}
			if upper >= 0 {
				glyph, p := t.heatCell(upper, lower)
				t.plot.put(x, y, glyph, p, backdrop)
			}
		}
	}
}
