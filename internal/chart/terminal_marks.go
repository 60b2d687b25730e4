package chart

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/NimbleMarkets/ntcharts/canvas"
	"github.com/NimbleMarkets/ntcharts/canvas/graph"
	"github.com/NimbleMarkets/ntcharts/canvas/runes"
	"github.com/charmbracelet/x/ansi"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const dotsAcross, dotsDown = 2, 4 // in a braille cell

func (t *terminal) drawMarks() {
	taken := map[canvas.Point]*mark{}
	for _, m := range t.backToFront() {
		switch m.kind {
		case heatMap, band:
			t.shade(m)
		case strands, line:
			t.drawLines(m, thinned(m.columns, 4+t.rows/2)) // more paths would be a solid mass
		case bars:
			t.drawBars(m)
		case boxes:
			t.drawBoxes(m)
		case rule:
			t.drawRule(m)
		case points:
			t.drawPoints(m, taken)
		case constraint:
			t.drawConstraint(m)
		}
	}
	for _, m := range t.ofKind(line) {
		for _, y := range t.underCursor(m) {
			t.drawMarker(m, *t.cursor, y)
		}
	}
	for i, m := range t.ofKind(rule) {
		if m.name != "" && !slices.Contains(t.listed, i) && t.showsRule(m) && !t.labelRule(m) {
			t.listed = append(t.listed, i)
		}
	}
}

// overlap stands for the points of several named series in one cell.
const overlap = '*'

// drawPoints draws a mark's markers, and notes in taken which mark was first in each cell.
func (t *terminal) drawPoints(m *mark, taken map[canvas.Point]*mark) {
	for place, value := range pairs(m.x, m.columns[0]) {
		t.drawMarker(m, place, value)
		if x, y := oriented(m, place, value); m.name != "" && inside(t.x.at(x)) && inside(t.y.at(y)) {
			at := canvas.Point{X: t.column(x), Y: t.row(y)}
			if taken[at] = cmp.Or(taken[at], m); taken[at] != m {
				t.overlaps = true
				t.put(at.X, at.Y, overlap, t.ink(m.role))
			}
		}
	}
}

func (t *terminal) drawMarker(m *mark, place, value float64) {
	if x, y := oriented(m, place, value); inside(t.x.at(x)) && inside(t.y.at(y)) {
		t.put(t.column(x), t.row(y), cycle(markers, m.nth), t.ink(m.role))
	}
}

// trace returns, in order, the dots on the line through a column. The line is clipped first, since
// ntcharts would list every dot on the way to a far-off point.
func (t *terminal) trace(m *mark, column []float64) (dots []canvas.Point) {
	frame := draw.Canvas{Rectangle: vg.Rectangle{Max: vg.Point{X: 1, Y: 1}}}
	for _, run := range t.runs(m, column) {
		shares := make([]vg.Point, 0, len(run)+1)
		for _, p := range append(run, run[len(run)-1]) { // so that a lone point is a line
			shares = append(shares, vg.Point{X: vg.Length(t.x.at(p.X)), Y: vg.Length(t.y.at(p.Y))})
		}
		for _, part := range frame.ClipLinesXY(shares) {
			for i, p := range part {
				to := canvas.Point{X: slot(float64(p.X), dotsAcross*t.columns), Y: dotsDown*t.rows - 1 - slot(float64(p.Y), dotsDown*t.rows)}
				if i == 0 {
					dots = append(dots, to)
				} else if from := dots[len(dots)-1]; from != to {
					segment := graph.GetLinePoints(from, to)
					if segment[0] != from {
						slices.Reverse(segment)
					}
					dots = append(dots, segment[1:]...)
				}
			}
		}
	}
	return dots
}

// lineGlyph returns the glyph that fills each cell of a line where dots would be lost among textures, or else 0.
func (t *terminal) lineGlyph(m *mark) rune {
	switch {
	case m.kind != line || !t.textured() || t.Glyphs != ASCII && !t.has(heatMap) && len(t.fans()) == 0:
		return 0
	case m.nth > 0:
		return cycle(markers, m.nth)
	case m.ofFan:
		return '█'
	}
	return '•'
}

