package risk

import (
	"math"
	"sort"

	"github.com/tailpath/tailpath/finance/garch"
)

// A shockDistribution is the distribution of the market's shock, as a rising function of a standard normal draw.
// Tilting the draw tilts any distribution, with or without a density, and the weight is always a ratio of the draw's densities.
type shockDistribution interface {
	shock(draw float64) float64
	// drawFor returns the draw that parts the shocks below the given one from those above. It may be infinite.
	drawFor(shock float64) float64
	// smoothDrawFor is like drawFor, but has no steps and no ends, as tables need.
	smoothDrawFor(shock float64) float64
	// record writes the shocks of the draws into b's matrices, from entry at on.
	record(b *marketBlock, at int, draws []float64)
}

func newShockDistribution(m *garch.Model) shockDistribution {
	switch m.Shocks {
	case garch.StudentT:
		return newStudentShocks(m.Market.Nu, farthestDraw, 256)
	case garch.Empirical:
		market, _ := m.PastDays(nil)
		return newEmpiricalShocks(market)
	}
	return normalShocks{}
}

type normalShocks struct{}

func (normalShocks) shock(draw float64) float64          { return draw }
func (normalShocks) drawFor(shock float64) float64       { return shock }
func (normalShocks) smoothDrawFor(shock float64) float64 { return shock }

func (normalShocks) record(b *marketBlock, at int, draws []float64) {
	shocks := b.shocks[at:][:len(draws)]
	for i, z := range draws {
		shocks[i] = float32(z)
	}
}

// A curve is a rising function, straight between values at first, first + 1/density, and so on, and straight on beyond them.
type curve struct {
	first, density float64
	values         []float64
}

func (c *curve) at(z float64) float64 {
	place := (z - c.first) * c.density
	node := max(0, min(int(place), len(c.values)-2))
	pair := c.values[node : node+2]
	return pair[0] + (place-float64(node))*(pair[1]-pair[0])
}

func (c *curve) inverse(y float64) float64 {
	if math.IsInf(y, 0) {
		return y
	}
	node := max(0, min(sort.SearchFloat64s(c.values, y)-1, len(c.values)-2))
	return c.first + (float64(node)+(y-c.values[node])/(c.values[node+1]-c.values[node]))/c.density
}
