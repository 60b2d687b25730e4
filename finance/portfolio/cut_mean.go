package portfolio

import (
	"cmp"
	"math"
	"slices"
)

// A candidate is a position that may be traded, in one direction.
type candidate struct {
	name      string
	direction float64 // −1 sells, +1 buys a short back
	price     float64 // of a share
	most      float64 // whole shares; +Inf for a hedge
	reduction float64 // the expected loss removed by each unit of value traded; negative adds to it
}

func (p candidate) perShare() float64 { return p.reduction * p.price }

// lossRemoved returns the expected loss that the shares remove.
func lossRemoved(candidates []candidate, shares []float64) float64 {
	total := 0.0
	for i, p := range candidates {
		if shares[i] != 0 {
			total += shares[i] * p.perShare()
		}
	}
	return total
}

// cutTolerance is the share of a target that rounding errors may leave unmet.
const cutTolerance = 1e-9

// worthAnOrder is the share of the value traded that a further order must save.
const worthAnOrder = 0.001

// cheapestShares returns the whole shares of each candidate that remove the target with the least value
// traded, or else remove all that they can. In fractions of shares the answer is to use up the candidates
// in order of marginal loss reduction. Whole shares leave a remainder, so at each candidate it also weighs finishing there.
func cheapestShares(candidates []candidate, target float64) []float64 {
	order := make([]int, 0, len(candidates))
	for i, p := range candidates {
		if p.reduction > 0 && p.most > 0 {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, func(i, j int) int {
		return cmp.Or(cmp.Compare(candidates[j].reduction, candidates[i].reduction), cmp.Compare(candidates[i].name, candidates[j].name))
	})
	shares, left, traded := make([]float64, len(candidates)), target*(1-cutTolerance), 0.0
	var best []float64
	leastTraded := math.Inf(1)
	for _, i := range order {
		p := candidates[i]
		enough := math.Ceil(left / p.perShare())
		if total := traded + enough*p.price; enough <= p.most && total < leastTraded*(1-worthAnOrder) {
			best, leastTraded = slices.Clone(shares), total
			best[i] = enough
		}
		shares[i] = max(0, min(p.most, enough-1))
		left, traded = left-shares[i]*p.perShare(), traded+shares[i]*p.price
	}
	if best == nil {
		return shares
	}
	return withoutSurplus(candidates, order, best, target)
}

// withoutSurplus gives back, worst candidate first, the shares that a dear last share made needless.
func withoutSurplus(candidates []candidate, order []int, shares []float64, target float64) []float64 {
	surplus := lossRemoved(candidates, shares) - target
	for _, i := range slices.Backward(order) {
		spare := max(0, min(shares[i], math.Floor(surplus/candidates[i].perShare())))
		shares[i] -= spare
		surplus -= spare * candidates[i].perShare()
	}
	return shares
}

// proRataShares cuts every candidate by the same share of its range: the share that removes the target, or else
// all. It trades nothing where that would add to the loss.
func proRataShares(candidates []candidate, target float64) []float64 {
	shares := make([]float64, len(candidates))
	for i, p := range candidates {
		shares[i] = p.most
	}
	switch whole := lossRemoved(candidates, shares); {
	case whole <= 0:
		clear(shares)
	case whole > target:
		for i := range shares {
			shares[i] = math.Round(shares[i] * target / whole)
		}
	}
	return shares
}
