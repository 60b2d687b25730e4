package main

// Names and the order of parameters, state, columns and sums are those of the Go twins.

func (w *writer) gjrAdvance() {
	beta, gain, loss := w.copyOf(w.param(0)), w.column(0), w.column(1)
	w.advanceChain(0, 3, beta, w.plus(w.plus(w.param(1), w.param(2), gain), w.param(3), loss))
	for k, input := range []op{w.number(1), gain, loss} {
		w.advanceChain(3+2*k, 2, beta, input)
	}
}

func (w *writer) gjrScore() {
	h, one := w.copyOf(w.state(0)), w.number(1)
	inverse := w.inverse(h)
	z2 := w.mul(w.add(w.column(0), w.column(1)), inverse)
	slope, curve := w.mul(w.sub(one, z2), inverse), w.mul(w.sub(w.add(z2, z2), one), w.mul(inverse, inverse))
	w.countLog(0, h)
	w.count(0, z2)
	w.countVariance(slope, curve)
}

func (w *writer) gjrOuter() {
	inverse := w.inverse(w.state(0))
	slope := w.mul(w.less(w.number(1), w.add(w.column(0), w.column(1)), inverse), inverse)
	var scores []op
	for i, place := range places {
		scores = append(scores, w.mul(slope, w.state(place)))
		for j := range scores {
			w.countProduct(i*(i+1)/2+j, scores[i], scores[j])
		}
	}
}

func (w *writer) studentScore() {
	h, one, overK, nu := w.copyOf(w.state(0)), w.number(1), w.param(4), w.param(5)
	inverse := w.inverse(h)
	y := w.mul(w.mul(w.add(w.column(0), w.column(1)), overK), inverse)
	u := w.add(y, one)
	w.countLog(0, h)
	w.countLog(1, u)
	s := w.inverse(u)
	m, weight := w.mul(y, s), w.mul(s, w.add(nu, one))
	w.count(16, m)
	w.countProduct(17, m, w.add(s, one))
	withNu := w.mul(w.mul(m, inverse), w.sub(w.mul(weight, overK), one))
	for i, place := range places {
		w.countProduct(18+i, withNu, w.state(place))
	}
	w.countVariance(w.mul(w.sub(weight, nu), inverse), w.mul(w.less(nu, weight, s), w.mul(inverse, inverse)))
}

// places are those of d0 to d3 in the state; e0 to e3 follow them.
var places = []int{3, 5, 7, 1}

// countVariance adds to the gradient and the Hessian, given the cost's first two derivatives in the variance.
func (w *writer) countVariance(slope, curve op) {
	var d []op
	for i, place := range places {
		d = append(d, w.copyOf(w.state(place)))
		w.countProduct(1+i, slope, d[i])
		c, row := w.mul(curve, d[i]), 5+i*(i+1)/2
		for j := range d {
			if i < 3 {
				w.countProduct(row+j, c, d[j])
			} else {
				w.count(row+j, w.plus(w.mul(c, d[j]), slope, w.state(places[j]+1)))
			}
		}
	}
}

func (w *writer) dccAdvance() {
	b := w.copyOf(w.param(0))
	for k := range 3 {
		w.advanceChain(3*k, 3, b, w.column(k))
	}
}

func (w *writer) dccScore() {
	m, m1, m2, c, c1, c2, s, s1, s2 := w.state(0), w.state(1), w.state(2), w.state(3), w.state(4), w.state(5), w.state(6), w.state(7), w.state(8)
	a, squares, product, one, oneHalf := w.param(1), w.column(3), w.column(4), w.number(1), w.number(0.5)
	qM, qS := w.plus(w.param(2), a, m), w.plus(w.param(4), a, s)
	inverse := w.inverse(w.mul(qM, qS))
	overM, overS, root := w.mul(qS, inverse), w.mul(qM, inverse), w.vector()
	w.VSQRTPD(inverse, root)
	rho := w.mul(w.plus(w.param(3), a, c), root)

	half := w.mul(rho, oneHalf)
	u, v, u1, v1 := w.mul(overM, m), w.mul(overS, s), w.mul(overM, m1), w.mul(overS, s1)
	rho11 := w.less(w.mul(root, c2), half, w.plus(w.mul(overM, m2), overS, s2))
	rhoAA := w.mul(half, w.plus(w.mul(u, u), v, v))
	rhoAB := w.mul(half, w.plus(w.mul(u, u1), v, v1))
	inner := w.mul(half, w.plus(w.mul(u1, u1), v1, v1))
	g, g1 := w.mul(w.add(u, v), oneHalf), w.mul(w.add(u1, v1), oneHalf)
	w0, w1 := w.mul(root, c), w.mul(root, c1)
	rhoA, rho1 := w.less(w0, rho, g), w.less(w1, rho, g1)
	rhoAA = w.less(rhoAA, w.add(w0, rhoA), g)
	rhoAB = w.plus(rho1, w.less(w.less(rhoAB, w0, g1), rho1, g), a)
	rho11 = w.plus(rho11, w.less(inner, w.add(w1, rho1), g1), a)
	rhoB := w.mul(rho1, a)

	const leastFree = 1e-16
	free := w.binary(w.VMAXPD, w.less(one, rho, rho), w.number(leastFree))
	k, twice := w.inverse(free), w.add(rho, rho)
	z := w.mul(w.less(squares, twice, product), k)
	w.countLog(0, free)
	w.count(0, w.sub(z, squares))
	pull := w.sub(w.mul(rho, z), product)
	slope := w.mul(k, w.sub(pull, rho))
	curve := w.mul(k, w.plus(w.sub(z, one), twice, w.plus(slope, k, pull)))

	inA, inB, curveA := w.mul(slope, rhoA), w.mul(slope, rhoB), w.mul(curve, rhoA)
	w.count(1, inA)
	w.count(2, inB)
	w.count(3, w.plus(w.mul(slope, rhoAA), curveA, rhoA))
	w.count(4, w.plus(w.mul(slope, rhoAB), curveA, rhoB))
	w.count(5, w.plus(w.mul(w.mul(slope, a), rho11), w.mul(curve, rhoB), rhoB))
	w.countProduct(6, inA, inA)
	w.countProduct(7, inA, inB)
	w.countProduct(8, inB, inB)
}
