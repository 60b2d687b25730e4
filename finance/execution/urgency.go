package execution

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
)

// The usual urgencies, as the share of a lone, unlimited order that is done at half time.
const (
	LowUrgency    = 0.55
	MediumUrgency = 0.70
	HighUrgency   = 0.90
)

// RiskAversion returns the risk aversion at which the whole basket, traded as one over full days, does a share of itself in the first half.
// A hedged basket counts as having at least a tenth of its orders' own variances, lest its aversion grow without bound.
func (p Program) RiskAversion(firstHalf float64) float64 {
	if p.Now, p.Lengths = (Moment{}), nil; p.Days*p.Slices == 1 {
		p.Days = 2 // a single period has no pace, so any will do
	}
	volumes, covariance := p.Volumes(), p.covariance(1)
	curve, shares := make([]float64, p.Days*p.Slices), make([]float64, len(p.Orders))
	var impact, apart float64
	for i, o := range p.Orders {
		own := cmp.Or(p.Impact, DefaultCosts().Impact) * o.Sigma * math.Abs(o.Shares*o.Price) * math.Sqrt(math.Abs(o.Shares)/o.ADV)
		floats.AddScaled(curve, own/o.ADV, volumes[i])
		impact, apart, shares[i] = impact+own, apart+o.Shares*o.Shares*covariance[i][i], o.Shares
	}
	if apart == 0 {
		return 0
	}
	floats.Scale(1/impact, curve)
	return unitAversion(curve, p.riskScale(), firstHalf) * impact / max(quadratic(covariance, shares), apart/10)
}

// unitAversion returns the risk aversion κ at which the cheapest way to trade one unit, at a cost of
//
//	Σ trade_t^1.5/√curve_t + κ·Σ scale_t·remaining_t²,
//
// does the given share in the first half. With κ = 1 the optimum follows from its last trade, by
// 1.5·√(trade_t/curve_t) = 1.5·√(trade_{t+1}/curve_{t+1}) + 2·scale_t·remaining_t, and an order of size D is one of size 1 with κ = √D.
func unitAversion(curve []float64, scale Values, firstHalf float64) float64 {
	periods := len(curve)
	unwind := func(margin float64) (size, share float64) {
		late := 0.0
		for t := periods - 1; t >= 0; t-- {
			trade := curve[t] * margin * margin
			late += trade * clamp(float64(t+1)-float64(periods)/2, 0, 1)
			if size += trade; t > 0 {
				margin += scale.at(t, 1) * size * 2 / 1.5
			}
		}
		return size, 1 - late/size
	}
	low, high := 1e-12, 1e3
	for range 50 {
		mid := math.Sqrt(low * high)
		if _, share := unwind(mid); share < firstHalf {
			low = mid
		} else {
			high = mid
		}
	}
	size, _ := unwind(low)
	return math.Sqrt(size)
}
