package workbench

import (
	"context"
	"io"
	"math"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/execution"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/calendar"
	"github.com/tailpath/tailpath/internal/read/records"
	"github.com/tailpath/tailpath/internal/text"
)

// PlanInputs are what a [PlanRequest] names, already read.
type PlanInputs struct {
	Problem *execution.Problem // of the request's problem file
	Prices  *Dataset
	Orders  []data.Order // planned together with the request's own
	Files   []Input      // every file that was read

	// For the crisis loss by day: either a result with a portfolio, or the inputs of the request's Risk.
	Risk *RiskResult
	Book RiskInputs

	// What LoadFiles reads beside the orders.
	conditions map[string]data.Conditions
	target     *data.Holdings
	fills      *records.Table
	dateOrder  string // of the fills, if it was given
	closures   map[data.Date]calendar.Clock
	bars       []namedBars
	warnings   diag.List
}

// A PlanResult is a schedule with what it costs.
type PlanResult struct {
	Periods     int         `json:"periods"`             // those still to come
	FirstPeriod int         `json:"first_period"`        // 1, unless some are over
	Positions   []float64   `json:"positions,omitempty"` // of a stated problem with one asset
	Assets      []PlanAsset `json:"assets"`
	Cost        float64     `json:"cost"`    // what was minimised: the expected cost and the charge for risk
	Optimal     bool        `json:"optimal"` // known to be the least, and not only the best found
	Stages      []PlanStage `json:"stages"`
	Seed        uint64      `json:"seed"`

	Expected   PlanCosts    `json:"expected"`
	EvenPace   PlanCosts    `json:"even_pace"`
	WithVolume *PlanCosts   `json:"with_volume,omitempty"` // for orders from prices
	Tickets    []PlanTicket `json:"tickets"`
	Binding    []PlanLimit  `json:"binding"`
	Frontier   []PlanPoint  `json:"frontier"`

	Assumptions *PlanAssumptions      `json:"assumptions,omitempty"` // for orders from prices
	Exposure    []PlanExposure        `json:"exposure,omitempty"`    // likewise
	Shortfall   []execution.Shortfall `json:"shortfall,omitempty"`   // with a time now
	CrisisLoss  []float64             `json:"crisis_loss,omitempty"` // the book's, before the first day and after each
	Warnings    diag.List             `json:"warnings"`

	Problem execution.Problem `json:"-"`
	Before  *portfolio.Loss   `json:"-"`
	After   *portfolio.Loss   `json:"-"` // the book once the orders are filled, beside CrisisLoss
	crisis  *RiskResult
}

// A PlanAsset is one asset's schedule, from the start to the end.
type PlanAsset struct {
	Name      string    `json:"name"`
	Positions []float64 `json:"positions"`

	EvenPace []float64        `json:"-"`
	Sample   execution.Sample `json:"-"`
}

// A PlanStage is a step of the solver, with the cost of the best plan after it.
type PlanStage struct {
	Name      string  `json:"name"`
	Cost      float64 `json:"cost"`
	Particles int     `json:"particles,omitempty"` // of the first stage, for each asset
	Pilots    int     `json:"pilots,omitempty"`
}

// LoadPlanInputs reads the problem file, or else the prices and the orders file, that a request names.
func LoadPlanInputs(ctx context.Context, src Source, req PlanRequest, progress Progress) (in PlanInputs, err error) {
	if err := req.Validate(); err != nil || req.Paper {
		return in, err
	}
	if req.Problem != "" {
		var file Input
		read := func(_ context.Context, name string, r io.Reader, _ data.Options) (execution.Problem, error) {
			return execution.ReadProblem(name, r)
		}
		in.Problem = new(execution.Problem)
		*in.Problem, file, err = readInput(ctx, src, req.Problem, read)
		in.Files = []Input{file}
		return in, err
	}
	if req.Risk == nil {
		req.Risk = new(DefaultRisk())
		req.Risk.Book.Holdings = NoHoldings
	}
	in.Book, err = LoadRiskInputs(ctx, src, req.crisis(), progress)
	in.Prices, in.Files = in.Book.Prices, in.Book.Files
	if err == nil {
		err = in.LoadFiles(ctx, src, req)
	}
	return in, err
}

