package sampler

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// LookaheadPilots run ahead of each particle, as shallow copies of it, to the next strong constraint.
type LookaheadPilots[E any] struct {
	Pilots int   // for each particle
	Strong []int // the steps of the strong constraints, rising
	// Move is like the model's, but should lean toward the next strong constraint, so that a fair share of pilots meet it.
	Move Move[E]
	// Depth, if set, is the most steps that a pilot takes. With the last step alone in Strong, that is delayed sampling.
	Depth int
}

// Lookahead returns the score that is the mean weight of each particle's own pilots. It needs no summary and no Markov model,
// but each use costs pilots × the steps ahead for every particle.
//
// The score draws from r, so it serves one run at a time, and it returns early once ctx is done.
func Lookahead[E any](ctx context.Context, r *Rand, p LookaheadPilots[E]) (Score[E], error) {
	all, err := segments(p.Strong)
	switch err = cmp.Or(err, r.check(), checkSize("Pilots", p.Pilots, 1), checkSize("Depth", p.Depth, 0), ctx.Err()); {
	case err != nil:
		return nil, err
	case p.Move == nil:
		return nil, errors.New("sampler: lookahead pilots need a Move")
	}
	var ahead Batch[E]
	var logW []float64
	return func(t int, x Batch[E], logP []float64) {
		k := slices.IndexFunc(all, func(seg segment) bool { return seg.to > t })
		if k < 0 {
			clear(logP)
			return
		}
		end := min(all[k].to, t+cmp.Or(p.Depth, maxSize))
		for i := range logP {
			logP[i] = math.Inf(-1)
		}
		logW = resized(logW, len(logP))
		for range p.Pilots {
			ahead = x.copyTo(ahead)
			clear(logW)
			for s := t + 1; s <= end; s++ {
				if ctx.Err() != nil {
					return
				}
				p.Move(r, s, ahead, logW)
			}
			for i, w := range logW {
				logP[i] = logAdd(logP[i], w)
			}
		}
		floats.AddConst(-math.Log(float64(p.Pilots)), logP)
	}, nil
}
