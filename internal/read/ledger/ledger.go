// Package ledger finds the positions in a broker's export or a typed list: the sections that
// hold them, and in each row the name, the size, and whether it is cash or a total.
// What the cells and the prices show counts for more than what the headings say.
package ledger

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/contract"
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

// maxSearched is the most columns that are searched for names, sides and currencies.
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
	Class   Class

	Value, Shares Amount
	Weight        Amount  // as written: a fraction only if InPercent
	Price         float64 // of one share, in Quoted; or 0
	Terms         *contract.Terms

	Currency string  // of the value, or else of the price; never a minor unit
	Quoted   string  // the currency that it trades in, which may be a minor unit
	Rate     float64 // the ledger's money for a major unit of Quoted, or 0

	InPercent bool // the weight had a % sign, and was divided by 100
	Converted bool // the value is in the ledger's money, though Quoted is another
	IsSum     bool // a Total that is known to be the sum of other rows
	IsFooter  bool // a Total by its place alone, which may as well be a cost or a gain

	// SignedByShares marks a value that was written positive, beside negative shares. That is wrong for a sum, whose shares
	// and value may differ in sign.
	SignedByShares bool

	local   bool   // Currency is the row's, which its value need not be in
	stray   string // a currency sign that goes against the rest of the row
	section *section
	cells   []string
}

// IsSized reports whether the row has a value, shares or a weight.
func (e *Entry) IsSized() bool { return e.Value.Given || e.Shares.Given || e.Weight.Given }

func (e *Entry) row() sheet.Row { return sheet.Row{Line: e.Line, Cells: e.cells} }

func (e *Entry) cell(role header.Role) string {
	if e.section == nil {
		return ""
	}
	return e.section.cell(e.row(), role)
}

// IsWorthless reports whether the row gives a price of 0.
func (e *Entry) IsWorthless() bool { return e.Price == 0 && cell.IsNumber(e.cell(header.Price)) }

// Date returns the row's date as written, if there is a column of them.
func (e *Entry) Date() string { return e.cell(header.Date) }

// A Ledger is the rows of a sheet that name or total positions.
type Ledger struct {
	Entries        []Entry
	PercentHeading bool   // the weights' heading says that they are in percent
	Currency       string // that converted values are in, if the file says
	Notes          []Note

	opt      Options
	reader   *reader
	rows     []sheet.Row
	sections []*section // those that were read
	others   []*section
	passed   map[int]string // why, by line
}

// A Note is something that the user should be told about how a line was read.
type Note struct {
	Line    int
	LeftOut bool // it is about rows or columns that were not used
	diag.Message
}

func (l *Ledger) note(line int, subject, format string, args ...any) {
	l.Notes = append(l.Notes, Note{line, false, diag.New(diag.Doubtful, subject, format, args...)})
}

// leaveOut is note for what was not used.
func (l *Ledger) leaveOut(line int, subject, format string, args ...any) {
	l.note(line, subject, format, args...)
	l.Notes[len(l.Notes)-1].LeftOut = true
}

// Options say what a sheet is, and settle what it leaves open.
type Options struct {
	Decimal cell.Mark  // Blank if not given
	Order   cell.Order // of the dates of expiry; "" if not given
	Orders  bool       // it lists trades to make, not positions held

	// Columns are the user's choices: a heading, a number from 1, or "none".
	Columns map[header.Role]string
	// Series reports whether a name has prices, and their last close if it is known. It is nil without prices.
	Series func(name string) (closing float64, found bool)
}

func (o Options) closing(name string) float64 {
	if o.Series == nil {
		return 0
	}
	closing, _ := o.Series(name)
	return closing
}

func (o Options) isSeries(name string) bool {
	if o.Series == nil || name == "" {
		return false
	}
	_, found := o.Series(name)
	return found
}

// Closing returns the last close of a name's series, or 0.
func (l *Ledger) Closing(name string) float64 { return l.opt.closing(name) }

