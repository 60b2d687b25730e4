package execution

import (
	"math"

	"github.com/tailpath/tailpath/data"
)

// Difference returns the shares that take a position to its target. Either may be sized by shares, value or weight,
// and the zero Position is none. Shares that follow from values are rounded to lots, but a position that is closed is closed whole.
func Difference(held, target data.Position, price, nav, lot float64) float64 {
	value := func(p data.Position) float64 {
		switch p.Measure {
		case data.ByShares:
			return p.Shares * price
		case data.ByWeight:
			return p.Weight * nav
		}
		return p.Value
	}
	counted := func(p data.Position) bool { return p.Shares != 0 || p.Value == 0 && p.Weight == 0 }
	if counted(held) && counted(target) {
		return math.Round((target.Shares-held.Shares)*1e8) / 1e8
	}
	if lot == 0 || value(target) == 0 {
		lot = 1
	}
	return lot * math.Round((value(target)-value(held))/price/lot)
}
