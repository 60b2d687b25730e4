package execution

import (
	"errors"
	"math"
	"sort"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/plansize"
	"github.com/tailpath/tailpath/internal/text"
)

// dailyCap is the most that an order may trade on an open day.
func (p Program) dailyCap(o *Order, participation float64) float64 {
	sum := 0.0
	for _, share := range p.VolumeCurve() {
		sum += o.cap(o.ADV*share, participation)
	}
	return sum
}

// daysNeeded is the day by which an order can be filled at a share of the volume; +Inf if never.
func (p Program) daysNeeded(o *Order, participation float64) float64 {
	days := max(math.Ceil(math.Abs(o.Shares)/p.dailyCap(o, participation)*(1-1e-15)), 1)
	for _, closed := range o.Blackouts {
		if float64(closed) <= days {
			days++
		}
	}
	return days
}

// slowest returns the order that takes the most days at a share of the volume, and those days.
func (p Program) slowest(participation float64) (slowest *Order, days float64) {
	for i := range p.Orders {
		if needed := p.daysNeeded(&p.Orders[i], participation); needed > days {
			slowest, days = &p.Orders[i], needed
		}
	}
	return slowest, days
}

// Feasible says what can be done of an order that cannot be filled, and what would fill them all.
func (p Program) Feasible() error {
	for _, o := range p.Orders {
		if len(o.Blackouts) == p.Days {
			return infeasible(o.Name, "every day is a blackout; lift one, or use {days} %d", p.Days+1)
		}
	}
	o, days := p.slowest(p.MaxParticipation)
	if days <= float64(p.Days) {
		return nil
	}
	verb, open, daily := "bought", float64(p.Days-len(o.Blackouts)), p.dailyCap(o, p.MaxParticipation)
	if o.Shares < 0 {
		verb = "sold"
	}
	var remedies []error
	if plansize.Check(int(min(days, 1e6))*p.Slices, len(p.Orders), true) == nil {
		remedies = append(remedies, diag.New(Infeasible, "", "%s ({days} %.0f)", text.Plural(int(days), "day"), days))
	}
	if share := p.participationNeeded(); share <= 1 {
		pace := math.Abs(o.Shares) / open
		if o.Lot > 0 {
			pace = o.Lot * math.Ceil(pace/o.Lot)
		}
		remedies = append(remedies, diag.New(Infeasible, "", "%s a day ({max-participation} %s)", text.Quantity(pace), text.Fraction(share)))
	}
	if remedies = append(remedies, errors.New("a smaller order")); len(remedies) > 1 {
		remedies[0] = diag.New(Infeasible, "", "%v or %v", remedies[0], remedies[1])
	}
	return infeasible(o.Name, "only %s of the %s shares can be %s in %s at %s of the volume (%s a day); %v would do",
		text.Quantity(open*daily), text.Quantity(math.Abs(o.Shares)), verb,
		text.Plural(p.Days, "day"), text.Fraction(p.MaxParticipation), text.Quantity(daily), remedies[0])
}

// participationNeeded returns the least share of the volume, in whole basis points, that fills every order in time.
// It is above 1 if none does.
func (p Program) participationNeeded() float64 {
	const whole = 10_000
	return float64(1+sort.Search(whole, func(i int) bool {
		_, days := p.slowest(float64(i+1) / whole)
		return days <= float64(p.Days)
	})) / whole
}
