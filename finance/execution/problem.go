// Package execution plans trades: given where positions start and must end, what trading and
// waiting cost, and the limits on both, it finds the cheapest schedule. A [Program] states
// orders by their market figures, and a [Problem] by the coefficients of their costs.
//
// [Solve] follows Cai, Chen and Lin. Constrained sequential Monte Carlo with backward pilots
// samples paths from exp(−cost/temperature), and the Viterbi algorithm picks the best path
// through the sampled positions. Further stages then close the gap that sampling leaves.
package execution

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A Problem is one order, or a basket of orders that share a risk. With T = Periods, positions
// x₀ = Start … x_T = End and trades Δ_t = x_t − x_{t−1}, each asset costs
//
//	Σ_{t=1..T} [Fee·1(Δ≠0) + Linear·|Δ| + Impact·|Δ|^Power] + Σ_{t=1..T−1} Tracking·(Ideal − x_t)²
//
// and a basket adds Σ_{t=1..T−1} RiskScale·dᵀ·Risk·d, where d = x_t − Ideal over the assets.
type Problem struct {
	Periods int
	Assets  []Asset
	Risk    [][]float64 // symmetric and positive semi-definite, in the order of Assets; nil for none

	RiskScale   Values // one value, or T−1; none means 1
	Constraints []Constraint
}

// An Asset is one order with its costs and limits.
type Asset struct {
	Name       string // may be empty if the asset is alone
	Start, End float64

	// One value, or one for each of the T trades. MaxTrade limits |Δ|: 0 is a blackout, +Inf no limit.
	Fee, Linear, Impact, MaxTrade Values
	// One value, or one for each of the T−1 positions between Start and End. An infinite bound is no limit.
	Tracking, Ideal, MinPosition, MaxPosition Values

	Power  float64 // of the impact; 0 means 2
	Lot    float64 // every trade is a multiple of it; 0 for none
	OneWay bool    // never trade against End − Start, and not at all if they are equal
	// MinTrade is the least size of a trade, or of the whole order if that is less. It needs OneWay.
	MinTrade float64
}

// Values is a quantity that may vary by period. A single value holds for every period, and none
// means no cost or no limit.
type Values []float64

// at returns the value of period t, counted from 1, or absent if there are no values.
func (v Values) at(t int, absent float64) float64 {
	switch len(v) {
	case 0:
		return absent
	case 1:
		return v[0]
	}
	return v[t-1]
}

func (v Values) plus(amount float64) Values {
	v = slices.Clone(v)
	floats.AddConst(amount, v)
	return v
}

func (a *Asset) power() float64 {
	if a.Power == 0 {
		return 2
	}
	return a.Power
}

// ScaleRisk returns the problem at a multiple of its risk aversion: Tracking and Risk are multiplied.
func (p Problem) ScaleRisk(multiple float64) Problem {
	scaled := func(v []float64) []float64 { return floats.ScaleTo(make([]float64, len(v)), multiple, v) }
	p.Assets, p.Risk = slices.Clone(p.Assets), slices.Clone(p.Risk)
	for i := range p.Assets {
		p.Assets[i].Tracking = scaled(p.Assets[i].Tracking)
	}
	for i := range p.Risk {
		p.Risk[i] = scaled(p.Risk[i])
	}
	return p
}

// PaperProblem returns the example of section 5.3 of Cai, Chen and Lin, "Resampling Strategy in
// Sequential Monte Carlo for Constrained Sampling Problems": follow an ideal path for 20 periods,
// starting and ending with nothing. The paper takes alpha, the weight of the linear cost, as 0 and 0.5.
// Its utility is minus the cost.
func PaperProblem(alpha float64) Problem {
	const periods, tradeVariance, trackingVariance = 20, 0.25, 1.0
	ideal := make(Values, periods-1)
	for i := range ideal {
		t := float64(i + 1)
		ideal[i] = 25*math.Exp(-(t+1)/8) - 40*math.Exp(-(t+1)/4)
	}
	return Problem{Periods: periods, Assets: []Asset{{
		Linear:   Values{alpha / tradeVariance},
		Impact:   Values{1 / (2 * tradeVariance)},
		Tracking: Values{1 / (2 * trackingVariance)},
		Ideal:    ideal,
	}}}
}
