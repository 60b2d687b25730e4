package tui

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// A proposal is the orders in the Trade view, with the book before and after them if there is one.
type proposal struct {
	orders        []portfolio.Order
	before, after *portfolio.Loss
	verdicts      []portfolio.Verdict // after them
}

// propose returns the orders of the present kind of trade, or nil while they are not known.
func (v *tradeView) propose() (*proposal, error) {
	p := v.proposed()
	if p != nil && p.after != nil {
		p.verdicts, _ = v.a.judge(p.after) // the Book view shows a fault in the limits
	}
	return p, nil
}

func (v *tradeView) proposed() *proposal {
	a, j := v.a, &v.a.jobs
	switch kind := a.tradeKind(); {
	case kind == tradeCut && j.reduce.Done():
		return &proposal{orders: j.reduce.Value.Orders, before: j.reduce.Value.Before, after: j.reduce.Value.After}
	case kind == tradeEdits && j.settled():
		before, after := a.before(), j.priced.Value.Portfolio
		if before == nil {
			return &proposal{}
		}
		return &proposal{orders: present.Difference(before.Book, after.Book), before: before, after: after}
	case kind == tradeOrders && j.plan.Done():
		p := &proposal{}
		for _, o := range j.plan.Value.Assumptions.Orders {
			p.orders = append(p.orders, portfolio.Order{Name: o.Name, Shares: o.Shares, Value: o.Value})
		}
		if j.plan.Value.After != nil {
			p.before, p.after = j.plan.Value.Before, j.plan.Value.After
		}
		return p
	}
	return nil
}

// inShares returns the orders as a plan takes them. An edit by value is rounded to whole shares, unless it closes the position.
func (p *proposal) inShares() (orders []data.Order, err error) {
	for _, o := range p.orders {
		if o.Shares == 0 || p.after.Book.Fractions {
			return nil, diag.New(diag.BadInput, o.Name, "%s cannot be traded in shares: it needs a price, and a book of weights its {nav}", o.Name)
		}
		left, _ := p.after.Book.Find(o.Name)
		if whole := math.Round(o.Shares); whole != 0 && (left.Size != 0 || math.Abs(whole-o.Shares) < 1e-6) {
			o.Shares = whole
		}
		orders = append(orders, data.Order{Name: o.Name, Shares: o.Shares})
	}
	return orders, nil
}

// apply makes the orders edits of the book, and goes on to schedule all the edits.
func (v *tradeView) apply() {
	a, p, was := v.a, v.a.jobs.proposal.Value, v.a.analysis
	for _, order := range p.orders {
		if err := a.fill(order, p.before.Book); err != nil {
			a.analysis = was
			a.fail(err)
			return
		}
	}
	a.analysis.Trade = tradeEdits
	a.say(fmt.Sprintf("Applied %s to the book; T writes the tickets, u takes them back.", text.Plural(len(p.orders), "order")))
}

func (v *tradeView) viewKeys() (actions []widget.Action) {
	a := v.a
	if p := a.jobs.proposal.Value; p != nil && p.after != nil && len(p.orders) > 0 && a.tradeKind() != tradeEdits {
		actions = append(actions, widget.Action{Keys: "A", Hint: "apply", Help: "apply the orders to the book", Do: v.apply})
	}
	actions = append(actions, widget.Action{Keys: "T", Hint: "tickets", Help: "export the tickets", Do: func() { a.askExport(v.tickets) }})
	if a.hasBook() {
		actions = append(actions, a.cutAction())
	}
	for _, remedy := range a.remedyActions() {
		actions = append(actions, widget.Action{Keys: "x", Do: remedy.Do})
	}
	return actions
}

func (v *tradeView) answer() tile {
	a, p := v.a, v.a.jobs.proposal.Value
	switch kind := a.tradeKind(); {
	case kind == tradePaper:
		return tile{"The paper's example.", "With holdings (o) this view cuts the loss; i sets other orders.", a.theme.Strong}
	case kind == tradeProblem:
		return tile{"A stated problem:", cmp.Or(a.analysis.Plan.Problem, "no file yet"), a.theme.Strong}
	case p == nil:
		return a.unanswered("What do I do?")
	case len(p.orders) == 0:
		return tile{"Nothing to trade.", "Edit positions in Book (1), or choose another kind of trade (i).", a.theme.Strong}
	}
	traded := 0.0
	for _, o := range p.orders {
		traded += math.Abs(o.Value)
	}
	answer := tile{"Trade " + text.Money(traded), "in " + text.Plural(len(p.orders), "order"), a.theme.Strong}
	if p.after != nil {
		answer.value += ": loss " + moved(p.before, p.after, shareOfNAV)
	}
	if worst, limited := present.WorstLimit(p.verdicts); limited && worst.Status == portfolio.Kept {
		answer.value += ", limits kept"
	} else if limited {
		answer.value += ", " + present.LimitName(worst) + " " + strings.ToUpper(string(worst.Status))
	}
	answer.value += "."
	return answer
}

func (v *tradeView) headline() tileRow {
	kind, plan := v.a.tradeKind(), v.a.jobs.plan.Value
	if kind == tradePaper || kind == tradeProblem {
		row := labelled("Cost", "Even pace", "Tickets")
		if plan != nil {
			for i, fact := range present.PlanFacts(plan)[:len(row)] {
				row[i] = tile{label: fact.Label, value: fact.Value}
			}
		}
		return row
	}
	row := labelled("Cost", "Timing risk", "Days", "Even pace's cost", "Even pace's risk")
	if plan != nil {
		c, even := plan.Expected, plan.EvenPace
		bp := func(v float64) string { return text.Fixed(v, 1) + "bp" }
		row.set(text.Money(c.Total)+", "+bp(c.TotalBP), bp(c.TimingRiskBP), text.Count(plan.Assumptions.Days), bp(even.TotalBP), bp(even.TimingRiskBP))
	}
	if !v.a.hasBook() {
		return row
	}
	losses := labelled("Crisis loss", "Tail loss")
	if p := v.a.jobs.proposal.Value; p != nil && p.after != nil {
		losses.set(moved(p.before, p.after, crisisLoss), moved(p.before, p.after, tailLoss))
		losses[0].style = v.a.theme.Accent
	}
	return append(losses, row...)
}
