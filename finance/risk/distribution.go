package risk

import (
	"math"
	"sort"
)

// A Distribution is the spread of a simulated loss. The zero value is a certain loss of 0.
type Distribution struct {
	knots []knot // of the quantile function, which is linear between them; levels rise from 0 to 1
}

type knot struct{ level, loss float64 }

// Quantile returns the loss that is not exceeded with that probability. With no final condition, it is the value at risk.
func (d Distribution) Quantile(level float64) float64 {
	_, loss := d.locate(level)
	return loss
}

// Shortfall returns the mean loss beyond Quantile(level): the expected shortfall.
func (d Distribution) Shortfall(level float64) float64 {
	level = max(level, 0)
	next, loss := d.locate(level)
	if next >= len(d.knots) || level >= 1 {
		return loss
	}
	area, last := 0.0, knot{level, loss}
	for _, k := range d.knots[next:] {
		area, last = area+(k.level-last.level)*(k.loss+last.loss)/2, k
	}
	return area / (1 - level)
}

// Above returns the probability of a loss of at least that size.
func (d Distribution) Above(loss float64) float64 {
	knots := d.knots
	if len(knots) == 0 {
		knots = []knot{{0, 0}, {1, 0}}
	}
	switch next := sort.Search(len(knots), func(i int) bool { return knots[i].loss >= loss }); next {
	case 0:
		return 1
	case len(knots):
		return 0
	default:
		a, b := knots[next-1], knots[next]
		return 1 - (a.level + (b.level-a.level)*(loss-a.loss)/(b.loss-a.loss))
	}
}

// scaled multiplies the losses in place.
func (d Distribution) scaled(factor float64) Distribution {
	for i := range d.knots {
		d.knots[i].loss *= factor
	}
	return d
}

// Points returns n equally likely losses in rising order, from which to draw a histogram.
func (d Distribution) Points(n int) []float64 {
	points := make([]float64, max(n, 0))
	for i := range points {
		points[i] = d.Quantile((float64(i) + 0.5) / float64(n))
	}
	return points
}

// locate returns the index of the first knot above a level, and the loss at that level.
func (d Distribution) locate(level float64) (next int, loss float64) {
	if len(d.knots) == 0 {
		return 0, 0
	}
	next = sort.Search(len(d.knots), func(i int) bool { return d.knots[i].level > level })
	if next == 0 || next == len(d.knots) {
		return next, d.knots[max(next-1, 0)].loss
	}
	a, b := d.knots[next-1], d.knots[next]
	return next, a.loss + (b.loss-a.loss)*(level-a.level)/(b.level-a.level)
}

// sampleDistribution centres each loss in its share of the weight.
func sampleDistribution(losses []float32, weights []float64) Distribution {
	knots, total := make([]knot, 1, len(losses)+2), 0.0
	for _, key := range sortedKeys(losses) {
		if i := uint32(key); weights[i] > 0 {
			knots, total = append(knots, knot{total + weights[i]/2, float64(losses[i])}), total+weights[i]
		}
	}
	if len(knots) == 1 {
		return Distribution{}
	}
	for i := range knots {
		knots[i].level /= total
	}
	knots[0].loss = knots[1].loss
	return Distribution{append(knots, knot{1, knots[len(knots)-1].loss})}
}

// sortedKeys returns the indices of x in rising order of x, each in the low half of a key. It sorts by radix,
// several times faster than by comparison, because a book is sorted anew whenever a position is edited.
func sortedKeys(x []float32) []uint64 {
	const digit, mask = 11, 1<<11 - 1
	keys, spare := make([]uint64, len(x)), make([]uint64, len(x))
	for i, v := range x {
		b := math.Float32bits(v)
		keys[i] = uint64(b^(uint32(int32(b)>>31)|1<<31))<<32 | uint64(i) // these bits rise as the numbers do
	}
	for shift := 32; shift < 64; shift += digit {
		var next [mask + 1]int
		for _, key := range keys {
			next[key>>shift&mask]++
		}
		start := 0
		for d, count := range next {
			next[d], start = start, start+count
		}
		for _, key := range keys {
			d := key >> shift & mask
			spare[next[d]] = key
			next[d]++
		}
		keys, spare = spare, keys
	}
	return keys
}
