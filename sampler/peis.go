package sampler

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A GaussianChain is a Markov model of one number whose steps are normal, though their mean and spread may be any functions of the last state.
type GaussianChain struct {
	// Strong lists the steps of the strong constraints, rising. The last ends the chain.
	Strong []int
	// Transition gives the distribution of x_t after x_{t−1} = from. At t = 0 it gives the start, and from is 0.
	Transition func(t int, from float64) (mean, sd float64)
	// Likelihood, if set, is log p(constraint_t | x_t = x). A step from possible to impossible is invisible to the regression:
	// it should be smooth.
	Likelihood func(t int, x float64) float64
	// Pinned fixes the state at some steps. The evidence includes their density, except at step 0.
	Pinned map[int]float64
}

const (
	peisLeastPilots = 10 // for the regressions
	peisRounds      = 20
	peisTolerance   = 1e-3 // in standard deviations of the proposal
)

// PEIS fits the particle efficient importance sampler of Scharth and Kohn, segment by segment. Step t is drawn from
// p(x | from)·exp(b_t·x − c_t·x²/2) / χ_t(from). Pilots are drawn from these proposals, then b and c are refitted from the last
// step back, by weighted regression of log(likelihood_t·χ_{t+1}) on x and x², until they settle or for 20 rounds.
//
// It returns the model that draws from the fitted proposals and the score χ_{t+1}, both safe for concurrent use.
// For a linear Gaussian segment they are exact. One normal proposal cannot follow a posterior with several peaks: use pilots there.
func PEIS(ctx context.Context, r *Rand, c GaussianChain, pilots int) (Model[float64], Score[float64], error) {
	all, err := c.segments()
	if err = cmp.Or(err, r.check(), checkSize("pilots", pilots, peisLeastPilots)); err != nil {
		return Model[float64]{}, nil, err
	}
	last := all[len(all)-1].to
	c.Pinned = maps.Clone(c.Pinned)
	f := peisFit{c, make([]tilt, last+1)}
	all[0].from = -1 // the start is tilted too
	starts := make([]float64, pilots)
	for _, seg := range all {
		if starts, err = f.fitSegment(ctx, r, seg, starts); err != nil {
			return Model[float64]{}, nil, err
		}
	}
	score := EachScore(func(t int, x float64) float64 {
		if t < 0 || t >= last {
			return 0
		}
		return f.logChi(t+1, x)
	})
	return Model[float64]{Steps: last, Move: Each(f.draw)}, score, nil
}

// segments checks the chain and cuts it at the strong constraints.
func (c GaussianChain) segments() ([]segment, error) {
	all, err := segments(c.Strong)
	switch {
	case err != nil:
		return nil, err
	case c.Transition == nil:
		return nil, errors.New("sampler: a GaussianChain needs a Transition")
	}
	for _, t := range slices.Sorted(maps.Keys(c.Pinned)) {
		if last := all[len(all)-1].to; t < 0 || t > last {
			return nil, fmt.Errorf("sampler: step %d is pinned, but the chain runs from 0 to the last of Strong, %d", t, last)
		}
	}
	return all, nil
}

// A tilt is the factor exp(b·u − c·u²/2), where u = x − centre and c ≥ 0.
type tilt struct{ centre, b, c float64 }

func (k tilt) logAt(x float64) float64 {
	u := x - k.centre
	return k.b*u - k.c*u*u/2
}

// apply returns the normal distribution that N(mean, sd²) times the tilt is a multiple of, and the log of that multiple.
func (k tilt) apply(mean, sd float64) (newMean, newSD, logChi float64) {
	d, v := mean-k.centre, sd*sd
	shrink := 1 + k.c*v
	logChi = (k.b*k.b*v+2*k.b*d-k.c*d*d)/(2*shrink) - math.Log(shrink)/2
	return k.centre + (d+k.b*v)/shrink, sd / math.Sqrt(shrink), logChi
}

type peisFit struct {
	GaussianChain
	tilts []tilt
}

func (f peisFit) logLikelihood(t int, x float64) float64 {
	if f.Likelihood == nil {
		return 0
	}
	return f.Likelihood(t, x)
}

func (f peisFit) logChi(t int, from float64) float64 {
	mean, sd := f.Transition(t, from)
	if point, ok := f.Pinned[t]; ok {
		return NormalLogPDF(point, mean, sd)
	}
	_, _, logChi := f.tilts[t].apply(mean, sd)
	return logChi
}

