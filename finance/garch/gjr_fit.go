package garch

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/internal/kernel"
	"github.com/tailpath/tailpath/internal/scratch"
)

// Limits of a fit.
const (
	MinReturns     = 250    // fewer are refused
	MaxPersistence = 0.9999 // of α + γ/2 + β, and of DCC's a + b

	minNu, maxNu = 2.05, 500.0
	minOmega     = 1e-8 // as a share of the mean square
)

// Options choose the model to fit. The zero value is the paper's volatility model with Engle's DCC.
type Options struct {
	Shocks    Shocks // Empirical is fitted as Normal: quasi-maximum likelihood is consistent whatever the shocks
	Form      Form
	Mean      bool // estimate a constant mean instead of taking it to be 0
	Symmetric bool // hold γ at 0, which is plain GARCH(1,1)
}

var errNoMaximum = errors.New("the fit failed: the search found no maximum of the likelihood")

// FitReturns fits a volatility model to returns in any unit. The result has no name.
// It refuses returns that are too few, not finite or flat.
func FitReturns(returns []float64, options Options) (Series, error) {
	s, _, err := fitVolatility(returns, options, nil)
	return s, err
}

// fitVolatility also returns each day's volatility, and last the next day's.
func fitVolatility(returns []float64, options Options, last *Asset) (Series, []float64, error) {
	k, err := kernel.Choose()
	if err := cmp.Or(err, options.Shocks.Validate(), options.Form.Validate()); err != nil {
		return Series{}, nil, err
	}
	if len(returns) < MinReturns {
		return Series{}, nil, fmt.Errorf("too short: %d returns, and a fit needs %d", len(returns), MinReturns)
	}
	scale, err := rootMeanSquare(returns, options.Shocks)
	if err != nil {
		return Series{}, nil, err
	}
	scaled := scratch.Floats.Get(len(returns))
	defer scratch.Floats.Put(scaled)
	for t, r := range returns {
		scaled[t] = r / scale
	}
	l := newGJRLikelihood(k, scaled, options)
	if l.plain != nil {
		defer l.plain.Release()
	}
	p := l.problem()
	best, ok := p.minimizeNear(l.resume(last, scale), l.start())
	if !ok {
		return Series{}, nil, errNoMaximum
	}
	var scores matrix
	if last == nil {
		best, scores = l.withScores(best.x)
	}
	x := best.x
	s := Series{
		GJR:     GJR{Omega: x[iOmega] * scale * scale, Alpha: x[iGain], Beta: x[iBeta]},
		Mu:      x[iMean] * scale,
		LogLik:  -best.cost - float64(len(returns))*math.Log(scale),
		Returns: len(returns),
	}
	if !options.Symmetric {
		s.Gamma = x[iLoss] - x[iGain]
	}
	if options.Shocks == StudentT {
		s.Nu = 1 / x[iTail]
	}
	sigma := s.filter(returns)
	s.NextSigma = sigma[len(returns)]
	if s.Fit = (&Report{Persistence: s.Persistence(), LongRunSigma: math.Sqrt(s.LongRunVariance())}); last == nil {
		shocks := s.standardize(returns, sigma)
		s.Fit.Estimates, s.Fit.Checks = s.estimates(newUncertainty(p, &best, &scores), options, scale), checkResiduals(shocks)
		scratch.Floats.Put(shocks)
	}
	return s, sigma, nil
}

// rootMeanSquare returns the scale of the returns, or why they cannot be fitted.
func rootMeanSquare(returns []float64, shocks Shocks) (float64, error) {
	var sum, squares float64
	moves := 0
	for _, r := range returns {
		sum, squares = sum+r, squares+r*r
		if r != 0 {
			moves++
		}
	}
	n := float64(len(returns))
	switch {
	case math.IsNaN(squares) || math.IsInf(squares, 0):
		return 0, errors.New("a return is not a finite number")
	case moves == 0:
		return 0, errors.New("flat: the price never changes")
	case moves < len(returns)/10, shocks == StudentT && moves < len(returns)/2: // a t would shrink onto the zeros
		return 0, fmt.Errorf("flat: the price changes on only %d of %d days", moves, len(returns))
	case squares-sum*sum/n <= 1e-10*squares:
		return 0, errors.New("flat: every return is the same")
	}
	return math.Sqrt(squares / n), nil
}

