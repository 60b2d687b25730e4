package dated

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// A table gathers the rows of a sheet whose layout is known.
type table struct {
	*frame
	opt       Options
	separator byte
	headings  sheet.Row
	lastHead  int        // the last column that the header or the layout knows
	marks     cell.Marks // of all the columns in the sample, used or not
	blocks    []*block
	cells     int
	skipped   int // rows since the last that had a date
}

// A block gathers the rows of one layout.
type block struct {
	layout
	rows       paged[record]
	numbers    map[int]*numbers // by column
	read       []*numbers       // the same, in order
	symbols    symbols
	currencies map[int32]string // by symbol, as its last row has it

	// fault is what is wrong with a row that would pass for a footer, should more data follow it.
	fault error
	// example is the first date that needs an order.
	example string
}

type record struct {
	stamp  cell.Stamp
	line   int32
	symbol int32
}

// numbers is one column of cells.
type numbers struct {
	column  int
	values  paged[float64]
	marks   paged[cell.Mark]
	seen    cell.Marks
	percent bool

	ambiguous     string // the first cell that depends on the decimal mark
	ambiguousLine int
}

func newTable(s *sheet.Sheet, sample []sheet.Row, opt Options) (*table, error) {
	f, err := findFrame(sample, s.From1904)
	if err != nil {
		return nil, err
	}
	f.figures = opt.Figures
	t := &table{frame: f, opt: opt, separator: s.Separator, headings: f.findHeadings()}
	if err := f.checkBelow(t.headings); err != nil {
		return nil, err
	}
	if s.Separator == ' ' && len(t.headings.Cells) > len(f.body[0].Cells) {
		return nil, sheet.Errorf(t.headings.Line, "spaces part the columns, and the header has more words than the rows have cells; part the columns with commas or tabs")
	}
	fields := f.describe(t.headings)
	if len(f.dates) == 0 && slices.ContainsFunc(fields, func(c field) bool { return c.Is(header.Date) && !c.looksLikeTicker() && !f.isCounter(c) }) {
		return nil, explainNoData(sample)
	}
	layouts, err := f.findLayouts(t.headings, fields, opt)
	if err != nil {
		return nil, err
	}
	t.lastHead = len(t.headings.Cells) - 1
	if len(t.headings.Cells) == 0 {
		t.lastHead = len(f.body[0].Cells) - 1
	}
	for _, c := range fields {
		if c.isNumeric() && !slices.Contains(f.dates, c.index) {
			t.marks |= c.marks
		}
	}
	for _, l := range layouts {
		t.blocks = append(t.blocks, newBlock(l))
		t.lastHead = max(t.lastHead, l.date)
	}
	for _, row := range sample[len(f.above):] {
		if err := t.add(row); err != nil {
			return nil, err
		}
	}
	return t, nil
}

func newBlock(l layout) *block {
	b := &block{layout: l, numbers: map[int]*numbers{}, currencies: map[int32]string{}}
	for _, s := range l.series {
		for _, c := range []*field{&s.price, s.close, s.volume} {
			if c != nil && b.numbers[c.index] == nil {
				b.numbers[c.index] = &numbers{column: c.index}
				b.read = append(b.read, b.numbers[c.index])
			}
		}
	}
	return b
}

func (t *table) add(row sheet.Row) error {
	if t.skipped++; t.skipped > maxSkipped {
		return cmp.Or(t.blocks[0].fault, sheet.Errorf(row.Line, "more than the limit of %d lines in a row have no date", maxSkipped))
	}
	for _, b := range t.blocks {
		r := record{line: int32(row.Line)}
		if b.date != none {
			r.stamp = t.stamp(row.Cell(b.date))
		}
		if !r.stamp.IsDate() && (b.date != none || !b.hasNumber(row)) {
			if err := t.skip(b, row); err != nil {
				return err
			}
			continue
		}
		t.skipped = 0
		if err := t.check(b, row); err != nil {
			return err
		}
		if err := b.add(r, row); err != nil {
			return err
		}
	}
	return nil
}

// skip passes over a row with no date: a note, a footer, or the header again.
func (t *table) skip(b *block, row sheet.Row) error {
	text := row.Cell(b.date)
	switch {
	case b.hasNumber(row) && isBrokenDate(text):
		return errNotDate(row.Line, text)
	case b.fault != nil:
	case b.hasNumber(row) && !t.isHeaderAgain(row):
		b.fault = errNotDate(row.Line, text)
	case header.Prices.Parse(text).Is(header.Date) && !t.isHeaderAgain(row):
		b.fault = sheet.Errorf(row.Line, "a second table with other columns begins here; put it in a file of its own")
	}
	return nil
}

