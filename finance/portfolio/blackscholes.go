package portfolio

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/stat/distuv"
)

// blackScholes holds the terms of an option on something that pays no dividend.
type blackScholes struct {
	side     float64 // 1 for a call, −1 for a put
	strike   float64
	years    float64
	interest float64 // continuously compounded
	american bool    // its value is then at least what exercise gives
}

func (o *blackScholes) presentStrike() float64 { return o.strike * math.Exp(-o.interest*o.years) }

// price returns side·(S·Φ(side·d₁) − K·Φ(side·d₂)), where K is the strike's present value and the variance is a year's.
func (o *blackScholes) price(spot, presentStrike, variance float64) float64 {
	value := o.side * (spot - presentStrike)
	if deviation := math.Sqrt(variance * o.years); deviation > 0 && spot > 0 {
		d1, table := math.Log(spot/presentStrike)/deviation+deviation/2, normalTable()
		value = o.side * (spot*table.cdf(o.side*d1) - presentStrike*table.cdf(o.side*(d1-deviation)))
	}
	if exercised := o.side * (spot - o.strike); o.american && exercised > value {
		value = exercised
	}
	if value < 0 {
		return 0
	}
	return value
}

// valueAndDelta returns the price and its slope at a spot of 1.
func (o *blackScholes) valueAndDelta(variance float64) (value, delta float64) {
	strike, deviation := o.presentStrike(), math.Sqrt(variance*o.years)
	switch value = o.price(1, strike, variance); {
	case value > 0 && value == o.side*(1-o.strike):
		return value, o.side
	case deviation == 0:
		return value, 0
	}
	return value, o.side * distuv.UnitNormal.CDF(o.side*(deviation/2-math.Log(strike)/deviation))
}

// The volatilities that a price may imply.
const leastVolatility, mostVolatility = 0.005, 10.0

// impliedVariance returns the variance at which the price at a spot of 1 is the premium, or false if there is none.
func (o *blackScholes) impliedVariance(premium float64) (float64, bool) {
	const rounding = 1e-9 // a quote at intrinsic value may come out a hair above it
	strike := o.presentStrike()
	excess := func(sigma float64) float64 { return o.price(1, strike, sigma*sigma) - premium }
	if !(excess(leastVolatility) < -rounding && excess(mostVolatility) > 0) {
		return 0, false
	}
	sigma := bisect(excess, leastVolatility, mostVolatility)
	return sigma * sigma, true
}

// A cdfTable holds the normal distribution function as cubic Hermite pieces. It is within 1e-11, at a fifth of erfc's cost.
type cdfTable [2 * cdfReach * cdfSteps][4]float64

const cdfReach, cdfSteps = 8, 128 // standard deviations either side, and pieces in each

var normalTable = sync.OnceValue(func() *cdfTable {
	t, n := new(cdfTable), distuv.UnitNormal
	for i := range t {
		left, right := float64(i)/cdfSteps-cdfReach, float64(i+1)/cdfSteps-cdfReach
		rise, from, to := n.CDF(right)-n.CDF(left), n.Prob(left)/cdfSteps, n.Prob(right)/cdfSteps
		t[i] = [4]float64{n.CDF(left), from, 3*rise - 2*from - to, from + to - 2*rise}
	}
	return t
})

func (t *cdfTable) cdf(x float64) float64 {
	at := (x + cdfReach) * cdfSteps
	switch {
	case at >= float64(len(t)):
		return 1
	case !(at > 0):
		return 0
	}
	i := int(at)
	c, u := &t[i], at-float64(i)
	return c[0] + u*(c[1]+u*(c[2]+u*c[3]))
}
