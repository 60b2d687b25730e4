package workbench

import (
	"cmp"
	"context"
	"fmt"
	"sync/atomic"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/kernel"
	"github.com/tailpath/tailpath/internal/parallel"
	"github.com/tailpath/tailpath/internal/text"
)

// A Skipped series has no result, for the reason given.
type Skipped struct {
	Name   string `json:"name"`
	Reason string `json:"reason"`
}

// A FitResult is a fitted model with what was left out of it. As JSON it is a model file.
type FitResult struct {
	*garch.Model
	From         data.Date `json:"from"`          // the market's first price used; the last is AsOf
	MarketChoice string    `json:"market_choice"` // MarketNamed, MarketIndex or MarketFirst
	Skipped      []Skipped `json:"skipped"`
	Warnings     diag.List `json:"warnings"`

	fitter *garch.Fitter
	prices []*data.Series // within the window: the market's, then each of Assets'
}

// A NothingFittedError says that the prices in the window allow no fit of the market, or of any asset.
type NothingFittedError struct{ Skipped []Skipped }

func (e *NothingFittedError) Error() string {
	message := fmt.Sprintf("cannot fit %s: %s", e.Skipped[0].Name, e.Skipped[0].Reason)
	if others := len(e.Skipped) - 1; others > 0 {
		message += fmt.Sprintf(" (nor %s)", text.Plural(others, "other"))
	}
	return message
}

// Fit fits the market once, and each asset against it. It reads no price after AsOf, and an
// asset's digits depend on no other asset. An asset that cannot be fitted is skipped, unless all
// are. With only one series, the model has a market and no assets.
func Fit(ctx context.Context, prices *Dataset, req FitRequest, progress Progress) (*FitResult, error) {
	_, badKernel := kernel.Choose() // is no fault of the prices
	if err := cmp.Or(req.Validate(), badKernel); err != nil {
		return nil, err
	}
	whole, choice, err := req.chooseMarket(prices)
	if err != nil {
		return nil, err
	}
	chosen, err := req.chooseAssets(prices, whole)
	if err != nil {
		return nil, err
	}
	progress.report("fitting", 0, len(chosen)+1)
	market, from := req.cut(whole)
	fitter, err := garch.NewFitter(market, req.options())
	if err != nil {
		return nil, &NothingFittedError{[]Skipped{{"the market " + market.Name, flagged(err)}}}
	}

	type outcome struct {
		prices   *data.Series
		asset    garch.Asset
		err      error
		warnings diag.List
	}
	outcomes := make([]outcome, len(chosen))
	var done atomic.Int64
	err = parallel.For(ctx, req.Workers, len(chosen), func(i int) error {
		o := &outcomes[i]
		known := chosen[i].Between(0, market.Last())
		o.prices = known.Between(min(from, known.Last()), 0) // one that ended before the window keeps the date to say so
		if o.asset, o.err = fitter.Asset(o.prices); o.err == nil && chosen[i] != whole {
			o.warnings = o.prices.Check()
			if o.asset.Returns < max(o.prices.Len(), market.Len())-1 {
				o.warnings = append(o.warnings, data.Join(market, o.prices).Check()...)
			}
		}
		if req.NoResiduals && req.Shocks != garch.Empirical {
			o.asset.Past = nil
		}
		progress.report("fitting", 1+int(done.Add(1)), len(chosen)+1)
		return nil
	})
	if err != nil {
		return nil, err
	}

	r := &FitResult{
		From: market.First(), MarketChoice: choice, Skipped: []Skipped{},
		Warnings: append(append(diag.List{}, prices.Warnings...), market.Check()...),
		fitter:   fitter, prices: []*data.Series{market},
	}
	var assets []garch.Asset
	for _, o := range outcomes {
		if o.err != nil {
			r.Skipped = append(r.Skipped, Skipped{o.prices.Name, flagged(o.err)})
			continue
		}
		assets, r.prices, r.Warnings = append(assets, o.asset), append(r.prices, o.prices), append(r.Warnings, o.warnings...)
	}
	if len(assets) == 0 && len(r.Skipped) > 0 {
		return nil, &NothingFittedError{r.Skipped}
	}
	r.Model = fitter.Model(assets)
	r.Simulated = prices.Simulated
	r.Warnings = append(r.Warnings, r.fitWarnings(cmp.Or(req.AsOf, latestDate(chosen)))...)
	return r, nil
}

func latestDate(series []*data.Series) (latest data.Date) {
	for _, s := range series {
		latest = max(latest, s.Last())
	}
	return latest
}

// Stored returns the result in the form that is best written as a model file.
func (r *FitResult) Stored() *FitResult {
	stored := *r
	stored.Model = r.Compact()
	return &stored
}

// Prices returns the fitted window of the market or of a fitted asset, or nil.
func (r *FitResult) Prices(name string) *data.Series { return data.Find(r.prices, name) }

// Paths returns the filtered volatility, correlation and beta of the market or of a fitted
// asset, by date. For any other name they are empty.
func (r *FitResult) Paths(name string) garch.Paths {
	if i := r.Index(name); i >= 0 {
		return r.fitter.Paths(&r.Assets[i], r.prices[i+1])
	}
	if name == r.Market.Name {
		one := garch.Q{{1, 1}, {1, 1}}
		return r.fitter.Paths(&garch.Asset{Series: r.Market, DCC: garch.DCC{QBar: one}}, r.prices[0])
	}
	return garch.Paths{}
}

// FitAlone fits one series' volatility with no market, on the window that req chooses.
// It also returns the prices in that window, and the warnings about them and about the fit.
func FitAlone(series *data.Series, req FitRequest) (fit garch.Series, prices *data.Series, warnings diag.List, err error) {
	if err := req.Validate(); err != nil {
		return garch.Series{}, nil, nil, err
	}
	prices, _ = req.cut(series)
	fitter, err := garch.NewFitter(prices, req.options())
	if err != nil {
		return garch.Series{}, prices, nil, &NothingFittedError{[]Skipped{{series.Name, flagged(err)}}}
	}
	alone := FitResult{Model: fitter.Model(nil)}
	return fitter.Market, prices, append(prices.Check(), alone.fitWarnings(req.AsOf)...), nil
}
