package sampler

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Max returns the larger of two scores, which must be on one scale: a pilot score backed by a parametric one, say.
// If one is nil, it returns the other.
func Max[E any](a, b Score[E]) Score[E] {
	switch {
	case a == nil:
		return b
	case b == nil:
		return a
	}
	return func(t int, x Batch[E], logP []float64) {
		other := make([]float64, len(logP))
		a(t, x, logP)
		b(t, x, other)
		for i, v := range other {
			logP[i] = max(logP[i], v)
		}
	}
}

// Interpolate speeds up a smooth but costly score of one number. It computes the score at that many evenly spaced
// nodes across the particles' range and joins their logs by straight lines. Next to a node that is ruled out, it computes the score in full.
// With fewer than two nodes it returns the score as it is.
func Interpolate(score Score[float64], nodes int) Score[float64] {
	if score == nil || nodes < 2 {
		return score
	}
	return func(t int, x Batch[float64], logP []float64) {
		grid := Grid{Nodes: nodes}
		if len(x) == 1 && len(logP) > nodes {
			grid.Low, grid.High = floats.Min(x[0]), floats.Max(x[0])
		}
		if span := grid.High - grid.Low; !(span > 0 && span < math.Inf(1)) {
			score(t, x, logP)
			return
		}
		atNodes := make([]float64, nodes)
		score(t, Batch[float64]{grid.Points()}, atNodes)
		one := make(Batch[float64], 1)
		for i, v := range x[0] {
			if logP[i] = grid.interpolate(atNodes, v); !isPossible(logP[i]) {
				one[0] = x[0][i : i+1]
				score(t, one, logP[i:i+1])
			}
		}
	}
}

// negligible is how far below the largest of some logs another adds nothing to their sum in a float64.
const negligible = 40

// logSumExp returns log Σ exp(logs); NaN if one of them is.
func logSumExp(logs []float64) float64 {
	top := largest(logs)
	if math.IsInf(top, 0) && !floats.HasNaN(logs) {
		return top
	}
	sum := 0.0
	for _, v := range logs {
		if !(v < top-negligible) {
			sum += expNegative(v - top)
		}
	}
	return top + math.Log(sum)
}

// largest passes over NaN, and gives −Inf for no values.
func largest(values []float64) float64 {
	top := math.Inf(-1)
	for _, v := range values {
		if v > top {
			top = v
		}
	}
	return top
}

// logAdd returns log(exp(a) + exp(b)).
func logAdd(a, b float64) float64 {
	if a < b {
		a, b = b, a
	}
	if math.IsInf(b, -1) {
		return a
	}
	return a + math.Log1p(expNegative(b-a))
}
