package execution

import (
	"errors"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/internal/testenv"
)

func seeded(i int) generator { return generator{Rand: rand.New(rand.NewPCG(uint64(i), 7))} }

// cases returns how many random cases a test tries: few as a rule, fewer with -short, and many within TestManyMoreCases.
func cases(t *testing.T, usual, many int) int {
	switch {
	case strings.HasPrefix(t.Name(), "TestManyMoreCases"):
		return many
	case testing.Short():
		return (usual + 3) / 4
	}
	return usual
}

func TestManyMoreCases(t *testing.T) {
	testenv.Long(t)
	t.Run("small", TestSmallProblemsMatchExhaustiveSearch)
	t.Run("baskets", TestSmallBasketsMatchExhaustiveSearch)
	t.Run("feasibility", TestFeasibilityMatchesExhaustiveSearch)
	t.Run("convex", TestConvexPlansMeetTheirBound)
	t.Run("search", TestSearchMatchesEveryLot)
	t.Run("descent", TestDescentMatchesEveryMix)
	t.Run("tickets", TestEqualTicketsUnderAFee)
	t.Run("calendars", TestBasketsWithFeesMatchEveryCalendar)
	t.Run("pairs", TestLargeBasketsMatchTheirPairs)
	t.Run("min-trade", TestMinTradeMatchesExhaustiveSearch)
	t.Run("constraints", TestConstraintsMatchExhaustiveSearch)
	t.Run("rows", TestConvexConstraintsMeetTheirBound)
	t.Run("neutral", TestLotsAndFeesKeepTheConstraints)
	t.Run("magnitudes", TestWildMagnitudes)
}

// matchExhaustive checks a problem in whole units, restated at a random scale. In lots it must cost what
// exhaustive search finds, and without lots no more than that.
func matchExhaustive(t *testing.T, g generator, p Problem, reach int) {
	t.Helper()
	least := exhaustive(p, reach)
	for _, lot := range []float64{1, 0} {
		q, money := g.disguised(p, lot)
		plan := mustSolve(t, q)
		if e := excess(plan.Cost/money, least); e > 1e-6 || lot == 1 && len(p.Assets) == 1 && (e < -1e-6 || !plan.Optimal) {
			t.Errorf("cost %.10g (optimal: %v), want %.10g\n%s", plan.Cost, plan.Optimal, least*money, q.file())
		}
	}
}

func TestSmallProblemsMatchExhaustiveSearch(t *testing.T) {
	for i := range cases(t, 50, 2000) {
		g := seeded(i)
		g.periods, g.size, g.fees, g.powers = 1+g.IntN(12), 1+g.IntN(20), g.chance(0.5), []float64{0.5, 1, 1.5, 2, 3}
		matchExhaustive(t, g, g.problem(1), 3*g.size+3)
	}
}

func TestSmallBasketsMatchExhaustiveSearch(t *testing.T) {
	for i := range cases(t, 12, 300) {
		g := seeded(i)
		assets := 2 + g.IntN(2)
		g.periods, g.size, g.fees, g.powers = 1+g.IntN(6), 1+g.IntN(17-5*assets), g.chance(0.5), []float64{0.5, 1, 1.5, 2}
		matchExhaustive(t, g, g.problem(assets), 2*g.size+2)
	}
}

func TestFeasibilityMatchesExhaustiveSearch(t *testing.T) {
	for i := range cases(t, 300, 5000) {
		g := seeded(i)
		g.periods, g.size, g.powers = 1+g.IntN(6), 1+g.IntN(8), []float64{2}
		p := g.problem(1)
		p.Assets[0].End += float64(g.IntN(7) - 3)
		q, _ := g.disguised(p, float64(g.IntN(2)))
		if err, want := q.Validate(), math.IsInf(exhaustive(p, 30), 1); errors.Is(err, ErrInfeasible) != want {
			t.Errorf("got %v, but infeasible is %v\n%s", err, want, q.file())
		}
	}
}

func TestConvexPlansMeetTheirBound(t *testing.T) {
	for i := range cases(t, 40, 1000) {
		g := seeded(i)
		g.periods, g.size, g.powers = []int{2, 3, 5, 20, 78, 390}[g.IntN(6)], 100_000, []float64{1, 1.05, 1.5, 1.6, 2, 3, 5}
		p, _ := g.disguised(g.problem([]int{1, 1, 2, 5}[g.IntN(4)]), 0)
		if plan := mustSolve(t, p); !plan.Optimal {
			t.Errorf("case %d is not proven optimal: %v", i, plan.Stages)
		}
	}
}

