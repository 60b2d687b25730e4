package data

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/contract"
	"github.com/tailpath/tailpath/internal/read/ledger"
)

// ParseContract returns an empty position in the option or the future that a symbol names, or false if it names neither.
func ParseContract(symbol string) (Position, bool) {
	e := ledger.Entry{Name: strings.TrimSpace(symbol), Class: ledger.Option}
	terms, ok := contract.Option(e.Name)
	if !ok {
		terms, ok = contract.Future(e.Name, false)
		e.Class = ledger.Future
	}
	e.Terms = &terms
	return newPosition(&e), ok
}

// AddHoldings returns the sum of one or more books, in the first currency that one of them states. It converts nothing:
// each amount keeps its own currency. Positions that are sized in different ways stay apart, under one name.
func AddHoldings(books ...*Holdings) *Holdings {
	if len(books) == 1 {
		return books[0]
	}
	sum, places := &Holdings{}, map[Position]int{}
	var sources []string
	for _, h := range books {
		sum.Currency, sources = cmp.Or(sum.Currency, h.Currency), append(sources, h.Source)
	}
	weighted := 0
	for _, h := range books {
		foreign := h.Currency != "" && !cell.SameCurrency(h.Currency, sum.Currency)
		for _, p := range h.Positions {
			if foreign {
				p.Currency, p.ValueCurrency, p.Converted, p.Rate = cmp.Or(p.Currency, h.Currency), cmp.Or(p.ValueCurrency, h.Currency), false, 0
			}
			sum.addPosition(p, places)
		}
		if sum.addCashOf(h, foreign); slices.ContainsFunc(h.Positions, func(p Position) bool { return p.Measure == ByWeight }) {
			weighted++
		}
		sum.Findings.Merge(h.Findings...)
	}
	sum.Source = strings.Join(sources, " + ")
	sum.Findings.Add(Assumed, "", "the holdings of %s are added up", strings.Join(sources, " and "))
	if weighted > 1 {
		sum.Findings.Add(diag.Doubtful, "", "the weights of several files are added up as shares of one NAV; if each is a whole book, give values or shares")
	}
	sum.Warnings = sum.Findings.Strings()
	return sum
}

func (h *Holdings) addPosition(p Position, places map[Position]int) {
	key := p
	key.Name, key.Value, key.Shares, key.Price, key.Weight, key.Rate = strings.ToUpper(p.Name), 0, 0, 0, 0, 0
	at, again := places[key]
	if !again {
		places[key], h.Positions = len(h.Positions), append(h.Positions, p)
		return
	}
	q := &h.Positions[at]
	if q.Kind == Option && q.Measure == ByValue && q.Price != p.Price && q.Shares*p.Shares != 0 {
		q.Price = 0 // the values give the mean
	}
	if q.Shares += p.Shares; p.Measure != ByShares && (p.Shares == 0 || q.Shares == p.Shares) {
		q.Shares = 0 // one of them has no count
	}
	q.Value, q.Weight = q.Value+p.Value, q.Weight+p.Weight
}

// addCashOf adds another book's cash. If that book's money is foreign, none of it has a value yet.
func (h *Holdings) addCashOf(other *Holdings, foreign bool) {
	if h.CashWeight += other.CashWeight; !foreign {
		h.Cash, h.Balances = h.Cash+other.Cash, append(h.Balances, other.Balances...)
		return
	}
	own := Balance{Currency: other.Currency, Amount: other.Cash}
	for _, b := range other.Balances {
		if b.Amount != 0 || b.Value == 0 {
			own.Amount, b.Value = own.Amount-b.Value, 0
			h.Balances = append(h.Balances, b)
		}
	}
	h.Balances = append(h.Balances, own)
}
