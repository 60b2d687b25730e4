package risk

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailpath/tailpath/sampler"
)

// empiricalShocks is filtered historical simulation. Each past day has the same probability:
// a draw z picks the day whose shock has the rank Φ(z)·days.
type empiricalShocks struct {
	shocks []float32 // rising
	days   []int32   // of the shocks
	rank   curve
	smooth curve // of the shocks, with made-up tails
}

// empiricalReach covers the draws that matter: beyond it lies 1e-8 of the probability, all of which belongs to the extreme days.
const empiricalReach = 5.6

func newEmpiricalShocks(past []float32) *empiricalShocks {
	const density = 256
	l := &empiricalShocks{rank: curve{first: -empiricalReach, density: density}}
	for day := range past {
		l.days = append(l.days, int32(day))
	}
	slices.SortStableFunc(l.days, func(a, b int32) int { return cmp.Compare(past[a], past[b]) })
	for _, day := range l.days {
		l.shocks = append(l.shocks, past[day])
	}
	for z := -empiricalReach; z < empiricalReach; z += 1. / density {
		l.rank.values = append(l.rank.values, float64(len(past))*distuv.UnitNormal.CDF(z))
	}
	l.smooth = l.smoothed()
	return l
}

// smoothed joins some of the quantiles by straight lines, and goes on beyond the extremes with tails that die quickly.
func (l *empiricalShocks) smoothed() curve {
	const density, tailSlope, leastSlope = 3, 0.5, 0.05
	nodes := int(math.Ceil(-l.rank.inverse(0.5)*density)) + 1
	c := curve{first: -float64(nodes) / density, density: density, values: []float64{float64(l.shocks[0]) - tailSlope/density}}
	for node := 1 - nodes; node < nodes; node++ {
		c.values = append(c.values, max(l.shock(float64(node)/density), c.values[len(c.values)-1]+leastSlope/density))
	}
	c.values = append(c.values, c.values[len(c.values)-1]+tailSlope/density)
	return c
}

func (l *empiricalShocks) rankOf(draw float64) int {
	return max(0, min(int(l.rank.at(draw)), len(l.shocks)-1))
}

func (l *empiricalShocks) shock(draw float64) float64 { return float64(l.shocks[l.rankOf(draw)]) }

func (l *empiricalShocks) drawFor(shock float64) float64 {
	switch below, _ := slices.BinarySearch(l.shocks, float32(shock)); below {
	case 0:
		return math.Inf(-1)
	case len(l.shocks):
		return math.Inf(1)
	default:
		return l.rank.inverse(float64(below))
	}
}

func (l *empiricalShocks) smoothDrawFor(shock float64) float64 { return l.smooth.inverse(shock) }

func (l *empiricalShocks) record(b *marketBlock, at int, draws []float64) {
	b.days = resized(b.days, len(b.shocks))
	shocks, days := b.shocks[at:][:len(draws)], b.days[at:][:len(draws)]
	for i, z := range draws {
		rank := l.rankOf(z)
		shocks[i], days[i] = l.shocks[rank], l.days[rank]
	}
}

// pastResiduals gives each asset the residual that it had on the past day whose shock the market drew.
type pastResiduals struct {
	byDay    func(asset int) []float32
	replicas [1][]float32
}

// ownPastResiduals fills the gaps in each asset's past from that asset alone, so that its figures do not depend on the others.
func (p *problem) ownPastResiduals() func() residualSource {
	rows := make([]func() []float32, len(p.model.Assets))
	for i := range rows {
		rows[i] = sync.OnceValue(func() []float32 {
			_, residuals := p.model.PastDays([]int{i})
			return residuals[0]
		})
	}
	return func() residualSource {
		return &pastResiduals{byDay: func(asset int) []float32 { return rows[asset]() }}
	}
}

func (p *problem) jointPastResiduals(assets []int) func() residualSource {
	_, rows := p.model.PastDays(assets)
	return func() residualSource { return &pastResiduals{byDay: func(asset int) []float32 { return rows[asset] }} }
}

func (p *pastResiduals) each(_ *sampler.Rand, b *marketBlock, wanted []int, visit residualVisitor) error {
	const stretch = 32 // days, which bounds what an observer's days take
	for first := 0; first < len(b.days); first += stretch * b.paths() {
		days := b.days[first:min(first+stretch*b.paths(), len(b.days))]
		p.replicas[0] = resized(p.replicas[0], len(days))
		for _, asset := range wanted {
			byDay, residuals := p.byDay(asset), p.replicas[0][:len(days)]
			for i, day := range days {
				residuals[i] = byDay[day]
			}
			if err := visit(asset, first/b.paths(), p.replicas[:]); err != nil {
				return err
			}
		}
	}
	return nil
}
