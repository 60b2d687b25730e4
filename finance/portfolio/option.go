package portfolio

import (
	"math"

	"github.com/tailpath/tailpath/finance/garch"
)

const (
	calendarDays, tradingDays = 365.0, 252.0 // in a year
	// leastVarianceShare is how far implied variance can fall, as a share of today's.
	leastVarianceShare = 0.25
)

// An option is a call or a put, with amounts as multiples of its underlying's price today.
type option struct {
	blackScholes
	days     int     // trading days to its expiry, at least 1
	variance float64 // implied, a year
	beta     float64 // of the underlying to the market

	today, delta float64 // by the formula
	premium      float64 // what it counts for in the NAV: today, unless its quote implies no volatility
	quoted       bool    // the variance is implied by its own price, and not the model's
	unpriced     bool    // nothing gives its price, so the premium too is the model's
}

// A pricer values an option on one day, at the implied variance σ²_now + β²·(F_then − F_now), where F is the
// market's mean forecast variance over the option's remaining life. That is linear in the next day's variance.
type pricer struct {
	blackScholes
	discounted              float64 // the strike's present value
	floor, intercept, slope float64 // of the implied variance
}

func (o *option) after(years float64, market *garch.Series) pricer {
	p := pricer{blackScholes: o.blackScholes, floor: leastVarianceShare * o.variance}
	p.years = max(o.years-years, 0)
	p.discounted = p.presentStrike()
	if p.years > 0 {
		constant, slope := meanForecast(market.GJR, float64(o.days)*p.years/o.years)
		beta2 := o.beta * o.beta
		p.intercept, p.slope = o.variance+beta2*(constant-forecastVariance(market, o.days)), beta2*slope
	}
	return p
}

func (p *pricer) value(spot, marketVariance float64) float64 {
	return p.price(spot, p.discounted, max(p.intercept+p.slope*marketVariance, p.floor))
}

// meanForecast gives the mean forecast variance over some days, a year, as constant + slope × the first day's variance.
func meanForecast(p garch.GJR, days float64) (constant, slope float64) {
	days, persistence := max(days, 1), p.Persistence()
	weight := (1 - math.Pow(persistence, days)) / (days * (1 - persistence))
	return tradingDays * (1 - weight) * p.LongRunVariance(), tradingDays * weight
}

// forecastVariance returns a series' mean forecast variance over the next days, a year.
func forecastVariance(s *garch.Series, days int) float64 {
	constant, slope := meanForecast(s.GJR, float64(days))
	return constant + slope*s.NextSigma*s.NextSigma
}
