package chart

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/NimbleMarkets/ntcharts/canvas"
	"github.com/NimbleMarkets/ntcharts/linechart"
	"github.com/charmbracelet/x/ansi"
)

// The least sizes at which each part of a figure is drawn.
const (
	widthForYAxis     = 14
	widthForEndNames  = 30
	widthForEndValues = 56
	widthForBarValues = 24
	heightForXAxis    = 4
	heightForLegend   = 7
	heightForNotes    = 11
	heightForXLabel   = 14
)

// drawAxes makes a line chart on a canvas, fits the scales to its plot and labels its axes.
func (t *terminal) drawAxes(on canvas.Model) {
	xStep, yStep := min(on.Height()/heightForXAxis, 1), min(t.width/widthForYAxis, 1) // a step of 0 hides the axis
	t.rows = on.Height() - 2*xStep
	// The ticks set the gutter, which sets a histogram's bins, which set the ticks.
	var ticks []tick
	ends, fitted := t.endTexts(), *t.scene
	t.gutter = -1
	for needed := yStep; needed > t.gutter; {
		t.gutter, t.columns, *t.scene = needed, t.width-needed-widest(ends), fitted
		ticks = slices.Concat(t.ruleTicks(), t.fitScales()) // a rule's row takes the rule's own value: a round one would misplace it
		for _, k := range ticks {
			needed = max(needed, yStep*min(ansi.StringWidth(k.Label)+1, t.width*2/5+1))
		}
	}
	blank := func(n int) linechart.LabelFormatter {
		return func(int, float64) string { return strings.Repeat(" ", n) }
	}
	t.chart = linechart.New(0, 0, 0, 1, 0, 1, linechart.WithXYSteps(xStep, yStep),
		linechart.WithXLabelFormatter(blank(0)), linechart.WithYLabelFormatter(blank(t.gutter-yStep)))
	t.chart.Canvas = on
	t.chart.UpdateGraphSizes()
	t.chart.DrawXYAxisAndLabel()
	t.chart.Canvas.SetString(canvas.Point{X: t.gutter + t.columns, Y: t.rows}, strings.Repeat(" ", widest(ends)))
	t.paints = slices.Repeat([]paint{t.axis}, t.width*on.Height())
	for _, k := range ticks {
		if t.sideways() {
			k.Label = t.shorten(k.Label, t.gutter-1)
		}
		if y := t.row(k.Value); t.write(-1-ansi.StringWidth(k.Label), y, k.Label, t.label) && !strings.HasSuffix(k.Label, "_") {
			t.put(-1, y, '┤', t.axis)
		}
	}
	for i, name := range t.x.Names { // cut to their slots, but rather than to under six cells, leave some out
		t.x.Names[i] = t.shorten(name, max(t.columns/len(t.x.Names)-1, 6))
	}
	for _, k := range t.x.ticks(float64(t.columns), func(s string) float64 { return float64(ansi.StringWidth(s)) }, min(2.5+float64(t.columns)/30, 8), 2) {
		x, n := t.column(k.Value), ansi.StringWidth(k.Label)
		start := min(max(x-n/2, -t.gutter), t.width-t.gutter-n)
		if apart := start == -t.gutter || t.glyph(start-1, t.rows+1) != written; apart && inside(fitted.x.at(k.Value)) && t.write(start, t.rows+1, k.Label, t.label) {
			t.put(x, t.rows, '┬', t.axis)
		}
	}
	for i, l := range t.endLabels(float64(t.rows))[:len(ends)] {
		t.write(t.columns, t.rows-1-int(l.height), ends[i], t.ink(l.role))
	}
}

// endTexts returns as much of a fan's end labels as there is room for.
func (t *terminal) endTexts() (texts []string) {
	for _, l := range t.endLabels(float64(t.rows)) {
		if t.width >= widthForEndValues {
			texts = append(texts, t.shorten(fmt.Sprintf(" %-6s %s", l.name, l.value), t.width/3))
		} else if t.width >= widthForEndNames {
			texts = append(texts, " "+l.name)
		}
	}
	return texts
}

// ruleTicks returns a tick at each horizontal rule.
func (t *terminal) ruleTicks() (ticks []tick) {
	for _, m := range t.ofKind(rule) {
		if y := m.columns[0][0]; !m.lying && !t.sideways() && inside(t.y.at(y)) {
			ticks = append(ticks, tick{Value: y, Label: t.y.Unit.brief(y)})
		}
	}
	return ticks
}

// fitScales widens the scales to suit the plot's cells, and returns the Y ticks.
func (t *terminal) fitScales() []tick {
	columns, rows := float64(t.columns), float64(t.rows)
	if len(t.histograms) > 0 {
		t.bin(math.Ceil(columns/t.binCount(t.columns)) / columns)
		if t.has(rule) && rows >= 8 {
			t.y.pad(0, 1/(rows-1)) // for the rules' names
		}
	}
	if t.sideways() {
		if room := 8 / (columns - 8); t.has(bars) && columns >= widthForBarValues {
			t.x.pad(room*math.Floor(t.x.within(0)), room) // for the values: to the left if no bar is above zero
		}
		return t.fitCategories()
	}
	if grouped := t.groupedBars(); len(grouped) > 0 && !t.x.Log && !t.x.fixed() { // give every bar as many columns, if that costs little
		each := columns * grouped[0].spacing / (t.x.hi - t.x.lo)
		if perColumn := grouped[0].spacing / math.Floor(each); math.Floor(each)/each >= 0.8 {
			t.x.lo -= math.Floor((columns-(t.x.hi-t.x.lo)/perColumn)/2+1e-6) * perColumn
			t.x.hi = t.x.lo + columns*perColumn
		}
	}
	if !t.y.Log && t.y.Unit != Date && !t.has(heatMap) {
		if ticks := t.y.alignToRows(t.rows, t.has(bars)); ticks != nil {
			return ticks
		}
	}
	return t.y.ticks(rows, func(string) float64 { return 1 }, min(max(rows/8, 0.5), 3), 0)
}

