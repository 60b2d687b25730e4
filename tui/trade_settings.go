package tui

import (
	"slices"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/text"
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

var tradeKinds = oneOf(tradeCut, tradeOrders, tradeProblem, tradePaper)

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
		req.Orders, req.OrdersFile = nil, ""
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
	kind := bind("Trade", &an.Trade, tradeKinds, "What to schedule: a cut of the crisis loss, orders of your own, a problem file, or the paper's example.")
	kind.Value = a.tradeKind()
	fields := []widget.Field{kind}
	switch a.tradeKind() {
	case tradeCut:
		cut := &an.Reduce
		fields = append(append(fields,
			bind("Cut", &cut.Cut, fraction, "The share of the crisis loss to remove, with the least value traded."),
			bind("Max change", &cut.MaxChange, fractionOrNone, "The most that any position may shrink, such as 30%."),
			bind("Keep", &cut.Keep, wordList, "Positions to leave alone, between commas."),
			bind("Hedge", &cut.Hedge, a.optionalSeries("none"), "A series that may be sold short, such as the index."),
		), scheduleFields(&an.Plan)...)
		if h := a.holdings(); h != nil && slices.ContainsFunc(h.Positions, func(p data.Position) bool { return p.Measure == data.ByWeight }) {
			fields = slices.Insert(fields, 1, bind("NAV", &an.Risk.Book.NAV, or(amount, "not given"), "What the book's weights are shares of, such as 10m."))
		}
	case tradeOrders:
		fields = append(append(fields,
			bind("Order", &an.Plan.Orders, listOf(workbench.ParseOrder, sharesOf), "NAME:SHARES, between commas; negative sells."),
			bind("Orders", &an.Plan.OrdersFile, or(filePath, "no file"), "A file of orders, with names and shares."),
		), scheduleFields(&an.Plan)...)
	case tradeProblem:
		fields = append(fields, bind("Problem", &an.Plan.Problem, or(filePath, "no file"), "A JSON file that states the costs and limits in full."))
	default:
		fields = append(fields, bind("Alpha", &an.Plan.Alpha, amount.suggesting("0", "0.5"), "The cost for each share traded, in the paper's example."))
	}
	return a.live(fields, a.jobs.reduce.Err, a.jobs.plan.Err)
}

func sharesOf(a workbench.PlanAmount) string {
	return strings.TrimPrefix(a.Name+":"+grouped(a.Shares), ":")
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

func scheduleFields(plan *workbench.PlanRequest) []widget.Field {
	basisPoints := codec[float64]{parse: text.ParseFraction, format: func(v float64) string { return text.Significant(1e4*v, 6) + "bp" }}
	return []widget.Field{
		bind("Days", &plan.Days, wholeNumber, "The trading days to finish in."),
		bind("Urgency", &plan.Urgency, words.suggesting("low", "medium", "high"), "How much cost to accept in order to finish sooner; a number is the risk aversion."),
		bind("ADV", &plan.ADV, listOf(workbench.ParseADV, sharesOf).orElse("the files'"),
			"Shares traded a day: 5m for all that have no volume, or NAME=5m, between commas."),
		bind("Participation", &plan.MaxParticipation, fractionOrNone, "The most of a period's volume to take, such as 10%."),
		bind("Slices", &plan.Slices, wholeNumber, "The periods in a day."),
		bind("Spread", &plan.Spread, basisPoints, "From bid to ask, such as 2bp; a trade pays half."),
		bind("Impact", &plan.Impact, amount, "The factor of the square-root law; published estimates run from 0.3 to 1."),
		bind("Lot", &plan.Lot, or(amount, "1"), "Every trade is a multiple of this."),
		bind("Fee", &plan.Fee, amount, "The cost of each ticket."),
		bind("Blackout", &plan.Blackouts, listOf(workbench.ParseBlackout, workbench.PlanBlackout.String), "Days without trades: DAY or NAME:DAY, between commas."),
	}
}
