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

// Each estimate is unbiased, so its mean over many flights must be the exact probability of the rest of its segment.
func TestPilotScoresAreTheChanceOfTheNextConstraints(t *testing.T) {
	skipIfShort(t)
	m := intermediate()
	m.seen[9], m.seen[8] = 1, 1.4 // weak constraints: the score of step 8 counts the first and not the second
	const step, x, width = 8, 0.55, 0.1
	strong, ctx := []int{6, 12, 18}, t.Context()
	inBin := make([]float64, 0, 10)
	for k := range 10 {
		logP, _ := m.exact(step, 0.505+0.01*float64(k), 12, 12)
		inBin = append(inBin, math.Exp(logP))
	}
	atPoint, _ := m.exact(step, x, 12, 12)
	overBin := math.Log(sampler.Weighted{Values: inBin}.Mean())
	spread := sampler.Each(func(r *sampler.Rand, _ int, s *float64) float64 {
		*s = x + 3*(r.Float64()-0.5)
		return 0
	})
	for _, c := range []struct {
		name  string
		want  float64
		build func(*sampler.Rand) sampler.Score[float64]
	}{
		{"histogram", overBin, func(r *sampler.Rand) sampler.Score[float64] {
			return must(sampler.Backward(ctx, r, m.backwardPilots(500, strong...), widthOf(width)))
		}},
		{"mixture", atPoint, func(r *sampler.Rand) sampler.Score[float64] {
			return must(sampler.BackwardMixture(ctx, r, m.backwardPilots(200, strong...), m.transition))
		}},
		{"lookahead", atPoint, func(r *sampler.Rand) sampler.Score[float64] {
			return must(sampler.Lookahead(ctx, r, sampler.LookaheadPilots[float64]{Pilots: 500, Strong: strong, Move: m.model().Move}))
		}},
		{"forward", overBin, func(r *sampler.Rand) sampler.Score[float64] {
			p := sampler.ForwardPilots[float64]{Pilots: 2000, Strong: []int{step, 12}, Move: m.model().Move, Start: spread}
			return must(sampler.Forward(ctx, r, p, widthOf(width)))
		}},
	} {
		var ratios []float64
		for flight := range 40 {
			ratios = append(ratios, math.Exp(scoreAt(c.build(sampler.NewRand(4).Block(flight)), step, x)[0]-c.want))
		}
		averages(t, c.name+" over the truth", ratios, 1)
	}
}

func TestQuadratureIsExactOnItsNodes(t *testing.T) {
	m := intermediate()
	score := must(sampler.Quadrature(t.Context(), m.chain()))
	for _, step := range []int{0, 5, 6, 17} {
		for _, x := range []float64{-1, 0, 2.5} {
			want, _ := m.exact(step, x, m.steps, m.steps)
			within(t, "log score", scoreAt(score, step, x)[0], want, 1e-6)
		}
	}
}

func TestPEISHasNoVarianceOnALinearGaussianSegment(t *testing.T) {
	m := intermediate()
	model, score, err := sampler.PEIS(t.Context(), sampler.NewRand(1), m.gaussianChain(m.steps), 30)
	s := must(sampler.Run(t.Context(), sampler.NewRand(2), must(model, err), options{Particles: 20, Score: score, Floor: sampler.NoFloor}))
	want, _ := m.exact(0, m.start, m.steps, m.steps)
	within(t, "log evidence", s.LogEvidence, want, 1e-8)
	for _, ess := range s.ESS {
		within(t, "effective sample size", ess, 20, 1e-6)
	}
}

func TestPEISBeatsTheBootstrapOnStochasticVolatility(t *testing.T) {
	returns := []float64{0.3, -1.2, 0.1, 4.5, -3.8, 0.9, 0.02, -0.4, 2.2, -6, 1.5, 0.2}
	last := len(returns) - 1
	transition := func(_ int, from float64) (float64, float64) { return 0.9 * from, 0.4 }
	likelihood := func(t int, x float64) float64 { return sampler.NormalLogPDF(returns[t], 0, math.Exp(x/2)) }
	truth := must(sampler.Quadrature(t.Context(), sampler.Chain{
		Steps: last + 1, Steady: true,
		Transition: func(_ int, from, to float64) float64 { return sampler.NormalLogPDF(to, 0.9*from, 0.4) },
		Likelihood: func(t int, x float64) float64 { return likelihood(t-1, x) },
		Grid:       func(int) sampler.Grid { return sampler.Grid{Low: -6, High: 6, Nodes: 121} },
	}))
	fitted, score, err := sampler.PEIS(t.Context(), sampler.NewRand(1),
		sampler.GaussianChain{Strong: []int{last}, Transition: transition, Likelihood: likelihood}, 100)
	bootstrap := sampler.Model[float64]{Steps: last, Move: sampler.Each(func(r *sampler.Rand, t int, x *float64) float64 {
		*x = 0.9**x + 0.4*r.NormFloat64()
		return likelihood(t, *x)
	})}
	ratios := func(m sampler.Model[float64], score sampler.Score[float64]) (all []float64) {
		for run := range 50 {
			s := must(sampler.Run(t.Context(), sampler.NewRand(2).Block(run), m, options{Particles: 100, Score: score}))
			all = append(all, math.Exp(s.LogEvidence-scoreAt(truth, 0, 0)[0]))
		}
		return all
	}
	peis, plain := ratios(must(fitted, err), score), ratios(bootstrap, nil)
	averages(t, "evidence over the truth", peis, 1)
	if a, b := (sampler.Weighted{Values: peis}).SD(), (sampler.Weighted{Values: plain}).SD(); a > b/5 {
		t.Errorf("the evidence varies by %.3f under PEIS and %.3f under the bootstrap; want a fifth or less", a, b)
	}
}

