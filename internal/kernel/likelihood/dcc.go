package likelihood

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/internal/kernel"
	"github.com/tailpath/tailpath/internal/scratch"
)

type dccRow struct{ market, cross, asset, squares, product lanes }

var spareDCCRows scratch.Pool[dccRow]

var dccLoop = loop[dccRow]{chains: []int{3, 3, 3}, logs: []int{0}, scalar: dccScalar, advance: dccAdvance, score: dccScore}

// A Symmetric is a 2×2 matrix of the market and an asset.
type Symmetric struct{ Market, Cross, Asset float64 }

// DCC scores the correlation that Q′ = (1 − a − b)·Q̄ + a·xxᵀ + b·Q implies, with Q̄ on the first day. The
// cost is that of the standardised shocks, less what it would be if they were uncorrelated.
type DCC struct {
	days[dccRow]
	qBar Symmetric

	n, squares, product float64 // sums over the days
}

// NewDCC takes the standardised shocks and the x that drives Q, each market first.
func NewDCC(k kernel.Kernel, shocks, drivers [2][]float64, qBar Symmetric) *DCC {
	set := func(rows []dccRow, lane, firstDay int) {
		for i := range rows {
			row, day := &rows[i], firstDay+i
			x, y, u, v := shocks[0][day], shocks[1][day], drivers[0][day], drivers[1][day]
			row.market[lane], row.cross[lane], row.asset[lane] = u*u-qBar.Market, u*v-qBar.Cross, v*v-qBar.Asset
			row.squares[lane], row.product[lane] = x*x+y*y, x*y
		}
	}
	x, y := shocks[0], shocks[1]
	return &DCC{newDays(k, &spareDCCRows, len(x), set), qBar, float64(len(x)), floats.Dot(x, x) + floats.Dot(y, y), floats.Dot(x, y)}
}

// ConstantCost returns the cost where a is 0, so that the correlation is Q̄'s on every day.
func (l *DCC) ConstantCost() float64 {
	rho := l.qBar.Cross / math.Sqrt(l.qBar.Market*l.qBar.Asset)
	free := max(1-rho*rho, leastFree)
	return (l.n*math.Log(free) + (l.squares-2*rho*l.product)/free - l.squares) / 2
}

// Cost returns the cost, its gradient and Hessian in (a, b), and the sum of the outer products of the days' gradients.
func (l *DCC) Cost(a, b float64) (cost float64, gradient [2]float64, hessian, scores [2][2]float64) {
	t := dccLoop.run(&l.days, params{b, a, l.qBar.Market, l.qBar.Cross, l.qBar.Asset}, state{})
	return t[0] / 2, [2]float64(t[1:3]), [2][2]float64{{t[3], t[4]}, {t[4], t[5]}}, [2][2]float64{{t[6], t[7]}, {t[7], t[8]}}
}

// leastFree keeps 1 − ρ² above zero when rounding would not.
const leastFree = 1e-16

// dccScalar writes Q as Q̄ + a·S, where S sums the past outer products less Q̄, discounted by b.
// m, c and s are S's market, cross and asset entries, and a suffix counts derivatives in b.
func dccScalar(p *params, st *state, t *sums, rows []dccRow, lane int) {
	b, a, barM, barC, barS := p[0], p[1], p[2], p[3], p[4]
	m, m1, m2, c, c1, c2, s, s1, s2 := st[0], st[1], st[2], st[3], st[4], st[5], st[6], st[7], st[8]
	lane &= width - 1
	for ; len(rows) > 0; rows = rows[min(logEvery, len(rows)):] {
		product := 1.0
		for i := range rows[:min(logEvery, len(rows))] {
			day := &rows[i]
			qM, qS := barM+a*m, barS+a*s
			inverse := 1 / (qM * qS)
			overM, overS, root := qS*inverse, qM*inverse, math.Sqrt(inverse)
			rho := (barC + a*c) * root
			free := 1 - rho*rho
			if free < leastFree {
				free = leastFree
			}
			k := 1 / free
			z := (day.squares[lane] - 2*rho*day.product[lane]) * k
			product *= free
			t[0] += z - day.squares[lane]
			pull := rho*z - day.product[lane]
			slope := k * (pull - rho) // of the cost in ρ
			curve := k * (2*rho*(slope+k*pull) + z - 1)

			// ρ = q_cross·exp(−g) with g = (log q_market + log q_asset)/2. Derivatives in b lack a factor a.
			u, v, u1, v1 := m*overM, s*overS, m1*overM, s1*overS
			g, g1, w, w1 := (u+v)/2, (u1+v1)/2, c*root, c1*root
			rhoA, rho1, half := w-rho*g, w1-rho*g1, rho/2
			rhoAA := half*(u*u+v*v) - (w+rhoA)*g
			rhoAB := rho1 + a*(half*(u*u1+v*v1)-w*g1-rho1*g)
			rho11 := c2*root - half*(m2*overM+s2*overS) + a*(half*(u1*u1+v1*v1)-(w1+rho1)*g1)
			rhoB := a * rho1
			inA, inB := slope*rhoA, slope*rhoB
			t[1] += inA
			t[2] += inB
			t[3] += curve*rhoA*rhoA + slope*rhoAA
			t[4] += curve*rhoA*rhoB + slope*rhoAB
			t[5] += curve*rhoB*rhoB + slope*a*rho11
			t[6] += inA * inA
			t[7] += inA * inB
			t[8] += inB * inB

			m2, c2, s2 = 2*m1+b*m2, 2*c1+b*c2, 2*s1+b*s2
			m1, c1, s1 = m+b*m1, c+b*c1, s+b*s1
			m, c, s = day.market[lane]+b*m, day.cross[lane]+b*c, day.asset[lane]+b*s
		}
		t[0] += math.Log(product)
	}
	*st = state{m, m1, m2, c, c1, c2, s, s1, s2}
}
