package workbench

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/tailpath/tailpath/finance/execution"
	"github.com/tailpath/tailpath/internal/plansize"
	"github.com/tailpath/tailpath/internal/text"
)

// volume is the shares of an order's asset that trade in period t, counted from 1.
func (m *PlanAssumptions) volume(o *PlanOrder, t int) float64 {
	return o.ADV * m.VolumeCurve[(t-1)%m.Slices]
}

// day is the day of period t; both count from 1.
func (m *PlanAssumptions) day(t int) int { return (t-1)/m.Slices + 1 }

func (o *PlanOrder) open(day int) bool {
	_, closed := slices.BinarySearch(o.Blackouts, day)
	return !closed
}

// cap is the most that an order may trade in an open period at a share of the volume.
func (m *PlanAssumptions) cap(o *PlanOrder, t int, participation float64) float64 {
	switch most := participation * m.volume(o, t); {
	case participation == 0:
		return math.Inf(1)
	case o.Lot > 0:
		return o.Lot * math.Floor(most/o.Lot*(1+1e-14))
	default:
		return most
	}
}

// covariance is that of one period's price changes of two orders' shares.
func (m *PlanAssumptions) covariance(i, j int) float64 {
	a, b := &m.Orders[i], &m.Orders[j]
	return (a.Sigma * a.Price) * (b.Sigma * b.Price) * m.Correlation[i][j] / float64(m.Slices)
}

// problem states the orders at a risk aversion. What is left of an order is what is at risk, so its ideal is to be filled.
func (m *PlanAssumptions) problem(aversion float64) execution.Problem {
	p := execution.Problem{Periods: m.Days * m.Slices}
	for i := range m.Orders {
		o := &m.Orders[i]
		a := execution.Asset{
			Name: o.Name, End: o.Shares, Ideal: execution.Values{o.Shares}, OneWay: true, Lot: o.Lot, Power: 1.5,
			Fee: execution.Values{m.Fee}, Linear: execution.Values{m.Spread / 2 * o.Price},
			Impact: make(execution.Values, p.Periods), MaxTrade: make(execution.Values, p.Periods),
		}
		for t := 1; t <= p.Periods; t++ {
			a.Impact[t-1] = m.Impact * o.Sigma * o.Price / math.Sqrt(m.volume(o, t))
			if o.open(m.day(t)) {
				a.MaxTrade[t-1] = m.cap(o, t, m.MaxParticipation)
			}
		}
		row := make([]float64, len(m.Orders))
		for j := range row {
			row[j] = aversion * m.covariance(i, j)
		}
		p.Assets, p.Risk = append(p.Assets, a), append(p.Risk, row)
	}
	return p
}

// aversionFor returns the risk aversion at which the basket, traded as one, does a share of itself in the first half.
// A hedged basket counts as having at least a tenth of its orders' own variances, lest its aversion grow without bound.
func (m *PlanAssumptions) aversionFor(firstHalf float64) float64 {
	factor := m.Impact
	if factor == 0 {
		factor = DefaultPlan().Impact
	}
	var impact, variance, apart float64
	for i, o := range m.Orders {
		impact += factor * o.Sigma * math.Abs(o.Value) * math.Sqrt(math.Abs(o.Shares)/o.ADV)
		apart += o.Shares * o.Shares * m.covariance(i, i)
		for j, other := range m.Orders {
			variance += o.Shares * other.Shares * m.covariance(i, j)
		}
	}
	return planPressure(m.Days, m.VolumeCurve, firstHalf) * impact / max(variance, apart/10)
}

// dailyCap is the most that an order may trade on an open day.
func (m *PlanAssumptions) dailyCap(o *PlanOrder, participation float64) float64 {
	sum := 0.0
	for t := 1; t <= m.Slices; t++ {
		sum += m.cap(o, t, participation)
	}
	return sum
}

// daysNeeded is the day by which an order can be filled at a share of the volume; +Inf if never.
func (m *PlanAssumptions) daysNeeded(o *PlanOrder, participation float64) float64 {
	days := max(math.Ceil(math.Abs(o.Shares)/m.dailyCap(o, participation)*(1-1e-15)), 1)
	for _, closed := range o.Blackouts {
		if float64(closed) <= days {
			days++
		}
	}
	return days
}

// slowest returns the order that takes the most days at a share of the volume, and those days.
func (m *PlanAssumptions) slowest(participation float64) (slowest *PlanOrder, days float64) {
	for i := range m.Orders {
		if needed := m.daysNeeded(&m.Orders[i], participation); needed > days {
			slowest, days = &m.Orders[i], needed
		}
	}
	return slowest, days
}

// checkFeasible says, in the terms of the flags, what can be done of an order that cannot be filled, and what would fill them all.
func (m *PlanAssumptions) checkFeasible() error {
	for _, o := range m.Orders {
		if len(o.Blackouts) == m.Days {
			return fmt.Errorf("%s: %w: every day is a blackout; lift one, or use --days %d", o.Name, execution.ErrInfeasible, m.Days+1)
		}
	}
	o, days := m.slowest(m.MaxParticipation)
	if days <= float64(m.Days) {
		return nil
	}
	verb, open, daily := "bought", float64(m.Days-len(o.Blackouts)), m.dailyCap(o, m.MaxParticipation)
	if o.Shares < 0 {
		verb = "sold"
	}
	var remedies []string
	if plansize.Check(int(min(days, 1e6))*m.Slices, len(m.Orders), true) == nil {
		remedies = append(remedies, fmt.Sprintf("%s (--days %.0f)", text.Plural(int(days), "day"), days))
	}
	if share := m.participationNeeded(); share <= 1 {
		pace := math.Abs(o.Shares) / open
		if o.Lot > 0 {
			pace = o.Lot * math.Ceil(pace/o.Lot)
		}
		remedies = append(remedies, fmt.Sprintf("%s a day (--max-participation %s)", text.Quantity(pace), text.Fraction(share)))
	}
	remedies = append(remedies, "a smaller order")
	if len(remedies) > 1 {
		remedies[0] += " or " + remedies[1]
	}
	return fmt.Errorf("%s: %w: only %s of the %s shares can be %s in %s at %s of the volume (%s a day); %s would do",
		o.Name, execution.ErrInfeasible, text.Quantity(open*daily), text.Quantity(math.Abs(o.Shares)), verb,
		text.Plural(m.Days, "day"), text.Fraction(m.MaxParticipation), text.Quantity(daily), remedies[0])
}

// participationNeeded returns the least share of the volume, in whole basis points, that fills every order in time.
// It is above 1 if none does.
func (m *PlanAssumptions) participationNeeded() float64 {
	const whole = 10_000
	return float64(1+sort.Search(whole, func(i int) bool {
		_, days := m.slowest(float64(i+1) / whole)
		return days <= float64(m.Days)
	})) / whole
}