// PlanProblem states the problem that [Plan] would solve. Its result has only Problem, Assumptions and Warnings.
func PlanProblem(ctx context.Context, in PlanInputs, req PlanRequest, progress Progress) (*PlanResult, error) {
	if err := req.Validate(); err != nil {
		return nil, err
	}
	r := &PlanResult{Warnings: diag.List{}, FirstPeriod: 1}
	switch {
	case req.Paper:
		r.Problem = execution.PaperProblem(req.Alpha)
	case in.Problem != nil:
		r.Problem = *in.Problem
	default:
		req, cut := req.beforeStart(in.Prices)
		var err error
		if in.Risk, err = planRisk(ctx, in, req, progress); err != nil {
			return nil, err
		}
		r.crisis = in.Risk
		m, warnings, err := planAssume(ctx, in, req, progress)
		if err != nil {
			return nil, err
		}
		r.Problem, r.Assumptions, r.Warnings = m.Problem(m.RiskAversion), m, append(append(r.Warnings, cut...), warnings...)
		r.FirstPeriod = m.Left[0].Number
	}
	return r, nil
}

// Plan finds the cheapest schedule, and sets it beside simpler ones.
func Plan(ctx context.Context, in PlanInputs, req PlanRequest, progress Progress) (*PlanResult, error) {
	r, err := PlanProblem(ctx, in, req, progress)
	if err != nil {
		return nil, err
	}
	// A large plan shows fewer sampled paths, since each takes a pass over all the particles.
	paths := min(max(10_000/max(r.Problem.Periods*len(r.Problem.Assets), 1), 1), 24)
	plan, err := r.solve(ctx, execution.Options{Seed: req.Seed, Solver: req.Solver, Particles: req.Particles, Paths: paths, Progress: progress})
	if err != nil {
		return nil, err
	}
	r.take(plan, req.Seed)
	if err := r.compare(); err != nil {
		return nil, err
	}
	if r.crisis != nil && r.crisis.Portfolio != nil {
		if err := r.addCrisisLoss(r.crisis); err != nil {
			return nil, err
		}
	}
	if req.Frontier {
		if err := r.addFrontier(ctx, req, progress); err != nil {
			return nil, err
		}
	}
	return r, nil
}

// solve plans what is left. With a time now it makes the first plan again, to measure the fills against.
func (r *PlanResult) solve(ctx context.Context, o execution.Options) (*execution.Plan, error) {
	m := r.Assumptions
	if m == nil {
		return execution.Solve(ctx, r.Problem, o)
	}
	first, err := m.AtStart().Solve(ctx, m.RiskAversion, o)
	if err != nil || m.Time == "" {
		return first, err
	}
	for i, s := range m.Shortfalls(m.fills, first.Positions) {
		if m.Orders[i].Contract {
			r.Warnings = append(r.Warnings, doubt(s.Name, "%s: the shortfall leaves out the prices of options and futures", s.Name))
			continue
		}
		r.Shortfall = append(r.Shortfall, s)
		if math.Abs(s.CostBP) > planOddFill {
			r.Warnings = append(r.Warnings, doubt(s.Name, "%s: its fills average %s, far from the arrival price of %s; check their prices", s.Name, text.Quantity(*s.AveragePrice), text.Quantity(s.ArrivalPrice)))
		}
	}
	return m.Replan(ctx, first, m.RiskAversion, o)
}

// planOddFill is the shortfall, in basis points, past which the fills' prices are in doubt.
const planOddFill = 3000

// take copies a solved plan into the result.
func (r *PlanResult) take(plan *execution.Plan, seed uint64) {
	r.Periods, r.Cost, r.Optimal, r.Seed = r.Problem.Periods, plan.Cost, plan.Optimal, seed
	for i, x := range plan.Positions {
		for t := range x {
			x[t] += 0 // so that no position prints as -0
		}
		r.Assets = append(r.Assets, PlanAsset{Name: r.Problem.Assets[i].Name, Positions: x, Sample: plan.Samples[i]})
	}
	if len(r.Assets) == 1 && r.Assumptions == nil {
		r.Positions = plan.Positions[0]
	}
	for _, s := range plan.Stages {
		r.Stages = append(r.Stages, PlanStage{Name: s.Name, Cost: s.Cost})
	}
	r.Stages[0].Particles, r.Stages[0].Pilots = plan.Particles, plan.Pilots
	r.Expected, r.Frontier = r.costs(plan.Positions), []PlanPoint{}
	if r.addTickets(); r.Assumptions != nil {
		r.addExposure(plan.Positions)
	}
	r.Binding = []PlanLimit{}
	for _, limit := range plan.Binding {
		bound := PlanLimit{Limit: limit.Field}
		if limit.Asset >= 0 {
			bound.Name = r.Assets[limit.Asset].Name
		}
		for _, t := range limit.Periods {
			bound.Periods = append(bound.Periods, r.FirstPeriod-1+t)
		}
		r.Binding = append(r.Binding, bound)
	}
}

// A PlanLimit is a limit that the schedule stands against.
type PlanLimit struct {
	Name    string `json:"name"`
	Limit   string `json:"limit"` // max_trade, blackout, min_position, max_position, or without a name one on the basket
	Periods []int  `json:"periods"`
}
