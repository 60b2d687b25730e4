package sampler_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/tailpath/tailpath/sampler"
	"pgregory.net/rapid"
)

var schemes = []sampler.Scheme{sampler.Systematic, sampler.Stratified, sampler.Residual, sampler.Multinomial}

// With three particles, any bias of order 1/n is plain to see.
func TestEvidenceIsUnbiasedUnderEverySchedule(t *testing.T) {
	skipIfShort(t)
	m := linear{steps: 4, a: 0.9, sd: 1, noise: 1.5, seen: map[int]float64{1: 1, 2: -1, 3: 0.5, 4: 2}}
	model := m.model()
	truth, _ := m.exact(0, 0, m.steps, m.steps)
	wrongScore := sampler.EachScore(func(t int, x float64) float64 { return 50*float64(t) - 0.3*x })
	for name, schedule := range map[string]sampler.Schedule{
		"never": sampler.Never(), "always": sampler.Every(1), "every 2": sampler.Every(2),
		"by ESS": sampler.BelowESS(0.8), "every 2 by ESS": sampler.Every(2).BelowESS(0.8),
	} {
		for _, scheme := range schemes {
			o := options{Particles: 3, Score: wrongScore, Resample: schedule, Scheme: scheme}
			r, ratios := sampler.NewRand(1), make([]float64, 5000)
			for k := range ratios {
				o.Reuse = must(sampler.Run(t.Context(), r, model, o))
				ratios[k] = math.Exp(o.Reuse.LogEvidence - truth)
			}
			averages(t, fmt.Sprint(name, ", scheme ", scheme), ratios, 1)
		}
	}
}

func TestSchedulesResampleAndScoreOnlyWhereDue(t *testing.T) {
	var scored []int
	o := options{Particles: 50, Resample: sampler.Every(4), Score: func(t int, _ sampler.Batch[float64], _ []float64) { scored = append(scored, t) }}
	s := must(sampler.Run(t.Context(), sampler.NewRand(1), stateSpace().model(), o))
	if want := []int{4, 8}; !slices.Equal(s.Resampled, want) || !slices.Equal(scored, want) {
		t.Errorf("resampled at %v and scored at %v, want %v", s.Resampled, scored, want)
	}
	s = must(sampler.Run(t.Context(), sampler.NewRand(1), stateSpace().model(), options{Particles: 50, Resample: sampler.BelowESS(0.3)}))
	for step, ess := range s.ESS[:12] {
		if slices.Contains(s.Resampled, step) != (ess < 15) {
			t.Errorf("step %d has an effective size of %.1f, and the resampled steps are %v", step, ess, s.Resampled)
		}
	}
}

func TestTracingTheESSChangesNothingElse(t *testing.T) {
	o := options{Particles: 50, Resample: sampler.Every(5)}
	plain := must(sampler.Run(t.Context(), sampler.NewRand(1), stateSpace().model(), o))
	o.TraceESS = true
	traced := must(sampler.Run(t.Context(), sampler.NewRand(1), stateSpace().model(), o))
	if !slices.Equal(plain.LogW, traced.LogW) || plain.ESS[3] != 0 || slices.Min(traced.ESS) < 1 || traced.ESS[0] != 50 {
		t.Errorf("effective sizes %v, and traced %v", plain.ESS, traced.ESS)
	}
}

// Here each state carries a copy of its own history, which the shared paths must reproduce.
func TestPathsAndAncestorsMatchCopiedHistories(t *testing.T) {
	var reuse *sampler.Sample[[]int]
	rapid.Check(t, func(t *rapid.T) {
		steps, n := rapid.IntRange(0, 12).Draw(t, "steps"), rapid.IntRange(1, 20).Draw(t, "particles")
		model := sampler.Model[[]int]{Steps: steps, Move: func(r *sampler.Rand, _ int, x sampler.Batch[[]int], logW []float64) {
			for i := range logW {
				x[0][i], logW[i] = append(slices.Clone(x[0][i]), i), logW[i]+r.NormFloat64()
			}
		}}
		s := must(sampler.Run(context.Background(), sampler.NewRand(rapid.Uint64().Draw(t, "seed")), model, sampler.Options[[]int]{
			Particles: n, Keep: sampler.KeepPaths, Reuse: reuse,
			Resample: sampler.Every(rapid.IntRange(0, 3).Draw(t, "every")), Scheme: rapid.SampledFrom(schemes).Draw(t, "scheme"),
		}))
		reuse = s
		distinct := s.DistinctAncestors()
		for step, index := range s.Lineage() {
			seen, at := map[int]bool{}, s.At(step)[0]
			for i, history := range s.X[0] {
				seen[history[step]] = true
				if want := history[:step+1]; index[i] != history[step] || !slices.Equal(at[i], want) || !slices.Equal(s.Path(0, i)[step], want) {
					t.Fatalf("particle %d at step %d: ancestor %d and state %v, want the history %v", i, step, index[i], at[i], want)
				}
			}
			if distinct[step] != len(seen) {
				t.Fatalf("step %d has %d distinct ancestors, want %d", step, distinct[step], len(seen))
			}
		}
	})
}

