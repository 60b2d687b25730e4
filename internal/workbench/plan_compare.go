package workbench

import (
	"cmp"
	"context"
	"errors"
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
	Trading    float64 `json:"trading"`     // the three above: the expected cost that a schedule can change
	RiskCharge float64 `json:"risk_charge"` // the tracking and risk terms
	Cost       float64 `json:"cost"`        // Trading + RiskCharge

	*PlanMoney
}

// PlanMoney is known for orders from prices.
type PlanMoney struct {
	Value      float64 `json:"value"`       // of all that is left of the orders, buys and sales alike
	Permanent  float64 `json:"permanent"`   // the cost of permanent impact
	Total      float64 `json:"total"`       // Trading + Permanent
	TimingRisk float64 `json:"timing_risk"` // the standard deviation of the cost, from prices moving meanwhile
	// In basis points of Value.
	SpreadBP     float64 `json:"spread_bp"`
	ImpactBP     float64 `json:"impact_bp"`
	FeesBP       float64 `json:"fees_bp"`
	TradingBP    float64 `json:"trading_bp"`
	PermanentBP  float64 `json:"permanent_bp"`
	TotalBP      float64 `json:"total_bp"`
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
	m := r.Assumptions
	if m == nil {
		return newPlanCosts(r.Problem.Costs(positions))
	}
	c := newPlanCosts(m.Costs(positions, m.RiskAversion))
	value, bp, risk, permanent := 0.0, 0.0, m.TimingRisk(positions), m.PermanentCost()
	for _, o := range m.Orders {
		value += math.Abs((o.Shares - o.Filled) * o.Price)
	}
	if value > 0 {
		bp = 1e4 / value
	}
	total := c.Trading + permanent
	c.PlanMoney = &PlanMoney{value, permanent, total, risk, bp * c.Spread, bp * c.Impact, bp * c.Fees, bp * c.Trading, bp * permanent, bp * total, bp * risk}
	return c
}

func newPlanCosts(parts execution.Costs) PlanCosts {
	return PlanCosts{Spread: parts.Linear, Impact: parts.Impact, Fees: parts.Fees,
		Trading: parts.Linear + parts.Impact + parts.Fees, RiskCharge: parts.Risk, Cost: parts.Total()}
}

// compare prices TWAP and VWAP.
func (r *PlanResult) compare() error {
	twap := r.Problem.TWAP
	if m := r.Assumptions; m != nil {
		withVolume, err := m.VWAP()
		if err != nil {
			return err
		}
		twap, r.WithVolume = m.TWAP, new(r.costs(withVolume))
	}
	even, err := twap()
	if err != nil {
		return err
	}
	r.EvenPace = r.costs(even)
	for i := range r.Assets {
		r.Assets[i].EvenPace = even[i]
	}
	return nil
}

// addFrontier solves the problem at other urgencies.
func (r *PlanResult) addFrontier(ctx context.Context, req PlanRequest, progress Progress) error {
	own, points, solve := r.urgencies()
	// Only these plans' costs are kept, so their first stage need not be large, nor a large one's last digits right.
	var done atomic.Int64
	report := func(string, int, int) { progress.report("frontier", int(done.Load()), len(points)) }
	rough := execution.Options{Seed: req.Seed, Particles: 8, Progress: report}
	if len(r.Assets)*r.Periods > planFullFrontier || len(r.Assets) > planFewNames {
		rough.Tolerance = 1e-3
	}
	err := parallel.For(ctx, req.Workers, len(points), func(i int) error {
		plan, err := solve(ctx, points[i].RiskAversion, rough)
		if errors.Is(err, execution.ErrInfeasible) { // the search for whole lots within a constraint may fail at one urgency
			points[i].Trading = math.NaN()
			return nil
		}
		if err != nil {
			return err
		}
		costs := r.costs(plan.Positions)
		points[i].Trading, points[i].Risk = costs.Trading, costs.Risk()
		progress.report("frontier", int(done.Add(1)), len(points))
		return nil
	})
	own.Trading, own.Risk, own.Chosen = r.Expected.Trading, r.Expected.Risk(), true
	r.Frontier = slices.DeleteFunc(append(points, own), func(p PlanPoint) bool { return math.IsNaN(p.Trading) })
	slices.SortFunc(r.Frontier, func(a, b PlanPoint) int { return cmp.Compare(a.RiskAversion, b.RiskAversion) })
	return err
}

// planFullFrontier is the most names × periods whose frontier has more than the named urgencies.
// Past that, or past planFewNames, its other plans are rough.
const planFullFrontier, planFewNames = 2000, 10

// urgencies returns the plan's own place on the frontier, the others to solve, and how to solve at a risk aversion.
func (r *PlanResult) urgencies() (own PlanPoint, others []PlanPoint, solve func(context.Context, float64, execution.Options) (*execution.Plan, error)) {
	m := r.Assumptions
	if m == nil {
		for _, multiple := range []float64{1.0 / 16, 0.25, 0.5, 2, 4, 16} {
			others = append(others, PlanPoint{RiskAversion: multiple})
		}
		return PlanPoint{RiskAversion: 1}, others, func(ctx context.Context, multiple float64, o execution.Options) (*execution.Plan, error) {
			return execution.Solve(ctx, r.Problem.ScaleRisk(multiple), o)
		}
	}
	others = []PlanPoint{{Urgency: "none"}}
	if len(m.Orders) == 1 || m.Fee == 0 && m.MinTicket == nil && len(m.Orders)*r.Periods <= planFullFrontier { // others take too long for more than the named levels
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
	return own, others, m.Solve
}
