package likelihood

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"github.com/tailpath/tailpath/internal/kernel"
)

func examples(k kernel.Kernel, n int) (*GJR, *DCC) {
	rng := rand.New(rand.NewPCG(uint64(n), 1))
	shocks := [2][]float64{make([]float64, n), make([]float64, n)}
	for t := range n {
		shocks[0][t] = rng.NormFloat64()
		shocks[1][t] = 0.6*shocks[0][t] + 0.8*rng.NormFloat64()
	}
	square := func(day int) (gain, loss float64) {
		r := shocks[0][day]
		return r * max(r, 0), r * min(r, 0)
	}
	return NewGJR(k, n, square, 0.5, 0.5), NewDCC(k, shocks, shocks, Symmetric{1, 0.6, 1})
}

func everyResult(k kernel.Kernel, n int, memory float64) []float64 {
	gjr, dcc := examples(k, n)
	room := 1 - memory
	cost, g, h := gjr.Cost(0.2*room, 0.3*room, 0.9*room, memory)
	all := slices.Concat([]float64{cost}, g[:], h[0][:], h[1][:], h[2][:], h[3][:])
	outer := gjr.Scores(0.2*room, 0.3*room, 0.9*room, memory)
	all = slices.Concat(all, outer[0][:], outer[1][:], outer[2][:], outer[3][:])
	for _, nu := range []float64{2.05, 6, 500} {
		cost, g, h := gjr.StudentCost(0.2*room, 0.3*room, 0.9*room, memory, nu)
		all = slices.Concat(all, []float64{cost}, g[:], h[0][:], h[1][:], h[2][:], h[3][:], h[4][:])
	}
	cost, gradient, hessian, scores := dcc.Cost(0.4*room, memory)
	return slices.Concat(all, []float64{cost}, gradient[:], hessian[0][:], hessian[1][:], scores[0][:], scores[1][:])
}

func TestAssemblyMatchesItsGoTwin(t *testing.T) {
	k := slices.Max(kernel.Available())
	if k == kernel.Go {
		t.Skip("skipped: this machine has no vector kernel")
	}
	for _, n := range []int{0, 3, 4, 7, 8, 13, 250, 1001, 5002} {
		for _, memory := range []float64{0, 0.3, 0.9, 0.9995} {
			if got, want := everyResult(k, n, memory), everyResult(kernel.Go, n, memory); !floats.EqualApprox(got, want, 1e-9) {
				t.Errorf("%d days, memory %g:\n got %v\nwant %v", n, memory, got, want)
			}
		}
	}
}

func TestConstantCostIsTheCostWithoutNews(t *testing.T) {
	_, dcc := examples(kernel.Go, 250)
	if want, _, _, _ := dcc.Cost(0, 0.9); !scalar.EqualWithinAbs(dcc.ConstantCost(), want, 1e-10) {
		t.Errorf("got %g, want %g", dcc.ConstantCost(), want)
	}
}

func BenchmarkCost(b *testing.B) {
	for _, k := range kernel.Available()[:min(2, len(kernel.Available()))] {
		gjr, dcc := examples(k, 1000)
		b.Run("gjr/"+k.String(), func(b *testing.B) {
			for b.Loop() {
				gjr.Cost(0.02, 0.04, 0.12, 0.9)
			}
		})
		b.Run("dcc/"+k.String(), func(b *testing.B) {
			for b.Loop() {
				dcc.Cost(0.03, 0.9)
			}
		})
	}
}
