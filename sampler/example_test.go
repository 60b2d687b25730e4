package sampler_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/tailpath/tailpath/sampler"
)

// A random walk of 50 standard normal steps ends above 39 about once in 57 million tries. Where was it halfway?
func Example() {
	const steps, goal = 50, 39.0
	walk := sampler.Model[float64]{Steps: steps, Move: sampler.Each(func(r *sampler.Rand, t int, x *float64) (logW float64) {
		if t > 0 {
			*x += r.NormFloat64()
		}
		if t == steps && *x <= goal {
			return math.Inf(-1) // the constraint
		}
		return 0
	})}
	chance := sampler.EachScore(func(t int, x float64) float64 { // a guess is enough
		return sampler.NormalLogCDF((x - goal) / math.Sqrt(float64(steps-t)))
	})
	s, err := sampler.Run(context.Background(), sampler.NewRand(1), walk,
		sampler.Options[float64]{Particles: 10_000, Score: chance, Keep: sampler.KeepPaths})
	if err != nil {
		log.Fatal(err)
	}
	halfway := sampler.Weighted{Values: s.At(steps / 2)[0], Weights: s.Weights()}
	fmt.Printf("probability %.0e, halfway at %.0f\n", math.Exp(s.LogEvidence), halfway.Mean())
	// Output: probability 2e-08, halfway at 20
}

// With no score, Run is a particle filter. This bootstrap filter follows a random walk seen through noise.
// The Kalman filter gives 0.50, 1.40 and 2.38.
func ExampleRun_filter() {
	seen := []float64{1, 2, 3}
	model := sampler.Model[float64]{Steps: len(seen) - 1, Move: sampler.Each(func(r *sampler.Rand, t int, x *float64) float64 {
		*x += r.NormFloat64()
		return sampler.NormalLogPDF(seen[t], *x, 1)
	})}
	_, err := sampler.Run(context.Background(), sampler.NewRand(1), model, sampler.Options[float64]{
		Particles: 20_000,
		Observe: func(t int, x sampler.Batch[float64], logW []float64) {
			fmt.Printf("step %d: %.1f\n", t, sampler.Weighted{Values: x[0], Weights: sampler.Normalize(logW)}.Mean())
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// step 0: 0.5
	// step 1: 1.4
	// step 2: 2.4
}

// A random walk is pinned to 12 after 16 steps. The log density of that is −6.81.
func ExampleBackward() {
	const steps, end = 16, 12.0
	ctx, r := context.Background(), sampler.NewRand(1)
	bridge := sampler.Model[float64]{Steps: steps, Move: sampler.Each(func(r *sampler.Rand, t int, x *float64) (logW float64) {
		if t == steps {
			logW, *x = sampler.NormalLogPDF(end, *x, 1), end
		} else if t > 0 {
			*x += r.NormFloat64()
		}
		return logW
	})}
	score, err := sampler.Backward(ctx, r, sampler.BackwardPilots[float64]{
		Pilots: 5000,
		Strong: []int{steps},
		Start: sampler.Each(func(_ *sampler.Rand, _ int, x *float64) float64 {
			*x = end
			return 0
		}),
		Back: sampler.Each(func(r *sampler.Rand, _ int, x *float64) float64 {
			*x += r.NormFloat64()
			return 0 // the step back is as likely as the step forward
		}),
	}, sampler.Bins[float64]{{Width: 1}})
	if err != nil {
		log.Fatal(err)
	}
	s, err := sampler.Run(ctx, r, bridge, sampler.Options[float64]{Particles: 50_000, Score: score})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("log density %.1f\n", s.LogEvidence)
	// Output: log density -6.8
}

// A state may be any type. Here a coin shows at least 45 heads in 50 throws, which has the probability 2.1e-9.
// The pilots throw a coin that favours heads.
func ExampleForward() {
	type game struct{ heads int }
	const throws, needed = 50, 45
	throw := func(pHeads float64) sampler.Move[game] {
		return sampler.Each(func(r *sampler.Rand, t int, g *game) float64 {
			if t == 0 {
				return 0
			}
			drawn := 1 - pHeads
			if r.Float64() < pHeads {
				g.heads, drawn = g.heads+1, pHeads
			}
			if t == throws && g.heads < needed {
				return math.Inf(-1)
			}
			return math.Log(0.5 / drawn)
		})
	}
	ctx, r := context.Background(), sampler.NewRand(1)
	score, err := sampler.Forward(ctx, r,
		sampler.ForwardPilots[game]{Pilots: 2000, Strong: []int{throws}, Move: throw(0.85)},
		sampler.Bins[game]{{Value: func(g game) float64 { return float64(g.heads) }, Width: 1}})
	if err != nil {
		log.Fatal(err)
	}
	s, err := sampler.Run(ctx, r, sampler.Model[game]{Steps: throws, Move: throw(0.5)}, sampler.Options[game]{Particles: 10_000, Score: score})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("probability %.0e\n", math.Exp(s.LogEvidence))
	// Output: probability 2e-09
}

// PEIS fits the proposal as well as the score. On a linear Gaussian model, one particle then gives the exact evidence:
// here the density at 12 of a normal with variance 16.
func ExamplePEIS() {
	ctx, r := context.Background(), sampler.NewRand(1)
	model, score, err := sampler.PEIS(ctx, r, sampler.GaussianChain{
		Strong:     []int{16},
		Transition: func(_ int, from float64) (mean, sd float64) { return from, 1 },
		Pinned:     map[int]float64{0: 0, 16: 12},
	}, 50)
	if err != nil {
		log.Fatal(err)
	}
	s, err := sampler.Run(ctx, r, model, sampler.Options[float64]{Particles: 1, Score: score})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.6f, exactly %.6f\n", s.LogEvidence, sampler.NormalLogPDF(12, 0, 4))
	// Output: -6.805233, exactly -6.805233
}

// Independent blocks run on all cores and give an error bar. A standard normal seen as 2 through unit noise has the mean 1.
func ExampleBlocks() {
	model := sampler.Model[float64]{Move: sampler.Each(func(r *sampler.Rand, _ int, x *float64) float64 {
		*x = r.NormFloat64()
		return sampler.NormalLogPDF(2, *x, 1)
	})}
	parts, err := sampler.Blocks(context.Background(), sampler.NewRand(1), sampler.Round{Count: 32},
		func(ctx context.Context, b sampler.Block) (sampler.Part, error) {
			s, err := sampler.Run(ctx, b.Rand, model, sampler.Options[float64]{Particles: 300})
			if err != nil {
				return sampler.Part{}, err
			}
			return s.Part(func(i int) float64 { return s.X[0][i] }), nil
		})
	if err != nil {
		log.Fatal(err)
	}
	estimate, err := sampler.Pool(parts)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f ± %.2f\n", estimate.Mean, estimate.SE)
	// Output: 1.0 ± 0.01
}
