package tui

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/finance/backtest"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/task"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// The Asset view shows one series and its fit.
type assetView struct {
	view
	a       *app
	flagged *workbench.FitResult
	flags   map[string]int // of its series' prices

	list, falls, price, volatility, beta, correlation, about, estimates, checks, windows, read *panel
}

func newAssetView(a *app) *view {
	type figures = present.FitFigures
	v, j := &assetView{a: a}, &a.jobs
	toFit := []*task.State{&j.prices.State, &j.fit.State}
	fromPrices := func() bool { return a.analysis.Risk.Model == "" }
	ofSeries := func(name string, fill func(*workbench.FitResult, *garch.Series) content) *panel {
		return &panel{name: name, awaits: toFit, follows: v.series, fill: from(&j.fit, func(r *workbench.FitResult) content {
			if s := present.FitSeries(r.Model, v.series()); s != nil {
				return fill(r, s)
			}
			return noteContent(v.whyNot(r))
		})}
	}
	var drawnOf *garch.Series
	var drawn figures
	dated := func(name string, pick func(figures) chart.Figure) *panel {
		p := ofSeries(name, func(r *workbench.FitResult, s *garch.Series) content {
			if s != drawnOf { // the four charts share one pass over the prices
				drawnOf, drawn = s, present.FitHistory(r, s.Name)
			}
			return figureContent(pick(drawn))
		})
		p.offered, v.linked = fromPrices, append(v.linked, p)
		return p
	}
	v.list = &panel{name: "Series", awaits: j.toRisk(), fill: from(&j.fit, v.seriesList)}
	v.list.table.Leads, v.list.table.Priority = true, []string{"crisis_loss", "flags", "lrmes"}
	v.falls = &panel{name: "Past falls", awaits: j.toFitted(), follows: v.series, offered: fromPrices, least: leastWidth, fill: from(&j.fit, v.pastFalls)}
	v.falls.table.Priority = []string{"loss", "market_loss", "ratio"}
	v.price = dated("Price", func(f figures) chart.Figure { return f.Price })
	v.volatility = dated("Volatility", func(f figures) chart.Figure { return f.Volatility })
	v.beta = dated("Beta", func(f figures) chart.Figure { return f.Beta })
	v.correlation = dated("Correlation", func(f figures) chart.Figure { return f.Correlation })
	v.about = ofSeries("Data and fit", aboutSeries)
	v.estimates = ofSeries("Parameters", func(_ *workbench.FitResult, s *garch.Series) content { return tableContent(present.FitEstimates(s)) })
	v.checks = ofSeries("Residual checks", func(_ *workbench.FitResult, s *garch.Series) content { return tableContent(present.FitChecks(s)) })
	v.windows = &panel{name: "LRMES by fitting window", awaits: j.toFitted(&j.windows.State, &j.risk.State), follows: v.series, fill: v.byWindow}
	v.read = &panel{name: "Prices as read", awaits: toFit[:1], offered: fromPrices, fill: from(&j.prices, func(in *workbench.RiskInputs) content {
		return tableContent(present.PricesTable(workbench.Prices(in.Prices)))
	})}
	v.estimates.offered, v.checks.offered, v.windows.offered = fromPrices, fromPrices, fromPrices
	v.view = view{
		name: "Asset", answer: v.answer, headline: v.headline, sidebar: true, keys: v.stepKeys, jobs: v.keepWindows, commands: v.commands, linked: v.linked,
		panels: []*panel{v.list, v.falls, v.price, v.beta, v.about, v.volatility, v.windows, v.correlation, v.estimates, v.checks, v.read},
	}
	a.asset = v
	return &v.view
}

// series returns the name of the series that is shown.
func (v *assetView) series() string {
	fit, row := v.a.jobs.fit.Value, v.list.table.Current()
	if fit == nil {
		return ""
	}
	if i := slices.IndexFunc(fit.Assets, func(a garch.Asset) bool { return text.Clean(a.Name) == row }); i >= 0 {
		return fit.Assets[i].Name
	}
	if row == "" || row == text.Clean(fit.Market.Name) {
		return fit.Market.Name
	}
	return row
}

func (v *assetView) whyNot(r *workbench.FitResult) string {
	for _, s := range r.Skipped {
		if text.Clean(s.Name) == v.series() {
			return s.Name + " was skipped: " + s.Reason
		}
	}
	return v.series() + " was not fitted."
}

func (v *assetView) seriesList(r *workbench.FitResult) content {
	t := table.Table{Title: "Series", Columns: []table.Column{
		{Heading: "Name", Key: "name"}, {Heading: "Crisis", Key: "crisis_loss"}, {Heading: "LRMES", Key: "lrmes"}, {Heading: "Beta", Key: "beta"}, {Heading: "Flags", Key: "flags"},
	}}
	var losses map[string]workbench.AssetRisk
	if priced := v.a.jobs.priced.Value; priced != nil {
		losses = priced.Series()
	}
	add := func(name string, flags table.Cell) {
		row := []table.Cell{table.Text(name), table.Number(math.NaN(), ""), table.Number(math.NaN(), ""), table.Number(math.NaN(), ""), flags}
		if x, found := losses[name]; found {
			if row[1], row[3] = table.Percent(x.Crisis), table.Fixed(x.CrisisBeta, 2); !math.IsNaN(x.LRMES) {
				row[2] = table.Percent(x.LRMES)
			}
		}
		t.Add(row...)
	}
	flags := func(s *garch.Series) table.Cell {
		if n := len(present.FitFlags(s)) + v.countDataFlags(r, s.Name); n > 0 {
			return table.Count(n)
		}
		return table.Number(0, "")
	}
	for i := range r.Assets {
		add(r.Assets[i].Name, flags(&r.Assets[i].Series))
	}
	if r.Index(r.Market.Name) < 0 {
		add(r.Market.Name, flags(&r.Market))
	}
	for _, s := range r.Skipped {
		add(s.Name, table.Number(math.NaN(), "skip"))
	}
	return tableContent(t)
}

