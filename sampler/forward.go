package sampler

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// ForwardPilots run ahead from each strong constraint to the next.
type ForwardPilots[E any] struct {
	Pilots  int
	Columns int   // as in the model
	Strong  []int // the steps of the strong constraints, rising
	// Move is like the model's, but should lean toward the next strong constraint, so that a fair share of pilots meet it.
	Move Move[E]
	// Start, if set, spreads the pilots over the states that particles may have at step t, which is 0 or a strong step.
	// Its weights are ignored. Without it, pilots start as Move starts them and carry on from one segment into the next.
	Start Move[E]
}

// Forward returns the score that one flight of forward pilots gives: in each bin, the mean over the pilots there of the
// weight that they gain up to the next strong constraint. The bins' summaries must hold all that the future depends on.
// A bin that no pilot reached takes the value of the nearest that one did. The score is safe for concurrent use.
func Forward[E any](ctx context.Context, r *Rand, p ForwardPilots[E], bins Bins[E]) (Score[E], error) {
	bins, err := bins.prepared(p.Columns)
	if err != nil {
		return nil, err
	}
	all, err := segments(p.Strong)
	switch {
	case err != nil:
		return nil, err
	case p.Pilots < 1:
		return nil, fmt.Errorf("sampler: Pilots is %d; it must be at least 1", p.Pilots)
	case p.Move == nil:
		return nil, errors.New("sampler: forward pilots need a Move")
	}
	last := all[len(all)-1].to
	cells, gains, err := p.fly(ctx, r, last, bins)
	if err != nil {
		return nil, err
	}
	byStep := make([]histogram, last)
	for _, seg := range all {
		ahead := make([]float64, p.Pilots)
		for t := seg.to - 1; t >= seg.from; t-- {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			floats.Add(ahead, gains[t+1])
			byStep[t] = newHistogram(cells[t], ahead)
			for k, b := range byStep[t].bins {
				byStep[t].bins[k].logP -= math.Log(float64(b.pilots))
			}
		}
	}
	return bins.score(byStep, histogram.nearest), nil
}

// fly returns each pilot's bin and log weight increment, by step. The increments are kept apart because a pilot
// that breaks one constraint still tells of those after it.
func (p ForwardPilots[E]) fly(ctx context.Context, r *Rand, last int, bins Bins[E]) ([][]cell, [][]float64, error) {
	cells, gains := make([][]cell, last+1), make([][]float64, last+1)
	starts := make([]bool, last+1)
	starts[0] = true
	for _, t := range p.Strong {
		starts[t] = t < last
	}
	move := func(r *Rand, t int, x Batch[E], logW []float64) {
		gains[t] = make([]float64, len(logW))
		p.Move(r, t, x, gains[t])
		if j := firstNotFinite(gains[t]); j >= 0 {
			logW[j] = gains[t][j] // for Run to report
		}
		if p.Start != nil && starts[t] {
			p.Start(r, t, x, make([]float64, len(logW)))
		}
		cells[t] = bins.cells(x)
	}
	_, err := Run(ctx, r, Model[E]{Steps: last, Columns: p.Columns, Move: move}, Options[E]{Particles: p.Pilots, Resample: Never()})
	return cells, gains, renumbered(err, func(t int) int { return t })
}

// Lookahead returns the score that sends pilots ahead of each particle, by move, from step t to step until(t),
// and takes the mean of their weights. It needs no summary and no Markov model, but each use
// costs pilots × the steps ahead for every particle. For delayed sampling, until is min(t+Δ, T); see also [NextOf].
//
// Pilots are shallow copies of the particles. The score draws from r, so it serves one run at a time, and it returns early once ctx is done.
func Lookahead[E any](ctx context.Context, r *Rand, move Move[E], pilots int, until func(t int) int) Score[E] {
	var ahead Batch[E]
	var logW []float64
	pilots = max(pilots, 1)
	return func(t int, x Batch[E], logP []float64) {
		for i := range logP {
			logP[i] = math.Inf(-1)
		}
		logW = resized(logW, len(logP))
		for range pilots {
			ahead = x.copyTo(ahead)
			clear(logW)
			for s, end := t+1, until(t); s <= end; s++ {
				if ctx.Err() != nil {
					return
				}
				move(r, s, ahead, logW)
			}
			for i, w := range logW {
				logP[i] = logAdd(logP[i], w)
			}
		}
		floats.AddConst(-math.Log(float64(pilots)), logP)
	}
}

// NextOf returns the function that gives the first of the rising steps after t, or t itself after the last.
func NextOf(strong ...int) func(t int) int {
	return func(t int) int {
		for _, s := range strong {
			if s > t {
				return s
			}
		}
		return t
	}
}
