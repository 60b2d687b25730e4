package sampler_test

import (
	"context"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distmv"

	"github.com/tailpath/tailpath/sampler"
)

// A linear is the model x_0 = start, x_t = a·x_{t−1} + N(0, sd²), with observations y_t = x_t + N(0, noise²)
// at some steps and the state pinned at others. All about it is known in closed form.
type linear struct {
	steps               int
	start, a, sd, noise float64
	seen, pinned        map[int]float64
}

func (m linear) transition(_ int, from, to float64) float64 {
	return sampler.NormalLogPDF(to, m.a*from, m.sd)
}

func (m linear) likelihood(t int, x float64) float64 {
	if y, ok := m.seen[t]; ok {
		return sampler.NormalLogPDF(y, x, m.noise)
	}
	return 0
}

// model draws from the transitions, as the bootstrap filter and Pedersen's bridge do.
func (m linear) model() sampler.Model[float64] {
	return m.proposing(func(_ int, from float64) (float64, float64) { return m.a * from, m.sd })
}

// proposing draws every free step from the given normal distribution.
func (m linear) proposing(law func(t int, from float64) (mean, sd float64)) sampler.Model[float64] {
	return sampler.Model[float64]{Steps: m.steps, Move: sampler.Each(func(r *sampler.Rand, t int, x *float64) float64 {
		from := *x
		if t == 0 {
			*x = m.start
			return 0
		}
		if point, ok := m.pinned[t]; ok {
			*x = point
			return m.transition(t, from, point)
		}
		mean, sd := law(t, from)
		*x = mean + sd*r.NormFloat64()
		return m.transition(t, from, *x) + m.likelihood(t, *x) - sampler.NormalLogPDF(*x, mean, sd)
	})}
}

func (m linear) backwardPilots(pilots int, strong ...int) sampler.BackwardPilots[float64] {
	return sampler.BackwardPilots[float64]{
		Pilots: pilots, Strong: strong,
		Start: sampler.Each(func(r *sampler.Rand, t int, x *float64) float64 {
			if point, ok := m.pinned[t]; ok {
				*x = point
			} else {
				*x = m.seen[t] + m.noise*r.NormFloat64()
			}
			return 0
		}),
		Back: sampler.Each(func(r *sampler.Rand, _ int, x *float64) float64 {
			*x = (*x + m.sd*r.NormFloat64()) / m.a
			return -math.Log(m.a)
		}),
		Weak: sampler.EachScore(m.likelihood),
	}
}

// exact conditions the joint normal distribution on the constraints of steps after+1…until, given x_after = from.
// It returns their log density and the mean of x_at.
func (m linear) exact(after int, from float64, until, at int) (logEvidence, mean float64) {
	prior := func(t int) float64 { return from * math.Pow(m.a, float64(t-after)) }
	cov := func(s, t int) (c float64) {
		for k := after + 1; k <= min(s, t); k++ {
			c += m.sd * m.sd * math.Pow(m.a, float64(s+t-2*k))
		}
		return c
	}
	var steps []int
	var gaps, noises []float64
	for t := after + 1; t <= until; t++ {
		if y, ok := m.pinned[t]; ok {
			steps, gaps, noises = append(steps, t), append(gaps, y-prior(t)), append(noises, 0)
		} else if y, ok := m.seen[t]; ok {
			steps, gaps, noises = append(steps, t), append(gaps, y-prior(t)), append(noises, m.noise*m.noise)
		}
	}
	joint, with := mat.NewSymDense(len(steps), nil), mat.NewVecDense(len(steps), nil)
	for i, s := range steps {
		for j, t := range steps {
			joint.SetSym(i, j, cov(s, t))
		}
		with.SetVec(i, cov(s, at))
	}
	for i, v := range noises {
		joint.SetSym(i, i, joint.At(i, i)+v)
	}
	var solved mat.VecDense
	if err := solved.SolveVec(joint, mat.NewVecDense(len(gaps), gaps)); err != nil {
		panic(err)
	}
	law, _ := distmv.NewNormal(make([]float64, len(steps)), joint, nil)
	return law.LogProb(gaps), prior(at) + mat.Dot(with, &solved)
}

// check pools 32 runs and compares their evidence and their mean of x_at with the exact values.
func (m linear) check(t *testing.T, model sampler.Model[float64], o sampler.Options[float64], at int) sampler.Estimate {
	t.Helper()
	o.Keep = sampler.KeepPaths
	parts, err := sampler.Blocks(t.Context(), sampler.NewRand(1), sampler.Round{Count: 32, Workers: 1},
		func(ctx context.Context, b sampler.Block) (sampler.Part, error) {
			s, err := sampler.Run(ctx, b.Rand, model, o)
			if err != nil {
				return sampler.Part{}, err
			}
			states := s.At(at)[0]
			return s.Part(func(i int) float64 { return states[i] }), nil
		})
	got := must(sampler.Pool(must(parts, err)))
	logEvidence, mean := m.exact(0, m.start, m.steps, at)
	within(t, "evidence over the truth", math.Exp(got.LogEvidence-logEvidence), 1, 4*got.EvidenceRSE+1e-9)
	within(t, "mean", got.Mean, mean, 4*got.SE)
	if got.EvidenceRSE > 0.1 {
		t.Errorf("the evidence is only good to %.0f%%, which proves little", 100*got.EvidenceRSE)
	}
	return got
}

func within(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.6g, want %.6g ± %.2g", what, got, want, tolerance)
	}
}

// averages checks that the values' mean is within four standard errors of want.
func averages(t *testing.T, what string, values []float64, want float64) {
	t.Helper()
	mean, sd := stat.MeanStdDev(values, nil)
	within(t, what, mean, want, 4*sd/math.Sqrt(float64(len(values)))+1e-12)
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func scoreAt(score sampler.Score[float64], t int, states ...float64) []float64 {
	logP := make([]float64, len(states))
	score(t, sampler.Batch[float64]{states}, logP)
	return logP
}

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("needs many runs")
	}
}
