package sampler_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/sampler"
)

func errorOf[T any](_ T, err error) error { return err }

func TestMistakesAreErrors(t *testing.T) {
	m, ctx, r := intermediate(), t.Context(), sampler.NewRand(1)
	model, few := m.model(), options{Particles: 3}
	run := func(m sampler.Model[float64], o options) error { return errorOf(sampler.Run(ctx, r, m, o)) }
	peis := func(r *sampler.Rand, c sampler.GaussianChain) error {
		_, _, err := sampler.PEIS(ctx, r, c, 20)
		return err
	}
	appends := func(_ *sampler.Rand, _ int, x sampler.Batch[float64], _ []float64) { x[0] = append(x[0], 1) }
	unmet := sampler.Each(func(_ *sampler.Rand, t int, _ *float64) float64 { return math.Log(float64(4 - t)) })
	wide := must(sampler.Forward(ctx, r, sampler.ForwardPilots[float64]{Pilots: 3, Columns: 2, Strong: []int{3}, Move: unmet},
		sampler.Bins[float64]{{Column: 1, Width: 1}}))
	type lookahead = sampler.LookaheadPilots[float64]
	for _, c := range []struct {
		want string
		err  error
	}{
		{"no Move", run(sampler.Model[float64]{Move: sampler.Each[float64](nil)}, few)},
		{"Steps is", run(sampler.Model[float64]{Steps: math.MaxInt, Move: model.Move}, few)},
		{"Columns is", run(sampler.Model[float64]{Columns: math.MaxInt, Move: model.Move}, few)},
		{"Particles is", run(model, options{Particles: math.MaxInt})},
		{"step 0: the move left 4 states", run(sampler.Model[float64]{Steps: 2, Move: appends}, few)},
		{"step 0: the log score", run(model, options{Particles: 3, Score: wide})},
		{"When", run(model, options{Particles: 3, Resample: sampler.When(nil)})},
		{"Every(-1)", run(model, options{Particles: 3, Resample: sampler.Every(-1).BelowESS(0.5)})},
		{"NewRand", errorOf(sampler.Run(ctx, &sampler.Rand{}, model, few))},
		{"NewRand", peis(&sampler.Rand{}, m.gaussianChain(18))},
		{"step 18 is pinned", peis(r, m.gaussianChain(6))},
		{"function", errorOf(sampler.Blocks[int](ctx, r, sampler.Round{Count: 1}, nil))},
		{"Count is", errorOf(sampler.Blocks[int](ctx, r, sampler.Round{Count: math.MaxInt}, nil))},
		{"Pilots is", errorOf(sampler.Backward(ctx, r, m.backwardPilots(math.MaxInt, 6), widthOf(1)))},
		{"last of Strong", errorOf(sampler.Backward(ctx, r, m.backwardPilots(9, math.MaxInt), widthOf(1)))},
		{"step 4: pilots: every weight is zero", errorOf(sampler.Forward(ctx, r, sampler.ForwardPilots[float64]{Pilots: 3, Strong: []int{4}, Move: unmet}, widthOf(1)))},
		{"need a Move", errorOf(sampler.Lookahead(ctx, r, lookahead{Pilots: 1, Strong: []int{4}}))},
		{"Pilots is 0", errorOf(sampler.Lookahead(ctx, r, lookahead{Strong: []int{4}, Move: unmet}))},
		{"Depth is -1", errorOf(sampler.Lookahead(ctx, r, lookahead{Pilots: 1, Strong: []int{4}, Move: unmet, Depth: -1}))},
		{"NewRand", errorOf(sampler.Lookahead(ctx, nil, lookahead{Pilots: 1, Strong: []int{4}, Move: unmet}))},
	} {
		if c.err == nil || !strings.Contains(c.err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", c.err, c.want)
		}
	}
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	if _, err := sampler.Lookahead(cancelled, r, lookahead{Pilots: 1, Strong: []int{4}, Move: unmet}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want a cancellation", err)
	}
}

func TestANilScoreStaysNoScore(t *testing.T) {
	if sampler.Interpolate(sampler.Max(sampler.EachScore[float64](nil), nil), 8) != nil {
		t.Error("wrapping no score gave a score")
	}
	same := sampler.EachScore(func(_ int, x float64) float64 { return x })
	within(t, "the other score", scoreAt(sampler.Max(nil, sampler.Max(same, nil)), 0, -3)[0], -3, 0)
}

func TestWhatASampleDoesNotHoldIsNil(t *testing.T) {
	s := must(sampler.Run(t.Context(), sampler.NewRand(1), stateSpace().model(), options{Particles: 3, Keep: sampler.KeepPaths}))
	if s.Path(1, 0) != nil || s.Path(-1, 0) != nil || s.Path(0, 3) != nil || s.Path(0, -1) != nil || s.At(99) != nil || s.Drawn(-1) != nil {
		t.Error("got states from outside the sample")
	}
}

func TestBadWeightsGiveNoNumbers(t *testing.T) {
	nan, values := math.NaN(), []float64{1, 2}
	allNaN := func(what any, got ...float64) {
		if len(got) == 0 || slices.ContainsFunc(got, func(v float64) bool { return !math.IsNaN(v) }) {
			t.Errorf("%v gave %v, want NaN", what, got)
		}
	}
	summarise := func(s sampler.Weighted) {
		allNaN(s, slices.Concat([]float64{s.Mean(), s.SD(), s.Below(2)}, s.Quantiles(0.9), s.Histogram(0, 3, 2))...)
	}
	for _, weights := range [][]float64{{}, {0, 0}, {-0.5, 1}, {nan, 1}, {math.Inf(1), 1}} {
		summarise(sampler.Weighted{Values: values, Weights: weights})
		for _, scheme := range schemes {
			if scheme.Draw(sampler.NewRand(1), weights, make([]int, 2)) {
				t.Errorf("scheme %d drew from %v", scheme, weights)
			}
		}
	}
	summarise(sampler.Weighted{Values: values, Weights: []float64{1}})
	summarise(sampler.Weighted{Values: values, Weights: []float64{1, 1, 1}})
	summarise(sampler.Weighted{Values: []float64{nan, 1}})
	allNaN("a reversed range", sampler.Weighted{Values: values}.Histogram(3, 0, 2)...)
	allNaN("Normalize", sampler.Normalize([]float64{nan, math.Inf(-1)})...)
}

// A walk near 5,000 lies 50,000 bins from zero, and must be scored as the same walk near zero is.
func TestBinsTellStatesApartFarFromZero(t *testing.T) {
	score := func(level float64) []float64 {
		return scoreAt(must(sampler.Backward(t.Context(), sampler.NewRand(1), sampler.BackwardPilots[float64]{
			Pilots: 500, Strong: []int{1},
			Start: sampler.Each(func(_ *sampler.Rand, _ int, x *float64) float64 { *x = level; return 0 }),
			Back:  sampler.Each(func(r *sampler.Rand, _ int, x *float64) float64 { *x += r.NormFloat64(); return 0 }),
		}, widthOf(0.1))), 0, level+0.05, level+1.55)
	}
	if near, far := score(0), score(5000); !slices.Equal(near, far) || near[0] <= near[1] {
		t.Errorf("scores %v near zero and %v far from it", near, far)
	}
}