func TestTinyWeightsGiveTheSameAnswer(t *testing.T) {
	model, o := stateSpace().model(), options{Particles: 200}
	tiny := model
	tiny.Move = func(r *sampler.Rand, t int, x sampler.Batch[float64], logW []float64) {
		model.Move(r, t, x, logW)
		for i := range logW {
			logW[i] -= 2000
		}
	}
	a, b := must(sampler.Run(t.Context(), sampler.NewRand(1), model, o)), must(sampler.Run(t.Context(), sampler.NewRand(1), tiny, o))
	within(t, "log evidence", b.LogEvidence, a.LogEvidence-13*2000, 1e-8)
	within(t, "mean", b.Part(func(i int) float64 { return b.X[0][i] }).Mean, sampler.Weighted{Values: a.X[0], Weights: a.Weights()}.Mean(), 1e-9)
}

func TestAFaultNamesItsStep(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, c := range []struct {
		name  string
		spoil func(x, logW []float64)
		score float64
		want  error
	}{
		{"NaN weight", func(_, logW []float64) { logW[2] = nan }, 0, sampler.ErrNotFinite},
		{"infinite weight", func(_, logW []float64) { logW[2] = inf }, 0, sampler.ErrNotFinite},
		{"NaN state", func(x, _ []float64) { x[1] = nan }, 0, sampler.ErrNotFinite},
		{"NaN score", func(_, _ []float64) {}, nan, sampler.ErrNotFinite},
		{"no weight", func(_, logW []float64) { copy(logW, []float64{-inf, -inf, -inf}) }, 0, sampler.ErrZeroWeight},
		{"one survivor", func(x, logW []float64) { x[0], logW[0], logW[1] = nan, -inf, -inf }, 0, nil},
		{"no score", func(_, _ []float64) {}, -inf, nil},
	} {
		model := sampler.Model[float64]{Steps: 9, Move: func(_ *sampler.Rand, t int, x sampler.Batch[float64], logW []float64) {
			if t == 7 {
				c.spoil(x[0], logW)
			}
		}}
		score := sampler.EachScore(func(int, float64) float64 { return c.score })
		_, err := sampler.Run(t.Context(), sampler.NewRand(1), model, options{Particles: 3, Score: score, Resample: sampler.Every(7)})
		if e, ok := errors.AsType[*sampler.StepError](err); !errors.Is(err, c.want) || c.want != nil && (!ok || e.Step != 7) {
			t.Errorf("%s: got %v, want %v at step 7", c.name, err, c.want)
		}
	}
}

func TestRunRefusesBadOptions(t *testing.T) {
	model, r := stateSpace().model(), sampler.NewRand(1)
	for _, o := range []options{{}, {Particles: 1, Scheme: 9}, {Particles: 1, Keep: -1}, {Particles: 1, Floor: -0.5}, {Particles: 1, Resample: sampler.BelowESS(30)}} {
		if _, err := sampler.Run(t.Context(), r, model, o); err == nil {
			t.Errorf("%+v was accepted", o)
		}
	}
	for _, m := range []sampler.Model[float64]{{}, {Steps: -1, Move: model.Move}} {
		if _, err := sampler.Run(t.Context(), r, m, options{Particles: 1}); err == nil {
			t.Errorf("%+v was accepted", m)
		}
	}
}

func TestCancellingStopsAtTheNextStep(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	last := 0
	model := sampler.Model[int]{Steps: 1000, Move: func(_ *sampler.Rand, t int, _ sampler.Batch[int], _ []float64) {
		if last = t; t == 3 {
			cancel()
		}
	}}
	if _, err := sampler.Run(ctx, sampler.NewRand(1), model, sampler.Options[int]{Particles: 5}); !errors.Is(err, context.Canceled) || last != 3 {
		t.Errorf("stopped after step %d with %v, want step 3 and a cancellation", last, err)
	}
}

func TestAReusedSampleAllocatesNothing(t *testing.T) {
	model, r, ctx := stateSpace().model(), sampler.NewRand(1), t.Context()
	o := options{Particles: 100, Resample: sampler.Every(2), Keep: sampler.KeepPaths}
	o.Reuse = must(sampler.Run(ctx, r, model, o))
	if n := testing.AllocsPerRun(10, func() { must(sampler.Run(ctx, r, model, o)) }); n > 0 {
		t.Errorf("%v allocations a run", n)
	}
}

// BenchmarkEngine measures what the engine adds to a move that does nothing.
func BenchmarkEngine(b *testing.B) {
	const particles, steps = 1024, 126
	model := sampler.Model[float32]{Steps: steps, Columns: 2, Move: func(*sampler.Rand, int, sampler.Batch[float32], []float64) {}}
	for _, c := range []struct {
		name string
		o    sampler.Options[float32]
	}{
		{"never", sampler.Options[float32]{Resample: sampler.Never()}},
		{"every5", sampler.Options[float32]{Resample: sampler.Every(5), Keep: sampler.KeepAncestry}},
		{"always+paths", sampler.Options[float32]{Resample: sampler.Every(1), Keep: sampler.KeepPaths}},
	} {
		b.Run(c.name, func(b *testing.B) {
			r := sampler.NewRand(1)
			c.o.Particles = particles
			for b.Loop() {
				c.o.Reuse = must(sampler.Run(b.Context(), r, model, c.o))
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*particles*steps), "ns/particle-step")
		})
	}
}
