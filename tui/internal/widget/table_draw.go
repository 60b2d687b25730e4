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
	for _, row := range slices.Concat(t.data.Rows, t.groups.Rows, [][]table.Cell{t.data.Total}) {
		for c, cell := range row {
			t.widths[c] = max(t.widths[c], layout.Width(cell.Text))
		}
	}
	if t.grouping {
		t.widths[0]++ // members are indented
	} else if len(t.groups.Rows) > 0 {
		t.widths[0] = layout.Width(text.Clean(t.data.Columns[0].Heading))
		for _, row := range t.data.Rows {
			t.widths[0] = max(t.widths[0], layout.Width(row[0].Text))
		}
	}
}

// Size returns the cells that the whole table needs in at most so many lines, without its notes.
func (t *Table) Size(most int) (w, h int) {
	frame := 1 + min(len(t.data.Total), 1)
	grouped := t.wantsGroups(most - frame)
	for _, c := range t.byPriority(grouped) {
		w += t.widths[c] + minGap
	}
	if h = frame + t.Len(); grouped {
		h += len(t.groups.Rows)
	}
	return w, h
}

// byPriority lists the columns from the first, which always stays, to the first to be dropped.
func (t *Table) byPriority(grouped bool) (columns []int) {
	for c, column := range t.data.Columns {
		if !grouped || column.Key != t.groups.Key {
			columns = append(columns, c)
		}
	}
	rank := func(c int) int {
		if c == 0 || c == t.sortBy-1 {
			return -1
		}
		if i := slices.Index(t.Priority, t.data.Columns[c].Key); i >= 0 {
			return i
		}
		return len(t.Priority)
	}
	slices.SortStableFunc(columns, func(c, d int) int { return rank(c) - rank(d) })
	return columns
}

// A grid is the columns that fit a width.
type grid struct {
	columns, widths []int
	gap, spare      int
}

func (t *Table) fit(w int) grid {
	wanted, whole := t.byPriority(t.grouping), 0
	for _, c := range wanted {
		whole += t.widths[c] + minGap
	}
	g := grid{columns: []int{0}, widths: slices.Clone(t.widths), gap: minGap}
	if tight := whole - (len(wanted) - 1); whole > w && tight <= w { // it just fits with one space between columns
		t.skipped, t.hidden, g.gap, g.columns = 0, 0, 1, slices.Sorted(slices.Values(wanted))
		return g
	}
	if t.skipped = min(t.skipped, len(wanted)-1); whole <= w {
		t.skipped = 0
	} else {
		g.widths[0] = min(t.widths[0], max(min(maxNameWidth, w*9/20), t.widths[0]+w-whole))
	}
	g.spare = w - 2 - g.widths[0]
	for _, c := range wanted[1+t.skipped:] {
		if room := g.spare - minGap; g.widths[c] > room && !t.numeric[c] && room >= maxNameWidth/2 {
			g.widths[c] = room // words can be cut, and numbers cannot
		} else if g.widths[c] > room {
			break
		}
		g.columns = append(g.columns, c)
		g.spare -= g.widths[c] + minGap
	}
	slices.Sort(g.columns)
	t.hidden = len(wanted) - t.skipped - len(g.columns)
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
			line.WriteString(layout.FitRight(shown, g.widths[c]) + after)
		} else {
			line.WriteString(layout.Fit(layout.Cut(shown, g.widths[c])+after, g.widths[c]+1))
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
		t.Arrange(h)
		g := t.fit(w)
		row := func(indent string, cells []table.Cell) string {
			return t.line(g, func(c int) string {
				if c == 0 {
					return indent + cells[c].Text
				}
				return cells[c].Text
			}, " ")
		}
		var foot []string
		if len(t.data.Total) > 0 && t.filter == "" && h > 3 {
			foot = append(foot, " "+th.Strong.Render(row("", t.data.Total)))
		}
		lines := []string{" " + th.Strong.Render(t.line(g, func(c int) string { return text.Clean(t.data.Columns[c].Heading) }, t.sortMark()))}
		if t.Typing() {
			lines = slices.Insert(lines, 0, th.Accent.Render("/")+t.typed.draw(th, w-1))
		}
		gauge, member := t.gauge(th, min(g.spare-2, maxGauge)), ""
		if t.grouping {
			member = " "
		}
		t.shown = slices.Repeat([]int{-1}, len(lines))
		for _, line := range t.linesInView(h - len(lines) - len(foot)) {
			switch cells := line.cells; {
			case line.place < 0:
				lines = append(lines, " "+th.Accent.Render(row("", cells)))
			case line.place == t.at && focused:
				lines = append(lines, th.Selected.Render("›"+row(member, cells))+gauge(cells))
			case line.place == t.at && t.Leads:
				lines = append(lines, th.Marked.Render("›"+row(member, cells))+gauge(cells))
			default:
				lines = append(lines, " "+row(member, cells)+gauge(cells))
			}
			t.shown = append(t.shown, line.place)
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

// A tableLine is a row with its place in the order, or a subtotal with the place -1.
type tableLine struct {
	cells []table.Cell
	place int
}

// linesInView scrolls so that the cursor is among the h lines that it returns.
func (t *Table) linesInView(h int) []tableLine {
	t.at = max(min(t.at, len(t.order)-1), 0)
	all, view := make([]tableLine, 0, len(t.order)+len(t.groups.Rows)), scroller{top: t.top}
	for place, row := range t.order {
		above := len(all)
		if t.grouping && (place == 0 || t.groupOf(row) != t.groupOf(t.order[place-1])) {
			if i := slices.IndexFunc(t.groups.Rows, func(cells []table.Cell) bool { return cells[0].Text == t.groupOf(row) }); i >= 0 {
				all = append(all, tableLine{t.groups.Rows[i], -1})
			}
		}
		if place == t.at {
			view.at, view.top = len(all), min(view.top, above)
		}
		all = append(all, tableLine{t.data.Rows[row], place})
	}
	from, to := view.window(len(all), h)
	t.top, t.page, t.scrolls = view.top, view.page, to-from < len(all)
	return all[from:to]
}

func (t *Table) sortMark() string {
	if t.sortBy > 0 && t.sortBy <= len(t.numeric) && t.numeric[t.sortBy-1] != t.reversed {
		return "▼"
	}
	return "▲"
}

// gauge returns a function that draws a row's bar in w cells, to the left of zero if it is negative.
func (t *Table) gauge(th *look.Theme, w int) func([]table.Cell) string {
	column := t.column(t.Gauge)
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
