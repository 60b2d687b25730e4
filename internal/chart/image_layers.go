package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	imagePaths  = 120 // of a fan, which keeps an SVG to about 200 kB
	bandOpacity = 0.18
)

var (
	markerShapes = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.CrossGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{}}
	dashes       = []vg.Length{4, 2.5}
)

func (p *picture) drawLayer(layer Layer) {
	switch l := layer.(type) {
	case line:
		p.drawLine(l)
	case points:
		for i, x := range l.X {
			if at := p.frame.spot(x, l.Y[i]); at.inside() {
				p.plot.DrawGlyphNoClip(markerStyle(l.Role, l.marker), p.point(at))
			}
		}
	case Fan:
		paths := thinned(l.Paths, imagePaths)
		style := draw.LineStyle{Color: translucent(colourOf(l.Role), min(1.8/math.Sqrt(float64(len(paths))), 0.8)), Width: 0.6}
		for _, path := range paths {
			p.stroke(style, l.X, path)
		}
	case Band:
		p.drawBand(l)
	case heat:
		p.drawHeat(l)
	case bars:
		p.drawBars(l)
	case *histogram:
		p.drawHistogram(l)
	case boxes:
		p.drawBoxes(l)
	case rule:
		p.drawRule(l)
	case Constraint:
		if u := p.frame.x.at(l.X); inside(u) && !math.IsNaN(l.Low) && !math.IsNaN(l.High) {
			y := &p.frame.y
			drawRange(p.plot, l.Role, p.point(spot{u, y.within(l.Low)}), p.point(spot{u, y.within(l.High)}), !inside(y.at(l.Low)), !inside(y.at(l.High)))
		}
	}
}

// point places a spot, to a tenth of a point, which keeps an SVG short.
func (p *picture) point(at spot) vg.Point {
	round := func(v vg.Length) vg.Length { return vg.Length(math.Round(float64(v)*10) / 10) }
	return vg.Point{X: round(p.plot.X(at.u)), Y: round(p.plot.Y(at.v))}
}

// oriented places a spot given across and along the direction of bars and boxes.
func (p *picture) oriented(place, length float64) vg.Point {
	if p.sideways() {
		return p.point(spot{p.frame.x.within(length), p.frame.y.within(place)})
	}
	return p.point(spot{p.frame.x.within(place), p.frame.y.within(length)})
}

func (p *picture) stroke(style draw.LineStyle, x, y []float64) {
	p.frame.strokes(x, y, func(part []spot) {
		points := make([]vg.Point, len(part))
		for i, at := range part {
			points[i] = p.point(at)
		}
		if len(points) == 1 {
			p.plot.DrawGlyphNoClip(draw.GlyphStyle{Color: style.Color, Radius: style.Width, Shape: draw.CircleGlyph{}}, points[0])
			return
		}
		p.plot.StrokeLines(style, points)
	})
}

func fillRectangle(c draw.Canvas, colour color.Color, a, b vg.Point) {
	c.FillPolygon(colour, []vg.Point{a, {X: b.X, Y: a.Y}, b, {X: a.X, Y: b.Y}})
}

func markerStyle(role Role, marker int) draw.GlyphStyle {
	return draw.GlyphStyle{Color: colourOf(role), Radius: 2.8, Shape: cycle(markerShapes, marker)}
}

func lineStyle(l line) draw.LineStyle {
	style := draw.LineStyle{Color: colourOf(l.Role), Width: 1.6}
	if len(l.X) > 500 {
		style.Width = 0.9
	}
	if l.Dashed {
		style.Dashes = dashes
	}
	return style
}

func (p *picture) drawLine(l line) {
	p.stroke(lineStyle(l), l.X, l.Y)
	const every = 1.0 / 8
	next := math.Mod(0.04*float64(l.marker), every)
	for i, x := range l.X {
		if at := p.frame.spot(x, l.Y[i]); l.marker > 0 && at.inside() && at.u >= next {
			p.plot.DrawGlyphNoClip(markerStyle(l.Role, l.marker), p.point(at))
			next = at.u + every
		}
	}
}

func (p *picture) drawBand(b Band) {
	var lower, upper []vg.Point
	flush := func() {
		for i := range upper {
			lower = append(lower, upper[len(upper)-1-i])
		}
		if len(lower) > 2 {
			p.plot.FillPolygon(translucent(colourOf(b.Role), bandOpacity), p.plot.ClipPolygonXY(lower))
		}
		lower, upper = nil, nil
	}
	near := func(at spot) spot { return spot{min(max(at.u, -100), 100), min(max(at.v, -100), 100)} }
	for i, x := range b.X {
		low, high := p.frame.spot(x, b.Low[i]), p.frame.spot(x, b.High[i])
		if low.missing() || high.missing() {
			flush()
			continue
		}
		lower, upper = append(lower, p.point(near(low))), append(upper, p.point(near(high)))
	}
	flush()
	edge := draw.LineStyle{Color: translucent(colourOf(b.Role), 0.6), Width: 0.5}
	p.stroke(edge, b.X, b.Low)
	p.stroke(edge, b.X, b.High)
}

