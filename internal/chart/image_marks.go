package chart

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// ends returns the two ends of a rule, if it is in the frame.
func (p *picture) ends(r rule) (from, to vg.Point, ok bool) {
	if r.vertical {
		u := p.frame.x.at(r.at)
		return p.point(spot{u, 0}), p.point(spot{u, 1}), inside(u)
	}
	v := p.frame.y.at(r.at)
	return p.point(spot{0, v}), p.point(spot{1, v}), inside(v)
}

func (p *picture) drawRule(r rule) {
	if from, to, ok := p.ends(r); ok {
		line := []vg.Point{from, to}
		if has[*histogram](p.scene) || has[heat](p.scene) {
			p.plot.StrokeLines(draw.LineStyle{Color: color.White, Width: 1}, line)
		}
		p.plot.StrokeLines(draw.LineStyle{Color: colourOf(r.role), Width: 1, Dashes: dashes}, line)
	}
}

// labelRule writes a rule's name at the first place beside it that is clear of other names and,
// if it can be, of other rules and of bars.
func (p *picture) labelRule(r rule) {
	from, to, ok := p.ends(r)
	if !ok || r.name == "" {
		return
	}
	name := p.regular.shorten(r.name, p.plot.Size().X/2-margin)
	size := vg.Point{X: p.regular.width(name) + 4, Y: textSize + 2}
	var corners []vg.Point
	if r.vertical {
		for y := to.Y - size.Y; y >= from.Y; y -= size.Y + 1 {
			corners = append(corners, vg.Point{X: to.X + 1, Y: y}, vg.Point{X: to.X - 1 - size.X, Y: y})
		}
	} else {
		for x := from.X + 3; x < to.X; x += margin {
			corners = append(corners, vg.Point{X: x, Y: to.Y + 1}, vg.Point{X: x, Y: to.Y - 1 - size.Y})
		}
	}
	obstacles := slices.Clone(p.labels)
	for _, other := range layersOf[rule](p.scene) {
		if a, b, ok := p.ends(other); ok {
			obstacles = append(obstacles, vg.Rectangle{Min: a, Max: b})
		}
	}
	for _, avoid := range [][]vg.Rectangle{slices.Concat(obstacles, p.solids), obstacles, p.labels} {
		for _, corner := range corners {
			room := vg.Rectangle{Min: corner, Max: corner.Add(size)}
			if p.plot.Contains(room.Min) && p.plot.Contains(room.Max) && !overlapsAny(room, avoid) {
				p.labels = append(p.labels, room)
				fillRectangle(p.plot, translucent(rgb(0xffffff), 0.85), room.Min, room.Max)
				p.regular.write(p.plot, corner.Add(size.Scale(0.5)), alignCentre, darker(colourOf(r.role)), name)
				return
			}
		}
	}
}

func between(a, b vg.Point) vg.Rectangle {
	return vg.Rectangle{Min: vg.Point{X: min(a.X, b.X), Y: min(a.Y, b.Y)}, Max: vg.Point{X: max(a.X, b.X), Y: max(a.Y, b.Y)}}
}

func overlapsAny(a vg.Rectangle, others []vg.Rectangle) bool {
	return slices.ContainsFunc(others, func(b vg.Rectangle) bool {
		return a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
	})
}

// darker gives a line's colour enough contrast for text.
func darker(c color.NRGBA) color.NRGBA {
	return color.NRGBA{R: c.R - c.R/4, G: c.G - c.G/4, B: c.B - c.B/4, A: c.A}
}

// drawRange draws a constraint from low up to high. A closed end is a bar, an open one an arrow.
func drawRange(c draw.Canvas, role Role, low, high vg.Point, openLow, openHigh bool) {
	const reach = 3.5
	style := draw.LineStyle{Color: colourOf(role), Width: 2}
	if low == high && !openLow && !openHigh {
		c.FillPolygon(style.Color, []vg.Point{
			{X: low.X - reach, Y: low.Y}, {X: low.X, Y: low.Y + reach}, {X: low.X + reach, Y: low.Y}, {X: low.X, Y: low.Y - reach},
		})
		return
	}
	end := func(at vg.Point, open bool, inward vg.Length) vg.Point {
		if !open {
			c.StrokeLine2(style, at.X-reach, at.Y, at.X+reach, at.Y)
			return at
		}
		c.FillPolygon(style.Color, []vg.Point{at, {X: at.X - reach, Y: at.Y + inward}, {X: at.X + reach, Y: at.Y + inward}})
		return vg.Point{X: at.X, Y: at.Y + inward}
	}
	c.StrokeLines(style, []vg.Point{end(low, openLow, 1.6*reach), end(high, openHigh, -1.6*reach)})
}

// drawSwatch draws a sample of a layer, from at to the right.
func (p *picture) drawSwatch(c draw.Canvas, at vg.Point, layer Layer) {
	middle := vg.Point{X: at.X + swatchWidth/2, Y: at.Y}
	block := func(role Role, opacity float64) {
		fillRectangle(c, translucent(colourOf(role), opacity), vg.Point{X: at.X + 2, Y: at.Y - 4}, vg.Point{X: at.X + swatchWidth, Y: at.Y + 4})
	}
	switch l := layer.(type) {
	case line:
		c.StrokeLine2(lineStyle(l), at.X, at.Y, at.X+swatchWidth, at.Y)
		if l.marker > 0 {
			c.DrawGlyphNoClip(markerStyle(l.Role, l.marker), middle)
		}
	case points:
		c.DrawGlyphNoClip(markerStyle(l.Role, l.marker), middle)
	case Fan:
		for _, rise := range []vg.Length{-4, 0, 4} {
			c.StrokeLine2(draw.LineStyle{Color: translucent(colourOf(l.Role), 0.6), Width: 0.6}, at.X, at.Y, at.X+swatchWidth, at.Y+rise)
		}
	case Band:
		block(l.Role, 1.5*bandOpacity)
	case bars:
		block(l.Role, 1)
	case boxes:
		block(l.role, 0.4)
	case *histogram:
		if l.outline {
			p.drawSwatch(c, at, line{Line{Role: l.Role}, l.marker})
		} else {
			block(l.Role, 0.8)
		}
	case Constraint:
		reach := vg.Point{Y: 4}
		if l.Low == l.High {
			reach.Y = 0
		}
		drawRange(c, l.Role, middle.Sub(reach), middle.Add(reach), false, false)
	}
}
