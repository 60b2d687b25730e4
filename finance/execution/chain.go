package execution

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// A chain holds Newton's equations for n assets, which are those of springs joined end to end:
//
//	(stiffness_t + 2·risk)·move_t + pull_t = tension_t − tension_{t+1}   for t = 1…T−1
//	move_t − move_{t−1} = drift_t − give_t·tension_t                     for t = 1…T
//
// with move₀ = move_T = 0. It solves them as a Kalman smoother would, in time linear in T. That form
// only adds positive matrices, so a rigid link or a pinned position costs no accuracy.
// Vectors are indexed by t·n + asset.
type chain struct {
	n, periods      int
	stiffness, give []float64
	pull, drift     []float64
	move, tension   []float64
	// One n×n matrix for each t: the stiffness of the chain up to link t, and its give at position t.
	behind, yield []float64
	rest          []float64 // where link t would end without tension
}

func newChain(n, periods int) *chain {
	c := &chain{n: n, periods: periods}
	for _, v := range []*[]float64{&c.stiffness, &c.give, &c.pull, &c.drift, &c.move, &c.tension, &c.rest} {
		*v = make([]float64, n*(periods+1))
	}
	c.behind, c.yield = make([]float64, n*n*(periods+1)), make([]float64, n*n*(periods+1))
	return c
}

func (c *chain) vector(v []float64, t int) []float64 { return v[t*c.n : (t+1)*c.n] }

func (c *chain) matrix(m []float64, t int) []float64 { return m[t*c.n*c.n : (t+1)*c.n*c.n] }

// factor prepares solve for the current stiffness and give, and reports whether it could.
func (c *chain) factor(risk [][]float64) bool {
	scratch := make([]float64, c.n*c.n)
	for t := 1; t <= c.periods; t++ {
		behind, yield := c.matrix(c.behind, t), c.matrix(c.yield, t)
		copy(scratch, c.matrix(c.yield, t-1))
		if !invert(behind, scratch, c.vector(c.give, t)) {
			return false
		}
		copy(scratch, behind)
		for i, row := range risk {
			floats.AddScaled(scratch[i*c.n:(i+1)*c.n], 2, row)
		}
		if t < c.periods && !invert(yield, scratch, c.vector(c.stiffness, t)) {
			return false
		}
	}
	return true
}

// solve sets move and tension for the current pull and drift.
func (c *chain) solve() {
	force := make([]float64, c.n)
	for t := 1; t <= c.periods; t++ {
		rest := floats.AddTo(c.vector(c.rest, t), c.vector(c.move, t-1), c.vector(c.drift, t))
		multiply(force, c.matrix(c.behind, t), rest)
		floats.Sub(force, c.vector(c.pull, t))
		multiply(c.vector(c.move, t), c.matrix(c.yield, t), force)
	}
	for t := c.periods; t >= 1; t-- {
		move := c.vector(c.move, t)
		if t < c.periods {
			multiply(force, c.matrix(c.yield, t), c.vector(c.tension, t+1))
			floats.Sub(move, force)
		}
		multiply(c.vector(c.tension, t), c.matrix(c.behind, t), floats.SubTo(force, c.vector(c.rest, t), move))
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