func (f peisFit) draw(r *Rand, t int, x *float64) (logW float64) {
	if point, ok := f.Pinned[t]; ok {
		if t > 0 {
			logW = f.logChi(t, *x)
		}
		*x = point
		return logW + f.logLikelihood(t, point)
	}
	mean, sd, logChi := f.tilts[t].apply(f.Transition(t, *x))
	*x = mean + sd*r.NormFloat64()
	return logChi - f.tilts[t].logAt(*x) + f.logLikelihood(t, *x)
}

// fitSegment fits the tilts of steps from+1…to, given states at from, and returns states at to for the next segment.
// Every round draws the same random numbers, so that the fit can settle.
func (f peisFit) fitSegment(ctx context.Context, r *Rand, seg segment, starts []float64) ([]float64, error) {
	seed, step := r.Uint64(), func(s int) int { return seg.from + 1 + s }
	move := Each(f.draw)
	model := Model[float64]{Steps: seg.to - seg.from - 1, Move: func(r *Rand, s int, x Batch[float64], logW []float64) {
		if s == 0 {
			copy(x[0], starts)
		}
		move(r, step(s), x, logW)
	}}
	o := Options[float64]{Particles: len(starts), Resample: Never(), Keep: KeepPaths}
	for round, settled := 0, false; ; round++ {
		s, err := Run(ctx, NewRand(seed), model, o)
		if err != nil {
			return nil, renumbered(err, step)
		}
		if settled || round == peisRounds {
			parents := make([]int, len(starts))
			Systematic.draw(r, s.Weights(), parents)
			return s.X.pickTo(nil, parents)[0], nil
		}
		o.Reuse, settled = s, f.refit(seg, s) < peisTolerance
	}
}

// refit regresses from the segment's last step back, and returns the largest change in a tilt.
func (f peisFit) refit(seg segment, s *Sample[float64]) (change float64) {
	weights, targets := tempered(s.LogW), make([]float64, len(s.LogW))
	for t := seg.to; t > seg.from; t-- {
		if _, ok := f.Pinned[t]; ok {
			continue
		}
		states := s.Drawn(t - seg.from - 1)[0]
		for j, x := range states {
			if targets[j] = f.logLikelihood(t, x); t < seg.to {
				targets[j] += f.logChi(t+1, x)
			}
		}
		if fitted, sd, ok := regress(states, targets, weights); ok {
			old := f.tilts[t]
			oldSlope := old.b - old.c*(fitted.centre-old.centre)
			change = max(change, math.Abs(fitted.b-oldSlope)*sd, math.Abs(fitted.c-old.c)*sd*sd)
			f.tilts[t] = fitted
		}
	}
	return change
}

// tempered returns the weights raised to the largest power, of 1, ½, ¼ and so on, that leaves half the pilots effective.
// The first rounds' own weights rest on a pilot or two, which cannot fix a parabola.
func tempered(logW []float64) []float64 {
	logW, w := slices.Clone(logW), make([]float64, len(logW))
	for range 64 {
		if _, ess := exponentiate(w, logW); ess >= float64(len(w))/2 {
			break
		}
		floats.Scale(0.5, logW)
	}
	return w
}

// regress fits y ≈ constant + tilt.logAt(x) by weighted least squares, and returns the spread of x too.
// Where y bends upward it fits a line, since such a tilt may have no finite integral.
func regress(x, y, w []float64) (fitted tilt, sd float64, ok bool) {
	states := Weighted{x, w}
	centre, sd := states.Mean(), states.SD()
	level := Weighted{y, w}.Mean()
	var total, skew, kurtosis, byZ, byZ2 float64 // moments of z = (x − centre)/sd
	for j, weight := range w {
		if weight > 0 {
			z, rise := (x[j]-centre)/sd, y[j]-level
			total, skew, kurtosis = total+weight, skew+weight*z*z*z, kurtosis+weight*z*z*z*z
			byZ, byZ2 = byZ+weight*rise*z, byZ2+weight*rise*z*z
		}
	}
	skew, kurtosis, byZ, byZ2 = skew/total, kurtosis/total, byZ/total, byZ2/total
	bend := min(0, (byZ2-skew*byZ)/(kurtosis-1-skew*skew)) // on z² − skew·z − 1, which is orthogonal to 1 and z
	fitted = tilt{centre: centre, b: (byZ - bend*skew) / sd, c: -2 * bend / (sd * sd)}
	return fitted, sd, sd > 1e-12*math.Abs(centre) && math.Abs(fitted.b)+fitted.c < math.Inf(1)
}
