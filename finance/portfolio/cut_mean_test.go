package portfolio

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// leastTradedByBruteForce tries every whole number of shares.
func leastTradedByBruteForce(candidates []candidate, target float64) float64 {
	if target <= 0 {
		return 0
	}
	least := math.Inf(1)
	if len(candidates) > 0 {
		l := candidates[0]
		for n := 0.0; n <= l.most; n++ {
			least = min(least, n*l.price+leastTradedByBruteForce(candidates[1:], target-n*l.price*l.reduction))
		}
	}
	return least
}

func TestCheapestLotsAreWithinOneShareOfBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range 500 {
		candidates, dearest := make([]candidate, 1+r.IntN(4)), 0.0
		for i := range candidates {
			candidates[i] = candidate{name: fmt.Sprint(i), price: 1 + 20*r.Float64(), most: float64(r.IntN(12)), reduction: r.Float64() - 0.2}
			dearest = max(dearest, candidates[i].price)
		}
		target := 60 * r.Float64()
		shares, traded := cheapestLots(candidates, target), 0.0
		for i, n := range shares {
			if n < 0 || n > candidates[i].most || n != math.Trunc(n) {
				t.Fatalf("trial %d: %g shares of %+v", trial, n, candidates[i])
			}
			traded += n * candidates[i].price
		}
		least, reached := leastTradedByBruteForce(candidates, target), lossRemoved(candidates, shares) >= target*(1-2*cutTolerance)
		if reached == math.IsInf(least, 1) || traded >= least+dearest {
			t.Fatalf("trial %d: traded %g (reached: %t), brute force %g", trial, traded, reached, least)
		}
	}
}

func TestADearShareIsNotSoldWhereCheapOnesDo(t *testing.T) {
	candidates := []candidate{{name: "DEAR", price: 500_000, most: 3, reduction: 0.5}, {name: "CHEAP", price: 10, most: 1e6, reduction: 0.4}}
	if got := cheapestLots(candidates, 254_000); !slices.Equal(got, []float64{1, 1000}) {
		t.Errorf("shares = %v, want one dear and 1,000 cheap", got)
	}
}
