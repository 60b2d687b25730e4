package chart

import (
	"image/color"
	"math"
	"strings"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Images are drawn on white, for paper. The roles differ in lightness as well as hue.
var (
	roleColours = []color.NRGBA{rgb(0x1f66b3), rgb(0xe08a00), rgb(0x7b4ba8), rgb(0x0f8f8f), rgb(0xc22f2f), rgb(0x2e8540), rgb(0x7a828c)}

	inkColour, faintColour = rgb(0x1b2129), rgb(0x4d5560)
	axisLine, gridLine     = draw.LineStyle{Color: rgb(0x8a919b), Width: 0.6}, draw.LineStyle{Color: rgb(0xe6e8ec), Width: 0.6}
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

func colourOf(role Role, opacity float64) color.NRGBA {
	c := cycle(roleColours, int(role))
	c.A = uint8(255 * opacity)
	return c
}

var (
	textFont  = font.Font{Typeface: "Liberation", Variant: "Sans", Size: 9}
	titleFont = font.Font{Typeface: "Liberation", Variant: "Sans", Size: 10.5, Weight: xfont.WeightBold}
)

const margin, lineHeight vg.Length = 6, 13 // in points

// A picture draws one scene as a gonum plot.
type picture struct {
	*scene
	raster bool
	plot   *plot.Plot
	area   draw.Canvas // the part inside the axes
}

func (p *picture) draw(c draw.Canvas) {
	width := c.Size().X
	if p.title != "" {
		c.FillText(styleOf(titleFont, inkColour), vg.Point{X: c.Min.X, Y: c.Max.Y - margin/2}, p.shorten(p.title, titleFont, width))
		c.Max.Y -= lineHeight + 2
	}
	if !p.fit() {
		c.FillText(styleOf(textFont, faintColour), c.Center().Sub(vg.Point{X: widthOf("no data") / 2}), "no data")
		return
	}
	p.bin(1 / p.binCount(int(width/5)))
	if p.sideways() && p.has(bars) {
		p.x.pad(0.14, 0.14) // for the values at the bars' ends
	} else if !p.has(heatMap) {
		p.x.pad(0.015, 0.015)
		p.y.pad(0.05, 0.05+float64(min(len(p.histograms), 1)*len(p.ofKind(rule)))*float64(1.5*lineHeight/c.Size().Y)) // for the rules' names
	}
	c.Max.Y = p.drawLegend(c) - margin
	endText := func(l endLabel) string { return p.shorten(" "+l.name+" "+l.value, textFont, width/3) }
	right := c.Max.X
	for _, l := range p.endLabels(math.MaxInt16) {
		c.Max.X = min(c.Max.X, right-widthOf(endText(l)))
	}

	p.plot = plot.New()
	p.setAxis(&p.plot.X, &p.x, c.Size().X*0.85, c.Size().X/2)
	p.setAxis(&p.plot.Y, &p.y, c.Size().Y-2*lineHeight, width/3)
	p.plot.Add(&plotter.Grid{Horizontal: gridLine, Vertical: gridLine})
	p.plot.Draw(c)
	// The marks' plotters are not added to the plot, which would move its axes to fit them.
	p.area = p.plot.DataCanvas(c)
	for _, m := range p.backToFront() {
		for _, part := range p.plotters(m) {
			part.Plot(p.area, p.plot)
		}
	}
	for _, l := range p.endLabels(float64(p.area.Size().Y / lineHeight)) {
		c.FillText(styleOf(textFont, faintColour), vg.Point{X: p.area.Max.X, Y: p.area.Min.Y + vg.Length(l.height)*lineHeight + 2}, endText(l))
	}
}

// setAxis gives an axis of about the given length its scale, its ticks and its look. A label takes at most room.
func (p *picture) setAxis(a *plot.Axis, s *scale, length, room vg.Length) {
	a.Min, a.Max, a.Scale, a.Padding = s.value(0), s.value(1), s, 0
	a.LineStyle, a.Tick.LineStyle, a.Tick.Length = axisLine, axisLine, 3
	a.Label.Text, a.Label.Padding = p.shorten(s.Label, textFont, length), 3
	for _, style := range []*text.Style{&a.Label.TextStyle, &a.Tick.Label} {
		style.Font, style.Color = textFont, faintColour
	}
	size, gap := func(string) float64 { return float64(textFont.Size) }, 1.0
	if a == &p.plot.X {
		size, gap = func(label string) float64 { return float64(widthOf(label)) }, 14
	}
	ticks := s.ticks(float64(length), size, gap+14, gap)
	for i, k := range ticks {
		ticks[i].Label = p.shorten(k.Label, textFont, room)
	}
	a.Tick.Marker = plot.ConstantTicks(ticks)
}

// drawLegend draws the legend at the top of c and returns the height at which it ends. gonum's is
// a column that covers the data, so each entry is a legend of its own, and they stand in rows.
func (p *picture) drawLegend(c draw.Canvas) vg.Length {
	rest, bottom := c, c.Max.Y
	for _, e := range p.legend() {
		legend := plot.Legend{TextStyle: styleOf(textFont, inkColour), Top: true, Left: true, ThumbnailWidth: 16}
		legend.TextStyle.YAlign = text.YBottom
		legend.Add(p.shorten(e.caption, textFont, c.Size().X-20), thumbnails(e.mark)...)
		width := legend.Rectangle(rest).Size().X
		if rest.Min.X > c.Min.X && width > rest.Size().X {
			rest.Min.X, rest.Max.Y = c.Min.X, rest.Max.Y-lineHeight
		}
		if rest.Max.Y-lineHeight < c.Center().Y {
			c.FillText(legend.TextStyle, vg.Point{X: c.Min.X, Y: bottom - margin}, "…")
			break
		}
		legend.Draw(rest)
		rest.Min.X, bottom = rest.Min.X+width+2*margin, rest.Max.Y-lineHeight
	}
	return bottom
}

func styleOf(f font.Font, ink color.Color) text.Style {
	return text.Style{Font: f, Color: ink, Handler: plot.DefaultTextHandler, YAlign: text.YCenter}
}

func widthOf(s string) vg.Length { return styleOf(textFont, nil).Width(s) }

// shorten cuts text to a width, and provides for the characters that gonum's fonts lack. A PNG shows
// a box for each. The viewer of an SVG finds them in another font, so blanks keep room for them.
func (p *picture) shorten(s string, f font.Font, width vg.Length) string {
	face, kept := font.DefaultCache.Lookup(f, f.Size), []rune(xmlText(s))
	short, room := "", ""
	for i, r := range kept {
		if index, _ := face.Face.GlyphIndex(nil, r); index == 0 && p.raster {
			r = '□'
		} else if index == 0 {
			room += "\u00a0"
		}
		if face.Width(short+string(r)+room+strings.Repeat("…", min(len(kept)-1-i, 1))) > width {
			return short + "…" + room
		}
		short += string(r)
	}
	return short + room
}
