package viterbi_test

import (
	"context"
	"fmt"
	"math"

	"github.com/tailpath/tailpath/viterbi"
)

// The likeliest states of a hidden Markov model: costs are negative log probabilities.
func ExampleBest() {
	returns := []float64{0.1, -0.2, -3.1, 0.4, 2.6, -2.2, 0.2, -0.1, 0.4}
	sigma := map[string]float64{"calm": 0.5, "wild": 2}
	states := make([][]string, len(returns))
	for t := range states {
		states[t] = []string{"calm", "wild"}
	}
	path, err := viterbi.Best(context.Background(), viterbi.Trellis[string]{
		States: states,
		Move: func(_ int, from, to string) float64 {
			if from == to {
				return -math.Log(0.9)
			}
			return -math.Log(0.1)
		},
		Visit: func(t int, regime string) float64 {
			z := returns[t] / sigma[regime]
			return z*z/2 + math.Log(sigma[regime])
		},
	})
	fmt.Println(path.States, err)
	// Output: [calm calm wild wild wild wild calm calm calm] <nil>
}

// From 0 to 9 in three moves that each cost their square. The cost is convex and the states sorted.
func ExampleBest_monotone() {
	between := []float64{1, 2, 3, 4, 5, 6, 7, 8}
	path, err := viterbi.Best(context.Background(), viterbi.Trellis[float64]{
		States:   [][]float64{{0}, between, between, {9}},
		Move:     func(_ int, from, to float64) float64 { return (to - from) * (to - from) },
		Monotone: true,
	})
	fmt.Println(path.States, path.Cost, err)
	// Output: [0 3 6 9] 27 <nil>
}