// fitCategories gives each category a whole number of rows, and counts those that do not fit.
func (t *terminal) fitCategories() []tick {
	names := t.y.Names
	each := max(t.rows/len(names), min(len(t.groupedBars()), t.rows), 1)
	if t.shown = len(names); t.shown*each > t.rows {
		t.shown = max((t.rows-1)/each, 1)
	}
	spare := t.rows - t.shown*each
	t.y.hi = -0.5 - float64(spare/2*(t.shown/len(names)))/float64(each)
	t.y.lo = t.y.hi + float64(t.rows)/float64(each)
	ticks := t.y.tickSets(0)[0][:t.shown]
	if t.shown < len(names) && spare > 0 {
		ticks = append(ticks, tick{Value: float64(t.shown) - 0.5 + 0.5/float64(each), Label: fmt.Sprintf("+%d more", len(names)-t.shown)})
	}
	return ticks
}

// header returns the lines of the title and the legend, which ntcharts does not have.
func (t *terminal) header() (lines []string) {
	var keys, notes []string
	for _, e := range t.legend() {
		if e.mark == nil {
			keys = append(keys, t.strong.on(e.caption))
		} else {
			keys = append(keys, t.swatch(e.mark)+" "+e.caption)
		}
	}
	if t.overlaps {
		keys = append(keys, string(overlap)+" overlap")
	}
	for _, i := range t.listed {
		m := t.ofKind(rule)[i]
		caption := m.name
		if _, value := t.scalesOf(m); !strings.ContainsAny(caption, "%.") { // unless it gives its value already
			caption += " at " + value.Unit.format(m.columns[0][0])
		}
		keys = append(keys, t.ink(m.role).on(caption))
	}
	if t.y.Label != "" {
		notes = append(notes, t.label.on(t.Glyphs.convert("↑ ")+t.y.Label))
	}
	if t.x.Label != "" && t.height < heightForXLabel && t.cursor == nil {
		notes = append(notes, t.label.on(t.Glyphs.convert("→ ")+t.x.Label))
	}
	legend := t.flow(keys, 1+min(t.height/9, 3))
	if noted := t.flow(slices.Concat(notes, keys), t.height); len(noted) <= max(len(legend), t.height/heightForNotes) {
		legend = noted
	}
	first, _, _ := strings.Cut(ansi.Wordwrap(t.title, t.width, ""), "\n")
	if rest, ok := strings.CutPrefix(t.title, first); ok && rest != "" && t.height > heightForNotes {
		lines = []string{t.strong.on(first), t.strong.on(strings.TrimSpace(rest))}
	} else if t.title != "" {
		lines = []string{t.strong.on(t.title)}
	}
	if room := t.width - widest(lines) - widest(legend); len(lines) == 1 && len(legend) == 1 && room >= 4 && t.cursor == nil {
		lines[0] += strings.Repeat(" ", room) + legend[0]
	} else if t.height >= heightForLegend || t.cursor != nil && t.height >= heightForXAxis {
		lines = append(lines, legend...)
	}
	for i, line := range lines {
		lines[i] = t.placed(0, line)
	}
	return lines
}

// flow sets phrases in at most so many lines, and ends by counting those left out.
func (t *terminal) flow(phrases []string, most int) (lines []string) {
	for i, phrase := range phrases {
		switch last := len(lines) - 1; {
		case last >= 0 && ansi.StringWidth(lines[last]+"  "+phrase) <= t.width:
			lines[last] += "  " + phrase
		case len(lines) < most:
			lines = append(lines, phrase)
		default:
			more := fmt.Sprintf("  +%d", len(phrases)-i)
			lines[last] = t.shorten(lines[last], t.width-len(more)) + more
			return lines
		}
	}
	return lines
}

// swatch returns a small sample of how a mark is drawn.
func (t *terminal) swatch(m *mark) (sample string) {
	glyphs, style, stroke := []rune{cycle(markers, m.nth)}, t.ink(m.role), t.lineGlyph(m)
	switch {
	case m.kind == heatMap || m.kind == band:
		colours, fills := t.shadesOf(m)
		for level, colour := range colours {
			sample += paint{fg: colour}.on(t.Glyphs.convert(string(cycle(fills, level))))
		}
		return sample
	case m.kind == line && m.dashed:
		glyphs = []rune{cmp.Or(stroke, '╌'), '╌', glyphs[0]}[:2+min(m.nth, 1)]
	case m.kind == line:
		glyphs = []rune{cmp.Or(stroke, '─'), glyphs[0]}[:1+min(m.nth, 1)]
	case m.kind == bars && !t.textured():
		glyphs, style = []rune{'■'}, t.barInk(m.role) // a whole block would merge with the plot below
	case m.kind == bars:
		glyphs[0] = cycle(barFills, m.nth)
	case m.kind != points:
		glyphs = []rune(map[kind]string{strands: "⠔⠢", boxes: "▒", constraint: "┃"}[m.kind])
	}
	return style.on(t.Glyphs.convert(string(glyphs)))
}