// Read returns the entries in s. Beside an error about them, the ledger still describes its columns.
func Read(s *sheet.Sheet, opt Options) (*Ledger, error) {
	rows, err := collect(s)
	if err != nil {
		return nil, err
	}
	if opt.Orders {
		splitFilledOfTotal(rows)
	}
	l := &Ledger{opt: opt, rows: rows, passed: map[int]string{}}
	if l.findTables(); len(l.sections) == 0 {
		return l, explainNoHeader(rows)
	}
	titles := rows[:slices.IndexFunc(rows, func(row sheet.Row) bool { return row.Line >= l.sections[0].header.Line })]
	for _, sec := range l.sections {
		l.prepare(sec, titles[:min(len(titles), maxTitles)])
	}
	l.reader = newReader(l.sections, s.Separator, opt)
	l.Entries = make([]Entry, 0, len(rows))
	for i, sec := range l.sections {
		if err := l.readSection(i, sec); err != nil {
			return l, err
		}
	}
	l.dropLots()
	l.applySubheadings()
	if opt.Orders {
		return l, l.settleOrders()
	}
	l.takeMoneyAsValue()
	l.dropClosed()
	l.applyTickerHeads()
	l.completeContracts()
	l.dropRepeatedSections()
	l.dropSpreads()
	l.markSums()
	l.applyCurrencyLines()
	l.findCashByPrice()
	if err := l.addCashFromOutside(titles); err != nil {
		return l, err
	}
	l.settleCurrencies()
	return l, nil
}

// prepare works out what a section's header leaves unsaid.
func (l *Ledger) prepare(s *section, titles []sheet.Row) {
	s.takeUnits()
	l.takeTitleUnits(s, titles)
	if l.opt.Columns[header.Side] == "" && s.adoptSideColumn() && !header.HasWord(s.heading(header.Side), "short position side transaction") {
		l.note(s.header.Line, "", "the column %s was read as the side, long or short; if it is not, give {side-column} none", sheet.Quote(s.heading(header.Side)))
	}
	if l.opt.Columns[header.Currency] == "" {
		s.adoptCurrencyColumn()
	}
	isRepeated := func(role header.Role) bool {
		return len(s.columns[role]) > 1 && strings.EqualFold(s.heading(role), s.header.Cell(s.columns[role][1]))
	}
	for _, role := range sizeRoles {
		if isRepeated(role) && isRepeated(header.Symbol) {
			l.leaveOut(s.header.Line, "", "column %d begins a second table, which was not read; move it below the first", s.columns[header.Symbol][1]+1)
			break
		} else if isRepeated(role) && s.reasons[s.column(role)] == "" {
			l.note(s.header.Line, "", "several columns are headed %s, and only the first was read", sheet.Quote(s.heading(role)))
		}
	}
	if c := s.sharesColumn("sold"); c >= 0 && !l.opt.Orders && s.role(c) == header.Unknown && s.sharesColumn("bought") < 0 &&
		slices.ContainsFunc(s.rows, func(row sheet.Row) bool { return cell.ParseNumber(row.Cell(c)).Value != 0 }) {
		l.leaveOut(s.header.Line, "", "%s was not subtracted; if the sizes still include those shares, correct them", sheet.Quote(s.header.Cell(c)))
	}
	l.PercentHeading = l.PercentHeading || isPercentHeading(s.heading(header.Weight))
	s.readHeadings()
}

func (l *Ledger) readSection(index int, s *section) error {
	rows := l.positionRows(s)
	footer, start := s.footerStart(rows), len(l.Entries)
	for i, row := range rows {
		if line, ok := s.summaryLine(row); ok && s.isSummary(line, footer, i, l.opt) {
			l.addSummary(index, start, line)
			continue
		}
		if l.isOtherEvent(s, row) {
			continue
		}
		e, err := l.reader.entry(s, row)
		if err != nil {
			return err
		}
		if e.Section = index; l.isFigure(&e) {
			continue
		}
		if e.IsSized() || s.lacksOnlySize(row, &e) {
			l.Entries = append(l.Entries, e)
		}
	}
	return nil
}

// Pass records why a line was not used.
func (l *Ledger) Pass(line int, why string) { l.passed[line] = why }

// dropPassed removes the entries whose lines have been passed over.
func (l *Ledger) dropPassed() {
	if len(l.passed) > 0 {
		l.Entries = slices.DeleteFunc(l.Entries, func(e Entry) bool { return l.passed[e.Line] != "" })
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
		if len(rows) == MaxRows+maxTitles || cells > maxCells || size > maxBytes {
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

// isTicker reports whether a name is written as tickers are: short, in capitals, and without spaces.
func isTicker(name string) bool {
	name = strings.TrimSuffix(name, " Equity")
	if n := len(name) - len(" US"); n > 0 && n <= 5 && name[n] == ' ' && !slices.Contains([]string{"AG", "SA", "SE", "NV", "CO", "AB"}, name[n+1:]) {
		name = name[:n] + name[n+1:]
	}
	return name != "" && len(name) <= 12 && !strings.ContainsFunc(name, func(r rune) bool { return r <= ' ' || r >= 'a' }) && hasWords(name)
}
