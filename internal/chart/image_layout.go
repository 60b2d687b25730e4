package chart

import (
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Images are drawn on white, for paper. The roles differ in lightness as well as hue.
var (
	roleColours = []color.NRGBA{rgb(0x1f66b3), rgb(0xe08a00), rgb(0x7b4ba8), rgb(0x0f8f8f), rgb(0xc22f2f), rgb(0x2e8540), rgb(0x7a828c)}
	heatColours = []color.NRGBA{
		rgb(0x440154), rgb(0x482878), rgb(0x3e4a89), rgb(0x31688e), rgb(0x26828e),
		rgb(0x1f9e89), rgb(0x35b779), rgb(0x6dcd59), rgb(0xb4de2c), rgb(0xfde725),
	} // viridis
	inkColour, faintColour = rgb(0x1b2129), rgb(0x4d5560)
	axisColour, gridColour = rgb(0x8a919b), rgb(0xe6e8ec)
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

func colourOf(role Role) color.NRGBA { return cycle(roleColours, int(role)) }

func translucent(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(255 * opacity)
	return c
}

// Distances in an image, in points.
const (
	margin      vg.Length = 6
	tickLength  vg.Length = 3
	swatchWidth vg.Length = 16
	legendGap   vg.Length = 12
)

// A picture draws one scene on a gonum canvas.
type picture struct {
	*scene
	fonts
	frame  frame
	plot   draw.Canvas    // the part inside the axes
	labels []vg.Rectangle // the room that rules' names have taken
	solids []vg.Rectangle // bars and boxes, which names keep clear of
}

func (p *picture) draw(c draw.Canvas) {
	c = draw.Crop(c, margin, -margin, margin, -margin)
	width := c.Size().X
	if len(p.x.Names) > 0 && !p.sideways() && (p.widest(p.x.Names)+margin)*vg.Length(len(p.x.Names)) > width*0.9 {
		p.turn()
	}
	if p.title != "" {
		p.bold.write(c, vg.Point{X: c.Min.X, Y: c.Max.Y - titleSize/2}, alignLeft, inkColour, p.bold.shorten(p.title, width))
		c.Max.Y -= lineHeight + 2
	}
	if p.frame = p.fit(); p.frame.blank {
		p.regular.write(c, c.Center(), alignCentre, faintColour, "no data")
		return
	}
	c.Max.Y = p.drawLegend(c) - margin
	p.fitFrame(int(width / 5))
	p.drawAxes(c)
	for _, layer := range p.layers {
		p.drawLayer(layer)
	}
	for _, r := range layersOf[rule](p.scene) {
		p.labelRule(r)
	}
	if p.cursor != nil {
		p.drawRule(rule{role: Muted, at: *p.cursor, vertical: true})
	}
}

func (p *picture) widest(texts []string) vg.Length {
	var widest vg.Length
	for _, s := range texts {
		widest = max(widest, p.regular.width(s))
	}
	return widest
}

// fitFrame bins the histograms and leaves some air around the data.
func (p *picture) fitFrame(mostBins int) {
	width := 1 / float64(p.binCount(&p.frame.x, mostBins))
	for _, h := range layersOf[*histogram](p.scene) {
		h.bin(&p.frame.x, width)
	}
	p.frame = p.fit()
	switch x, y := &p.frame.x, &p.frame.y; {
	case has[heat](p.scene):
	case p.sideways() && has[bars](p.scene):
		x.pad(0.14, 0.14) // for the values at the bars' ends
	case has[*histogram](p.scene) && has[rule](p.scene):
		x.pad(0.02, 0.02)
		y.pad(0, 0.18) // for the rules' names
	default:
		x.pad(0.015, 0.015)
		y.pad(0.05, 0.05)
	}
}

// drawLegend draws the legend at the top of c and returns the height at which it ends.
func (p *picture) drawLegend(c draw.Canvas) vg.Length {
	width := c.Size().X
	at, bottom := vg.Point{X: c.Min.X, Y: c.Max.Y - lineHeight/2}, c.Max.Y
	reserve := func(needed vg.Length) vg.Point {
		if at.X > c.Min.X && at.X+needed > c.Max.X {
			at = vg.Point{X: c.Min.X, Y: at.Y - lineHeight}
		}
		start := at
		at.X, bottom = at.X+needed+legendGap, at.Y-lineHeight/2
		return start
	}
	words := func(s string) {
		s = p.regular.shorten(s, width)
		p.regular.write(c, reserve(p.regular.width(s)), alignLeft, inkColour, s)
	}
	if p.cursor != nil {
		words(p.cursorLabel())
	}
	for _, h := range layersOf[heat](p.scene) {
		low, high := h.ends()
		low = joinWords(p.regular.shorten(h.Name, width/3), low) + " "
		const shade vg.Length = 8
		lead, bar := p.regular.width(low), shade*vg.Length(len(heatColours))
		start := reserve(lead + bar + p.regular.width(high))
		p.regular.write(c, start, alignLeft, inkColour, low)
		for i, colour := range heatColours {
			x := start.X + lead + shade*vg.Length(i)
			fillRectangle(c, colour, vg.Point{X: x, Y: start.Y - shade/2}, vg.Point{X: x + shade, Y: start.Y + shade/2})
		}
		p.regular.write(c, vg.Point{X: start.X + lead + bar + 3, Y: start.Y}, alignLeft, inkColour, high)
	}
	entries := p.legend()
	for i, e := range entries {
		if left := len(entries) - i; left > 1 && c.Max.Y-bottom > c.Size().Y/4 && at.X > c.Center().X {
			words(fmt.Sprintf("+%d more", left))
			break
		}
		caption := p.regular.shorten(e.caption, width-swatchWidth-4)
		start := reserve(swatchWidth + 4 + p.regular.width(caption))
		p.drawSwatch(c, start, e.layer)
		p.regular.write(c, vg.Point{X: start.X + swatchWidth + 4, Y: start.Y}, alignLeft, inkColour, caption)
	}
	return max(bottom, c.Center().Y)
}

// drawAxes draws the axes and their grid within c, and sets the plot.
func (p *picture) drawAxes(c draw.Canvas) {
	p.plot = c
	p.plot.Min.Y += lineHeight + tickLength
	if p.x.Label != "" {
		p.plot.Min.Y += lineHeight
	}
	if p.y.Label != "" {
		p.plot.Min.X += lineHeight + 2
	}
	yTicks := p.yTicks(c.Size().X / 3)
	var gutter vg.Length
	for _, k := range yTicks {
		gutter = max(gutter, p.regular.width(k.label))
	}
	p.plot.Min.X += gutter + 2*tickLength
	axis, grid := draw.LineStyle{Color: axisColour, Width: 0.6}, draw.LineStyle{Color: gridColour, Width: 0.6}
	lo, hi := p.plot.Min, p.plot.Max
	for _, k := range yTicks {
		y := p.plot.Y(p.frame.y.at(k.value))
		if !p.sideways() {
			c.StrokeLine2(grid, lo.X, y, hi.X, y)
		}
		c.StrokeLine2(axis, lo.X-tickLength, y, lo.X, y)
		p.regular.write(c, vg.Point{X: lo.X - 2*tickLength, Y: y}, alignRight, faintColour, k.label)
	}
	for _, k := range p.xTicks() {
		x, half := p.plot.X(p.frame.x.at(k.value)), p.regular.width(k.label)/2
		if p.sideways() {
			c.StrokeLine2(grid, x, lo.Y, x, hi.Y)
		}
		c.StrokeLine2(axis, x, lo.Y, x, lo.Y-tickLength)
		at := vg.Point{X: min(max(x, c.Min.X+half), c.Max.X+margin-1-half), Y: lo.Y - tickLength - lineHeight/2}
		p.regular.write(c, at, alignCentre, faintColour, k.label)
	}
	c.StrokeLines(axis, []vg.Point{{X: lo.X, Y: hi.Y}, lo, {X: hi.X, Y: lo.Y}})

	centre, size := p.plot.Center(), p.plot.Size()
	p.regular.write(c, vg.Point{X: centre.X, Y: c.Min.Y + textSize/2}, alignCentre, faintColour, p.regular.shorten(p.x.Label, size.X))
	c.Push()
	c.Rotate(math.Pi / 2)
	p.regular.write(c, vg.Point{X: centre.Y, Y: -c.Min.X - textSize/2}, alignCentre, faintColour, p.regular.shorten(p.y.Label, size.Y+2*lineHeight))
	c.Pop()
}

func (p *picture) yTicks(widest vg.Length) []tick {
	height := p.plot.Size().Y
	if p.sideways() {
		return p.nameTicks(p.y.Names, int(math.Ceil(float64(textSize*vg.Length(len(p.y.Names))/height))), widest)
	}
	return p.frame.y.ticks(float64(height), func(string) float64 { return float64(textSize) }, 16, 3)
}

func (p *picture) xTicks() []tick {
	width := p.plot.Size().X
	if names := p.x.Names; len(names) > 0 {
		each := width / vg.Length(len(names))
		stride := math.Ceil(float64((min(p.widest(names), 5*textSize) + margin) / each))
		return p.nameTicks(names, int(stride), each*vg.Length(stride)-margin/2)
	}
	return p.frame.x.ticks(float64(width), func(s string) float64 { return float64(p.regular.width(s)) }, 24, 14)
}

func (p *picture) nameTicks(names []string, stride int, widest vg.Length) []tick {
	var ticks []tick
	for i := 0; i < len(names); i += max(stride, 1) {
		ticks = append(ticks, tick{float64(i), p.regular.shorten(names[i], widest)})
	}
	return ticks
}
