package garch

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"github.com/tailpath/tailpath/internal/kernel"
	"github.com/tailpath/tailpath/internal/kernel/likelihood"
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

// A gjrLikelihood scores parameters on returns that were scaled to a mean square near 1.
// Before the first day, the variance and the squared return both equal the mean square.
type gjrLikelihood struct {
	returns          []float64
	mean, meanSquare float64
	options          Options
	kernel           kernel.Kernel
	plain            *likelihood.GJR // for fits without a mean, the default; else nil
}

func newGJRLikelihood(k kernel.Kernel, returns []float64, options Options) *gjrLikelihood {
	n := float64(len(returns))
	l := &gjrLikelihood{returns: returns, mean: floats.Sum(returns) / n, meanSquare: floats.Dot(returns, returns) / n, options: options, kernel: k}
	if !options.Mean && (options.Shocks != StudentT || k != kernel.Go) { // in plain Go, a t fit gains nothing by it
		loss := l.meanLossShare() * l.meanSquare
		l.plain = likelihood.NewGJR(k, len(returns), l.square, l.meanSquare-loss, loss)
	}
	return l
}

// square files a day's squared return under the coefficient that applies to it.
func (l *gjrLikelihood) square(day int) (gain, loss float64) {
	r := l.returns[day]
	share := l.lossShare(r)
	return (1 - share) * r * r, share * r * r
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

func (l *gjrLikelihood) evaluate(x vector) point {
	if l.plain == nil {
		return l.general(x, nil)
	}
	if l.options.Shocks == StudentT {
		return l.student(x)
	}
	cost, gradient, hessian := l.plain.Cost(x[iOmega], x[iGain], x[iLoss], x[iBeta])
	p := point{x: x, cost: cost}
	for i := range gradient {
		p.gradient[i] = gradient[i]
		copy(p.hessian[i][:], hessian[i][:])
	}
	p.hessian.mirror()
	return p
}

// withScores is evaluate with the sum of the outer products of the days' gradients.
func (l *gjrLikelihood) withScores(x vector) (p point, scores matrix) {
	if l.plain == nil || l.options.Shocks == StudentT || l.kernel == kernel.Go {
		p = l.general(x, &scores)
		return p, scores
	}
	for i, row := range l.plain.Scores(x[iOmega], x[iGain], x[iLoss], x[iBeta]) {
		copy(scores[i][:], row[:])
	}
	scores.mirror()
	return l.evaluate(x), scores
}

// student adds the t density's constant to the kernel's cost, and turns its derivatives in ν into those in 1/ν.
func (l *gjrLikelihood) student(x vector) point {
	f, n := newStudent(1/x[iTail]), float64(len(l.returns))
	cost, gradient, hessian := l.plain.StudentCost(x[iOmega], x[iGain], x[iLoss], x[iBeta], f.nu)
	p := point{x: x, cost: cost - n*f.c}
	chain, inNu := -f.nu*f.nu, gradient[iTail]-n*f.cNu
	for i := range iTail {
		p.gradient[i], p.hessian[iTail][i] = gradient[i], chain*hessian[iTail][i]
		copy(p.hessian[i][:], hessian[i][:])
	}
	p.gradient[iTail] = chain * inNu
	p.hessian[iTail][iTail] = chain*chain*(hessian[iTail][iTail]-n*f.cNuNu) - 2*f.nu*chain*inNu
	p.hessian.mirror()
	return p
}

// general returns the cost and its derivatives for any options. If scores is not nil, it
// receives the sum of the outer products of the days' gradients.
func (l *gjrLikelihood) general(x vector, scores *matrix) point {
	var f density
	used := iBeta + 1 // the parameters past these have no derivatives
	if l.options.Shocks == StudentT {
		f, used = newStudent(1/x[iTail]), iTail+1
	}
	if l.options.Mean {
		used = iMean + 1
	}
	mu := x[iMean]
	square := l.meanSquare - 2*mu*l.mean + mu*mu
	v := variance{h: square, d: vector{iMean: -2 * (l.mean - mu)}, withMean: vector{iMean: 2}}
	v.advance(&x, square, v.d[iMean], l.meanLossShare())
	p, product := point{x: x}, 1.0
	for _, r := range l.returns {
		e := r - mu
		f.set(v.h, e)
		if p.cost, product = p.cost+f.cost, product*v.h; product > 1e200 || product < 1e-200 {
			p.cost, product = p.cost+math.Log(product)/2, 1
		}
		v.addCurvature(&p.hessian, &f, l.options.Mean)
		score := vector{f.h * v.d[iOmega], f.h * v.d[iGain], f.h * v.d[iLoss], f.h * v.d[iBeta], f.tail, f.h*v.d[iMean] - f.e}
		for i, s := range score[:used] {
			p.gradient[i] += s
			for j := 0; scores != nil && j <= i; j++ {
				scores[i][j] += s * score[j]
			}
		}
		v.advance(&x, e*e, -2*e, l.lossShare(e))
	}
	p.cost += math.Log(product) / 2
	p.hessian.mirror()
	if scores != nil {
		scores.mirror()
	}
	return p
}

// A variance is one day's h with its derivatives. It is linear in all but β and the mean.
type variance struct {
	h        float64
	d        vector
	withBeta vector // second derivatives with β
	withMean vector // and with the mean, but for that with β too
}

// advance takes the day's squared return about the mean, its derivative in the mean, and its share as a loss.
func (v *variance) advance(x *vector, square, squareMean, loss float64) {
	beta, gain := x[iBeta], 1-loss
	coefficient := gain*x[iGain] + loss*x[iLoss]
	d, b, m := &v.d, &v.withBeta, &v.withMean
	b[iOmega], d[iOmega] = d[iOmega]+beta*b[iOmega], 1+beta*d[iOmega]
	b[iGain], d[iGain] = d[iGain]+beta*b[iGain], gain*square+beta*d[iGain]
	b[iLoss], d[iLoss] = d[iLoss]+beta*b[iLoss], loss*square+beta*d[iLoss]
	b[iBeta], d[iBeta] = 2*d[iBeta]+beta*b[iBeta], v.h+beta*d[iBeta]
	b[iMean], d[iMean] = d[iMean]+beta*b[iMean], coefficient*squareMean+beta*d[iMean]
	m[iGain], m[iLoss], m[iMean] = gain*squareMean+beta*m[iGain], loss*squareMean+beta*m[iLoss], 2*coefficient+beta*m[iMean]
	v.h = x[iOmega] + coefficient*square + beta*v.h
}

// addCurvature adds the day's part of the Hessian's lower triangle, by the chain rule.
func (v *variance) addCurvature(hessian *matrix, f *density, mean bool) {
	d := &v.d
	for i := range iTail {
		row, c := &hessian[i], f.hh*d[i]
		row[iOmega], row[iGain], row[iLoss], row[iBeta] = row[iOmega]+c*d[iOmega], row[iGain]+c*d[iGain], row[iLoss]+c*d[iLoss], row[iBeta]+c*d[iBeta]
		hessian[iBeta][i] += f.h * v.withBeta[i]
		hessian[iTail][i] += f.hTail * d[i]
	}
	hessian[iTail][iTail] += f.tailTail
	if mean {
		row, c := &hessian[iMean], f.hh*d[iMean]-f.he
		for i := range d {
			row[i] += c*d[i] + f.h*v.withMean[i]
		}
		row[iBeta] += f.h * v.withBeta[iMean]
		row[iTail] += f.hTail*d[iMean] - f.eTail
		row[iMean] += f.ee - f.he*d[iMean]
	}
}

// A density holds one day's cost and its partial derivatives in the variance h, the
// return e about its mean, and the tail 1/ν. The zero value is the normal density.
// The cost lacks its term log(h)/2, which is cheaper to take for many days at once.
type density struct {
	nu                     float64
	c, cNu, cNuNu          float64 // the t density's log constant and its derivatives in ν
	cost, h, e, tail       float64
	hh, he, ee             float64
	hTail, eTail, tailTail float64
}

const logTwoPi = 1.8378770664093454835606594728112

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
		f.cost = (logTwoPi + z2) / 2
		f.h, f.hh = (1-z2)*inverse/2, (z2-0.5)*inverse*inverse
		f.e, f.ee, f.he = e*inverse, inverse, -e*inverse*inverse
		return
	}
	nu, k, p := f.nu, f.nu-2, (f.nu+1)/2
	w := 1 / (k*h + e*e)
	excess := -math.Log(k * h * w)
	f.cost = p*excess - f.c
	f.h, f.hh = p*k*w-nu*inverse/2, nu*inverse*inverse/2-p*k*k*w*w
	f.e, f.ee, f.he = 2*p*e*w, 2*p*w*(1-2*e*e*w), -2*p*e*k*w*w
	inNu := excess/2 + p*(h*w-1/k) - f.cNu
	inNuNu := h*w - 1/k + p*(1/(k*k)-h*h*w*w) - f.cNuNu
	chain := -nu * nu // dν/d(1/ν)
	f.tail, f.tailTail = chain*inNu, chain*chain*inNuNu+2*nu*nu*nu*inNu
	f.hTail = chain * ((k/2+p)*w - inverse/2 - p*k*h*w*w)
	f.eTail = chain * e * w * (1 - 2*p*h*w)
}
