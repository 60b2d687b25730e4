package tui

import (
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// What the Trade view can schedule.
const (
	tradeCut     = "cut"
	tradeOrders  = "orders"
	tradeProblem = "problem"
	tradePaper   = "example"
)

func (an *analysis) tradeSetting() setting.List {
	kinds := setting.OneOf("", tradeCut, tradeOrders, tradeProblem, tradePaper)
	return setting.List{setting.Of(&an.Trade, "trade", kinds, "what to schedule: a cut of the crisis loss, orders of your own, a problem file, or the paper's example")}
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
	req.Seed, req.Paper, req.Frontier = an.Risk.Seed, kind == tradePaper, kind == tradeCut || kind == tradeOrders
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
		settings = slices.Concat(settings, an.Reduce.Settings().Except("lot", "minimise"), an.Plan.ScheduleSettings())
	case tradeOrders:
		settings = append(an.Plan.OrderSettings(), an.Plan.ScheduleSettings()...)
	case tradeProblem:
		settings = an.Plan.Settings().Only("problem")
	default:
		settings = an.Plan.Settings().Only("alpha")
	}
	fields := a.fields(an.tradeSetting(), settings)
	fields[0].Value = a.tradeKind()
	return a.live(fields, a.jobs.reduce.Err, a.jobs.plan.Err)
}

// remedyKeys offers a short way to the field that an error is about.
func (v *tradeView) remedyKeys() []widget.Action {
	for _, field := range v.fields() {
		if field.Problem != "" {
			return []widget.Action{{Keys: "x", Hint: "set " + field.Label, Help: "type the setting that the error is about", Do: func() {
				v.focusOn(v.settings)
				v.settings.form.Edit(field.Label)
			}}}
		}
	}
	return nil
}
