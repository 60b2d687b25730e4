package execution

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/text"
)

// BasketLimits hold at the end of every period, at the orders' prices. A nil one is no limit.
type BasketLimits struct {
	// The net value bought so far, plain or weighted by beta, stays within these amounts of the range from 0 to its final value.
	MaxNet  *float64 `json:"max_net,omitempty"`
	MaxBeta *float64 `json:"max_beta,omitempty"`
	MinCash *float64 `json:"min_cash,omitempty"`
	Cash    float64  `json:"cash,omitempty"` // before the first fill
}

// Exposure returns the net value that a schedule has bought at a position t, plain and weighted by beta, and the cash then.
func (p Program) Exposure(positions [][]float64, t int) (net, beta, cash float64) {
	return p.exposure(func(i int) float64 { return positions[i][t] })
}

// FinalExposure is the exposure once the orders are filled.
func (p Program) FinalExposure() (net, beta, cash float64) {
	return p.exposure(func(i int) float64 { return p.Orders[i].Shares })
}

func (p Program) exposure(shares func(order int) float64) (net, beta, cash float64) {
	paid := 0.0
	for i, o := range p.Orders {
		net, beta, paid = net+shares(i)*o.Price, beta+shares(i)*o.Price*o.Beta, paid+shares(i)*o.outlay()
	}
	return net, beta, p.Cash - paid
}

// outlay is the cash that buying one share takes.
func (o Order) outlay() float64 {
	if o.Margined {
		return 0
	}
	return o.Price
}

// A basketLimit bounds a weighted sum of the shares done.
type basketLimit struct {
	name, setting string
	amount, sign  float64 // a wider limit adds sign·width to the amount
	low, high     float64
	weight        func(Order) float64
}

func (p Program) limits() (limits []basketLimit) {
	net, beta, _ := p.FinalExposure()
	if most := p.MaxNet; most != nil {
		limits = append(limits, basketLimit{"max_net", "max-net", *most, 1, min(net, 0) - *most, max(net, 0) + *most, func(o Order) float64 { return o.Price }})
	}
	if most := p.MaxBeta; most != nil {
		limits = append(limits, basketLimit{"max_beta", "max-beta", *most, 1, min(beta, 0) - *most, max(beta, 0) + *most, func(o Order) float64 { return o.Price * o.Beta }})
	}
	if least := p.MinCash; least != nil {
		limits = append(limits, basketLimit{"min_cash", "min-cash", *least, -1, math.Inf(-1), p.Cash - *least, Order.outlay})
	}
	return limits
}

// room is how far the basket may stray, in money, under its tightest limit.
func (p Program) room() float64 {
	room := math.Inf(1)
	for _, limit := range p.limits() {
		room = min(room, -limit.low, limit.high)
	}
	return room
}

// constraints states the limits for positions that count the odd lots as done from the start.
func (p Program) constraints(odd []oddLot, periods int) (constraints []Constraint) {
	for _, limit := range p.limits() {
		c := Constraint{Name: limit.name, Min: slices.Repeat(Values{limit.low}, periods-1), Max: slices.Repeat(Values{limit.high}, periods-1)}
		for i, o := range p.Orders {
			c.Weights = append(c.Weights, limit.weight(o))
			for t := range odd[i].period {
				c.Min[t], c.Max[t] = c.Min[t]+c.Weights[i]*odd[i].shares, c.Max[t]+c.Weights[i]*odd[i].shares
			}
		}
		constraints = append(constraints, c)
	}
	return constraints
}

func (p Program) checkCash() error {
	if _, _, cash := p.FinalExposure(); p.MinCash != nil && cash < *p.MinCash-0.005 {
		return infeasible("", "the orders leave %s in cash, which is below {min-cash} %s on any schedule; {min-cash} %s would do, or buy less",
			text.Fixed(cash, 2), text.Quantity(*p.MinCash), text.Exact(math.Floor(cash)))
	}
	return nil
}

// explain words unmet constraints in terms of the program's settings.
func (p Program) explain(err error) error {
	unmet, ok := errors.AsType[*unmetError](err)
	if !ok {
		return err
	}
	var given, wider error
	and := func(list error, limit basketLimit, amount float64) error {
		m := diag.New(infeasibleKind, "", "%v %s", diag.Setting(limit.setting), fmt.Sprintf("%.15g", amount))
		if list == nil {
			return m
		}
		return diag.New(infeasibleKind, "", "%v and %v", list, m)
	}
	for k, limit := range p.limits() {
		if by := unmet.widen[k]; by > 0 {
			given, wider = and(given, limit, limit.amount), and(wider, limit, limit.amount+limit.sign*by)
		}
	}
	return infeasible("", "%s %v; %v would do", unmet.verdict(), given, wider)
}
