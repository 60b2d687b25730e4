package chart

import (
	"image"
	"math"
	"slices"

	"github.com/NimbleMarkets/ntcharts/barchart"
)

// A lane is the plot as bars and boxes see it, whichever way they point. Cells are counted
// along the axis of values from its low end, and across it from the first place.
type lane struct {
	*terminal
	mark          *mark
	place, value  *scale
	across, along int
}

func (t *terminal) lane(m *mark) lane {
	l := lane{terminal: t, mark: m}
	l.place, l.value = t.scalesOf(m)
	l.across, l.along = oriented(m, t.columns, t.rows)
	return l
}

// cellOf returns the column and row of a cell in a lane of the given length.
func (l lane) cellOf(across, along, length int) image.Point {
	if l.mark.lying {
		return image.Pt(along, across)
	}
	return image.Pt(across, length-1-along)
}

func (l lane) put(across, along int, glyph rune, style paint) {
	if at := l.cellOf(across, along, l.along); at.In(image.Rect(0, 0, l.columns, l.rows)) {
		l.terminal.put(at.X, at.Y, glyph, style)
	}
}

// slotAt returns the first cell and the width of the slot around a place. The width is 0 if the place is not shown.
func (l lane) slotAt(x float64) (first, width int) {
	a, b, n := l.place.within(x-l.mark.spacing/2), l.place.within(x+l.mark.spacing/2), float64(l.across)
	if l.mark.lying {
		a, b = 1-a, 1-b
	}
	if !inside(l.place.at(x)) && l.mark.histogram == nil || math.IsNaN(a+b) || l.mark.lying && x > float64(l.shown)-0.5 {
		return 0, 0
	}
	first = min(int(math.Round(a*n)), l.across-1)
	if (b-a)*n >= 2 {
		return first, int((b-a)*n + 1e-6)
	}
	return first, max(int(math.Round(b*n))-first, 1)
}

// barInk returns the style of a bar, which is subdued if lines must show against it.
func (t *terminal) barInk(role Role) paint {
	if t.has(line) {
		return paint{fg: cycle(t.inner[:], int(role))}
	}
	return t.ink(role)
}

func (t *terminal) drawBars(m *mark) {
	l, group := t.lane(m), len(t.groupedBars())
	base := int(math.Round(l.value.within(0) * float64(l.along)))
	// Where bars outnumber cells, each cell shows the longest in each direction.
	ups, downs := make([]float64, l.across), make([]float64, l.across)
	for x, y := range pairs(m.x, m.columns[0]) {
		first, width := l.slotAt(x)
		if width == 0 || !l.value.places(y) {
			continue
		}
		if width < group && m.nth > 0 && !m.lying { // with no room beside the first, the rest are lines
			t.drawLines(&mark{kind: line, role: m.role, x: m.x}, m.columns)
			return
		}
		if m.histogram == nil {
			each := max((width-min(max(width-group, 0), max(width/5, 1)))/group, 1) // with a gap, if there is room
			first, width = first+max(width-each*group, 0)/2+m.nth*each, each
		}
		cells := (l.value.within(y) - l.value.within(0)) * float64(l.along) // exactly 0 for 0, also where multiply-adds are fused
		for i := max(first, 0); i < min(first+width, l.across); i++ {
			ups[i], downs[i] = max(ups[i], cells), max(downs[i], -cells)
		}
		if label, reach := l.value.Unit.format(y), int(math.Ceil(math.Abs(cells))); m.lying && y >= 0 {
			t.write(base+reach+1, first+(width-1)/2, label, t.label)
		} else if start := base - reach - 1 - len(label); m.lying && (start < 0 || !t.write(start, first+(width-1)/2, label, t.label)) {
			t.write(base+1, first+(width-1)/2, label, t.label) // across zero from a bar that leaves no room
		}
	}
	l.copyBars(ups, base, 1)
	l.copyBars(downs, base-1, -1)
}

// copyBars draws a bar chart of the lengths, one for each cell across the lane, and copies its bars
// into the plot from base on. ntcharts draws nothing below zero, so those bars are drawn above it and mirrored.
func (l lane) copyBars(lengths []float64, base, direction int) {
	along, distinct := int(math.Ceil(slices.Max(lengths))), slices.Compact(slices.Sorted(slices.Values(lengths)))
	width, height := oriented(l.mark, len(distinct), along)
	chart := barchart.New(width, height, barchart.WithNoAxis(), barchart.WithNoAutoBarWidth(), barchart.WithBarGap(0))
	chart.SetHorizontal(l.mark.lying)
	chart.SetMax(float64(max(along, 1)))
	for _, cells := range distinct { // a value that is not zero always leaves a trace
		chart.Push(barchart.BarData{Values: []barchart.BarValue{{Value: max(cells, min(math.Ceil(cells), 1)/8)}}})
	}
	chart.Draw()
	for i, cells := range lengths {
		ink := l.barInk(l.mark.roleAt(l.place.value((float64(i)+0.5)/float64(l.across)), float64(direction)))
		for j := range int(math.Ceil(cells)) {
			if block := chart.Canvas.Cell(l.cellOf(nearest(distinct, cells), j, along)).Rune; block != 0 {
				block, ink.reverse = l.barGlyph(block, direction)
				l.put(i, base+direction*j, block, ink)
			}
		}
	}
}

// barGlyph turns a block of a rising bar into the mark's texture, and mirrors it for a falling one.
func (l lane) barGlyph(block rune, direction int) (glyph rune, reverse bool) {
	eighths, opposite, thin, half := block-'▀', '█'-(block-'▀'), '▔', '▀'
	if l.mark.lying {
		eighths, opposite, thin, half = '▐'-block, '█'+('▐'-block), '▕', '▐'
	}
	switch fill := cycle(barFills, l.mark.nth); {
	case l.textured() && (eighths == 8 || eighths >= 4 && fill != '█' || eighths >= 6 && direction < 0):
		return fill, false
	case direction > 0 || eighths == 8:
		return block, false
	case !l.textured():
		return opposite, true // there are no upper or right eighths but by reversal
	case eighths < 3:
		return thin, false
	}
	return half, false
}

func (t *terminal) drawBoxes(m *mark) {
	l, ink := t.lane(m), t.ink(m.role)
	glyphs, _ := oriented(m, []rune("│┴┬━"), []rune("─├┤┃")) // a whisker, its two ends, the median
	for i, x := range m.x {
		first, width := l.slotAt(x)
		v := m.row(i)
		if width == 0 || v == nil {
			continue
		}
		middle, reach := first+width/2, min((width-2)/3, 4)
		if m.lying {
			middle, reach = t.row(x), min(reach, 1)
		}
		fill := func(reach int, from, to float64, glyph rune, style paint) {
			for across := middle - reach; across <= middle+reach; across++ {
				for along := slot(l.value.within(from), l.along); along <= slot(l.value.within(to), l.along); along++ {
					l.put(across, along, glyph, style)
				}
			}
		}
		fill(0, v[0], v[4], glyphs[0], ink)
		fill(0, v[0], v[0], glyphs[1], ink)
		fill(0, v[4], v[4], glyphs[2], ink)
		fill(reach, v[1], v[3], '▒', ink)
		fill(reach, v[2], v[2], glyphs[3], t.strong)
	}
}