func TestMaxTakesTheLargerScore(t *testing.T) {
	logOf := sampler.EachScore(func(_ int, x float64) float64 { return math.Log(x) })
	half := sampler.EachScore(func(int, float64) float64 { return math.Log(0.5) })
	for i, want := range []float64{0.5, 3} {
		within(t, "larger", math.Exp(scoreAt(sampler.Max(logOf, half), 0, 0, 3)[i]), want, 1e-12)
	}
}

func TestInterpolateKeepsALineAndAnEdge(t *testing.T) {
	cliff := sampler.EachScore(func(_ int, x float64) float64 {
		if x > 6.2 {
			return math.Inf(-1)
		}
		return 3 * x
	})
	states := sampler.Grid{Low: 0, High: 10, Nodes: 101}.Points()
	got := scoreAt(sampler.Interpolate(cliff, 5), 0, states...)
	for i, want := range scoreAt(cliff, 0, states...) {
		if got[i] != want {
			within(t, "log score", got[i], want, 1e-12)
		}
	}
	if got := scoreAt(sampler.Interpolate(cliff, 2), 0, 1, 1, 1); !slices.Equal(got, []float64{3, 3, 3}) {
		t.Errorf("equal states scored %v, want 3 each", got)
	}
}

func TestForwardBinsTwoSummariesAndBorrowsTheNearestBin(t *testing.T) {
	type state struct{ a, b float64 }
	move := func(_ *sampler.Rand, t int, x sampler.Batch[state], logW []float64) {
		for j := range logW {
			if t == 0 {
				x[0][j] = state{float64(j % 2), float64(j / 2 % 2)}
			} else {
				logW[j] += math.Log(1 + x[0][j].a + 2*x[0][j].b)
			}
		}
	}
	bins := sampler.Bins[state]{
		{Value: func(s state) float64 { return s.a }, Width: 1},
		{Value: func(s state) float64 { return s.b }, Width: 1},
	}
	score := must(sampler.Forward(t.Context(), sampler.NewRand(1), sampler.ForwardPilots[state]{Pilots: 8, Strong: []int{1}, Move: move}, bins))
	logP := make([]float64, 4)
	score(0, sampler.Batch[state]{{{0.5, 0.5}, {1.5, 0}, {0, 1}, {1e300, 1e300}}}, logP)
	for i, want := range []float64{1, 2, 3, 4} {
		within(t, "score", math.Exp(logP[i]), want, 1e-12)
	}
}

func TestScoresRefuseWhatTheyCannotUse(t *testing.T) {
	m, ctx, r := intermediate(), t.Context(), sampler.NewRand(1)
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	peis := func(c sampler.GaussianChain, pilots int) error {
		_, _, err := sampler.PEIS(ctx, r, c, pilots)
		return err
	}
	broken := m
	broken.seen = map[int]float64{6: 1, 9: math.NaN()}
	noGrid := m.chain()
	noGrid.Grid = func(int) sampler.Grid { return sampler.Grid{Low: 1, High: 0, Nodes: 9} }
	forward := sampler.ForwardPilots[float64]{Pilots: 9, Strong: []int{18}, Move: broken.model().Move}
	for _, c := range []struct {
		err  error
		want string
	}{
		{errorOf(sampler.Backward(ctx, r, m.backwardPilots(9), widthOf(1))), "Strong is empty"},
		{errorOf(sampler.Backward(ctx, r, m.backwardPilots(9, 12, 6), widthOf(1))), "must rise"},
		{errorOf(sampler.Backward(ctx, r, m.backwardPilots(0, 6), widthOf(1))), "Pilots is 0"},
		{errorOf(sampler.Backward(ctx, r, m.backwardPilots(9, 6), widthOf(0))), "Width"},
		{errorOf(sampler.Backward(ctx, r, m.backwardPilots(9, 6), sampler.Bins[float64]{})), "0 axes"},
		{errorOf(sampler.BackwardMixture(ctx, r, m.backwardPilots(9, 6), nil)), "transition"},
		{errorOf(sampler.Backward(ctx, r, broken.backwardPilots(9, 6, 18), widthOf(1))), "step 9: pilots"},
		{errorOf(sampler.Forward(ctx, r, forward, widthOf(1))), "step 9: pilots"},
		{errorOf(sampler.Quadrature(ctx, broken.chain())), "step 9: quadrature"},
		{errorOf(sampler.Quadrature(ctx, noGrid)), "Low < High"},
		{peis(broken.gaussianChain(6, 18), 20), "step 9: pilots"},
		{peis(m.gaussianChain(18), 2), "at least 10"},
	} {
		if c.err == nil || !strings.Contains(c.err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", c.err, c.want)
		}
	}
	for _, err := range []error{
		errorOf(sampler.Backward(cancelled, r, m.backwardPilots(9, 6), widthOf(1))),
		errorOf(sampler.Forward(cancelled, r, forward, widthOf(1))),
		errorOf(sampler.Quadrature(cancelled, m.chain())),
	} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got %v, want a cancellation", err)
		}
	}
}
