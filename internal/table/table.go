// Package table describes a table once, and writes it for a terminal, a spreadsheet or
// Markdown. In each, users' text stays text.
package table

import (
	"math"
	"slices"

	"github.com/tailpath/tailpath/internal/text"
)

// A Table is rows of cells under named columns. Every row has one cell for each column.
type Table struct {
	Title   string
	Columns []Column
	Rows    [][]Cell
	Total   []Cell   // an optional last row, which is not sorted and not part of the CSV
	Notes   []string // sentences shown below the table
}

// A Column has a heading for people and a key for the CSV header, as in the JSON.
type Column struct{ Heading, Key string }

// A Cell is shown as Text. A numeric one is aligned right, and sorted and exported by Value.
type Cell struct {
	Text    string
	Value   float64
	Numeric bool
}

// Add appends a row.
func (t *Table) Add(cells ...Cell) { t.Rows = append(t.Rows, cells) }

// Only returns the table with the columns of these keys, in that order. A key that it lacks is passed over.
func (t Table) Only(keys ...string) Table {
	only := Table{Title: t.Title, Notes: t.Notes, Rows: make([][]Cell, len(t.Rows))}
	for _, key := range keys {
		at := slices.IndexFunc(t.Columns, func(c Column) bool { return c.Key == key })
		if at < 0 {
			continue
		}
		only.Columns = append(only.Columns, t.Columns[at])
		for i, row := range t.Rows {
			only.Rows[i] = append(only.Rows[i], row[at])
		}
		if t.Total != nil {
			only.Total = append(only.Total, t.Total[at])
		}
	}
	return only
}

// IsNumeric reports whether a column holds numbers.
func (t Table) IsNumeric(column int) bool {
	for _, row := range t.Rows {
		if row[column].Numeric {
			return true
		}
	}
	return false
}

// Text is a cell of words, made safe to show.
func Text(s string) Cell { return Cell{Text: text.Clean(s)} }

// Number is a cell that shows v as the given text.
func Number(v float64, shown string) Cell { return Cell{Text: shown, Value: v, Numeric: true} }

// Missing is a number that cannot be had. It is empty in a CSV file.
func Missing() Cell { return Number(math.NaN(), text.Unavailable) }

// Percent is a fraction, shown with one decimal.
func Percent(f float64) Cell { return Number(f, text.Percent(f)) }

// Money is an amount, shown like 1.23m.
func Money(v float64) Cell { return Number(v, text.Money(v)) }

// Fixed is a number shown with the given decimals.
func Fixed(v float64, decimals int) Cell { return Number(v, text.Fixed(v, decimals)) }

// Count is a whole number.
func Count(n int) Cell { return Fixed(float64(n), 0) }

// A Fact is one labelled figure, such as "Crisis loss" and "2.31m ± 14.0k".
type Fact struct{ Label, Value string }
