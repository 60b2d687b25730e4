package sampler_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/tailpath/tailpath/sampler"
	"pgregory.net/rapid"
)

func offspring(scheme sampler.Scheme, r *sampler.Rand, weights []float64, n int) []float64 {
	parents, counts := make([]int, n), make([]float64, len(weights))
	if !scheme.Draw(r, weights, parents) {
		return nil
	}
	for _, j := range parents {
		counts[j]++
	}
	return counts
}

func TestExpectedOffspringFollowTheWeights(t *testing.T) {
	weights, r := []float64{0, 0.5, 6, 0, 2.2, 1.3, 0}, sampler.NewRand(1)
	for _, scheme := range schemes {
		counts := make([][]float64, len(weights))
		for range 5000 {
			for j, c := range offspring(scheme, r, weights, 4) {
				counts[j] = append(counts[j], c)
			}
		}
		for j, w := range weights {
			averages(t, fmt.Sprintf("scheme %d, offspring of %d", scheme, j), counts[j], 4*w/10)
		}
		if scheme == sampler.Multinomial { // binomial with n = 4 and p = 0.6
			squares := make([]float64, len(counts[2]))
			for k, c := range counts[2] {
				squares[k] = (c - 2.4) * (c - 2.4)
			}
			averages(t, "multinomial variance", squares, 4*0.6*0.4)
		}
	}
}

func TestOffspringStayWithinEachSchemesBounds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		weights := rapid.SliceOfN(rapid.SampledFrom([]float64{0, 1e-300, 0.1, 1, 1, 7}), 1, 30).Draw(t, "weights")
		weights[rapid.IntRange(0, len(weights)-1).Draw(t, "positive")] = 1
		n, r, total := rapid.IntRange(1, 50).Draw(t, "n"), sampler.NewRand(rapid.Uint64().Draw(t, "seed")), 0.0
		for _, w := range weights {
			total += w
		}
		for _, scheme := range schemes {
			for j, count := range offspring(scheme, r, weights, n) {
				over := count - float64(n)*weights[j]/total
				if weights[j] == 0 && count > 0 || scheme == sampler.Systematic && math.Abs(over) > 1 ||
					scheme == sampler.Stratified && math.Abs(over) > 2 || scheme == sampler.Residual && over < -1-1e-9 {
					t.Fatalf("scheme %d gave particle %d %v offspring, %v more than expected", scheme, j, count, over)
				}
			}
		}
	})
}
