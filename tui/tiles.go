package tui

import (
	"cmp"
	"strings"

	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/tui/internal/layout"
	"github.com/tailpath/tailpath/tui/internal/look"
)

// A tile is one headline figure, or a view's answer: a verdict and a sentence. Its value is empty until there is one.
type tile struct {
	label, value string
	style        look.Style
}

type tileRow []tile

const leastTile = 11

func labelled(labels ...string) tileRow {
	row := make(tileRow, len(labels))
	for i, label := range labels {
		row[i].label = label
	}
	return row
}

func (row tileRow) set(values ...string) {
	for i, value := range values {
		row[i].value = value
	}
}

// draw returns two lines with as many of the figures as fit.
func (row tileRow) draw(t *look.Theme, w int, busy bool) []string {
	spare := w
	var widths []int
	for _, x := range row {
		width := max(layout.Width(text.Clean(x.label))+3, layout.Width(text.Clean(x.value))+3, leastTile)
		if width > spare {
			break
		}
		widths, spare = append(widths, width), spare-width
	}
	var labels, values strings.Builder
	for i, width := range widths {
		width += min(spare/len(widths), leastTile)
		edge := t.Border.Render("│") + " "
		labels.WriteString(layout.Fit(edge+t.Dim.Render(text.Clean(row[i].label)), width))
		values.WriteString(layout.Fit(edge+cmp.Or(row[i].style, t.Strong).Render(text.Clean(cmp.Or(row[i].value, lacking(busy)))), width))
	}
	return []string{labels.String(), values.String()}
}
