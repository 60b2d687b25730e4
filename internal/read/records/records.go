// Package records reads a small table with named columns, such as limits or fills, in any form that sheet reads.
package records

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// MaxRows is the most rows in a table.
const MaxRows = 200_000

// Options settle what a file leaves open.
type Options struct {
	Sheet   string
	Decimal cell.Mark // Blank if not given
}

// A Table is the rows below a header.
type Table struct {
	Rows      []Row
	Unread    []string // the headings that were not asked for
	Footnotes []string // sentences among or below the rows

	name      string
	header    sheet.Row
	columns   map[string]int
	separator byte
	asked     cell.Mark
	marks     []cell.Marks // by column
	all       cell.Marks
}

// A Row is one line of a table.
type Row struct {
	Line  int
	cells sheet.Row
	table *Table
}

// Read finds the table that has the columns. A column is written as its headings, the most preferred first, and
// with a question mark if it may be absent: "shares|quantity?". The first heading is its key. Letter case,
// punctuation and a unit in brackets do not count. Titles, comments and a repeated header are passed over.
func Read(ctx context.Context, name string, r io.Reader, opt Options, columns ...string) (*Table, error) {
	var found []*Table
	err := sheet.Read(ctx, r, opt.Sheet, func(s *sheet.Sheet) error {
		t := &Table{name: name, separator: s.Separator, asked: opt.Decimal}
		for row, err := range s.Rows {
			if err == nil {
				err = t.add(row, columns)
			}
			if err != nil {
				return err
			}
		}
		if t.columns != nil {
			found = append(found, t)
		}
		return nil
	})
	if e, ok := errors.AsType[*sheet.Error](err); ok {
		return nil, diag.New(diag.BadInput, name, "%s:%d: %v", name, e.Line, e.Err)
	}
	switch {
	case err != nil:
		return nil, cmp.Or(ctx.Err(), error(diag.New(diag.BadInput, name, "%s: %v", name, err)))
	case len(found) > 1:
		return nil, diag.New(diag.BadInput, name, "%s: several sheets could be meant; name one with {sheet}", name)
	case len(found) == 0:
		var needed []string
		for _, column := range columns {
			if !strings.HasSuffix(column, "?") {
				needed = append(needed, headings(column)[0])
			}
		}
		return nil, diag.New(diag.BadInput, name, "%s: no header was found; one like %s is needed", name, strings.Join(needed, ","))
	}
	return found[0], nil
}

func headings(column string) []string { return strings.Split(strings.TrimSuffix(column, "?"), "|") }

func (t *Table) add(row sheet.Row, columns []string) error {
	switch first := row.Cell(0); {
	case t.columns == nil:
		t.takeHeader(row, columns)
		return nil
	case strings.HasPrefix(first, "#"), strings.HasPrefix(first, "```"), slices.Equal(row.Cells, t.header.Cells):
		return nil
	case len(t.columns) > 1 && strings.Join(row.Cells, "") == first && (strings.Count(first, " ") > 3 || strings.Contains(first, ": ")):
		t.Footnotes = append(t.Footnotes, first)
		return nil
	case len(t.Rows) == MaxRows:
		return sheet.Errorf(row.Line, "the table passes the limit of %d rows", MaxRows)
	case len(row.Cells) > len(t.marks) && slices.ContainsFunc(row.Cells[len(t.marks):], cell.IsNumber) && t.separator != 0:
		return sheet.Errorf(row.Line, "the row has %d cells and the header %d; put quotes around numbers that hold a %q", len(row.Cells), len(t.marks), string(t.separator))
	}
	for _, c := range t.columns {
		mark := cell.ParseNumber(row.Cell(c)).Mark
		t.marks[c].Add(mark)
		t.all.Add(mark)
	}
	t.Rows = append(t.Rows, Row{row.Line, row.Clone(), t})
	return nil
}

func (t *Table) takeHeader(row sheet.Row, columns []string) {
	keys := make([]string, len(row.Cells))
	for c, heading := range row.Cells {
		heading, _, _ = strings.Cut(heading, "(")
		keys[c] = header.Key(heading)
	}
	found := map[string]int{}
	for _, column := range columns {
		names := headings(column)
		if i := slices.IndexFunc(names, func(name string) bool { return slices.Contains(keys, header.Key(name)) }); i >= 0 {
			c := slices.Index(keys, header.Key(names[i]))
			found[names[0]], keys[c] = c, ""
		} else if !strings.HasSuffix(column, "?") {
			return
		}
	}
	t.header, t.columns, t.marks = row.Clone(), found, make([]cell.Marks, len(keys))
	for c, key := range keys {
		if key != "" {
			t.Unread = append(t.Unread, row.Cells[c])
		}
	}
}

// Has reports whether the table has a column.
func (t *Table) Has(key string) bool {
	_, ok := t.columns[key]
	return ok
}

// Text returns a cell, or "" if its column is absent.
func (r Row) Text(key string) string {
	if !r.table.Has(key) {
		return ""
	}
	return header.Name(r.cells.Cell(r.table.columns[key]))
}

// Headed reports whether a column's heading has one of the words.
func (r Row) Headed(key, words string) bool {
	return r.table.Has(key) && header.HasWord(r.table.header.Cell(r.table.columns[key]), words)
}

// Number reads a cell with the decimal mark that its column or its table shows. A blank one has the Mark cell.Blank.
// Under a heading that says percent, a number is in percent.
func (r Row) Number(key string) (cell.Number, error) { return r.NumberIn(key, r.Text(key)) }

// NumberIn is Number for a part of a cell, such as an end of a range.
func (r Row) NumberIn(key, text string) (cell.Number, error) {
	t, n := r.table, cell.ParseNumber(text)
	if n.Mark == cell.Text {
		return n, r.Errorf("%s under %s is not a number; correct it", sheet.Quote(text), key)
	}
	if n.Mark.IsAmbiguous() {
		decimal := cmp.Or(cell.Decimal(t.marks[t.columns[key]]), t.asked, cell.Decimal(t.all))
		if decimal == cell.Blank && t.separator == ';' {
			return n, r.Errorf("%v", errors.Unwrap(sheet.ErrWhichDecimal(r.Line, text)))
		}
		n.Value = n.Mark.Settle(n.Value, cmp.Or(decimal, cell.Point))
	}
	if n.Mark.IsNumber() && !n.Percent && (strings.Contains(t.header.Cell(t.columns[key]), "%") || r.Headed(key, "percent pct")) {
		n.Value, n.Percent = n.Value/100, true
	}
	return n, nil
}

// Errorf returns an error that begins with the file and the line, worded as by [diag.New].
func (r Row) Errorf(format string, args ...any) error {
	return diag.New(diag.BadInput, r.table.name, "%s:%d: %v", r.table.name, r.Line, diag.New(diag.BadInput, "", format, args...))
}
