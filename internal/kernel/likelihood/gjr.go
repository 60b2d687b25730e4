package likelihood

import (
	"math"

	"github.com/tailpath/tailpath/internal/kernel"
	"github.com/tailpath/tailpath/internal/scratch"
)

type gjrRow struct{ gain, loss lanes }

var spareGJRRows scratch.Pool[gjrRow]

var gjrLoop = loop[gjrRow]{chains: []int{3, 2, 2, 2}, logs: []int{0}, scalar: gjrScalar, advance: gjrAdvance, score: gjrScore}

// GJR scores the variance h′ = ω + onGain·gain + onLoss·loss + β·h on a series of returns.
type GJR struct {
	days[gjrRow]
	n          int
	gain, loss float64
}

// NewGJR takes each day's squared return, as either a gain or a loss, and the same of the day before
// the first, whose variance is their sum. The returns should have a mean square near 1.
func NewGJR(k kernel.Kernel, n int, square func(day int) (gain, loss float64), gain, loss float64) *GJR {
	set := func(rows []gjrRow, lane, firstDay int) {
		for i := range rows {
			rows[i].gain[lane], rows[i].loss[lane] = square(firstDay + i)
		}
	}
	return &GJR{newDays(k, &spareGJRRows, n, set), n, gain, loss}
}

// Cost returns the cost, and its gradient and the lower triangle of its Hessian in the order of the arguments.
func (l *GJR) Cost(omega, onGain, onLoss, beta float64) (cost float64, gradient [4]float64, hessian [4][4]float64) {
	t := l.halves(&gjrLoop, params{beta, omega, onGain, onLoss})
	return t[0] + float64(l.n)*math.Log(2*math.Pi)/2, [4]float64(t[1:5]),
		[4][4]float64{{t[5]}, {t[6], t[7]}, {t[8], t[9], t[10]}, {t[11], t[12], t[13], t[14]}}
}

var outerLoop = loop[gjrRow]{chains: gjrLoop.chains, scalar: outerScalar, advance: gjrAdvance, score: gjrOuter}

// Scores returns the lower triangle of the sum of the outer products of the days' gradients of Cost.
func (l *GJR) Scores(omega, onGain, onLoss, beta float64) (scores [4][4]float64) {
	t := l.halves(&outerLoop, params{beta, omega, onGain, onLoss})
	for i := range scores {
		for j := range i + 1 {
			scores[i][j] = t[i*(i+1)/2+j] / 2
		}
	}
	return scores
}

// outerScalar takes only the few days that do not fill the lanes, so it is written for brevity.
func outerScalar(p *params, s *state, t *sums, rows []gjrRow, lane int) {
	for day := range rows {
		var one sums // whose gradient is the day's
		gjrScalar(p, s, &one, rows[day:day+1], lane)
		for i := range 4 {
			for j := range i + 1 {
				t[i*(i+1)/2+j] += one[1+i] * one[1+j]
			}
		}
	}
}

// halves returns half of each of a loop's sums.
func (l *GJR) halves(model *loop[gjrRow], p params) sums {
	beta, omega, onGain, onLoss, h := p[0], p[1], p[2], p[3], l.gain+l.loss
	t := model.run(&l.days, p, state{omega + onGain*l.gain + onLoss*l.loss + beta*h, h, 0, 1, 0, l.gain, 0, l.loss, 0})
	for i := range t {
		t[i] /= 2
	}
	return t
}

// gjrScalar names h's derivatives d0 to d3, by parameter. h is linear in all but β, so its only
// second derivatives are those with β: e0 to e3.
func gjrScalar(p *params, s *state, t *sums, rows []gjrRow, lane int) {
	beta, omega, onGain, onLoss := p[0], p[1], p[2], p[3]
	h, d3, e3, d0, e0, d1, e1, d2, e2 := s[0], s[1], s[2], s[3], s[4], s[5], s[6], s[7], s[8]
	for ; len(rows) > 0; rows = rows[min(logEvery, len(rows)):] {
		product := 1.0
		for i := range rows[:min(logEvery, len(rows))] {
			gain, loss := rows[i].gain[lane&(width-1)], rows[i].loss[lane&(width-1)]
			inverse := 1 / h
			z2 := (gain + loss) * inverse
			slope, curve := (1-z2)*inverse, (2*z2-1)*inverse*inverse
			product *= h
			t[0] += z2
			c0, c1, c2, c3 := curve*d0, curve*d1, curve*d2, curve*d3
			t[1] += slope * d0
			t[2] += slope * d1
			t[3] += slope * d2
			t[4] += slope * d3
			t[5] += c0 * d0
			t[6] += c1 * d0
			t[7] += c1 * d1
			t[8] += c2 * d0
			t[9] += c2 * d1
			t[10] += c2 * d2
			t[11] += c3*d0 + slope*e0
			t[12] += c3*d1 + slope*e1
			t[13] += c3*d2 + slope*e2
			t[14] += c3*d3 + slope*e3

			e0, e1, e2, e3 = d0+beta*e0, d1+beta*e1, d2+beta*e2, 2*d3+beta*e3
			d0, d1, d2, d3 = 1+beta*d0, gain+beta*d1, loss+beta*d2, h+beta*d3
			h = omega + onGain*gain + onLoss*loss + beta*h
		}
		t[0] += math.Log(product)
	}
	*s = state{h, d3, e3, d0, e0, d1, e1, d2, e2}
}
