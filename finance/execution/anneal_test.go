package execution

import (
	"testing"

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
