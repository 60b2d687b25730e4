package sampler

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"sort"
)

// Weighted is a sample of one number. The weights need not sum to 1; nil means equal weights.
// Values without a positive weight are passed over, and the summaries of a sample with none left are NaN.
type Weighted struct {
	Values, Weights []float64
}

func (s Weighted) all() iter.Seq2[float64, float64] {
	return func(yield func(value, weight float64) bool) {
		for i, v := range s.Values {
			w := 0.0
			if s.Weights == nil {
				w = 1
			} else if i < len(s.Weights) {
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
	var sum, total float64
	for v, w := range s.all() {
		sum, total = sum+w*f(v), total+w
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
	quantiles := make([]float64, len(ps))
	for k, p := range ps {
		quantiles[k] = math.NaN()
		if i := sort.Search(len(points), func(i int) bool { return points[i].weight >= p*total }); p >= 0 && i < len(points) {
			quantiles[k] = points[i].value
		}
	}
	return quantiles
}

// Histogram returns the share of the whole weight in each of that many equal bins from low to high.
// A bin includes its lower edge, and the last its upper edge too.
func (s Weighted) Histogram(low, high float64, bins int) []float64 {
	shares := make([]float64, max(bins, 0))
	total := 0.0
	for _, w := range s.all() {
		total += w
	}
	for v, w := range s.all() {
		if place := (v - low) / (high - low); bins > 0 && place >= 0 && place <= 1 {
			shares[min(int(place*float64(bins)), bins-1)] += w / total
		}
	}
	return shares
}
