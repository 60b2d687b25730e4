package execution

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/internal/testenv"
)

func TestCSMCAloneIsWithinAPercent(t *testing.T) {
	for name, c := range referenceProblems(t) {
		t.Run(name, func(t *testing.T) {
			if len(c.Problem.Assets)*c.Problem.Periods > 30 {
				testenv.Long(t)
			}
			plan, err := Solve(t.Context(), c.Problem, Options{Solver: CSMC, Seed: 1})
			if err != nil {
				t.Fatal(err)
			}
			checkPlan(t, c.Problem, plan)
			e := excess(plan.Cost, c.Cost)
			if t.Logf("%.2g above the least, from %.2g", e, excess(plan.Stages[0].Cost, c.Cost)); e > 0.01 || len(plan.Stages) != 2 {
				t.Errorf("the stages are %v", plan.Stages)
			}
		})
	}
}

// ticketedBasket returns 3 to 8 orders over 6 to 20 periods with a fee and a minimum ticket. Every third has a limit on its net.
func ticketedBasket(i int) Problem {
	g := seeded(i)
	p := Program{CostModel: DefaultCosts(), Days: 2 + g.IntN(3), Slices: 3 + g.IntN(3), MinTicket: new(1.5e5 * g.spread(0.4))}
	p.Fee = 40 * g.spread(0.7)
	var loadings []float64
	for k := range 3 + g.IntN(6) {
		price := 50 * g.spread(0.5)
		shares := 100 * math.Round(1.5e4*g.spread(0.5)/price) * float64(1-2*(k%2))
		p.Orders = append(p.Orders, Order{Name: fmt.Sprint("S", k), Shares: shares, Price: price, Sigma: 0.02 * g.spread(0.2),
			ADV: 20 * math.Abs(shares) * g.spread(0.7), Lot: []float64{1, 100}[i%2]})
		loadings = append(loadings, 0.4+0.55*g.Float64())
	}
	for k, loading := range loadings {
		p.Correlation = append(p.Correlation, floats.ScaleTo(make([]float64, len(loadings)), loading, loadings))
		p.Correlation[k][k] = 1
	}
	if i%3 == 0 {
		p.MaxNet = new(1e5)
	}
	return p.Problem(p.RiskAversion([]float64{LowUrgency, MediumUrgency, HighUrgency}[g.IntN(3)]))
}

// BenchmarkWhatCSMCAdds reports how the default's cost changes, in percent, on 50 baskets: without its pass of cSMC,
// with the annealed passes after it, and with those alone. Run it with -v -benchtime 1x.
func BenchmarkWhatCSMCAdds(b *testing.B) {
	ctx, changes := b.Context(), make(map[string][]float64)
	for i := range 50 {
		p := ticketedBasket(i)
		start := func() *solver {
			basket, _ := newBasket(p)
			s, err := newSolver(ctx, basket, p, Options{Seed: 1})
			if err != nil {
				b.Fatal(err)
			}
			return s
		}
		usual, without, alone := start(), start(), start()
		without.record(stageSample, without.paths)
		err := errors.Join(usual.sampleAll(ctx), usual.finishTogether(ctx), without.finishTogether(ctx), alone.sampleAll(ctx), alone.anneal(ctx))
		cost := usual.plan.Cost
		if err := errors.Join(err, usual.anneal(ctx)); err != nil {
			b.Fatal(err)
		}
		for name, s := range map[string]*solver{"without": without, "after": usual, "alone": alone} {
			changes[name] = append(changes[name], 100*excess(s.plan.Cost, cost))
		}
	}
	for _, name := range []string{"without", "after", "alone"} {
		c := slices.Sorted(slices.Values(changes[name]))
		b.Logf("%s: mean %+.4f, median %+.4f, from %+.4f to %+.4f; by over 0.01, %d are cheaper and %d dearer\n%.3f", name, floats.Sum(c)/50, (c[24]+c[25])/2, c[0], c[49],
			floats.Count(func(v float64) bool { return v < -0.01 }, c), floats.Count(func(v float64) bool { return v > 0.01 }, c), changes[name])
	}
}
