package garch

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// The parameters of a volatility fit. Giving gains and losses a coefficient each, α and α + γ,
// turns every constraint but the cap on persistence into a plain bound.
const (
	iOmega = iota
	iGain
	iLoss
	iBeta
	iTail // 1/ν, in which the likelihood is far closer to a parabola than in ν
	iMean
)

// logEvery is how many factors are multiplied before one logarithm is taken of them all.
// Each lies within 1e-16 and 1e16, so the product cannot overflow.
const logEvery = 16

// A gjrLikelihood scores parameters on returns that were scaled to a mean square near 1.
// Before the first day, the variance and the squared return both equal the mean square.
type gjrLikelihood struct {
	returns          []float64
	squares          [][2]float64 // each day's square, filed under gain or loss
	mean, meanSquare float64
	options          Options
}

func newGJRLikelihood(returns []float64, options Options) *gjrLikelihood {
	l := &gjrLikelihood{returns: returns, squares: make([][2]float64, len(returns)), options: options}
	for t, r := range returns {
		loss := l.lossShare(r)
		l.squares[t] = [2]float64{(1 - loss) * r * r, loss * r * r}
		l.mean, l.meanSquare = l.mean+r, l.meanSquare+r*r
	}
	l.mean, l.meanSquare = l.mean/float64(len(returns)), l.meanSquare/float64(len(returns))
	return l
}

// lossShare is 1 if the loss coefficient applies to r, else 0.
func (l *gjrLikelihood) lossShare(r float64) float64 {
	if l.options.Symmetric {
		return 0
	}
	return float64(math.Float64bits(r) >> 63)
}

// meanLossShare is the share of days on which the loss coefficient is expected to apply.
func (l *gjrLikelihood) meanLossShare() float64 { return l.lossShare(-1) / 2 }

// normal is general for normal shocks and no mean, the default, written out for speed.
// The variance h is linear in all but β, so its only second derivatives are those with β.
func (l *gjrLikelihood) normal(x vector) point {
	omega, onGain, onLoss, beta := x[iOmega], x[iGain], x[iLoss], x[iBeta]
	h, loss := l.meanSquare, l.meanSquare*l.meanLossShare()
	gain := h - loss
	var (
		cost                                             float64
		d0, d1, d2, d3                                   float64 // ∂h
		e0, e1, e2, e3                                   float64 // ∂²h with β
		g0, g1, g2, g3                                   float64
		h00, h10, h11, h20, h21, h22, h30, h31, h32, h33 float64
	)
	for rest := l.squares; len(rest) > 0; {
		block := rest[:min(logEvery, len(rest))]
		rest = rest[len(block):]
		product := 1.0
		for _, square := range block {
			e0, e1, e2, e3 = d0+beta*e0, d1+beta*e1, d2+beta*e2, 2*d3+beta*e3
			d0, d1, d2, d3 = 1+beta*d0, gain+beta*d1, loss+beta*d2, h+beta*d3
			h = omega + onGain*gain + onLoss*loss + beta*h
			gain, loss = square[0], square[1]
			inverse := 1 / h
			z2 := (gain + loss) * inverse
			product *= h
			cost += z2
			slope, curve := (1-z2)*inverse, (2*z2-1)*inverse*inverse
			g0, g1, g2, g3 = g0+slope*d0, g1+slope*d1, g2+slope*d2, g3+slope*d3
			c := curve * d0
			h00, h10, h20, h30 = h00+c*d0, h10+c*d1, h20+c*d2, h30+(c*d3+slope*e0)
			c = curve * d1
			h11, h21, h31 = h11+c*d1, h21+c*d2, h31+(c*d3+slope*e1)
			c = curve * d2
			h22, h32 = h22+c*d2, h32+(c*d3+slope*e2)
			h33 += curve*d3*d3 + slope*e3
		}
		cost += math.Log(product)
	}
	p := point{
		x:        x,
		cost:     (cost + float64(len(l.squares))*math.Log(2*math.Pi)) / 2,
		gradient: vector{g0 / 2, g1 / 2, g2 / 2, g3 / 2},
		hessian:  matrix{{h00 / 2}, {h10 / 2, h11 / 2}, {h20 / 2, h21 / 2, h22 / 2}, {h30 / 2, h31 / 2, h32 / 2, h33 / 2}},
	}
	p.hessian.mirror()
	return p
}

