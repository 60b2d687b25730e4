package tui

import (
	"context"
	"fmt"
	"slices"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/task"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// The Book view ranks the positions, or without holdings the assets, by their loss in the crisis.
type bookView struct {
	view
	a *app

	positions, paths, losses, market, whole, summary, replays, unmodelled, srisk, atRisk, backtest, exceedances *panel
}

// riskPanel shows something of the book's result.
func (a *app) riskPanel(name string, fill func(*workbench.RiskResult) content) *panel {
	return &panel{name: name, fill: from(&a.jobs.priced, fill), awaits: a.jobs.toRisk(), sources: []*task.State{&a.jobs.risk.State}}
}

func marketFan(r *workbench.RiskResult) content { return figureContent(present.CrisisFan(r, r.Market)) }

func newBookView(a *app) *view {
	type result = workbench.RiskResult
	b, j := &bookView{a: a}, &a.jobs
	b.positions = a.riskPanel("Positions", b.ranking)
	b.positions.keys, b.positions.table.Leads = b.positionKeys, true
	b.paths = a.riskPanel("Paths", func(r *result) content { return figureContent(present.CrisisFan(r, b.series())) })
	b.losses = a.riskPanel("Loss", func(r *result) content { return figureContent(present.LossHistogram(r, b.series())) })
	b.paths.follows, b.losses.follows = b.series, b.series
	b.market = a.riskPanel("Market's paths", marketFan)
	b.summary = a.riskPanel("Summary", summary)
	b.whole = a.riskPanel("Book's loss", func(r *result) content { return figureContent(present.BookHistogram(r.Portfolio)) })
	b.whole.offered = a.hasBook
	b.replays = a.riskPanel("Replays", func(r *result) content {
		if len(r.Portfolio.Replays) == 0 {
			return noteContent("The market has had no great fall to replay; b sets any dates.")
		}
		return tableContent(present.ReplayTable(r.Portfolio))
	})
	b.replays.offered = func() bool { return a.hasBook() && (len(a.analysis.Source.Files) > 0 || a.analysis.Source.Demo) }
	b.unmodelled = a.riskPanel("Not modelled", func(r *result) content { return tableContent(present.UnmodelledTable(r.Portfolio)) })
	b.unmodelled.offered = func() bool {
		r := j.priced.Value
		return r != nil && r.Portfolio != nil && len(r.Portfolio.Unmodelled) > 0
	}
	b.srisk = a.riskPanel("SRISK", func(r *result) content { return tableContent(present.SRISKTable(r)) })
	b.srisk.offered = func() bool { return a.analysis.Risk.SRISK.Caps != "" }
	toVaR := j.toFitted(&j.atRisk.State)
	b.atRisk = &panel{name: "Value at risk", awaits: toVaR, fill: from(&j.atRisk, func(r *workbench.VaRResult) content {
		t := present.VaRTable(r)
		t.Title = present.VaRTitle(r)
		return tableContent(t)
	})}
	b.backtest = &panel{name: "Backtest", awaits: toVaR, offered: func() bool { return a.analysis.VaR.Backtest },
		fill: from(&j.atRisk, func(r *workbench.VaRResult) content { return tableContent(present.BacktestTable(r)) })}
	b.exceedances = &panel{name: "Losses against VaR", awaits: toVaR, offered: b.backtest.offered, fill: from(&j.atRisk, func(r *workbench.VaRResult) content {
		figure, _ := present.BacktestFigure(r) // there is one, as a backtest was asked for
		return figureContent(figure)
	})}
	b.view = view{
		name: "Book", arrange: b.arrange, keys: b.viewKeys, jobs: b.keepVaR, commands: b.commands,
		panels: []*panel{b.positions, b.paths, b.losses, b.whole, b.market, b.summary, b.replays, b.unmodelled, b.srisk, b.atRisk, b.backtest, b.exceedances},
		warnings: func() diag.List {
			return warningsOf(&j.atRisk, func(r *workbench.VaRResult) diag.List { return r.Warnings })
		},
	}
	a.book = b
	return &b.view
}

func warningsOf[T any](t *task.Task[T], list func(*T) diag.List) diag.List {
	if t.Value == nil {
		return nil
	}
	return list(t.Value)
}

func (b *bookView) keepVaR(shown bool) {
	a := b.a
	in, ready := a.currentInputs()
	req := a.analysis.varRequest(a.request())
	keep(a, &a.jobs.atRisk, shown && ready && (a.jobs.risk.Value != nil || !a.jobs.risk.Running()),
		fmt.Sprint(a.jobs.fittedKey(), keyOf(req), keyOf(a.analysis.Edits)),
		func(ctx context.Context, run *task.Run[workbench.VaRResult]) (*workbench.VaRResult, error) {
			return workbench.VaR(ctx, in, req, run.Progress)
		})
}

func (b *bookView) commands() [][]string {
	a := b.a
	return [][]string{a.command("risk", a.withReplays(a.request()).Args()), a.command("var", a.analysis.varRequest(a.request()).Args())}
}

// series returns the name of the series under the cursor, or else the market's.
func (b *bookView) series() string {
	r, row := b.a.jobs.priced.Value, b.positions.table.Current()
	if r == nil {
		return ""
	}
	if r.Portfolio != nil {
		for _, c := range r.Portfolio.Contributions {
			if text.Clean(c.Name) == row {
				return c.Series
			}
		}
	}
	for _, asset := range r.Assets {
		if text.Clean(asset.Name) == row {
			return asset.Name
		}
	}
	return r.Market
}

func (b *bookView) ranking(r *workbench.RiskResult) content {
	t, gauge := present.RiskTable(r), "lrmes"
	t.Title, t.Notes = "Assets by LRMES", nil
	if r.Portfolio != nil {
		t, gauge = present.ContributionTable(r), "expected_loss"
		t.Title = "Positions by contribution"
	}
	if edits := b.a.analysis.Edits; len(edits) > 0 {
		names := make([]string, len(edits))
		for i, edit := range edits {
			names[i] = edit.Name
		}
		t.Title += " · edited: " + text.List(names, 3)
	}
	if n := len(r.Skipped); n > 0 && r.Portfolio == nil {
		t.Title += fmt.Sprintf(" · %d skipped (! says why)", n)
	}
	b.positions.table.Gauge = gauge
	return tableContent(t)
}

func summary(r *workbench.RiskResult) content {
	c := content{facts: present.RiskFacts(r), notes: []string{present.ErrorCaveat}}
	if r.Portfolio != nil {
		c.facts = append(present.PortfolioFacts(r.Portfolio), c.facts...)
	}
	return c
}

func (b *bookView) positionKeys() []widget.Action {
	a, row := b.a, b.positions.table.Current()
	if row == "" {
		return nil
	}
	if !a.hasBook() {
		return []widget.Action{{Keys: "enter", Hint: "hold it", Help: "start a book with a position in this asset", Do: func() { a.askPosition(b.series()) }}}
	}
	actions := []widget.Action{
		{Keys: "enter", Hint: "edit", Help: "change the position's size", Do: func() { a.askPosition(row) }},
		{Keys: "+ =", Help: "add a tenth to the position", Do: func() { a.scalePosition(row, 1.1) }},
		{Keys: "-", Help: "take a tenth off the position", Do: func() { a.scalePosition(row, 0.9) }},
		{Keys: "x", Help: "close the position", Do: func() { a.scalePosition(row, 0) }},
	}
	if slices.ContainsFunc(a.analysis.Edits, func(e positionEdit) bool { return text.Clean(e.Name) == row }) {
		actions = append(actions, widget.Action{Keys: "u", Hint: "undo", Help: "undo the position's edit", Do: func() { a.undoEdit(row) }})
	}
	return actions
}

func (b *bookView) viewKeys() []widget.Action {
	a := b.a
	undo := ""
	if len(a.analysis.Edits) > 0 {
		undo = "undo all"
	}
	return []widget.Action{
		{Keys: "a", Help: "add a position", Do: func() { a.askPosition("") }},
		{Keys: "U", Hint: undo, Help: "undo the edits of all positions", Do: func() { a.analysis.Edits = nil }},
		{Keys: "b", Hint: "book", Help: "set the limit, NAV, proxies, replays, VaR and SRISK", Do: func() { a.edit("Book settings", a.bookFields) }},
	}
}

func (a *app) bookFields(draft *analysis) []widget.Field {
	return a.fields(draft.Risk.BookSettings(), draft.VaR.OwnSettings().Except("start", "refit"), draft.Risk.SRISK.Settings())
}
