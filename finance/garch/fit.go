package garch

import (
	"fmt"
	"math"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/scratch"
)

// A Fitter holds a market's fitted model and fits assets against it. Each fit depends only on
// the prices given to it, and several may run at once.
type Fitter struct {
	Market Series

	options Options
	days    marketDays
}

// NewFitter fits the market on its own dates. For a series that needs no market, that is the whole fit.
// Errors here and in [Fitter.Asset] give the reason and leave the series' name to the caller.
func NewFitter(market *data.Series, options Options) (*Fitter, error) {
	returns := market.Returns()
	s, sigma, err := fitDated(market.Name, market.Dates, returns, options, nil)
	if err != nil {
		return nil, err
	}
	s.Past = make(Past, len(returns))
	for t, shock := range s.standardize(returns, sigma) {
		s.Past[t] = clampShock(shock)
	}
	return &Fitter{Market: s, options: options, days: marketDays{market, returns, sigma, s.Mu}}, nil
}

// Model returns the model of the market and of assets that f has fitted.
func (f *Fitter) Model(assets []Asset) *Model {
	shocks := f.options.Shocks
	if shocks == "" {
		shocks = Normal
	}
	return &Model{Format: Format, AsOf: f.days.prices.Last(), Shocks: shocks, Market: f.Market, Assets: append([]Asset{}, assets...)}
}

// Asset fits a series' volatility, its correlation with the market and its [Crisis], on the dates that
// the two share. It refuses a series that has ended: one with no price in the market's last five days.
func (f *Fitter) Asset(prices *data.Series) (Asset, error) { return f.Refit(prices, nil) }

// Refit is [Fitter.Asset] for a series that was fitted on nearly the same days, and several times faster. It climbs to the maximum
// of the likelihood that is nearest to the last fit, and leaves out the [Crisis], the errors and the checks. With nil it is Asset.
func (f *Fitter) Refit(prices *data.Series, last *Asset) (Asset, error) {
	j := f.days.join(prices)
	defer j.release()
	if err := f.days.admit(prices, j); err != nil {
		return Asset{}, err
	}
	s, sigma, err := fitDated(prices.Name, j.dates, j.asset, f.options, last)
	if err != nil {
		return Asset{}, err
	}
	shocks, drivers := j.drivers(&s, sigma, f.options.Form)
	dcc, estimates, err := fitDCC(shocks, drivers, f.options.Form, last)
	if err != nil {
		return Asset{}, err
	}
	s.Fit.Estimates = append(s.Fit.Estimates, estimates...)
	rho, next := dcc.filter(drivers)
	defer scratch.Floats.Put(sigma, shocks[0], shocks[1], rho)
	dcc.NextQ = next
	if err := dcc.validate(); err != nil {
		return Asset{}, fmt.Errorf("the fit failed: %w", err)
	}

	first := j.at[0]
	s.Past = slices.Repeat(Past{float32(math.NaN())}, len(f.days.returns)-first)
	for t, day := range j.at[1:] {
		residual := 0.0
		if free := 1 - rho[t]*rho[t]; free > lockstep {
			residual = (shocks[1][t] - rho[t]*shocks[0][t]) / math.Sqrt(free)
		}
		s.Past[day-1-first] = clampShock(residual)
	}
	if last != nil {
		return Asset{Series: s, DCC: dcc}, nil
	}
	crisis, crisisPast := f.days.fitCrisis(j)
	return Asset{Series: s, DCC: dcc, Crisis: &crisis, CrisisPast: crisisPast}, nil
}

func clampShock(x float64) float32 { return float32(max(-maxShock, min(maxShock, x))) }

// fitDated fits the returns between the dates, and makes sure that the result can be simulated.
func fitDated(name string, dates []data.Date, returns []float64, options Options, last *Asset) (Series, []float64, error) {
	if err := checkFrozen(dates, returns); err != nil {
		return Series{}, nil, err
	}
	s, sigma, err := fitVolatility(returns, options, last)
	if err != nil {
		return Series{}, nil, err
	}
	s.Name, s.Fit.FirstDate, s.Fit.LastDate = name, dates[0], dates[len(returns)]
	if err := s.validate(Normal); err != nil {
		return Series{}, nil, fmt.Errorf("the fit failed: %w", err)
	}
	return s, sigma, nil
}

// checkFrozen refuses a dead listing whose last price a vendor repeats, which would look riskless.
func checkFrozen(dates []data.Date, returns []float64) error {
	const frozenDays = 20
	still := 0
	for still < len(returns) && returns[len(returns)-1-still] == 0 {
		still++
	}
	if still >= frozenDays && still < len(returns) {
		return fmt.Errorf("flat: the price has not changed since %s", dates[len(returns)-still])
	}
	return nil
}
