package execution

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestMinTradeMatchesExhaustiveSearch(t *testing.T) {
	for i := range cases(t, 60, 2000) {
		g := seeded(i)
		g.periods, g.size, g.fees, g.powers = 1+g.IntN(10), 2+g.IntN(20), g.chance(0.5), []float64{0.5, 1.5, 2}
		p := g.problem(1)
		p.Assets[0].OneWay, p.Assets[0].MinTrade = true, float64(2+g.IntN(4))
		if math.IsInf(exhaustive(p, 3*g.size), 1) {
			if q, _ := g.disguised(p, 1); !errors.Is(q.Validate(), ErrInfeasible) {
				t.Errorf("case %d has no schedule, but is valid\n%s", i, q.file())
			}
			continue
		}
		matchExhaustive(t, g, p, 3*g.size)
	}
}

// band limits a weighted sum to a range around a straight line from its start to its end.
func (g generator) band(p Problem, width float64) Constraint {
	c, end := Constraint{}, 0.0
	for _, a := range p.Assets {
		c.Weights = append(c.Weights, float64(g.IntN(7)-3))
		end += c.Weights[len(c.Weights)-1] * a.End
	}
	for t := 1; t < p.Periods; t++ {
		middle := math.Round(end * float64(t) / float64(p.Periods))
		c.Min, c.Max = append(c.Min, middle-width), append(c.Max, middle+width)
	}
	if g.chance(0.2) {
		c.Max = nil
	}
	return c
}

func TestConstraintsMatchExhaustiveSearch(t *testing.T) {
	for i := range cases(t, 30, 600) {
		g := seeded(i)
		g.periods, g.size, g.fees, g.powers = 2+g.IntN(5), 2+g.IntN(6), g.chance(0.5), []float64{1, 1.5, 2}
		p := g.problem(2)
		for k := range p.Assets {
			p.Assets[k].OneWay, p.Assets[k].MinTrade = true, float64(2*g.IntN(2))
		}
		p.RiskScale, p.Constraints = g.costs(g.periods-1, 1, 0.5), []Constraint{g.band(p, float64(g.IntN(6)))}
		least := exhaustive(p, g.size+1)
		q, money := g.disguised(p, 1)
		if math.IsInf(least, 1) {
			if _, err := Solve(t.Context(), q, Options{}); !errors.Is(err, ErrInfeasible) {
				t.Errorf("case %d has no schedule, but got %v\n%s", i, err, q.file())
			}
		} else if got := mustSolve(t, q).Cost / money; math.Abs(excess(got, least)) > 1e-6 {
			t.Errorf("case %d costs %.10g, want %.10g\n%s", i, got, least, q.file())
		}
	}
}

// widened returns the problem with the bounds that its error offers.
func widened(t *testing.T, p Problem, err error) Problem {
	t.Helper()
	unmet, ok := errors.AsType[*unmetError](err)
	if !ok {
		t.Fatalf("got %v\n%s", err, p.file())
	}
	p.Constraints = slices.Clone(p.Constraints)
	for k, by := range unmet.widen {
		c := &p.Constraints[k]
		c.Min, c.Max = c.Min.plus(-by), c.Max.plus(by)
	}
	return p
}

func TestConvexConstraintsMeetTheirBound(t *testing.T) {
	for i := range cases(t, 20, 400) {
		g := seeded(i)
		g.periods, g.size, g.powers = []int{2, 3, 5, 20, 40}[g.IntN(5)], 100_000, []float64{1, 1.5, 2}
		p := g.problem([]int{1, 2, 5, 30}[g.IntN(4)])
		for range 1 + g.IntN(3) {
			p.Constraints = append(p.Constraints, g.band(p, float64(g.IntN(3))*2e4*g.spread(1)))
		}
		p.RiskScale = g.costs(g.periods-1, 1, 0.5)
		p, _ = g.disguised(p, 0)
		if _, err := Solve(t.Context(), p, Options{Particles: 1}); err != nil {
			if p = widened(t, p, err); strings.Contains(err.Error(), "was found") {
				t.Errorf("case %d is not proven infeasible: %v", i, err)
			}
		}
		if plan := mustSolve(t, p); !plan.Optimal {
			t.Errorf("case %d of %d × %d is not proven optimal: %v", i, len(p.Assets), p.Periods, plan.Stages)
		}
	}
}

// neutralDay is a trading day whose net value stays within a share of its gross of the range from start to end.
func neutralDay(assets, periods int, lot, fee, share float64) Problem {
	p, c := tradingDay(assets, periods, lot, fee), Constraint{Name: "net"}
	var gross, net float64
	for i := range p.Assets {
		a := &p.Assets[i]
		if a.Start = math.Copysign(300_000+float64(i%11)*9000, float64(i%2)-0.5); i%2 == 0 {
			a.Impact = a.Impact.plus(4 * a.Impact[0])
		}
		c.Weights = append(c.Weights, 40+float64(i%7))
		gross, net = gross+c.Weights[i]*math.Abs(a.Start), net+c.Weights[i]*a.Start
	}
	c.Min, c.Max = Values{min(net, 0) - share*gross}, Values{max(net, 0) + share*gross}
	p.Constraints = []Constraint{c}
	return p
}

func TestLotsAndFeesKeepTheConstraints(t *testing.T) {
	for i := range cases(t, 4, 40) {
		g := seeded(i)
		assets, periods := 2+g.IntN(cases(t, 4, 10)), 3+g.IntN(cases(t, 6, 20))
		p := neutralDay(assets, periods, []float64{0, 1, 100, 1000}[g.IntN(4)], float64(g.IntN(2))*2000*g.spread(1), 1e-3*g.spread(1))
		for k := range p.Assets {
			p.Assets[k].MinTrade = float64(i%2) * 40_000
		}
		mustSolve(t, p)
	}
}

