package execution

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// A kkt is the block-tridiagonal KKT system of a Newton step for n assets, with W the weights of the basket's rows:
//
//	(hessian_t + 2·riskScale_t·risk)·step_t + gradient_t = dual_t − dual_{t+1} + Wᵀ·rowDual_t   for t = 1…T−1
//	step_t − step_{t−1} = drift_t − tradeInverse_t·dual_t                                       for t = 1…T
//	W·step_t = rowDrift_t − rowInverse_t·rowDual_t                                              for t = 1…T−1
//
// with step₀ = step_T = 0. Vectors are indexed by t·n + asset, or by t·rows + row.
type kkt struct {
	*basket
	direction
	n                                 int
	hessian, tradeInverse, rowInverse []float64 // diagonals: the positions' Hessian, and the inverse of the others'
	gradient, drift, rowDrift         []float64
}

// A direction is a solution of the system.
type direction struct{ step, dual, rowDual []float64 }

func newDirection(size, rows int) direction {
	return direction{make([]float64, size), make([]float64, size), make([]float64, rows)}
}

// combine sets d to own·d + other·e.
func (d direction) combine(own, other float64, e direction) {
	for _, v := range [][2][]float64{{d.step, e.step}, {d.dual, e.dual}, {d.rowDual, e.rowDual}} {
		floats.Scale(own, v[0])
		floats.AddScaled(v[0], other, v[1])
	}
}

// A kktSolver sets the direction of a system.
type kktSolver interface {
	factor() bool // prepares solve for the current diagonals, and reports whether it could
	solve()
}

func newKKT(b *basket) (*kkt, kktSolver) {
	size, rows := len(b.legs)*(b.periods+1), len(b.rows)*(b.periods+1)
	c := &kkt{basket: b, n: len(b.legs), direction: newDirection(size, rows), rowInverse: make([]float64, rows), rowDrift: make([]float64, rows)}
	for _, v := range []*[]float64{&c.hessian, &c.tradeInverse, &c.gradient, &c.drift} {
		*v = make([]float64, size)
	}
	switch {
	case b.factors != nil:
		return c, newSchur(c, b.factors)
	case b.risk == nil && b.rows == nil:
		return c, newSchur(c, &factorModel{common: make([]float64, c.n)})
	}
	return c, &riccati{c, make([]float64, c.n*size), make([]float64, c.n*size), make([]float64, size)}
}

// A riccati solves the system by a Riccati recursion, in time linear in T and cubic in n (Rao, Wright and Rawlings, 1998).
// In the form of a Kalman smoother it only adds positive matrices, so a blackout or a pinned position costs no accuracy.
type riccati struct {
	*kkt
	// One n×n matrix for each t: the predicted step's precision, and the filtered step's covariance.
	precision, covariance []float64
	predicted             []float64
}

func (c *kkt) vector(v []float64, t int) []float64 { return v[t*c.n : (t+1)*c.n] }

func (c *riccati) matrix(m []float64, t int) []float64 { return m[t*c.n*c.n : (t+1)*c.n*c.n] }

func (c *riccati) factor() bool {
	scratch := make([]float64, c.n*c.n)
	for t := 1; t <= c.periods; t++ {
		precision, covariance := c.matrix(c.precision, t), c.matrix(c.covariance, t)
		copy(scratch, c.matrix(c.covariance, t-1))
		if !invert(precision, scratch, c.vector(c.tradeInverse, t)) {
			return false
		}
		copy(scratch, precision)
		for i, line := range c.risk {
			floats.AddScaled(c.vector(scratch, i), 2*c.riskScale[t], line)
		}
		for k, r := range c.rows {
			for i, w := range r.weights {
				floats.AddScaled(c.vector(scratch, i), w/c.rowInverse[t*len(c.rows)+k], r.weights)
			}
		}
		if t < c.periods && !invert(covariance, scratch, c.vector(c.hessian, t)) {
			return false
		}
	}
	return true
}

func (c *riccati) solve() {
	scratch := make([]float64, c.n)
	for t := 1; t <= c.periods; t++ {
		predicted := floats.AddTo(c.vector(c.predicted, t), c.vector(c.step, t-1), c.vector(c.drift, t))
		multiply(scratch, c.matrix(c.precision, t), predicted)
		floats.Sub(scratch, c.vector(c.gradient, t))
		for k, r := range c.rows {
			floats.AddScaled(scratch, c.rowDrift[t*len(c.rows)+k]/c.rowInverse[t*len(c.rows)+k], r.weights)
		}
		multiply(c.vector(c.step, t), c.matrix(c.covariance, t), scratch)
	}
	for t := c.periods; t >= 1; t-- {
		step := c.vector(c.step, t)
		if t < c.periods {
			multiply(scratch, c.matrix(c.covariance, t), c.vector(c.dual, t+1))
			floats.Sub(step, scratch)
		}
		multiply(c.vector(c.dual, t), c.matrix(c.precision, t), floats.SubTo(scratch, c.vector(c.predicted, t), step))
		for k, r := range c.rows {
			at := t*len(c.rows) + k
			c.rowDual[at] = (c.rowDrift[at] - floats.Dot(r.weights, step)) / c.rowInverse[at]
		}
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
