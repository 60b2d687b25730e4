package tui

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/task"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// The Trade view turns a cut into orders, and orders into a schedule.
type tradeView struct {
	view
	a      *app
	chosen string

	settings, orders, comparison, approaches, losses, schedule, pace, paths, frontier, costs, limits, assumptions, tickets, crisis *panel
}

func newTradeView(a *app) *view {
	type cut = workbench.ReduceResult
	type plan = workbench.PlanResult
	v, j := &tradeView{a: a}, &a.jobs
	cutting := func() bool { return a.tradeKind() == tradeCut }
	priced := func() bool { return a.tradeKind() != tradePaper && a.tradeKind() != tradeProblem }
	ofCut := func(name string, fill func(*cut) content) *panel {
		return &panel{name: name, offered: cutting, fill: from(&j.reduce, fill)}
	}
	ofPlan := func(name string, fill func(*plan) content) *panel {
		return &panel{name: name, fill: from(&j.plan, fill)}
	}
	proposed := func(name string, fill func(*proposal) content) *panel {
		return &panel{name: name, offered: priced, fill: from(&j.proposal, fill)}
	}
	v.settings = &panel{name: "Trade", form: &widget.Form{Fields: v.fields}}
	v.orders = proposed("Orders", func(p *proposal) content {
		if len(p.orders) == 0 {
			return noteContent("No orders.")
		}
		return tableContent(present.OrderEffects(p.orders, p.before, p.after))
	})
	v.orders.table.Leads, v.orders.table.Priority = true, []string{"shares", "value", "loss_change", "side"}
	v.comparison = proposed("Before and after", func(p *proposal) content {
		if p.after == nil {
			return idleContent("There is no book to compare.")
		}
		return tableContent(present.BeforeAndAfter(p.before, p.after))
	})
	v.comparison.least = leastWidth
	limitsAfter := proposed("Limits after", func(p *proposal) content {
		t := present.LimitRows(p.after, p.verdicts, nil)
		t.Title = "Limits after the orders"
		return tableContent(t)
	})
	limitsAfter.offered = func() bool { return priced() && a.book.limits.applies() }
	limitsAfter.least, limitsAfter.table.Priority = leastWidth, a.book.limits.table.Priority
	v.approaches = ofCut("Other ways", func(r *cut) content {
		if len(r.Orders) == 0 {
			return idleContent("There is nothing to cut.")
		}
		c := tableContent(present.ReduceComparison(r))
		c.title = "Other ways to the same cut"
		return c
	})
	v.losses = ofCut("Loss before and after", func(r *cut) content { return figureContent(present.ReduceHistogram(r)) })
	v.schedule = ofPlan("Schedule", func(r *plan) content {
		t := present.PlanSchedule(r, 8)
		for i, c := range t.Columns {
			if day, err := time.Parse(time.DateOnly, c.Heading); err == nil {
				t.Columns[i].Heading = day.Format("2 Jan")
			}
		}
		return tableContent(t)
	})
	v.pace = ofPlan("Trades by period", func(r *plan) content { return figureContent(present.PlanScheduleFigure(r)) })
	v.paths = ofPlan("Path of the order", func(r *plan) content {
		if !priced() {
			return figureContent(present.PlanPathsFigure(r, v.chosenAsset(r)))
		}
		return figureContent(present.HoldingFigure(r, v.chosenAsset(r)))
	})
	v.paths.follows = v.chosenName
	v.frontier = ofPlan("Cost and risk", func(r *plan) content { return figureContent(present.PlanFrontierFigure(r)) })
	v.costs = ofPlan("Costs", func(r *plan) content { return tableContent(present.PlanCosts(r)) })
	v.limits = ofPlan("Limits that bind", func(r *plan) content {
		if len(r.Binding) == 0 {
			return idleContent("No limit holds the schedule back.")
		}
		return tableContent(present.PlanLimits(r))
	})
	v.assumptions = ofPlan("Assumptions", func(r *plan) content { return tableContent(present.PlanAssumptions(r)) })
	v.tickets = ofPlan("Tickets", func(r *plan) content { return tableContent(present.PlanTickets(r)) })
	v.crisis = ofPlan("Crisis loss by day", func(r *plan) content { return figureContent(present.PlanCrisisFigure(r)) })
	shortfall := ofPlan("Shortfall", func(r *plan) content { return tableContent(present.PlanShortfall(r)) })
	shortfall.offered = func() bool { return priced() && a.analysis.Plan.Now != "" }
	v.comparison.offered = func() bool { return priced() && a.hasBook() }
	v.schedule.least = leastWidth
	v.frontier.offered, v.assumptions.offered, v.crisis.offered = priced, priced, func() bool { return priced() && a.hasBook() }
	v.orders.export = func() table.Table {
		return present.OrdersFile(&cut{Trades: portfolio.Trades{Orders: j.proposal.Value.orders}})
	}
	v.schedule.export = func() table.Table { return present.PlanTicketsFile(j.plan.Value) }
	v.tickets.table.Priority = []string{"name", "shares", "side", "holding", "value"}
	v.tickets.export = v.schedule.export
	v.view = view{
		name: "Trade", answer: v.answer, headline: v.headline, keys: v.viewKeys, jobs: v.keepPlan, commands: v.commands,
		panels: []*panel{v.orders, v.schedule, shortfall, v.comparison, v.paths, limitsAfter, v.tickets, v.settings, v.crisis, v.costs, v.limits, v.frontier, v.approaches, v.losses, v.pace, v.assumptions},
		warnings: func() diag.List {
			return slices.Concat(warningsOf(&j.plan, func(r *plan) diag.List { return r.Warnings }), warningsOf(&j.reduce, func(r *cut) diag.List { return r.Warnings }))
		},
	}
	a.trade = v
	return &v.view
}

