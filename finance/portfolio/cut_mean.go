package portfolio

import (
	"cmp"
	"math"
	"slices"
)

// A candidate is a position that may be traded, in one direction. It is counted in lots.
type candidate struct {
	name      string
	lot       float64 // the shares or contracts in one; negative sells
	price     float64 // of a lot
	most      float64 // whole, unless an odd lot closes the position; +Inf for a hedge
	stub      float64 // a remainder of so many lots is not worth keeping; 0 if the position may not be closed
	reduction float64 // the expected loss removed by each unit of value traded; negative adds to it

	column string
	units  float64                     // of the column, that a lot adds to the book
	cost   func(value float64) float64 // of trading, fees aside; nil if it is not known
}

func (p candidate) perLot() float64 { return p.reduction * p.price }

// withoutStub returns the lots, or the whole position if they would leave a stub of it.
func (p candidate) withoutStub(lots float64) float64 {
	if lots > 0 && p.most-lots <= p.stub {
		return p.most
	}
	return lots
}

// lossRemoved returns the expected loss that the lots remove.
func lossRemoved(candidates []candidate, lots []float64) float64 {
	total := 0.0
	for i, p := range candidates {
		if lots[i] != 0 {
			total += lots[i] * p.perLot()
		}
	}
	return total
}

// cutTolerance is the share of a target that rounding errors may leave unmet.
const cutTolerance = 1e-9

// worthAnOrder is the share of the value traded that a further order must save.
const worthAnOrder = 0.001

// cheapestLots returns the whole lots of each candidate that remove the target with the least value
// traded, or else remove all that they can. In fractions of lots the answer is to use up the candidates
// in order of marginal loss reduction. Whole lots leave a remainder, so at each candidate it also weighs finishing there.
func cheapestLots(candidates []candidate, target float64) []float64 {
	order := make([]int, 0, len(candidates))
	for i, p := range candidates {
		if p.reduction > 0 && p.most > 0 {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, func(i, j int) int {
		return cmp.Or(cmp.Compare(candidates[j].reduction, candidates[i].reduction), cmp.Compare(candidates[i].name, candidates[j].name))
	})
	lots, left, traded := make([]float64, len(candidates)), target*(1-cutTolerance), 0.0
	var best []float64
	leastTraded := math.Inf(1)
	for _, i := range order {
		p := candidates[i]
		needed := left / p.perLot()
		enough := min(math.Ceil(needed), p.most)
		if total := traded + enough*p.price; needed <= p.most && total < leastTraded*(1-worthAnOrder) {
			best, leastTraded = slices.Clone(lots), total
			best[i] = enough
		}
		lots[i] = max(0, min(p.most, math.Ceil(needed)-1))
		left, traded = left-lots[i]*p.perLot(), traded+lots[i]*p.price
	}
	if best == nil {
		return lots
	}
	for i, p := range candidates {
		best[i] = p.withoutStub(best[i])
	}
	return withoutSurplus(candidates, order, best, target)
}

// withoutSurplus gives back, worst candidate first, the lots that a dear last one made needless.
func withoutSurplus(candidates []candidate, order []int, lots []float64, target float64) []float64 {
	surplus := lossRemoved(candidates, lots) - target
	for _, i := range slices.Backward(order) {
		p := candidates[i]
		fewer := p.withoutStub(max(0, min(lots[i], math.Ceil(lots[i]-surplus/p.perLot()))))
		lots[i], surplus = fewer, surplus-(lots[i]-fewer)*p.perLot()
	}
	return lots
}

// sortBy sorts a list by a rising key, and keeps ties in their order.
func sortBy[T any](list []T, key func(T) float64) {
	slices.SortStableFunc(list, func(a, b T) int { return cmp.Compare(key(a), key(b)) })
}
