package data

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/ledger"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// MajorUnit returns the currency of which a code is a unit, and how many of the unit make one:
// GBP and 100 for GBX or GBp, and GBP and 1 for GBP.
func MajorUnit(code string) (major string, per float64) {
	return cell.MajorUnit(cmp.Or(cell.Currency(code), code))
}

// PriceAt returns a close of the position's series in major units. It is taken to be in the series' currency, or if that is
// "", in the position's. Where that makes it about 100 times the position's own price, or a hundredth, the two are
// in different units: the position's then counts, and rescaled is set.
func (p Position) PriceAt(closing float64, seriesCurrency string) (price float64, rescaled bool) {
	_, own := MajorUnit(p.Currency)
	_, per := MajorUnit(cmp.Or(seriesCurrency, p.Currency))
	price = closing / per
	for _, factor := range []float64{100, 0.01} {
		if math.Abs(math.Log(price*own/p.Price/factor)) < math.Log(1.5) {
			if factor < 1 && per != 1 && p.Currency == "" {
				return price, false // the position's price is in the series' minor unit too
			}
			return price / factor, true
		}
	}
	return price, false
}

// Worth returns the position's value as far as the file gives it, with its currency, where "" is the holdings' money. A stock's
// shares are valued at the given price in major units, or if that is 0, at the file's. ok is false if there is no such value.
func (p Position) Worth(price float64) (value float64, currency string, ok bool) {
	if p.Measure == ByValue {
		return p.Value, p.ValueCurrency, true
	}
	major, per := MajorUnit(p.Currency)
	if price = cmp.Or(price, p.Price/per); p.Measure != ByShares || price == 0 || cmp.Or(p.Kind, Stock) != Stock {
		return 0, "", false
	}
	if p.Rate > 0 {
		return p.Shares * price * p.Rate, "", true
	}
	return p.Shares * price, major, true
}

// chooseCurrency takes the base currency for the holdings' money, or else the commonest.
func (h *Holdings) chooseCurrency(entries []ledger.Entry, base string) {
	counts, first := map[string]int{}, map[string]int{}
	isConverted := false
	for i := range entries {
		e := &entries[i]
		isConverted = isConverted || e.Converted || e.Rate > 0
		if e.Currency != "" {
			counts[e.Currency], first[e.Currency] = counts[e.Currency]+1, cmp.Or(first[e.Currency], e.Line)
			if n, most := counts[e.Currency], counts[h.Currency]; n > most || n == most && first[e.Currency] < first[h.Currency] {
				h.Currency = e.Currency
			}
		}
	}
	if at := slices.IndexFunc(entries, func(e ledger.Entry) bool { return e.Converted }); base == "" && at >= 0 {
		base = entries[at].Currency // that of its value, if the file names it
	}
	if base != "" || isConverted {
		h.Currency = base
	}
	for i := range entries {
		e := &entries[i]
		major, _ := MajorUnit(e.Quoted)
		for _, code := range [...]string{e.Currency, major} {
			if h.Currency != "" && len(h.Currency) != len("USD") || h.Currency == "¥" {
				if code != "" && code != h.Currency && cell.SameCurrency(h.Currency, code) && !e.Converted {
					h.Currency = code // USD for $
				}
			}
		}
		if h.mixed == nil && !h.isInMoney(e) && (e.Value.Given && e.Class != ledger.Cash || e.Rate == 0 && !e.Weight.Given) {
			others := "other rows"
			if line := first[h.Currency]; line != 0 && line < e.Line {
				others = "the rows above"
			}
			h.mixed = inFile(h.Source, sheet.Errorf(e.Line, "%s is in %s and %s are in %s; different currencies cannot be added up, so convert them to one",
				sheet.Quote(e.Name), e.Currency, others, cmp.Or(h.Currency, "another")))
		}
	}
}

func (h *Holdings) isInMoney(e *ledger.Entry) bool {
	return e.Currency == "" || h.Currency != "" && cell.SameCurrency(h.Currency, e.Currency)
}

// CheckOneCurrency returns an error if the file has an amount that is not in the holdings' money, and neither a rate nor a weight for it.
func (h *Holdings) CheckOneCurrency() error { return h.mixed }

func (h *Holdings) addCash(e *ledger.Entry) {
	var part Balance
	switch part.Weight = e.Weight.N; {
	case !e.Value.Given:
		h.CashWeight += e.Weight.N
	case !h.isInMoney(e):
		part.Amount = e.Value.N
	case !e.Converted:
		part.Amount, part.Value = e.Value.N, e.Value.N
	case e.Shares.Given && e.Shares != e.Value:
		part.Amount, part.Value = e.Shares.N, e.Value.N
	default:
		part.Value = e.Value.N
	}
	h.Cash += part.Value
	code, _ := MajorUnit(cmp.Or(e.Quoted, e.Currency))
	if code == "" {
		return
	}
	if cell.SameCurrency(code, h.Currency) && h.Currency != "" {
		code = h.Currency
	} else if h.isInMoney(e) && !e.Converted {
		part.Amount = 0 // only its name has the currency, and the value is in the holdings' money
	}
	i := slices.IndexFunc(h.Balances[:min(len(h.Balances), maxNamesakes)], func(b Balance) bool { return b.Currency == code })
	if i < 0 {
		i, h.Balances = len(h.Balances), append(h.Balances, Balance{Currency: code})
	}
	b := &h.Balances[i]
	b.Amount, b.Value, b.Weight = b.Amount+part.Amount, b.Value+part.Value, b.Weight+part.Weight
}
