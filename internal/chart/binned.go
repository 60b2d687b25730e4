package chart

import (
	"math"
	"slices"
)

// A histogram is a sample with its range. It is binned here, once the room is known, so that
// two samples share their bins, and a terminal's bins are whole columns.
type histogram struct {
	values, weights []float64
	total, count    float64 // the sum of the weights, and the effective sample size
	lo, hi          float64 // all of the sample but its farthest outliers
}

func (l Histogram) addTo(s *scene) {
	n, squares := len(l.Values), 0.0
	h := &histogram{values: make([]float64, 0, n), weights: make([]float64, 0, n), lo: math.Inf(1), hi: math.Inf(-1)}
	if l.Weights == nil {
		l.Weights = slices.Repeat([]float64{1}, n)
	}
	for v, w := range pairs(l.Values, l.Weights) {
		if finite(v) && w > 1/huge && w < huge {
			h.values, h.weights, h.total, squares = append(h.values, v), append(h.weights, w), h.total+w, squares+w*w
			h.lo, h.hi, h.count = min(h.lo, v), max(h.hi, v), h.total*h.total/squares
		}
	}
	if sample := sortedFinite(thinned(h.values, 1000)); len(sample) > 0 {
		if lo, hi := sample[len(sample)/200], sample[len(sample)-1-len(sample)/200]; lo < hi {
			h.lo, h.hi = max(h.lo, lo-(hi-lo)/4), min(h.hi, hi+(hi-lo)/4)
		}
	}
	m := s.add(bars, l.Name, l.Role, []float64{h.lo, h.hi}, []float64{1, 1})
	m.histogram, m.tail, m.lying = h, l.Tail, false
	if s.histograms = append(s.histograms, m); len(s.histograms) > 1 {
		m.kind = line
	}
}

// binCount returns how many bins across the X axis the histograms can fill, up to most.
func (s *scene) binCount(most int) float64 {
	n := float64(most)
	for _, m := range s.histograms {
		if filled := s.x.within(m.histogram.hi) - s.x.within(m.histogram.lo); filled > 0 {
			n = min(n, max(3*math.Cbrt(m.histogram.count), 8)/filled)
		}
	}
	return max(math.Floor(n), 1)
}

// bin fills the histograms' marks with bins of the given share of the X axis, and fits the Y axis to them.
func (s *scene) bin(width float64) {
	x, n := s.x, int(math.Ceil(1/width-1e-9))
	for _, m := range s.histograms {
		m.x, m.columns[0], m.spacing = make([]float64, n), make([]float64, n), x.value(width)-x.value(0)
		for i := range m.x {
			m.x[i] = x.value((float64(i) + 0.5) * width)
		}
		for v, w := range pairs(m.histogram.values, m.histogram.weights) {
			if at := x.at(v); inside(at) {
				m.columns[0][min(int(at/width), n-1)] += w / m.histogram.total
			}
		}
	}
	s.fit()
	s.x = x
}

// heat is a Heat with the scale of its key.
type heat struct {
	Heat
	key scale
}

func (l Heat) addTo(s *scene) {
	l.X, l.Y, l.Key.Names = orCounting(l.X, len(l.Z)), orCounting(l.Y, longest(l.Z)), nil
	key := emptyScale(l.Key)
	key.cover(slices.Concat(l.Z...)...)
	if key.Log && key.lo <= key.hi {
		const decades = 8 // so that a few tiny values do not take most of the key
		key.hi = math.Ceil(key.hi - 1e-9)
		key.lo = max(math.Floor(key.lo+1e-9), key.hi-decades)
	}
	key.settle()
	name := joinWords(l.Name, l.Key.Unit.brief(key.value(0))+" to "+l.Key.Unit.brief(key.value(1)))
	s.add(heatMap, name, 0, outerEdges(l.X), outerEdges(l.Y)).heat = &heat{l, key}
}

// level returns which of n shades the point (x, y) takes, or −1 if it has no value.
func (h *heat) level(x, y float64, n int) int {
	i, j := cellOf(h.X, x), cellOf(h.Y, y)
	if i < 0 || j < 0 || i >= len(h.Z) || j >= len(h.Z[i]) || math.IsNaN(h.Z[i][j]) {
		return -1
	}
	return min(int(h.key.within(h.Z[i][j])*float64(n)), n-1)
}

// cellOf returns the index of the cell that holds v, or −1.
func cellOf(centres []float64, v float64) int {
	if edges := outerEdges(centres); len(edges) == 0 || !(v >= edges[0] && v <= edges[1]) {
		return -1
	}
	return nearest(centres, v)
}

// outerEdges returns where the first cell starts and the last one ends.
func outerEdges(centres []float64) []float64 {
	switch n := len(centres); n {
	case 0:
		return nil
	case 1:
		return []float64{centres[0] - 0.5, centres[0] + 0.5}
	default:
		return []float64{centres[0] - (centres[1]-centres[0])/2, centres[n-1] + (centres[n-1]-centres[n-2])/2}
	}
}
