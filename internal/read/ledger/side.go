package ledger

import (
	"iter"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// The words for a side, as header.Words gives them. Initials count only under a heading that
// says so, or where both sides occur.
const (
	sellWords = `short sell sold sale sshort sld sto stc verkauf verkaufen vente vendre venta vender venda vendita verkoop salj
		sprzedaz продажа 売 売り 売付 売建 卖 卖出 賣出`
	buyWords = `long buy bought purchase cover bot bto kauf kaufen achat acheter compra comprar acquisto koop kop
		kupno покупка 買 買い 買付 買建 买 买入 買進`
	sellInitials = "s ss sl v 2 5"
	buyInitials  = "b l bc btc k a c 1"
	sideFillers  = "to open close position positions"

	eventHeadings = "transaction type action activity event typ"
	// cashEvents move money and no shares.
	cashEvents = "deposit withdrawal dividend dividends div interest fee fees tax commission einlage entnahme dividende zinsen gebuhren steuern"

	// notSides head columns in which Short or Sell is a holding period or an opinion.
	notSides = "term period duration maturity horizon gain gains tax rating recommendation consensus analyst analysts opinion signal view note notes last recent"
)

// sign returns 1 for a side that buys or is long, -1 for one that sells or is short, and otherwise 0.
func sign(side string) int {
	switch key := header.Key(side); {
	case key == "":
	case key == "closelong", key == "transferout":
		return -1
	case key == "closeshort", key == "transferin", header.HasWord(side, "reinvest reinvestment reinvested"), header.HasWord(side, buyWords) && !header.HasWord(side, "sell sold sale"):
		return 1
	case header.HasWord(side, sellWords), side == "-1":
		return -1
	case header.HasWord(side, buyInitials), side == "+":
		return 1
	case header.HasWord(side, sellInitials):
		return -1
	}
	return 0
}

// adoptSideColumn finds a column of sides by what it holds, where no heading says which it is
// and no size has a sign. It reports whether it found one.
func (s *section) adoptSideColumn() bool {
	if s.has(header.Side) {
		return false
	}
	for c, heading := range s.header.Cells[:min(len(s.header.Cells), maxSearched)] {
		if c != s.column(header.Symbol) && !header.HasWord(heading, notSides) && s.holdsSides(c) && !s.isSigned(c) {
			if s.role(c) == header.Kind {
				s.columns[header.Side] = []int{c}
			} else {
				s.take(header.Side, c, "its cells are sides")
			}
			return true
		}
	}
	return false
}

func (s *section) holdsSides(column int) bool {
	var sells, buys, spelt, traded bool
	// Trades stand among deposits, dividends and whatever else can happen to an account.
	others, isEvents := 0, header.HasWord(s.header.Cell(column), eventHeadings)
	for _, row := range s.rows {
		text := s.side(row, column)
		if cell.IsBlank(text) || !slices.ContainsFunc(row.Cells, cell.IsNumber) || s.isTotal(row, s.name(row)) || onlySays(text, cashWords) {
			continue
		}
		isOther := func(w string) bool { return sign(w) == 0 && !header.HasWord(w, sideFillers) }
		if cell.IsNumber(text) || sign(text) == 0 || slices.ContainsFunc(header.Words(text), isOther) {
			if others++; !isEvents && !header.HasWord(text, cashEvents) || cell.IsNumber(text) {
				return false
			}
			continue
		}
		sells, buys = sells || sign(text) < 0, buys || sign(text) > 0
		spelt = spelt || header.HasWord(text, sellWords)
		traded = traded || header.HasWord(text, "sell sold sale verkauf vente venta")
	}
	if others > 0 {
		return traded
	}
	return spelt || sells && buys && s.holdsOnly(column, "b s", "l s")
}

// holdsOnly reports whether a column's words all come from one of the lists.
func (s *section) holdsOnly(column int, lists ...string) bool {
	return slices.ContainsFunc(lists, func(list string) bool {
		return !slices.ContainsFunc(s.rows, func(row sheet.Row) bool { return row.Cell(column) != "" && !header.HasWord(row.Cell(column), list) })
	})
}

// side returns a row's side, spelling out a yes or no under a heading such as "Short?".
func (s *section) side(row sheet.Row, column int) string {
	text := row.Cell(column)
	if text == "" {
		return ""
	}
	switch heading := header.Key(s.header.Cell(column)); {
	case heading != "short" && heading != "isshort" && heading != "shortflag":
	case header.HasWord(text, "yes y true x"):
		return "short"
	case header.HasWord(text, "no n false"):
		return "long"
	}
	return text
}

// isSigned reports whether any size is negative in the rows that have a side in the column, or nothing.
func (s *section) isSigned(column int) bool {
	return slices.ContainsFunc(s.rows, func(row sheet.Row) bool {
		isNegative := func(role header.Role) bool { return cell.ParseNumber(s.cell(row, role)).Value < 0 }
		return slices.ContainsFunc(sizeRoles, isNegative) && (row.Cell(column) == "" || sign(s.side(row, column)) != 0) && !s.isCash(row, &Entry{Name: s.name(row)}, "") && !s.isTotal(row, s.name(row))
	})
}

// isOtherEvent passes over a row in a list of trades that is neither a purchase nor a sale.
func (l *Ledger) isOtherEvent(s *section, row sheet.Row) bool {
	event := s.side(row, s.column(header.Side))
	if cell.IsBlank(event) || sign(event) != 0 || l.opt.Orders || onlySays(event, "cash") || s.isTotal(row, s.name(row)) ||
		!header.HasWord(event, cashEvents) && s.reasons[s.column(header.Side)] == "" && s.role(s.column(header.Side)) != header.Kind {
		return false
	}
	l.Pass(row.Line, "neither a purchase nor a sale")
	if key := header.Key(event); !slices.Contains(s.events, key) && len(s.events) < maxSearched {
		s.events = append(s.events, key)
		l.leaveOut(row.Line, "", "rows of the kind %s are neither purchases nor sales, and were left out; a list of trades gives no cash", sheet.Quote(event))
	}
	return true
}

// applySide makes all of a row's amounts negative if its side, or any one of them, says so.
func (s *section) applySide(row sheet.Row, e *Entry) error {
	side := s.side(row, s.column(header.Side))
	negative := e.Value.N < 0 || e.Shares.N < 0 || e.Weight.N < 0 && !e.Value.Given && !e.Shares.Given
	switch {
	case e.Class == Total || !e.IsSized():
		return nil
	case cell.IsBlank(side):
	case sign(side) > 0 && negative && e.Class != Cash:
		return sheet.Errorf(row.Line, "the side is %s but the size is negative; correct one of them", sheet.Quote(side))
	case sign(side) < 0:
		negative = true
	case sign(side) == 0 && e.Class != Cash && (e.Shares.N != 0 || e.Value.N != 0 || e.Weight.N != 0):
		return sheet.Errorf(row.Line, "the side %s is none of buy, sell, long and short", sheet.Quote(side))
	}
	for _, c := range s.columns[header.Kind] {
		if text := row.Cell(c); text != "" && text[0]|0x20 == 's' {
			negative = negative || slices.Contains([]string{"short", "sell", "sellshort", "shortsell"}, header.Key(text))
		}
	}
	if shares := s.cell(row, header.Shares); strings.HasSuffix(shares, "S") && cell.IsNumber(strings.TrimSpace(shares[:len(shares)-1])) {
		negative = true // 100S, as statements mark a short
	}
	e.SignedByShares = e.Shares.N < 0 && e.Value.N > 0
	if negative {
		e.negate()
	}
	return nil
}

func (e *Entry) negate() {
	for _, amount := range []*Amount{&e.Value, &e.Shares, &e.Weight} {
		if amount.N > 0 {
			amount.N = -amount.N
		}
	}
}

// applySubheadings makes short the entries below a line such as "Short positions", up to one
// such as "Long positions", in a list that has no negative position.
func (l *Ledger) applySubheadings() {
	if slices.ContainsFunc(l.Entries, func(e Entry) bool {
		return e.Class != Cash && e.Class != Total && min(e.Value.N, e.Shares.N, e.Weight.N) < 0
	}) {
		return
	}
	short := false
	for row, e := range l.byRow() {
		if short && e != nil && e.Class != Cash && (e.Class != Total || header.HasWord(e.Name, "short shorts")) {
			e.negate()
		}
		text := loneCell(row)
		if text == "" {
			continue
		}
		const sellers, buyers = "short shorts sell sells", "long longs buy buys"
		sells, buys := header.HasWord(text, sellers), header.HasWord(text, buyers)
		if sells == buys || !onlySays(text, sellers+" "+buyers) || header.HasWord(text, "fund funds bonds investments") {
			continue
		}
		if short = sells; short {
			l.note(row.Line, "", "the sizes below %s have no sign, and were read as short", sheet.Quote(text))
		}
	}
}

// byRow yields each row with its entry, or with nil.
func (l *Ledger) byRow() iter.Seq2[sheet.Row, *Entry] {
	return func(yield func(sheet.Row, *Entry) bool) {
		next := 0
		for _, row := range l.rows {
			var e *Entry
			if next < len(l.Entries) && l.Entries[next].Line == row.Line {
				e, next = &l.Entries[next], next+1
			}
			if !yield(row, e) {
				return
			}
		}
	}
}

// loneCell returns the text of a row that has just one cell filled, and otherwise "".
func loneCell(row sheet.Row) (text string) {
	for _, c := range row.Cells {
		if c != "" && text != "" {
			return ""
		}
		text += c
	}
	return text
}

// sidedSize returns the size that a heading such as "Short value" or "Shares to sell" names, and
// its sign. The sign is 0 for any other heading.
func sidedSize(heading, sides string, orders bool) (role header.Role, side int) {
	if !header.HasWord(heading, sides) {
		return header.Unknown, 0
	}
	words := header.Words(heading)
	rest := slices.DeleteFunc(slices.Clone(words), func(w string) bool { return w == "to" || header.HasWord(w, sides) })
	if len(words)-len(rest) > 1 && !slices.Contains(words, "to") {
		return header.Unknown, 0
	}
	m := header.Holdings.Parse(strings.Join(rest, " "))
	switch {
	case len(rest) == 0 && orders:
		return header.Shares, sign(heading)
	case m.Is(sizeRoles...):
		return m.Role, sign(heading)
	}
	return header.Unknown, 0
}

// sharesColumn returns the column with a heading such as "Shares sold", or -1.
func (s *section) sharesColumn(side string) int {
	return slices.IndexFunc(s.header.Cells, func(heading string) bool {
		role, _ := sidedSize(heading, side, false)
		return role == header.Shares
	})
}

// pairSides takes in the columns that size one side only. Among holdings, a plain column beside
// both a long and a short one is their net, and is kept.
func (s *section) pairSides(orders bool, below []sheet.Row) {
	positive, negative := map[header.Role]int{}, map[header.Role]int{}
	sides := "long short"
	if orders {
		sides = "buy sell kauf verkauf achat vente compra venta"
	} else if !s.has(sizeRoles...) && s.sharesColumn("bought") >= 0 && s.sharesColumn("sold") >= 0 {
		sides = "bought sold"
	}
	for c, heading := range s.header.Cells {
		role, side := sidedSize(heading, sides, orders)
		if side == 0 || mostCells(c, below, func(n cell.Number) bool { return n.Mark == cell.Text }) {
			continue
		}
		if side > 0 {
			positive[role] = c
		} else {
			negative[role] = c
		}
	}
	s.subtracted = map[header.Role]int{}
	for _, role := range sizeRoles {
		plus, hasPlus := positive[role]
		minus, hasMinus := negative[role]
		switch {
		case hasPlus && s.has(role) && !orders:
			continue
		case hasPlus:
			s.columns[role] = []int{plus}
		case hasMinus && (orders || !s.has(role)):
			s.columns[role] = []int{minus}
		}
		if hasMinus {
			s.subtracted[role] = minus
		}
	}
}

// sizesTrade reports whether a heading names the shares to trade, as against those held.
// In the first column, Trade numbers the rows.
func sizesTrade(heading string, column int) bool {
	const trades = "order trade delta change"
	rest := slices.DeleteFunc(header.Words(heading), func(w string) bool { return header.HasWord(w, trades+" to in") })
	return header.HasWord(heading, trades) && (column > 0 && strings.EqualFold(heading, "trade") ||
		header.Holdings.Parse(strings.Join(rest, " ")).Is(header.Shares))
}
