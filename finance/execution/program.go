package execution

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/plansize"
)

// An Order is a number of shares to trade, with the figures of its market.
type Order struct {
	Name   string  `json:"name"`
	Shares float64 `json:"shares"` // negative sells
	Filled float64 `json:"filled"` // the part of them that is done
	Price  float64 `json:"price"`  // the arrival price, against which costs are measured
	Sigma  float64 `json:"sigma"`  // the daily volatility
	ADV    float64 `json:"adv"`    // the average daily volume, in shares
	Beta   float64 `json:"beta,omitempty"`
	// Margined says that a trade moves no cash, as in a future, whose price is its notional.
	Margined bool `json:"margined,omitempty"`
	// Lot is 0 for any fraction. Shares left over from whole lots go in the first period that can take them.
	Lot       float64 `json:"lot"`
	Blackouts []int   `json:"blackouts"` // days without trades, counted from 1

	// Each of these, if given, takes the place of the program's.
	Spread           float64 `json:"spread,omitempty"`
	MaxParticipation float64 `json:"max_participation,omitempty"`
	Volume           Curve   `json:"-"`
}

// A Program is a basket of orders to fill within some days, in the model of Almgren and Chriss (2000):
// the best schedule has the least expected cost plus risk aversion × variance.
// A schedule holds, for each order, the shares done before the first of the [Program.Periods] and after each.
type Program struct {
	CostModel
	BasketLimits
	Orders           []Order     `json:"orders"`
	Correlation      [][]float64 `json:"correlation"` // of the orders' returns; nil for none
	Days             int         `json:"days"`
	Slices           int         `json:"slices"`            // periods in a full day
	MaxParticipation float64     `json:"max_participation"` // the most that a ticket may be of its period's volume; 0 for no cap
	// MinTicket is the least value of a ticket, or of a whole order that is smaller. If it is nil there is no minimum,
	// but an order worth at most 25,000 and a thousandth of a day's volume is one ticket.
	MinTicket *float64 `json:"min_ticket,omitempty"`

	Profile *Profile  `json:"-"` // nil for the default
	Lengths []float64 `json:"-"` // each day's session as a share of a full one; days past its end are full
	Now     Moment    `json:"-"`
}

// The most that a tiny order is worth, and is of a day's volume.
const tinyValue, tinyShare = 25_000, 0.001

// Validate reports the first fault of a program. Orders that cannot be filled give [ErrInfeasible], with what would do.
// The other methods need a valid program.
func (p Program) Validate() error {
	if p.Days < 1 || p.Slices < 1 || p.Slices > plansize.MaxPeriods/p.Days {
		return diag.New(diag.BadSetting, "", "{days} and {slices} must be at least 1, and their product at most 10,000")
	}
	if err := plansize.Check(p.Days*p.Slices, len(p.Orders), true); err != nil {
		return diag.New(diag.BadInput, "", "the plan is too large: %v", err)
	}
	short := func(line []float64) bool { return len(line) != len(p.Orders) }
	if p.Correlation != nil && (len(p.Correlation) != len(p.Orders) || slices.ContainsFunc(p.Correlation, short)) {
		return errors.New("the correlation needs a row and a column for each order")
	}
	if slices.ContainsFunc(p.Lengths, func(length float64) bool { return !(length > 0 && length <= 1) }) {
		return errors.New("the length of a day must be above 0 and at most 1")
	}
	for _, o := range p.Orders {
		if !(o.Price > 0 && o.ADV > 0 && o.Sigma >= 0 && o.Lot >= 0) || o.Shares == 0 || !(o.Filled/o.Shares >= 0 && o.Filled/o.Shares <= 1) {
			return diag.New(diag.BadInput, o.Name, "%sit needs some shares, a price and a volume above 0, and fills within the order", prefix(o.Name))
		}
	}
	return cmp.Or(p.checkCapacity(), p.checkCash())
}