func (t *table) isHeaderAgain(row sheet.Row) bool {
	return slices.ContainsFunc(t.headerRows(), func(above sheet.Row) bool { return slices.EqualFunc(above.Cells, row.Cells, strings.EqualFold) })
}

func (t *table) check(b *block, row sheet.Row) error {
	if b.fault != nil {
		return b.fault
	}
	if t.separator != 0 && len(row.Cells) > t.lastHead+1 && slices.ContainsFunc(row.Cells[t.lastHead+1:], cell.IsNumber) {
		return sheet.Errorf(row.Line, "the row has %d cells and the header %d; put quotes around numbers that hold a %q, or head every column",
			len(row.Cells), t.lastHead+1, string(t.separator))
	}
	if t.cells += 1 + len(b.read); t.cells > MaxCells {
		return fmt.Errorf("the table has more than the limit of %d million dates and numbers; split it", MaxCells/1_000_000)
	}
	if b.rows.len() >= MaxRows*max(len(b.symbols.names), 1) {
		return fmt.Errorf("a series has more than the limit of %d million rows", MaxRows/1_000_000)
	}
	return nil
}

func (b *block) hasNumber(row sheet.Row) bool {
	return slices.ContainsFunc(b.read, func(n *numbers) bool { return cell.IsNumber(row.Cell(n.column)) })
}

func (b *block) add(r record, row sheet.Row) error {
	if b.rows.len() > 0 && r.stamp.IsPeriod() != b.rows.at(0).stamp.IsPeriod() {
		return sheet.Errorf(row.Line, "%s is written unlike the first date, as only one of them has a day; write them all one way", sheet.Quote(row.Cell(b.date)))
	}
	if b.time != none {
		r.stamp.Second = max(r.stamp.Second, cell.ParseClock(row.Cell(b.time)))
	}
	if b.example == "" && r.stamp.NeedsOrder() {
		b.example = row.Cell(b.date)
	}
	if b.symbol != none {
		r.symbol = b.symbols.id(row.Cell(b.symbol))
		if len(b.symbols.names) > MaxSeries && !b.symbolGuessed {
			return fmt.Errorf("the table has more than the limit of %d series", MaxSeries)
		} else if len(b.symbols.names) > MaxSeries {
			b.symbol, b.symbols = none, symbols{}
		}
	}
	if code := row.Cell(b.currency); code != "" && code != b.currencies[r.symbol] {
		b.currencies[r.symbol] = strings.Clone(code)
	}
	b.rows.push(r)
	for _, n := range b.read {
		n.add(row.Cell(n.column), row.Line)
	}
	return nil
}

func (n *numbers) add(text string, line int) {
	number := cell.ParseNumber(text)
	switch {
	case number.Mark == cell.Blank:
		number.Value = math.NaN()
	case number.Mark == cell.Text:
		number.Value = math.Inf(1)
	case number.Mark.IsAmbiguous() && n.ambiguous == "":
		n.ambiguous, n.ambiguousLine = strings.Clone(text), line
	}
	n.values.push(number.Value)
	n.marks.push(number.Mark)
	n.seen.Add(number.Mark)
	n.percent = n.percent || number.Percent
}

// symbols numbers the names in a column, whatever their letter case.
type symbols struct {
	names []string
	ids   map[string]int32 // by the text of a cell, and by a name in upper case
	last  int32
}

// id returns the number of a name. A blank cell goes on with the name above it.
func (s *symbols) id(text string) int32 {
	if len(s.names) > 0 && (text == "" || text == s.names[s.last]) {
		return s.last
	}
	id, ok := s.ids[text]
	if !ok {
		if s.ids == nil {
			s.ids = map[string]int32{}
		}
		name := header.Name(text)
		if id, ok = s.ids[strings.ToUpper(name)]; !ok {
			id = int32(len(s.names))
			s.names = append(s.names, name)
			s.ids[strings.ToUpper(name)] = id
		}
		if len(s.ids) < 4*MaxSeries {
			s.ids[strings.Clone(text)] = id
		}
	}
	s.last = id
	return id
}
