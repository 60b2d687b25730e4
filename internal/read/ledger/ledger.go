// Package ledger finds the positions in a broker's export or a typed list: the sections that
// hold them, and in each row the name, the size, and whether it is cash or a total.
package ledger

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// The limits on one sheet.
const (
	MaxRows  = 200_000
	maxCells = 5_000_000
	maxBytes = 64 << 20
)

// maxTitles is the most lines above a header that are searched for units.
const maxTitles = 20

// maxSearched is the most columns that are searched for sides and currencies.
const maxSearched = 100

// ErrNoTable is wrapped by the error for a sheet that holds no list of positions.
var ErrNoTable = errors.New("no header with a name column (name, symbol or ticker) and a size column (value, shares or weight) was found")

// A Class is what a row stands for.
type Class uint8

// The classes.
const (
	Stock Class = iota
	Option
	Future
	Bond
	Cash
	Total
)

// An Amount is a number that a row may lack.
type Amount struct {
	N     float64
	Given bool
}

// An Entry is one row. Its amounts are negative for a short position or a sale.
type Entry struct {
	Line    int
	Section int // counts the headers above it
	Name    string
	Date    string // as written, if there is a column of them
	Class   Class

	Value, Shares Amount
	Weight        Amount  // as written: a fraction only if InPercent
	InPercent     bool    // the weight had a % sign, and was divided by 100
	Price         float64 // of one share, or 0
	Currency      string
}

// IsSized reports whether the row has a value, shares or a weight.
func (e Entry) IsSized() bool { return e.Value.Given || e.Shares.Given || e.Weight.Given }

// A Ledger is the rows of a sheet that name or total positions.
type Ledger struct {
	Entries        []Entry
	PercentHeading bool // the weights' heading says that they are in percent
	Notes          []Note
}

// A Note is something that the user should be told about how a line was read.
type Note struct {
	Line int
	Text string
}

func (l *Ledger) note(line int, format string, args ...any) {
	l.Notes = append(l.Notes, Note{line, fmt.Sprintf(format, args...)})
}

// Options say what a sheet is, and settle what it leaves open.
type Options struct {
	Decimal cell.Mark // Blank if not given
	Orders  bool      // it lists trades to make, not positions held
}

// Read returns the entries in s.
func Read(s *sheet.Sheet, opt Options) (*Ledger, error) {
	rows, err := collect(s)
	if err != nil {
		return nil, err
	}
	sections, others := choosePositions(findSections(rows, opt.Orders))
	if len(sections) == 0 {
		return nil, explainNoHeader(rows)
	}
	l := &Ledger{}
	titles := rows[:slices.IndexFunc(rows, func(row sheet.Row) bool { return row.Line >= sections[0].header.Line })]
	for _, sec := range sections {
		l.prepare(sec, titles[:min(len(titles), maxTitles)])
	}
	r := newReader(sections, s.Separator, opt.Decimal)
	for i, sec := range sections {
		l.PercentHeading = l.PercentHeading || isPercentHeading(sec.heading(header.Weight))
		for _, row := range sec.positionRows() {
			e, err := r.entry(sec, row)
			if err != nil {
				return nil, err
			}
			if e.Section = i; e.IsSized() || sec.lacksOnlySize(row, e) {
				l.Entries = append(l.Entries, e)
			}
		}
	}
	l.Entries = withoutLots(l.Entries)
	l.applySubheadings(rows)
	if !header.HasWord(sections[0].heading(header.Value), "base") {
		l.applyCurrencyLines(rows)
	}
	if opt.Orders || slices.ContainsFunc(l.Entries, func(e Entry) bool { return e.Class == Cash }) {
		return l, nil
	}
	cash, err := r.cashElsewhere(others)
	if cash == nil && err == nil {
		cash, err = r.cashAbove(titles)
	}
	l.Entries = append(l.Entries, cash...)
	return l, err
}

// prepare works out what a section's header leaves unsaid.
func (l *Ledger) prepare(s *section, titles []sheet.Row) {
	s.takeUnits()
	l.takeTitleUnits(s, titles)
	if s.adoptSideColumn() && !header.HasWord(s.heading(header.Side), "short position side") {
		l.note(s.header.Line, "the column %s was read as the side, long or short; delete it if it is not", sheet.Quote(s.heading(header.Side)))
	}
	s.adoptCurrencyColumn()
	for _, role := range sizeRoles {
		if columns := s.columns[role]; len(columns) > 1 && strings.EqualFold(s.heading(role), s.header.Cell(columns[1])) {
			l.note(s.header.Line, "several columns are headed %s, and only the first was read", sheet.Quote(s.heading(role)))
		}
	}
}

func collect(s *sheet.Sheet) ([]sheet.Row, error) {
	var rows []sheet.Row
	cells, size := 0, 0
	for row, err := range s.Rows {
		if err != nil {
			return nil, err
		}
		for _, c := range row.Cells {
			cells, size = cells+1, size+len(c)
		}
		if len(rows) == MaxRows || cells > maxCells || size > maxBytes {
			return nil, fmt.Errorf("the list passes the limit of %d rows, %d million cells or %d MiB", MaxRows, maxCells/1_000_000, maxBytes>>20)
		}
		rows = append(rows, row.Clone())
	}
	return rows, nil
}

func explainNoHeader(rows []sheet.Row) error {
	if len(rows) == 0 {
		return ErrNoTable
	}
	return fmt.Errorf("%w; the first line is %s, where one like name,value is needed", ErrNoTable, sheet.Quote(strings.Join(rows[0].Cells, ",")))
}

func isPercentHeading(heading string) bool {
	return strings.Contains(heading, "%") || header.HasWord(heading, "percent percentage pct")
}
