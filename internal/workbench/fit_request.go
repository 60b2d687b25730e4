package workbench

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/garch"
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
	Workers     int  `json:"-"`
}

// Args returns the flags that reproduce the request.
func (r FitRequest) Args() []string {
	var args []string
	args = withFlag(args, "market", r.Market, "")
	for _, name := range r.Assets {
		args = withFlag(args, "asset", name, "")
	}
	args = withFlag(args, "from", r.From.String(), "")
	args = withFlag(args, "window", cmp.Or(r.Window, "all"), "all")
	args = withFlag(args, "as-of", r.AsOf.String(), "")
	args = withFlag(args, "shocks", string(cmp.Or(r.Shocks, garch.Normal)), string(garch.Normal))
	args = withFlag(args, "dcc", string(cmp.Or(r.DCC, garch.Standardized)), string(garch.Standardized))
	if r.Mean {
		args = append(args, "--mean")
	}
	if r.Symmetric {
		args = append(args, "--symmetric")
	}
	return args
}

// Validate refuses settings that are impossible whatever the prices.
func (r FitRequest) Validate() error {
	span, err := parseFitSpan(r.Window)
	switch {
	case err != nil:
		return err
	case r.From != 0 && span.count != 0:
		return badFlag("window", "it and {from} both set the first price; give one")
	case r.AsOf != 0 && r.From >= r.AsOf:
		return badFlag("from", "%s must be before {as-of} %s", r.From, r.AsOf)
	case r.Shocks.Validate() != nil:
		return badFlag("shocks", "%q is not known; use normal, t or empirical", r.Shocks)
	case r.DCC.Validate() != nil:
		return badFlag("dcc", "%q is not known; use standardized or raw", r.DCC)
	}
	return nil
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

var fitSpanPattern = regexp.MustCompile(`^(\d{1,5}(?:\.\d+)?) *(y|yrs?|years?|m|mo|months?|w|weeks?|d|days?)$`)

func parseFitSpan(s string) (fitSpan, error) {
	typed := strings.ToLower(strings.TrimSpace(s))
	if typed == "" || typed == "all" {
		return fitSpan{}, nil
	}
	if match := fitSpanPattern.FindStringSubmatch(typed); match != nil {
		count, _ := strconv.ParseFloat(match[1], 64)
		unit := match[2][0]
		if unit == 'y' {
			count, unit = 12*count, 'm'
		}
		if count >= 1 && count == float64(int(count)) {
			return fitSpan{int(count), unit}, nil
		}
	}
	return fitSpan{}, badFlag("window", "%q is not a span; write it like 5y, 18m, 100w, 500d or all", s)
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
