package study

import (
	"context"
	"math"

	"github.com/tailpath/tailpath/sampler"
)

// The diffusion dX = sin(X − π)dλ + dW in Euler steps, from X₀ = 0 to a fixed X₉₀, observed with noise at λ = 30 and 60.
const (
	DiffusionDelta = 0.1 // the time that one step takes
	DiffusionY60   = -5.91
	DiffusionX90   = -1.17

	step30, step60, step90 = 300, 600, 900
)

// The state's columns. Carrying X₃₀ and X₆₀ along spares a run its paths.
const (
	columnX = iota
	columnX30
	columnX60
	diffusionColumns
)

var stepSD = math.Sqrt(DiffusionDelta)

// A diffusion is one case: its first observation, and the noise of both.
type diffusion struct {
	y30, sigma float64
	printed    bool
}

func drift(x float64) float64 { return -DiffusionDelta * math.Sin(x) }

func diffusionTransition(_ int, from, to float64) float64 {
	return sampler.NormalLogPDF(to, from+drift(from), stepSD)
}

// observation returns what is seen at step t, if anything is.
func (d diffusion) observation(t int) (y float64, ok bool) {
	if t == step30 {
		return d.y30, true
	}
	return DiffusionY60, t == step60
}

func (d diffusion) likelihood(t int, x float64) float64 {
	if y, ok := d.observation(t); ok {
		return sampler.NormalLogPDF(y, x, d.sigma)
	}
	return 0
}

func (d diffusion) model() sampler.Model[float64] {
	return sampler.Model[float64]{Steps: step90, Columns: diffusionColumns, Move: d.move}
}

func (d diffusion) move(r *sampler.Rand, t int, state sampler.Batch[float64], logW []float64) {
	x := state[columnX]
	switch t {
	case 0:
	case step30:
		d.observe(r, t, x, logW)
		copy(state[columnX30], x)
	case step60:
		d.observe(r, t, x, logW)
		copy(state[columnX60], x)
	case step90:
		for i, from := range x {
			x[i], logW[i] = DiffusionX90, logW[i]+diffusionTransition(t, from, DiffusionX90)
		}
	default:
		for i, from := range x {
			x[i] = from + drift(from) + stepSD*r.NormFloat64()
		}
	}
}

// observe draws an observed step from its exact distribution given the observation. As printed it draws blindly,
// and then few particles land within a small σ.
func (d diffusion) observe(r *sampler.Rand, t int, x, logW []float64) {
	y, _ := d.observation(t)
	spread := math.Hypot(stepSD, d.sigma)
	gain := DiffusionDelta / (spread * spread)
	for i, from := range x {
		mean := from + drift(from)
		if d.printed {
			x[i] = mean + stepSD*r.NormFloat64()
			logW[i] += d.likelihood(t, x[i])
		} else {
			x[i] = mean + gain*(y-mean) + stepSD*d.sigma/spread*r.NormFloat64()
			logW[i] += sampler.NormalLogPDF(y, mean, spread)
		}
	}
}

// score sends pilots back from each of the three constraints. The diffusion is reversible, so its past looks like its future
// and pilots follow the forward drift. As printed they follow its opposite, which drives them out of the stable levels.
// Resampling multiplies the pilots that climb a barrier, so that more of them cross it.
func (d diffusion) score(ctx context.Context, r *sampler.Rand, pilots int) (sampler.Score[float64], error) {
	direction, resample := 1.0, sampler.Every(5)
	if d.printed {
		direction, resample = -1, sampler.Never()
	}
	return sampler.Backward(ctx, r, sampler.BackwardPilots[float64]{
		Pilots: pilots, Strong: []int{step30, step60, step90}, Resample: resample,
		Start: sampler.Each(func(r *sampler.Rand, t int, x *float64) float64 {
			*x = DiffusionX90
			if y, ok := d.observation(t); ok {
				*x = y + d.sigma*r.NormFloat64() // the likelihood is its own proposal
			}
			return 0
		}),
		Back: sampler.Each(func(r *sampler.Rand, t int, x *float64) float64 {
			next, mean := *x, *x+direction*drift(*x)
			*x = mean + stepSD*r.NormFloat64()
			return diffusionTransition(t+1, *x, next) - sampler.NormalLogPDF(*x, mean, stepSD)
		}),
	}, sampler.Bins[float64]{{Width: 1}})
}

// options allow for the noise in a histogram of a few hundred pilots: the floor is high, and the effective sample size
// is checked at every fifth step, since resampling at each would chase that noise.
func (d diffusion) options(particles int, score sampler.Score[float64]) sampler.Options[float64] {
	o := paperOptions(particles, score, d.printed)
	if !d.printed {
		o.Floor, o.Resample = 0.5, sampler.Every(5).BelowESS(leastESS)
	}
	return o
}

// span is the range of the constraints, widened by margin.
func (d diffusion) span(margin float64) (low, high float64) {
	return min(d.y30, DiffusionY60) - margin, max(d.y30, 0) + margin
}

// chain puts nodes 0.2 apart, which integrates a normal step to ten digits, and more finely around an observation.
func (d diffusion) chain() sampler.Chain {
	low, high := d.span(5 * math.Pi)
	grid := func(t int) sampler.Grid {
		switch y, observed := d.observation(t); {
		case t == 0:
			return sampler.PinnedAt(0)
		case t == step90:
			return sampler.PinnedAt(DiffusionX90)
		case observed:
			return sampler.Grid{Low: max(low, y-12*d.sigma), High: min(high, y+12*d.sigma), Nodes: 2001}
		}
		return sampler.Grid{Low: low, High: high, Nodes: int((high-low)/0.2) + 1}
	}
	return sampler.Chain{Steps: step90, Transition: diffusionTransition, Steady: true, Likelihood: d.likelihood, Grid: grid}
}
