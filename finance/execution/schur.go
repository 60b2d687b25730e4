package execution

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/tailpath/tailpath/internal/plansize"
)

// factorCount returns how many factors to solve the basket with, or false if the Riccati recursion takes fewer operations.
func (b *basket) factorCount() (int, bool) {
	n, periods := float64(len(b.legs)), float64(b.periods)
	factors := min(max(800/b.periods-len(b.rows), 0), maxFactors)
	size, iterations := float64(factors+len(b.rows))*periods, 10+100/float64(1+factors)
	cheaper := n*size*size/2+size*size*size/3+iterations*2*n*n*periods < 10*n*n*n*periods
	return factors, b.risk != nil && size <= plansize.MaxTies && (n > 20 && cheaper || n*n*periods > plansize.MaxDenseCells)
}

// A schur solves a large basket's KKT system in time linear in the assets. With a factor model in place of the risk,
// only a few rows tie the assets together: the constraints and the factors. Each asset's tridiagonal system is
// eliminated, which leaves a Schur complement of rows × periods. Where the factors do not give the whole risk,
// that solution preconditions conjugate gradients.
type schur struct {
	*kkt
	model                 *factorModel
	ties                  [][]float64 // the constraints' weights, then the factors' loadings
	precision, covariance []float64   // of each asset's own Riccati recursion
	blocks                [][]float64 // for each pair of ties, the lower triangle of its T−1 × T−1 block
	complement            blas64.Triangular
}

func newSchur(k *kkt, model *factorModel) *schur {
	s := &schur{kkt: k, model: model, precision: make([]float64, len(k.step)), covariance: make([]float64, len(k.step))}
	for _, r := range k.rows {
		s.ties = append(s.ties, r.weights)
	}
	s.ties = append(s.ties, model.loadings...)
	inner, size := k.periods-1, len(s.ties)*(k.periods-1)
	for range len(s.ties) * (len(s.ties) + 1) / 2 {
		s.blocks = append(s.blocks, make([]float64, inner*(inner+1)/2))
	}
	s.complement = blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: size, Stride: max(size, 1), Data: make([]float64, size*size)}
	return s
}

func (s *schur) factor() bool {
	for k := s.n; k < len(s.step); k++ {
		t := k / s.n
		if s.precision[k] = 1 / (s.covariance[k-s.n] + s.tradeInverse[k]); t < s.periods {
			s.covariance[k] = 1 / (s.precision[k] + max(s.hessian[k]-2*s.riskScale[t]*s.model.common[k%s.n], 0))
		}
	}
	if len(s.ties) == 0 {
		return true
	}
	s.sumBlocks()
	c, inner := s.complement, s.periods-1
	for _, inflation := range []float64{1, 1 + 1e-12, 1 + 1e-8, 1 + 1e-3} {
		for a := range s.ties {
			for b := range a + 1 {
				block := s.blocks[a*(a+1)/2+b]
				for t := range inner {
					for u, v := range block[t*(t+1)/2:][:t+1] {
						c.Data[(b*inner+u)*c.N+a*inner+t], c.Data[(b*inner+t)*c.N+a*inner+u] = v, v
					}
				}
			}
			for t := range inner {
				own := 1 / max(2*s.riskScale[t+1], 1e-100)
				if a < len(s.rows) {
					own = s.rowInverse[(t+1)*len(s.rows)+a]
				}
				k := (a*inner + t) * (c.N + 1)
				c.Data[k] = (c.Data[k] + own) * inflation
			}
		}
		if _, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Upper, N: c.N, Stride: c.N, Data: c.Data}); ok {
			return true
		}
	}
	return false
}

