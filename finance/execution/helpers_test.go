package execution

import (
	"bytes"
	"encoding/json"
	"maps"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
)

// A solved problem comes with a least cost that other software found: cvxpy with Clarabel, or
// exhaustive dynamic programming where there are lots.
type solved struct {
	Problem Problem
	Cost    float64
}

func readSolved(t testing.TB, path string) map[string]solved {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var file map[string]struct {
		Problem json.RawMessage
		Cost    float64 `json:"best_cost"`
	}
	if err := json.Unmarshal(content, &file); err != nil {
		t.Fatal(err)
	}
	cases := make(map[string]solved)
	for name, c := range file {
		cases[name] = solved{mustRead(t, string(c.Problem)), c.Cost}
	}
	return cases
}

func mustRead(t testing.TB, file string) Problem {
	t.Helper()
	p, err := ReadProblem("p.json", strings.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func (p Problem) file() string {
	var b bytes.Buffer
	if err := p.Write(&b); err != nil {
		return err.Error()
	}
	return b.String()
}

// mustSolve solves a problem and checks all that holds of every plan.
func mustSolve(t testing.TB, p Problem) *Plan {
	t.Helper()
	plan, err := Solve(t.Context(), p, Options{Seed: 1, Paths: 1})
	if err != nil {
		t.Fatalf("%v\n%s", err, p.file())
	}
	checkPlan(t, p, plan)
	return plan
}

func checkPlan(t testing.TB, p Problem, plan *Plan) {
	t.Helper()
	for i, a := range p.Assets {
		if fault := brokenLimit(a, plan.Positions[i], p.Periods); fault != "" {
			t.Fatalf("asset %d breaks %s: %v\n%s", i, fault, plan.Positions[i], p.file())
		}
	}
	for k, c := range p.Constraints {
		for period := 1; period < p.Periods; period++ {
			sum, size := 0.0, 0.0
			for i, w := range c.Weights {
				sum, size = sum+w*plan.Positions[i][period], size+math.Abs(w)*(farthest(plan.Positions[i], make([]float64, p.Periods+1))+p.Assets[i].Lot)
			}
			if miss := max(c.Min.at(period, sum)-sum, sum-c.Max.at(period, sum)); miss > 1e-8*size {
				t.Fatalf("constraint %d is missed by %g in period %d\n%s", k+1, miss, period, p.file())
			}
		}
	}
	if want := p.Costs(plan.Positions).Total(); plan.Cost != want || math.IsInf(want, 0) {
		t.Fatalf("cost is %g, but the positions cost %g\n%s", plan.Cost, want, p.file())
	}
	last := math.Inf(1)
	for _, s := range plan.Stages {
		if s.Cost > last {
			t.Fatalf("stages get worse: %v", plan.Stages)
		}
		last = s.Cost
	}
	if plan.Stages[0].Name != stageSample || last != plan.Cost {
		t.Fatalf("stages %v do not lead from the paper's pass to the cost %g", plan.Stages, plan.Cost)
	}
}

// brokenLimit names a limit that positions x break. Caps and lots may be missed by the rounding of a sum, since
// ten trades of 0.1 do not add up to 1. The rest must hold to the last bit, unless two stated positions,
// such as start and a bound, themselves differ by less than that rounding.
func brokenLimit(a Asset, x []float64, periods int) string {
	if len(x) != periods+1 || x[0] != a.Start || x[periods] != a.End {
		return "start or end"
	}
	inf := math.Inf(1)
	rounding := epsilon * farthest(x, make([]float64, len(x))) * float64(periods+4)
	stated, leeway := slices.Concat([]float64{a.Start, a.End}, a.MinPosition, a.MaxPosition), 0.0
	slices.Sort(stated)
	for k := 1; k < len(stated); k++ {
		if gap := stated[k] - stated[k-1]; gap > 0 && gap <= rounding {
			leeway = rounding
		}
	}
	for t := 1; t <= periods; t++ {
		trade, limit := x[t]-x[t-1], a.MaxTrade.at(t, inf)
		switch {
		case !(math.Abs(trade) <= limit+rounding) || limit == 0 && math.Abs(trade) > leeway:
			return "max_trade"
		case t < periods && max(a.MinPosition.at(t, -inf)-x[t], x[t]-a.MaxPosition.at(t, inf)) > leeway:
			return "a position bound"
		case a.OneWay && math.Abs(trade) > leeway && (a.End == a.Start || (trade > 0) != (a.End > a.Start)):
			return "one_way"
		case trade != 0 && math.Abs(trade) < min(a.MinTrade, math.Abs(a.End-a.Start))-4*rounding:
			return "min_trade"
		case a.Lot > 0 && math.Abs(math.Remainder(trade, a.Lot)) > 4*rounding:
			return "lot"
		}
	}
	return ""
}

// excess is by how much a cost is above the least, relative to it.
func excess(cost, least float64) float64 {
	if cost == least {
		return 0
	}
	return (cost - least) / max(least, 1e-12)
}

func referenceProblems(t testing.TB) map[string]solved {
	t.Helper()
	cases := readSolved(t, "testdata/plans.json")
	maps.Copy(cases, readSolved(t, "testdata/long.json"))
	maps.Copy(cases, readSolved(t, "testdata/baskets.json"))
	maps.Copy(cases, readSolved(t, "testdata/neutral-baskets.json"))
	return cases
}
