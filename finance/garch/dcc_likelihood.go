package garch

import "math"

// The parameters of a correlation fit.
const (
	iA = iota
	iB
)

// A dccLikelihood scores (a, b) by the normal likelihood of the standardised shocks, less what
// it would be if they were uncorrelated. The first day's matrix is Q̄.
type dccLikelihood struct {
	days []dccDay
	qBar Q
}

type dccDay struct {
	market, cross, asset float64 // the outer product that drives Q, less Q̄
	squares, product     float64 // of the standardised shocks: x² + y² and xy
}

// newDCCLikelihood takes the two series' standardised shocks and what drives Q: those again, or the returns.
func newDCCLikelihood(shocks, drivers [2][]float64) *dccLikelihood {
	var xx, xy, yy float64
	for t, x := range drivers[0] {
		y := drivers[1][t]
		xx, xy, yy = xx+x*x, xy+x*y, yy+y*y
	}
	n := float64(len(drivers[0]))
	xx, xy, yy = xx/n, xy/n, yy/n
	l := &dccLikelihood{days: make([]dccDay, len(drivers[0])), qBar: Q{{xx, xy}, {xy, yy}}}
	for t := range l.days {
		x, y, u, v := shocks[0][t], shocks[1][t], drivers[0][t], drivers[1][t]
		l.days[t] = dccDay{market: u*u - xx, cross: u*v - xy, asset: v*v - yy, squares: x*x + y*y, product: x * y}
	}
	return l
}

// evaluate returns the cost and its derivatives. If scores is not nil, it receives the sum of
// the outer products of the days' gradients.
//
// Q = Q̄ + a·S, where S sums the past outer products less Q̄, discounted by b. Below, m, c and s
// are S's market, cross and asset entries, and a suffix counts derivatives in b.
func (l *dccLikelihood) evaluate(x vector, scores *matrix) point {
	a, b := x[iA], x[iB]
	barM, barC, barS := l.qBar[0][0], l.qBar[0][1], l.qBar[1][1]
	var m, c, s, m1, c1, s1, m2, c2, s2 float64
	var cost, gA, gB, hAA, hAB, hBB float64
	for rest := l.days; len(rest) > 0; {
		block := rest[:min(logEvery, len(rest))]
		rest = rest[len(block):]
		product := 1.0
		for t := range block {
			day := &block[t]
			qM, qS := barM+a*m, barS+a*s
			inverse := 1 / (qM * qS)
			overM, overS, root := qS*inverse, qM*inverse, math.Sqrt(inverse)
			rho := (barC + a*c) * root
			free := max(1-rho*rho, 1e-16)
			k := 1 / free
			z := (day.squares - 2*rho*day.product) * k
			product *= free
			cost += z - day.squares
			slope := k * (rho*z - rho - day.product) // of the cost in ρ
			curve := 2*rho*k*slope + k*(z-1+2*rho*k*(rho*z-day.product))

			// ρ = q_cross·exp(−g) with g = (log q_market + log q_asset)/2. Derivatives in b lack a factor a.
			u, v, u1, v1 := m*overM, s*overS, m1*overM, s1*overS
			g, g1, w, w1 := (u+v)/2, (u1+v1)/2, c*root, c1*root
			rhoA, rho1 := w-rho*g, w1-rho*g1
			rhoAA := rho*(u*u+v*v)/2 - (w+rhoA)*g
			rhoAB := rho1 + a*(rho*(u*u1+v*v1)/2-w*g1-rho1*g)
			rho11 := c2*root - rho*(m2*overM+s2*overS)/2 + a*(rho*(u1*u1+v1*v1)/2-(w1+rho1)*g1)
			rhoB := a * rho1
			gA, gB = gA+slope*rhoA, gB+slope*rhoB
			hAA += curve*rhoA*rhoA + slope*rhoAA
			hAB += curve*rhoA*rhoB + slope*rhoAB
			hBB += curve*rhoB*rhoB + slope*a*rho11
			if scores != nil {
				scores[iA][iA] += slope * rhoA * slope * rhoA
				scores[iB][iA] += slope * rhoA * slope * rhoB
				scores[iB][iB] += slope * rhoB * slope * rhoB
			}

			m2, c2, s2 = 2*m1+b*m2, 2*c1+b*c2, 2*s1+b*s2
			m1, c1, s1 = m+b*m1, c+b*c1, s+b*s1
			m, c, s = day.market+b*m, day.cross+b*c, day.asset+b*s
		}
		cost += math.Log(product)
	}
	if scores != nil {
		scores.mirror()
	}
	return point{x: x, cost: cost / 2, gradient: vector{gA, gB}, hessian: matrix{{hAA, hAB}, {hAB, hBB}}}
}