func (v *assetView) pastFalls(r *workbench.FitResult) content {
	prices := v.a.openPrices()
	if in := v.a.jobs.inputs.Value; in != nil {
		prices = in.Prices // in the book's currency, as the crisis loss is
	}
	market, series := prices.Find(r.Market.Name).Between(0, r.AsOf), prices.Find(v.series())
	if series != nil {
		usual := workbench.DefaultBacktest()
		if t := present.PastFalls(market, series, backtest.Falls(market, usual.Risk.Horizon, usual.Least)); len(t.Rows) > 0 {
			return tableContent(t)
		}
	}
	return idleContent("Its prices cover no great fall of the market.")
}

// countDataFlags remembers its answers, as the list is filled again with every partial result.
func (v *assetView) countDataFlags(r *workbench.FitResult, name string) int {
	if v.flagged != r {
		v.flagged, v.flags = r, map[string]int{}
	}
	if _, known := v.flags[name]; !known {
		v.flags[name] = len(dataFlags(r, name))
	}
	return v.flags[name]
}

// dataFlags lists the warnings about the prices that a series was fitted on.
func dataFlags(r *workbench.FitResult, name string) []string {
	if prices := r.Prices(name); prices != nil {
		return prices.Check().Texts(setting.Label)
	}
	return nil
}

func aboutSeries(r *workbench.FitResult, s *garch.Series) content {
	flags := "none"
	if found := present.FitFlags(s); len(found) > 0 {
		flags = strings.Join(found, ", ")
	}
	c := content{facts: []table.Fact{{Label: "Fit flags", Value: flags}}}
	if prices := r.Prices(s.Name); prices != nil {
		c.facts = append(c.facts, table.Fact{Label: "Data flags", Value: cmp.Or(strings.Join(dataFlags(r, s.Name), "; "), "none")},
			table.Fact{Label: "Prices", Value: fmt.Sprintf("%s to %s", prices.First(), prices.Last())})
	}
	c.facts = append(c.facts, present.FitFacts(s)...)
	return c
}

// windowRequest asks for the shown asset alone. The market has no LRMES of its own to compare.
func (v *assetView) windowRequest() (req workbench.RiskRequest, applies bool) {
	req = v.a.request()
	req.Fit.Assets, req.Book, req.Limit, req.Replays = []string{v.series()}, workbench.BookRequest{}, 0, nil
	req.SRISK = workbench.DefaultRisk().SRISK
	fit := v.a.jobs.fit.Value
	return req, fit != nil && req.Model == "" && fit.Index(v.series()) >= 0
}

func (v *assetView) keepWindows(shown bool) {
	a := v.a
	in, ready := a.fitted()
	in.Holdings = nil
	req, applies := v.windowRequest()
	keep(a, &a.jobs.windows, shown && ready && applies && !a.jobs.risk.Running(), fmt.Sprint(a.jobs.fittedKey(), keyOf(req)),
		func(ctx context.Context, run *task.Run[[]workbench.WindowRisk]) (*[]workbench.WindowRisk, error) {
			windows, err := workbench.RiskByWindow(ctx, in, req, run.Progress)
			return &windows, err
		})
}

func (v *assetView) byWindow() content {
	if _, applies := v.windowRequest(); !applies && v.a.jobs.fit.Value != nil {
		return idleContent("Only a fitted asset has an LRMES to compare.")
	}
	return from(&v.a.jobs.windows, func(windows *[]workbench.WindowRisk) content { return tableContent(present.WindowTable(*windows)) })()
}

func (v *assetView) commands() [][]string {
	req, applies := v.windowRequest()
	if !applies {
		return [][]string{v.a.command("fit", v.a.analysis.Risk.Fit.Args())}
	}
	req.ByWindow = true
	if v.a.analysis.Source.Demo {
		req.Book.Holdings = workbench.NoHoldings
	}
	return [][]string{v.a.command("fit", req.Fit.Args()), v.a.command("risk", req.Args())}
}

func (v *assetView) stepKeys() []widget.Action {
	return []widget.Action{
		{Keys: "down j n", Hint: "next series", Help: "show the next series", Do: func() { v.list.table.Step(1) }},
		{Keys: "up k p", Help: "show the previous series", Do: func() { v.list.table.Step(-1) }},
		{Keys: "/", Hint: "find", Help: "find a series by name", Do: func() { v.focus = v.list; v.list.table.StartFilter() }},
	}
}
