package tui

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/backtest"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/task"
)

// A record is the forecasts of past falls, or why there are none.
type record struct {
	*workbench.BacktestResult
	lacking string
}

func (r *record) warnings() diag.List {
	if r.BacktestResult == nil {
		return nil
	}
	return r.Warnings
}

func (r *record) hasBook() bool { return r.Models[0].BookError != nil }

func (an *analysis) leastFall() setting.List {
	return setting.List{workbench.LeastFallSetting(&an.History.Least)}
}

func (v *historyView) backtest() workbench.BacktestRequest {
	req := workbench.DefaultBacktest()
	usual := req.Risk
	req.Risk, req.Least, req.HeldOnly = v.request().Risk, v.a.analysis.History.Least, v.a.hasBook()
	req.Risk.Horizon, req.Risk.Precision = max(req.Risk.Horizon, usual.Horizon), max(req.Risk.Precision, usual.Precision)
	req.Unused().Reset()
	return req
}

func (v *historyView) keepRecord(start bool, in workbench.RiskInputs) {
	a, req := v.a, v.backtest()
	keep(a, &a.jobs.record, start, fmt.Sprint(a.jobs.inputs.Revision, keyOf(req), keyOf(a.analysis.Edits)),
		func(ctx context.Context, run *task.Run[record]) (*record, error) {
			r, err := workbench.Backtest(ctx, in, req, run.Progress)
			if err != nil && diag.Of(err).Kind == backtest.NothingToTest {
				return &record{lacking: worded(err)}, nil
			}
			return &record{BacktestResult: r}, err
		})
}

func (v *historyView) addRecord() {
	j := &v.a.jobs
	shows := func(name string, fill func(*record) content) *panel {
		return &panel{name: name, awaits: []*task.State{&j.prices.State, &j.inputs.State, &j.record.State}, fill: from(&j.record, func(r *record) content {
			if r.BacktestResult == nil {
				return idleContent(r.lacking + ".")
			}
			return fill(r)
		})}
	}
	v.falls = shows("Past falls", func(r *record) content {
		t := present.BacktestFalls(r.BacktestResult)
		if r.hasBook() {
			t = present.BacktestBook(r.BacktestResult)
		}
		t.Notes = nil
		return tableContent(t)
	})
	v.falls.table.Priority = []string{"book_loss", "realised", "calibrated", "loss_p05", "loss_p95", "market_loss", "dcc"}
	v.falls.export = func() table.Table {
		if r := j.record.Value.BacktestResult; r != nil {
			return present.BacktestRows(r)
		}
		return v.falls.content.sheet()
	}
	v.scatter = shows("Falls in a chart", func(r *record) content {
		if figures := present.BacktestFigures(r.BacktestResult); len(figures) > 0 {
			return figureContent(figures[0])
		}
		return idleContent("Nothing could be modelled before these falls.")
	})
	v.scores = shows("Models' scores", func(r *record) content { return tableContent(present.BacktestScores(r.BacktestResult)) })
}

// score returns the record of the loss model in use.
func (v *historyView) score(r *record) backtest.ModelScore {
	if v.a.analysis.Risk.LossModel == risk.DCC {
		return r.Models[1]
	}
	return r.Models[0]
}

func (v *historyView) answer() tile {
	a, r := v.a, v.a.jobs.record.Value
	switch {
	case r == nil:
		return a.unanswered("Can I trust it?")
	case r.BacktestResult == nil || !r.hasBook() && v.score(r).Accuracy == nil:
		return tile{"Untested.", "These prices hold no great fall to test the model on.", a.theme.Warn}
	case !r.hasBook():
		s := v.score(r)
		return tile{"In " + text.Plural(len(r.Falls), "past fall"), fmt.Sprintf("the mean asset's forecast was %s points too %s.", text.Fixed(100*math.Abs(s.MeanError), 1), highOrLow(s.MeanError)), a.theme.Strong}
	}
	falls := len(slices.DeleteFunc(slices.Clone(r.Falls), func(f backtest.Fall) bool { return f.BookLoss == nil }))
	inRange, style := *v.score(r).BookInRange, a.theme.Strong
	if inRange < 0.7 { // nine in ten should be
		style = a.theme.Warn
	}
	return tile{fmt.Sprintf("In %.0f of %s", inRange*float64(falls), text.Plural(falls, "past fall")), "the book's loss lay within the forecast's 5% to 95%.", style}
}

func highOrLow(forecastLessRealised float64) string {
	if forecastLessRealised < 0 {
		return "low"
	}
	return "high"
}

func (v *historyView) headline() tileRow {
	j := &v.a.jobs
	row := labelled("Book's forecasts", "Over the limit", "An asset's miss", "Assets past 95%", "Rank correlation")
	if r := j.record.Value; r != nil && r.BacktestResult != nil {
		s := v.score(r)
		if s.BookError != nil {
			row[0].value = r.Book.Amount(math.Abs(*s.BookError)) + " too " + highOrLow(*s.BookError)
		}
		if s.Accuracy != nil && s.AboveP95 != nil {
			row[2:].set(text.Fixed(100*s.RMSE, 1)+" points", text.Percent(*s.AboveP95))
		}
		if s.Accuracy != nil && s.RankCorrelation != nil {
			row[4].value = text.Fixed(*s.RankCorrelation, 2)
		}
	}
	if h := j.history.Value; h != nil {
		over := slices.DeleteFunc(slices.Clone(h.Dates), func(d workbench.HistoryDate) bool { return d.Portfolio.Breach() == "" })
		row[1].value = fmt.Sprintf("%d of %s", len(over), text.Plural(len(h.Dates), "date"))
	}
	switch {
	case !v.a.hasBook():
		return row[2:]
	case v.request().Risk.Limit == 0:
		return slices.Delete(row, 1, 2)
	}
	return row
}
