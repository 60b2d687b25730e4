package workbench

import (
	"cmp"
	"context"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/backtest"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/finance/risk"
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

	Book *portfolio.Book `json:"-"`
}

// SeriesVaR is the tail loss of one unit of a series.
type SeriesVaR struct {
	Name string `json:"name"`
	backtest.Tail
}

// BookVaR is the tail loss of the modelled positions.
type BookVaR struct {
	backtest.Tail
	Value      float64                `json:"value"`
	Gross      float64                `json:"gross"`
	Cash       float64                `json:"cash"`
	NAV        float64                `json:"nav"`
	Unmodelled []portfolio.Unmodelled `json:"unmodelled"`
}

// Inputs returns a risk request that names the same files and model, for [LoadRiskInputs].
func (r VaRRequest) Inputs() RiskRequest {
	req := DefaultRisk()
	req.LossModel = risk.DCC // value at risk needs GJR-GARCH
	req.Fit, req.Model, req.Book = r.Fit, r.Model, r.Book
	return req
}

// VaR returns value at risk and expected shortfall for the market, each asset and the book.
func VaR(ctx context.Context, in RiskInputs, req VaRRequest, progress Progress) (*VaRResult, error) {
	if err := cmp.Or(req.Validate(), in.check(req.Inputs())); err != nil {
		return nil, err
	}
	req.Fit.Workers, req.Fit.NoResiduals, req.Fit.keepPast = req.Workers, in.Holdings == nil, true
	fit, err := in.model(ctx, req.Fit, progress)
	if err != nil {
		return nil, err
	}
	r := &VaRResult{
		Level: req.Level, Days: req.Days, AsOf: fit.AsOf, From: fit.From, Shocks: fit.Shocks, Seed: req.Seed, Simulated: fit.Simulated,
		Skipped: append([]Skipped{}, fit.Skipped...),
	}
	if r.Book, err = in.book(fit, req.Inputs()); err != nil {
		return nil, err
	}
	r.Warnings = fit.warningsFor(r.Book, req.Inputs())
	forecast, err := backtest.VaR(ctx, fit.Model, r.Book, backtest.Options{
		Level: req.Level, Days: req.Days, Empirical: true, Seed: req.Seed, Workers: req.Workers, Progress: progress,
	})
	if err == nil && req.Backtest {
		err = forecast.Test(ctx, req.rolling(in.Prices, fit.Model))
	}
	if err != nil {
		return nil, err
	}
	r.Kernel, r.Market = forecast.Kernel, SeriesVaR{fit.Market.Name, *forecast.Series[fit.Market.Name]}
	for _, a := range fit.Assets {
		r.Assets = append(r.Assets, SeriesVaR{a.Name, *forecast.Series[a.Name]})
	}
	if len(r.Assets) == 0 {
		r.Assets = []SeriesVaR{r.Market}
	}
	if b := r.Book; b != nil {
		r.Portfolio = &BookVaR{*forecast.Book, b.Net(), b.Gross(), b.Cash, b.NAV, append([]portfolio.Unmodelled{}, b.Unmodelled...)}
		r.Warnings = append(r.Warnings, b.Warnings...)
	}
	r.Warnings = append(r.Warnings, forecast.Warnings...)
	return r, nil
}

// quarterlyRefit is the default for many series, whose fits are most of a backtest's time.
const quarterlyRefit = 63

// rolling refits the series of today's model on past dates.
func (r VaRRequest) rolling(prices *Dataset, today *garch.Model) backtest.Rolling {
	r.Fit.Market, r.Fit.Assets, r.Fit.Workers = today.Market.Name, []string{today.Market.Name}, 1
	for _, a := range today.Assets {
		r.Fit.Assets = append(r.Fit.Assets, a.Name)
	}
	if len(today.Assets) > backtest.ManyAssets && !r.RefitGiven && r.Refit == DefaultVaR().Refit {
		r.Refit = quarterlyRefit
	}
	resume := func(ctx context.Context, asOf data.Date, last *garch.Model) (*garch.Model, error) {
		req := r.Fit
		req.last, req.Workers = last, r.Workers // such fits follow one another, so each may use every core
		return req.fitAsOf(prices)(ctx, asOf)
	}
	return backtest.Rolling{Prices: prices.Find, Fit: r.Fit.fitAsOf(prices), Resume: resume, From: r.Fit.From, Start: r.Start, Refit: r.Refit}
}

// Series returns the market's row and then the other series'.
func (r *VaRResult) Series() []SeriesVaR {
	others := slices.DeleteFunc(slices.Clone(r.Assets), func(s SeriesVaR) bool { return s.Name == r.Market.Name })
	return append([]SeriesVaR{r.Market}, others...)
}
