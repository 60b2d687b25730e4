package cli

import (
	"fmt"
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/testenv"
	"github.com/tailpath/tailpath/internal/workbench"
)

// leastTradedBySimplex solves the cut as a linear programme in fractions of shares:
// x is the value traded toward zero, beside slacks for each position's cap and for the cut.
func leastTradedBySimplex(t *testing.T, before *portfolio.Loss, cut, maxChange float64, keep string) float64 {
	t.Helper()
	n := len(before.Contributions)
	cost, a, b := make([]float64, 2*n+1), mat.NewDense(n+1, 2*n+1, nil), make([]float64, n+1)
	for i, c := range before.Contributions {
		cost[i] = 1
		a.Set(i, i, 1)
		a.Set(i, n+i, 1)
		a.Set(n, i, c.ExpectedLoss/math.Abs(c.Value))
		if c.Name != keep {
			b[i] = maxChange * math.Abs(c.Value) / before.Gross
		}
	}
	a.Set(n, 2*n, -1)
	b[n] = cut * before.ExpectedLoss / before.Gross
	least, _, err := lp.Simplex(cost, a, b, 1e-12, nil)
	if err != nil {
		t.Fatal(err)
	}
	return least * before.Gross
}

// checkQuarterCut cuts a book's loss by 25%, changing no position by more than 30%.
func checkQuarterCut(t *testing.T, keep string, source ...string) {
	t.Helper()
	r := runJSON[workbench.ReduceResult](t, append([]string{"reduce", "--cut", "25%", "--max-change", "30%", "--keep", keep}, source...)...)
	held, traded := map[string]float64{}, 0.0
	for _, c := range r.Before.Contributions {
		held[c.Name] = c.Value
	}
	for _, o := range r.Orders {
		if change := -o.Value / held[o.Name]; o.Name == keep || change <= 0 || change > 0.3+1e-12 || o.Shares != math.Trunc(o.Shares) {
			t.Errorf("the order %+v breaks a limit on a position of %g", o, held[o.Name])
		}
		traded += math.Abs(o.Value)
	}
	cut, least := 1-r.After.ExpectedLoss/r.Before.ExpectedLoss, leastTradedBySimplex(t, r.Before, 0.25, 0.3, keep)
	if math.Abs(cut-0.25) > 0.0005 || math.Abs(traded/least-1) > 0.002 {
		t.Errorf("trading %g cuts %g; the least is %g", traded, cut, least)
	}
}

func TestReduceTradesTheLeastOnTheDemo(t *testing.T) {
	checkQuarterCut(t, "BROLLY", "--demo", "--window", "4y", "--precision", "0.01")
}

func TestReduceHedgesWhatSellingCannotReach(t *testing.T) {
	s := demoSeries(2)
	book := testenv.File(t, "book.csv", fmt.Sprintf("name,shares\n%s,50000\n", s[1].Name))
	args := []string{"reduce", wideFile(t, 0, s...), "--holdings", book, "--precision", "0.01", "--cut", "50%", "--max-change", "20%"}
	wantRefusal(t, exitFailure, "at most 20.0%", args...)
	for _, hedge := range []string{s[0].Name, s[2].Name} {
		r := runJSON[workbench.ReduceResult](t, append(args, "--hedge", hedge)...)
		if r.Orders[0].Name != hedge || r.Orders[0].Shares >= 0 || math.Abs(r.Achieved-0.5) > 0.005 {
			t.Errorf("--hedge %s: the orders %+v cut %g", hedge, r.Orders, r.Achieved)
		}
	}
	wantRefusal(t, exitFailure, "--hedge NOPE", append(args, "--hedge", "NOPE")...)
	wantRefusal(t, exitFailure, "--keep", append(args, "--keep", "NOPE")...)
	wantRefusal(t, exitWrongCall, "--cut", "reduce", "--demo")
	wantRefusal(t, exitWrongCall, "--holdings", "reduce", args[1], "--cut", "10%")

	before, _ := os.ReadFile(book)
	wantRefusal(t, exitFailure, "one of the inputs", append(args, "--cut", "10%", "--out", book)...)
	if after, _ := os.ReadFile(book); string(after) != string(before) {
		t.Error("the holdings were overwritten")
	}
}
