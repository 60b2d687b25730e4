package garch

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack/gonum"
	"gonum.org/v1/gonum/mat"
)

// maxParams is the most parameters that a likelihood here has.
const maxParams = 6

type (
	vector [maxParams]float64
	matrix [maxParams]vector
)

func (v *vector) dot(w *vector) (sum float64) {
	for i := range v {
		sum += v[i] * w[i]
	}
	return sum
}

func (m *matrix) times(v *vector) (product vector) {
	for i := range m {
		product[i] = m[i].dot(v)
	}
	return product
}

// mirror copies the lower triangle to the upper.
func (m *matrix) mirror() {
	for i := range m {
		for j := range i {
			m[j][i] = m[i][j]
		}
	}
}

// A point is a cost, the negative log-likelihood, with its exact derivatives at x.
type point struct {
	x, gradient vector
	cost        float64
	hessian     matrix
}

// A problem is a cost to minimise over lo ≤ x ≤ hi and weights·x ≤ MaxPersistence, where a
// parameter with lo = hi is fixed. Real fits end exactly on these bounds, which a change of
// variables could only approach; so this is Newton's method with an active set.
type problem struct {
	evaluate        func(x vector) point
	lo, hi, weights vector
	memory          int // the parameter that says how long a shock is remembered: β or b

	// furtherStarts returns where else to look, given the best minimum so far.
	furtherStarts func(best *point) []vector

	factor cholesky // scratch
}

// descend takes Newton steps from x until one promises to gain less than the tolerance, which
// may depend on the cost so far. It returns where that last step leads, with the cost and gradient
// that the quadratic model predicts there, or false if it got stuck.
func (p *problem) descend(x vector, tolerance func(cost float64) float64) (point, bool) {
	const (
		maxSteps = 200
		stalled  = 1e-4 // a gain so small that rounding may hide it
	)
	at := p.evaluate(x)
	for range maxSteps {
		step, ok := p.newtonStep(&at)
		if !ok {
			return at, false
		}
		slope := at.gradient.dot(&step)
		if -slope < tolerance(at.cost) {
			change := at.hessian.times(&step)
			at.x, at.cost = p.move(at.x, &step, 1), at.cost+slope+change.dot(&step)/2
			for i := range change {
				at.gradient[i] += change[i]
			}
			return at, true
		}
		next, ok := p.search(&at, &step, slope)
		if !ok {
			return at, -slope < stalled
		}
		at = next
	}
	return at, false
}

// search shortens the step until the cost falls enough (Armijo's rule).
func (p *problem) search(at *point, step *vector, slope float64) (point, bool) {
	for length := 1.0; length > 1e-10; {
		next := p.evaluate(p.move(at.x, step, length))
		if next.cost <= at.cost+1e-4*length*slope {
			return next, true
		}
		shrink := -slope * length / (2 * (next.cost - at.cost - slope*length)) // to the least of a parabola
		if !(shrink > 0.2) {
			shrink = 0.2
		}
		length *= min(shrink, 0.5)
	}
	return point{}, false
}

// move returns x + length·step, exactly on any bound that it is within rounding of.
func (p *problem) move(x vector, step *vector, length float64) vector {
	for i := range x {
		x[i] += length * step[i]
		if x[i] < p.lo[i]+1e-14 {
			x[i] = p.lo[i]
		} else if x[i] > p.hi[i]-1e-14 {
			x[i] = p.hi[i]
		}
	}
	return x
}

func (p *problem) capped(x *vector) bool { return p.weights.dot(x) > MaxPersistence-1e-10 }

// newtonStep returns the feasible step that minimises a convex model of the cost.
func (p *problem) newtonStep(at *point) (vector, bool) {
	var held [maxParams]bool
	for i, x := range at.x {
		held[i] = p.lo[i] == p.hi[i] || x == p.lo[i] && at.gradient[i] > 0 || x == p.hi[i] && at.gradient[i] < 0
	}
	// Curvature across a bound that holds must not spoil the model along it.
	h := at.hessian
	for i := range h {
		for j := range h {
			if held[i] || held[j] {
				h[i][j] = 0
			}
		}
		if held[i] {
			h[i][i] = max(math.Abs(at.hessian[i][i]), 1)
		}
	}
	if !p.factor.factorize(&h, [maxParams]bool{}) && !p.convexify(&h, &at.x) {
		return vector{}, false
	}
	step, ok := p.solveQuadratic(at, &h)
	return step, ok && !math.IsNaN(at.cost+at.gradient.dot(&step)) && !math.IsInf(at.cost, 0)
}

