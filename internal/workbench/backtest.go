package workbench

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/backtest"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/text"
)

// A BacktestRequest asks how each loss model would have done in past falls. Start from [DefaultBacktest].
type BacktestRequest struct {
	Risk  RiskRequest `json:"risk,omitzero"`
	Least float64     `json:"least"`

	// HeldOnly scores only the series that the book holds, which is quicker. The book's figures mean the same.
	HeldOnly bool `json:"-"`
}

// DefaultBacktest returns the usual question: falls of 15% or more within six months.
func DefaultBacktest() BacktestRequest { return defaults((*BacktestRequest).Settings) }

// A forecast misses by ten points or more, so a backtest can sample less than a forecast does.
const backtestPrecision = 0.005

// Settings declares the request's settings, those of Risk included.
func (r *BacktestRequest) Settings() setting.List {
	return append(r.Risk.Settings().Except("precision", "horizon"),
		LeastFallSetting(&r.Least),
		setting.Of(&r.Risk.Horizon, "horizon", tradingDays.Between(backtest.MinFallDays, risk.MaxHorizon).Default(126), "the longest fall that is tested, in trading days"),
		precisionSetting(&r.Risk.Precision, backtestPrecision))
}

// LeastFallSetting declares the one setting that a risk request lacks.
func LeastFallSetting(least *float64) setting.Setting {
	fall := setting.Fraction.Default(0.15).Where(func(v float64) bool { return v >= 0.02 && v < 1 }, "is not from 2% to below 100%; write it like 15% or 0.15")
	return setting.Of(least, "least", fall, "the smallest fall of the market that is tested")
}

// Unused returns the settings of Risk that have no part in a backtest, where each fall is its own scenario,
// and only the guided method can steer a path to its depth.
func (r *BacktestRequest) Unused() setting.List {
	return append(r.Risk.Settings().Only("fall", "waypoint", "method", "loss-model", "limit", "replay", "floor", "by-window"), r.Risk.SRISK.Settings()...)
}

// Args returns the flags that reproduce the request.
func (r BacktestRequest) Args() []string { return r.Settings().Args() }

// Validate refuses settings that are impossible whatever the data.
func (r BacktestRequest) Validate() error {
	if r.Risk.Model != "" {
		return badFlag("model", "a backtest fits again before each fall; give the price files instead")
	}
	return cmp.Or(r.Settings().Check(), r.Risk.Validate())
}

// A BacktestResult is the record of each loss model on the user's prices and book.
type BacktestResult struct {
	Market    string    `json:"market"`
	AsOf      data.Date `json:"as_of"` // of the last price read, and of the book's values
	Simulated bool      `json:"simulated,omitempty"`
	Horizon   int       `json:"horizon"`
	Least     float64   `json:"least"`
	*backtest.Record

	Book *portfolio.Book `json:"-"` // nil without holdings
}

