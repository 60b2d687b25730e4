package chart

import (
	"math"
	"slices"
)

// histogram is a Histogram with its range and, once bin has run, its bins.
type histogram struct {
	Histogram
	outline bool
	marker  int     // of the outline
	lo, hi  float64 // all of the sample but its farthest outliers; lo > hi if it is empty
	grain   float64 // the width of the bins that the values came in, or 0
	count   float64 // the effective sample size

	edges  []float64 // one more than shares
	shares []float64
}

func newHistogram(source Histogram) *histogram {
	h := &histogram{Histogram: source, lo: math.Inf(1), hi: math.Inf(-1)}
	if h.Weights != nil {
		h.Values = h.Values[:min(len(h.Values), len(h.Weights))]
		h.grain = evenSpacing(h.Values)
	}
	kept := make([]float64, 0, len(h.Values))
	var sum, squares float64
	for i, v := range h.Values {
		if w := h.weight(i); w > 0 {
			kept = append(kept, v)
			h.lo, h.hi, sum, squares = min(h.lo, v), max(h.hi, v), sum+w, squares+w*w
		}
	}
	if h.count = sum * sum / squares; !finite(h.count) {
		h.count = float64(len(kept))
	}
	if sample := sortedFinite(thinned(kept, 1000)); h.grain == 0 && len(sample) > 0 {
		lo, hi := sample[len(sample)/200], sample[len(sample)-1-len(sample)/200]
		if slack := (hi - lo) / 4; slack > 0 {
			h.lo, h.hi = max(h.lo, lo-slack), min(h.hi, hi+slack)
		}
	}
	return h
}

// weight returns the weight of the i-th value, which is 0 if it cannot be counted.
func (h *histogram) weight(i int) float64 {
	switch {
	case !finite(h.Values[i]):
		return 0
	case h.Weights == nil:
		return 1
	case finite(h.Weights[i]):
		return min(max(h.Weights[i], 0), huge)
	}
	return 0
}

// evenSpacing returns the step between values that rise evenly, and 0 for any others.
func evenSpacing(values []float64) float64 {
	if len(values) < 2 {
		return 0
	}
	step := values[1] - values[0]
	for i := 1; i < len(values); i++ {
		if !(math.Abs(values[i]-values[i-1]-step) < step/1e3) {
			return 0
		}
	}
	return step
}

func (h *histogram) cover(f *frame) {
	if h.lo <= h.hi {
		f.x.cover(h.lo-h.grain/2, h.hi+h.grain/2)
		f.y.cover(0, math.SmallestNonzeroFloat64)
		f.y.cover(h.shares...)
	}
}

// binCount returns how many bins across the scale the scene's histograms can fill, up to most.
func (s *scene) binCount(x *scale, most int) int {
	n := float64(most)
	for _, h := range layersOf[*histogram](s) {
		switch filled := x.within(h.hi) - x.within(h.lo); {
		case h.grain > 0:
			n = min(n, math.Round((x.value(1)-x.value(0))/h.grain))
		case filled > 0:
			n = min(n, max(3*math.Cbrt(h.count), 8)/filled)
		}
	}
	return max(int(n), 1)
}

// bin shares the sample among bins of the given width, as a share of the scale. A value that
// stands for a bin of its own is spread over that bin.
func (h *histogram) bin(x *scale, width float64) {
	n := int(math.Ceil(1/width - 1e-9))
	h.edges, h.shares = make([]float64, n+1), make([]float64, n)
	for i := range h.edges {
		h.edges[i] = x.value(float64(i) * width)
	}
	total := 0.0
	for i, v := range h.Values {
		w := h.weight(i)
		total += w
		from := x.at(v-h.grain/2) / width
		to := from
		if h.grain > 0 {
			to = x.at(v+h.grain/2) / width
		}
		switch {
		case w == 0:
		case to > from:
			for j := int(max(from, 0)); j < n && float64(j) < to; j++ {
				h.shares[j] += w * (min(to, float64(j+1)) - max(from, float64(j))) / (to - from)
			}
		case inside(from * width):
			h.shares[min(int(from), n-1)] += w
		}
	}
	for i, w := range h.shares {
		if w > 0 {
			h.shares[i] = w / total
		}
	}
}

// roleAt returns the role of the histogram at the value x.
func (h *histogram) roleAt(x float64) Role {
	if h.Tail != nil && x > *h.Tail {
		return Loss
	}
	return h.Role
}

// stairs returns the outline of the bins, without the tails that lie flat on the axis.
func (h *histogram) stairs() line {
	var x, y []float64
	flat := slices.Max(h.shares) / 200
	for i, share := range h.shares {
		if slices.Max(h.shares[max(i-1, 0):min(i+2, len(h.shares))]) < flat {
			share = math.NaN()
		}
		x, y = append(x, h.edges[i], h.edges[i+1]), append(y, share, share)
	}
	return line{Line{Role: h.Role, X: x, Y: y}, h.marker}
}
