package garch

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailpath/tailpath/internal/scratch"
)

// A Check tests the standardised shocks for a pattern that the model missed. A small P says there is one.
type Check struct {
	Name      string  `json:"name"` // ljung_box, ljung_box_squared or arch_lm
	Lags      int     `json:"lags"`
	Statistic float64 `json:"statistic"`
	P         float64 `json:"p_value"` // against χ² with Lags degrees of freedom
}

func checkResiduals(shocks []float64) []Check {
	const boxLags, archLags = 10, 5
	squares := centred(floats.MulTo(scratch.Floats.Get(len(shocks)), shocks, shocks))
	defer scratch.Floats.Put(squares)
	checks := []Check{
		{Name: "ljung_box", Lags: boxLags, Statistic: ljungBox(centred(shocks), boxLags)},
		{Name: "ljung_box_squared", Lags: boxLags, Statistic: ljungBox(squares, boxLags)},
		{Name: "arch_lm", Lags: archLags, Statistic: archLM(squares, archLags)},
	}
	for i, c := range checks {
		checks[i].P = distuv.ChiSquared{K: float64(c.Lags)}.Survival(c.Statistic)
	}
	return checks
}

// centred subtracts the mean from x, in place.
func centred(x []float64) []float64 {
	floats.AddConst(-stat.Mean(x, nil), x)
	return x
}

// ljungBox returns n(n+2)·Σ r_k²/(n−k), where r_k is the autocorrelation of x, which has mean 0.
func ljungBox(x []float64, lags int) float64 {
	n, total, sum := len(x), floats.Dot(x, x), 0.0
	if total == 0 {
		return 0
	}
	for k := 1; k <= lags; k++ {
		r := floats.Dot(x[k:], x[:n-k]) / total
		sum += r * r / float64(n-k)
	}
	return float64(n) * float64(n+2) * sum
}

// archLM returns Engle's n·R², from regressing the squares on a constant and their own lags.
func archLM(squares []float64, lags int) float64 {
	n := len(squares) - lags
	lagged := func(k int) []float64 { return squares[lags-k:][:n] }
	sums := make([]float64, lags+1)
	for k := range sums {
		sums[k] = floats.Sum(lagged(k))
	}
	moment := func(j, k int) float64 { return floats.Dot(lagged(j), lagged(k)) - sums[j]*sums[k]/float64(n) }
	xx, xy := mat.NewSymDense(lags, nil), mat.NewVecDense(lags, nil)
	for j := range lags {
		xy.SetVec(j, moment(0, j+1))
		for k := range j + 1 {
			xx.SetSym(j, k, moment(j+1, k+1))
		}
	}
	var factor mat.Cholesky
	var slopes mat.VecDense
	total := moment(0, 0)
	if total <= 0 || !factor.Factorize(xx) || factor.SolveVecTo(&slopes, xy) != nil {
		return 0 // the squares do not vary
	}
	return float64(n) * max(0, mat.Dot(&slopes, xy)/total)
}
