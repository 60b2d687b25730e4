// Package layout divides a window among the things drawn in it.
package layout

import (
	"strings"

	"github.com/charmbracelet/x/ansi"
)

// A Drawing returns lines for an area of w by h cells, both at least 1. It may return
// too few or too many, too short or too long: Draw makes them fit.
type Drawing func(w, h int) []string

// Draw returns exactly h lines of exactly w cells.
func (d Drawing) Draw(w, h int) []string {
	out := make([]string, max(h, 0))
	if w <= 0 || h <= 0 {
		return out
	}
	copy(out, d(w, h))
	for i, line := range out {
		out[i] = Fit(line, w)
	}
	return out
}

// Lines draws fixed lines.
func Lines(lines ...string) Drawing {
	return func(int, int) []string { return lines }
}

// Fit pads s on the right, or cuts it with an ellipsis, to w cells.
func Fit(s string, w int) string {
	n := Width(s)
	if n > w {
		s = Cut(s, w)
		n = Width(s)
	}
	return s + Spaces(w-n)
}

// FitRight is Fit with the padding on the left.
func FitRight(s string, w int) string { return Fit(Spaces(w-Width(s))+s, w) }

// Cut shortens s to at most w cells, ending it with an ellipsis if any was lost.
func Cut(s string, w int) string {
	if w <= 0 {
		return ""
	}
	return ansi.Truncate(s, w, "…")
}

// CutLeft is Cut for text whose end matters most, such as a path.
func CutLeft(s string, w int) string {
	if over := Width(s) - w; over > 0 {
		return Cut(ansi.TruncateLeft(s, over+1, "…"), w)
	}
	return s
}

// Width is the number of cells that s takes. Escape codes take none.
func Width(s string) int {
	// Nearly every line is ASCII, box and chart glyphs, which need no grapheme tables.
	n, inCode := 0, false
	for _, r := range s {
		switch {
		case inCode:
			inCode = r != 'm'
		case r == 0x1b:
			inCode = true
		case r >= ' ' && r < 0x7f, r >= 0x2500 && r <= 0x259f, r >= 0x2800 && r <= 0x28ff:
			n++
		default:
			return ansi.StringWidth(s)
		}
	}
	return n
}

// Spaces returns n spaces, or none if n is negative.
func Spaces(n int) string { return strings.Repeat(" ", max(n, 0)) }

// Spread puts left and right at the two ends of a line of w cells. Left gives way.
func Spread(left, right string, w int) string {
	right = Cut(right, w)
	return Fit(left, max(w-Width(right), 0)) + right
}

// Wrap breaks s into lines of at most w cells, at spaces where it can.
func Wrap(s string, w int) []string {
	var lines []string
	w = max(w, 1)
	for paragraph := range strings.SplitSeq(s, "\n") {
		line := ""
		for word := range strings.SplitSeq(paragraph, " ") {
			switch {
			case line == "":
				line = word
			case Width(line)+1+Width(word) <= w:
				line += " " + word
			default:
				lines, line = append(lines, line), word
			}
			if Width(line) > w {
				pieces := strings.Split(ansi.Hardwrap(line, w, true), "\n")
				lines, line = append(lines, pieces[:len(pieces)-1]...), pieces[len(pieces)-1]
			}
		}
		lines = append(lines, line)
	}
	return lines
}

// A Part is a drawing with its claim on a row or column.
type Part struct {
	drawing      Drawing
	size, weight int
}

// Fixed claims exactly size cells, while any are left.
func Fixed(size int, d Drawing) Part { return Part{drawing: d, size: max(size, 0)} }

// Flex claims a share, by weight, of what the fixed parts leave.
func Flex(weight int, d Drawing) Part { return Part{drawing: d, weight: weight} }

func divide(parts []Part, room int) []int {
	sizes, weights := make([]int, len(parts)), 0
	for i, p := range parts {
		sizes[i] = min(p.size, room)
		room -= sizes[i]
		weights += p.weight
	}
	for i, p := range parts {
		if p.weight > 0 {
			sizes[i] = room * p.weight / weights
			room -= sizes[i]
			weights -= p.weight
		}
	}
	return sizes
}

// Rows stacks parts from top to bottom.
func Rows(parts ...Part) Drawing {
	return func(w, h int) []string {
		out := make([]string, 0, h)
		for i, size := range divide(parts, h) {
			out = append(out, parts[i].drawing.Draw(w, size)...)
		}
		return out
	}
}

// Columns sets parts side by side.
func Columns(parts ...Part) Drawing {
	return func(w, h int) []string {
		out := make([]string, h)
		for i, size := range divide(parts, w) {
			for row, line := range parts[i].drawing.Draw(size, h) {
				out[row] += line
			}
		}
		return out
	}
}

// Centre draws lines in the middle of the area.
func Centre(lines ...string) Drawing {
	return func(w, h int) []string {
		out := make([]string, max((h-len(lines))/2, 0), h+len(lines))
		for _, line := range lines {
			out = append(out, Spaces((w-Width(line))/2)+line)
		}
		return out
	}
}

// Overlay lays front, whose lines are of one width, over the middle of back.
func Overlay(back, front []string) []string {
	if len(front) == 0 || len(back) < len(front) {
		return back
	}
	width := Width(front[0])
	top, left := (len(back)-len(front))/2, max((Width(back[0])-width)/2, 0)
	for i, line := range front {
		under := back[top+i]
		before := Fit(ansi.Truncate(under, left, ""), left)
		after := ansi.TruncateLeft(under, left+width, "")
		if left+width+Width(after) > Width(under) { // the edge splits a wide sign
			after = " " + ansi.TruncateLeft(under, left+width+1, "")
		}
		back[top+i] = before + line + after
	}
	return back
}
