package risk

import (
	"math"
	"slices"
)

// Log returns beyond these are all alike: the whole value is lost, or a float32 is near overflow.
const lowestLogReturn, highestLogReturn = -20, 60

// binShift leaves 7 bits of a float32's fraction, for 128 bins to an octave.
const binShift = 16

// A histogram sums weights by log return y, so that quantiles rest on every path and memory on none.
// Its bins are even in the bit pattern of |y| + scale: each is under 1% of that sum wide.
type histogram struct {
	scale     float32
	first     int // the bin of weights[0]
	weights   []float64
	low, high float32 // the extremes seen
}

func (h *histogram) bin(y float32) int {
	const signBit = 1 << 31
	b := math.Float32bits(y)
	size := (math.Float32bits(math.Float32frombits(b&^signBit)+h.scale) - math.Float32bits(h.scale)) >> binShift
	return int(int32(size) ^ int32(b)>>31) // −1, −2, … below zero
}

// edge returns the lower end of a bin.
func (h *histogram) edge(bin int) float32 {
	if bin < 0 {
		return -h.edge(-bin)
	}
	return math.Float32frombits(math.Float32bits(h.scale)+uint32(bin)<<binShift) - h.scale
}

// add counts each log return with its weight times factor.
func (h *histogram) add(logReturns []float32, weights []float64, factor float64) {
	for i, y := range logReturns {
		if y < h.low || y > h.high || h.weights == nil {
			y = max(lowestLogReturn, min(y, highestLogReturn))
			h.widen(y)
		}
		h.weights[h.bin(y)-h.first] += factor * weights[i]
	}
}

func (h *histogram) widen(y float32) {
	bin := h.bin(y)
	if h.weights == nil {
		h.first, h.low, h.high = bin, y, y
	}
	h.low, h.high = min(h.low, y), max(h.high, y)
	if bin < h.first {
		h.weights, h.first = slices.Insert(h.weights, 0, make([]float64, h.first-bin)...), bin
	}
	if more := bin - h.first + 1 - len(h.weights); more > 0 {
		h.weights = append(h.weights, make([]float64, more)...)
	}
}

// distribution spreads each bin's weight evenly over its losses.
func (h *histogram) distribution(maxGain float64) Distribution {
	loss := func(bin int) float64 {
		return max(-math.Expm1(float64(max(h.low, min(h.edge(bin), h.high)))), -maxGain)
	}
	knots, total := make([]knot, 0, len(h.weights)+1), 0.0
	for i, w := range slices.Backward(h.weights) {
		if w == 0 {
			continue
		}
		if i+1 == len(h.weights) || h.weights[i+1] == 0 {
			knots = append(knots, knot{total, loss(h.first + i + 1)})
		}
		total += w
		knots = append(knots, knot{total, loss(h.first + i)})
	}
	for i := range knots {
		knots[i].level /= total
	}
	return Distribution{knots}
}