// chosenName is the row under the cursor of the orders, or of the schedule or the tickets while one of those has the focus.
func (v *tradeView) chosenName() string {
	if p := v.focused(); p == v.schedule || p == v.tickets || p == v.orders {
		v.chosen = p.table.Current()
	}
	return v.chosen
}

// chosenAsset is the one of that name, or else the one with the most to trade.
func (v *tradeView) chosenAsset(r *workbench.PlanResult) int {
	for i, asset := range r.Assets {
		if name := v.chosenName(); name != "" && text.Clean(asset.Name) == name {
			return i
		}
	}
	return present.PlanLargest(r)
}

func (v *tradeView) keepPlan(shown bool) {
	a, j, kind := v.a, &v.a.jobs, v.a.tradeKind()
	awaits := []*task.State{&j.proposal.State, &j.plan.State}
	switch kind {
	case tradeCut, tradeEdits:
		awaits = append(j.toRisk(&j.reduce.State), awaits...)
	case tradeOrders:
		awaits = append(awaits, &j.prices.State, &j.inputs.State)
	}
	for _, p := range v.panels {
		p.awaits = awaits
	}
	priced, cut := j.priced.Value, a.analysis.cutRequest()
	limit, limited := a.limitOn(map[bool]portfolio.Measure{false: portfolio.CrisisLoss, true: portfolio.TailLoss}[cut.Measure == workbench.CutTail])
	keep(a, &j.reduce, shown && kind == tradeCut && j.settled() && !j.limits.Running(), fmt.Sprint(j.priced.Revision, kind, cut.Args(), limit.Limit),
		func(ctx context.Context, run *task.Run[workbench.ReduceResult]) (*workbench.ReduceResult, error) {
			if cut.Cut == 0 && limited && limit.Value != nil {
				return cutWithin(ctx, priced, cut, limit, run.Progress)
			}
			return workbench.Reduce(ctx, priced, cut, run.Progress)
		})

	propose := func() {
		j.proposal.Derive(fmt.Sprint(kind, j.priced.Revision, j.standing.Revision, j.reduce.Revision, kind == tradeOrders && j.plan.Done()), v.propose)
	}
	propose()
	defer propose() // typed orders come from the plan, which may be dropped below

	req, src := v.request(), a.source()
	open, fitted := a.currentInputs()
	ready, upstream := true, ""
	switch kind {
	case tradeCut, tradeEdits:
		ready, upstream = j.proposal.Done() && len(j.proposal.Value.orders) > 0, fmt.Sprint(j.priced.Revision, j.reduce.Revision)
	case tradeOrders:
		if ready, upstream = fitted, fmt.Sprint(j.fittedKey(), keyOf(a.analysis.Edits)); !a.hasBook() && j.inputs.Done() {
			ready, open = true, *j.inputs.Value // orders alone need no market to be fitted
		}
	}
	orders, crisis := j.proposal.Value, priced
	if kind == tradeEdits {
		crisis = j.risk.Value
	}
	keep(a, &j.plan, shown && ready, fmt.Sprint(upstream, kind, keyOf(req)),
		func(ctx context.Context, run *task.Run[workbench.PlanResult]) (*workbench.PlanResult, error) {
			in, err := planInputs(ctx, kind, src, req, open, orders, crisis)
			if err != nil {
				return nil, err
			}
			return workbench.Plan(ctx, in, req, run.Progress)
		})
}

// request is the plan's request as it is run: with a book, it follows the crisis loss too.
func (v *tradeView) request() workbench.PlanRequest {
	req := v.a.analysis.planRequest(v.a.tradeKind())
	req.Workers = v.a.options.Workers
	if v.a.hasBook() && req.Frontier {
		req.Risk = new(v.a.request())
	}
	return req
}

func planInputs(ctx context.Context, kind string, src workbench.Source, req workbench.PlanRequest,
	open workbench.RiskInputs, proposed *proposal, crisis *workbench.RiskResult) (in workbench.PlanInputs, err error) {
	switch {
	case req.Stated():
		return workbench.LoadPlanInputs(ctx, src, req, nil)
	case kind == tradeProblem:
		return in, diag.New(diag.BadSetting, "", "{problem}: name a problem file")
	case open.Prices == nil:
		return in, errors.New("a schedule needs prices; o opens some")
	case kind == tradeCut || kind == tradeEdits:
		if in.Orders, err = proposed.inShares(); err != nil {
			return in, err
		}
		in.Risk = crisis
	case len(req.Orders) == 0 && req.OrdersFile == "" && req.Target == "":
		example := open.Prices.Series[len(open.Prices.Series)-1].Name
		return in, diag.New(diag.BadSetting, "", "{order}: type an order, such as %s:-5000 to sell", example)
	}
	in.Prices, in.Book = open.Prices, open
	err = in.LoadFiles(ctx, src, req)
	return in, err
}

func (v *tradeView) commands() [][]string {
	const ordersFile = "orders.csv"
	a, req := v.a, v.request()
	switch a.tradeKind() {
	case tradeCut:
		req.OrdersFile = ordersFile
		reduce := slices.Concat(a.withReplays(a.request()).Args(), a.cutAsRun().Args(), []string{"--out", ordersFile})
		return [][]string{a.command("reduce", reduce), a.command("plan", req.Args())}
	case tradeEdits:
		if p := a.jobs.proposal.Value; p != nil {
			orders, _ := p.inShares() // the view shows the error
			for _, o := range orders {
				req.Orders = append(req.Orders, workbench.PlanAmount{Name: o.Name, Shares: o.Shares})
			}
		}
		fallthrough
	case tradeOrders:
		return [][]string{a.command("plan", req.Args())}
	}
	return [][]string{append([]string{"plan"}, req.Args()...)}
}
