// Package recursion holds one step of the Viterbi algorithm, for searches that choose their candidates as they go.
package recursion

import (
	"context"
	"math"
)

// A Step is one round of the recursion, with the states of two successive steps known by their indices.
type Step struct {
	// Move prices going from state from of the earlier step to state to of the later; +Inf forbids it.
	Move func(from, to int) float64
	// From, if not nil, says that only the states lo ≤ from < hi can move to state to.
	From func(to int) (lo, hi int)
	// Monotone promises that crossing moves never beat parallel ones:
	//
	//	Move(i, j) + Move(i′, j′) ≤ Move(i, j′) + Move(i′, j)  for i < i′ and j < j′,
	//
	// with forbidden moves counted as +Inf. The best predecessor then never falls as the state
	// rises, and most moves need not be priced. It holds when the states are sorted numbers and
	// the cost is a convex function of their difference. A fixed charge for moving breaks it:
	// advance once for staying and once for moving instead.
	Monotone bool
}

// Advance lowers each after[to] to the least before[from] + Move(from, to), and where it does so
// stores that from in back[to]. Fill after with +Inf first; several calls then give the best of
// several kinds of move. A NaN among the sums priced is left in after. The slices after and back
// must have the same length. It stops early when ctx is cancelled, so check ctx before using the result.
func (s Step) Advance(ctx context.Context, before, after []float64, back []int) {
	if s.Monotone {
		s.divide(before, after, back, 0, len(after), 0, len(before))
		return
	}
	for to := 0; to < len(after) && ctx.Err() == nil; to++ {
		s.relax(before, after, back, to, 0, len(before))
	}
}

// divide relaxes the states first ≤ to < last, whose best predecessors lie in lo ≤ from < hi.
func (s *Step) divide(before, after []float64, back []int, first, last, lo, hi int) {
	for first < last {
		mid := (first + last) / 2
		split, upper := s.relax(before, after, back, mid, lo, hi), hi
		if split >= 0 { // a state that cannot be reached says nothing about its neighbours
			upper = split + 1
		}
		s.divide(before, after, back, first, mid, lo, upper)
		first, lo = mid+1, max(lo, split)
	}
}

// relax offers state to its best predecessor in lo ≤ from < hi and returns it, or -1 if there is none.
func (s *Step) relax(before, after []float64, back []int, to, lo, hi int) int {
	if s.From != nil {
		l, h := s.From(to)
		lo, hi = max(lo, l), min(hi, h)
	}
	best, least := -1, math.Inf(1)
	for from := lo; from < hi; from++ {
		if before[from] > math.MaxFloat64 {
			continue
		}
		if cost := before[from] + s.Move(from, to); !(cost >= least) {
			if math.IsNaN(cost) {
				after[to] = cost
				return -1
			}
			best, least = from, cost
		}
	}
	if least < after[to] {
		after[to], back[to] = least, best
	}
	return best
}
