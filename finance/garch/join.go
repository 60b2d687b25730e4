package garch

import (
	"errors"
	"fmt"
	"math"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/scratch"
)

// marketDays is the market on its own dates: returns[t] ends on prices.Dates[t+1] and has volatility sigma[t].
type marketDays struct {
	prices         *data.Series
	returns, sigma []float64
	mu             float64
}

// joined is an asset and the market over the spans between the dates that they share.
type joined struct {
	dates       []data.Date
	at          []int     // each date's position among the market's
	asset       []float64 // returns
	market      []float64 // returns about their mean
	marketSigma []float64 // over the whole span, where that is several of the market's days
}

var (
	spareDates     scratch.Pool[data.Date]
	sparePositions scratch.Pool[int]
)

func (j *joined) release() {
	spareDates.Put(j.dates)
	sparePositions.Put(j.at)
	scratch.Floats.Put(j.asset, j.market, j.marketSigma)
}

func (m *marketDays) join(prices *data.Series) *joined {
	most := min(prices.Len(), m.prices.Len())
	j := &joined{
		dates: spareDates.Get(most)[:0], at: sparePositions.Get(most)[:0],
		asset: scratch.Floats.Get(most)[:0], market: scratch.Floats.Get(most)[:0], marketSigma: scratch.Floats.Get(most)[:0],
	}
	var day int
	var price, sum, variance float64
	for i, date := range prices.Dates {
		for ; day < len(m.returns) && m.prices.Dates[day] < date; day++ {
			sum, variance = sum+m.returns[day]-m.mu, variance+m.sigma[day]*m.sigma[day]
		}
		if m.prices.Dates[day] != date {
			continue
		}
		if len(j.dates) > 0 {
			j.asset = append(j.asset, math.Log(prices.Prices[i]/price))
			j.market, j.marketSigma = append(j.market, sum), append(j.marketSigma, math.Sqrt(variance))
		}
		j.dates, j.at = append(j.dates, date), append(j.at, day)
		price, sum, variance = prices.Prices[i], 0, 0
	}
	return j
}

// admit says why an asset's dates rule out a fit, if they do.
func (m *marketDays) admit(prices *data.Series, j *joined) error {
	const liveDays = 5
	recent := m.prices.Dates[m.prices.Len()-liveDays]
	switch {
	case prices.Len() == 0:
		return errors.New("no prices in the fitting window")
	case prices.Last() < recent:
		return fmt.Errorf("ended: its last price is on %s", prices.Last())
	case len(j.dates) == 0:
		return fmt.Errorf("it has no date in common with %s", m.prices.Name)
	case j.dates[len(j.dates)-1] < recent:
		return fmt.Errorf("ended: its last price on a day that %s traded is on %s", m.prices.Name, j.dates[len(j.dates)-1])
	}
	gaps := 0
	for t := range j.asset {
		if j.at[t+1]-j.at[t] > 1 {
			gaps++
		}
	}
	if 2*gaps > len(j.asset) {
		return fmt.Errorf("not daily: %d of its %d returns span several of %s's days", gaps, len(j.asset), m.prices.Name)
	}
	return nil
}

// drivers returns the standardised shocks and what drives Q in the given form, each market first.
func (j *joined) drivers(asset *Series, sigma []float64, form Form) (shocks, drivers [2][]float64) {
	shocks = [2][]float64{scratch.Floats.Get(len(j.market)), asset.standardize(j.asset, sigma)}
	for t, r := range j.market {
		shocks[0][t] = r / j.marketSigma[t]
	}
	if form != Raw {
		return shocks, shocks
	}
	drivers = [2][]float64{j.market, make([]float64, len(j.asset))}
	for t, r := range j.asset {
		drivers[1][t] = r - asset.Mu
	}
	return shocks, drivers
}

// Paths are a series' filtered figures. Each is the forecast for the next day, made on the
// evening of its date, so the last is that of the first simulated day.
type Paths struct {
	Dates       []data.Date
	Sigma       []float64 // daily volatility
	Correlation []float64 // with the market
	Beta        []float64
}

// Paths filters the prices that an asset was fitted on.
func (f *Fitter) Paths(a *Asset, prices *data.Series) Paths {
	j := f.days.join(prices)
	if len(j.asset) == 0 {
		return Paths{}
	}
	p := Paths{Dates: j.dates, Sigma: a.filter(j.asset), Beta: make([]float64, len(j.dates))}
	_, drivers := j.drivers(&a.Series, p.Sigma, a.DCC.Form)
	rho, next := a.DCC.filter(drivers)
	p.Correlation = append(rho, next.Rho()) //nolint:gocritic // rho is not used again
	for t, day := range j.at {
		p.Beta[t] = p.Correlation[t] * p.Sigma[t] / f.days.sigma[day]
	}
	return p
}