// convexify makes h positive definite: by stiffening it across the persistence cap if x is on
// that and it is enough, else by flipping negative eigenvalues.
func (p *problem) convexify(h *matrix, x *vector) bool {
	var scale vector
	stiffness := 0.0
	for i := range h {
		scale[i] = math.Sqrt(max(math.Abs(h[i][i]), 1e-6))
		stiffness += 10 * p.weights[i] * math.Abs(h[i][i])
	}
	if p.capped(x) {
		stiff := *h
		for i := range h {
			for j := range h {
				stiff[i][j] += stiffness * p.weights[i] * p.weights[j]
			}
		}
		if p.factor.factorize(&stiff, [maxParams]bool{}) {
			*h = stiff
			return true
		}
	}
	scaled := mat.NewSymDense(maxParams, nil)
	for i := range h {
		for j := range i + 1 {
			if math.IsNaN(h[i][j]) || math.IsInf(h[i][j], 0) {
				return false
			}
			scaled.SetSym(i, j, h[i][j]/(scale[i]*scale[j]))
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(scaled, true) {
		return false
	}
	*h = matrix{}
	vectors := eigen.RawQ()
	for k, value := range eigen.RawValues() {
		var v vector
		for i := range v {
			v[i] = vectors.At(i, k) * scale[i]
		}
		h.addOuter(max(math.Abs(value), 1e-8), &v)
	}
	return true
}

// addOuter adds c·vvᵀ.
func (m *matrix) addOuter(c float64, v *vector) {
	for i := range m {
		for j := range m {
			m[i][j] += c * v[i] * v[j]
		}
	}
}

// solveQuadratic minimises gradient·d + dᵀhd/2 over the steps d that keep the bounds.
func (p *problem) solveQuadratic(at *point, h *matrix) (d vector, ok bool) {
	const theCap = maxParams // the persistence cap's place among the bounds
	var held [maxParams]bool
	for i, x := range at.x {
		held[i] = x == p.lo[i] && at.gradient[i] >= 0 || x == p.hi[i] && at.gradient[i] <= 0
	}
	onCap := false
	for range 8 * maxParams {
		slope := h.times(&d)
		for i := range slope {
			slope[i] += at.gradient[i]
		}
		factor := &p.factor
		if !factor.factorize(h, held) {
			return d, false
		}
		back, price := factor.solve(slope), 0.0 // the move is −back; price is the cap's multiplier
		if onCap {
			across := factor.solve(p.weights)
			price = -p.weights.dot(&back) / p.weights.dot(&across)
			for i := range back {
				back[i] += price * across[i]
			}
		}

		length, blocker := 1.0, -1
		block := func(i int, room, speed float64) {
			if speed > 1e-15 && room < length*speed {
				length, blocker = max(room, 0)/speed, i
			}
		}
		for i, x := range at.x {
			block(i, x+d[i]-p.lo[i], back[i])
			block(i, p.hi[i]-x-d[i], -back[i])
		}
		if !onCap {
			block(theCap, MaxPersistence-p.weights.dot(&at.x)-p.weights.dot(&d), -p.weights.dot(&back))
		}
		for i := range d {
			d[i] -= length * back[i]
		}
		switch {
		case blocker == theCap:
			onCap = true
		case blocker >= 0:
			held[blocker] = true
		case price < 0:
			onCap = false
		default:
			i := p.pulledInward(at, h, &d, held, price)
			if i < 0 {
				return d, true
			}
			held[i] = false
		}
	}
	return d, true
}

// pulledInward returns a parameter held on a bound that the model would move off it, or -1.
func (p *problem) pulledInward(at *point, h *matrix, d *vector, held [maxParams]bool, price float64) int {
	for i := range held {
		if !held[i] || p.lo[i] == p.hi[i] {
			continue
		}
		slope, x := at.gradient[i]+h[i].dot(d)+price*p.weights[i], at.x[i]+d[i]
		if p.hi[i]-x < x-p.lo[i] {
			slope = -slope
		}
		if slope < -1e-9 {
			return i
		}
	}
	return -1
}

// A cholesky solves equations in the parameters that are not held.
type cholesky struct {
	factor [maxParams * maxParams]float64
	free   [maxParams]int
	n      int
}

// factorize returns false unless h is positive definite in the parameters that are not held.
func (c *cholesky) factorize(h *matrix, held [maxParams]bool) bool {
	*c = cholesky{}
	for i := range held {
		if !held[i] {
			c.free[c.n] = i
			c.n++
		}
	}
	for r, i := range c.free[:c.n] {
		for s, j := range c.free[:c.n] {
			c.factor[r*maxParams+s] = h[i][j]
		}
	}
	return gonum.Implementation{}.Dpotf2(blas.Lower, c.n, c.factor[:], maxParams)
}

func (c *cholesky) solve(b vector) (x vector) {
	var packed vector
	for r, i := range c.free[:c.n] {
		packed[r] = b[i]
	}
	gonum.Implementation{}.Dpotrs(blas.Lower, c.n, 1, c.factor[:], maxParams, packed[:], 1)
	for r, i := range c.free[:c.n] {
		x[i] = packed[r]
	}
	return x
}
