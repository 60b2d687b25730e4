package chart

import (
	"slices"
	"strings"
	"sync"

	"github.com/NimbleMarkets/ntcharts/canvas"
	"github.com/NimbleMarkets/ntcharts/linechart"
	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"
)

// Render draws the figure as height lines of exactly width cells, with no final newline.
// As room runs out it gives up axis labels, then the legend, then the axes.
func (f Figure) Render(width, height int, style Style) string {
	if width <= 0 || height <= 0 {
		return ""
	}
	t := terminal{scene: newScene(f), Style: style, palette: cycle(palettes, int(style.Theme)), width: width, height: height}
	if screen := t.draw(); len(t.listed) == 0 && !t.overlaps {
		return screen
	}
	t.scene = newScene(f)
	return t.draw()
}

// A terminal draws one scene at one size.
type terminal struct {
	*scene
	Style
	palette
	width, height int

	chart         linechart.Model
	paints        []paint // of the chart's cells, by rows
	gutter        int     // the width of the Y axis with its labels
	columns, rows int     // of the plot: the part of the chart inside its axes
	shown         int     // how many of the Y axis' categories fit
	listed        []int   // the rules that found no room for their names in the plot, which the legend then gives
	overlaps      bool    // points of several series share a cell, which the legend then explains
}

// spareCanvases holds a pool for each size. At 500 bytes a cell, collecting canvases would double the cost of a frame.
var spareCanvases sync.Map

func (t *terminal) draw() string {
	header, footer := t.header(), []string(nil)
	if t.x.Label != "" && t.height >= heightForXLabel {
		footer = append(footer, t.placed(lipgloss.Center, t.label.on(t.x.Label)))
	}
	body := slices.Repeat([]string{t.placed(0, "")}, t.height-len(header)-len(footer))
	if drawn := t.fit(); len(body) > 0 && !drawn {
		body[len(body)/2] = t.placed(lipgloss.Center, t.label.on("no data"))
	} else if len(body) > 0 {
		size := [2]int{t.width, len(body)}
		pool, _ := spareCanvases.LoadOrStore(size, &sync.Pool{New: func() any { return new(canvas.New(size[0], size[1])) }})
		blank := pool.(*sync.Pool).Get().(*canvas.Model)
		defer pool.(*sync.Pool).Put(blank)
		blank.Fill(canvas.Cell{})
		t.drawAxes(*blank)
		t.drawMarks()
		for y := range body {
			body[y] = t.view(y)
		}
	}
	return strings.Join(slices.Concat(header, body, footer), "\n")
}

func (t *terminal) placed(at lipgloss.Position, text string) string {
	return lipgloss.PlaceHorizontal(t.width, at, t.shorten(text, t.width))
}

func (t *terminal) shorten(text string, width int) string {
	return ansi.Truncate(text, max(width, 0), t.Glyphs.convert("…"))
}

// slot returns which of n equal slots holds a place in the range.
func slot(share float64, n int) int { return min(max(int(share*float64(n)+1e-6), 0), n-1) }

func (t *terminal) column(x float64) int { return slot(t.x.within(x), t.columns) }
func (t *terminal) row(y float64) int    { return t.rows - 1 - slot(t.y.within(y), t.rows) }

// written stands on the canvas for text, which its paint holds whole: the canvas has one rune to a cell,
// which wide and combining characters do not fit.
const written rune = -1

// cell returns what is drawn at a place counted from the plot's top left. Off the canvas, all counts as written.
func (t *terminal) cell(x, y int) (rune, paint) {
	if x += t.gutter; x < 0 || x >= t.width || y < 0 || y >= t.chart.Height() {
		return written, paint{}
	}
	return t.chart.Canvas.Cell(canvas.Point{X: x, Y: y}).Rune, t.paints[y*t.width+x]
}

func (t *terminal) glyph(x, y int) rune {
	glyph, _ := t.cell(x, y)
	return glyph
}

// put draws a glyph, but not over text. A thin one takes as its background what filled most of the cell.
func (t *terminal) put(x, y int, glyph rune, p paint) {
	under, old := t.cell(x, y)
	if under == written {
		return
	}
	if thin := glyph > ' ' && (glyph < '▀' || glyph > '▕'); thin && !t.textured() && !p.reverse {
		if p.bg = old.bg; (under == '▀' || under >= '▄' && under <= '▌') != old.reverse {
			p.bg = old.fg
		}
	}
	t.chart.Canvas.SetRune(canvas.Point{X: x + t.gutter, Y: y}, glyph)
	t.paints[y*t.width+x+t.gutter] = p
}

// write draws text if all of it fits without touching other text, and reports whether it did.
func (t *terminal) write(x, y int, text string, p paint) bool {
	n := ansi.StringWidth(text)
	for i := range n {
		if t.glyph(x+i, y) == written {
			return false
		}
	}
	for i := range n {
		t.put(x+i, y, written, paint{text: p.on(text)})
		text, p = "", paint{}
	}
	return true
}

// view returns a row of the chart, with one escape code for each run of a paint. The canvas' own
// styles and View render each cell by itself, and are too slow to redraw.
func (t *terminal) view(y int) string {
	var out, run strings.Builder
	var current paint
	for x := range t.width + 1 {
		glyph, p := t.cell(x-t.gutter, y)
		if run.Len() > 0 && (p != current || glyph == written) {
			out.WriteString(current.on(t.Glyphs.convert(run.String())))
			run.Reset()
		}
		if current = p; glyph == written {
			out.WriteString(p.text)
		} else {
			run.WriteRune(max(glyph, ' '))
		}
	}
	return out.String()
}

func widest(texts []string) int { return lipgloss.Width(strings.Join(texts, "\n")) }