func (p Program) correlation() [][]float64 {
	if p.Correlation != nil {
		return p.Correlation
	}
	identity := newMatrix(len(p.Orders), len(p.Orders))
	for i := range identity {
		identity[i][i] = 1
	}
	return identity
}

// covariance returns that of the price changes of the orders' shares over an average slice, times a factor.
func (p Program) covariance(factor float64) [][]float64 {
	m := newMatrix(len(p.Orders), len(p.Orders))
	for i, line := range p.correlation() {
		for j, rho := range line {
			a, b := &p.Orders[i], &p.Orders[j]
			m[i][j] = factor * ((a.Sigma * a.Price) * (b.Sigma * b.Price) * rho / float64(p.Slices))
		}
	}
	return m
}

// An oddLot is what whole lots leave of an order, and the period that takes it, counted from 0; −1 if none can.
type oddLot struct {
	shares float64
	period int
}

// caps returns the most that an order may trade in whole lots in each period, at a share of the volume that is 0 for no cap.
func (o *Order) caps(periods []Period, volumes []float64, participation float64) (caps Values, odd oddLot) {
	if left := o.Shares - o.Filled; o.Lot > 0 && math.Abs(math.Remainder(left, o.Lot)) > 2*epsilon*math.Abs(o.Shares) {
		odd = oddLot{math.Mod(left, o.Lot), -1}
	}
	blackouts := slices.Sorted(slices.Values(o.Blackouts))
	for t, s := range periods {
		most := participation * volumes[t]
		if _, closed := slices.BinarySearch(blackouts, s.Day); closed || volumes[t] == 0 {
			most = 0
		} else if participation == 0 {
			most = math.Inf(1)
		}
		if odd.period < 0 && most >= math.Abs(odd.shares) {
			odd.period, most = t, most-math.Abs(odd.shares)
		}
		if o.Lot > 0 {
			most = o.Lot * math.Floor(most/o.Lot*(1+1e-14))
		}
		caps = append(caps, most)
	}
	return caps, odd
}

// stated returns the problem of what is left, from a start that has the odd lots done already, and those lots.
// What is left of an order is what is at risk, so its ideal is to be filled.
func (p Program) stated(riskAversion float64) (Problem, []oddLot) {
	periods, volumes := p.Periods(), p.Volumes()
	problem, odd := Problem{Periods: len(periods), Risk: p.covariance(riskAversion), RiskScale: p.riskScale()}, make([]oddLot, len(p.Orders))
	for i := range p.Orders {
		o := &p.Orders[i]
		a := Asset{
			Name: o.Name, Start: o.Filled, End: o.Shares, Ideal: Values{o.Shares}, OneWay: true, Lot: o.Lot, Power: impactPower,
			Fee: Values{p.Fee}, Linear: Values{p.halfSpread(o)}, Impact: make(Values, len(periods)),
		}
		for t, volume := range volumes[i] {
			if volume > 0 {
				a.Impact[t] = p.temporary(o, volume)
			}
		}
		if a.MaxTrade, odd[i] = o.caps(periods, volumes[i], cmp.Or(o.MaxParticipation, p.MaxParticipation)); odd[i].shares != 0 {
			a.Start = a.End - o.Lot*math.Round((o.Shares-o.Filled-odd[i].shares)/o.Lot)
			a.Fee = slices.Repeat(a.Fee, len(periods))
			a.Fee[max(odd[i].period, 0)] = 0 // paid in any case
		}
		if p.MinTicket != nil {
			a.MinTrade = min(*p.MinTicket/o.Price, maxSize)
		}
		problem.Assets = append(problem.Assets, a)
	}
	problem.Constraints = p.constraints(odd, len(periods))
	return problem, odd
}

