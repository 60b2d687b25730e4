package sampler_test

import (
	"math"
	"sort"
	"testing"

	"github.com/tailpath/tailpath/sampler"
)

type options = sampler.Options[float64]

func stateSpace() linear {
	m := linear{steps: 12, a: 0.9, sd: 1, noise: 0.5, seen: map[int]float64{}}
	for i, y := range []float64{0.4, 1.7, 1.1, 2.6, 1.2, -0.3, -1.8, -0.9, 0.8, 0.5, 2.0, 1.4} {
		m.seen[i+1] = y
	}
	return m
}

// kalman returns the log likelihood and the filtered mean at each step.
func (m linear) kalman() (logLikelihood float64, means []float64) {
	mean, variance := m.start, 0.0
	means = []float64{mean}
	for t := 1; t <= m.steps; t++ {
		mean, variance = m.a*mean, m.a*m.a*variance+m.sd*m.sd
		total := variance + m.noise*m.noise
		logLikelihood += sampler.NormalLogPDF(m.seen[t], mean, math.Sqrt(total))
		mean, variance = mean+variance/total*(m.seen[t]-mean), variance*(1-variance/total)
		means = append(means, mean)
	}
	return logLikelihood, means
}

func TestParticleFiltersAgreeWithTheKalmanFilter(t *testing.T) {
	skipIfShort(t)
	m := stateSpace()
	gain := m.sd * m.sd / (m.sd*m.sd + m.noise*m.noise)
	optimal := m.proposing(func(t int, from float64) (float64, float64) {
		return m.a*from + gain*(m.seen[t]-m.a*from), m.sd * math.Sqrt(1-gain)
	})
	independent := m.proposing(func(t int, _ float64) (float64, float64) { return m.seen[t], m.noise })
	nextObservation := sampler.EachScore(func(t int, x float64) float64 {
		return sampler.NormalLogPDF(m.seen[t+1], m.a*x, math.Hypot(m.sd, m.noise))
	})
	twoAhead := must(sampler.Lookahead(t.Context(), sampler.NewRand(2),
		sampler.LookaheadPilots[float64]{Pilots: 2, Strong: []int{m.steps}, Move: optimal.Move, Depth: 2}))

	logLikelihood, means := m.kalman()
	for _, c := range []struct {
		name  string
		model sampler.Model[float64]
		score sampler.Score[float64]
	}{
		{"bootstrap", m.model(), nil},
		{"optimal proposal", optimal, nil},
		{"independent", independent, nil},
		{"auxiliary", optimal, nextObservation},
		{"delayed sampling", optimal, twoAhead},
	} {
		t.Run(c.name, func(t *testing.T) {
			var ratios []float64
			filtered := make([][]float64, m.steps+1)
			o := options{Particles: 500, Score: c.score, Resample: sampler.Every(1)}
			o.Observe = func(t int, x sampler.Batch[float64], logW []float64) {
				filtered[t] = append(filtered[t], sampler.Weighted{Values: x[0], Weights: sampler.Normalize(logW)}.Mean())
			}
			for run := range 32 {
				s := must(sampler.Run(t.Context(), sampler.NewRand(1).Block(run), c.model, o))
				ratios = append(ratios, math.Exp(s.LogEvidence-logLikelihood))
			}
			averages(t, "likelihood over Kalman's", ratios, 1)
			for step, want := range means {
				averages(t, "filtered mean", filtered[step], want)
			}
		})
	}
}

// ornsteinUhlenbeck is the Euler scheme for dX = −X dλ + dW from X(0) = 0 to X(2) = 1.8, which is 2.6 standard deviations out.
func ornsteinUhlenbeck() linear {
	const delta = 0.1
	return linear{steps: 20, a: 1 - delta, sd: math.Sqrt(delta), pinned: map[int]float64{20: 1.8}}
}

func widthOf(width float64) sampler.Bins[float64] {
	return sampler.Bins[float64]{{Width: width}}
}

func TestBridgesAgreeWithTheOrnsteinUhlenbeckBridge(t *testing.T) {
	skipIfShort(t)
	m := ornsteinUhlenbeck()
	plain := options{Particles: 1000, Resample: sampler.Never()}
	pedersen := m.check(t, m.model(), plain, 15)

	durhamGallant := m.check(t, m.proposing(func(t int, from float64) (float64, float64) {
		left := float64(m.steps - t + 1)
		return from + (m.pinned[m.steps]-from)/left, m.sd * math.Sqrt((left-1)/left)
	}), plain, 15)

	score := must(sampler.Backward(t.Context(), sampler.NewRand(2), m.backwardPilots(2000, m.steps), widthOf(0.2)))
	backward := m.check(t, m.model(), options{Particles: 1000, Score: score}, 15)

	if durhamGallant.SE > pedersen.SE || backward.SE > pedersen.SE {
		t.Errorf("errors: Pedersen %.4f, Durham-Gallant %.4f, backward pilots %.4f; want Pedersen's the largest",
			pedersen.SE, durhamGallant.SE, backward.SE)
	}
}