// inWholeUnits returns the problem as a basket in lots of 1, with a feasible path and every whole position within reach.
func inWholeUnits(t *testing.T, p Problem, reach float64) (*basket, [][]float64, lattice) {
	t.Helper()
	b, err := newBasket(p.restated(0, 1, 1, 1))
	if err != nil {
		t.Fatal(err)
	}
	var from [][]float64
	var every lattice
	for i, l := range b.legs {
		l = l.confined(reach)
		from, every.members, every.candidates = append(from, newProposal(l).path()), append(every.members, i), append(every.candidates, l.everyLot())
	}
	return b, from, every
}

// Viterbi over every lot, which the small problems check, bounds what the search must reach with finer lots or none.
func TestSearchMatchesEveryLot(t *testing.T) {
	for i := range cases(t, 4, 200) {
		g := seeded(i)
		g.periods, g.fees, g.powers = []int{5, 26, 78, 26, 78, 390}[g.IntN(cases(t, 3, 6))], true, []float64{1, 1.5, 2}
		g.size = min(20_000, 3_000_000/g.periods)
		p := g.problem(1)
		b, _, every := inWholeUnits(t, p, 0)
		best, err := b.legs[0].through(t.Context(), every.candidates[0])
		if err != nil {
			t.Fatal(err)
		}
		q, money := g.disguised(p, float64(g.IntN(2))/64)
		if e := excess(mustSolve(t, q).Cost/money, b.legs[0].cost(best)); e > 1e-5 {
			t.Errorf("case %d of %d periods costs %.2g too much", i, g.periods, e)
		}
	}
}

func TestDescentMatchesEveryMix(t *testing.T) {
	for i := range cases(t, 4, 150) {
		g := seeded(i)
		g.periods, g.size, g.fees, g.powers = 4+g.IntN(20), 60, g.chance(0.6), []float64{1.5, 2}
		p := g.problem(2)
		b, from, every := inWholeUnits(t, p, 20)
		best, err := b.jointly(t.Context(), from, every)
		if err != nil {
			t.Fatal(err)
		}
		for _, lot := range []float64{0.125, 0} {
			if e := excess(mustSolve(t, p.restated(0, 1, 1, lot)).Cost, b.cost(best)); e > 1e-4 {
				t.Errorf("case %d in lots of %g costs %.2g too much", i, lot, e)
			}
		}
	}
}

// Any mix of magnitudes that passes the checks must give a finite plan within the limits.
func TestWildMagnitudes(t *testing.T) {
	for i := range cases(t, 100, 3000) {
		g := seeded(i)
		wild := func(most float64) float64 {
			return min(most, []float64{0, 1, 3, 0.1, 1e-9, 1e-300, 1e9, most, g.spread(12)}[g.IntN(9)])
		}
		position := func() float64 { return wild(maxSize) * float64(2*g.IntN(2)-1) }
		values := func(n int, draw func() float64) Values {
			v := make(Values, []int{0, 0, 1, n}[g.IntN(4)])
			for k := range v {
				v[k] = draw()
			}
			return v
		}
		cost := func() float64 { return wild(maxCost) }
		p := Problem{Periods: 1 + g.IntN(4)}
		for _, name := range []string{"A", "B"}[:1+g.IntN(2)] {
			n := p.Periods
			p.Assets = append(p.Assets, Asset{
				Name: name, Start: position(), End: position(), OneWay: g.chance(0.3), Lot: wild(1e9) * float64(g.IntN(3)/2),
				Power: []float64{minPower, 0.5, 1, 1.0001, 1.5, 2, maxPower}[g.IntN(7)],
				Fee:   values(n, cost), Linear: values(n, cost), Impact: values(n, cost), MaxTrade: values(n, cost),
				Tracking: values(n-1, cost), Ideal: values(n-1, position), MinPosition: values(n-1, position),
			})
		}
		if a, b, rho := cost(), cost(), []float64{-1, 0.5, 1}[g.IntN(3)]; len(p.Assets) == 2 {
			shared := rho * math.Sqrt(a) * math.Sqrt(b)
			p.Risk = [][]float64{{a, shared}, {shared, b}}
		}
		if p.Validate() == nil {
			t.Run(strconv.Itoa(i), func(t *testing.T) { mustSolve(t, p) })
		}
	}
}