// drawHeat fills each run of one shade in a column, overlapping the next so that no seam shows.
func (p *picture) drawHeat(h heat) {
	const columns, rows = 160, 160
	level := func(i, j int) int {
		return h.level(p.frame.x.value((float64(i)+0.5)/columns), p.frame.y.value((float64(j)+0.5)/rows), len(heatColours))
	}
	for i := range columns {
		for start, j := 0, 1; j <= rows; j++ {
			shade := level(i, start)
			if j < rows && level(i, j) == shade {
				continue
			}
			if shade >= 0 {
				from, to := spot{float64(i) / columns, float64(start) / rows}, spot{min(float64(i)+1.4, columns) / columns, min(float64(j)+0.6, rows) / rows}
				fillRectangle(p.plot, heatColours[shade], p.point(from), p.point(to))
			}
			start = j
		}
	}
}

func (p *picture) drawBars(b bars) {
	place, length := &p.frame.x, &p.frame.y
	if p.sideways() {
		place, length = length, place
	}
	width := 0.76 * b.spacing / float64(b.of)
	for i, x := range b.X {
		v := b.Y[i]
		if !inside(place.at(x)) || !length.places(v) {
			continue
		}
		start := x + width*(float64(b.nth)-float64(b.of)/2)
		from, to := p.oriented(start, 0), p.oriented(start+width, v)
		if to.X-from.X < 0.5 && !p.sideways() {
			to.X = from.X + 0.5
		}
		fillRectangle(p.plot, colourOf(b.roleOf(v)), from, to)
		p.solids = append(p.solids, between(from, to))
		if p.sideways() && from.Y-to.Y >= 0.7*textSize {
			p.writeValue(length.Unit.format(v), from.X, to.X, (from.Y+to.Y)/2)
		}
	}
}

// writeValue writes a label beyond the end of a lying bar, or else across zero from it.
func (p *picture) writeValue(label string, zero, end, y vg.Length) {
	const gap = 3
	switch width := p.regular.width(label) + gap; {
	case end < zero && end-width > p.plot.Min.X:
		p.regular.write(p.plot, vg.Point{X: end - gap, Y: y}, alignRight, faintColour, label)
	case max(zero, end)+width < p.plot.Max.X+margin:
		p.regular.write(p.plot, vg.Point{X: max(zero, end) + gap, Y: y}, alignLeft, faintColour, label)
	}
}

func (p *picture) drawHistogram(h *histogram) {
	if h.outline {
		p.drawLine(h.stairs())
		return
	}
	fill := func(from, to, share float64) {
		if x, y := &p.frame.x, &p.frame.y; from < to && share > 0 {
			colour := translucent(colourOf(h.roleAt(from/2+to/2)), 0.8)
			fillRectangle(p.plot, colour, p.point(spot{x.within(from), y.within(0)}), p.point(spot{x.within(to), y.within(share)}))
		}
	}
	for i, share := range h.shares {
		from, to := h.edges[i], h.edges[i+1]
		if h.Tail != nil && from < *h.Tail && *h.Tail < to {
			fill(from, *h.Tail, share)
			from = *h.Tail
		}
		fill(from, to, share)
	}
}

func (p *picture) drawBoxes(b boxes) {
	colour := colourOf(b.role)
	thin, thick := draw.LineStyle{Color: colour, Width: 0.9}, draw.LineStyle{Color: inkColour, Width: 1.6}
	length := &p.frame.y
	if p.sideways() {
		length = &p.frame.x
	}
	for _, s := range b.stats {
		const half = 0.22
		at := func(offset, v float64) vg.Point { return p.oriented(s.place+offset, v) }
		outline := []vg.Point{at(-half, s.q1), at(half, s.q1), at(half, s.q3), at(-half, s.q3), at(-half, s.q1)}
		p.plot.FillPolygon(translucent(colour, 0.25), outline)
		p.solids = append(p.solids, between(outline[0], outline[2]))
		p.plot.StrokeLines(thin, outline,
			[]vg.Point{at(0, s.q1), at(0, s.low)}, []vg.Point{at(-half/2, s.low), at(half/2, s.low)},
			[]vg.Point{at(0, s.q3), at(0, s.high)}, []vg.Point{at(-half/2, s.high), at(half/2, s.high)})
		p.plot.StrokeLines(thick, []vg.Point{at(-half, s.median), at(half, s.median)})
		for _, v := range thinned(s.outliers, 200) {
			if inside(length.at(v)) {
				p.plot.DrawGlyphNoClip(draw.GlyphStyle{Color: colour, Radius: 1.8, Shape: draw.RingGlyph{}}, at(0, v))
			}
		}
	}
}
