package likelihood

import "math"

var studentLoop = loop[gjrRow]{chains: gjrLoop.chains, logs: []int{0, 15}, scalar: studentScalar, advance: gjrAdvance, score: studentScore}

// StudentCost is like Cost for t shocks with ν > 2 degrees of freedom, but leaves out the density's constant:
// it sums log(h)/2 + (ν+1)/2·log(1 + r²/((ν−2)·h)).
func (l *GJR) StudentCost(omega, onGain, onLoss, beta, nu float64) (cost float64, gradient [5]float64, hessian [5][5]float64) {
	k := nu - 2
	t := l.halves(&studentLoop, params{beta, omega, onGain, onLoss, 1 / k, nu})
	return t[0] + (nu+1)*t[15], [5]float64{t[1], t[2], t[3], t[4], t[15] - (nu+1)*t[16]/k}, [5][5]float64{
		{t[5]}, {t[6], t[7]}, {t[8], t[9], t[10]}, {t[11], t[12], t[13], t[14]},
		{t[18], t[19], t[20], t[21], ((nu+1)*t[17]/k - 2*t[16]) / k},
	}
}

// studentScalar is gjrScalar with u = 1 + r²/((ν−2)·h), s = 1/u and m = 1 − s. It takes only the few days
// that do not fill the lanes, so it is written for brevity.
func studentScalar(p *params, st *state, t *sums, rows []gjrRow, lane int) {
	beta, overK, nu := p[0], p[4], p[5]
	h, d, e := st[0], [4]float64{st[3], st[5], st[7], st[1]}, [4]float64{st[4], st[6], st[8], st[2]}
	for _, row := range rows {
		gain, loss := row.gain[lane], row.loss[lane]
		y := (gain + loss) * overK / h
		s := 1 / (1 + y)
		m, weight := y*s, (nu+1)*s
		slope, curve, withNu := (weight-nu)/h, (nu-weight*s)/(h*h), m*(weight*overK-1)/h
		t[0], t[15], t[16], t[17] = t[0]+math.Log(h), t[15]+math.Log1p(y), t[16]+m, t[17]+m*(1+s)
		for i := range d {
			t[1+i] += slope * d[i]
			t[11+i] += slope * e[i]
			t[18+i] += withNu * d[i]
			for j := range i + 1 {
				t[5+i*(i+1)/2+j] += curve * d[i] * d[j]
			}
		}
		e = [4]float64{d[0] + beta*e[0], d[1] + beta*e[1], d[2] + beta*e[2], 2*d[3] + beta*e[3]}
		d = [4]float64{1 + beta*d[0], gain + beta*d[1], loss + beta*d[2], h + beta*d[3]}
		h = p[1] + p[2]*gain + p[3]*loss + beta*h
	}
	*st = state{h, d[3], e[3], d[0], e[0], d[1], e[1], d[2], e[2]}
}
