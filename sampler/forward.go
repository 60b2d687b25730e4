package sampler

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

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
// A constraint that no pilot meets gives a [*StepError] with [ErrZeroWeight].
func Forward[E any](ctx context.Context, r *Rand, p ForwardPilots[E], bins Bins[E]) (Score[E], error) {
	bins, err := bins.prepared(p.Columns)
	if err != nil {
		return nil, err
	}
	all, err := segments(p.Strong)
	switch err = cmp.Or(err, checkSize("Pilots", p.Pilots, 1)); {
	case err != nil:
		return nil, err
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
		} else if t > 0 && !slices.ContainsFunc(gains[t], isPossible) {
			copy(logW, gains[t]) // likewise
		}
		if p.Start != nil && starts[t] {
			p.Start(r, t, x, make([]float64, len(logW)))
		}
		cells[t] = bins.cells(x)
	}
	_, err := Run(ctx, r, Model[E]{Steps: last, Columns: p.Columns, Move: move}, Options[E]{Particles: p.Pilots, Resample: Never()})
	return cells, gains, renumbered(err, func(t int) int { return t })
}
