package garch

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Loadings build correlated residual shocks from independent ones of variance 1:
//
//	ξ_k = Σ_f Common[k][f]·z_f + Own[k]·u_k
//
// Every ξ_k has variance 1. The factors z are shared by the assets, and each u_k is asset k's alone.
type Loadings struct {
	Factors int
	Common  [][]float64 // [asset][factor]
	Own     []float64
}

// Loadings returns the residual correlation of the chosen positions in m.Assets, with rows in the
// order asked. It depends neither on that order nor on the model's other assets.
//
// Up to 100 assets it is exact, with Own all 0. A larger book gets the factors that stand out
// from sampling noise. A model that is not [Model.Correlated] has no factors, and Own all 1.
func (m *Model) Loadings(assets []int) Loadings {
	order := m.byName(assets)
	sorted := make([]int, len(assets))
	for rank, k := range order {
		sorted[rank] = assets[k]
	}
	var common [][]float64
	switch {
	case len(assets) < 2 || !m.Correlated():
	case m.Correlation != nil:
		common = squareRoot(m.Correlation.among(m.names(sorted)))
	case len(assets) <= maxExact:
		common = squareRoot(pairwise(m.pasts(sorted)))
	default:
		common = factors(m.pasts(sorted), 1)
	}
	return newLoadings(len(assets), order, common)
}

// newLoadings gives series order[rank] the row common[rank], and the rest of the n no part in any factor.
func newLoadings(n int, order []int, common [][]float64) Loadings {
	out := Loadings{Common: make([][]float64, n), Own: make([]float64, n)}
	for rank, row := range common {
		out.Factors, out.Common[order[rank]] = len(row), row
	}
	for k, row := range out.Common {
		if len(row) < out.Factors {
			out.Common[k] = make([]float64, out.Factors)
		}
		if rest := 1 - floats.Dot(row, row); rest > 1e-12 {
			out.Own[k] = math.Sqrt(rest)
		}
	}
	return out
}

func symmetric(matrix [][]float64) *mat.SymDense {
	sym := mat.NewSymDense(len(matrix), nil)
	for j, row := range matrix {
		for k := range j + 1 {
			sym.SetSym(j, k, row[k])
		}
	}
	return sym
}

// squareRoot returns rows of length 1 whose dot products are the correlations. Where those
// contradict each other, negative eigenvalues are dropped first.
func squareRoot(correlation [][]float64) [][]float64 {
	n := len(correlation)
	rows := make([][]float64, n)
	var eigen mat.EigenSym
	if !eigen.Factorize(symmetric(correlation), true) {
		return rows
	}
	values, vectors := eigen.RawValues(), eigen.RawQ()
	for j := range rows {
		for f := n - 1; f >= 0 && values[f] > 1e-12; f-- {
			rows[j] = append(rows[j], vectors.At(j, f)*math.Sqrt(values[f]))
		}
		floats.Scale(1/floats.Norm(rows[j], 2), rows[j])
	}
	return rows
}
