package tui

import (
	"context"
	"fmt"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/task"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// The History view shows the risk as it stood on past dates, and how well it foretold the losses.
type historyView struct {
	view
	a *app

	falls, scatter, scores, settings, lines, dates, verdict, forecast, book, srisk *panel
}

func newHistoryView(a *app) *view {
	type result = workbench.HistoryResult
	v, j := &historyView{a: a}, &a.jobs
	shows := func(name string, fill func(*result) content) *panel {
		awaits := []*task.State{&j.prices.State, &j.inputs.State, &j.record.State, &j.history.State}
		return &panel{name: name, awaits: awaits, sources: []*task.State{&j.history.State}, fill: from(&j.history, fill)}
	}
	scored := func() bool { return a.analysis.History.Score }
	v.settings = &panel{name: "History", form: &widget.Form{Fields: v.fields}}
	v.lines = shows("LRMES through time", func(h *result) content {
		return v.marked(present.HistoryLines(h, a.analysis.History.Asset))
	})
	v.dates = shows("Dates", func(h *result) content { return tableContent(present.HistoryTable(h)) })
	v.dates.keys, v.dates.export = v.dateKeys, func() table.Table { return present.HistoryRows(j.history.Value) }
	v.verdict = shows("Score", func(h *result) content {
		if !h.Scored() {
			return idleContent("No date has a whole horizon of prices after it, so none can be scored.")
		}
		return tableContent(present.HistoryVerdict(h))
	})
	v.forecast = shows("Forecast against realised loss", v.forecastOnDate)
	v.forecast.follows = func() string { return v.dates.table.State().Row }
	v.book = shows("Book's loss", func(h *result) content { return v.marked(present.HistoryAgainstLimit(h)) })
	v.srisk = shows("SRISK in total", func(h *result) content {
		figures := present.HistoryTotals(h)
		return v.marked(figures[len(figures)-1])
	})
	v.verdict.offered, v.forecast.offered, v.book.offered, v.srisk.offered = scored, scored, a.hasBook, a.book.srisk.offered
	v.addRecord()
	v.view = view{
		name: "History", answer: v.answer, headline: v.headline, keys: v.assetKeys, jobs: v.keepHistory, linked: []*panel{v.lines, v.book, v.srisk},
		panels: []*panel{v.falls, v.book, v.lines, v.scores, v.dates, v.scatter, v.verdict, v.forecast, v.settings, v.srisk},
		commands: func() [][]string {
			return [][]string{a.command("backtest", v.backtest().Args()), a.command("history", v.request().Args())}
		},
		warnings: func() diag.List {
			return slices.Concat(warningsOf(&j.record, (*record).warnings), warningsOf(&j.history, func(h *result) diag.List { return h.Warnings }))
		},
	}
	return &v.view
}

// marked shows a dated figure with a line at the as-of date.
func (v *historyView) marked(f chart.Figure) content {
	if asOf := v.a.analysis.Risk.Fit.AsOf; asOf != v.request().Risk.Fit.AsOf {
		f.Layers = append(f.Layers, chart.VRule{X: chart.Day(asOf.Time()), Name: "as of " + asOf.String(), Role: chart.Accent})
	}
	return figureContent(f)
}

func (v *historyView) fields() []widget.Field {
	settings := &v.a.analysis.History
	asset := setting.Of(&settings.Asset, "asset", setting.Series.Or("mean of all"), "whose LRMES to draw")
	return v.a.live(v.a.fields(setting.List{asset}, settings.Settings(), v.a.analysis.leastFall()), v.a.jobs.record.Err, v.a.jobs.history.Err)
}

func (v *historyView) request() workbench.HistoryRequest {
	req := v.a.analysis.History.HistoryRequest
	req.Risk = v.a.request()
	if until, asOf := v.a.analysis.History.Until, req.Risk.Fit.AsOf; until != nil && asOf != 0 && (*until == 0 || asOf < *until) {
		req.Risk.Fit.AsOf = *until
	}
	req.Risk.Floor = nil
	req.Risk.Limit = v.a.crisisLimit()
	return req
}

func (v *historyView) keepHistory(shown bool) {
	a, j, req := v.a, &v.a.jobs, v.request()
	var in workbench.RiskInputs
	if j.inputs.Done() {
		in = *j.inputs.Value
		in.Holdings = a.holdings()
	}
	start := shown && j.inputs.Done() && (j.idle() || j.fit.Err != nil)
	v.keepRecord(start, in)
	keep(a, &j.history, start && !j.record.Running(),
		fmt.Sprint(j.inputs.Revision, keyOf(req), keyOf(a.analysis.Edits)),
		func(ctx context.Context, run *task.Run[workbench.HistoryResult]) (*workbench.HistoryResult, error) {
			req.Partial = run.Partial
			return workbench.History(ctx, in, req, run.Progress)
		})
}

// date returns the date that was chosen in the table, or else the one before the worst fall.
func (v *historyView) date(h *workbench.HistoryResult) workbench.HistoryDate {
	for _, d := range h.Dates {
		if d.AsOf.String() == v.dates.table.State().Row {
			return d
		}
	}
	return h.WorstFollowed()
}

func (v *historyView) forecastOnDate(h *workbench.HistoryResult) content {
	d := v.date(h)
	if d.Score == nil {
		return idleContent(fmt.Sprintf("The horizon after %s has not passed within the prices.", d.AsOf))
	}
	return figureContent(present.ForecastAgainstRealised(d))
}

func (v *historyView) assetKeys() []widget.Action {
	step := func(by int) func() {
		return func() {
			names, shown := []string{""}, &v.a.analysis.History.Asset
			if fit := v.a.jobs.fit.Value; fit != nil {
				for _, asset := range fit.Assets {
					names = append(names, asset.Name)
				}
			}
			*shown = names[(max(slices.Index(names, *shown), 0)+by+len(names))%len(names)]
		}
	}
	return []widget.Action{
		{Keys: "n down j", Hint: "next asset", Help: "draw the next asset", Do: step(1)},
		{Keys: "p up k", Help: "draw the previous asset", Do: step(-1)},
	}
}

func (v *historyView) dateKeys() []widget.Action {
	date, err := data.ParseDate(v.dates.table.Current())
	if err != nil {
		return nil
	}
	return []widget.Action{{Keys: "enter", Hint: "go to date", Help: "show the book as of this date", Do: func() {
		v.a.analysis.History.Until, v.a.analysis.Risk.Fit.AsOf = new(v.request().Risk.Fit.AsOf), date
		v.a.goTo(&v.a.book.view)
		v.a.say("The book as of " + date.String() + "; d changes the date.")
	}}}
}
