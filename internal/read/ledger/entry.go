package ledger

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// maxAmount keeps sums and products of amounts finite.
const maxAmount = 1e18

// A reader reads rows, knowing what the whole file shows about its decimal mark.
type reader struct {
	separator byte
	opt       Options
	byRole    map[header.Role]cell.Marks
	kinds     map[string]kindWords
	all       cell.Marks
}

func newReader(sections []*section, separator byte, opt Options) *reader {
	r := &reader{separator: separator, opt: opt, kinds: map[string]kindWords{}, byRole: map[header.Role]cell.Marks{}}
	for _, s := range sections {
		for _, row := range s.rows {
			for _, text := range row.Cells {
				r.all.Add(cell.ParseNumber(text).Mark)
			}
		}
		for _, role := range []header.Role{header.Value, header.Shares, header.Weight, header.Rate} {
			marks, c := r.byRole[role], s.column(role)
			for i := 0; c >= 0 && i < len(s.rows); i++ {
				marks.Add(cell.ParseNumber(s.rows[i].Cell(c)).Mark)
			}
			r.byRole[role] = marks
		}
	}
	return r
}

func (r *reader) number(s *section, row sheet.Row, role header.Role) (cell.Number, error) {
	return r.numberAt(s, row, s.column(role), role)
}

func (r *reader) numberAt(s *section, row sheet.Row, column int, role header.Role) (cell.Number, error) {
	text := row.Cell(column)
	n := cell.ParseNumber(text)
	switch {
	case n.Mark == cell.Text, n.Percent && role != header.Weight:
		return n, sheet.Errorf(row.Line, "%s under %s is not a plain number; correct it or delete the row", sheet.Quote(text), sheet.Quote(s.header.Cell(column)))
	case math.Abs(n.Value) > maxAmount:
		return n, sheet.Errorf(row.Line, "%s is too large an amount", sheet.Quote(text))
	}
	if n.Mark.IsAmbiguous() {
		decimal := cmp.Or(cell.Decimal(r.byRole[role]), s.decimalByPrice(row, role, n), r.opt.Decimal, cell.Decimal(r.all))
		switch {
		case decimal != cell.Blank:
		case n.Mark == cell.MaybeComma && r.separator != ';' && role != header.Weight && n.Currency != "EUR",
			n.Mark == cell.MaybePoint && (role == header.Weight || n.Currency == "" && (r.separator == ',' || r.separator == 0)):
			decimal = cell.Point
		default:
			return n, sheet.ErrWhichDecimal(row.Line, text)
		}
		n.Value = n.Mark.Settle(n.Value, decimal)
	}
	n.Value *= cmp.Or(s.scales[column], 1)
	if role == header.Weight && !n.Percent && s.inPoints {
		n.Value, n.Percent = n.Value/1e4, true
	}
	return n, nil
}

// size returns a row's number for a role, less that in the column of the short or selling side.
func (r *reader) size(s *section, row sheet.Row, role header.Role) (cell.Number, error) {
	n, err := r.number(s, row, role)
	column, ok := s.subtracted[role]
	if err != nil || !ok {
		return n, err
	}
	if column == s.column(role) {
		n.Value = -math.Abs(n.Value)
		return n, nil
	}
	less, err := r.numberAt(s, row, column, role)
	if !n.Mark.IsNumber() {
		n = less
		n.Value = 0
	}
	if n.Value >= 0 { // else it is already the net
		n.Value -= math.Abs(less.Value)
	}
	return n, err
}

// decimalByPrice returns the decimal mark with which shares times the price make the value, if any.
func (s *section) decimalByPrice(row sheet.Row, role header.Role, shares cell.Number) cell.Mark {
	price, value := cell.ParseNumber(s.cell(row, header.Price)), cell.ParseNumber(s.cell(row, header.Value))
	if role != header.Shares || price.Mark.IsAmbiguous() || value.Mark.IsAmbiguous() || s.scales[s.column(header.Value)] != 0 {
		return cell.Blank
	}
	for _, decimal := range []cell.Mark{cell.Point, cell.Comma} {
		if ratio := shares.Mark.Settle(shares.Value, decimal) * price.Value / value.Value; math.Abs(math.Abs(ratio)-1) < 0.05 {
			return decimal
		}
	}
	return cell.Blank
}

func (r *reader) entry(s *section, row sheet.Row) (Entry, error) {
	e := Entry{Line: row.Line, Name: s.name(row), section: s, cells: row.Cells}
	if len(row.Cells) > len(s.header.Cells) && slices.ContainsFunc(row.Cells[len(s.header.Cells):], cell.IsNumber) && r.separator != 0 {
		return e, sheet.Errorf(row.Line, "the row has %d cells and the header %d; put quotes around numbers that hold a %q",
			len(row.Cells), len(s.header.Cells), string(r.separator))
	}
	if s.isProse(row) {
		return Entry{}, nil
	}
	for i, amount := range []*Amount{&e.Value, &e.Shares, &e.Weight} {
		n, err := r.size(s, row, sizeRoles[i])
		if err != nil && !e.IsSized() {
			return e, err
		}
		if err == nil {
			*amount = Amount{n.Value, n.Mark.IsNumber()}
			e.Currency, e.InPercent = cmp.Or(e.Currency, n.Currency), n.Percent
		}
	}
	price, err := r.number(s, row, header.Price)
	if err == nil { // a price is only a fallback, so a bad one is none
		e.Price = max(price.Value, 0)
	}
	if rate, err := r.number(s, row, header.Rate); err == nil {
		e.Rate = max(rate.Value, 0)
	}
	r.classify(&e)
	if e.Class == Bond && price.Percent {
		e.Price = max(100*price.Value, 0)
	}
	if e.Class == Cash && !e.Value.Given && e.Shares.Given {
		e.Value = e.Shares
	}
	if e.Class == Stock {
		e.Name = r.opt.seriesIn(e.Name)
	}
	s.takeCurrencies(&e, e.Currency, price.Currency)
	return e, s.applySide(row, &e)
}

// isProse reports whether a row is a note that happens to hold separators.
func (s *section) isProse(row sheet.Row) bool {
	if cell.IsNumber(s.cell(row, header.Value)) || hasNumber(row) {
		return false
	}
	first := cmp.Or(row.Cells...)
	wordy := slices.ContainsFunc(sizeRoles, func(role header.Role) bool { return len(strings.Fields(s.cell(row, role))) > 2 })
	return strings.HasPrefix(first, "#") || strings.HasPrefix(first, "```") || strings.Contains(first+" ", ": ") || len(strings.Fields(first)) > 6 || wordy && strings.Contains(first, " ")
}

func (s *section) nameColumns() []int {
	if !s.has(header.Description, header.Underlying) {
		return s.columns[header.Symbol]
	}
	return slices.Concat(s.columns[header.Symbol], s.columns[header.Description], s.columns[header.Underlying])
}

// name returns the row's ticker, or failing that the best other name that it has.
func (s *section) name(row sheet.Row) string {
	for _, c := range s.nameColumns() {
		if text := row.Cell(c); !cell.IsBlank(text) || text == "NA" || text == "NAN" || text == "NAT" {
			return header.Name(text)
		}
	}
	return ""
}
