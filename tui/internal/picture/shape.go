package main

import (
	"image"
	"strings"
)

// shape returns the areas of a cell that a braille, block or line sign covers. Drawn from a
// font, these would not meet at the cells' edges.
func shape(sign rune) (areas []image.Rectangle, ok bool) {
	const w, h = cellWidth, cellHeight
	add := func(signs string, x0, y0, x1, y1 int) {
		if strings.ContainsRune(signs, sign) {
			areas = append(areas, image.Rect(x0, y0, x1, y1))
		}
	}
	switch {
	case sign >= '⠀' && sign <= '⣿':
		for bit, row := range []int{0, 1, 2, 0, 1, 2, 3, 3} {
			column := 0b10111000 >> bit & 1
			if (sign-'⠀')>>bit&1 == 1 {
				areas = append(areas, image.Rect(1, 1, 4, 4).Add(image.Pt(column*w/2, row*h/4)))
			}
		}
		return areas, true
	case sign >= '▁' && sign <= '█':
		return []image.Rectangle{image.Rect(0, h-int(sign-'▀')*h/8, w, h)}, true
	case sign >= '▉' && sign <= '▏':
		return []image.Rectangle{image.Rect(0, 0, int('▐'-sign)*w/8, h)}, true
	}
	add("▀▘▙▚▛▜", 0, 0, w/2, h/2)
	add("▀▐▝▛▜▞▟", w/2, 0, w, h/2)
	add("▖▙▛▞▟", 0, h/2, w/2, h)
	add("▐▗▙▚▜▟", w/2, h/2, w, h)
	add("─┐┘╮╯┤┬┴┼", 0, h/2, w/2+1, h/2+1)
	add("─┌└╭╰├┬┴┼", w/2, h/2, w, h/2+1)
	add("│└┘╰╯├┤┴┼", w/2, 0, w/2+1, h/2+1)
	add("│┌┐╭╮├┤┬┼", w/2, h/2, w/2+1, h)
	add("┳", w/2-1, h/2, w/2+2, h)
	add("┻", w/2-1, 0, w/2+2, h/2)
	add("━┳┻", 0, h/2-3, w, h/2+3)
	add("┃", w/2-1, 0, w/2+2, h)
	add("╌┄┈", 1, h/2, w-3, h/2+1)
	add("╎┆┊", w/2, 4, w/2+1, h-4)
	return areas, len(areas) > 0
}
