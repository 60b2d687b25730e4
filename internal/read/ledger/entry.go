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
	asked     cell.Mark
	byRole    map[header.Role]cell.Marks
	all       cell.Marks
}

func newReader(sections []*section, separator byte, asked cell.Mark) *reader {
	r := &reader{separator: separator, asked: asked, byRole: map[header.Role]cell.Marks{}}
	for _, s := range sections {
		for _, row := range s.rows {
			for _, text := range row.Cells {
				r.all.Add(cell.ParseNumber(text).Mark)
			}
			for _, role := range sizeRoles {
				marks := r.byRole[role]
				marks.Add(cell.ParseNumber(s.cell(row, role)).Mark)
				r.byRole[role] = marks
			}
		}
	}
	return r
}

func (r *reader) number(s *section, row sheet.Row, role header.Role) (cell.Number, error) {
	text := s.cell(row, role)
	n := cell.ParseNumber(text)
	switch {
	case n.Mark == cell.Text, n.Percent && role != header.Weight:
		return n, sheet.Errorf(row.Line, "%s under %s is not a plain number; correct it or delete the row", sheet.Quote(text), sheet.Quote(s.heading(role)))
	case math.Abs(n.Value) > maxAmount:
		return n, sheet.Errorf(row.Line, "%s is too large an amount", sheet.Quote(text))
	}
	if n.Mark.IsAmbiguous() {
		decimal := cmp.Or(cell.Decimal(r.byRole[role]), s.decimalByPrice(row, role, n), r.asked, cell.Decimal(r.all))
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
	n.Value *= scale(s.heading(role))
	if role == header.Weight && !n.Percent && inBasisPoints(s.heading(role)) {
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
	less, err := r.number(&section{header: s.header, columns: map[header.Role][]int{role: {column}}}, row, role)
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
	if role != header.Shares || price.Mark.IsAmbiguous() || value.Mark.IsAmbiguous() || scale(s.heading(header.Value)) != 1 {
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
	e := Entry{Line: row.Line, Name: s.name(row), Date: s.cell(row, header.Date)}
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
	if price, err := r.number(s, row, header.Price); err == nil { // a price is only a fallback, so a bad one is none
		e.Price = max(price.Value, 0)
	}
	e.Currency = cmp.Or(s.currency(row), e.Currency)
	e.Class = s.classify(row, e)
	if e.Class == Cash && e.Currency == "" && isCashCurrency(e.Name) && !header.HasWord(s.heading(header.Value), "base") {
		e.Currency = cell.Currency(e.Name)
	}
	if e.Class == Cash && !e.Value.Given && e.Shares.Given {
		e.Value = e.Shares
	}
	return e, s.applySide(row, &e)
}

// isProse reports whether a row is a note that happens to hold separators.
func (s *section) isProse(row sheet.Row) bool {
	if slices.ContainsFunc(row.Cells, cell.IsNumber) {
		return false
	}
	first := row.Cell(0)
	wordy := slices.ContainsFunc(sizeRoles, func(role header.Role) bool { return len(strings.Fields(s.cell(row, role))) > 2 })
	return strings.HasPrefix(first, "#") || strings.Contains(first+" ", ": ") || len(strings.Fields(first)) > 6 || wordy && strings.Contains(first, " ")
}

// name returns the row's ticker, or failing that the best other name that it has.
func (s *section) name(row sheet.Row) string {
	for _, c := range slices.Concat(s.columns[header.Symbol], s.columns[header.Description]) {
		if text := row.Cell(c); !cell.IsBlank(text) || text == "NA" || text == "NAN" || text == "NAT" {
			return header.Name(text)
		}
	}
	return ""
}

// currency returns the money that the row's value is in, if a heading or a column says.
func (s *section) currency(row sheet.Row) string {
	heading := s.heading(header.Value)
	if code := headingCurrency(heading); code != "" {
		return code
	}
	text := header.Name(s.cell(row, header.Currency))
	if header.HasWord(heading, "base") || cell.IsBlank(text) {
		return ""
	}
	return cmp.Or(cell.Currency(text), strings.ToUpper(text))
}

func headingCurrency(heading string) string {
	for word := range strings.FieldsFuncSeq(heading, func(r rune) bool { return strings.ContainsRune(" ()[]_,", r) }) {
		if code := cell.Currency(word); code != "" {
			return code
		}
	}
	return ""
}

// cashElsewhere returns the cash in a statement's summary of assets, for one whose positions have none.
func (r *reader) cashElsewhere(others []*section) ([]Entry, error) {
	for _, s := range others {
		if !s.has(header.Value) || s.has(header.Transaction) || s.title == "" && s.listsPositions() {
			continue
		}
		for _, row := range s.rows {
			if !slices.ContainsFunc(row.Cells, func(text string) bool { return header.Key(text) == "cash" }) {
				continue
			}
			n, err := r.number(s, row, header.Value)
			if err != nil || n.Mark.IsNumber() {
				return []Entry{{Line: row.Line, Section: -1, Name: "cash", Class: Cash, Value: Amount{n.Value, true}}}, err
			}
		}
	}
	return nil, nil
}
