package ledger

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
	"github.com/tailpath/tailpath/internal/text"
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
				l.note(row.Line, "", "the values were read in %s, as this line says", unit)
				return
			}
		}
	}
}

// quantityCurrency returns the currency of a quantity that is written as money, unless the user named its column as the shares.
func (e *Entry) quantityCurrency() string {
	if e.section.sharesAsAsked() {
		return ""
	}
	return cell.ParseNumber(e.cell(header.Shares)).Currency
}

// takeMoneyAsValue reads a size such as $5,000 as the value, though it stands under the shares, where a row gives no other.
func (l *Ledger) takeMoneyAsValue() {
	var names []string
	line := 0
	for i := range l.Entries {
		e := &l.Entries[i]
		if e.Class == Stock && e.cells != nil && !e.Value.Given && e.Shares.Given && e.quantityCurrency() != "" {
			e.Value, e.Shares = e.Shares, Amount{}
			names, line = append(names, e.Name), cmp.Or(line, e.Line)
		}
	}
	if len(names) > 0 {
		l.note(line, "", "%s: the quantity is money, and was read as the value; if it is shares, give {shares-column}", text.List(names, 8))
	}
}
