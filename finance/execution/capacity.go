package execution

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/plansize"
	"github.com/tailpath/tailpath/internal/text"
)

// alone returns the program of one order, under the cap that holds for it.
func (p Program) alone(o Order) Program {
	p.MaxParticipation, o.MaxParticipation = cmp.Or(o.MaxParticipation, p.MaxParticipation), 0
	p.Orders, p.Correlation, p.BasketLimits = []Order{o}, nil, BasketLimits{}
	return p
}

// capacity returns how many shares a lone order has left, and how many of them its caps allow.
func (p Program) capacity() (left, possible float64) {
	o := &p.Orders[0]
	caps, odd := o.caps(p.Periods(), p.Volumes()[0], p.MaxParticipation)
	left = math.Abs(o.Shares - o.Filled)
	if odd.period < 0 {
		return left, min(floats.Sum(caps), left-math.Abs(odd.shares))
	}
	return left, floats.Sum(caps) + math.Abs(odd.shares)
}

func (p Program) fits() bool {
	left, possible := p.capacity()
	return possible >= left*(1-1e-15)
}

// checkCapacity says what can be done of an order that cannot be filled, and what would fill them all.
func (p Program) checkCapacity() error {
	p.Profile = new(p.profile())
	var late []Program
	for _, o := range p.Orders {
		if alone := p.alone(o); !alone.fits() {
			late = append(late, alone)
		}
	}
	if late == nil {
		return p.checkMinTicket()
	}
	// Each search goes on from the last one's answer, so that most orders take one try.
	const whole = 10_000 // basis points
	worst, days, share, most := late[0], p.Days, 1, plansize.MaxPeriods/p.Slices
	for _, alone := range late {
		needed := leastThat(days, most, func(n int) bool { q := alone; q.Days = n; return q.fits() })
		if needed > days {
			worst, days = alone, needed
		}
		share = leastThat(share, whole, func(n int) bool { q := alone; q.MaxParticipation = float64(n) / whole; return q.fits() })
	}
	o, open := worst.Orders[0], make(map[int]bool)
	for _, s := range p.Periods() {
		if s.From < s.To && !slices.Contains(o.Blackouts, s.Day) {
			open[s.Day] = true
		}
	}
	left, possible := worst.capacity()
	switch {
	case len(open) == 0 && p.Now.Day > 0:
		return infeasible(o.Name, "%s shares are left, and no time to trade them; {days} %d would do", text.Quantity(left), days)
	case len(open) == 0:
		return infeasible(o.Name, "every day is a blackout; lift one, or use {days} %d", days)
	}
	var remedies []error
	if days <= most && plansize.Check(days*p.Slices, len(p.Orders), true) == nil {
		remedies = append(remedies, diag.New(infeasibleKind, "", "%s ({days} %d)", text.Plural(days, "day"), days))
	}
	if share <= whole {
		remedies = append(remedies, p.higherCap(late, &o, left/float64(len(open)), float64(share)/whole))
	}
	if remedies = append(remedies, errors.New("a smaller order")); len(remedies) > 1 {
		remedies[0] = diag.New(infeasibleKind, "", "%v or %v", remedies[0], remedies[1])
	}
	verb := "bought"
	if o.Shares < 0 {
		verb = "sold"
	}
	return infeasible(o.Name, "only %s of the %s shares can be %s in %s at %s of the volume (%s a day); %v would do", text.Quantity(possible), text.Quantity(left),
		verb, text.Plural(p.Days-p.Periods()[0].Day+1, "day"), text.Fraction(worst.MaxParticipation), text.Quantity(possible/float64(len(open))), remedies[0])
}

// leastThat returns the least n from first to last that works, given that more never hurts, or last + 1.
func leastThat(first, last int, works func(n int) bool) int {
	if first > last || works(first) {
		return first
	}
	return first + sort.Search(last+1-first, func(i int) bool { return works(first + i) })
}

// higherCap words the share of the volume that fills the late orders, of which o then needs a daily pace.
func (p Program) higherCap(late []Program, o *Order, pace, share float64) error {
	if o.Lot > 0 {
		pace = o.Lot * math.Ceil(pace/o.Lot)
	}
	var names []string
	own := false
	for _, alone := range late {
		names, own = append(names, alone.Orders[0].Name), own || alone.MaxParticipation != p.MaxParticipation
	}
	if own {
		return diag.New(infeasibleKind, "", "a max_participation of %s for %s", text.Fraction(share), text.List(names, 8))
	}
	return diag.New(infeasibleKind, "", "%s a day ({max-participation} %s)", text.Quantity(pace), text.Fraction(share))
}

// checkMinTicket finds the orders whose caps leave no room for tickets of the least size.
func (p Program) checkMinTicket() error {
	if p.MinTicket == nil {
		return nil
	}
	name, most := "", *p.MinTicket
	for _, o := range p.Orders {
		problem, _ := p.alone(o).stated(0)
		a := &problem.Assets[0]
		if _, err := feasibleLeg(a, problem.Periods); err == nil {
			continue
		}
		a.MinTrade = 0
		if l, err := feasibleLeg(a, problem.Periods); err == nil {
			if works := math.Floor(l.largestMinTrade(*p.MinTicket/o.Price) * o.Price); works < most {
				name, most = o.Name, works
			}
		}
	}
	if most == *p.MinTicket {
		return nil
	}
	return infeasible(name, "its cap on the share of volume leaves no room for tickets of {min-ticket} %s; {min-ticket} %s would do, or fewer {slices}", text.Exact(*p.MinTicket), text.Exact(most))
}
