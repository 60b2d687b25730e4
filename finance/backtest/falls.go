package backtest

import (
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/portfolio"
)

// Limits of the falls that are tested.
const (
	MinFallDays    = 5
	MinFallHistory = 500 // returns before a fall's first day
)

// Falls returns the market's deepest falls that do not overlap, oldest first. Each loses at least
// the share least, lasts from [MinFallDays] to horizon trading days, and has [MinFallHistory] returns before it.
func Falls(market *data.Series, horizon int, least float64) []portfolio.Span {
	// within takes the deepest fall between two positions, and then those on each side of it.
	var within func(first, last int) []portfolio.Span
	within = func(first, last int) []portfolio.Span {
		from, to, left := 0, 0, 1.0
		for i := first; i+MinFallDays <= last; i++ {
			ends := market.Prices[i+MinFallDays : min(i+max(horizon, MinFallDays), last)+1]
			if lowest := slices.Min(ends); lowest/market.Prices[i] < left {
				from, to, left = i, i+MinFallDays+slices.Index(ends, lowest), lowest/market.Prices[i]
			}
		}
		if to == 0 || 1-left < least-1e-12 || horizon < MinFallDays {
			return nil
		}
		return slices.Concat(within(first, from), []portfolio.Span{{From: market.Dates[from], To: market.Dates[to]}}, within(to, last))
	}
	return within(MinFallHistory, market.Len()-1)
}
