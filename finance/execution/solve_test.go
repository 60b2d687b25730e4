package execution

import (
	"math"
	"testing"
)

func TestReferenceProblems(t *testing.T) {
	for _, path := range []string{"testdata/plans.json", "testdata/baskets.json"} {
		for name, c := range readSolved(t, path) {
			plan := mustSolve(t, c.Problem)
			t.Log(name, excess(plan.Cost, c.Cost), plan.Stages)
			if math.Abs(excess(plan.Cost, c.Cost)) > 1e-6 || !plan.Optimal {
				t.Errorf("%s: cost %.10g (optimal: %v), want %.10g", name, plan.Cost, plan.Optimal, c.Cost)
			}
		}
	}
}
