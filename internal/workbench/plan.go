package workbench

import (
	"context"
	"io"
	"math"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/execution"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/text"
)

// PlanInputs are what a [PlanRequest] names, already read.
type PlanInputs struct {
	OrderList *data.OrderList // the file that Orders came from, if any

	Problem *execution.Problem // of the request's problem file
	Prices  *Dataset
	Orders  []data.Order // planned together with the request's own
	Files   []Input      // every file that was read

	// For the crisis loss by day: either a result with a portfolio, or the inputs of the request's Risk.
	Risk *RiskResult
	Book RiskInputs
}

// A PlanResult is a schedule with what it costs.
type PlanResult struct {
	Periods   int         `json:"periods"`
	Positions []float64   `json:"positions,omitempty"` // of a stated problem with one asset
	Assets    []PlanAsset `json:"assets"`
	Cost      float64     `json:"cost"`    // what was minimised: the expected cost and the charge for risk
	Optimal   bool        `json:"optimal"` // known to be the least, and not only the best found
	Stages    []PlanStage `json:"stages"`
	Seed      uint64      `json:"seed"`

	Expected   PlanCosts    `json:"expected"`
	EvenPace   PlanCosts    `json:"even_pace"`
	WithVolume *PlanCosts   `json:"with_volume,omitempty"` // for orders from prices
	Tickets    []PlanTicket `json:"tickets"`
	Binding    []PlanLimit  `json:"binding"`
	Frontier   []PlanPoint  `json:"frontier"`

	Assumptions *PlanAssumptions `json:"assumptions,omitempty"` // for orders from prices
	CrisisLoss  []float64        `json:"crisis_loss,omitempty"` // the book's, before the first day and after each
	Warnings    diag.List        `json:"warnings"`

	Problem execution.Problem `json:"-"`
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
	var file Input
	if req.Problem != "" {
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
	if err == nil && req.OrdersFile != "" {
		if in.OrderList, file, err = LoadOrders(ctx, src.Beside(in.Book, req.crisis().Fit.AsOf), req.OrdersFile); err == nil {
			in.Orders, in.Files = in.OrderList.Orders, append([]Input{file}, in.Files...)
		}
	}
	return in, err
}

// PlanProblem states the problem that [Plan] would solve. Its result has only Problem, Assumptions and Warnings.
func PlanProblem(ctx context.Context, in PlanInputs, req PlanRequest, progress Progress) (*PlanResult, error) {
	if err := req.Validate(); err != nil {
		return nil, err
	}
	r := &PlanResult{Warnings: diag.List{}}
	switch {
	case req.Paper:
		r.Problem = execution.PaperProblem(req.Alpha)
	case in.Problem != nil:
		r.Problem = *in.Problem
	default:
		var err error
		if in.Risk, err = planRisk(ctx, in, req, progress); err != nil {
			return nil, err
		}
		r.crisis = in.Risk
		m, warnings, err := planAssume(ctx, in, req, progress)
		if err != nil {
			return nil, err
		}
		r.Problem, r.Assumptions, r.Warnings = m.Problem(m.RiskAversion), m, append(r.Warnings, warnings...)
		if in.OrderList != nil {
			r.Warnings = append(r.Warnings, in.OrderList.Findings...)
		}
	}
	return r, nil
}

// Plan finds the cheapest schedule, and sets it beside simpler ones.
func Plan(ctx context.Context, in PlanInputs, req PlanRequest, progress Progress) (*PlanResult, error) {
	r, err := PlanProblem(ctx, in, req, progress)
	if err != nil {
		return nil, err
	}
	if r.Assumptions != nil {
		if err := r.Assumptions.Feasible(); err != nil {
			return nil, err
		}
	}
	// A large plan shows fewer sampled paths, since each takes a pass over all the particles.
	paths := min(max(10_000/max(r.Problem.Periods*len(r.Problem.Assets), 1), 1), 24)
	plan, err := execution.Solve(ctx, r.Problem, execution.Options{Seed: req.Seed, Particles: req.Particles, Paths: paths, Progress: progress})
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
	r.addTickets()
	r.Binding = []PlanLimit{}
	for _, limit := range plan.Binding {
		r.Binding = append(r.Binding, PlanLimit{r.Assets[limit.Asset].Name, limit.Field, limit.Periods})
	}
}

// A PlanLimit is a limit that the schedule stands against.
type PlanLimit struct {
	Name    string `json:"name"`
	Limit   string `json:"limit"` // max_trade, blackout, min_position or max_position
	Periods []int  `json:"periods"`
}

// A PlanTicket is one trade. Its day, value and share of the period's volume are known for orders from prices.
type PlanTicket struct {
	Period        int     `json:"period"`
	Day           int     `json:"day,omitempty"`
	Slice         int     `json:"slice,omitempty"`
	Name          string  `json:"name"`
	Shares        float64 `json:"shares"`
	Position      float64 `json:"position"` // after the trade
	Value         float64 `json:"value,omitempty"`
	Participation float64 `json:"participation,omitempty"`
}

// planHeavy is the share of a period's volume past which the impact formula is a guess.
const planHeavy = 0.25

// addTickets lists the trades by period, and warns of those that are heavy.
func (r *PlanResult) addTickets() {
	r.Tickets = []PlanTicket{}
	heaviest, m := make([]PlanTicket, len(r.Assets)), r.Assumptions
	for t := 1; t <= r.Periods; t++ {
		for i, a := range r.Assets {
			ticket := PlanTicket{Period: t, Name: a.Name, Shares: a.Positions[t] - a.Positions[t-1], Position: a.Positions[t]}
			if ticket.Shares == 0 {
				continue
			}
			if m != nil {
				ticket.Day, ticket.Slice, ticket.Value = (t-1)/m.Slices+1, (t-1)%m.Slices+1, ticket.Shares*m.Orders[i].Price
				ticket.Participation = math.Abs(ticket.Shares) / (m.Orders[i].ADV * m.VolumeCurve[ticket.Slice-1])
			}
			if ticket.Participation > heaviest[i].Participation {
				heaviest[i] = ticket
			}
			r.Tickets = append(r.Tickets, ticket)
		}
	}
	for _, ticket := range slices.DeleteFunc(heaviest, func(t PlanTicket) bool { return t.Participation <= planHeavy*(1+1e-9) }) {
		r.Warnings = append(r.Warnings, doubt(ticket.Name, "%s: the plan takes %s of the volume on day %d, and past %s the impact may well be higher than modelled; consider more {days} or {max-participation}",
			ticket.Name, text.Percent(ticket.Participation), ticket.Day, text.Fraction(planHeavy)))
	}
}
