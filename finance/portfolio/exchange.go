package portfolio

import (
	"cmp"
	"math"
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/cell"
)

// An FX names the series that gives the book's money for one unit of a currency, or with Inverse the other way round.
type FX struct {
	Currency string `json:"currency"`
	Series   string `json:"series"`
	Inverse  bool   `json:"inverse,omitempty"`
}

func (f FX) String() string { return f.Currency + "=" + route{{f.Series, f.Inverse}}.name() }

// A route is the series whose product is an exchange rate: one, or two through a third currency.
type route []leg

type leg struct {
	series  string
	inverse bool
}

// name is that of the product: GBPUSD, 1/USDJPY or GBPUSD/EURUSD.
func (r route) name() string {
	var above, below []string
	for _, l := range r {
		if l.inverse {
			below = append(below, l.series)
		} else {
			above = append(above, l.series)
		}
	}
	return strings.Join(append([]string{cmp.Or(strings.Join(above, "*"), "1")}, below...), "/")
}

// A pair is the rate of a base currency in a quote currency.
type pair struct {
	base, quote string
	leg
}

var pairName = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(?:C:|FX:|\^)?([A-Z]{3})[/._ -]?([A-Z]{3})(?:=X| CURNCY|\.FOREX)?$`)
})

// otherPairNames are FRED's.
var otherPairNames = map[string]string{
	"DEXUSEU": "EURUSD", "DEXUSUK": "GBPUSD", "DEXUSAL": "AUDUSD", "DEXUSNZ": "NZDUSD", "DEXJPUS": "USDJPY", "DEXSZUS": "USDCHF",
	"DEXCAUS": "USDCAD", "DEXSDUS": "USDSEK", "DEXNOUS": "USDNOK", "DEXDNUS": "USDDKK", "DEXHKUS": "USDHKD", "DEXCHUS": "USDCNY",
}

// pairsOf returns the rates that a series' name says it holds: none, or one each way.
func pairsOf(series string) []pair {
	name := strings.ToUpper(strings.TrimSpace(series))
	if len(name) == len("JPY=X") && strings.HasSuffix(name, "=X") {
		name = "USD" + name
	}
	m := pairName().FindStringSubmatch(cmp.Or(otherPairNames[name], name))
	if m == nil || cell.Currency(m[1]) != m[1] || cell.Currency(m[2]) != m[2] {
		return nil
	}
	return []pair{{m[1], m[2], leg{series, false}}, {m[2], m[1], leg{series, true}}}
}

var suffixCurrencies = map[string]string{
	".L": "GBP", ".PA": "EUR", ".DE": "EUR", ".AS": "EUR", ".MI": "EUR", ".MC": "EUR", ".SW": "CHF", ".ST": "SEK", ".OL": "NOK", ".CO": "DKK",
	".T": "JPY", ".HK": "HKD", ".TO": "CAD", ".AX": "AUD", ".NS": "INR", ".SA": "BRL",
}

// listedIn returns the usual currency of the exchange that a symbol's suffix names, or "". It is only ever a hint.
func listedIn(symbol string) string { return suffixCurrencies[strings.ToUpper(path.Ext(symbol))] }

// An exchange knows the rates into a book's own currency.
type exchange struct {
	home     string // "" if nothing says
	unstated string // that of the amounts for which the holdings name none
	unnamed  bool   // the holdings are converted into a currency that they do not name
	routes   []pair
	written  map[string]float64 // the holdings' own rates, into any one currency
}

func major(currency string) string {
	code, _ := data.MajorUnit(currency)
	return code
}

// isoCode reads a sign as the currency that it most often stands for.
func isoCode(currency string) string {
	return cmp.Or(map[string]string{"$": "USD", "¥": "JPY"}[currency], currency)
}

func (v *valuer) newExchange(h *data.Holdings) (*exchange, error) {
	x := &exchange{home: major(cmp.Or(v.Currency, h.Currency)), written: map[string]float64{}}
	converted := slices.ContainsFunc(h.Positions, func(p data.Position) bool { return p.Converted })
	if x.unnamed = x.home == "" && converted; x.home == "" && !converted {
		x.home = v.commonestCurrency(h)
	}
	x.unstated = cmp.Or(h.Currency, x.home)
	x.written[isoCode(x.unstated)] = 1
	for _, p := range h.Positions {
		code := isoCode(major(p.Currency))
		if p.Rate > 0 && x.written[code] == 0 {
			x.written[code] = p.Rate
		}
		if code != "" && !converted { // the holdings' currency is only the commonest of their rows'
			x.unstated = x.home
		}
	}
	for _, b := range h.Balances {
		if b.Amount*b.Value > 0 && x.written[isoCode(b.Currency)] == 0 {
			x.written[isoCode(b.Currency)] = b.Value / b.Amount
		}
	}
	for _, f := range v.FX {
		series := v.names.Find(f.Series)
		if series == "" {
			return nil, diag.New(diag.BadInput, f.Series, "{fx} %s: there is no series named %q; add its prices or name another", f, f.Series)
		}
		x.routes = append(x.routes, pair{major(f.Currency), isoCode(x.home), leg{series, f.Inverse}})
	}
	x.routes = append(x.routes, v.pairs...)
	return x, nil
}

// commonestCurrency returns that of most of the holdings' series, as their providers give it.
func (v *valuer) commonestCurrency(h *data.Holdings) (commonest string) {
	counts := map[string]int{}
	for _, p := range h.Positions {
		if code := major(v.quotedIn(v.names.Find(p.Name))); code != "" {
			if counts[code]++; counts[code] > counts[commonest] || counts[code] == counts[commonest] && code > commonest {
				commonest = code
			}
		}
	}
	return commonest
}

func (x *exchange) isForeign(currency string) bool {
	return currency != "" && (x.unnamed || x.home != "" && !cell.SameCurrency(currency, x.home))
}

// route returns the series that take a currency into the book's, or nil.
func (x *exchange) route(currency string) route {
	from, to := isoCode(currency), isoCode(x.home)
	find := func(base string) int {
		return slices.IndexFunc(x.routes, func(p pair) bool { return p.base == base && p.quote == to })
	}
	if at := find(from); at >= 0 {
		return route{x.routes[at].leg}
	}
	for _, first := range x.routes {
		if first.base == from {
			if at := find(first.quote); at >= 0 {
				return route{first.leg, x.routes[at].leg}
			}
		}
	}
	return nil
}

// rate returns the book's money for one unit of a currency today: from the prices, else from the holdings, else 0.
func (a *appraisal) rate(currency string) float64 {
	if !a.isForeign(currency) {
		return 1
	}
	if r := a.route(currency); r != nil {
		rate := 1.0
		for _, l := range r {
			closing, _ := a.close(l.series)
			if l.inverse && closing > 0 {
				closing = 1 / closing
			}
			rate *= closing
			a.warnings.Merge(a.staleRate(l.series)...)
		}
		if rate > 0 {
			return rate
		}
	}
	if home := a.written[isoCode(a.home)]; home > 0 {
		return a.written[isoCode(currency)] / home
	}
	return 0
}

// A missingRateError stops the valuation of the whole book, since its NAV cannot be had.
type missingRateError struct{ diag.Message }

func (e missingRateError) Unwrap() error { return e.Message }

// inHome converts a holding's amount into the book's money.
func (a *appraisal) inHome(name string, amount float64, currency string) (float64, error) {
	if amount == 0 {
		return 0, nil
	}
	if rate := a.rate(currency); rate > 0 {
		return amount * rate, nil
	}
	if a.home == "" {
		return 0, missingRateError{diag.New(diag.BadInput, name, "%s is in %s, and nothing says which currency the book is in; give {currency}", name, currency)}
	}
	code, home := isoCode(currency), isoCode(a.home)
	return 0, missingRateError{diag.New(diag.BadInput, name, "%s is in %s and the book in %s, and there is no exchange rate; add the prices of %s%s "+
		"(the symbol %[4]s%[5]s=X downloads them), name another series with {fx} %[4]s=SERIES, or give the holdings a column FX Rate; {currency} sets the book's own",
		name, currency, a.home, code, home)}
}

// expose makes an instrument move with a currency, as far as the model allows.
func (a *appraisal) expose(in *instrument, name, currency string) {
	if converted, ok := a.Converted[in.price]; ok {
		if currency, in.converted = converted, true; in.kind == Stock && in.scale == 1 {
			return
		}
	}
	if !a.isForeign(currency) {
		return
	}
	switch r := a.route(currency); {
	case r == nil:
		a.note(name, "the rate of %s is held still, so that currency's risk is left out; to count it, add the prices of %s%s or name a series with {fx}",
			currency, isoCode(currency), cmp.Or(isoCode(a.home), "USD"))
	case a.whyNotModelled(r.name()) == nil:
		in.rate = r.name()
	case len(r) == 1 && a.whyNotModelled(r[0].series) == nil:
		in.rate, in.inverse = r[0].series, true
	default:
		a.note(name, "the rate of %s is held still, so that currency's risk is left out: %v", currency, a.whyNotModelled(r.name()))
	}
	in.converted = in.converted && in.rate != ""
}

// cash returns all the cash in the book's money, and a position for each foreign currency whose rate moves.
func (a *appraisal) cash() (total float64, foreign []Position, err error) {
	h := a.holdings
	total = h.Cash + a.weightScale*h.CashWeight
	rest := data.Balance{Currency: a.unstated, Value: h.Cash, Weight: h.CashWeight}
	balances := slices.Clone(h.Balances)
	for i, b := range balances {
		if b.Amount != 0 || b.Value != 0 {
			balances[i].Weight = 0 // it is beside an amount, and no part of CashWeight
		}
		rest.Value, rest.Weight = rest.Value-b.Value, rest.Weight-balances[i].Weight
	}
	if math.Abs(rest.Value) < 1e-12*math.Abs(h.Cash) {
		rest.Value = 0
	}
	rest.Amount = rest.Value
	for _, b := range append(balances, rest) {
		name, value := isoCode(b.Currency)+" cash", b.Value
		switch {
		case b.Amount != 0 && (b.Value == 0 || a.isForeign(h.Currency)):
			value, err = a.inHome(name, b.Amount, b.Currency)
		case a.isForeign(h.Currency):
			value, err = a.inHome(name, b.Value, h.Currency)
		}
		if err != nil {
			return 0, nil, err
		}
		total += value - b.Value
		if value += a.weightScale * b.Weight; value == 0 {
			continue
		}
		in := &instrument{kind: Currency, scale: 1}
		if a.expose(in, name, b.Currency); in.rate != "" {
			at := slices.IndexFunc(foreign, func(p Position) bool { return p.Name == name })
			if at < 0 {
				at, foreign = len(foreign), append(foreign, newPosition(name, in, a.rate(b.Currency)))
			}
			foreign[at] = foreign[at].Sized(foreign[at].Size + value)
		}
	}
	return total, foreign, nil
}
