package dated

import (
	"slices"
	"strings"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

const none = -1

// A layout says what to read from one column of dates and the columns that go with it.
// A sheet has several where tables stand side by side.
type layout struct {
	date, time, symbol, currency int
	symbolGuessed                bool // no heading says so: it counts only if dates repeat
	series                       []source
}

// A source is the columns of one series, or in a long table of every series.
type source struct {
	name    string
	price   field
	close   *field // beside an adjusted price
	volume  *field
	assumed diag.List
}

// findLayouts parts the fields at each column of dates that has prices of its own.
func (f *frame) findLayouts(headings sheet.Row, fields []field, opt Options) ([]layout, error) {
	if len(f.dates) == 0 {
		l, err := f.findLayout(headings, fields, none, opt)
		return []layout{l}, err
	}
	hasClose := func(part []field) bool {
		return slices.ContainsFunc(part, func(c field) bool { return isPrice(c.Role) })
	}
	hasNumbers := func(part []field) bool {
		return slices.ContainsFunc(part, func(c field) bool { return c.numbers > 0 && !slices.Contains(f.dates, c.index) && !f.isCounter(c) })
	}
	dates := slices.Sorted(slices.Values(f.dates))
	starts := []int{0}
	for i, date := range dates[1:] {
		left, right := fields[dates[i]:date], fields[date:]
		if hasNumbers(left) && hasNumbers(right) && (hasClose(left) == hasClose(right) || fields[date].heading == fields[dates[0]].heading) {
			starts = append(starts, date)
		}
	}
	var layouts []layout
	for i, start := range starts {
		end := append(starts, len(fields))[i+1]
		date := f.dates[slices.IndexFunc(f.dates, func(c int) bool { return c >= start && c < end })]
		l, err := f.findLayout(headings, fields[start:end], date, opt)
		if err != nil {
			return nil, err
		}
		layouts = append(layouts, l)
	}
	return layouts, nil
}

func (f *frame) findLayout(headings sheet.Row, fields []field, date int, opt Options) (layout, error) {
	l := layout{date: date, time: none, currency: none}
	l.symbol, l.symbolGuessed = f.findSymbol(fields, date)
	var values []field
	for _, c := range fields {
		switch {
		case c.index == l.symbol && !l.symbolGuessed, slices.Contains(f.dates, c.index), f.isCounter(c):
		case c.numbers == 0 && header.Holdings.Parse(c.heading).Is(header.Currency):
			l.currency = c.index
		case c.Is(header.Time) && (c.texts > 0 || !c.marks.Has(cell.Point)), c.heading == "" && strings.Contains(f.body[0].Cell(c.index), ":"):
			l.time = c.index
		case c.heading != "" || c.numbers > 0:
			values = append(values, c)
		}
	}
	p := picker{frame: f, headings: headings, fields: fields, values: values, long: l.symbol != none && !l.symbolGuessed}
	var err error
	if l.series, err = p.pick(opt.Column); err != nil {
		return l, err
	}
	if l.symbolGuessed && len(slices.DeleteFunc(slices.Clone(l.series), func(s source) bool { return !s.price.isNumeric() })) > 1 {
		l.symbol = none
	}
	return l, nil
}

// findSymbol returns the column that names each row's series.
func (f *frame) findSymbol(fields []field, date int) (column int, guessed bool) {
	if date == none {
		return none, false
	}
	candidates := slices.DeleteFunc(slices.Clone(fields), func(c field) bool { return !c.Is(header.Symbol) || !f.holdsNames(c, fields, date) })
	if len(candidates) > 0 {
		c := slices.MinFunc(candidates, func(a, b field) int { return a.Rank - b.Rank })
		if f.repeats(c.index) || f.repeats(date) || len(f.body) == 1 {
			return c.index, false
		}
	}
	for _, c := range fields {
		if c.texts == len(f.body) && !header.Holdings.Parse(c.heading).Is(header.Currency) && !slices.Contains(f.dates, c.index) && !c.Is(header.Other, header.Time) && !strings.Contains(f.body[0].Cell(c.index), ":") {
			return c.index, true
		}
	}
	return none, false
}

// holdsNames tells a column of names from one of prices that is headed Stock or Asset.
func (f *frame) holdsNames(c field, fields []field, date int) bool {
	first := f.body[0].Cell(c.index)
	switch {
	case first == "" && c.texts == 0, strings.HasPrefix(first, "#"), c.marks.Has(cell.Point), c.marks.Has(cell.Comma):
		return false
	case c.numbers == 0 && (c.texts > 0 || strings.HasPrefix(first, "NA")):
		return true
	case c.numbers == 0:
		return false
	}
	hasClose := slices.ContainsFunc(fields, func(c field) bool { return isPrice(c.Role) && c.Rest == "" })
	isNoun := header.HasWord(c.heading, "stock asset fund company security instrument name pair")
	return (f.repeats(c.index) || f.repeats(date) || len(f.body) == 1) && (hasClose || !isNoun)
}
