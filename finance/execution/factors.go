package execution

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tailpath/tailpath/sampler"
)

// maxFactors is the most factors of a model of the risk.
const maxFactors = 8

// principalFactors returns k vectors of loadings whose products approximate the correlations off the diagonal, by iterated
// principal-axis factoring. Each iteration is one step of subspace iteration. No asset's squared loadings sum to more than 1.
func principalFactors(correlation [][]float64, k int) [][]float64 {
	n, r := len(correlation), sampler.NewRand(1)
	basis, image, loadings := newMatrix(k, n), newMatrix(k, n), newMatrix(k, n)
	communality := make([]float64, n)
	for i := range communality {
		communality[i] = 1
		for a := range basis {
			basis[a][i] = r.NormFloat64()
		}
	}
	for iteration, change := 0, 1.0; iteration < 60 && change > 1e-7 && k > 0; iteration++ {
		projected := mat.NewSymDense(k, nil)
		for a, q := range basis {
			for range 2 { // Gram-Schmidt, twice for a vector that nearly lies in the others' span
				for _, earlier := range basis[:a] {
					floats.AddScaled(q, -floats.Dot(q, earlier), earlier)
				}
				floats.Scale(1/max(floats.Norm(q, 2), 1e-100), q)
			}
			for i, line := range correlation {
				image[a][i] = floats.Dot(line, q) + (communality[i]-line[i])*q[i]
			}
			for b := range a + 1 {
				projected.SetSym(a, b, floats.Dot(image[a], basis[b]))
			}
		}
		var eigen mat.EigenSym
		if !eigen.Factorize(projected, true) {
			break
		}
		values, vectors := eigen.RawValues(), eigen.RawQ()
		for a := range loadings {
			clear(loadings[a])
			for b, q := range basis {
				floats.AddScaled(loadings[a], vectors.At(b, k-1-a)*math.Sqrt(max(values[k-1-a], 0)), q)
			}
		}
		basis, image, change = image, basis, 0
		for i := range communality {
			sum := 0.0
			for _, l := range loadings {
				sum += l[i] * l[i]
			}
			for _, l := range loadings {
				l[i] /= math.Sqrt(max(sum, 1))
			}
			change, communality[i] = max(change, math.Abs(min(sum, 1)-communality[i])), min(sum, 1)
		}
	}
	return loadings
}

func newMatrix(rows, columns int) [][]float64 {
	m := make([][]float64, rows)
	for i := range m {
		m[i] = make([]float64, columns)
	}
	return m
}

// product returns entry i, j of the matrix that the loadings give.
func product(loadings [][]float64, i, j int) float64 {
	sum := 0.0
	for _, l := range loadings {
		sum += l[i] * l[j]
	}
	return sum
}

// A factorModel splits the risk that a basket's assets share.
type factorModel struct {
	loadings [][]float64 // [factor][asset]
	common   []float64   // the part of each asset's variance that the factors give
	residual [][]float64 // the shared risk that they leave out; nil if it is too little to slow Newton's method
}

// fitFactors gives a large basket its factor model.
func (b *basket) fitFactors(p Problem) {
	k, large := b.factorCount()
	if !large {
		return
	}
	variance := make([]float64, len(b.legs))
	for i, line := range p.Risk {
		variance[i] = line[i] * b.legs[i].unit * b.legs[i].unit
	}
	if p.Risk == nil {
		k = 0
	}
	b.factors = newFactorModel(b.risk, variance, k)
}

// newFactorModel fits k factors to a risk matrix whose diagonal is given apart.
func newFactorModel(risk [][]float64, variance []float64, k int) *factorModel {
	n := len(risk)
	m := &factorModel{common: make([]float64, n), residual: newMatrix(n, n)}
	for i, line := range risk {
		for j, v := range line {
			if v != 0 && variance[i] > 0 && variance[j] > 0 {
				m.residual[i][j] = v / math.Sqrt(variance[i]) / math.Sqrt(variance[j])
			}
		}
	}
	m.loadings = principalFactors(m.residual, k)
	for i := range n {
		for _, l := range m.loadings {
			l[i] *= math.Sqrt(variance[i])
		}
		m.common[i] = product(m.loadings, i, i)
	}
	specific := func(i int) float64 { return max(variance[i]-m.common[i], 1e-6*variance[i], 1e-150) }
	left := 0.0
	for i, line := range m.residual {
		for j := range i {
			line[j] = risk[i][j] - product(m.loadings, i, j)
			m.residual[j][i], left = line[j], left+2*line[j]/specific(i)*line[j]/specific(j)
		}
	}
	if left < 1e-3 {
		m.residual = nil
	}
	return m
}
