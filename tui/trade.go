package tui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/layout"
	"github.com/tailpath/tailpath/tui/internal/task"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// The Trade view turns a cut into orders, and orders into a schedule.
type tradeView struct {
	view
	a *app

	settings, orders, comparison, losses, schedule, pace, paths, frontier, costs, limits, assumptions, tickets, crisis *panel
}

func newTradeView(a *app) *view {
	type cut = workbench.ReduceResult
	type plan = workbench.PlanResult
	v, j := &tradeView{a: a}, &a.jobs
	cutting := func() bool { return a.tradeKind() == tradeCut }
	priced := func() bool { return cutting() || a.tradeKind() == tradeOrders }
	ofCut := func(name string, fill func(*cut) content) *panel {
		return &panel{name: name, offered: cutting, awaits: j.toRisk(&j.reduce.State), fill: from(&j.reduce, fill)}
	}
	ofPlan := func(name string, fill func(*plan) content) *panel {
		return &panel{name: name, awaits: append([]*task.State{&j.plan.State}, j.toRisk(&j.reduce.State)...), fill: from(&j.plan, fill)}
	}
	v.settings = &panel{name: "Trade", form: &widget.Form{Fields: v.fields}}
	v.orders = ofCut("Orders", func(r *cut) content { return tableContent(present.OrdersTable(r)) })
	v.comparison = ofCut("Before and after", func(r *cut) content { return tableContent(present.ReduceComparison(r)) })
	v.losses = ofCut("Loss before and after", func(r *cut) content { return figureContent(present.ReduceHistogram(r)) })
	v.schedule = ofPlan("Schedule", func(r *plan) content { return tableContent(present.PlanSchedule(r, 8)) })
	v.pace = ofPlan("Trades by period", func(r *plan) content { return figureContent(present.PlanScheduleFigure(r)) })
	v.paths = ofPlan("Sampled paths", func(r *plan) content { return figureContent(present.PlanPathsFigure(r, v.chosenAsset(r))) })
	v.paths.follows = func() string { return v.schedule.table.State().Row }
	v.frontier = ofPlan("Cost and risk", func(r *plan) content { return figureContent(present.PlanFrontierFigure(r)) })
	v.costs = ofPlan("Costs", func(r *plan) content { return tableContent(present.PlanCosts(r)) })
	v.limits = ofPlan("Limits that bind", func(r *plan) content {
		if len(r.Binding) == 0 {
			return noteContent("No limit holds the schedule back.")
		}
		return tableContent(present.PlanLimits(r))
	})
	v.assumptions = ofPlan("Assumptions", func(r *plan) content { return tableContent(present.PlanAssumptions(r)) })
	v.tickets = ofPlan("Tickets", func(r *plan) content { return tableContent(present.PlanTickets(r)) })
	v.crisis = ofPlan("Crisis loss by day", func(r *plan) content { return figureContent(present.PlanCrisisFigure(r)) })
	v.frontier.offered, v.assumptions.offered, v.crisis.offered = priced, priced, func() bool { return priced() && a.hasBook() }
	v.orders.export = func() table.Table { return present.OrdersFile(j.reduce.Value) }
	v.schedule.export = func() table.Table { return present.PlanTicketsFile(j.plan.Value) }
	v.view = view{
		name: "Trade", arrange: v.arrange, keys: v.remedyKeys, jobs: v.keepPlan, commands: v.commands,
		panels: []*panel{v.settings, v.orders, v.schedule, v.comparison, v.pace, v.paths, v.frontier, v.crisis, v.losses, v.costs, v.limits, v.assumptions, v.tickets},
		warnings: func() diag.List {
			return slices.Concat(warningsOf(&j.plan, func(r *plan) diag.List { return r.Warnings }), warningsOf(&j.reduce, func(r *cut) diag.List { return r.Warnings }))
		},
	}
	return &v.view
}

// chosenAsset is the one chosen in the schedule, or else the one with the most to trade.
func (v *tradeView) chosenAsset(r *workbench.PlanResult) int {
	for i, asset := range r.Assets {
		if name := v.schedule.table.State().Row; name != "" && text.Clean(asset.Name) == name {
			return i
		}
	}
	return present.PlanLargest(r)
}

