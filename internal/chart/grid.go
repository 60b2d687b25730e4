package chart

import (
	"strconv"
	"strings"

	"github.com/charmbracelet/x/ansi"
)

// A paint is the colours of a cell. The zero paint is the terminal's own.
type paint struct {
	fg, bg        uint8
	bold, reverse bool
}

// A stratum says what a cell holds, so that later drawing knows what it may cover.
type stratum uint8

const (
	vacant   stratum = iota
	backdrop         // bands, fans and heat
	edged            // the edges of bands
	filled           // bars and boxes
	ruled            // rules and the cursor
	traced           // lines
	marked           // markers and constraints
	written          // text, which nothing covers
)

type cell struct {
	glyph   rune
	dots    rune   // the braille pattern that a line left here
	text    string // a whole run of text, held by the first of its cells
	paint   paint
	stratum stratum
}

// A grid is a rectangle of cells, with (0, 0) at the top left. Writing outside it does nothing.
// It stands in for ntcharts' canvas, which styles each cell on its own and is too slow to redraw.
type grid struct {
	width, height int
	rows          [][]cell
}

func newGrid(width, height int) grid {
	g := grid{width, height, make([][]cell, height)}
	cells := make([]cell, width*height)
	for y := range g.rows {
		g.rows[y] = cells[y*width : (y+1)*width]
	}
	return g
}

// window returns a part of the grid that shares its cells.
func (g grid) window(x, y, width, height int) grid {
	w := grid{width, height, make([][]cell, height)}
	for i := range w.rows {
		w.rows[i] = g.rows[y+i][x : x+width]
	}
	return w
}

// at returns the cell at (x, y). Outside the grid that is a stray cell which counts as written.
func (g grid) at(x, y int) *cell {
	if x < 0 || x >= g.width || y < 0 || y >= g.height {
		return &cell{stratum: written}
	}
	return &g.rows[y][x]
}

// put draws a glyph. Unless the paint has a background, it keeps the cell's, or takes the colour
// of a bar or fan that fills most of the cell.
func (g grid) put(x, y int, glyph rune, p paint, s stratum) {
	if c := g.at(x, y); c.stratum != written {
		switch {
		case p.bg != 0 || p.reverse:
		case c.stratum == filled && s >= traced && (c.glyph >= '▄' && c.glyph <= '▌') != c.paint.reverse:
			p.bg = c.paint.fg
		case c.stratum == backdrop && c.glyph == '█':
			p.bg = c.paint.fg
		default:
			p.bg = c.paint.bg
		}
		*c = cell{glyph: glyph, paint: p, stratum: s}
	}
}

// write draws text if all of it fits without touching other text, and reports whether it did.
func (g grid) write(x, y int, text string, p paint) bool {
	n := ansi.StringWidth(text)
	for i := range n {
		if g.at(x+i, y).stratum == written {
			return false
		}
	}
	for i := range n {
		*g.at(x+i, y) = cell{text: text, paint: p, stratum: written}
		text = ""
	}
	return true
}

// String writes each run of one paint with one escape code.
func (g grid) String() string {
	var out strings.Builder
	out.Grow(g.height * (4*g.width + 1))
	for y, row := range g.rows {
		if y > 0 {
			out.WriteByte('\n')
		}
		var current paint
		for _, c := range row {
			if c.paint != current {
				current = c.paint
				current.writeTo(&out)
			}
			switch {
			case c.stratum == written:
				out.WriteString(c.text)
			case c.glyph == 0:
				out.WriteByte(' ')
			default:
				out.WriteRune(c.glyph)
			}
		}
		if current != (paint{}) {
			paint{}.writeTo(&out)
		}
	}
	return out.String()
}

func (p paint) writeTo(out *strings.Builder) {
	code := append(make([]byte, 0, 32), "\x1b[0"...)
	if p.bold {
		code = append(code, ";1"...)
	}
	if p.reverse {
		code = append(code, ";7"...)
	}
	if p.fg != 0 {
		code = strconv.AppendUint(append(code, ";38;5;"...), uint64(p.fg), 10)
	}
	if p.bg != 0 {
		code = strconv.AppendUint(append(code, ";48;5;"...), uint64(p.bg), 10)
	}
	out.Write(append(code, 'm'))
}
