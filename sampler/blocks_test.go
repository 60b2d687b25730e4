package sampler_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/tailpath/tailpath/sampler"
)

func TestBlocksDependOnNeitherWorkersNorRounds(t *testing.T) {
	draw := func(round sampler.Round) []uint64 {
		return must(sampler.Blocks(t.Context(), sampler.NewRand(7), round,
			func(_ context.Context, b sampler.Block) (uint64, error) { return b.Rand.Uint64(), nil }))
	}
	one := draw(sampler.Round{Count: 40, Workers: 1})
	many := append(draw(sampler.Round{Count: 15, Workers: 4}), draw(sampler.Round{First: 15, Count: 25})...)
	if !slices.Equal(one, many) {
		t.Error("the blocks' draws differ")
	}
}

func TestAFailedBlockCancelsTheOthers(t *testing.T) {
	failed := errors.New("failed")
	_, err := sampler.Blocks(t.Context(), sampler.NewRand(1), sampler.Round{Count: 9, Workers: 2},
		func(ctx context.Context, b sampler.Block) (int, error) {
			if b.Index == 1 {
				return 0, failed
			}
			<-ctx.Done()
			return 0, ctx.Err()
		})
	if !errors.Is(err, failed) {
		t.Errorf("got %v, want the block's own error", err)
	}
}

func TestStreamsAreDistinctAndIgnoreEarlierDraws(t *testing.T) {
	seen := map[uint64]bool{}
	for seed := range uint64(20) {
		for block := range 20 {
			r := sampler.NewRand(seed).Block(block)
			seen[r.Uint64()] = true
			for _, name := range []string{"", "A", "B"} {
				first := r.Stream(name).Uint64()
				if seen[first] = true; first != sampler.NewRand(seed).Block(block).Stream(name).Uint64() {
					t.Fatal("a stream depends on what its parent drew")
				}
			}
		}
	}
	if len(seen) != 20*20*4 {
		t.Errorf("%d distinct streams of %d", len(seen), 20*20*4)
	}
}

func TestPoolIsARatioOfSums(t *testing.T) {
	// Evidences 1, 3 and 0, each times e^−2000.
	got := must(sampler.Pool([]sampler.Part{{LogEvidence: -2000, Mean: 2}, {LogEvidence: math.Log(3) - 2000, Mean: 6}, {LogEvidence: math.Inf(-1), Mean: math.NaN()}}))
	within(t, "mean", got.Mean, 5, 1e-9)
	within(t, "error", got.SE, math.Sqrt(1.5*(9+9)/16), 1e-9)
	within(t, "log evidence", got.LogEvidence, math.Log(4.0/3)-2000, 1e-9)
	within(t, "its error", got.EvidenceRSE, math.Sqrt(7.0/9)/(4.0/3), 1e-9)
	within(t, "effective blocks", got.EffectiveBlocks, 1.6, 1e-9)

	if one := must(sampler.Pool([]sampler.Part{{Mean: 1}})); !math.IsInf(one.SE, 1) {
		t.Errorf("one block has the error %v, want +Inf", one.SE)
	}
	if _, err := sampler.Pool(nil); !errors.Is(err, sampler.ErrZeroWeight) {
		t.Errorf("no blocks gave %v", err)
	}
	if _, err := sampler.Pool([]sampler.Part{{Mean: math.NaN()}}); !errors.Is(err, sampler.ErrNotFinite) {
		t.Errorf("a NaN mean gave %v", err)
	}
}

func TestPooledErrorsCoverTheTruth(t *testing.T) {
	m := linear{steps: 3, a: 1, sd: 1, noise: 1, seen: map[int]float64{1: 1, 2: 0, 3: 2}}
	_, truth := m.exact(0, 0, 3, 3)
	model, covered := m.model(), 0
	const trials = 200
	for seed := range uint64(trials) {
		parts := make([]sampler.Part, 32)
		for b := range parts {
			s := must(sampler.Run(t.Context(), sampler.NewRand(seed).Block(b), model, options{Particles: 30}))
			parts[b] = s.Part(func(i int) float64 { return s.X[0][i] })
		}
		if e := must(sampler.Pool(parts)); math.Abs(e.Mean-truth) < 2*e.SE {
			covered++
		}
	}
	within(t, "coverage", float64(covered)/trials, 0.946, 3*math.Sqrt(0.946*0.054/trials)) // Student's t with 31 degrees of freedom
}
