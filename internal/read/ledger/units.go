package ledger

import (
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// scale returns the factor of a heading such as "Value ($000)" or "Value (m)".
func scale(heading string) float64 {
	switch {
	case header.HasWord(heading, "000 000s 1000 1000s x1000 k thousand thousands tsd teur tusd tchf keur kusd tkr 千円"):
		return 1e3
	case header.HasWord(heading, "万元 万円"):
		return 1e4
	case header.HasWord(heading, "m mm mn mln mio million millions meur musd usdm eurm gbpm mkr 百万円"):
		return 1e6
	case header.HasWord(heading, "bn mrd billion billions"):
		return 1e9
	}
	return 1
}

func inBasisPoints(heading string) bool { return header.HasWord(heading, "bp bps") }

// takeUnits moves a row of units into the headings above it.
func (s *section) takeUnits() {
	if len(s.rows) == 0 || !s.isUnits(s.rows[0]) {
		return
	}
	s.header = s.header.Clone()
	for _, role := range sizeRoles {
		if c := s.column(role); c >= 0 {
			s.header.Cells[c] = strings.TrimSpace(s.header.Cells[c] + " " + s.rows[0].Cell(c))
		}
	}
	s.rows = s.rows[1:]
}

func (s *section) isUnits(row sheet.Row) bool {
	isAmount := func(text string) bool { return strings.ContainsAny(text, "123456789") && cell.IsNumber(text) }
	return !slices.ContainsFunc(row.Cells, isAmount) && slices.ContainsFunc(sizeRoles, func(role header.Role) bool {
		text := s.cell(row, role)
		return text != "" && (text == "%" || strings.ContainsAny(text[:1], "([") && !cell.IsNumber(text) || header.IsUnit(text) || scale(text) != 1 && s.name(row) == "")
	})
}

// takeTitleUnits applies a title such as "USD in thousands" to the values of a section.
func (l *Ledger) takeTitleUnits(s *section, titles []sheet.Row) {
	if !s.has(header.Value) || scale(s.heading(header.Value)) != 1 {
		return
	}
	for _, row := range titles {
		text := loneCell(row)
		for _, unit := range []string{"thousands", "000s", "millions", "billions"} {
			if header.HasWord(text, unit) {
				s.header = s.header.Clone()
				s.header.Cells[s.column(header.Value)] += " (" + unit + ")"
				l.note(row.Line, "the values were read in %s, as this line says", unit)
				return
			}
		}
	}
}

// adoptCurrencyColumn finds a column of currency codes by what it holds, where no heading says which it is.
func (s *section) adoptCurrencyColumn() {
	if s.has(header.Currency) || !s.has(header.Value) {
		return
	}
	for c := range min(len(s.header.Cells)+1, maxSearched) {
		codes, others := 0, 0
		for _, row := range s.rows {
			if text := row.Cell(c); len(text) == len("USD") && cell.Currency(text) != "" {
				codes++
			} else if !cell.IsBlank(text) && cell.IsNumber(s.cell(row, header.Value)) {
				others++
			}
		}
		// A column with no heading belongs to the amounts beside it.
		heading := s.header.Cell(c)
		isBeside := c-s.column(header.Value) == 1 || s.column(header.Value)-c == 1
		if codes > others && c != s.column(header.Symbol) && (heading != "" || isBeside) {
			s.columns[header.Currency] = []int{c}
			return
		}
	}
}

// applyCurrencyLines gives the entries below a line that only names a currency that currency,
// unless they have their own.
func (l *Ledger) applyCurrencyLines(rows []sheet.Row) {
	currency := ""
	for row, e := range l.byRow(rows) {
		if text := loneCell(row); isCashCurrency(text) {
			currency = cell.Currency(text)
		} else if e != nil && e.Currency == "" && e.Value.Given {
			e.Currency = currency
		}
	}
	l.Entries = slices.DeleteFunc(l.Entries, func(e Entry) bool { return !e.IsSized() && isCashCurrency(e.Name) })
}

// cashAbove returns the cash on a line such as "Cash balance:, 500" above the positions.
func (r *reader) cashAbove(titles []sheet.Row) ([]Entry, error) {
	s := &section{header: sheet.Row{Cells: []string{"", "cash"}}, columns: map[header.Role][]int{header.Value: {1}}}
	for _, row := range titles {
		label := row.Cell(0)
		if onlySays(label, cashWords+" total") && header.HasWord(label, cashWords) && cell.IsNumber(row.Cell(1)) && !slices.ContainsFunc(row.Cells[2:], cell.IsNumber) {
			n, err := r.number(s, row, header.Value)
			return []Entry{{Line: row.Line, Section: -1, Name: "cash", Class: Cash, Value: Amount{n.Value, true}}}, err
		}
	}
	return nil, nil
}
