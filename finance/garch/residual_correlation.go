package garch

import (
	"fmt"
	"math"
	"slices"
)

const (
	// minOverlap is the fewest common days from which a correlation is estimated.
	minOverlap = 30
	// maxExact is the largest book whose residual correlation is used, or stored, in full.
	maxExact = 100
)

// Correlation holds the correlation of each pair of assets' residual shocks, over the days that
// the two have in common. Such a matrix need not be positive semi-definite: [Model.Loadings] mends that.
type Correlation struct {
	Names  []string    `json:"names"`
	Matrix [][]float64 `json:"matrix"`
}

// validate takes the names that c must cover, and the field that holds it.
func (c *Correlation) validate(names []string, field string) error {
	const maxNames = 1000
	n := len(c.Names)
	if n > maxNames {
		return fmt.Errorf("names has %d assets, and the limit is %d", n, maxNames)
	}
	seen := make(map[string]bool, n)
	for _, name := range c.Names {
		if seen[name] {
			return fmt.Errorf("names has %q twice", name)
		}
		seen[name] = true
	}
	for _, name := range names {
		if !seen[name] {
			return fmt.Errorf("names lacks the asset %q; add its row and column, or remove %s", name, field)
		}
	}
	if len(c.Matrix) != n || slices.ContainsFunc(c.Matrix, func(row []float64) bool { return len(row) != n }) {
		return fmt.Errorf("matrix must be %d by %d, as names is that long", n, n)
	}
	for i, row := range c.Matrix {
		for j, x := range row {
			switch {
			case !(math.Abs(x) <= 1+roundingSlack):
				return fmt.Errorf("matrix[%d][%d] is %g; a correlation is from -1 to 1", i, j, x)
			case i == j && x < 1-roundingSlack:
				return fmt.Errorf("matrix[%d][%d] is %g; the diagonal must be 1", i, j, x)
			case math.Abs(x-c.Matrix[j][i]) > roundingSlack:
				return fmt.Errorf("matrix[%d][%d] differs from matrix[%d][%d]; it must be symmetric", i, j, j, i)
			}
		}
	}
	return nil
}

// Correlated reports whether the model knows how its assets' residual shocks move together.
// If not, they are independent given the market.
func (m *Model) Correlated() bool {
	return m.Correlation != nil || slices.ContainsFunc(m.Assets, func(a Asset) bool { return len(a.Past) > 0 })
}

// Compact returns the model in the form that is best stored. Up to 100 assets, a readable
// Correlation replaces the Past of each, unless empirical shocks need it, and likewise CrisisCorrelation
// each CrisisPast. Every result is the same in both forms.
func (m *Model) Compact() *Model {
	out := *m
	out.compactCrisis()
	if m.Shocks == Empirical {
		return &out
	}
	out.Market.Past = nil
	if len(m.Assets) > maxExact {
		return &out
	}
	if m.Correlation == nil && m.Correlated() {
		all := indices(len(m.Assets))
		out.Correlation = &Correlation{Names: m.names(all), Matrix: pairwise(m.pasts(all))}
	}
	out.Assets = slices.Clone(out.Assets)
	for i := range out.Assets {
		out.Assets[i].Past = nil
	}
	return &out
}

func (m *Model) names(assets []int) []string {
	names := make([]string, len(assets))
	for k, i := range assets {
		names[k] = m.Assets[i].Name
	}
	return names
}

func (m *Model) pasts(assets []int) []Past {
	pasts := make([]Past, len(assets))
	for k, i := range assets {
		pasts[k] = m.Assets[i].Past
	}
	return pasts
}

// pairwise returns the correlation of each pair of series.
func pairwise(pasts []Past) [][]float64 {
	return correlationMatrix(len(pasts), func(j, k int) float64 { return pairCorrelation(pasts[j], pasts[k]) })
}

// among returns the rows and columns of some of c's names.
func (c *Correlation) among(names []string) [][]float64 {
	at := make([]int, len(names))
	for k, name := range names {
		at[k] = slices.Index(c.Names, name)
	}
	return correlationMatrix(len(names), func(j, k int) float64 { return c.Matrix[at[j]][at[k]] })
}

func correlationMatrix(n int, pair func(j, k int) float64) [][]float64 {
	matrix := make([][]float64, n)
	for j := range matrix {
		matrix[j] = make([]float64, n)
		matrix[j][j] = 1
		for k := range j {
			matrix[j][k] = pair(j, k)
			matrix[k][j] = matrix[j][k]
		}
	}
	return matrix
}

// pairCorrelation returns Σxy/√(Σx²·Σy²) over the days that both have, or 0 if those are too few.
// Products of float32 are exact in float64, so the order of the arguments cannot matter.
func pairCorrelation(x, y Past) float64 {
	n := min(len(x), len(y))
	x, y = x[len(x)-n:], y[len(y)-n:]
	var xx, xy, yy float64
	for t := range x {
		a, b := float64(x[t]), float64(y[t])
		if math.IsNaN(a * b) {
			n--
			continue
		}
		xx, xy, yy = xx+a*a, xy+a*b, yy+b*b
	}
	if n < minOverlap || xx == 0 || yy == 0 {
		return 0
	}
	return max(-1, min(1, xy/math.Sqrt(xx*yy)))
}
