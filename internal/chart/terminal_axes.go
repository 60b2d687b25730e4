package chart

import (
	"fmt"
	"math"
	"slices"

	"github.com/charmbracelet/x/ansi"
)

// The least sizes at which each part of the axes is drawn.
const (
	widthForYAxis    = 14
	heightForXTicks  = 4
	heightForXAxis   = 7
	heightForXLabel  = 14
	heightForLegend  = 7
	heightForNotes   = 11
	heightForWrapped = 12
)

// drawAxes fits the frame to the body, draws the axes and sets the plot.
func (t *terminal) drawAxes(body grid) {
	rows := body.height
	take := func(wanted bool) int {
		if !wanted || rows < 2 {
			return -1
		}
		rows--
		return rows
	}
	labelRow := take(t.x.Label != "" && t.screen.height >= heightForXLabel)
	tickRow := take(t.screen.height >= heightForXTicks)
	axisRow := take(t.screen.height >= heightForXAxis)

	// The ticks set the gutter, which sets a histogram's bins, which set the ticks.
	var ticks []tick
	gutter := 0
	for {
		ticks = t.fitFrame(body.width-gutter, rows)
		needed := t.gutterFor(ticks, body.width)
		if needed <= gutter {
			break
		}
		gutter = needed
	}
	t.plot = body.window(gutter, 0, body.width-gutter, rows)
	if gutter > 0 {
		t.drawYAxis(body, gutter-1, ticks)
	}
	t.drawXAxis(body, gutter, axisRow, tickRow)
	label := t.shorten(t.x.Label, t.plot.width)
	body.write(gutter+(t.plot.width-ansi.StringWidth(label))/2, labelRow, label, t.faint())
}

// gutterFor returns the width of the Y axis with its labels, or 0 if there is no room for it.
func (t *terminal) gutterFor(ticks []tick, width int) int {
	longest := 0
	for _, k := range ticks {
		longest = max(longest, ansi.StringWidth(k.label))
	}
	if t.ticksOnEdge() {
		longest++
	}
	switch {
	case width < widthForYAxis:
		return 0
	case t.sideways():
		return min(longest, width*2/5) + 1
	case longest > width/2:
		return 1
	}
	return longest + 1
}

// ticksOnEdge reports whether Y ticks mark the lower edges of rows, where upright bars start.
func (t *terminal) ticksOnEdge() bool {
	return !t.sideways() && !t.y.Log && (has[bars](t.scene) || has[*histogram](t.scene))
}

// fitFrame sets the frame for a plot of the given size and returns its Y ticks.
func (t *terminal) fitFrame(columns, rows int) []tick {
	t.frame = t.fit()
	if histograms := layersOf[*histogram](t.scene); len(histograms) > 0 {
		perBin := math.Ceil(float64(columns) / float64(t.binCount(&t.frame.x, columns)))
		for _, h := range histograms {
			h.bin(&t.frame.x, perBin/float64(columns))
		}
		t.frame = t.fit()
	}
	if t.sideways() {
		t.leaveRoomForValues(columns)
		return t.fitCategories(rows)
	}
	t.evenOutBars(columns)
	y := &t.frame.y
	if has[*histogram](t.scene) && has[rule](t.scene) && rows >= 8 {
		y.pad(0, 1/float64(rows-1)) // for the rules' names
	}
	if !y.Log && y.Unit != Date && !has[heat](t.scene) {
		if ticks := y.alignToRows(rows, t.ticksOnEdge()); ticks != nil {
			return ticks
		}
	}
	return y.ticks(float64(rows), func(string) float64 { return 1 }, min(max(float64(rows)/8, 0.5), 3), 0)
}

// fitCategories gives each category a whole number of rows, and counts those that do not fit.
func (t *terminal) fitCategories(rows int) []tick {
	names := t.y.Names
	each := max(rows/len(names), min(len(layersOf[bars](t.scene)), rows), 1)
	shown := min(len(names), rows/each)
	if shown < len(names) && shown*each == rows && shown > 1 {
		shown--
	}
	spare := rows - shown*each
	y := &t.frame.y
	y.hi = -0.5
	if shown == len(names) {
		y.hi -= float64(spare/2) / float64(each)
	}
	y.lo = y.hi + float64(rows)/float64(each)
	t.shown = shown
	var ticks []tick
	for i, name := range names[:shown] {
		ticks = append(ticks, tick{float64(i), name})
	}
	if shown < len(names) && spare > 0 {
		ticks = append(ticks, tick{float64(shown) - 0.5 + 0.5/float64(each), fmt.Sprintf("+%d more", len(names)-shown)})
	}
	return ticks
}

func (t *terminal) drawYAxis(body grid, x int, ticks []tick) {
	line := paint{fg: t.axis}
	for y := range t.plot.height {
		body.put(x, y, t.yAxis, line, ruled)
	}
	for _, k := range ticks {
		y, end := t.row(t.frame.y.at(k.value)), x
		if t.sideways() {
			k.label = t.shorten(k.label, x)
		}
		if t.ticksOnEdge() {
			end--
		}
		switch {
		case !body.write(end-ansi.StringWidth(k.label), y, k.label, t.faint()):
		case t.ticksOnEdge():
			body.put(end, y, '_', line, ruled)
		default:
			body.put(x, y, t.yTick, line, ruled)
		}
	}
}

func (t *terminal) drawXAxis(body grid, gutter, axisRow, tickRow int) {
	line := paint{fg: t.axis}
	body.put(gutter-1, axisRow, t.corner, line, ruled)
	for x := range t.plot.width {
		body.put(gutter+x, axisRow, t.xAxis, line, ruled)
	}
	free := 0 // the first column that a label may take
	for _, k := range t.xTicks() {
		x, n := gutter+t.column(t.frame.x.at(k.value)), ansi.StringWidth(k.label)
		start := min(max(x-n/2, 0), body.width-n)
		if start >= free && body.write(start, tickRow, k.label, t.faint()) {
			body.put(x, axisRow, t.xTick, line, ruled)
			free = start + n + 1
		}
	}
}

func (t *terminal) xTicks() []tick {
	x, columns := &t.frame.x, float64(t.plot.width)
	if len(x.Names) == 0 {
		size := func(label string) float64 { return float64(len(label)) }
		ticks := x.ticks(columns, size, min(2.5+columns/30, 8), 2)
		if has[bars](t.scene) && !t.sideways() {
			tight := t.fit().x // without the margins that even out the bars
			ticks = slices.DeleteFunc(ticks, func(k tick) bool { return !inside(tight.at(k.value)) })
		}
		return ticks
	}
	// Names are shortened to their slots, but to no less than this: then some are left out.
	const shortestName = 6
	each := columns / (x.hi - x.lo)
	stride := int(math.Ceil(float64(min(widest(x.Names), shortestName)+1) / each))
	var ticks []tick
	for i := 0; i < len(x.Names); i += stride {
		ticks = append(ticks, tick{float64(i), t.shorten(x.Names[i], int(each*float64(stride))-1)})
	}
	return ticks
}

func (l look) shorten(text string, width int) string {
	if ansi.StringWidth(text) <= width {
		return text
	}
	return ansi.Truncate(text, max(width, 0), l.ellipsis)
}

func widest(texts []string) int {
	n := 0
	for _, text := range texts {
		n = max(n, ansi.StringWidth(text))
	}
	return n
}
