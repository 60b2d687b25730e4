package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

var markerShapes = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.CrossGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{}}

func scatter(m *mark, at ...plotter.XY) *plotter.Scatter {
	return &plotter.Scatter{XYs: at, GlyphStyle: draw.GlyphStyle{Color: colourOf(m.role, 1), Radius: 2.6, Shape: cycle(markerShapes, m.nth)}}
}

func stroke(m *mark, through ...plotter.XY) *plotter.Line {
	l := &plotter.Line{XYs: through, LineStyle: draw.LineStyle{Color: colourOf(m.role, 1), Width: 1.6}}
	if m.kind == rule || len(m.x) > 500 {
		l.Width = 0.9
	}
	if m.kind == rule || m.dashed {
		l.Dashes = []vg.Length{4, 2.5}
	}
	if m.kind == strands {
		l.Color, l.Width = colourOf(m.role, min(max(1.8/math.Sqrt(float64(len(m.columns))), 0.16), 0.8)), 0.6
	}
	return l
}

func fillOf(m *mark) color.Color {
	if m.kind == bars {
		return colourOf(m.role, 1)
	}
	return colourOf(m.role, 0.2+0.12*float64(m.nth)) // an inner band is darker
}

// plotters returns gonum's plotters for a mark. They take no NaN, so a line with gaps needs several.
func (p *picture) plotters(m *mark) (parts []plot.Plotter) {
	place, _ := p.scalesOf(m)
	switch m.kind {
	case heatMap:
		grid := heatGrid{p.scene, m.heat}
		return []plot.Plotter{&plotter.HeatMap{GridXYZ: grid, Palette: grid, Max: float64(len(viridis) - 1), Rasterized: true}}
	case band:
		var ring plotter.XYs
		for i := range len(m.x) + 1 {
			if v := m.row(i); v != nil && place.places(m.x[i]) {
				ring = slices.Insert(ring, len(ring)/2, plotter.XY{X: m.x[i], Y: v[0]}, plotter.XY{X: m.x[i], Y: v[1]})
			} else if ring != nil {
				parts, ring = append(parts, &plotter.Polygon{XYs: []plotter.XYs{ring}, Color: fillOf(m)}), nil
			}
		}
	case strands, line:
		for _, column := range thinned(m.columns, 120) { // which keeps an SVG to about 200 kB
			for _, run := range p.runs(m, column) {
				parts = append(parts, stroke(m, run...))
				if m.nth > 0 || len(run) == 1 {
					parts = append(parts, scatter(m, thinned(run[len(run)*(m.nth%3)/24:], 8)...))
				}
			}
		}
	case points:
		return []plot.Plotter{scatter(m, slices.Concat(p.runs(m, m.columns[0])...)...)}
	case bars:
		return p.barPlotters(m)
	case boxes:
		for i, x := range m.x {
			if v := m.row(i); v != nil {
				thin, width := draw.LineStyle{Color: colourOf(m.role, 1), Width: 0.9}, 0.44*p.slotWidth(m, x)
				box := &plotter.BoxPlot{Width: width, CapWidth: width / 2, FillColor: fillOf(m), Horizontal: m.lying,
					BoxStyle: thin, WhiskerStyle: thin, MedianStyle: draw.LineStyle{Color: inkColour, Width: 1.6}}
				box.Location, box.AdjLow, box.Quartile1, box.Median, box.Quartile3, box.AdjHigh = x, v[0], v[1], v[2], v[3], v[4]
				parts = append(parts, box)
			}
		}
	case rule:
		if p.showsRule(m) {
			return p.rulePlotters(m)
		}
	case constraint: // an open end runs out of the plot, and a closed one has a marker
		if v := m.row(0); v != nil && place.places(m.x[0]) {
			low, high := plotter.XY{X: m.x[0], Y: v[0]}, plotter.XY{X: m.x[0], Y: v[1]}
			return []plot.Plotter{stroke(m, low, high), scatter(m, low, high)}
		}
	}
	return parts
}

// rulePlotters returns a rule and its name. The names of vertical rules stand on different lines, and
// those of horizontal ones at different places along them.
func (p *picture) rulePlotters(m *mark) []plot.Plotter {
	place, value := p.scalesOf(m)
	at := func(share float64) (xy plotter.XY) {
		xy.X, xy.Y = oriented(m, place.value(share), m.columns[0][0])
		return xy
	}
	nth := float64(slices.Index(p.where(func(o *mark) bool { return o.kind == rule && o.lying == m.lying }), m))
	style, anchor, offset := styleOf(textFont, colourOf(m.role, 1)), at(0.01+math.Mod(0.3*nth, 0.9)), vg.Point{Y: 8}
	if p.has(bars) && len(p.histograms) == 0 { // so that it shows against a bar
		style.Color = inkColour
	}
	if m.lying {
		anchor, offset = at(0.98), vg.Point{X: 3, Y: -(lineHeight - 2) * vg.Length(nth)}
	}
	if m.lying && p.area.X(value.at(m.columns[0][0]))+widthOf(m.name) > p.area.Max.X {
		style.XAlign, offset.X = text.XRight, -3
	}
	return []plot.Plotter{stroke(m, at(0), at(1)), label(p.shorten(m.name, textFont, p.area.Size().X/3), style, anchor, offset)}
}

