package tui

import (
	"cmp"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// What the Trade view can schedule.
const (
	tradeCut     = "cut"
	tradeEdits   = "edits"
	tradeOrders  = "orders"
	tradeProblem = "problem"
	tradePaper   = "example"
)

func (an *analysis) tradeSetting() setting.List {
	kinds := setting.OneOf("", tradeCut, tradeEdits, tradeOrders, tradeProblem, tradePaper)
	return setting.List{setting.Of(&an.Trade, "trade", kinds, "what to schedule: a cut of the crisis loss, the edited positions, orders of your own, a problem file, or the paper's example")}
}

func (a *app) tradeKind() string {
	switch {
	case a.analysis.Trade != "":
		return a.analysis.Trade
	case a.hasBook():
		return tradeCut
	}
	return tradePaper
}

// planRequest keeps of the plan's settings those that go with a kind of trade.
func (an *analysis) planRequest(kind string) workbench.PlanRequest {
	req := an.Plan
	req.Fit, req.Risk = an.Risk.Fit, nil
	req.Seed, req.Paper, req.Frontier = an.Risk.Seed, kind == tradePaper, kind != tradePaper && kind != tradeProblem
	if req.Frontier {
		req.Start = cmp.Or(req.Start, workbench.PlanStartNext) // so that the tickets have dates
	}
	if kind != tradeOrders {
		req.Orders, req.OrdersFile, req.Target = nil, "", ""
	}
	if kind != tradeProblem {
		req.Problem = ""
	}
	if kind != tradePaper {
		req.Alpha = 0
	}
	return req
}

func (v *tradeView) fields() []widget.Field {
	a, an := v.a, &v.a.analysis
	var settings setting.List
	switch a.tradeKind() {
	case tradeCut:
		if h := a.holdings(); h != nil && slices.ContainsFunc(h.Positions, func(p data.Position) bool { return p.Measure == data.ByWeight }) {
			settings = an.Risk.Book.Settings().Only("nav")
		}
		settings = slices.Concat(settings, an.Reduce.Settings().Except("lot"), an.Risk.Book.Settings().Only("option-price"), an.Plan.ScheduleSettings())
	case tradeEdits:
		settings = an.Plan.ScheduleSettings()
	case tradeOrders:
		settings = append(an.Plan.OrderSettings(), an.Plan.ScheduleSettings()...)
	case tradeProblem:
		settings = an.Plan.Settings().Only("problem")
	default:
		settings = an.Plan.Settings().Only("alpha")
	}
	if a.tradeKind() != tradeProblem && a.tradeKind() != tradePaper {
		when := an.Plan.TimeSettings().Except("intraday")
		when[0].Empty = workbench.PlanStartNext
		settings = append(settings, when...)
	}
	fields := a.fields(an.tradeSetting(), settings)
	fields[0].Value = a.tradeKind()
	return a.live(fields, a.jobs.reduce.Err, a.jobs.plan.Err)
}

// cutRequest is the cut as it is run: in the plan's lots, and at its costs.
func (an *analysis) cutRequest() workbench.ReduceRequest {
	req := an.Reduce
	if req.Costs = new(an.Plan); !req.Fractions {
		req.Lot = an.Plan.Lot
	}
	return req
}

// cutAsRun is cutRequest with the share that a cut to a limit has come to.
func (a *app) cutAsRun() workbench.ReduceRequest {
	req := a.analysis.cutRequest()
	if r := a.jobs.reduce.Value; r != nil && req.Cut == 0 {
		req.Cut = r.Request.Cut
	}
	return req
}
