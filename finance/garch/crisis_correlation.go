package garch

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// CrisisCorrelated reports whether the model knows how the calibrated model's residuals move together.
// If not, they are independent.
func (m *Model) CrisisCorrelated() bool {
	return m.CrisisCorrelation != nil || slices.ContainsFunc(m.crisisSeries(), func(s CrisisSeries) bool { return len(s.CrisisPast) > 0 })
}

// CrisisLoadings returns the correlation of the calibrated model's residuals, with rows in the order of the
// names. It depends neither on that order nor on the model's other series.
//
// Up to 100 names it is exact. More get the factors that stand out from sampling noise, and a part of their own.
// The market and a name that the model lacks are independent of the rest. Each name should be given once.
func (m *Model) CrisisLoadings(names []string) Loadings {
	pastOf := map[string]Past{}
	for _, s := range m.crisisSeries() {
		pastOf[s.Name] = s.CrisisPast
	}
	var order []int
	for k, name := range names {
		if _, ok := pastOf[name]; ok {
			order = append(order, k)
		}
	}
	slices.SortStableFunc(order, func(j, k int) int { return cmp.Compare(names[j], names[k]) })
	sorted, pasts := make([]string, len(order)), make([]Past, len(order))
	for rank, k := range order {
		sorted[rank], pasts[rank] = names[k], pastOf[names[k]]
	}
	var common [][]float64
	switch {
	case len(order) < 2 || !m.CrisisCorrelated():
	case m.CrisisCorrelation != nil:
		common = squareRoot(m.unmended().among(sorted))
	case len(order) <= maxExact:
		common = squareRoot(pairwise(pasts))
	default:
		common = factors(pasts, crisisSampleShare)
	}
	return newLoadings(len(names), order, common)
}

// crisisSampleShare is how many independent days one day of a CrisisPast is worth. The weights leave
// (Σw)²/Σw² = 0.75 of them, and the overlap divides that by 1 + 2·Σρ² = 3.4.
const crisisSampleShare = 0.75 / 3.4

// compactCrisis replaces the residuals of up to 100 series, in a copy of a model, by their correlation.
func (m *Model) compactCrisis() {
	series := m.crisisSeries()
	if len(series) > maxExact || !m.CrisisCorrelated() {
		return
	}
	if m.CrisisCorrelation == nil {
		pasts := make([]Past, len(series))
		for i := range series {
			pasts[i] = series[i].CrisisPast
		}
		c := &Correlation{Names: namesOf(series), Matrix: pairwise(pasts)}
		if leastEigenvalue(c.Matrix) < -roundingSlack {
			c.Matrix, m.CrisisPairwise = mended(c.Matrix), c.Matrix
		}
		m.CrisisCorrelation = c
	}
	m.Assets, m.CrisisOnly = slices.Clone(m.Assets), slices.Clone(m.CrisisOnly)
	for i := range m.Assets {
		m.Assets[i].CrisisPast = nil
	}
	for i := range m.CrisisOnly {
		m.CrisisOnly[i].CrisisPast = nil
	}
}

// unmended returns CrisisPairwise, if CrisisCorrelation is still what was made of it, and else CrisisCorrelation.
func (m *Model) unmended() *Correlation {
	c := m.CrisisCorrelation
	pairs := &Correlation{Names: c.Names, Matrix: m.CrisisPairwise}
	same := func(a, b []float64) bool { return floats.EqualApprox(a, b, roundingSlack) }
	if pairs.validate(nil, "") == nil && slices.EqualFunc(mended(pairs.Matrix), c.Matrix, same) {
		return pairs
	}
	return c
}

// mended returns a correlation matrix with its negative eigenvalues dropped.
func mended(correlation [][]float64) [][]float64 {
	rows := squareRoot(correlation)
	return correlationMatrix(len(rows), func(j, k int) float64 { return max(-1, min(1, floats.Dot(rows[j], rows[k]))) })
}

func leastEigenvalue(correlation [][]float64) float64 {
	var eigen mat.EigenSym
	if len(correlation) == 0 || !eigen.Factorize(symmetric(correlation), false) {
		return 0
	}
	return eigen.RawValues()[0]
}

func (c *Correlation) validateCrisis(names []string) error {
	if err := c.validate(names, "crisis_correlation"); err != nil || len(c.Names) == 0 {
		return err
	}
	// Rounding a valid matrix to four decimals moves an eigenvalue by less than this.
	slack := 1e-4 * math.Sqrt(float64(len(c.Names)))
	shifted := symmetric(c.Matrix)
	for i := range c.Names {
		shifted.SetSym(i, i, 1+slack)
	}
	if new(mat.Cholesky).Factorize(shifted) {
		return nil
	}
	return fmt.Errorf("matrix is not positive semi-definite (its least eigenvalue is %.3g): its correlations contradict each other; "+
		"bring them nearer to 0, or fit the model again", leastEigenvalue(c.Matrix))
}
