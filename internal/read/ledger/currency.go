package ledger

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
)

func headingCurrency(heading string) string {
	for word := range strings.FieldsFuncSeq(heading, func(r rune) bool { return strings.ContainsRune(" ()[]_,", r) }) {
		if code := cell.Currency(word); code != "" {
			return code
		}
		if strings.EqualFold(word, "pence") || word == "p" && strings.Contains(heading, "(p)") {
			return "GBX"
		}
	}
	return ""
}

func saysBase(heading string) bool {
	return header.HasWord(partCamelCase(heading), "base") || strings.HasSuffix(header.Key(heading), "base")
}

// adoptCurrencyColumn finds a column of currency codes by what it holds, where no heading says which it is.
func (s *section) adoptCurrencyColumn() {
	beside := s.column(header.Value)
	if beside < 0 {
		beside = s.column(header.Price)
	}
	if s.has(header.Currency) || beside < 0 {
		return
	}
	for c := range min(len(s.header.Cells)+1, maxSearched) {
		codes, others := 0, 0
		for _, row := range s.rows[:min(len(s.rows), 10*maxSampled)] {
			if text := row.Cell(c); len(text) == len("USD") && cell.Currency(text) != "" {
				codes++
			} else if !cell.IsBlank(text) && cell.IsNumber(row.Cell(beside)) {
				others++
			}
		}
		// A column with no heading belongs to the amounts beside it.
		isBeside := c-beside == 1 || beside-c == 1 || headingCurrency(s.header.Cell(beside)) != ""
		if codes > others && c != s.column(header.Symbol) && s.role(c) != header.Listing && (s.header.Cell(c) != "" || isBeside) {
			s.take(header.Currency, c, "its cells are currencies")
			return
		}
	}
}

// readHeadings works out what the headings say of every row.
func (s *section) readHeadings() {
	s.scales = map[int]float64{}
	for c, heading := range s.header.Cells[:min(len(s.header.Cells), 10*maxSearched)] {
		if factor := scale(heading); factor != 1 {
			s.scales[c] = factor
		}
	}
	s.valueIn, s.priceIn = headingCurrency(s.heading(header.Value)), headingCurrency(s.heading(header.Price))
	s.inBase, s.inPoints = saysBase(s.heading(header.Value)), inBasisPoints(s.heading(header.Weight))
	s.hasClasses = header.Key(s.heading(header.Kind)) != "type" // under Type, Cash is the kind of account
	// Where a currency follows each amount, each has its own.
	after := func(role header.Role) int {
		if c := s.column(role) + 1; c > 0 && slices.Contains(s.columns[header.Currency], c) {
			return c
		}
		return s.column(header.Currency)
	}
	s.valueCurrency, s.priceCurrency = after(header.Value), after(header.Price)
}

func currencyIn(text string) string {
	if cell.IsBlank(text) {
		return ""
	}
	if strings.EqualFold(text, "pence") {
		return "GBX"
	}
	return cmp.Or(cell.Currency(text), strings.ToUpper(header.Name(text)))
}

// sharper returns the more exact of two names for a currency, and the first if they differ.
func sharper(a, b string) string {
	if major, _ := cell.MajorUnit(b); a == "" || len(b) == len("USD") && b[0] >= 'A' && b[0] <= 'Z' && cell.SameCurrency(a, b) || a == major {
		return b
	}
	return a
}

// clash reports whether two names of currencies cannot be the same money, in any unit.
func clash(a, b string) bool {
	a, _ = cell.MajorUnit(a)
	b, _ = cell.MajorUnit(b)
	return a != "" && b != "" && !cell.SameCurrency(a, b)
}

// dropStraySigns returns the signs of a row's value and price, but for one that goes against the currency that is stated for
// that amount. Such a sign stands where the value and the price differ by a rate, or where both have it.
func (s *section) dropStraySigns(e *Entry, valueSign, priceSign, priceIn, valueIn string) (value, price string) {
	if valueSign == "" && priceSign == "" {
		return "", ""
	}
	if clash(valueSign, s.valueIn) && e.Value.Given {
		e.stray, valueSign = valueSign, ""
	}
	rate := e.impliedRate(e.Price)
	unconverted := near(rate, 1, 1e-4)
	switch {
	case valueSign != "" && priceSign != "" && !clash(valueSign, priceSign):
	case clash(priceSign, priceIn) && (rate == 0 || unconverted), clash(priceSign, cmp.Or(valueSign, s.valueIn)) && unconverted && priceIn == "":
		e.stray, priceSign = priceSign, ""
	case clash(valueSign, valueIn) && s.valueIn == "" && unconverted && !clash(priceIn, valueIn):
		e.stray, valueSign = valueSign, ""
	}
	return valueSign, priceSign
}

