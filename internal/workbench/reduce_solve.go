package workbench

import (
	"cmp"
	"math"
	"slices"
)

// A lever is a position that may be traded, in one direction.
type lever struct {
	name      string
	direction float64 // −1 sells, +1 buys a short back
	price     float64 // of a share
	most      float64 // whole shares; +Inf for a hedge
	relief    float64 // the expected loss removed by each unit of value traded; negative adds to it
}

func (l lever) perShare() float64 { return l.relief * l.price }

// reliefOf returns the expected loss that the shares remove.
func reliefOf(levers []lever, shares []float64) float64 {
	total := 0.0
	for i, l := range levers {
		if shares[i] != 0 {
			total += shares[i] * l.perShare()
		}
	}
	return total
}

// reliefTolerance is the share of a target that rounding errors may leave unmet.
const reliefTolerance = 1e-9

// worthAnOrder is the share of the value traded that a further order must save.
const worthAnOrder = 0.001

// cheapestShares returns the whole shares of each lever that remove the target with the least value
// traded, or else remove all that they can. In fractions of shares the answer is to use up the levers
// in order of relief. Whole shares leave a remainder, so at each lever it also weighs finishing there.
func cheapestShares(levers []lever, target float64) []float64 {
	order := make([]int, 0, len(levers))
	for i, l := range levers {
		if l.relief > 0 && l.most > 0 {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, func(i, j int) int {
		return cmp.Or(cmp.Compare(levers[j].relief, levers[i].relief), cmp.Compare(levers[i].name, levers[j].name))
	})
	shares, left, traded := make([]float64, len(levers)), target*(1-reliefTolerance), 0.0
	var best []float64
	leastTraded := math.Inf(1)
	for _, i := range order {
		l := levers[i]
		enough := math.Ceil(left / l.perShare())
		if total := traded + enough*l.price; enough <= l.most && total < leastTraded*(1-worthAnOrder) {
			best, leastTraded = slices.Clone(shares), total
			best[i] = enough
		}
		shares[i] = max(0, min(l.most, enough-1))
		left, traded = left-shares[i]*l.perShare(), traded+shares[i]*l.price
	}
	if best == nil {
		return shares
	}
	return withoutSurplus(levers, order, best, target)
}

// withoutSurplus gives back, worst lever first, the shares that a dear last share made needless.
func withoutSurplus(levers []lever, order []int, shares []float64, target float64) []float64 {
	surplus := reliefOf(levers, shares) - target
	for _, i := range slices.Backward(order) {
		spare := max(0, min(shares[i], math.Floor(surplus/levers[i].perShare())))
		shares[i] -= spare
		surplus -= spare * levers[i].perShare()
	}
	return shares
}

// proRataShares cuts every lever by the same share of its range: the share that removes the target, or else
// all. It trades nothing where that would add to the loss.
func proRataShares(levers []lever, target float64) []float64 {
	shares := make([]float64, len(levers))
	for i, l := range levers {
		shares[i] = l.most
	}
	switch whole := reliefOf(levers, shares); {
	case whole <= 0:
		clear(shares)
	case whole > target:
		for i := range shares {
			shares[i] = math.Round(shares[i] * target / whole)
		}
	}
	return shares
}
