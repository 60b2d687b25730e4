package execution

import (
	"context"
	"math"
	"slices"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/text"
)

// A Fill is a trade that was done. Negative shares were sold.
type Fill struct{ Shares, Price float64 }

// Fill counts a fill toward the order, unless it is of the wrong side or goes beyond the order.
func (o *Order) Fill(f Fill) error {
	side := map[bool]string{true: "buy", false: "sell"}
	done := o.Filled + f.Shares
	if math.Abs(done-o.Shares) <= 1e-12*math.Abs(o.Shares) {
		done = o.Shares
	}
	switch {
	case !(f.Price > 0) || math.IsInf(f.Price, 0):
		return diag.New(diag.BadInput, o.Name, "%sa fill needs a price above 0", prefix(o.Name))
	case f.Shares*o.Shares < 0:
		return diag.New(diag.BadInput, o.Name, "%sthe order is to %s, and this fill is on the wrong side, to %s; a sale has negative shares, or sell in a column side",
			prefix(o.Name), side[o.Shares > 0], side[f.Shares > 0])
	case !(math.Abs(done) <= math.Abs(o.Shares)):
		return diag.New(diag.BadInput, o.Name, "%sthe fills come to %s shares, beyond the order of %s; give the original order, and each fill once",
			prefix(o.Name), text.Quantity(math.Abs(done)), text.Quantity(math.Abs(o.Shares)))
	}
	o.Filled = done
	return nil
}

// AtStart returns the program as it was before any fill.
func (p Program) AtStart() Program {
	p.Now, p.Orders = Moment{}, slices.Clone(p.Orders)
	for i := range p.Orders {
		p.Orders[i].Filled = 0
	}
	return p
}

// past returns how many periods are over, and what share of the next.
func (p Program) past() (periods int, part float64) {
	next := p.Periods()[0]
	return next.Number - 1, (next.From - next.start) / (next.To - next.start)
}

// Replan returns the schedule for what is left now. First is the plan of [Program.AtStart] at the same risk aversion.
// If every order is where that plan has it, to a lot within a period, the rest of that plan stands.
func (p Program) Replan(ctx context.Context, first *Plan, riskAversion float64, o Options) (*Plan, error) {
	t, part := p.past()
	rest := &Plan{Cost: first.Cost, Optimal: first.Optimal, Particles: first.Particles, Pilots: first.Pilots, Stages: []Stage{{"the first plan, on schedule", first.Cost}}}
	for i, order := range p.Orders {
		x, leeway := slices.Clone(first.Positions[i][t:]), 1e-9*math.Abs(order.Shares)
		if 0 < part && part < 1 {
			leeway = max(leeway, order.Lot*(1-1e-9))
		}
		if math.Abs(x[0]+part*(x[1]-x[0])-order.Filled) > leeway || math.Abs(order.Filled) > math.Abs(x[1])+1e-9*math.Abs(order.Shares) {
			return p.Solve(ctx, riskAversion, o)
		}
		for k := range x {
			if k == 0 || math.Abs(x[k]-order.Filled) <= 1e-9*math.Abs(order.Shares) && x[k] != order.Shares {
				x[k] = order.Filled
			}
		}
		rest.Positions = append(rest.Positions, x)
	}
	for _, s := range first.Samples {
		later := Sample{Temperature: s.Temperature, Low: s.Low[t:], High: s.High[t:]}
		for _, path := range s.Paths {
			later.Paths = append(later.Paths, path[t:])
		}
		rest.Samples = append(rest.Samples, later)
	}
	problem, _ := p.stated(0)
	rest.Binding = p.binding(problem, rest.Positions)
	rest.reprice(p.Costs(rest.Positions, riskAversion).Total())
	return rest, nil
}

// A Shortfall is the implementation shortfall (Perold, 1988) of an order's fills so far. A positive cost is a loss.
type Shortfall struct {
	Name         string   `json:"name"`
	Filled       float64  `json:"filled"`
	AveragePrice *float64 `json:"average_price"` // nil without fills
	ArrivalPrice float64  `json:"arrival_price"`
	Cost         float64  `json:"cost"`    // filled·(average − arrival)
	CostBP       float64  `json:"cost_bp"` // of the filled shares at the arrival price

	Planned       float64 `json:"planned"`         // the shares that the first plan has done by now
	PlannedCost   float64 `json:"planned_cost"`    // their expected spread and impact
	PlannedCostBP float64 `json:"planned_cost_bp"` // of those shares at the arrival price
}

// Shortfalls sets each order's fills against its arrival price, and against the first plan's schedule.
func (p Program) Shortfalls(fills [][]Fill, first [][]float64) []Shortfall {
	past, part := p.past()
	volumes, shortfalls := p.AtStart().Volumes(), make([]Shortfall, len(p.Orders))
	for i, o := range p.Orders {
		s, x := Shortfall{Name: o.Name, Filled: o.Filled, ArrivalPrice: o.Price}, first[i]
		for _, f := range fills[i] {
			s.Cost += f.Shares * (f.Price - o.Price)
		}
		if o.Filled != 0 {
			s.AveragePrice, s.CostBP = new(o.Price+s.Cost/o.Filled), 1e4*s.Cost/math.Abs(o.Filled*o.Price)
		}
		for t, share := range append(slices.Repeat([]float64{1}, past), part) {
			if size := math.Abs(x[t+1] - x[t]); size > 0 {
				s.Planned += share * (x[t+1] - x[t])
				s.PlannedCost += share * (size*p.halfSpread(&o) + p.temporary(&o, volumes[i][t])*raise(size, impactPower))
			}
		}
		if s.PlannedCost += p.permanent(&o, 0, s.Planned); s.Planned != 0 {
			s.PlannedCostBP = 1e4 * s.PlannedCost / math.Abs(s.Planned*o.Price)
		}
		shortfalls[i] = s
	}
	return shortfalls
}
