package table

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/tailpath/tailpath/internal/text"
)

// shown returns the headings, the rows and the total as safe text.
func (t Table) shown() [][]string {
	headings := make([]string, len(t.Columns))
	for j, c := range t.Columns {
		headings[j] = text.Clean(c.Heading)
	}
	lines := [][]string{headings}
	rows := t.Rows
	if t.Total != nil {
		rows = append(slices.Clip(rows), t.Total)
	}
	for _, row := range rows {
		line := make([]string, len(row))
		for j, c := range row {
			line[j] = text.Clean(c.Text)
		}
		lines = append(lines, line)
	}
	return lines
}

// Grid lays the headings, rows and total out in aligned columns, one line each.
func (t Table) Grid() []string {
	cells := t.shown()
	lines := make([]string, len(cells))
	for j := range t.Columns {
		width, numeric := 0, t.IsNumeric(j)
		for _, row := range cells {
			width = max(width, ansi.StringWidth(row[j]))
		}
		for i, row := range cells {
			padding := strings.Repeat(" ", width-ansi.StringWidth(row[j]))
			if numeric {
				lines[i] += padding + row[j] + "  "
			} else {
				lines[i] += row[j] + padding + "  "
			}
		}
	}
	for i := range lines {
		lines[i] = strings.TrimRight(lines[i], " ")
	}
	return lines
}

// WriteCSV writes the keys and the rows, with numbers in full and fractions as fractions.
func (t Table) WriteCSV(w io.Writer) error {
	out := csv.NewWriter(w)
	record := make([]string, len(t.Columns))
	for j, c := range t.Columns {
		record[j] = SpreadsheetText(c.Key)
	}
	if err := out.Write(record); err != nil {
		return err
	}
	for _, row := range t.Rows {
		for j, c := range row {
			record[j] = c.exported()
		}
		if err := out.Write(record); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

func (c Cell) exported() string {
	switch {
	case !c.Numeric:
		return SpreadsheetText(c.Text)
	case math.IsNaN(c.Value) || math.IsInf(c.Value, 0):
		return ""
	}
	return text.Exact(c.Value)
}

// SpreadsheetText puts an apostrophe before text that a spreadsheet would run as a formula.
func SpreadsheetText(s string) string {
	s = text.Clean(s)
	if strings.IndexAny(strings.TrimSpace(s), "=+-@") == 0 {
		return "'" + s
	}
	return s
}

// Markdown returns the headings, rows and total as a Markdown table.
func (t Table) Markdown() string {
	var b strings.Builder
	for i, row := range t.shown() {
		for _, cell := range row {
			fmt.Fprintf(&b, "| %s ", MarkdownText(cell))
		}
		b.WriteString("|\n")
		if i > 0 {
			continue
		}
		for j := range row {
			if t.IsNumeric(j) {
				b.WriteString("| ---: ")
			} else {
				b.WriteString("| --- ")
			}
		}
		b.WriteString("|\n")
	}
	return b.String()
}

var markdownEscaper = strings.NewReplacer(
	"&", "&amp;", "<", "&lt;", ">", "&gt;", `\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "|", `\|`,
	"[", `\[`, "]", `\]`, "~", `\~`, "#", `\#`, "$", `\$`, "://", `\://`, "www.", `www\.`)

// MarkdownText escapes s so that it stays plain text inside a Markdown line or cell.
func MarkdownText(s string) string { return markdownEscaper.Replace(text.Clean(s)) }