// Backtest forecasts each past fall from the prices up to its first day, and compares that with what followed.
// Prices with no fall to test give an error of the kind backtest.NothingToTest.
func Backtest(ctx context.Context, in RiskInputs, req BacktestRequest, progress Progress) (*BacktestResult, error) {
	var warnings diag.List
	if err := req.Validate(); err != nil {
		return nil, err
	}
	for _, s := range req.Unused().Changed() {
		warnings = append(warnings, doubt("", "%v has no effect on a backtest", diag.Setting(s.Name)))
	}
	req.Unused().Reset()
	if err := in.check(req.Risk); err != nil {
		return nil, err
	}
	fit := req.Risk.Fit
	whole, _, err := fit.chooseMarket(in.Prices)
	if err != nil {
		return nil, err
	}
	if _, err := fit.chooseAssets(in.Prices, whole); err != nil {
		return nil, err
	}
	market := whole.Between(fit.From, fit.AsOf)
	test := backtest.CrisisTest{Falls: backtest.Falls(market, req.Risk.Horizon, req.Least), Sampling: req.Risk.options()}
	if len(test.Falls) == 0 {
		return nil, diag.New(backtest.NothingToTest, market.Name, "%s has no fall of %s within %s after its first %d returns (it has %s); give longer prices, or a smaller {least}",
			market.Name, text.Fraction(req.Least), text.Plural(req.Risk.Horizon, "day"), backtest.MinFallHistory, text.Count(max(0, market.Len()-1)))
	}
	fit.Market, fit.Workers, fit.NoResiduals = market.Name, req.Risk.Workers, in.Holdings == nil
	if in.Holdings != nil {
		today, err := in.model(ctx, fit, progress)
		if err != nil {
			return nil, err
		}
		if test.Book, err = in.book(today, req.Risk); err != nil {
			return nil, err
		}
		if warnings = append(warnings, test.Book.Warnings...); req.HeldOnly {
			fit.Assets = test.Book.Series()
		}
	}
	test.Prices, test.Fit = in.Prices.Find, fit.fitAsOf(in.Prices)
	test.Progress = func(done int) { progress.report("falls", done, len(test.Falls)) }
	record, err := test.Run(ctx)
	if err != nil {
		return nil, err
	}
	record.Warnings = append(diag.List{}, slices.Concat(in.Prices.Warnings, warnings, record.Warnings, recordWarnings(record, in.Prices))...)
	return &BacktestResult{market.Name, market.Last(), in.Prices.Simulated, req.Risk.Horizon, req.Least, record, test.Book}, nil
}

// BookBacktest returns the book's part of the usual backtest, for a report. It is nil without a book, prices or a fall to test.
func BookBacktest(ctx context.Context, in RiskInputs, of RiskRequest, progress Progress) (*BacktestResult, error) {
	if in.Holdings == nil || in.Prices == nil || in.Model != nil {
		return nil, nil
	}
	req := DefaultBacktest()
	req.Risk, req.HeldOnly = of, true
	req.Risk.Horizon, req.Risk.Precision, req.Risk.Charts = max(of.Horizon, DefaultRisk().Horizon), max(of.Precision, backtestPrecision), false
	req.Unused().Reset()
	r, err := Backtest(ctx, in, req, progress)
	if err != nil && diag.Of(err).Kind == backtest.NothingToTest || err == nil && r.Models[0].BookError == nil {
		return nil, nil
	}
	return r, err
}

// fitAsOf returns a function that fits as of a past date, and gives no model where the prices until then allow none.
func (r FitRequest) fitAsOf(prices *Dataset) func(context.Context, data.Date) (*garch.Model, error) {
	return func(ctx context.Context, asOf data.Date) (*garch.Model, error) {
		then := r
		then.AsOf = asOf
		fit, err := Fit(ctx, prices, then, nil)
		if _, none := errors.AsType[*NothingFittedError](err); none {
			return nil, nil
		} else if err != nil {
			return nil, err
		}
		return fit.Model, nil
	}
}

// recordWarnings points out jumps within a fall, which may spoil its realised losses, and falls that leave out part of the book.
func recordWarnings(r *backtest.Record, prices *Dataset) (warnings diag.List) {
	var missing, doubted []string
	var example diag.Message
	partial := 0
	for _, f := range r.Falls {
		for _, a := range f.Assets {
			found := prices.Find(a.Name).Between(f.From, f.To).Check()
			if i := slices.IndexFunc(found, func(m diag.Message) bool { return m.Kind == data.Jump }); i >= 0 {
				doubted, example = append(doubted, a.Name), found[i]
			}
		}
		if missing = append(missing, f.Missing...); f.Missing != nil {
			partial++
		}
	}
	if slices.Sort(doubted); doubted != nil {
		warnings = append(warnings, doubt(example.Subject, "jumps in the prices of %s count as real losses or gains; the last is %v", text.List(slices.Compact(doubted), 8), example))
	}
	if slices.Sort(missing); partial > 0 {
		warnings = append(warnings, doubt("", "the book's figures for %d of %s leave out positions that had too few prices then: %s",
			partial, text.Plural(len(r.Falls), "fall"), text.List(slices.Compact(missing), 8)))
	}
	return warnings
}
