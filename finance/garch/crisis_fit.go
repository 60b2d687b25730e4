package garch

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/scratch"
)

// MinCrisisReturns is the fewest returns from which a [Crisis] is estimated.
const MinCrisisReturns = 20

// The calibrated model's constants. Half-lives are in trading days.
const (
	slopeDays = 5 // returns over several days see through stale prices and foreign closes

	slopeHalfLife, longSlopeHalfLife           = 378, 2520
	fastVarianceHalfLife, slowVarianceHalfLife = 63, 756
	fastShare                                  = 0.75 // of a variance, the rest being the slow estimate
	correlationHalfLife                        = 504
	correlationDays                            = 3 * correlationHalfLife

	shrinkage, shortShrinkage = 0.3, 0.7 // of a slope that explains nothing, toward its target
	targetSlope               = 2.5      // a long-run slope from 1/2.5 up marks a stock, whose target is 1
	betaSpread                = 0.33     // BetaSD, per unit of σ/σ_market
)

// Crisis fits the calibrated model alone, for [Model.CrisisOnly]: [Fitter.Asset] does so too, but needs
// more returns. It refuses a series that has ended, is flat or is not daily.
func (f *Fitter) Crisis(prices *data.Series) (CrisisSeries, error) {
	j := f.days.join(prices)
	if err := f.days.admit(prices, j); err != nil {
		return CrisisSeries{}, err
	}
	if len(j.asset) < MinCrisisReturns {
		return CrisisSeries{}, fmt.Errorf("too short: %d returns, and the calibrated model needs %d", len(j.asset), MinCrisisReturns)
	}
	if err := checkFrozen(j.dates, j.asset); err != nil {
		return CrisisSeries{}, err
	}
	if _, err := rootMeanSquare(j.asset, Normal); err != nil {
		return CrisisSeries{}, err
	}
	crisis, past := f.days.fitCrisis(j)
	return CrisisSeries{prices.Name, len(j.asset), crisis, past}, nil
}

// fitCrisis also returns the residuals behind the crisis correlation.
func (m *marketDays) fitCrisis(j *joined) (Crisis, Past) {
	market, days := scratch.Floats.Get(len(j.asset)), scratch.Floats.Get(len(j.asset))
	for t := range market {
		days[t] = float64(j.at[t+1] - j.at[t])
		market[t] = j.market[t] + days[t]*m.mu
	}
	fast, slow := regress(market, j.asset, days, fastVarianceHalfLife), regress(market, j.asset, days, slowVarianceHalfLife)
	variance := fastShare*fast.residualVariance() + (1-fastShare)*slow.residualVariance()
	marketSigma := max(minSigma, math.Sqrt(fastShare*fast.xx+(1-fastShare)*slow.xx))

	x, y := movingSums(market, slopeDays), movingSums(j.asset, slopeDays)
	defer scratch.Floats.Put(market, days, x, y)
	recent, long, pull, spread := slow, slow, shortShrinkage, betaSpread
	if len(market) < MinReturns {
		spread = math.Hypot(spread, 1/math.Sqrt(float64(len(market)))) // the slope's standard error
	} else {
		recent, long, pull = regress(x, y, days, slopeHalfLife), regress(x, y, days, longSlopeHalfLife), shrinkage
		if slow.residualVariance() > 0 { // Lo and MacKinlay's variance ratio leaves out the daily noise that reverses
			variance *= regress(x, y, days, slowVarianceHalfLife).residualVariance() / (slopeDays * slow.residualVariance())
		}
	}
	sigma := math.Sqrt(variance)
	pull *= 1 - recent.rSquared()
	beta := (1-pull)*recent.slope() + pull*max(0, min(1, targetSlope*long.slope()))
	c := Crisis{max(-maxCrisisBeta, min(maxCrisisBeta, beta)), min(sigma, maxCrisisSigma), min(spread*sigma/marketSigma, maxCrisisBeta)}
	return c, m.crisisPast(j, x, y, days)
}

// crisisPast returns the residuals of y on x on the market's last days. Each is scaled by the
// root of its weight, so that a plain correlation of two series is the exponentially weighted one.
func (m *marketDays) crisisPast(j *joined, x, y, days []float64) Past {
	fit, last := regress(x, y, days, correlationHalfLife), len(m.returns)
	past := make(Past, 0).last(min(correlationDays, last-j.at[0]))
	slope, scale := fit.slope(), 0.0
	if v := fit.residualVariance(); v > 0 {
		scale = 1 / math.Sqrt(v)
	}
	for t := len(y) - 1; t >= 0 && last-j.at[t+1] < len(past); t-- {
		age := last - j.at[t+1]
		past[len(past)-1-age] = clampShock((y[t] - slope*x[t]) * scale * math.Exp2(-float64(age)/(2*correlationHalfLife)))
	}
	return past
}

// movingSums returns the sum of each value and those before it, n in all, or as many as there are.
func movingSums(x []float64, n int) []float64 {
	sums := scratch.Floats.Get(len(x))
	for lag := min(n, len(x)) - 1; lag >= 0; lag-- {
		floats.Add(sums[lag:], x[:len(x)-lag])
	}
	return sums
}

// A regression through the origin holds exponentially weighted mean products, per day.
type regression struct{ xx, xy, yy float64 }

// regress takes returns, oldest first, with the number of days that each spans.
func regress(x, y, days []float64, halfLife float64) regression {
	keep := math.Exp2(-1 / halfLife)
	var xx, xy, yy, weight float64
	for t := range x {
		xx, xy, yy, weight = keep*xx+x[t]*x[t], keep*xy+x[t]*y[t], keep*yy+y[t]*y[t], keep*weight+days[t]
	}
	return regression{xx / weight, xy / weight, yy / weight}
}

func (r regression) slope() float64 {
	if r.xx == 0 {
		return 0
	}
	return r.xy / r.xx
}

// residualVariance is 0 for the market under another name, whose residual is rounding error.
func (r regression) residualVariance() float64 {
	if v := r.yy - r.slope()*r.xy; v > lockstep*r.yy {
		return v
	}
	return 0
}

func (r regression) rSquared() float64 {
	if r.yy == 0 {
		return 0
	}
	return 1 - r.residualVariance()/r.yy
}
