package workbench

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/setting"
)

// A FitRequest chooses the series, the prices and the model to fit. The zero value fits
// every series against the default market on all its prices.
type FitRequest struct {
	Market    string       `json:"market,omitempty"`
	Assets    []string     `json:"assets,omitempty"` // default: all but the market, which may also be named here
	From      data.Date    `json:"from,omitempty"`   // the first price used
	Window    string       `json:"window,omitempty"` // instead of From: 5y, 18m, 100w, 500d (trading days) or all
	AsOf      data.Date    `json:"as_of,omitempty"`  // the last price used
	Shocks    garch.Shocks `json:"shocks,omitempty"`
	DCC       garch.Form   `json:"dcc,omitempty"`
	Mean      bool         `json:"mean,omitempty"`
	Symmetric bool         `json:"symmetric,omitempty"`

	// NoResiduals saves the memory of the residual correlation where no book will need it. Empirical shocks keep it.
	NoResiduals bool `json:"-"`
	// CrisisOnlySuffices accepts a fit in which only the calibrated model takes any series, as a book of new listings needs.
	CrisisOnlySuffices bool `json:"-"`
	Workers            int  `json:"-"`

	keepPast bool         // for empirical shocks beside those asked for, whatever NoResiduals says
	last     *garch.Model // in a backtest, the fit to start from
}

// Settings declares the request's settings.
func (r *FitRequest) Settings() setting.List {
	window := setting.Text.Named("SPAN").Or("all").Suggesting("2y", "5y", "10y").Checked(func(s string) error { _, err := parseFitSpan(s); return err })
	shocks := setting.OneOf("KIND", garch.Normal, garch.StudentT, garch.Empirical).ReadBy(infallible(garch.ParseShocks))
	form := setting.OneOf("FORM", garch.Standardized, garch.Raw).ReadBy(infallible(garch.ParseForm))
	return setting.List{
		setting.Of(&r.Market, "market", setting.Series.Or("a well-known index, else the first series"), "the series whose fall is the crisis"),
		setting.Of(&r.Window, "window", window, "fit on the last span of prices, such as 5y, 18m or 500d"),
		setting.Of(&r.From, "from", setting.FirstDay.Or("set by the window"), "the first price to fit on, instead of a window"),
		setting.Of(&r.AsOf, "as-of", setting.LastDay.Or("the last price"), "the day that counts as today; later prices are not used"),
		setting.Of(&r.Shocks, "shocks", shocks, "whether daily surprises come from a normal curve, a fat-tailed one, or past days"),
		setting.Of(&r.DCC, "dcc", form, "whether correlation follows standardised shocks, as Engle has it, or raw returns, as the paper does"),
		setting.Of(&r.Mean, "mean", setting.Switch, "fit a constant mean return instead of zero"),
		setting.Of(&r.Symmetric, "symmetric", setting.Switch, "fit plain GARCH(1,1): losses and gains raise volatility alike"),
		setting.Many(&r.Assets, "asset", setting.Series.Or("all but the market"), "a series to fit"),
	}
}

// infallible reads a word, and leaves it to the check to refuse an unknown one.
func infallible[T any](parse func(string) T) func(string) (T, error) {
	return func(s string) (T, error) { return parse(s), nil }
}

// Args returns the flags that reproduce the request.
func (r FitRequest) Args() []string { return r.Settings().Args() }

// Validate refuses settings that are impossible whatever the prices.
func (r FitRequest) Validate() error {
	switch span, _ := parseFitSpan(r.Window); {
	case r.From != 0 && span.count != 0:
		return badFlag("window", "it and {from} both set the first price; give one")
	case r.AsOf != 0 && r.From >= r.AsOf:
		return badFlag("from", "%s must be before {as-of} %s", r.From, r.AsOf)
	}
	return r.Settings().Check()
}

func (r FitRequest) options() garch.Options {
	return garch.Options{Shocks: r.Shocks, Form: r.DCC, Mean: r.Mean, Symmetric: r.Symmetric}
}

// cut returns the prices of s that a valid request uses. A window counts back from the last of
// them, not from AsOf, so that a file cut at that date gives the same result without the flag.
func (r FitRequest) cut(s *data.Series) (prices *data.Series, from data.Date) {
	prices, from = s.Between(r.From, r.AsOf), r.From
	if span, _ := parseFitSpan(r.Window); span.count > 0 && prices.Len() > 0 {
		from = span.start(prices.Dates)
		prices = prices.Between(from, 0)
	}
	return prices, from
}

// A fitSpan is a count of months ('m'), weeks ('w') or trading days ('d'). A count of 0 is all prices.
type fitSpan struct {
	count int
	unit  byte
}

var fitSpanPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(\d{1,5}(?:\.\d+)?) *(y|yrs?|years?|m|mo|months?|w|weeks?|d|days?)$`)
})

func parseFitSpan(s string) (fitSpan, error) {
	typed := strings.ToLower(strings.TrimSpace(s))
	if typed == "" || typed == "all" {
		return fitSpan{}, nil
	}
	if match := fitSpanPattern().FindStringSubmatch(typed); match != nil {
		count, _ := strconv.ParseFloat(match[1], 64)
		unit := match[2][0]
		if unit == 'y' {
			count, unit = 12*count, 'm'
		}
		if count >= 1 && count == float64(int(count)) {
			return fitSpan{int(count), unit}, nil
		}
	}
	return fitSpan{}, fmt.Errorf("%q is not a span; write it like 5y, 18m, 100w, 500d or all", s)
}

// start returns the first date of the span that ends on the last of the dates.
func (s fitSpan) start(dates []data.Date) data.Date {
	last := dates[len(dates)-1]
	switch s.unit {
	case 'd':
		return dates[max(0, len(dates)-1-s.count)]
	case 'w':
		return last - data.Date(7*s.count)
	}
	year, month, day := last.Time().Date()
	month -= time.Month(s.count)
	return min(data.NewDate(year, month, day), data.NewDate(year, month+1, 0)) // a short month has no 31st
}