// drawLines draws all of a mark's lines on one braille grid: the line chart's own method makes a grid for each segment.
func (t *terminal) drawLines(m *mark, columns [][]float64) {
	grid, ink, whole := graph.NewBrailleGrid(t.columns, t.rows, 0, 1, 0, 1), t.ink(m.role), t.lineGlyph(m)
	heights := make([][]int, t.columns) // of the dots in each column of cells
	for _, column := range columns {
		for along, p := range t.trace(m, column) {
			if whole == 0 && (!m.dashed || along%6 < 4) { // dashes run along the line, so that no narrow peak falls into a gap
				grid.Set(p)
			}
			heights[p.X/dotsAcross] = append(heights[p.X/dotsAcross], p.Y)
		}
	}
	for y, row := range grid.BraillePatterns() {
		for x, pattern := range row {
			if pattern != runes.BrailleBlockOffset {
				t.put(x, y, runes.CombineBraillePatterns(t.glyph(x, y), pattern), ink)
			}
		}
	}
	every := max(t.columns/6, 8)
	for x, ys := range heights {
		if len(ys) == 0 {
			continue
		}
		top, bottom := slices.Min(ys), slices.Max(ys)
		if bottom-top <= dotsDown { // one cell for a gentle slope keeps the line thin
			top, bottom = (top+bottom)/2, (top+bottom)/2
		}
		for y := top / dotsDown; whole != 0 && y <= bottom/dotsDown && (!m.dashed || top < bottom || x%2 == 0); y++ {
			t.put(x, y, whole, ink)
		}
		if whole == 0 && m.nth > 0 && x%every == 3*m.nth%every { // out of step with other lines' markers
			t.put(x, (top+bottom)/2/dotsDown, cycle(markers, m.nth), ink)
		}
	}
}

// shadesOf returns the colours of a heat map's levels or of a band's one level, and their glyphs if areas are textured.
func (t *terminal) shadesOf(m *mark) ([]ansi.IndexedColor, []rune) {
	switch {
	case m.kind == band && t.textured():
		return []ansi.IndexedColor{t.ink(m.role).fg}, bandFills[m.nth:]
	case m.kind == band:
		return []ansi.IndexedColor{cycle([][]ansi.IndexedColor{t.outer[:], t.inner[:]}[m.nth], int(m.role))}, []rune{'█'}
	case t.textured():
		return slices.Repeat(t.roles[:1], len(heatFills)), heatFills
	}
	return heatShades, []rune{'█'}
}

// shade fills a band or a heat map, in colour by half cells. ntcharts has no bands, and its heat map comes out striped.
func (t *terminal) shade(m *mark) {
	colours, fills := t.shadesOf(m)
	lows, highs, rows := t.edge(m, 0), t.edge(m, 1), float64(t.rows)
	for x := range t.columns {
		level := func(depth float64) int { // in rows from the top
			if m.heat != nil {
				return m.heat.level(t.x.value((float64(x)+0.5)/float64(t.columns)), t.y.value(1-depth/rows), len(colours))
			}
			if math.Abs(1-depth/rows-(lows[x]+highs[x])/2) <= max(math.Abs(highs[x]-lows[x])/2, 0.25/rows) {
				return 0
			}
			return -1
		}
		for y := range t.rows {
			_, under := t.cell(x, y)
			switch upper, middle, lower := level(float64(y)+0.25), level(float64(y)+0.5), level(float64(y)+0.75); {
			case t.textured() && middle >= 0:
				t.put(x, y, fills[middle], paint{fg: colours[middle]})
			case t.textured() || max(upper, lower) < 0:
			case upper == lower:
				t.put(x, y, ' ', paint{bg: colours[upper]})
			case upper < 0:
				t.put(x, y, '▄', paint{fg: colours[lower], bg: under.bg})
			case lower < 0:
				t.put(x, y, '▀', paint{fg: colours[upper], bg: under.bg})
			default:
				t.put(x, y, '▀', paint{fg: colours[upper], bg: colours[lower]})
			}
		}
	}
}