func (v *tradeView) keepPlan(shown bool) {
	a, j, kind := v.a, &v.a.jobs, v.a.tradeKind()
	priced, cut := j.priced.Value, a.analysis.Reduce
	keep(a, &j.reduce, shown && kind == tradeCut && j.settled(), fmt.Sprint(j.priced.Revision, kind, keyOf(cut)),
		func(ctx context.Context, _ *task.Run[workbench.ReduceResult]) (*workbench.ReduceResult, error) {
			return workbench.Reduce(ctx, priced, cut, nil)
		})

	req, src := v.request(), a.analysis.Source
	open, fitted := a.currentInputs()
	ready, upstream := true, ""
	switch kind {
	case tradeCut:
		ready, upstream = j.reduce.Done(), fmt.Sprint(j.reduce.Revision)
	case tradeOrders:
		if ready, upstream = fitted, fmt.Sprint(j.fittedKey(), keyOf(a.analysis.Edits)); !a.hasBook() && j.inputs.Done() {
			ready, open = true, *j.inputs.Value // orders alone need no market to be fitted
		}
	}
	orders := j.reduce.Value
	keep(a, &j.plan, shown && ready, fmt.Sprint(upstream, kind, keyOf(req)),
		func(ctx context.Context, run *task.Run[workbench.PlanResult]) (*workbench.PlanResult, error) {
			in, err := planInputs(ctx, kind, src, req, open, orders)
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
	open workbench.RiskInputs, cut *workbench.ReduceResult) (in workbench.PlanInputs, err error) {
	src.Stdin = strings.NewReader("") // the terminal is not to be read as a file
	switch {
	case req.Stated():
		return workbench.LoadPlanInputs(ctx, src, req, nil)
	case kind == tradeProblem:
		return in, diag.New(diag.BadSetting, "", "{problem}: name a problem file")
	case open.Prices == nil:
		return in, errors.New("a schedule needs prices; o opens some")
	case kind == tradeCut:
		in.Orders, in.Risk = cut.ShareOrders(), cut.Risk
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
		reduce := slices.Concat(a.withReplays(a.request()).Args(), a.analysis.Reduce.Args(), []string{"--out", ordersFile})
		return [][]string{a.command("reduce", reduce), a.command("plan", req.Args())}
	case tradeOrders:
		return [][]string{a.command("plan", req.Args())}
	}
	return [][]string{append([]string{"plan"}, req.Args()...)}
}

func (v *tradeView) headline() tileRow {
	kind, plan := v.a.tradeKind(), v.a.jobs.plan.Value
	if kind == tradePaper || kind == tradeProblem {
		row, name := labelled("Cost", "Even pace", "Tickets"), "the paper's example"
		if kind == tradeProblem {
			name = cmp.Or(v.a.analysis.Plan.Problem, "no file yet")
		}
		if plan != nil {
			for i, fact := range present.PlanFacts(plan)[:len(row)] {
				row[i] = tile{label: fact.Label, value: fact.Value}
			}
		}
		return append(tileRow{{label: "Problem", value: layout.CutLeft(text.Clean(name), 24)}}, row...)
	}
	row := labelled("Cost", "At an even pace", "Timing risk", "Even pace's risk", "To trade")
	if plan != nil {
		c, even := plan.Expected, plan.EvenPace
		bp := func(v float64) string { return text.Fixed(v, 1) + "bp" }
		row.set(bp(c.TradingBP), bp(even.TradingBP), bp(c.TimingRiskBP), bp(even.TimingRiskBP), text.Money(c.Value))
	}
	if kind == tradeOrders {
		return row
	}
	before := labelled("Crisis loss", "Cut")
	if r := v.a.jobs.reduce.Value; r != nil {
		before.set(text.Money(r.Before.ExpectedLoss)+" → "+text.Money(r.After.ExpectedLoss), text.Percent(r.Achieved))
		before[0].style = v.a.theme.Accent
	}
	return append(before, row...)
}

func (v *tradeView) arrange(s *stage) layout.Drawing {
	const narrowForm = 29
	rest := s.w - narrowForm
	beside := func(width int, others layout.Drawing) layout.Drawing {
		return layout.Columns(layout.Fixed(width, s.place(v.settings)), layout.Flex(1, others))
	}
	var body layout.Drawing
	switch {
	case s.wide() && s.tall():
		charts := layout.Columns(s.share(4, v.paths), layout.Flex(3, s.spare(v.pace)), s.share(3, v.frontier))
		body = layout.Rows(layout.Flex(v.tablesWeight(), beside(formWidth, v.tables(s))), layout.Flex(3, charts))
	case s.focused.content.table != nil && s.focused != v.orders && s.focused != v.schedule:
		body = s.place(s.focused) // a table needs the whole width
	case v.orders.applies() && s.focused.content.figure == nil:
		body = beside(narrowForm, layout.Rows(s.fitted(v.orders, rest, s.h/3), s.fitted(v.schedule, rest, s.h/3), layout.Flex(1, s.spare(v.comparison))))
	case v.frontier.applies() && s.focused.content.figure == nil:
		body = beside(narrowForm, layout.Rows(s.fitted(v.schedule, rest, s.h/3), layout.Flex(1, s.spare(v.paths))))
	default:
		body = beside(narrowForm, s.spare(v.paths))
	}
	return s.underTiles(v.headline(), body)
}

func (v *tradeView) tablesWeight() int {
	if v.frontier.applies() {
		return 4
	}
	return 2
}

// tables lays out the upper part of a large window.
func (v *tradeView) tables(s *stage) layout.Drawing {
	const costLines, leastChart = 6, 8
	half, room := s.w/3, (s.h-tileLines)*4/7-costLines
	var upper layout.Drawing
	if v.orders.applies() {
		left := layout.Rows(s.share(1, v.orders), s.share(1, v.schedule))
		if orders, schedule := s.need(v.orders, half, room), s.need(v.schedule, half, room); room-orders-schedule >= leastChart {
			left = layout.Rows(layout.Fixed(orders, s.place(v.orders)), layout.Fixed(schedule, s.place(v.schedule)), s.share(1, v.crisis))
		}
		upper = layout.Columns(layout.Flex(4, left), layout.Flex(5, layout.Rows(s.fitted(v.comparison, s.w, room-4), s.share(1, v.limits))))
	} else {
		lower := layout.Columns(s.share(1, v.limits), s.share(1, firstOffered(v.crisis, v.tickets)))
		upper = layout.Rows(s.fitted(v.schedule, s.w, room/3), layout.Flex(1, lower))
	}
	return layout.Rows(layout.Flex(1, upper), layout.Fixed(costLines, s.place(v.costs)))
}