func TestUnmetConstraintsSayWhatWouldDo(t *testing.T) {
	// B must do 50 in the first period, and A can do only 10 of the opposite.
	p := mustRead(t, `{"periods": 2, "assets": [{"name": "A", "start": 0, "end": 100, "max_trade": [10, 100], "impact": 1},
		{"name": "B", "start": 0, "end": -100, "max_trade": 50, "impact": 1}], "constraints": [{"name": "net", "weights": [1, 1], "min": -15, "max": 15}]}`)
	_, err := Solve(t.Context(), p, Options{})
	if !errors.Is(err, ErrInfeasible) || !strings.Contains(err.Error(), "widening the min and max of net by 25") {
		t.Fatalf("got %v", err)
	}
	binding := mustSolve(t, widened(t, p, err)).Binding
	if last := binding[len(binding)-1]; !reflect.DeepEqual(last, Limit{-1, "net", []int{1}}) {
		t.Errorf("the limits that bind are %v", binding)
	}
}

func TestConstraintsInFiles(t *testing.T) {
	const start = `{"periods": 3, "assets": [{"name": "A", "start": 0, "end": 9, "one_way": true, "min_trade": 2}, {"name": "B", "start": 0, "end": 1}], `
	p := mustRead(t, start+`"risk_scale": [1, 2], "constraints": [{"weights": [1, -1], "min": [null, 2]}, {"name": "x", "weights": [0, 1], "max": 4}]}`)
	if again := mustRead(t, p.file()); again.file() != p.file() || again.Constraints[0].Min[1] != 2 || again.RiskScale[1] != 2 || again.Assets[0].MinTrade != 2 {
		t.Errorf("the file became\n%s", again.file())
	}
	for constraint, want := range map[string]string{
		`{"weights": [1], "max": 1}`:              "constraint 1: weights lists 1 number; it needs 2",
		`{"weights": [1, null], "max": 1}`:        "must be a number",
		`{"weights": [1, 1], "max": [1]}`:         "a list of 2",
		`{"weights": [1, 1], "min": 2, "max": 1}`: "min (2) is above max (1)",
		`{"weights": [1, 1]}`:                     "neither min nor max",
		`{"max": 1}`:                              "weights is missing",
		`{"weights": [1, 1], "most": 1}`:          "most",
	} {
		if _, err := ReadProblem("p.json", strings.NewReader(start+`"constraints": [`+constraint+`]}`)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", constraint, err, want)
		}
	}
}

// withSectors adds to a basket's risk the given number of factors with random loadings.
func withSectors(p Problem, factors int) Problem {
	g := seeded(factors)
	for range factors {
		loading := make([]float64, len(p.Assets))
		for i := range loading {
			loading[i] = g.NormFloat64() * math.Sqrt(p.Risk[i][i]/float64(4+factors))
		}
		for i, line := range p.Risk {
			for j := range line {
				line[j] += loading[i] * loading[j]
			}
		}
	}
	return p
}

func TestFactorsAndRiccatiAgree(t *testing.T) {
	for _, factors := range []int{2, 30} { // the model has the whole risk, and it has not
		p := withSectors(neutralDay(40, 10, 0, 0, 1e-3), factors).ScaleRisk(30)
		b, err := newBasket(p)
		if err != nil {
			t.Fatal(err)
		}
		from, _ := b.feasibleStart(t.Context(), p)
		dense, _ := b.convexPlan(t.Context(), from)
		b.fitFactors(p)
		sparse, _ := b.convexPlan(t.Context(), from)
		if exact := b.factors.residual == nil; exact != (factors < maxFactors) || dense.bound == 0 || math.Abs(excess(sparse.bound, dense.bound)) > 1e-8 {
			t.Errorf("%d factors (exact: %v): %.12g, but %.12g by the Riccati recursion", factors, exact, sparse.bound, dense.bound)
		}
	}
}

func BenchmarkLargeBasket(b *testing.B) {
	for _, assets := range []int{50, 500} {
		for _, factors := range []int{5, 40} {
			p := withSectors(neutralDay(assets, 65, 1, 0, 1e-3), factors).ScaleRisk(10)
			benchmarkSolve(b, fmt.Sprintf("%dx65/%d-factors", assets, factors+1), p)
		}
	}
}

// The first two constraints pin the path to thirds, which cost 3·11,000². The last all but repeats them.
func TestNearlyDependentConstraintsAreProvenOptimal(t *testing.T) {
	for _, room := range []float64{1, 0.1, 0.01, 1e-3, 1e-4, 1e-5, 0} {
		thirds := Values{11_000, 22_000}
		p := Problem{Periods: 3, Assets: []Asset{{End: 33_000, Impact: Values{1}, MinPosition: Values{7300, math.Inf(-1)}, MaxPosition: Values{36_000, math.Inf(1)}}},
			Constraints: []Constraint{
				{Weights: []float64{1}, Min: thirds, Max: thirds},
				{Weights: []float64{-1}, Min: Values{-11_000, -22_000}, Max: Values{-11_000, -22_000}},
				{Weights: []float64{2}, Min: Values{22_000 - 2, 44_000 - room}, Max: Values{22_000 + room, 44_000 + 2}},
			}}
		if plan := mustSolve(t, p); !plan.Optimal || math.Abs(excess(plan.Cost, 3*11_000*11_000)) > 1e-9 {
			t.Errorf("with a room of %g: cost %.12g, optimal %v", room, plan.Cost, plan.Optimal)
		}
	}
}
