package tui

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/layout"
	"github.com/tailpath/tailpath/tui/internal/task"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// The Asset view shows one series and its fit.
type assetView struct {
	view
	a *app

	list, price, volatility, beta, correlation, about, estimates, checks, windows, read *panel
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
	dated := func(name string, pick func(figures) chart.Figure) *panel {
		p := ofSeries(name, func(r *workbench.FitResult, s *garch.Series) content {
			return figureContent(pick(present.FitHistory(r, s.Name)))
		})
		p.offered, v.linked = fromPrices, append(v.linked, p)
		return p
	}
	v.list = &panel{name: "Series", awaits: toFit, fill: from(&j.fit, seriesList)}
	v.list.table.Leads = true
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
	v.name, v.view.arrange, v.keys, v.jobs, v.view.commands = "Asset", v.arrange, v.stepKeys, v.keepWindows, v.commands
	v.panels = []*panel{v.price, v.volatility, v.beta, v.about, v.correlation, v.estimates, v.checks, v.windows, v.list, v.read}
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

func seriesList(r *workbench.FitResult) content {
	t := table.Table{Title: "Series", Columns: []table.Column{{Heading: "Name", Key: "name"}, {Heading: "Beta", Key: "beta"}, {Heading: "Flags", Key: "flags"}}}
	flags := func(s *garch.Series) table.Cell {
		if n := len(present.FitFlags(s)); n > 0 {
			return table.Count(n)
		}
		return table.Number(0, "")
	}
	for i := range r.Assets {
		t.Add(table.Text(r.Assets[i].Name), table.Fixed(r.Beta(i), 2), flags(&r.Assets[i].Series))
	}
	if r.Index(r.Market.Name) < 0 {
		t.Add(table.Text(r.Market.Name), table.Fixed(1, 2), flags(&r.Market))
	}
	for _, s := range r.Skipped {
		t.Add(table.Text(s.Name), table.Missing(), table.Number(math.NaN(), "skip"))
	}
	return tableContent(t)
}

func aboutSeries(r *workbench.FitResult, s *garch.Series) content {
	flags := "none"
	if found := present.FitFlags(s); len(found) > 0 {
		flags = strings.Join(found, ", ")
	}
	c := content{facts: []table.Fact{{Label: "Fit flags", Value: flags}}}
	if prices := r.Prices(s.Name); prices != nil {
		faults := prices.Warnings()
		c.facts = append(c.facts, table.Fact{Label: "Data flags", Value: cmp.Or(strings.Join(faults, "; "), "none")},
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
		return noteContent("Only a fitted asset has an LRMES to compare.")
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
		{Keys: "/", Hint: "find", Help: "find a series by name", Do: func() { v.focusOn(v.list); v.list.table.StartFilter() }},
	}
}

func (v *assetView) headline() tileRow {
	row, name := labelled("Series", "LRMES", "Shortcut", "Beta", "Volatility a day", "5% to 95% loss", "Gains capped"), v.series()
	row[0].value, row[0].style = layout.Cut(text.Clean(name), 24), v.a.theme.Accent
	fit, r := v.a.jobs.fit.Value, v.a.jobs.priced.Value
	if fit == nil {
		return row
	}
	if s := present.FitSeries(fit.Model, name); s != nil { // it stands even if the simulation fails
		row[4].value = text.PercentTo(s.NextSigma, 2)
	}
	switch {
	case r == nil:
		return row
	case r.Index(name) >= 0:
		x := r.Assets[r.Index(name)]
		shortcut := text.Percent(x.Shortcut)
		if r.Fall == nil { // the shortcut prices a fall
			shortcut = text.Unavailable
		}
		row[1:].set(text.Percent(x.LRMES)+" ± "+text.PercentTo(x.SE, 2), shortcut, text.Fixed(x.Beta, 2))
		row[5:].set(text.Percent(x.LossP05)+" to "+text.Percent(x.LossP95), text.Percent(x.CappedShare))
	case name == r.Market:
		row[1].label, row[1].value, row[3].value = "Mean loss", text.Percent(r.MarketLoss), "1.00"
	}
	row[1].label += provisional(&v.a.jobs.risk.State)
	for i := range row {
		row[i].value = cmp.Or(row[i].value, text.Unavailable)
	}
	return row
}

func (v *assetView) arrange(s *stage) layout.Drawing {
	const listWidth = 30
	pair := func(left, right layout.Part) layout.Part { return layout.Flex(1, layout.Columns(left, right)) }
	var body layout.Drawing
	switch {
	case !v.price.applies(): // a model file has no history
		body = layout.Columns(layout.Fixed(listWidth, s.place(v.list)), s.share(1, v.about))
	case s.focused == v.read:
		body = s.place(v.read)
	case s.tall() && s.wide():
		third := s.w * 36 / 100
		charts := layout.Rows(pair(s.share(1, v.price), s.share(1, v.volatility)), pair(s.share(1, v.beta), s.share(1, v.correlation)))
		body = layout.Rows(layout.Flex(1, layout.Columns(layout.Fixed(listWidth, s.place(v.list)), layout.Flex(1, charts))),
			layout.Fixed(13, layout.Columns(s.share(4, v.about), s.share(5, v.estimates),
				layout.Fixed(third, layout.Rows(s.share(1, v.checks), s.share(1, v.windows))))))
	case slices.Index(v.panels, s.focused) > slices.Index(v.panels, v.about):
		body = layout.Rows(pair(s.share(1, v.price), s.share(1, v.volatility)), s.share(1, s.focused))
	default:
		body = layout.Rows(pair(s.share(1, v.price), s.share(1, v.volatility)), pair(s.share(2, v.beta), s.share(3, v.about)))
	}
	return s.underTiles(v.headline(), body)
}
