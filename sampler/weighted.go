package sampler

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"sort"
)

// Weighted is a sample of one number. The weights are plain, as [Sample.Weights] gives them, not logs.
// They need not sum to 1; nil means equal weights. Values of zero weight are passed over.
//
// Every summary is NaN if there is no value, if a value that counts is NaN, if a weight is negative or not finite,
// or if the two slices differ in length.
type Weighted struct {
	Values, Weights []float64
}

// total returns the sum of the weights, or NaN if the sample has no summary.
func (s Weighted) total() float64 {
	total := float64(len(s.Values))
	if s.Weights != nil {
		total = totalWeight(s.Weights)
	}
	if total == 0 || s.Weights != nil && len(s.Weights) != len(s.Values) {
		return math.NaN()
	}
	for v := range s.all() {
		if math.IsNaN(v) {
			return v
		}
	}
	return total
}

// totalWeight returns the sum of the weights, or NaN if one is negative or the sum is not finite.
func totalWeight(weights []float64) (total float64) {
	for _, w := range weights {
		if total += w; w < 0 || total > math.MaxFloat64 {
			return math.NaN()
		}
	}
	return total
}

func nans(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }

// all yields the values of positive weight. The slices' lengths must agree.
func (s Weighted) all() iter.Seq2[float64, float64] {
	return func(yield func(value, weight float64) bool) {
		for i, v := range s.Values {
			w := 1.0
			if s.Weights != nil {
				w = s.Weights[i]
			}
			if w > 0 && !yield(v, w) {
				return
			}
		}
	}
}

// Expect returns the weighted mean of f.
func (s Weighted) Expect(f func(float64) float64) float64 {
	sum, total := 0.0, s.total()
	if math.IsNaN(total) {
		return total
	}
	for v, w := range s.all() {
		sum += w * f(v)
	}
	return sum / total
}

// Mean returns the weighted mean.
func (s Weighted) Mean() float64 { return s.Expect(func(v float64) float64 { return v }) }

// SD returns the weighted standard deviation, with no correction for a small sample.
func (s Weighted) SD() float64 {
	mean := s.Mean()
	return math.Sqrt(s.Expect(func(v float64) float64 { return (v - mean) * (v - mean) }))
}

// Below returns the share of the weight on values under x.
func (s Weighted) Below(x float64) float64 {
	if math.IsNaN(x) {
		return x
	}
	return s.Expect(func(v float64) float64 {
		if v < x {
			return 1
		}
		return 0
	})
}

// Quantiles returns, for each p from 0 to 1, the least value with at least that share of the weight at or below it.
// Any other p gives NaN.
func (s Weighted) Quantiles(ps ...float64) []float64 {
	quantiles := nans(len(ps))
	if math.IsNaN(s.total()) {
		return quantiles
	}
	type point struct{ value, weight float64 }
	points := make([]point, 0, len(s.Values))
	for v, w := range s.all() {
		points = append(points, point{v, w})
	}
	slices.SortFunc(points, func(a, b point) int { return cmp.Compare(a.value, b.value) })
	total := 0.0
	for i := range points {
		total += points[i].weight
		points[i].weight = total
	}
	for k, p := range ps {
		if i := sort.Search(len(points), func(i int) bool { return points[i].weight >= p*total }); p >= 0 && i < len(points) {
			quantiles[k] = points[i].value
		}
	}
	return quantiles
}

// Histogram returns the share of the whole weight in each of that many equal bins from low to high.
// A bin includes its lower edge, and the last its upper edge too. The shares are NaN unless low < high and both are finite.
func (s Weighted) Histogram(low, high float64, bins int) []float64 {
	if bins < 1 {
		return nil
	}
	total := s.total()
	if span := high - low; math.IsNaN(total) || !(span > 0 && span < math.Inf(1)) {
		return nans(bins)
	}
	shares := make([]float64, bins)
	for v, w := range s.all() {
		if place := (v - low) / (high - low); place >= 0 && place <= 1 {
			shares[min(int(place*float64(bins)), bins-1)] += w / total
		}
	}
	return shares
}
