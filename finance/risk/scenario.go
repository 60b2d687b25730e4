package risk

import (
	"fmt"
	"math"
)

// MaxHorizon is the longest horizon, in trading days: twenty years.
const MaxHorizon = 5040

// A Scenario is the crisis that losses are conditioned on.
type Scenario struct {
	Horizon int // trading days, from 1 to MaxHorizon
	// Fall is the least that the market has lost on the last day: 0.4 is 40%. Zero sets no final condition.
	Fall      float64
	Waypoints []Waypoint
	// Shocks hold together with the rest. Under one on anything but the market, [Result.Assets] is left out.
	Shocks []Shock
}

// A Waypoint bounds the market's simple return from today to a day, counted from 1. An open end is infinite.
type Waypoint struct {
	Day       int
	Low, High float64
}

// validate returns an error that names the first field out of range.
func (s Scenario) validate() error {
	if s.Horizon < 1 || s.Horizon > MaxHorizon {
		return fmt.Errorf("horizon is %d days; it must be from 1 to %d", s.Horizon, MaxHorizon)
	}
	if !(s.Fall >= 0 && s.Fall < 1) {
		return fmt.Errorf("fall is %g; it must be a share of the market's value below 1, such as 0.4 for 40%%", s.Fall)
	}
	for _, w := range s.Waypoints {
		if w.Day < 1 || w.Day > s.Horizon {
			return fmt.Errorf("waypoint on day %d is outside the horizon; use a day from 1 to %d", w.Day, s.Horizon)
		}
		if !(w.Low < w.High && w.High > -1) {
			return fmt.Errorf("waypoint on day %d allows no return: %g..%g must run from low to high, and end above -1", w.Day, w.Low, w.High)
		}
	}
	return nil
}

// threshold returns the log return that the market must end below; +Inf with no final condition.
func (s Scenario) threshold() float64 {
	if s.Fall == 0 {
		return math.Inf(1)
	}
	return math.Log1p(-s.Fall)
}

// Followed returns the market's simple return over the horizon, and whether it met the scenario.
// The prices are daily from today on. If they end too soon, it met none.
func (s Scenario) Followed(prices []float64) (marketReturn float64, met bool) {
	if s.validate() != nil || len(prices) <= s.Horizon {
		return 0, false
	}
	until := func(day int) float64 { return prices[day]/prices[0] - 1 }
	met = s.Fall == 0 || until(s.Horizon) <= -s.Fall
	for _, w := range s.Waypoints {
		met = met && w.Low <= until(w.Day) && until(w.Day) <= w.High
	}
	return until(s.Horizon), met
}
