package backtest

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailpath/tailpath/finance/garch"
)

// A lossTail gives the value at risk and expected shortfall of a loss at a level such as 0.99.
type lossTail interface {
	Quantile(level float64) float64
	Shortfall(level float64) float64
}

// oneDayLosses returns a function that gives the next day's loss of simple return, 1 − exp(σ·shock), for asset i, or the market
// if i is −1. It reads the model's volatilities and correlations at each call, and its loss lasts until the next.
func oneDayLosses(m *garch.Model, i int) func() lossTail {
	s, assets := &m.Market, []int{}
	if i >= 0 {
		s, assets = &m.Assets[i].Series, []int{i}
	}
	switch m.Shocks {
	case garch.StudentT:
		return func() lossTail {
			return studentLoss{distuv.StudentsT{Sigma: s.NextSigma * math.Sqrt((s.Nu-2)/s.Nu), Nu: s.Nu}}
		}
	case garch.Empirical:
		market, residuals := m.PastDays(assets)
		returns := make([]float64, len(market))
		return func() lossTail {
			rho, own := 1.0, market
			if i >= 0 {
				rho, own = m.Assets[i].DCC.NextQ.Rho(), residuals[0]
			}
			common, free := s.NextSigma*rho, s.NextSigma*math.Sqrt(1-rho*rho)
			for d, shock := range market {
				returns[d] = common*float64(shock) + free*float64(own[d])
			}
			return empiricalLoss(returns)
		}
	}
	return func() lossTail { return normalLoss{s.NextSigma} }
}

type normalLoss struct{ sigma float64 }

// Quantile returns 1 − exp(−zσ), with z = Φ⁻¹(level).
func (l normalLoss) Quantile(level float64) float64 {
	return 0 - math.Expm1(-distuv.UnitNormal.Quantile(level)*l.sigma)
}

// Shortfall returns 1 − exp(σ²/2)·Φ(−z − σ)/(1 − level).
func (l normalLoss) Shortfall(level float64) float64 {
	z := distuv.UnitNormal.Quantile(level)
	return 1 - math.Exp(l.sigma*l.sigma/2)*distuv.UnitNormal.CDF(-z-l.sigma)/(1-level)
}

type studentLoss struct{ logReturn distuv.StudentsT }

func (l studentLoss) Quantile(level float64) float64 {
	return 0 - math.Expm1(l.logReturn.Quantile(1-level))
}

// Shortfall integrates over the log returns edge − width·(1/u − 1), which maps the whole tail to u in (0, 1].
func (l studentLoss) Shortfall(level float64) float64 {
	edge := l.logReturn.Quantile(1 - level)
	width := l.logReturn.Sigma - edge
	return quad.Fixed(func(u float64) float64 {
		r := edge - width*(1/u-1)
		return -math.Expm1(r) * l.logReturn.Prob(r) * width / (u * u)
	}, 0, 1, 200, nil, 0) / (1 - level)
}

// A sampledLoss is equally likely outcomes. The lower one is, the larger its loss.
type sampledLoss struct {
	outcomes []float64
	loss     func(outcome float64) float64
}

// empiricalLoss returns the loss of simple return on days with those log returns.
func empiricalLoss(logReturns []float64) sampledLoss {
	return sampledLoss{logReturns, func(r float64) float64 { return 0 - math.Expm1(r) }}
}

// tailDays returns how many outcomes lie beyond the level; the nudge keeps 1% of 500 from being 4.999….
func (l sampledLoss) tailDays(level float64) float64 {
	return (1-level)*float64(len(l.outcomes)) + 1e-9
}

// worst returns, lowest first, the outcomes beyond the level and the one on it.
func (l sampledLoss) worst(level float64) []float64 {
	n := int(l.tailDays(level)) + 1
	tail := slices.Sorted(slices.Values(l.outcomes[:n]))
	for _, r := range l.outcomes[n:] {
		if r < tail[n-1] {
			at, _ := slices.BinarySearch(tail, r)
			tail = slices.Insert(tail[:n-1], at, r)
		}
	}
	return tail
}

func (l sampledLoss) Quantile(level float64) float64 { return l.loss(slices.Max(l.worst(level))) }

func (l sampledLoss) Shortfall(level float64) float64 {
	days, sum := l.tailDays(level), 0.0
	for d, r := range l.worst(level) {
		sum += l.loss(r) * min(1, days-float64(d))
	}
	return sum / days
}

// A scaledLoss is the loss of a long position of that value.
type scaledLoss struct {
	unit  lossTail
	value float64
}

func (l scaledLoss) Quantile(level float64) float64  { return l.value * l.unit.Quantile(level) }
func (l scaledLoss) Shortfall(level float64) float64 { return l.value * l.unit.Shortfall(level) }
