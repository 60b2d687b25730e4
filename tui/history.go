package tui

import (
	"context"
	"fmt"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/layout"
	"github.com/tailpath/tailpath/tui/internal/task"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// The History view shows the risk as it stood on past dates, and how well it foretold the losses.
type historyView struct {
	view
	a *app

	settings, lines, dates, verdict, forecast, book, srisk *panel
}

func newHistoryView(a *app) *view {
	type result = workbench.HistoryResult
	v, j := &historyView{a: a}, &a.jobs
	shows := func(name string, fill func(*result) content) *panel {
		awaits := []*task.State{&j.prices.State, &j.inputs.State, &j.history.State}
		return &panel{name: name, awaits: awaits, sources: []*task.State{&j.history.State}, fill: from(&j.history, fill)}
	}
	total := func(last bool) func(*result) content {
		return func(h *result) content {
			figures := present.HistoryTotals(h)
			switch {
			case len(figures) == 0:
				return content{}
			case last:
				return figureContent(figures[len(figures)-1])
			}
			return figureContent(figures[0])
		}
	}
	scored := func() bool { return a.analysis.History.Score }
	v.settings = &panel{name: "History", form: &widget.Form{Fields: v.fields}}
	v.lines = shows("LRMES through time", func(h *result) content {
		return figureContent(present.HistoryLines(h, a.analysis.History.Asset))
	})
	v.dates = shows("Dates", func(h *result) content { return tableContent(present.HistoryTable(h)) })
	v.dates.keys, v.dates.export = v.dateKeys, func() table.Table { return present.HistoryRows(j.history.Value) }
	v.verdict = shows("Score", func(h *result) content {
		if !h.Scored() {
			return noteContent("No date has a whole horizon of prices after it, so none can be scored.")
		}
		return tableContent(present.HistoryVerdict(h))
	})
	v.forecast = shows("Forecast against realised loss", v.forecastOnDate)
	v.forecast.follows = func() string { return v.dates.table.State().Row }
	v.book, v.srisk = shows("Book's loss", total(false)), shows("SRISK in total", total(true))
	v.verdict.offered, v.forecast.offered, v.book.offered, v.srisk.offered = scored, scored, a.hasBook, a.book.srisk.offered
	v.view = view{
		name: "History", arrange: v.arrange, keys: v.assetKeys, jobs: v.keepHistory, linked: []*panel{v.lines, v.book, v.srisk},
		panels:   []*panel{v.lines, v.settings, v.verdict, v.dates, v.forecast, v.book, v.srisk},
		commands: func() [][]string { return [][]string{a.command("history", v.request().Args())} },
		warnings: func() diag.List { return warningsOf(&j.history, func(h *result) diag.List { return h.Warnings }) },
	}
	return &v.view
}

func (v *historyView) fields() []widget.Field {
	settings := &v.a.analysis.History
	asset := setting.Of(&settings.Asset, "asset", setting.Series.Or("mean of all"), "whose LRMES to draw")
	return v.a.live(v.a.fields(setting.List{asset}, settings.Settings()), v.a.jobs.history.Err)
}

func (v *historyView) request() workbench.HistoryRequest {
	req := v.a.analysis.History.HistoryRequest
	req.Risk = v.a.request()
	return req
}

func (v *historyView) keepHistory(shown bool) {
	a, j, req := v.a, &v.a.jobs, v.request()
	var in workbench.RiskInputs
	if j.inputs.Done() {
		in = *j.inputs.Value
		in.Holdings = a.holdings()
	}
	keep(a, &j.history, shown && j.inputs.Done(),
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
		return noteContent(fmt.Sprintf("The horizon after %s has not passed within the prices.", d.AsOf))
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
		{Keys: "down j n", Hint: "next asset", Help: "draw the next asset", Do: step(1)},
		{Keys: "up k p", Help: "draw the previous asset", Do: step(-1)},
	}
}

func (v *historyView) dateKeys() []widget.Action {
	date, err := data.ParseDate(v.dates.table.Current())
	if err != nil {
		return nil
	}
	return []widget.Action{{Keys: "enter", Hint: "go to date", Help: "show the book as of this date", Do: func() {
		v.a.analysis.Risk.Fit.AsOf = date
		v.a.goTo(0)
		v.a.say("The book as of " + date.String() + "; d changes the date.")
	}}}
}

func (v *historyView) arrange(s *stage) layout.Drawing {
	const settingsWidth = 24
	if s.wide() && s.tall() {
		top := layout.Columns(s.share(3, v.lines), layout.Flex(2, layout.Rows(s.share(1, v.book), s.share(1, v.srisk))))
		if !v.book.applies() && !v.srisk.applies() {
			top = s.place(v.lines)
		}
		left := layout.Rows(layout.Fixed(7, layout.Columns(layout.Fixed(settingsWidth+2, s.place(v.settings)), s.share(1, v.verdict))), s.share(1, v.dates))
		return layout.Rows(layout.Flex(4, top), layout.Flex(5, layout.Columns(layout.Flex(2, left), s.share(1, v.forecast))))
	}
	return layout.Rows(layout.Flex(1, s.spare(v.lines)),
		layout.Fixed(max(6, s.h/4), layout.Columns(layout.Fixed(settingsWidth, s.place(v.settings)), s.share(1, firstOffered(v.verdict, v.dates)))))
}
