package workbench

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/tailpath/tailpath/finance/execution"
	"github.com/tailpath/tailpath/internal/parallel"
)

// PlanCosts is what one schedule costs.
type PlanCosts struct {
	Spread     float64 `json:"spread"` // a stated problem's linear cost
	Impact     float64 `json:"impact"`
	Fees       float64 `json:"fees"`
	Trading    float64 `json:"trading"`     // the three above: the expected cost
	RiskCharge float64 `json:"risk_charge"` // the tracking and risk terms
	Cost       float64 `json:"cost"`        // Trading + RiskCharge

	*PlanMoney
}

// PlanMoney is known for orders from prices.
type PlanMoney struct {
	Value      float64 `json:"value"`       // of all the orders, buys and sales alike
	TimingRisk float64 `json:"timing_risk"` // the standard deviation of the cost, from prices moving meanwhile
	// In basis points of Value.
	SpreadBP     float64 `json:"spread_bp"`
	ImpactBP     float64 `json:"impact_bp"`
	FeesBP       float64 `json:"fees_bp"`
	TradingBP    float64 `json:"trading_bp"`
	TimingRiskBP float64 `json:"timing_risk_bp"`
}

// A PlanPoint is the best schedule at one urgency.
type PlanPoint struct {
	Urgency string `json:"urgency"` // its name, if it has one
	// RiskAversion is in money for orders from prices, and else a multiple of the problem's own.
	RiskAversion float64 `json:"risk_aversion"`
	Trading      float64 `json:"trading"`
	Risk         float64 `json:"risk"` // the timing risk, or a stated problem's own risk charge
	Chosen       bool    `json:"chosen"`
}

// Risk is the timing risk where there is one, and else the risk charge.
func (c PlanCosts) Risk() float64 {
	if c.PlanMoney != nil {
		return c.TimingRisk
	}
	return c.RiskCharge
}

func (r *PlanResult) costs(positions [][]float64) PlanCosts {
	parts := r.Problem.Costs(positions)
	c := PlanCosts{Spread: parts.Linear, Impact: parts.Impact, Fees: parts.Fees,
		Trading: parts.Linear + parts.Impact + parts.Fees, RiskCharge: parts.Risk, Cost: parts.Total()}
	if m := r.Assumptions; m != nil {
		value, risk := 0.0, m.TimingRisk(positions)
		for _, o := range m.Orders {
			value += math.Abs(o.Value)
		}
		bp := 1e4 / value
		c.PlanMoney = &PlanMoney{value, risk, bp * c.Spread, bp * c.Impact, bp * c.Fees, bp * c.Trading, bp * risk}
	}
	return c
}

// compare prices TWAP and VWAP.
func (r *PlanResult) compare() error {
	even, err := r.Problem.Paced(nil)
	if err != nil {
		return err
	}
	r.EvenPace = r.costs(even)
	for i := range r.Assets {
		r.Assets[i].EvenPace = even[i]
	}
	if r.Assumptions == nil {
		return nil
	}
	withVolume, err := r.Problem.Paced(r.Assumptions.VolumeCurve)
	if err == nil {
		r.WithVolume = new(r.costs(withVolume))
	}
	return err
}

// addFrontier solves the problem at other urgencies.
func (r *PlanResult) addFrontier(ctx context.Context, req PlanRequest, progress Progress) error {
	own, points, at := r.urgencies()
	var done atomic.Int64
	err := parallel.For(ctx, req.Workers, len(points), func(i int) error {
		// Only these plans' costs are kept, so their first stage need not be large.
		plan, err := execution.Solve(ctx, at(points[i].RiskAversion), execution.Options{Seed: req.Seed, Particles: 8})
		if err != nil {
			return err
		}
		costs := r.costs(plan.Positions)
		points[i].Trading, points[i].Risk = costs.Trading, costs.Risk()
		progress.report("frontier", int(done.Add(1)), len(points))
		return nil
	})
	own.Trading, own.Risk, own.Chosen = r.Expected.Trading, r.Expected.Risk(), true
	r.Frontier = append([]PlanPoint{own}, points...)
	slices.SortFunc(r.Frontier, func(a, b PlanPoint) int { return cmp.Compare(a.RiskAversion, b.RiskAversion) })
	return err
}

// urgencies returns the plan's own place on the frontier, the others to solve, and the problem at a risk aversion.
func (r *PlanResult) urgencies() (own PlanPoint, others []PlanPoint, at func(aversion float64) execution.Problem) {
	m := r.Assumptions
	if m == nil {
		for _, multiple := range []float64{1.0 / 16, 0.25, 0.5, 2, 4, 16} {
			others = append(others, PlanPoint{RiskAversion: multiple})
		}
		return PlanPoint{RiskAversion: 1}, others, r.Problem.ScaleRisk
	}
	others = []PlanPoint{{Urgency: "none"}}
	if m.Fee == 0 || len(m.Orders) == 1 { // a basket with fees takes too long for more than the named levels
		others = append(others, PlanPoint{RiskAversion: m.Program.RiskAversion(0.8)}, PlanPoint{RiskAversion: m.Program.RiskAversion(0.96)})
	}
	for _, level := range planLevels {
		others = append(others, PlanPoint{Urgency: level.name, RiskAversion: m.Program.RiskAversion(level.firstHalf)})
	}
	own = PlanPoint{RiskAversion: m.RiskAversion}
	if i := slices.IndexFunc(others, func(p PlanPoint) bool { return p.RiskAversion == m.RiskAversion }); i >= 0 {
		own = others[i]
		others = slices.Delete(others, i, i+1)
	}
	return own, others, m.Problem
}
