package cli

import (
	"os"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/chart"
)

const (
	figureHeight     = 17
	leastFigureWidth = 48 // of each of two figures that stand abreast
	figureGap        = "   "
)

// figure adds figures, two abreast where the page is wide enough.
func (p *page) figure(figures ...chart.Figure) {
	style, half := figureStyle(p.styled), (p.width-len(figureGap))/2
	abreast := 1
	if half >= leastFigureWidth {
		abreast = 2
	}
	for row := range slices.Chunk(figures, abreast) {
		width := p.width
		if len(row) == 2 {
			width = half
		}
		lines := make([]string, figureHeight)
		for _, f := range row {
			for i, line := range strings.Split(f.Render(width, figureHeight, style), "\n") {
				lines[i] += line + figureGap
			}
		}
		for i, line := range lines {
			lines[i] = strings.TrimRight(line, " ")
		}
		p.add(lines...)
	}
}

// figureStyle reads the style from the environment, since asking a terminal can stall a command.
func figureStyle(styled bool) chart.Style {
	var style chart.Style
	// COLORFGBG ends in the background's index among the 16 colours, of which 7 and 15 are light.
	switch colours := os.Getenv("COLORFGBG"); {
	case !styled:
		style.Theme = chart.NoColor
	case strings.HasSuffix(colours, ";7") || strings.HasSuffix(colours, ";15"):
		style.Theme = chart.Light
	}
	if terminal := os.Getenv("TERM"); terminal == "linux" || strings.HasPrefix(terminal, "vt") {
		style.Glyphs = chart.ASCII
	}
	return style
}

// tallFigure adds a figure across the page, with a line for each of its bars.
func (p *page) tallFigure(f chart.Figure, bars int) {
	const ofTitleAndAxis = 4
	lines := strings.Split(f.Render(p.width, bars+ofTitleAndAxis, figureStyle(p.styled)), "\n")
	for i, line := range lines {
		lines[i] = strings.TrimRight(line, " ")
	}
	p.add(lines...)
}
