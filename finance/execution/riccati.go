package execution

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// A kkt is the block-tridiagonal KKT system of a Newton step for n assets:
//
//	(hessian_t + 2·risk)·step_t + gradient_t = dual_t − dual_{t+1}   for t = 1…T−1
//	step_t − step_{t−1} = drift_t − tradeInverse_t·dual_t            for t = 1…T
//
// with step₀ = step_T = 0. A Riccati recursion solves it in time linear in T (Rao, Wright and Rawlings, 1998).
// In the form of a Kalman smoother it only adds positive matrices, so a blackout or a pinned position costs no accuracy.
// Vectors are indexed by t·n + asset.
type kkt struct {
	n, periods            int
	hessian, tradeInverse []float64 // diagonals: the positions' Hessian, and the inverse of the trades'
	gradient, drift       []float64
	step, dual            []float64
	// One n×n matrix for each t: the predicted step's precision, and the filtered step's covariance.
	precision, covariance []float64
	predicted             []float64
}

func newKKT(n, periods int) *kkt {
	c := &kkt{n: n, periods: periods}
	for _, v := range []*[]float64{&c.hessian, &c.tradeInverse, &c.gradient, &c.drift, &c.step, &c.dual, &c.predicted} {
		*v = make([]float64, n*(periods+1))
	}
	c.precision, c.covariance = make([]float64, n*n*(periods+1)), make([]float64, n*n*(periods+1))
	return c
}

func (c *kkt) vector(v []float64, t int) []float64 { return v[t*c.n : (t+1)*c.n] }

func (c *kkt) matrix(m []float64, t int) []float64 { return m[t*c.n*c.n : (t+1)*c.n*c.n] }

// factor prepares solve for the current hessian and tradeInverse, and reports whether it could.
func (c *kkt) factor(risk [][]float64) bool {
	scratch := make([]float64, c.n*c.n)
	for t := 1; t <= c.periods; t++ {
		precision, covariance := c.matrix(c.precision, t), c.matrix(c.covariance, t)
		copy(scratch, c.matrix(c.covariance, t-1))
		if !invert(precision, scratch, c.vector(c.tradeInverse, t)) {
			return false
		}
		copy(scratch, precision)
		for i, row := range risk {
			floats.AddScaled(scratch[i*c.n:(i+1)*c.n], 2, row)
		}
		if t < c.periods && !invert(covariance, scratch, c.vector(c.hessian, t)) {
			return false
		}
	}
	return true
}

// solve sets step and dual for the current gradient and drift.
func (c *kkt) solve() {
	scratch := make([]float64, c.n)
	for t := 1; t <= c.periods; t++ {
		predicted := floats.AddTo(c.vector(c.predicted, t), c.vector(c.step, t-1), c.vector(c.drift, t))
		multiply(scratch, c.matrix(c.precision, t), predicted)
		floats.Sub(scratch, c.vector(c.gradient, t))
		multiply(c.vector(c.step, t), c.matrix(c.covariance, t), scratch)
	}
	for t := c.periods; t >= 1; t-- {
		step := c.vector(c.step, t)
		if t < c.periods {
			multiply(scratch, c.matrix(c.covariance, t), c.vector(c.dual, t+1))
			floats.Sub(step, scratch)
		}
		multiply(c.vector(c.dual, t), c.matrix(c.precision, t), floats.SubTo(scratch, c.vector(c.predicted, t), step))
	}
}

// multiply sets dst to m·v.
func multiply(dst, m, v []float64) {
	for i := range dst {
		dst[i] = floats.Dot(m[i*len(v):(i+1)*len(v)], v)
	}
}

// invert sets dst to the inverse of m + diag(diagonal). Where rounding has left that sum just short
// of positive definite, it inflates the diagonal a little.
func invert(dst, m, diagonal []float64) bool {
	n := len(diagonal)
	if n == 1 {
		dst[0] = 1 / (m[0] + diagonal[0])
		return dst[0] > 0
	}
	for _, inflation := range []float64{1, 1 + 1e-12, 1 + 1e-8, 1 + 1e-3} {
		copy(dst, m)
		for i, d := range diagonal {
			dst[i*n+i] = (dst[i*n+i] + d) * inflation
		}
		root, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Upper, N: n, Stride: n, Data: dst})
		if !ok {
			continue
		}
		_, ok = lapack64.Potri(root)
		for i := range n {
			for j := range i {
				dst[i*n+j] = dst[j*n+i]
			}
		}
		return ok
	}
	return false
}
