package workbench

import (
	"context"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/text"
)

const (
	// Enough paths are simulated for this many to lie beyond the level, within the limits.
	varTailPaths             = 2500
	minVaRPaths, maxVaRPaths = 1 << 16, 1 << 19
	// maxVaRBookLosses is the most paths times positions that a simulation keeps for a book's quantiles.
	maxVaRBookLosses = 1 << 26
	// fewTailCases is the count of paths or past days beyond the level under which a figure is doubted.
	fewTailCases = 10
)

// A VaRResult holds losses over the next Days: of simple return for a series, of money for the book.
type VaRResult struct {
	Level     float64      `json:"level"`
	Days      int          `json:"days"`
	AsOf      data.Date    `json:"as_of,omitempty"`
	From      data.Date    `json:"from,omitempty"` // the first price fitted
	Shocks    garch.Shocks `json:"shocks"`
	Seed      uint64       `json:"seed"`
	Kernel    string       `json:"kernel,omitempty"` // if anything was simulated
	Simulated bool         `json:"simulated,omitempty"`

	Market    SeriesVaR   `json:"market"`
	Assets    []SeriesVaR `json:"assets"` // the market's again, if there is no other series
	Portfolio *BookVaR    `json:"portfolio,omitempty"`
	Skipped   []Skipped   `json:"skipped"`
	Warnings  diag.List   `json:"warnings"`

	Book *Book `json:"-"`
}

// TailLoss is the loss that is exceeded with the chance 1 − level, and the mean loss when it is.
type TailLoss struct {
	VaR      float64   `json:"var"`
	ES       float64   `json:"es"`
	SE       float64   `json:"var_se"` // of the simulation alone
	Paths    int       `json:"paths"`  // 0 where the figures are exact
	Backtest *Backtest `json:"backtest,omitempty"`
}

// SeriesVaR is the tail loss of one unit of a series.
type SeriesVaR struct {
	Name string `json:"name"`
	TailLoss
}

// BookVaR is the tail loss of the modelled positions.
type BookVaR struct {
	TailLoss
	Value      float64      `json:"value"`
	Gross      float64      `json:"gross"`
	Cash       float64      `json:"cash"`
	NAV        float64      `json:"nav"`
	Unmodelled []Unmodelled `json:"unmodelled"`
}

// Inputs returns a risk request that names the same files and model, for [LoadRiskInputs].
func (r VaRRequest) Inputs() RiskRequest {
	req := DefaultRisk()
	req.Fit, req.Model, req.Book = r.Fit, r.Model, r.Book
	return req
}

// VaR returns value at risk and expected shortfall for the market, each asset and the book.
func VaR(ctx context.Context, in RiskInputs, req VaRRequest, progress Progress) (*VaRResult, error) {
	for _, err := range []error{req.Validate(), in.check(req.Inputs())} {
		if err != nil {
			return nil, err
		}
	}
	req.Fit.Workers, req.Fit.NoResiduals = req.Workers, in.Holdings == nil
	fit, err := in.model(ctx, req.Fit, progress)
	if err != nil {
		return nil, err
	}
	r := &VaRResult{
		Level: req.Level, Days: req.Days, AsOf: fit.AsOf, From: fit.From, Shocks: fit.Shocks, Seed: req.Seed, Simulated: fit.Simulated,
		Skipped: append([]Skipped{}, fit.Skipped...), Warnings: append(diag.List{}, fit.Warnings...),
	}
	options := risk.Options{
		MinPaths: max(minVaRPaths, min(int(varTailPaths/(1-req.Level)), maxVaRPaths)), Seed: req.Seed, Workers: req.Workers,
		Partial: func(partial *risk.Result) { progress.report("simulating", int(100*partial.Done), 100) },
	}
	if in.Holdings != nil {
		if r.Book, err = valueBook(in.Holdings, req.Book, fit.Model, in.Prices, fit.Skipped); err != nil {
			return nil, err
		}
		options.Book, r.Warnings = r.Book.Values(), append(r.Warnings, r.Book.Warnings...)
		options.MinPaths = min(options.MinPaths, maxVaRBookLosses/len(options.Book))
	}
	forecast, err := forecastLosses(ctx, fit.Model, req.Days, options)
	if err != nil {
		return nil, err
	}
	trials := &backtestTrials{}
	if req.Backtest {
		if trials, err = backtest(ctx, in.Prices, fit.Model, options.Book, req, progress); err != nil {
			return nil, err
		}
	}
	r.fill(fit.Model, forecast, trials)
	r.Warnings = append(r.Warnings, r.doubts(fit.Model, req)...)
	return r, nil
}

func (r *VaRResult) fill(m *garch.Model, f *lossForecast, trials *backtestTrials) {
	measure := func(loss lossTail, paths int, trials []VaRTrial) TailLoss {
		return TailLoss{loss.Quantile(r.Level), loss.Shortfall(r.Level), quantileError(loss, r.Level, paths), paths, newBacktest(trials, r.Level)}
	}
	series := func(name string) SeriesVaR {
		return SeriesVaR{name, measure(f.series[name], f.paths, trials.series[name])}
	}
	r.Kernel, r.Market, r.Warnings = f.kernel, series(m.Market.Name), append(r.Warnings, f.warnings...)
	for _, a := range m.Assets {
		r.Assets = append(r.Assets, series(a.Name))
	}
	if len(r.Assets) == 0 {
		r.Assets = []SeriesVaR{r.Market}
	}
	if b := r.Book; b != nil {
		r.Portfolio = &BookVaR{measure(f.book, f.bookPaths, trials.book), b.Net(), b.Gross(), b.Cash, b.NAV, append([]Unmodelled{}, b.Unmodelled...)}
	}
}

// Series returns the market's row and then the other series'.
func (r *VaRResult) Series() []SeriesVaR {
	others := slices.DeleteFunc(slices.Clone(r.Assets), func(s SeriesVaR) bool { return s.Name == r.Market.Name })
	return append([]SeriesVaR{r.Market}, others...)
}

func (r *VaRResult) doubts(m *garch.Model, req VaRRequest) diag.List {
	var warnings diag.List
	if days := len(m.Market.Past); r.Shocks == garch.Empirical && float64(days)*(1-r.Level) < fewTailCases {
		warnings = append(warnings, doubt("", "empirical shocks: fewer than %d of the %s days lie beyond %s, and nothing worse than the worst can happen; use more prices or {shocks} t",
			fewTailCases, text.Count(days), text.Fraction(r.Level)))
	}
	if !req.Backtest {
		return warnings
	}
	full := r.Market.Backtest
	check := func(name string, b *Backtest) {
		switch {
		case b == nil:
			warnings = append(warnings, doubt(name, "%s: no backtest, as there are too few earlier prices to fit", name))
		case full != nil && b.Forecasts < full.Forecasts:
			warnings = append(warnings, doubt(name, "%s: the backtest covers %d of %d periods, the first ending on %s; the others lack a price or a fit",
				name, b.Forecasts, full.Forecasts, b.Trials[0].Date))
		}
	}
	for _, s := range r.Series() {
		check(s.Name, s.Backtest)
	}
	if r.Portfolio != nil {
		check("the book", r.Portfolio.Backtest)
	}
	if full != nil && full.Expected < 2.49 {
		warnings = append(warnings, doubt("", "backtest: only %.2g exceedances are expected in %d periods, so the tests can show little", full.Expected, full.Forecasts))
	}
	return warnings
}
