package chart

import (
	"strings"

	"github.com/charmbracelet/x/ansi"
)

// Render draws the figure as height lines of exactly width cells, with no final newline.
func (f Figure) Render(width, height int, _ Style) string {
	if width <= 0 || height <= 0 {
		return ""
	}
	lines := slicesOf(height, strings.Repeat(" ", width))
	title := ansi.Truncate(ansi.Strip(f.Title), width, "…")
	lines[0] = title + strings.Repeat(" ", width-ansi.StringWidth(title))
	return strings.Join(lines, "\n")
}

func slicesOf(n int, s string) []string {
	lines := make([]string, n)
	for i := range lines {
		lines[i] = s
	}
	return lines
}