// scores builds each kind of score for a linear model with these strong constraints.
func (m linear) scores(t *testing.T, strong ...int) map[string]sampler.Score[float64] {
	ctx, r := t.Context(), sampler.NewRand(3)
	next := func(t int) int { return strong[min(sort.SearchInts(strong, t+1), len(strong)-1)] }
	toward := m.proposing(func(t int, from float64) (float64, float64) {
		end := next(t - 1)
		return m.a*from + (m.seen[end]+m.pinned[end]-from)/float64(end-t+2), m.sd
	})
	spread := sampler.Each(func(r *sampler.Rand, _ int, x *float64) float64 {
		*x = 2 * r.NormFloat64()
		return 0
	})
	forward := sampler.ForwardPilots[float64]{Pilots: 3000, Strong: strong, Move: toward.Move, Start: spread}
	mixture := must(sampler.BackwardMixture(ctx, r, m.backwardPilots(100, strong...), m.transition))
	return map[string]sampler.Score[float64]{
		"parametric": sampler.EachScore(func(t int, x float64) float64 {
			end := next(t)
			return sampler.NormalLogPDF(m.seen[end]+m.pinned[end], x, math.Hypot(m.noise, m.sd*math.Sqrt(float64(end-t))))
		}),
		"pilots for each particle": must(sampler.Lookahead(ctx, r, sampler.LookaheadPilots[float64]{Pilots: 4, Strong: strong, Move: toward.Move})),
		"forward pilots":           must(sampler.Forward(ctx, r, forward, widthOf(0.5))),
		"backward pilots":          must(sampler.Backward(ctx, r, m.backwardPilots(1000, strong...), widthOf(0.5))),
		"backward mixture":         sampler.Interpolate(mixture, 16),
		"quadrature":               must(sampler.Quadrature(ctx, m.chain())),
	}
}

func (m linear) chain() sampler.Chain {
	return sampler.Chain{Steps: m.steps, Transition: m.transition, Steady: true, Likelihood: m.likelihood, Grid: func(t int) sampler.Grid {
		if point, ok := m.pinned[t]; ok {
			return sampler.PinnedAt(point)
		}
		return sampler.Grid{Low: -8, High: 8, Nodes: 161}
	}}
}

func (m linear) gaussianChain(strong ...int) sampler.GaussianChain {
	pinned := map[int]float64{0: m.start}
	for t, x := range m.pinned {
		pinned[t] = x
	}
	return sampler.GaussianChain{Strong: strong, Pinned: pinned, Likelihood: m.likelihood,
		Transition: func(_ int, from float64) (float64, float64) { return m.a * from, m.sd }}
}

func intermediate() linear {
	return linear{steps: 18, a: 0.95, sd: 0.5, noise: 0.3, seen: map[int]float64{6: 2.5, 12: -1}, pinned: map[int]float64{18: 1.5}}
}

func multilevel() linear {
	m := stateSpace()
	m.sd, m.noise, m.pinned = 0.7, 1.5, map[int]float64{6: 2, 12: -1.5}
	delete(m.seen, 6)
	delete(m.seen, 12)
	return m
}

func TestEveryScoreServesSeveralSegments(t *testing.T) {
	skipIfShort(t)
	for _, c := range []struct {
		name   string
		m      linear
		strong []int
	}{
		{"intermediate observations", intermediate(), []int{6, 12, 18}},
		{"multilevel constraints", multilevel(), []int{6, 12}},
	} {
		for name, score := range c.m.scores(t, c.strong...) {
			t.Run(c.name+"/"+name, func(t *testing.T) {
				c.m.check(t, c.m.model(), options{Particles: 500, Score: score}, 9)
			})
		}
		t.Run(c.name+"/PEIS", func(t *testing.T) {
			model, score, err := sampler.PEIS(t.Context(), sampler.NewRand(3), c.m.gaussianChain(c.strong...), 50)
			c.m.check(t, must(model, err), options{Particles: 100, Score: score}, 9)
		})
	}
}
