package sampler

// A Scheme is a way to draw the particles' offspring. Under each, a particle's expected count is proportional to its priority.
type Scheme int

// The resampling schemes.
const (
	Systematic  Scheme = iota // one uniform for all: the fastest, and usually the least noisy
	Stratified                // one uniform in each of n equal strata
	Residual                  // the whole part of each expected count, then multinomial draws for the rest
	Multinomial               // n independent draws
)

// Draw fills parents with indices into weights, each drawn in proportion to its weight.
// The weights need not sum to 1. It reports false, and leaves parents alone, if a weight is negative or not finite,
// if none is positive, or if r or the scheme is not valid.
func (s Scheme) Draw(r *Rand, weights []float64, parents []int) (ok bool) {
	if ok = totalWeight(weights) > 0 && s.known() && r.check() == nil; ok {
		s.draw(r, weights, parents)
	}
	return ok
}

func (s Scheme) known() bool { return s >= Systematic && s <= Multinomial }

func (s Scheme) draw(r *Rand, weights []float64, parents []int) {
	w := newWalk(weights)
	stride := w.total / float64(len(parents))
	switch s {
	case Stratified:
		for i := range parents {
			parents[i] = w.advance((float64(i) + r.Float64()) * stride)
		}
	case Residual:
		drawResidual(r, weights, stride, parents)
	case Multinomial:
		drawMultinomial(r, w, parents)
	default:
		u := r.Float64()
		for i := range parents {
			parents[i] = w.advance((float64(i) + u) * stride)
		}
	}
}

// drawMultinomial makes the order statistics of uniforms in turn, so that one pass over the weights serves them all.
func drawMultinomial(r *Rand, w walk, parents []int) {
	gaps, sum := make([]float64, len(parents)), 0.0
	for i := range gaps {
		sum += r.ExpFloat64()
		gaps[i] = sum
	}
	scale := w.total / (sum + r.ExpFloat64())
	for i, g := range gaps {
		parents[i] = w.advance(g * scale)
	}
}

func drawResidual(r *Rand, weights []float64, stride float64, parents []int) {
	rest, filled := make([]float64, len(weights)), 0
	for j, w := range weights {
		copies := min(int(w/stride), len(parents)-filled)
		rest[j] = w/stride - float64(copies)
		for range copies {
			parents[filled] = j
			filled++
		}
	}
	drawMultinomial(r, newWalk(rest), parents[filled:])
}

// A walk inverts the weights' running sum at rising points.
type walk struct {
	weights      []float64 // up to the last positive one, so that rounding cannot pick a zero
	at           int
	reach, total float64
}

func newWalk(weights []float64) walk {
	last, total := 0, 0.0
	for j, w := range weights {
		if total += w; w > 0 {
			last = j
		}
	}
	return walk{weights: weights[:last+1], reach: weights[0], total: total}
}

func (w *walk) advance(point float64) int {
	for w.reach <= point && w.at < len(w.weights)-1 {
		w.at++
		w.reach += w.weights[w.at]
	}
	return w.at
}