func (l *gjrLikelihood) problem() *problem {
	loss := l.meanLossShare()
	p := &problem{
		evaluate:      l.evaluate,
		lo:            vector{iOmega: minOmega},
		hi:            vector{iOmega: 1e3, iGain: 2, iLoss: 4 * loss, iBeta: 1},
		weights:       vector{iGain: 1 - loss, iLoss: loss, iBeta: 1},
		memory:        iBeta,
		furtherStarts: l.furtherStarts,
	}
	if l.options.Shocks == StudentT {
		p.lo[iTail], p.hi[iTail] = 1/maxNu, 1/minNu
	}
	if l.options.Mean {
		p.lo[iMean], p.hi[iMean] = -2, 2
	}
	return p
}

// start returns typical parameters, with the sample's variance as the long-run one.
func (l *gjrLikelihood) start() vector {
	x := vector{iOmega: 0.02, iGain: 0.04, iLoss: 0.12, iBeta: firstMemory}
	if l.options.Symmetric {
		x[iGain], x[iLoss] = 0.08, 0
	}
	if l.options.Shocks == StudentT {
		x[iTail] = 1.0 / 6
	}
	if l.options.Mean {
		x[iMean] = l.mean
	}
	return x
}

// resume returns an earlier fit's parameters for returns of another scale, or nil without one.
func (l *gjrLikelihood) resume(last *Asset, scale float64) *vector {
	if last == nil {
		return nil
	}
	x := vector{iOmega: max(minOmega, last.Omega/(scale*scale)), iGain: last.Alpha, iBeta: last.Beta, iMean: last.Mu / scale}
	if !l.options.Symmetric {
		x[iLoss] = last.Alpha + last.Gamma
	}
	if last.Nu > 0 {
		x[iTail] = 1 / last.Nu
	}
	return &x
}

// furtherStarts tries strong reactions to gains and to losses, if one shock stands out at the best fit so far.
func (l *gjrLikelihood) furtherStarts(best *point) []vector {
	h, largest := l.meanSquare, 0.0
	for day := range l.returns {
		gain, loss := l.square(day)
		if gain+loss > largest*h {
			largest = (gain + loss) / h
		}
		h = best.x[iOmega] + best.x[iGain]*gain + best.x[iLoss]*loss + best.x[iBeta]*h
	}
	if !dominated(largest, float64(len(l.returns))) {
		return nil
	}
	var starts []vector
	for _, s := range [][4]float64{{0.5, 0.1, 1.4, 0.1}, {0.5, 1.4, 0.1, 0.1}, {0.1, 0.02, 0.5, 0.72}, {0.1, 0.5, 0.02, 0.72}} {
		x := l.start()
		copy(x[:], s[:])
		if l.options.Symmetric {
			x[iGain], x[iLoss] = (x[iGain]+x[iLoss])/2, 0
		}
		starts = append(starts, x)
	}
	return starts
}

// filter returns the volatility of each day, as known the evening before, and last that of the
// next day. Before the first day, the variance and the squared return equal the mean square.
func (s *Series) filter(returns []float64) []float64 {
	meanSquare, demeaned := 0.0, returns
	if s.Mu != 0 {
		demeaned = slices.Clone(returns)
		floats.AddConst(-s.Mu, demeaned)
	}
	for _, r := range demeaned {
		meanSquare += r * r
	}
	return s.Filter(s.Omega+s.Persistence()*meanSquare/float64(len(returns)), demeaned)
}

func (s *Series) standardize(returns, sigma []float64) []float64 {
	shocks := scratch.Floats.Get(len(returns))
	for t, r := range returns {
		shocks[t] = (r - s.Mu) / sigma[t]
	}
	return shocks
}

// estimates turns the fitted coordinates back into the model's parameters, with their errors.
func (s *Series) estimates(u *uncertainty, options Options, scale float64) []Estimate {
	var list []Estimate
	if options.Mean {
		list = append(list, u.estimate("mu", s.Mu, iMean, vector{iMean: scale}))
	}
	list = append(list,
		u.estimate("omega", s.Omega, iOmega, vector{iOmega: scale * scale}),
		u.estimate("alpha", s.Alpha, iGain, vector{iGain: 1}))
	if !options.Symmetric {
		list = append(list, u.estimate("gamma", s.Gamma, iLoss, vector{iGain: -1, iLoss: 1}))
	}
	list = append(list, u.estimate("beta", s.Beta, iBeta, vector{iBeta: 1}))
	if options.Shocks == StudentT {
		list = append(list, u.estimate("nu", s.Nu, iTail, vector{iTail: -s.Nu * s.Nu}))
	}
	return list
}
