package widget

import (
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/tui/internal/layout"
	"github.com/tailpath/tailpath/tui/internal/look"
)

const (
	maxNameWidth = 24
	minGap       = 2
	maxGap       = 5
	minGauge     = 8
	maxGauge     = 40
)

func (t *Table) measure() {
	t.widths, t.numeric = make([]int, len(t.data.Columns)), make([]bool, len(t.data.Columns))
	for c, column := range t.data.Columns {
		t.widths[c], t.numeric[c] = layout.Width(text.Clean(column.Heading)), t.data.IsNumeric(c)
	}
	for _, row := range append(slices.Clip(t.data.Rows), t.data.Total) {
		for c, cell := range row {
			t.widths[c] = max(t.widths[c], layout.Width(cell.Text))
		}
	}
}

// Size returns the cells that the whole table needs, without its notes.
func (t *Table) Size() (w, h int) {
	for _, width := range t.widths {
		w += width + minGap
	}
	return w, 1 + t.Len() + min(len(t.data.Total), 1)
}

// A grid is the columns that fit a width.
type grid struct {
	columns, widths []int
	gap, spare      int
}

func (t *Table) fit(w int) grid {
	whole, _ := t.Size()
	if tight := whole - (len(t.widths) - 1); whole > w && tight <= w { // it just fits with one space between columns
		t.skipped, t.hidden = 0, 0
		g := grid{widths: t.widths, gap: 1}
		for c := range t.widths {
			g.columns = append(g.columns, c)
		}
		return g
	}
	t.skipped = min(t.skipped, len(t.widths)-1)
	g := grid{columns: []int{0}, widths: []int{t.widths[0]}, gap: minGap}
	if whole <= w {
		t.skipped = 0
	} else {
		g.widths[0] = min(t.widths[0], max(maxNameWidth, t.widths[0]+w-whole))
	}
	g.spare = w - 2 - g.widths[0]
	for c := 1 + t.skipped; c < len(t.widths); c++ {
		width := t.widths[c]
		if room := g.spare - minGap; width > room && !t.numeric[c] && room >= maxNameWidth/2 {
			width = room // words can be cut, and numbers cannot
		} else if width > room {
			break
		}
		g.columns, g.widths = append(g.columns, c), append(g.widths, width)
		g.spare -= width + minGap
	}
	t.hidden = len(t.widths) - t.skipped - len(g.columns)
	if gaps := len(g.columns) - 1; gaps > 0 {
		share := g.spare
		if t.Gauge != "" && share > minGauge {
			share = max(share-minGauge-2, 0) / 2
		}
		extra := min(share/gaps, maxGap-minGap)
		g.gap, g.spare = minGap+extra, g.spare-extra*gaps
	}
	return g
}

// line lays out one row. The column that the table is sorted by gets mark just after it.
func (t *Table) line(g grid, cell func(column int) string, mark string) string {
	var line strings.Builder
	for i, c := range g.columns {
		shown, after := cell(c), " "
		if c == t.sortBy-1 {
			after = mark
		}
		if t.numeric[c] {
			line.WriteString(layout.FitRight(shown, g.widths[i]) + after)
		} else {
			line.WriteString(layout.Fit(layout.Cut(shown, g.widths[i])+after, g.widths[i]+1))
		}
		if i < len(g.columns)-1 {
			line.WriteString(layout.Spaces(g.gap - 1))
		}
	}
	return line.String()
}

// Draw shows the headings, the rows in view and the total, then the notes if they fit.
func (t *Table) Draw(th *look.Theme, focused bool) layout.Drawing {
	return func(w, h int) []string {
		if len(t.widths) == 0 {
			return nil
		}
		g := t.fit(w)
		row := func(cells []table.Cell) string { return t.line(g, func(c int) string { return cells[c].Text }, " ") }
		var foot []string
		if len(t.data.Total) > 0 && t.filter == "" && h > 3 {
			foot = append(foot, " "+th.Strong.Render(row(t.data.Total)))
		}
		lines := []string{" " + th.Strong.Render(t.line(g, func(c int) string { return text.Clean(t.data.Columns[c].Heading) }, t.sortMark()))}
		if t.Typing() {
			lines = slices.Insert(lines, 0, th.Accent.Render("/")+t.typed.draw(th, w-1))
		}
		gauge := t.gauge(th, min(g.spare-2, maxGauge))
		from, to := t.window(len(t.order), h-len(lines)-len(foot))
		for i := from; i < to; i++ {
			cells := t.data.Rows[t.order[i]]
			switch {
			case i == t.at && focused:
				lines = append(lines, th.Selected.Render("›"+row(cells))+gauge(cells))
			case i == t.at && t.Leads:
				lines = append(lines, th.Marked.Render("›"+row(cells))+gauge(cells))
			default:
				lines = append(lines, " "+row(cells)+gauge(cells))
			}
		}
		if len(t.order) == 0 && t.filter != "" {
			lines = append(lines, th.Dim.Render(" No row holds that text; esc clears the filter."))
		}
		lines = append(lines, foot...)
		for _, note := range t.data.Notes {
			if wrapped := Paragraph(th.Dim, note, w-2); len(lines)+len(wrapped) <= h {
				lines = append(lines, indent(wrapped, 1)...)
			}
		}
		return lines
	}
}

func (t *Table) sortMark() string {
	if t.sortBy > 0 && t.sortBy <= len(t.numeric) && t.numeric[t.sortBy-1] != t.reversed {
		return "▼"
	}
	return "▲"
}

// gauge returns a function that draws a row's bar in w cells, to the left of zero if it is negative.
func (t *Table) gauge(th *look.Theme, w int) func([]table.Cell) string {
	column := slices.IndexFunc(t.data.Columns, func(c table.Column) bool { return c.Key == t.Gauge })
	var low, high float64
	for _, row := range t.data.Rows {
		if column >= 0 && !math.IsNaN(row[column].Value) {
			low, high = min(low, row[column].Value), max(high, row[column].Value)
		}
	}
	if w < minGauge || !(high > low) || math.IsInf(high-low, 0) {
		return func([]table.Cell) string { return "" }
	}
	place := func(v float64) int { return int(math.Round((v - low) / (high - low) * float64(w-1))) }
	return func(row []table.Cell) string {
		v, zero := row[column].Value, place(0)
		switch {
		case v < 0:
			return layout.Spaces(1+place(v)) + th.Good.Render(strings.Repeat("━", zero-place(v))) + th.Border.Render("│")
		case v >= 0:
			return layout.Spaces(1+zero) + th.Border.Render("│") + th.Warn.Render(strings.Repeat("━", place(v)-zero))
		}
		return ""
	}
}
