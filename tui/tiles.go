package tui

import (
	"cmp"
	"strings"

	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/tui/internal/layout"
	"github.com/tailpath/tailpath/tui/internal/look"
)

// A tile is one headline figure. Its value is empty until there is one.
type tile struct {
	label, value string
	style        look.Style
}

type tileRow []tile

const (
	tileLines = 2
	tileWidth = 16
)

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

// underTiles draws as many headline figures as fit, with body below them.
func (s *stage) underTiles(row tileRow, body layout.Drawing) layout.Drawing {
	t, spare := s.theme, s.w
	var widths []int
	for _, x := range row {
		width := max(layout.Width(text.Clean(x.label))+3, layout.Width(text.Clean(x.value))+3, tileWidth-1)
		if width > spare {
			break
		}
		widths, spare = append(widths, width), spare-width
	}
	var labels, values strings.Builder
	for i, width := range widths {
		width += spare / len(widths)
		edge := t.Border.Render("│") + " "
		labels.WriteString(layout.Fit(edge+t.Dim.Render(text.Clean(row[i].label)), width))
		values.WriteString(layout.Fit(edge+cmp.Or(row[i].style, t.Strong).Render(text.Clean(cmp.Or(row[i].value, lacking(s.busy)))), width))
	}
	return layout.Rows(layout.Fixed(tileLines, layout.Lines(labels.String(), values.String())), layout.Flex(1, body))
}