func label(s string, style text.Style, at plotter.XY, offset vg.Point) *plotter.Labels {
	return &plotter.Labels{XYs: plotter.XYs{at}, Labels: []string{s}, TextStyle: []text.Style{style}, Offset: offset}
}

// slotWidth returns the room on the canvas for the bars or the box at x.
func (p *picture) slotWidth(m *mark, x float64) vg.Length {
	place, _ := p.scalesOf(m)
	length, _ := oriented(m, p.area.Size().X, p.area.Size().Y)
	return length * vg.Length(math.Abs(place.within(x+m.spacing/2)-place.within(x-m.spacing/2)))
}

// barPlotters returns a plotter for each bar, since gonum's bars have one colour and stand at whole numbers.
func (p *picture) barPlotters(m *mark) (parts []plot.Plotter) {
	place, value := p.scalesOf(m)
	group := vg.Length(len(p.groupedBars()))
	for x, y := range pairs(m.x, m.columns[0]) {
		if !inside(place.at(x)) || !value.places(y) {
			continue
		}
		if m.histogram != nil {
			edges := []float64{x - m.spacing/2, x + m.spacing/2}
			if m.tail != nil && edges[0] < *m.tail && *m.tail < edges[1] {
				edges = slices.Insert(edges, 1, *m.tail)
			}
			for from, to := range pairs(edges, edges[1:]) {
				parts = append(parts, &plotter.Histogram{Bins: []plotter.HistogramBin{{Min: from, Max: to, Weight: y}}, FillColor: colourOf(m.roleAt(from/2+to/2, y), 1)})
			}
			continue
		}
		width := max(0.76*p.slotWidth(m, x)/group, 0.5)
		offset, _ := oriented(m, width, -width)
		offset *= vg.Length(m.nth) - (group-1)/2
		parts = append(parts, &plotter.BarChart{Values: plotter.Values{y}, XMin: x, Width: width, Offset: offset, Horizontal: m.lying, Color: colourOf(m.roleAt(x, y), 1)})
		if m.lying && width >= 0.7*textFont.Size { // a negative bar's value stands to the right of zero, if there is room
			style, at, gap := styleOf(textFont, faintColour), max(y, 0), vg.Length(3)
			if y < 0 && value.hi <= 0 {
				style.XAlign, at, gap = text.XRight, y, -gap
			}
			parts = append(parts, label(value.Unit.format(y), style, plotter.XY{X: at, Y: x}, vg.Point{X: gap, Y: offset + 2}))
		}
	}
	return parts
}

func thumbnails(m *mark) []plot.Thumbnailer {
	switch {
	case m == nil:
		return []plot.Thumbnailer{stroke(&mark{kind: rule, role: Muted})}
	case m.kind == heatMap:
		return []plot.Thumbnailer{heatGrid{}}
	case m.kind == band || m.kind == boxes || m.kind == bars:
		return []plot.Thumbnailer{&plotter.Polygon{Color: fillOf(m)}}
	case m.kind == points:
		return []plot.Thumbnailer{scatter(m)}
	}
	return []plot.Thumbnailer{stroke(m), scatter(m)}[:1+min(m.nth, 1)]
}

var viridis = []color.Color{
	rgb(0x440154), rgb(0x482878), rgb(0x3e4a89), rgb(0x31688e), rgb(0x26828e), rgb(0x1f9e89), rgb(0x35b779), rgb(0x6dcd59), rgb(0xb4de2c), rgb(0xfde725),
}

// A heatGrid samples a heat map evenly across the plot, for gonum's heat map, and is its palette and its key.
type heatGrid struct {
	*scene
	heat *heat
}

const heatCells = 160

func (heatGrid) Dims() (c, r int)      { return heatCells, heatCells }
func (heatGrid) Colors() []color.Color { return viridis }
func (g heatGrid) X(c int) float64     { return g.x.value((float64(c) + 0.5) / heatCells) }
func (g heatGrid) Y(r int) float64     { return g.y.value((float64(r) + 0.5) / heatCells) }
func (g heatGrid) Z(c, r int) float64  { return float64(g.heat.level(g.X(c), g.Y(r), len(viridis))) }

func (g heatGrid) Thumbnail(c *draw.Canvas) {
	for i, shade := range plotter.PaletteThumbnailers(g) {
		shade.Thumbnail(new(draw.Crop(*c, c.Size().X*vg.Length(i)/vg.Length(len(viridis)), 0, 0, 0)))
	}
}
