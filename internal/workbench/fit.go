package workbench

import (
	"cmp"
	"context"
	"fmt"
	"slices"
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

	source   *Dataset
	fitter   *garch.Fitter
	expected data.Date           // the date that its reader takes it to be as of
	lags     map[string]data.Lag // behind the market, by series
	prices   []*data.Series      // within the window: the market's, then those of Assets and CrisisOnly
}

// A NothingFittedError says that the prices in the window allow no fit of the market, or of any asset.
type NothingFittedError struct {
	Skipped  []Skipped
	Warnings diag.List // about the first one's prices, which may be why
}

func (e *NothingFittedError) Error() string {
	message := fmt.Sprintf("cannot fit %s: %s", e.Skipped[0].Name, e.Skipped[0].Reason)
	if others := len(e.Skipped) - 1; others > 0 {
		message += fmt.Sprintf(" (nor %s)", text.Plural(others, "other"))
	}
	for _, w := range e.Warnings[:min(len(e.Warnings), 3)] {
		message += "; warning: " + flagged(w)
	}
	return message
}

// Fit fits the market once, and each asset against it. It reads no price after AsOf, and an
// asset's digits depend on no other asset. An asset that cannot be fitted is skipped, unless all
// are; the calibrated model may still take it, in CrisisOnly. With only one series, the model has a market and no assets.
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
		return nil, &NothingFittedError{[]Skipped{{"the market " + market.Name, flagged(err)}}, checked(market)}
	}

	outcomes := make([]fitOutcome, len(chosen))
	var done atomic.Int64
	err = parallel.For(ctx, req.Workers, len(chosen), func(i int) error {
		known := chosen[i].Between(0, market.Last())
		// One that ended before the window keeps the date to say so.
		outcomes[i] = req.fitSeries(fitter, market, known.Between(min(from, known.Last()), 0))
		progress.report("fitting", 1+int(done.Add(1)), len(chosen)+1)
		return nil
	})
	if err != nil {
		return nil, err
	}

	r := &FitResult{
		From: market.First(), MarketChoice: choice, Skipped: []Skipped{},
		Warnings: append(append(diag.List{}, prices.Warnings...), checked(market)...),
		source:   prices, fitter: fitter, prices: []*data.Series{market}, lags: map[string]data.Lag{}, expected: cmp.Or(req.AsOf, latestDate(chosen)),
	}
	r.Model = fitter.Model(nil)
	r.Simulated = prices.Simulated
	for _, o := range outcomes {
		r.add(o)
	}
	if len(r.Assets) == 0 && len(r.Skipped) > 0 && (!req.CrisisOnlySuffices || len(r.CrisisOnly) == 0) {
		return nil, &NothingFittedError{r.Skipped, slices.Concat(outcomes[0].warnings, checked(market))}
	}
	r.Warnings = append(r.Warnings, r.fitWarnings(everySeries)...)
	return r, nil
}

// A fitOutcome is a series' whole fit, or the reason why there is none and perhaps a calibrated model alone.
type fitOutcome struct {
	prices     *data.Series
	asset      garch.Asset
	err        error
	crisisOnly *garch.CrisisSeries
	warnings   diag.List
	lag        data.Lag
}

func (r FitRequest) fitSeries(fitter *garch.Fitter, market, prices *data.Series) fitOutcome {
	o := fitOutcome{prices: prices}
	if r.last != nil && r.last.Index(prices.Name) >= 0 {
		o.asset, o.err = fitter.Refit(prices, &r.last.Assets[r.last.Index(prices.Name)])
		return o
	}
	o.asset, o.err = fitter.Asset(prices)
	returns, crisisPast := o.asset.Returns, &o.asset.CrisisPast
	if o.err != nil {
		alone, err := fitter.Crisis(prices)
		if err != nil || prices.Name == market.Name {
			o.warnings = checked(prices)
			return o
		}
		o.crisisOnly, returns, crisisPast = &alone, alone.Returns, &alone.CrisisPast
	}
	if prices.Name != market.Name {
		pair := data.Join(market, prices)
		if o.warnings, o.lag = checked(prices), pair.Lag(); returns < max(prices.Len(), market.Len())-1 {
			o.warnings = append(o.warnings, pair.Check()...)
		}
	}
	if r.NoResiduals {
		if *crisisPast = nil; r.Shocks != garch.Empirical && !r.keepPast {
			o.asset.Past = nil
		}
	}
	return o
}

func (r *FitResult) add(o fitOutcome) {
	switch {
	case o.err == nil:
		r.Assets = append(r.Assets, o.asset)
	case o.crisisOnly != nil:
		r.CrisisOnly = append(r.CrisisOnly, *o.crisisOnly)
	}
	if o.err != nil {
		r.Skipped = append(r.Skipped, Skipped{o.prices.Name, flagged(o.err)})
	}
	if o.err == nil || o.crisisOnly != nil {
		r.prices = append(r.prices, o.prices)
	}
	r.Warnings, r.lags[o.prices.Name] = append(r.Warnings, o.warnings...), o.lag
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

// Prices returns the fitted window of the market or of a fitted series, or nil.
func (r *FitResult) Prices(name string) *data.Series { return data.Find(r.prices, name) }

// Paths returns the filtered volatility, correlation and beta of the market or of a fitted
// asset, by date. For any other name they are empty.
func (r *FitResult) Paths(name string) garch.Paths {
	if i := r.Index(name); i >= 0 {
		return r.fitter.Paths(&r.Assets[i], r.Prices(name))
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
		return garch.Series{}, prices, nil, &NothingFittedError{[]Skipped{{series.Name, flagged(err)}}, checked(prices)}
	}
	alone := FitResult{Model: fitter.Model(nil), expected: req.AsOf}
	return fitter.Market, prices, append(checked(prices), alone.fitWarnings(everySeries)...), nil
}
