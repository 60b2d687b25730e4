package ledger

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// uses name the roles for a user.
var uses = map[header.Role]string{
	header.Symbol: "name", header.Description: "name", header.Value: "value", header.Shares: "shares", header.Weight: "weight", header.Price: "price",
	header.Side: "side", header.Kind: "kind", header.Currency: "currency", header.Listing: "market currency", header.Rate: "exchange rate",
	header.Underlying: "underlying", header.Strike: "strike", header.Expiry: "expiry", header.Right: "right", header.Multiplier: "multiplier",
	header.Detail: "kind of row", header.Date: "date", header.Status: "status", header.Filled: "filled", header.Remaining: "remaining",
	header.Target: "target", header.ADV: "adv", header.Spread: "spread", header.Lot: "lot", header.Participation: "max_participation", header.Sigma: "sigma",
}

// A Column is what one column of a table was taken for.
type Column struct {
	Line, Number      int // of the header, and from 1
	Heading, Use, Why string
	IsText            bool
}

// Columns describes the columns of each different header that was read.
func (l *Ledger) Columns() (columns []Column) {
	seen := map[string]bool{}
	sections := l.sections
	if len(sections) == 0 && len(l.others) > 0 {
		sections = []*section{slices.MaxFunc(l.others, func(a, b *section) int { return len(a.rows) - len(b.rows) })}
	}
	for _, s := range sections {
		key := strings.Join(s.header.Cells, "\x00")
		if seen[key] || len(seen) == maxLayouts {
			continue
		}
		seen[key] = true
		for c, heading := range s.header.Cells {
			texts, numbers := 0, 0
			for _, row := range s.rows[:min(len(s.rows), maxSampled)] {
				mark := cell.ParseNumber(row.Cell(c)).Mark
				texts, numbers = texts+btoi(mark == cell.Text), numbers+btoi(mark.IsNumber())
			}
			if use, why := s.describe(c, texts+numbers == 0, texts > numbers); heading != "" || texts+numbers > 0 {
				columns = append(columns, Column{s.header.Line, c + 1, heading, use, why, texts > numbers})
			}
		}
	}
	return columns
}

func (s *section) describe(c int, isEmpty, isText bool) (use, why string) {
	role := s.role(c)
	use = uses[role]
	isName := role == header.Symbol || role == header.Description
	switch first := slices.Concat(s.columns[header.Symbol], s.columns[header.Description], []int{c})[0]; {
	case s.isSubtracted(c):
		return "short or sold", "its heading"
	case isName && c != first:
		return "other name", "used where " + sheet.Quote(s.header.Cell(first)) + " is blank"
	case use != "" && (isName || role == header.Kind || c == s.column(role) || c == s.valueCurrency || c == s.priceCurrency):
		return use, cmp.Or(s.reasons[c], "its heading")
	case use != "":
		return "", sheet.Quote(s.heading(role)) + " is preferred for the " + use
	case s.reasons[c] != "":
		return "", s.reasons[c]
	case isEmpty:
		return "", "empty"
	case isText:
		return "", "text, which can group the positions"
	}
	return "", "not a size or a price of today"
}

// Passed yields each row that is neither a header that was read nor in use, with the reason.
func (l *Ledger) Passed(inUse []Entry) iter.Seq2[sheet.Row, string] {
	return func(yield func(sheet.Row, string) bool) {
		const used, other = 1, 2
		state := make([]uint8, len(l.rows))
		set := func(line int, to uint8) {
			if i, found := slices.BinarySearchFunc(l.rows, line, func(row sheet.Row, line int) int { return row.Line - line }); found {
				state[i] = to
			}
		}
		for _, s := range l.others {
			for _, row := range append([]sheet.Row{s.header}, s.rows...) {
				set(row.Line, other*uint8(btoi(s.isKnown() || s.interrupts)))
			}
		}
		for _, s := range l.sections {
			set(s.header.Line, used)
		}
		for i := range inUse {
			set(inUse[i].Line, used)
		}
		for i, row := range l.rows {
			why := "no name and size: a caption or a note"
			switch {
			case state[i] == used:
				continue
			case state[i] == other:
				why = "in a table that lists no positions held"
			case row.Line < l.sections[0].header.Line:
				why = "above the header"
			}
			if !yield(row, cmp.Or(l.passed[row.Line], why)) {
				return
			}
		}
	}
}

// A Cells is the row that an entry was read from.
type Cells struct{ headings, cells []string }

// Cells returns the entry's row.
func (e *Entry) Cells() Cells {
	if e.section == nil {
		return Cells{}
	}
	return Cells{e.section.header.Cells, e.cells}
}

// Under returns the cell under a heading, in any letter case, or in a column numbered from 1.
func (c Cells) Under(heading string) (text string, found bool) {
	column := slices.IndexFunc(c.headings, func(h string) bool { return strings.EqualFold(h, heading) })
	if column < 0 {
		column = findColumn(sheet.Row{Cells: c.headings}, heading)
	}
	if text = (sheet.Row{Cells: c.cells}).Cell(column); cell.IsBlank(text) {
		text = ""
	}
	return header.Name(text), column >= 0
}

// OtherNames returns what else the row calls its instrument: a description, an ISIN.
func (e *Entry) OtherNames() (names []string) {
	for _, c := range slices.Concat(e.section.columns[header.Symbol], e.section.columns[header.Description]) {
		if text := header.Name(e.row().Cell(c)); !cell.IsBlank(text) && !strings.EqualFold(text, e.Name) {
			names = append(names, text)
		}
	}
	return names
}