// sumBlocks sets the block of ties a and b to Σ a_i·b_i·G_i, where G_i is the inverse of asset i's tridiagonal matrix:
// the covariance of a Kalman smoother.
func (s *schur) sumBlocks() {
	for _, block := range s.blocks {
		clear(block)
	}
	inverse, gain := make([]float64, len(s.blocks[0])), make([]float64, s.periods)
	for i := range s.n {
		variance := 0.0
		for t := s.periods - 1; t >= 1; t-- {
			k := t*s.n + i
			gain[t] = s.covariance[k] * s.precision[k+s.n]
			variance = gain[t] * (s.tradeInverse[k+s.n] + gain[t]*variance)
			inverse[t*(t+1)/2-1] = variance
		}
		for t := 2; t < s.periods; t++ {
			line := inverse[t*(t-1)/2:][:t]
			for u := t - 1; u >= 1; u-- {
				if line[u-1] = gain[u] * line[u]; line[u-1] < 1e-30*line[t-1] {
					clear(line[:u]) // before it turns subnormal, and slow
					break
				}
			}
		}
		for a := range s.ties {
			for b := range a + 1 {
				floats.AddScaled(s.blocks[a*(a+1)/2+b], s.ties[a][i]*s.ties[b][i], inverse)
			}
		}
	}
}

// apart solves each asset's own system.
func (s *schur) apart(out direction, gradient, drift []float64) {
	n := s.n
	for k := n; k < len(out.step); k++ {
		out.dual[k] = out.step[k-n] + drift[k] // the predicted step, for now
		out.step[k] = s.covariance[k] * (s.precision[k]*out.dual[k] - gradient[k])
	}
	for k := len(out.step) - 1; k >= n; k-- {
		if k+n < len(out.step) {
			out.step[k] -= s.covariance[k] * out.dual[k+n]
		}
		out.dual[k] = s.precision[k] * (out.dual[k] - out.step[k])
	}
}

// approximate solves the system with the factor model for the risk.
func (s *schur) approximate(out direction, gradient, drift, rowDrift []float64) {
	if s.apart(out, gradient, drift); len(s.ties) == 0 {
		return
	}
	inner, m := s.periods-1, len(s.rows)
	y := make([]float64, s.complement.N)
	for k := range y {
		a, t := k/inner, k%inner+1
		if y[k] = -floats.Dot(s.ties[a], s.vector(out.step, t)); a < m {
			y[k] += rowDrift[t*m+a]
		}
	}
	blas64.Trsv(blas.Trans, s.complement, blas64.Vector{N: len(y), Inc: 1, Data: y})
	blas64.Trsv(blas.NoTrans, s.complement, blas64.Vector{N: len(y), Inc: 1, Data: y})
	tied := append([]float64(nil), gradient...)
	for k, dual := range y {
		a, t := k/inner, k%inner+1
		if floats.AddScaled(s.vector(tied, t), -dual, s.ties[a]); a < m {
			out.rowDual[t*m+a] = dual
		}
	}
	s.apart(out, tied, drift)
}

// unexplained sets dst to the gradient that a step meets from the risk that the factors leave out.
func (s *schur) unexplained(dst, step []float64) {
	for i, line := range s.model.residual {
		for t := 1; t < s.periods; t++ {
			dst[t*s.n+i] = 2 * s.riskScale[t] * floats.Dot(line, s.vector(step, t))
		}
	}
}

func (s *schur) solve() {
	if s.approximate(s.direction, s.gradient, s.drift, s.rowDrift); s.model.residual == nil {
		return
	}
	// With P the approximate matrix and E the rest, P·p is carried along, so P and its huge entries are never applied.
	size := len(s.step)
	residual, pp, ep, none := make([]float64, size), make([]float64, size), make([]float64, size), make([]float64, max(size, len(s.rowDual)))
	z, p := newDirection(size, len(s.rowDual)), newDirection(size, len(s.rowDual))
	s.unexplained(residual, s.step)
	first, last := 0.0, math.Inf(1)
	for range 200 {
		s.approximate(z, residual, none, none)
		norm := -floats.Dot(residual, z.step)
		if first = max(first, norm); !(norm > 1e-6*first) {
			return
		}
		p.combine(norm/last, 1, z)
		floats.Scale(norm/last, pp)
		floats.Sub(pp, residual)
		s.unexplained(ep, p.step)
		floats.Add(ep, pp)
		length := norm / floats.Dot(p.step, ep)
		if !(length > 0 && length < math.Inf(1)) {
			return
		}
		s.combine(1, length, p)
		floats.AddScaled(residual, length, ep)
		last = norm
	}
}