// Problem states what is left of the orders at a risk aversion, the cost in money of a unit of variance.
// Its variance is that of [Program.TimingRisk] by the trapezoid rule, less the part that no schedule changes. It leaves out odd lots.
func (p Program) Problem(riskAversion float64) Problem {
	problem, _ := p.stated(riskAversion)
	var tiny []int
	total := 0.0
	for i, o := range p.Orders {
		if size := math.Abs(o.Shares); p.MinTicket == nil && size*o.Price <= tinyValue && size <= tinyShare*o.ADV {
			tiny, total = append(tiny, i), total+size*o.Price*max(math.Abs(o.Beta), 1)
		}
	}
	if total > p.room()/2 {
		return problem
	}
	// A tiny order goes in the first period that can take it, which unlike a minimum trade keeps the problem convex.
	for _, i := range tiny {
		a := &problem.Assets[i]
		if t := slices.IndexFunc(a.MaxTrade, func(most float64) bool { return most >= math.Abs(a.End-a.Start) }); t >= 0 {
			clear(a.MaxTrade[:t])
			clear(a.MaxTrade[t+1:])
		}
	}
	return problem
}

// withOddLots turns positions of the stated problem into a schedule, in place.
func (p Program) withOddLots(positions [][]float64, odd []oddLot) [][]float64 {
	for i, x := range positions {
		for t := 0; t <= odd[i].period && odd[i].shares != 0; t++ {
			x[t] = p.Orders[i].Filled
		}
	}
	return positions
}

// Solve returns the cheapest schedule that it can find at a risk aversion.
func (p Program) Solve(ctx context.Context, riskAversion float64, o Options) (*Plan, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	plan, err := Solve(ctx, p.Problem(riskAversion), o)
	if err != nil {
		return nil, p.explain(err)
	}
	problem, odd := p.stated(riskAversion)
	plan.Binding = p.binding(problem, plan.Positions)
	plan.reprice(p.Costs(p.withOddLots(plan.Positions, odd), riskAversion).Total())
	return plan, nil
}

// binding leaves out the periods that are closed for another reason than a blackout, and the orders that are filled.
func (p Program) binding(problem Problem, positions [][]float64) []Limit {
	periods := p.Periods()
	var limits []Limit
	for _, limit := range problem.binding(positions) {
		if limit.Field == "blackout" {
			limit.Periods = slices.DeleteFunc(limit.Periods, func(t int) bool { return !slices.Contains(p.Orders[limit.Asset].Blackouts, periods[t-1].Day) })
		}
		if len(limit.Periods) > 0 && (limit.Asset < 0 || p.Orders[limit.Asset].Filled != p.Orders[limit.Asset].Shares) {
			limits = append(limits, limit)
		}
	}
	return limits
}

// reprice sets the plan's cost, and moves those of its stages by as much.
func (plan *Plan) reprice(cost float64) {
	for k := range plan.Stages {
		plan.Stages[k].Cost = cost + (plan.Stages[k].Cost - plan.Cost)
	}
	plan.Cost = cost
}

// Costs prices a schedule by the terms that [Program.Solve] minimises.
func (p Program) Costs(positions [][]float64, riskAversion float64) Costs {
	problem, _ := p.stated(riskAversion)
	for i := range problem.Assets {
		problem.Assets[i].Fee = Values{p.Fee}
	}
	return problem.Costs(positions)
}

// PermanentCost returns what permanent impact adds to the cost of the shares that are left, on any schedule.
func (p Program) PermanentCost() (cost float64) {
	for _, o := range p.Orders {
		cost += p.permanent(&o, o.Filled, o.Shares)
	}
	return cost
}

// TWAP returns the schedule that trades evenly over the hours that are open, as nearly as the limits allow.
func (p Program) TWAP() ([][]float64, error) {
	periods := p.Periods()
	return p.paced(func(_, t int) float64 { return periods[t].To - periods[t].From })
}

// VWAP returns the schedule that trades in step with the volume, as nearly as the limits allow.
func (p Program) VWAP() ([][]float64, error) {
	volumes := p.Volumes()
	return p.paced(func(i, t int) float64 { return volumes[i][t] })
}

func (p Program) paced(pace func(order, period int) float64) ([][]float64, error) {
	problem, odd := p.stated(0)
	problem.Risk = nil
	positions, err := problem.paced(pace)
	return p.withOddLots(positions, odd), err
}
