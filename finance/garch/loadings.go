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
		common = make([][]float64, len(assets))
	case len(assets) <= maxExact || m.Correlation != nil:
		common = squareRoot(m.pairwise(sorted))
	default:
		common = m.factors(sorted)
	}
	out := Loadings{Common: make([][]float64, len(assets)), Own: make([]float64, len(assets))}
	for rank, k := range order {
		row := common[rank]
		out.Factors, out.Common[k] = len(row), row
		if rest := 1 - floats.Dot(row, row); rest > 1e-12 {
			out.Own[k] = math.Sqrt(rest)
		}
	}
	return out
}

// squareRoot returns rows of length 1 whose dot products are the correlations. Where those
// contradict each other, negative eigenvalues are dropped first.
func squareRoot(correlation [][]float64) [][]float64 {
	n := len(correlation)
	sym := mat.NewSymDense(n, nil)
	for j, row := range correlation {
		for k := range j + 1 {
			sym.SetSym(j, k, row[k])
		}
	}
	rows := make([][]float64, n)
	var eigen mat.EigenSym
	if !eigen.Factorize(sym, true) {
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
