package ledger

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/cell"
	"github.com/tailpath/tailpath/internal/header"
	"github.com/tailpath/tailpath/internal/sheet"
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
		decimal := cmp.Or(cell.Decimal(r.byRole[role]), r.asked, cell.Decimal(r.all))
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
	return n, nil
}

func (r *reader) entry(s *section, row sheet.Row) (Entry, error) {
	e := Entry{Line: row.Line, Name: s.name(row)}
	if len(row.Cells) > len(s.header.Cells) && slices.ContainsFunc(row.Cells[len(s.header.Cells):], isNumber) && r.separator != 0 {
		return e, sheet.Errorf(row.Line, "the row has %d cells and the header %d; put quotes around numbers that hold a %q",
			len(row.Cells), len(s.header.Cells), string(r.separator))
	}
	if s.isProse(row) {
		return Entry{}, nil
	}
	for i, amount := range []*Amount{&e.Value, &e.Shares, &e.Weight} {
		n, err := r.number(s, row, sizeRoles[i])
		if err != nil && !e.IsSized() {
			return e, err
		}
		if err == nil {
			*amount = Amount{n.Value, n.Mark.IsNumber()}
			e.Currency, e.InPercent = cmp.Or(e.Currency, n.Currency), n.Percent
		}
	}
	e.Currency = cmp.Or(s.currency(row), e.Currency)
	e.Class = s.classify(row, e)
	if e.Class == Cash && !e.Value.Given && e.Shares.Given {
		e.Value = e.Shares
	}
	return e, s.applySide(row, &e)
}

// isProse reports whether a row is a note that happens to hold separators.
func (s *section) isProse(row sheet.Row) bool {
	return !slices.ContainsFunc(row.Cells, isNumber) && !slices.ContainsFunc(row.Cells, func(text string) bool { return text != "" && text[0]-'0' <= 9 }) &&
		(strings.HasPrefix(row.Cell(0), "#") || len(strings.Fields(row.Cell(0))) > 3 || strings.HasSuffix(row.Cell(0), ":"))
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
	for word := range strings.FieldsFuncSeq(heading, func(r rune) bool { return strings.ContainsRune(" ()[]_,", r) }) {
		if code := cell.Currency(word); code != "" {
			return code
		}
	}
	text := s.cell(row, header.Currency)
	if header.HasWord(heading, "base") || cell.IsBlank(text) {
		return ""
	}
	return cmp.Or(cell.Currency(text), strings.ToUpper(text))
}

// applySide makes all of a row's amounts negative if its side, or any one of them, says so.
func (s *section) applySide(row sheet.Row, e *Entry) error {
	const sells, buys = "short sell sold s ss sl sld verkauf verkaufen vente venta venda", "long buy bought cover b l bc bot kauf kaufen achat compra"
	side := s.cell(row, header.Side)
	negative := e.Value.N < 0 || e.Shares.N < 0 || e.Weight.N < 0 && !e.Value.Given && !e.Shares.Given
	switch {
	case e.Class == Total || !e.IsSized():
		return nil
	case header.HasWord(side, buys) && !header.HasWord(side, "sell") && negative && e.Class != Cash:
		return sheet.Errorf(row.Line, "the side is %s but the size is negative; correct one of them", sheet.Quote(side))
	case header.HasWord(side, buys) && !header.HasWord(side, "sell"):
	case header.HasWord(side, sells):
		negative = true
	case !cell.IsBlank(side) && e.Class != Cash && (e.Shares.N != 0 || e.Value.N != 0 || e.Weight.N != 0):
		return sheet.Errorf(row.Line, "the side %s is none of buy, sell, long and short", sheet.Quote(side))
	}
	for _, c := range s.columns[header.Kind] {
		negative = negative || slices.Contains([]string{"short", "sell", "sellshort", "shortsell"}, header.Key(row.Cell(c)))
	}
	for _, amount := range []*Amount{&e.Value, &e.Shares, &e.Weight} {
		if negative && amount.N > 0 {
			amount.N = -amount.N
		}
	}
	return nil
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