// edge returns the height of one of a band's edges in each column, as a share of the plot, or NaN.
func (t *terminal) edge(m *mark, i int) []float64 {
	heights := slices.Repeat([]float64{math.NaN()}, t.columns)
	for _, run := range t.runs(m, cycle(m.columns, i)) {
		for j := 1; j < len(run); j++ {
			from, to := t.x.at(run[j-1].X)*float64(t.columns)-0.5, t.x.at(run[j].X)*float64(t.columns)-0.5
			for x := max(math.Ceil(from), 0); x <= min(to, float64(t.columns-1)); x++ {
				heights[int(x)] = (t.y.at(run[j-1].Y)*(to-x) + t.y.at(run[j].Y)*(x-from)) / (to - from)
			}
		}
	}
	return heights
}

// drawRule draws a rule over areas, but leaves the ends of bars, and enough of a texture to show it.
func (t *terminal) drawRule(m *mark) {
	length, _ := oriented(m, t.columns, t.rows)
	glyph, _ := oriented(m, '╌', '┆')
	at, _ := oriented(m, t.row(m.columns[0][0]), t.column(m.columns[0][0]))
	for i := 0; i < length && t.showsRule(m); i++ {
		x, y := oriented(m, i, at)
		switch under, old := t.cell(x, y); {
		case under == '█' && !t.textured():
			t.put(x, y, glyph, paint{fg: old.fg, reverse: true})
		case under <= ' ' || !t.textured() && !t.has(bars) && !t.has(boxes) || slices.Contains(heatFills, under) && i%2 == 0 && (m.lying || under != '█'):
			t.put(x, y, glyph, t.ink(m.role))
		}
	}
}

// labelRule writes a rule's name on or beside it, where it hides no data or else only shading, and reports whether there was room.
func (t *terminal) labelRule(m *mark) bool {
	label, _ := oriented(m, " "+m.name+" ", m.name)
	n, column, row := ansi.StringWidth(label), t.column(m.columns[0][0]), t.row(m.columns[0][0])
	var places []canvas.Point
	for y := 0; m.lying && y < t.rows; y++ {
		places = append(places, canvas.Point{X: column + 1, Y: y}, canvas.Point{X: column - n, Y: y})
	}
	for x := 1; !m.lying && x < t.columns; x++ {
		places = append(places, canvas.Point{X: x, Y: row})
	}
	for _, free := range []string{"\x00╌", "\x00╌ ░▒·"} {
		for _, p := range places {
			fits := p.X >= 0 && p.X+n <= t.columns && (p.X == 0 || t.glyph(p.X-1, p.Y) != written)
			for i := 0; fits && i < n; i++ {
				glyph, under := t.cell(p.X+i, p.Y)
				fits = strings.ContainsRune(free, glyph) && !under.reverse && (under.bg == 0 || strings.Contains(free, " ")) && (glyph != '╌' || !m.lying)
			}
			if fits {
				return t.write(p.X, p.Y, label, t.ink(m.role))
			}
		}
	}
	return false
}

func (t *terminal) drawConstraint(m *mark) {
	v := m.row(0)
	if v == nil || !inside(t.x.at(m.x[0])) {
		return
	}
	x, bottom, top, ink := t.column(m.x[0]), t.row(v[0]), t.row(v[1]), t.ink(m.role)
	for y := top; y <= bottom; y++ {
		t.put(x, y, '┃', ink)
	}
	t.put(x, top, '┳', ink)
	if t.put(x, bottom, '┻', ink); top == bottom {
		t.put(x, top, '◆', ink)
	}
	if !inside(t.y.at(v[1])) {
		t.put(x, top, '▲', ink)
	}
	if !inside(t.y.at(v[0])) {
		t.put(x, bottom, '▼', ink)
	}
}
