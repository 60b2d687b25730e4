package workbench

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// leastTradedByBruteForce tries every whole number of shares.
func leastTradedByBruteForce(levers []lever, target float64) float64 {
	if target <= 0 {
		return 0
	}
	least := math.Inf(1)
	if len(levers) > 0 {
		l := levers[0]
		for n := 0.0; n <= l.most; n++ {
			least = min(least, n*l.price+leastTradedByBruteForce(levers[1:], target-n*l.price*l.relief))
		}
	}
	return least
}

func TestCheapestSharesAreWithinOneShareOfBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range 500 {
		levers, dearest := make([]lever, 1+r.IntN(4)), 0.0
		for i := range levers {
			levers[i] = lever{name: fmt.Sprint(i), price: 1 + 20*r.Float64(), most: float64(r.IntN(12)), relief: r.Float64() - 0.2}
			dearest = max(dearest, levers[i].price)
		}
		target := 60 * r.Float64()
		shares, traded := cheapestShares(levers, target), 0.0
		for i, n := range shares {
			if n < 0 || n > levers[i].most || n != math.Trunc(n) {
				t.Fatalf("trial %d: %g shares of %+v", trial, n, levers[i])
			}
			traded += n * levers[i].price
		}
		least, reached := leastTradedByBruteForce(levers, target), reliefOf(levers, shares) >= target*(1-2*reliefTolerance)
		if reached == math.IsInf(least, 1) || traded >= least+dearest {
			t.Fatalf("trial %d: traded %g (reached: %t), brute force %g", trial, traded, reached, least)
		}
	}
}

func TestADearShareIsNotSoldWhereCheapOnesDo(t *testing.T) {
	levers := []lever{{name: "DEAR", price: 500_000, most: 3, relief: 0.5}, {name: "CHEAP", price: 10, most: 1e6, relief: 0.4}}
	if got := cheapestShares(levers, 254_000); !slices.Equal(got, []float64{1, 1000}) {
		t.Errorf("shares = %v, want one dear and 1,000 cheap", got)
	}
}

func TestEditsAndOrdersAreRepricedOnTheSamePaths(t *testing.T) {
	req := DefaultRisk()
	req.Fit.Window, req.Precision = "4y", 0.01
	in, err := LoadRiskInputs(t.Context(), Source{Demo: true}, req, nil)
	if err != nil {
		t.Fatal(err)
	}
	r, err := Risk(t.Context(), in, req, nil)
	if err != nil {
		t.Fatal(err)
	}
	doubled := *in.Holdings
	doubled.Positions = slices.Clone(doubled.Positions)
	for i := range doubled.Positions {
		doubled.Positions[i].Shares *= 2
	}
	edited, err := r.Reprice(&doubled)
	if err != nil {
		t.Fatal(err)
	}
	if p, q := r.Portfolio, edited.Portfolio; q.ExpectedLoss != 2*p.ExpectedLoss || q.LossP95 != 2*p.LossP95 {
		t.Errorf("twice the book loses %g (95%%: %g), and the book %g (%g)", q.ExpectedLoss, q.LossP95, p.ExpectedLoss, p.LossP95)
	}

	cut, err := Reduce(r, ReduceRequest{Cut: 0.5})
	if err != nil {
		t.Fatal(err)
	}
	for _, way := range append(cut.Alternatives, cut.Trades) {
		if math.Abs(way.Achieved-0.5) > 0.001 || math.Abs(way.After.Value+way.After.Cash-r.Portfolio.NAV) > 1e-6 {
			t.Errorf("%s cuts %g and leaves %g of a NAV of %g", way.Approach, way.Achieved, way.After.Value+way.After.Cash, r.Portfolio.NAV)
		}
	}
	if hedge, want := cut.Alternatives[1].Traded, 0.5*r.Portfolio.ExpectedLoss/r.MarketLoss; math.Abs(hedge/want-1) > 0.02 {
		t.Errorf("the hedge sells %g, and the market's own loss asks for %g", hedge, want)
	}
}
