package sampler

import (
	"context"
	"errors"
	"math"
)

// BackwardPilots start at each strong constraint and run back in time to the one before. The model must be Markov.
type BackwardPilots[E any] struct {
	Pilots  int
	Columns int   // as in the model
	Strong  []int // the steps of the strong constraints, rising
	// Start draws the pilots at the strong step t from a density r, and adds log(p(constraint_t | x) / r(x)).
	// For a pinned point it sets x and adds nothing.
	Start Move[E]
	// Back moves the pilots from step t+1 to t by a density r, and adds log(p(x_{t+1} | x_t) / r(x_t | x_{t+1})).
	Back Move[E]
	// Weak, if set, gives log p(constraint_t | x_t) at the steps between the strong ones.
	Weak Score[E]
	// Resample says when the pilots are resampled by their weights. The paper's pilots are not: that is [Never].
	Resample Schedule
}

// Backward returns the score that a histogram of backward pilots gives: a bin's summed weight over its volume and the
// count of pilots. It is safe for concurrent use.
func Backward[E any](ctx context.Context, r *Rand, p BackwardPilots[E], bins Bins[E]) (Score[E], error) {
	bins, err := bins.prepared(p.Columns)
	if err != nil {
		return nil, err
	}
	last, err := p.validate()
	if err != nil {
		return nil, err
	}
	logScale := math.Log(float64(p.Pilots))
	for _, a := range bins {
		logScale += math.Log(a.Width)
	}
	byStep := make([]histogram, last)
	arrived := func(t int, x Batch[E], logW []float64) {
		byStep[t] = newHistogram(bins.cells(x), logW)
		for k := range byStep[t].bins {
			byStep[t].bins[k].logP -= logScale
		}
	}
	if err := p.fly(ctx, r, arrived, nil); err != nil {
		return nil, err
	}
	return bins.score(byStep, func(histogram, cell) float64 { return math.Inf(-1) }), nil
}

// BackwardMixture returns the score mean_j w_j·p(x̃_j | x), over the backward pilots x̃_j of the next step, for a one-column model.
// transition(t, from, to) is log p(x_t = to | x_{t−1} = from). The score is smooth, needs no bins and is safe for concurrent use.
// It costs particles × pilots a step: for a state of one number, wrap it in [Interpolate].
func BackwardMixture[E any](ctx context.Context, r *Rand, p BackwardPilots[E], transition func(t int, from, to E) float64) (Score[E], error) {
	if transition == nil || p.Columns > 1 {
		return nil, errors.New("sampler: BackwardMixture needs a transition density and a state of one column")
	}
	last, err := p.validate()
	if err != nil {
		return nil, err
	}
	type pilot struct {
		x    E
		logW float64
	}
	byStep := make([][]pilot, last+1)
	logCount := math.Log(float64(p.Pilots))
	weighed := func(t int, x Batch[E], logW []float64) {
		byStep[t] = make([]pilot, 0, len(logW))
		for j, w := range logW {
			if isPossible(w) {
				byStep[t] = append(byStep[t], pilot{x[0][j], w - logCount})
			}
		}
	}
	if err := p.fly(ctx, r, nil, weighed); err != nil {
		return nil, err
	}
	return func(t int, x Batch[E], logP []float64) {
		if t < 0 || t >= last {
			clear(logP)
			return
		}
		terms := make([]float64, len(byStep[t+1]))
		for i, from := range x[0] {
			for j, next := range byStep[t+1] {
				terms[j] = next.logW + transition(t+1, from, next.x)
			}
			logP[i] = logSumExp(terms)
		}
	}, nil
}

// validate returns the last strong step.
func (p BackwardPilots[E]) validate() (int, error) {
	switch _, err := segments(p.Strong); {
	case err != nil:
		return 0, err
	case p.Start == nil || p.Back == nil:
		return 0, errors.New("sampler: backward pilots need both Start and Back")
	}
	return p.Strong[len(p.Strong)-1], checkSize("Pilots", p.Pilots, 1)
}

type observer[E any] func(t int, x Batch[E], logW []float64)

// fly runs the pilots of every segment. arrived sees steps from…to−1 before their own constraint is weighed in,
// and weighed sees steps from+1…to after it. One of the two is nil.
func (p BackwardPilots[E]) fly(ctx context.Context, r *Rand, arrived, weighed observer[E]) error {
	all, err := segments(p.Strong)
	if err != nil {
		return err
	}
	for _, seg := range all {
		step := func(s int) int { return seg.to - s }
		model := Model[E]{Steps: seg.to - seg.from, Columns: p.Columns, Move: p.reversed(seg, arrived)}
		o := Options[E]{Particles: p.Pilots, Resample: p.Resample}
		if due := p.Resample.due; due != nil {
			o.Resample.due = func(s int) bool { return due(step(s)) }
		}
		if weighed != nil {
			model.Steps--
			o.Observe = func(s int, x Batch[E], logW []float64) { weighed(step(s), x, logW) }
		}
		if _, err := Run(ctx, r, model, o); err != nil {
			return renumbered(err, step)
		}
	}
	return nil
}

// reversed states a segment's pilots as a move whose step s is the model's step to − s.
func (p BackwardPilots[E]) reversed(seg segment, arrived observer[E]) Move[E] {
	weak := make([]float64, p.Pilots)
	return func(r *Rand, s int, x Batch[E], logW []float64) {
		t := seg.to - s
		if s == 0 {
			p.Start(r, t, x, logW)
			return
		}
		p.Back(r, t, x, logW)
		if arrived != nil {
			arrived(t, x, logW)
		}
		if p.Weak != nil && t > seg.from {
			p.Weak(t, x, weak)
			for j, w := range weak {
				logW[j] += w
			}
		}
	}
}