// noteStraySigns warns of the first sign that was not believed.
func (l *Ledger) noteStraySigns() {
	for i := range l.Entries {
		if e := &l.Entries[i]; e.stray != "" && e.Class != Total {
			l.note(e.Line, e.Name, "%s has an amount marked %s where the file otherwise says %s, and such marks were passed over; correct whichever is wrong",
				e.Name, e.stray, cmp.Or(e.Currency, e.Quoted))
			return
		}
	}
}

// takeCurrencies gives an entry the currencies that its row states. The signs are those beside its value and its price.
func (s *section) takeCurrencies(e *Entry, valueSign, priceSign string) {
	row := e.row()
	stated := currencyIn(row.Cell(s.priceCurrency))
	own := currencyIn(row.Cell(s.valueCurrency))
	valueSign, priceSign = s.dropStraySigns(e, valueSign, priceSign, cmp.Or(s.priceIn, stated), own)
	e.Quoted = sharper(cmp.Or(priceSign, s.priceIn), stated)
	if s.has(header.Listing) && (e.Price == 0 || e.Quoted == "") {
		e.Quoted = cmp.Or(currencyIn(s.cell(row, header.Listing)), e.Quoted)
	}
	switch major, _ := cell.MajorUnit(own); {
	case !e.Value.Given:
		e.Currency = cmp.Or(e.Quoted, valueSign)
	case s.valueIn != "":
		e.Currency = s.valueIn
	case s.inBase:
	case valueSign != "" && own != "" && (major != own && valueSign == major || !cell.SameCurrency(valueSign, own)):
		e.Currency = valueSign
	case own != "" || valueSign != "":
		e.Currency, e.local = cmp.Or(own, valueSign), s.valueCurrency == s.priceCurrency && own != ""
	default:
		e.Currency, e.local = e.Quoted, e.Quoted != ""
	}
	if e.Class != Cash {
		return
	}
	if isCashCurrency(e.Name) && e.Currency == "" && !s.inBase {
		e.Currency, e.local = cell.Currency(e.Name), true
	}
	for _, word := range strings.FieldsFunc(e.Name, func(r rune) bool { return r < 'A' || r > 'Z' }) {
		if len(word) == len("USD") && cell.Currency(word) != "" {
			e.Quoted = word
		}
	}
	if e.Quoted = cmp.Or(e.Quoted, e.Currency); !cell.IsNumber(s.cell(row, header.Value)) {
		e.Currency = e.Quoted
	}
}

// applyCurrencyLines gives the entries below a line that only names a currency that currency,
// unless they have their own.
func (l *Ledger) applyCurrencyLines() {
	if l.sections[0].inBase {
		return
	}
	currency := ""
	for row, e := range l.byRow() {
		if text := loneCell(row); text != "" && isCashCurrency(text) {
			currency = cell.Currency(text)
			l.Pass(row.Line, "the currency of the rows below it")
		} else if e != nil && e.Currency == "" && e.Value.Given && currency != "" {
			e.Currency, e.Quoted, e.local = currency, cmp.Or(e.Quoted, currency), true
		}
	}
	l.dropPassed()
}

// impliedRate returns a row's value over its quantity and its price in major units, or 0.
func (e *Entry) impliedRate(price float64) float64 {
	_, per := cell.MajorUnit(e.Quoted)
	size := 1.0
	switch e.Class {
	case Cash:
		price, per = 1, 1
	case Option:
		size = e.Terms.Multiplier
	case Future, Bond, Total:
		return 0
	case Stock:
	}
	if rate := e.Value.N * per / (e.Shares.N * price * size); rate > 0 && !math.IsInf(rate, 0) && (e.Class != Cash || cell.IsNumber(e.cell(header.Value))) {
		return rate
	}
	return 0
}

func near(a, b, tolerance float64) bool { return math.Abs(a/b-1) <= tolerance }

// settleMinorUnits puts values in major units, and knows a price in pence by a value in pounds.
func (l *Ledger) settleMinorUnits() {
	warned := false
	for i := range l.Entries {
		e := &l.Entries[i]
		if cmp.Or(e.Quoted, e.Currency) == "GBP" && e.Currency == "GBP" && e.Class == Stock && near(e.impliedRate(e.Price), 0.01, 0.01) {
			e.Quoted = "GBX"
		}
		major, per := cell.MajorUnit(e.Currency)
		if per == 1 {
			continue
		}
		e.Quoted = cmp.Or(e.Quoted, e.Currency)
		rate := e.impliedRate(cmp.Or(e.Price, l.opt.closing(e.Name)))
		if rate == 0 && e.Value.Given && e.local && e.Class < Cash && !warned {
			l.note(e.Line, e.Name, "the value of %s was read in %s, as its currency says; if it is in %s, head the column Value (%[3]s)", e.Name, e.Currency, major)
			warned = true
		}
		if rate == 0 || !e.local || near(rate, per, 0.3) {
			e.Value.N /= per
		}
		e.Currency = major
	}
}
