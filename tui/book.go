package tui

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/task"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// The Book view ranks the positions, or without holdings the assets, by their loss in the crisis.
type bookView struct {
	view
	a *app

	positions, limits, change, byGroup, paths, losses, market, whole, summary, replays, unmodelled, srisk, atRisk, backtest, exceedances *panel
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
	b.summary = a.riskPanel("NAV and sides", summary)
	b.summary.offered = a.hasBook
	b.byGroup = a.riskPanel("Groups", b.groups)
	b.byGroup.offered = func() bool { return len(b.positions.last.groups.Rows) > 0 }
	b.byGroup.follows = func() string { return strconv.FormatBool(b.grouped()) }
	b.byGroup.keys, b.byGroup.least, b.byGroup.table.Priority, b.byGroup.table.Gauge = b.groupKeys, leastWidth, present.PositionPriority, "expected_loss"
	b.positions.export = func() table.Table {
		if r := j.priced.Value; r.Portfolio == nil {
			return present.RiskRows(r)
		}
		return present.ContributionRows(j.priced.Value)
	}
	b.whole = a.riskPanel("Book's loss", func(r *result) content { return figureContent(present.BookHistogram(r.Portfolio)) })
	b.whole.offered = a.hasBook
	b.replays = a.riskPanel("Replays", func(r *result) content {
		if len(r.Portfolio.Replays) == 0 {
			return idleContent("The market has had no great fall to replay; b sets any dates.")
		}
		return tableContent(present.ReplayTable(r.Portfolio))
	})
	b.replays.offered = func() bool { return a.hasBook() && (len(a.analysis.Source.Files) > 0 || a.analysis.Source.Demo) }
	b.unmodelled = a.riskPanel("Not modelled", func(r *result) content { return tableContent(present.UnmodelledTable(r.Portfolio)) })
	b.unmodelled.least, b.replays.least, b.replays.table.Priority = leastWidth, leastWidth, []string{"loss", "market_loss", "share_of_nav"}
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
	options := a.riskPanel("Options", func(r *result) content { return tableContent(present.OptionTable(r.Portfolio)) })
	options.least, options.table.Priority = leastWidth, []string{"expected_loss", "exposure", "implied_volatility"}
	options.offered = func() bool {
		h := a.holdings()
		return h != nil && slices.ContainsFunc(h.Positions, func(p data.Position) bool { return p.Kind == data.Option })
	}
	b.addLimits()
	b.view = view{
		name: "Book", answer: b.answer, headline: b.headline, keys: b.viewKeys, jobs: func(shown bool) { b.keepVaR(shown); b.keepChange(shown) }, commands: b.commands,
		panels: []*panel{b.positions, b.limits, b.byGroup, b.unmodelled, b.srisk, b.backtest, b.exceedances, b.change, b.whole, b.replays, options, b.market, b.losses, b.summary, b.paths, b.atRisk},
		warnings: func() diag.List {
			return slices.Concat(warningsOf(&j.limits, func(l *workbench.Limits) diag.List { return l.Warnings }), warningsOf(&j.atRisk, func(r *workbench.VaRResult) diag.List { return r.Warnings }))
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
	lines := [][]string{a.command("risk", a.withReplays(a.request()).Args()), a.command("var", a.analysis.varRequest(a.request()).Args())}
	if a.hasBook() {
		lines = append(lines, a.command("check", append(a.request().Args(), b.check().Args()...)))
	}
	return lines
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
	if r.Portfolio == nil {
		t := present.RiskTable(r)
		t.Title, t.Notes = "Assets", nil
		if n := len(r.Skipped); n > 0 {
			t.Notes = []string{fmt.Sprintf("%d skipped; ! says why.", n)}
		}
		b.positions.table.Gauge, b.positions.table.Priority = t.Columns[1].Key, []string{"crisis_loss", "lrmes", "crisis_p95", "crisis_p05", "srisk", "crisis_beta"}
		return content{title: t.Title, table: &t, order: widget.InSentence(t.Columns[1].Heading)}
	}
	t, subtotals := present.PositionTable(r, b.a.before())
	b.positions.table.Gauge, b.positions.table.Priority = "expected_loss", present.PositionPriority
	c := content{title: t.Title, table: &t, order: "contribution", groups: widget.Groups{Key: "group", Rows: subtotals}}
	if edits := b.a.analysis.Edits; len(edits) > 0 {
		names := make([]string, len(edits))
		for i, edit := range edits {
			names[i] = edit.Name
		}
		c.remark = " · edited: " + text.List(names, 3)
	}
	return c
}

func summary(r *workbench.RiskResult) content { return content{facts: present.NAVFacts(r.Portfolio)} }

// groups shows the subtotals alone, unless the positions already stand under them.
func (b *bookView) groups(r *workbench.RiskResult) content {
	t, subtotals := present.PositionTable(r, b.a.before())
	t.Title, t.Rows, t.Total, t.Columns[0].Heading = "Groups", subtotals, nil, "Group"
	c := tableContent(t.Only("name", "value", "exposure", "expected_loss", "change", "share"))
	c.idle = b.grouped()
	return c
}

// grouped reports whether the positions stand under their groups where they were last drawn.
func (b *bookView) grouped() bool { return b.positions.table.Grouped() }

func (b *bookView) groupKeys() []widget.Action {
	return []widget.Action{{Keys: "enter", Hint: "its positions", Help: "show only this group's positions", Do: func() {
		b.positions.table.Filter(b.byGroup.table.Current())
		b.focus = nil
	}}}
}

func (b *bookView) positionKeys() []widget.Action {
	a, row := b.a, b.positions.table.Current()
	if row == "" {
		return nil
	}
	if !a.hasBook() {
		return []widget.Action{{Keys: "enter", Hint: "hold it", Help: "start a book with a position in this asset", Do: func() { a.askPosition(b.series()) }}}
	}
	if _, held := a.position(row); !held { // foreign cash
		return nil
	}
	return []widget.Action{
		{Keys: "enter", Hint: "edit", Help: "change the position's size", Do: func() { a.askPosition(row) }},
		{Keys: "t", Hint: "trade", Help: "try a trade in the position", Do: func() { a.askTrade(row, a.jobs.priced.Value.Portfolio.Book) }},
		{Keys: "+ =", Help: "add a tenth to the position", Do: func() { a.scalePosition(row, 1.1) }},
		{Keys: "-", Help: "take a tenth off the position", Do: func() { a.scalePosition(row, 0.9) }},
		{Keys: "x", Help: "close the position", Do: func() { a.scalePosition(row, 0) }},
	}
}

func (b *bookView) viewKeys() []widget.Action {
	a := b.a
	trade := ""
	if len(a.analysis.Edits) > 0 {
		trade = "trade the edits"
	}
	return []widget.Action{
		a.cutAction(),
		{Keys: "T", Hint: trade, Help: "schedule the trades that make the edits", Do: func() { a.analysis.Trade = tradeEdits; a.goTo(&a.trade.view) }},
		{Keys: "a", Help: "add a position", Do: func() { a.askPosition("") }},
		{Keys: "U", Help: "undo the edits of all positions", Do: func() { a.analysis.Edits = nil }},
		{Keys: "D", Help: "compare the book with an earlier date", Do: func() { a.openDialog(bookDialog, "Since") }},
		{Keys: "b", Hint: "book", Help: "open the book's settings: limits, NAV, groups, currency, VaR, SRISK", Do: func() { a.openDialog(bookDialog, "") }},
	}
}

func (a *app) bookFields(draft *analysis) []widget.Field {
	book := draft.Risk.BookSettings()
	if h := a.jobs.resized.Value; h != nil {
		groupBy := &book[slices.IndexFunc(book, func(s setting.Setting) bool { return s.Name == "group-by" })]
		groupBy.Empty, groupBy.Choices = "no column", h.Headings()
	}
	return a.fields(book.Only("limit"), draft.checkSettings(), book.Except("limit"), draft.VaR.OwnSettings().Except("start", "refit"), draft.Risk.SRISK.Settings())
}
