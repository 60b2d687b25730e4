package workbench

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/text"
)

// NoHoldings is the name for a holdings file that leaves the demo's book out.
const NoHoldings = "none"

// A BookRequest says which holdings to use, and how to value and model them.
type BookRequest struct {
	Holdings     string            `json:"holdings,omitempty"`      // a file; the demo has a book of its own
	MoreHoldings []string          `json:"more_holdings,omitempty"` // files that are added to it
	NAV          float64           `json:"nav,omitempty"`           // 0: all positions and cash
	Proxies      []portfolio.Proxy `json:"proxies,omitempty"`
	OptionPrices []OptionPrice     `json:"option_prices,omitempty"`
	Rate         float64           `json:"rate,omitempty"`
	HeldOn       data.Date         `json:"held_on,omitempty"`
	Currency     string            `json:"currency,omitempty"`
	FX           []portfolio.FX    `json:"fx,omitempty"`
	Groups       string            `json:"groups,omitempty"`   // a file
	GroupBy      string            `json:"group_by,omitempty"` // a heading of the holdings
}

// ParseProxy reads NAME=SERIES or NAME=1.5*SERIES. Either may hold an equals sign as tickers do: GC=F.
func ParseProxy(s string) (portfolio.Proxy, error) {
	at := strings.LastIndexByte(s, '=')
	if tail := s[at+1:]; (tail == "F" || tail == "X") && strings.Count(s, "=") > 1 {
		at = strings.LastIndexByte(s[:at], '=')
	}
	p := portfolio.Proxy{Name: strings.TrimSpace(s[:max(at, 0)]), Series: strings.TrimSpace(s[at+1:])}
	if factor, series, scaled := strings.Cut(p.Series, "*"); scaled {
		scale, err := strconv.ParseFloat(strings.TrimSpace(factor), 64)
		if err != nil || scale == 0 || !(math.Abs(scale) <= portfolio.MaxScale) {
			return portfolio.Proxy{}, fmt.Errorf("%q is not a scale from -%d to %[2]d other than 0; write it like FUND=1.5*SP500", factor, portfolio.MaxScale)
		}
		p.Scale, p.Series = scale, strings.TrimSpace(series)
	}
	if p.Name == "" || p.Series == "" {
		return portfolio.Proxy{}, fmt.Errorf("%q is not NAME=SERIES; write it like VOO=SP500", s)
	}
	return p, nil
}

// An OptionPrice is the premium, for one share, of an option that the holdings do not price.
type OptionPrice struct {
	Name  string  `json:"name"`
	Price float64 `json:"price"`
}

func (p OptionPrice) String() string { return p.Name + "=" + text.Exact(p.Price) }

func parseOptionPrice(s string) (OptionPrice, error) {
	at := strings.LastIndexByte(s, '=')
	name := strings.TrimSpace(s[:max(at, 0)])
	price, err := text.ParseAmount(s[at+1:])
	if err != nil || name == "" {
		return OptionPrice{}, fmt.Errorf("%q is not SYMBOL=PRICE; write it like 'SPX 06/19/2026 5000 P=12.5'", s)
	}
	return OptionPrice{name, price}, nil
}

// parseCurrency reads a code in any letter case. A minor unit, such as pence, stands for its currency.
func parseCurrency(s string) (string, error) {
	code, _ := data.MajorUnit(strings.TrimSpace(s))
	if code = strings.ToUpper(code); len(code) != len("USD") || strings.ContainsFunc(code, func(r rune) bool { return r < 'A' || r > 'Z' }) {
		return "", fmt.Errorf("%q is not a currency's code; write it like USD", s)
	}
	return code, nil
}

// parseFX reads CODE=SERIES or CODE=1/SERIES.
func parseFX(s string) (f portfolio.FX, err error) {
	code, series, _ := strings.Cut(s, "=")
	if f.Series, f.Inverse = strings.CutPrefix(strings.TrimSpace(series), "1/"); f.Series == "" {
		return f, fmt.Errorf("%q is not CODE=SERIES; write it like GBP=CABLE, or JPY=1/YEN for a series that is quoted the other way round", s)
	}
	f.Currency, err = parseCurrency(code)
	return f, err
}

// Settings declares the request's settings.
func (r *BookRequest) Settings() setting.List {
	holdings := setting.FirstAndMore(&r.Holdings, &r.MoreHoldings, "holdings", setting.File,
		"positions by value, shares or weight; several files are added up, and none leaves out the demo's book")
	add, forget := holdings.Set, holdings.Clear
	holdings.Set = func(path string) error {
		if path == NoHoldings || r.Holdings == NoHoldings { // the later counts
			forget()
		}
		return add(path)
	}
	premium := setting.New("SYMBOL=PRICE", parseOptionPrice, OptionPrice.String).Where(func(p OptionPrice) bool { return p.Price > 0 }, "is not a price above zero")
	return setting.List{
		holdings,
		setting.Of(&r.NAV, "nav", setting.Amount.Positive().Between(0, portfolio.MaxValue).Or("all positions and cash"), "the net asset value, such as 10m"),
		setting.Many(&r.Proxies, "proxy", setting.New("NAME=SERIES", ParseProxy, portfolio.Proxy.String), "model a holding or an underlying by another series, as in VOO=SP500 or BOND=0.4*TLT"),
		setting.Many(&r.OptionPrices, "option-price", premium, "the premium for one share of an option that is traded, or held without a price"),
		setting.Of(&r.Rate, "rate", setting.Fraction.Between(-0.2, 0.9), "the interest rate in the prices of options, such as 4%"),
		setting.Of(&r.HeldOn, "held-on", setting.LastDay.Or("the as-of date"), "the holdings' date, if later than the as-of date; options are moved back with the same life and moneyness"),
		setting.Of(&r.Currency, "currency", setting.Text.Named("CODE").ReadBy(parseCurrency).Or("the holdings'"), "the book's own currency, into which all else is converted"),
		setting.Many(&r.FX, "fx", setting.New("CODE=SERIES", parseFX, portfolio.FX.String), "the series of a currency's rate, as in GBP=CABLE or JPY=1/YEN; names like GBPUSD need none"),
		setting.Of(&r.Groups, "groups", setting.File, "a table of names and their groups, for subtotals"),
		setting.Of(&r.GroupBy, "group-by", setting.Text.Named("COLUMN"), "take the groups from this column of the holdings, such as Sector or Account"),
	}
}

// Validate refuses settings that are impossible whatever the holdings.
func (r BookRequest) Validate() error {
	for i, p := range r.Proxies {
		for _, earlier := range r.Proxies[:i] {
			if strings.EqualFold(p.Name, earlier.Name) && !strings.EqualFold(p.Target(), earlier.Target()) {
				return badFlag("proxy", "%s is given both %s and %s; choose one", p.Name, earlier.Target(), p.Target())
			}
		}
	}
	for i, f := range r.FX {
		if slices.ContainsFunc(r.FX[:i], func(earlier portfolio.FX) bool { return earlier.Currency == f.Currency && earlier != f }) {
			return badFlag("fx", "%s is given two series; choose one", f.Currency)
		}
	}
	for i, p := range r.OptionPrices {
		if slices.ContainsFunc(r.OptionPrices[:i], func(earlier OptionPrice) bool { return earlier.Name == p.Name && earlier != p }) {
			return badFlag("option-price", "%s is given two prices; choose one", p.Name)
		}
	}
	if r.Groups != "" && r.GroupBy != "" {
		return badFlag("group-by", "it and {groups} both set the groups; give one")
	}
	return r.Settings().Check()
}