// general returns the cost and its derivatives for any options. If scores is not nil, it
// receives the sum of the outer products of the days' gradients.
func (l *gjrLikelihood) general(x vector, scores *matrix) point {
	mu, beta := x[iMean], x[iBeta]
	var f density
	if l.options.Shocks == StudentT {
		f = newStudent(1 / x[iTail])
	}
	// Yesterday's square about the mean, its derivative in the mean, and its share as a loss.
	square, squareMean, loss := l.meanSquare-2*mu*l.mean+mu*mu, -2*(l.mean-mu), l.meanLossShare()
	h := square
	d := vector{iMean: squareMean} // ∂h
	var withBeta vector            // ∂²h with β
	withMean := vector{iMean: 2}   // ∂²h with the mean, but for β
	p := point{x: x}
	for _, r := range l.returns {
		coefficient := (1-loss)*x[iGain] + loss*x[iLoss]
		for i := range d {
			withBeta[i] = d[i] + beta*withBeta[i]
		}
		withBeta[iBeta] += d[iBeta]
		d[iOmega] = 1 + beta*d[iOmega]
		d[iGain] = (1-loss)*square + beta*d[iGain]
		d[iLoss] = loss*square + beta*d[iLoss]
		d[iBeta] = h + beta*d[iBeta]
		if l.options.Mean {
			d[iMean] = coefficient*squareMean + beta*d[iMean]
			withMean[iGain] = (1-loss)*squareMean + beta*withMean[iGain]
			withMean[iLoss] = loss*squareMean + beta*withMean[iLoss]
			withMean[iMean] = 2*coefficient + beta*withMean[iMean]
		}
		h = x[iOmega] + coefficient*square + beta*h
		e := r - mu
		square, squareMean, loss = e*e, -2*e, l.lossShare(e)

		f.set(h, e)
		p.cost += f.cost
		score := vector{f.h * d[iOmega], f.h * d[iGain], f.h * d[iLoss], f.h * d[iBeta], f.tail, f.h*d[iMean] - f.e}
		for i := range iTail {
			c := f.hh * d[i]
			for j := range i + 1 {
				p.hessian[i][j] += c * d[j]
			}
			p.hessian[iBeta][i] += f.h * withBeta[i]
			p.hessian[iTail][i] += f.hTail * d[i]
		}
		p.hessian[iTail][iTail] += f.tailTail
		if l.options.Mean {
			row, c := &p.hessian[iMean], f.hh*d[iMean]-f.he
			for i := range d {
				row[i] += c*d[i] + f.h*withMean[i]
			}
			row[iBeta] += f.h * withBeta[iMean]
			row[iTail] += f.hTail*d[iMean] - f.eTail
			row[iMean] += f.ee - f.he*d[iMean]
		}
		for i := range score {
			p.gradient[i] += score[i]
		}
		if scores != nil {
			scores.addOuter(1, &score)
		}
	}
	p.hessian.mirror()
	return p
}

// A density holds one day's cost and its partial derivatives in the variance h, the
// return e about its mean, and the tail 1/ν. The zero value is the normal density.
type density struct {
	nu                     float64
	c, cNu, cNuNu          float64 // the t density's log constant and its derivatives in ν
	cost, h, e, tail       float64
	hh, he, ee             float64
	hTail, eTail, tailTail float64
}

// newStudent returns the t density of variance h: exp(c)/√h · (1 + e²/((ν−2)h))^(−(ν+1)/2).
func newStudent(nu float64) density {
	k := nu - 2
	upper, _ := math.Lgamma((nu + 1) / 2)
	lower, _ := math.Lgamma(nu / 2)
	return density{
		nu:    nu,
		c:     upper - lower - math.Log(math.Pi*k)/2,
		cNu:   (mathext.Digamma((nu+1)/2) - mathext.Digamma(nu/2) - 1/k) / 2,
		cNuNu: (mathext.Zeta(2, (nu+1)/2)-mathext.Zeta(2, nu/2))/4 + 1/(2*k*k),
	}
}

func (f *density) set(h, e float64) {
	inverse := 1 / h
	if f.nu == 0 {
		z2 := e * e * inverse
		f.cost = (math.Log(2*math.Pi*h) + z2) / 2
		f.h, f.hh = (1-z2)*inverse/2, (z2-0.5)*inverse*inverse
		f.e, f.ee, f.he = e*inverse, inverse, -e*inverse*inverse
		return
	}
	nu, k, p := f.nu, f.nu-2, (f.nu+1)/2
	w := 1 / (k*h + e*e)
	excess := -math.Log(k * h * w)
	f.cost = math.Log(h)/2 + p*excess - f.c
	f.h, f.hh = p*k*w-nu*inverse/2, nu*inverse*inverse/2-p*k*k*w*w
	f.e, f.ee, f.he = 2*p*e*w, 2*p*w*(1-2*e*e*w), -2*p*e*k*w*w
	inNu := excess/2 + p*(h*w-1/k) - f.cNu
	inNuNu := h*w - 1/k + p*(1/(k*k)-h*h*w*w) - f.cNuNu
	chain := -nu * nu // dν/d(1/ν)
	f.tail, f.tailTail = chain*inNu, chain*chain*inNuNu+2*nu*nu*nu*inNu
	f.hTail = chain * ((k/2+p)*w - inverse/2 - p*k*h*w*w)
	f.eTail = chain * e * w * (1 - 2*p*h*w)
}
