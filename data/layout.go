package data

import (
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/read/ledger"
)

// A Layout says how a list of holdings or orders was read.
type Layout struct {
	Columns []ColumnUse  `json:"columns"`
	Passed  []PassedRow  `json:"passed"`
	Totals  []TotalCheck `json:"totals"`
}

// A ColumnUse is what a column was taken for.
type ColumnUse struct {
	Line    int    `json:"line"`   // of its header
	Number  int    `json:"number"` // from 1
	Heading string `json:"heading"`
	Use     string `json:"use"` // such as "name" or "value"; "" if it was passed over
	Why     string `json:"why"`

	isText bool
}

// A PassedRow is a row that gave no position and no cash.
type PassedRow struct {
	Line int    `json:"line"`
	Text string `json:"text"` // how it begins
	Why  string `json:"why"`
}

// A TotalCheck compares a total in the file with the rows that it covers.
type TotalCheck struct {
	Line   int     `json:"line"`
	Name   string  `json:"name"`
	Total  float64 `json:"total"`
	Sum    float64 `json:"sum"`
	Agrees bool    `json:"agrees"`
}

// A LayoutError refuses a list of holdings or orders, and says how far it was understood.
type LayoutError struct {
	Columns []ColumnUse
	Err     error
}

func (e *LayoutError) Error() string { return e.Err.Error() }

func (e *LayoutError) Unwrap() error { return e.Err }

func columnUses(l *ledger.Ledger) []ColumnUse {
	uses := []ColumnUse{}
	for _, c := range l.Columns() {
		uses = append(uses, ColumnUse{c.Line, c.Number, c.Heading, c.Use, c.Why, c.IsText})
	}
	return uses
}

func (layout *Layout) describe(l *ledger.Ledger, inUse []ledger.Entry) {
	layout.Columns = columnUses(l)
	for row, why := range l.Passed(inUse) {
		cells := slices.DeleteFunc(slices.Clone(row.Cells[:min(len(row.Cells), 40)]), func(text string) bool { return text == "" })
		text := []rune(strings.Join(strings.Fields(strings.Join(cells, ", ")), " "))
		if len(text) > 48 {
			text = append(text[:47], '…')
		}
		layout.Passed = append(layout.Passed, PassedRow{row.Line, string(text), why})
	}
}
