package execution

import "math"

// The usual urgencies, as the share of a lone, unlimited order that is done at half time.
const LowUrgency, MediumUrgency, HighUrgency = 0.55, 0.70, 0.90

// RiskAversion returns the risk aversion at which the basket, traded as one, does a share of itself in the first half.
// A hedged basket counts as having at least a tenth of its orders' own variances, lest its aversion grow without bound.
func (p Program) RiskAversion(firstHalf float64) float64 {
	factor := p.Impact
	if factor == 0 {
		factor = DefaultCosts().Impact
	}
	var impact, variance, apart float64
	for i, o := range p.Orders {
		impact += factor * o.Sigma * math.Abs(o.Shares*o.Price) * math.Sqrt(math.Abs(o.Shares)/o.ADV)
		apart += o.Shares * o.Shares * p.covariance(i, i)
		for j, other := range p.Orders {
			variance += o.Shares * other.Shares * p.covariance(i, j)
		}
	}
	return unitAversion(p.Days, p.VolumeCurve(), firstHalf) * impact / max(variance, apart/10)
}

// unitAversion returns the risk aversion κ at which the cheapest way to trade one unit, at a cost of
//
//	Σ trade_t^1.5/√curve_t + κ·Σ remaining_t²,
//
// does the given share in the first half. With κ = 1 the optimum follows from its last trade, by
// 1.5·√(trade_t/curve_t) = 1.5·√(trade_{t+1}/curve_{t+1}) + 2·remaining_t, and an order of size D is one of size 1 with κ = √D.
func unitAversion(days int, curve []float64, firstHalf float64) float64 {
	if days*len(curve) == 1 {
		days = 2 // a single period has no pace, so any κ will do
	}
	periods := days * len(curve)
	unwind := func(margin float64) (size, share float64) {
		late := 0.0
		for t := periods - 1; t >= 0; t-- {
			trade := curve[t%len(curve)] * margin * margin
			late += trade * min(max(float64(t+1)-float64(periods)/2, 0), 1)
			size += trade
			margin += size * 2 / 1.5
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
