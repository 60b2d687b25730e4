package main

import (
	"image/color"
	"strconv"
	"strings"

	"github.com/charmbracelet/x/ansi"
)

type cell struct {
	sign          rune
	ink, paper    color.Color
	bold, reverse bool
}

var plain = cell{ink: color.RGBA{0xd8, 0xda, 0xde, 0xff}, paper: color.RGBA{0x15, 0x17, 0x1c, 0xff}}

// parse splits a capture into rows of cells. Every sign is taken to be one cell wide.
func parse(capture string) [][]cell {
	screen, pen := [][]cell{nil}, plain
	for i, piece := range strings.Split(capture, "\x1b[") {
		if i > 0 {
			var codes string
			codes, piece, _ = strings.Cut(piece, "m")
			pen = restyle(pen, codes)
		}
		for _, pen.sign = range piece {
			if last := len(screen) - 1; pen.sign == '\n' {
				screen = append(screen, nil)
			} else {
				screen[last] = append(screen[last], pen)
			}
		}
	}
	return screen
}

// restyle applies the codes of one Select Graphic Rendition sequence.
func restyle(pen cell, codes string) cell {
	fields := strings.Split(codes, ";")
	next := func() uint8 {
		if len(fields) == 0 {
			return 0
		}
		n, _ := strconv.ParseUint(fields[0], 10, 8) // an empty code means 0
		fields = fields[1:]
		return uint8(n)
	}
	extended := func() color.Color {
		if next() == 5 {
			return ansi.IndexedColor(next())
		}
		return color.RGBA{next(), next(), next(), 0xff}
	}
	for len(fields) > 0 {
		switch code := next(); code {
		case 0:
			pen = plain
		case 1, 22:
			pen.bold = code == 1
		case 7, 27:
			pen.reverse = code == 7
		case 38:
			pen.ink = extended()
		case 39:
			pen.ink = plain.ink
		case 48:
			pen.paper = extended()
		case 49:
			pen.paper = plain.paper
		}
	}
	return pen
}
