package chart

import "math"

// heat is a Heat with the scale of its key.
type heat struct {
	Heat
	key scale
}

// heatDecades bounds a fitted logarithmic key, so that a few tiny values do not take most of it.
const heatDecades = 8

func newHeat(source Heat) heat {
	source.Key.Names = nil
	h := heat{source, emptyScale(source.Key)}
	for _, column := range h.Z {
		h.key.cover(column...)
	}
	if h.key.Log && !h.key.empty() {
		h.key.hi = math.Ceil(h.key.hi - 1e-9)
		h.key.lo = max(math.Floor(h.key.lo+1e-9), h.key.hi-heatDecades)
	}
	h.key.settle()
	if width := h.key.hi - h.key.lo; !h.key.Log && !h.key.fixed() {
		step := h.key.steps(width/10, width, 1, 2, 5)[0]
		h.key.lo, h.key.hi = math.Floor(h.key.lo/step+1e-9)*step, math.Ceil(h.key.hi/step-1e-9)*step
	}
	return h
}

// level returns which of n shades the point (x, y) takes, or −1 if it has no value.
func (h heat) level(x, y float64, n int) int {
	i, j := cellOf(h.X, x), cellOf(h.Y, y)
	if i < 0 || j < 0 || i >= len(h.Z) || j >= len(h.Z[i]) || math.IsNaN(h.Z[i][j]) {
		return -1
	}
	return min(int(h.key.within(h.Z[i][j])*float64(n)), n-1)
}

// ends returns the labels of the two ends of the key.
func (h heat) ends() (low, high string) {
	lo, hi := h.key.value(0), h.key.value(1)
	label := func(v float64) string {
		step := math.Pow(10, math.Floor(math.Log10(hi-lo))-1)
		if h.key.Log {
			step = math.Pow(10, math.Floor(math.Log10(v)+1e-9)-1)
		}
		if coarse := v / (10 * step); math.Abs(coarse-math.Round(coarse)) < 1e-6 {
			step *= 10
		}
		return h.key.Unit.label(v, step, math.Abs(v))
	}
	return label(lo), label(hi)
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
