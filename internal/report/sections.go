package report

import (
	"cmp"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

// topRows is how many of the largest contributors, or riskiest assets, are drawn as bars.
const topRows = 8

func newPage(r *workbench.ReportResult) page {
	p := page{
		Title: title(r), Scenario: present.RiskTitle(r.Risk), Subtitle: subtitle(r.Risk),
		Notices: notices(r), Headlines: headlines(r), Summary: summary(r),
		Footer: "Made with " + program() + ".",
	}
	if r.Risk.Portfolio != nil {
		p.Sections = bookSections(r)
	} else {
		p.Sections = assetSections(r)
	}
	if r.Risk.SRISK != nil {
		p.Sections = append(p.Sections, headed(present.SRISKTable(r.Risk)))
	}
	if len(r.Risk.Windows) > 0 {
		p.Sections = append(p.Sections, headed(present.WindowTable(r.Risk.Windows)))
	}
	if len(r.Warnings) > 0 {
		p.Sections = append(p.Sections, section{Heading: "Warnings", List: r.Warnings.Texts(diag.Flag)})
	}
	p.Sections = append(p.Sections, section{Heading: "What these figures do not say", List: caveats(r)}, provenance(r))
	return p
}

func program() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return "tailpath " + info.Main.Version
	}
	return "tailpath"
}

// headed makes a section of one table, under the table's title.
func headed(t table.Table) section {
	return section{Heading: t.Title, Tables: []table.Table{untitled(t)}}
}

func untitled(t table.Table) table.Table {
	t.Title = ""
	return t
}

func bookSections(r *workbench.ReportResult) []section {
	risk, book := r.Risk, r.Risk.Portfolio
	bars, positions := present.ContributionBars(book, topRows), present.ContributionTable(risk)
	bars.Title, bars.X.Label = "", "expected crisis loss (negative is a gain)"
	if n := len(book.Contributions); n > topRows {
		bars.Title = fmt.Sprintf("The largest %d of %s positions", topRows, text.Count(n))
	}
	positions.Notes = append(positions.Notes, "Each is a security's mean loss in the crisis, as a share of its price. A short position has a negative value.")
	sections := append(opening(r.Check),
		section{Heading: "Where the loss comes from", Figures: []chart.Figure{bars}, Tables: contributors(r.Check)},
		crisis(r, present.BookHistogram(book)), stress(r.Stress))
	if len(book.Replays) > 0 {
		sections = append(sections, replays(r))
	}
	if r.Backtest != nil {
		sections = append(sections, record(r.Backtest))
	}
	sections = append(sections, valueAtRisk(r))
	if r.Reduce != nil {
		sections = append(sections, trades(r.Reduce))
	}
	return append(sections, section{
		Heading: "The book in full", Facts: present.PortfolioFacts(book),
		Tables: []table.Table{positions, present.OptionTable(book), present.UnmodelledTable(book)},
	})
}

func assetSections(r *workbench.ReportResult) []section {
	risk := r.Risk
	ranked := slices.SortedStableFunc(slices.Values(risk.Assets), func(a, b workbench.AssetRisk) int { return cmp.Compare(b.Crisis, a.Crisis) })
	figure, bars := chart.Figure{X: chart.Axis{Label: "expected crisis loss", Unit: chart.Percent}}, chart.Bars{Role: chart.Loss, Signed: true}
	for _, a := range ranked[:min(len(ranked), topRows)] {
		figure.Y.Names, bars.Y = append(figure.Y.Names, a.Name), append(bars.Y, a.Crisis)
	}
	figure.Layers = []chart.Layer{bars}
	return []section{
		crisis(r, present.LossHistogram(risk, present.Riskiest(risk))),
		{Heading: "Which assets lose the most", Figures: []chart.Figure{figure}, Tables: []table.Table{present.RiskTable(risk)}},
		stress(r.Stress),
		valueAtRisk(r),
	}
}

func crisis(r *workbench.ReportResult, losses chart.Figure) section {
	risk := r.Risk
	fan := present.CrisisFan(risk, risk.Market)
	fan.Y.Label, losses.Y.Label = "return from today", "share of crises"
	return section{
		Heading: "The crisis",
		Lead: []string{fmt.Sprintf("The model puts the chance of this crisis at %s. Over all the ways in which it can unfold, %s is expected to %s.",
			odds(risk.CrisisProbability), risk.Market, outcome(risk.MarketLoss, text.Percent))},
		Figures: []chart.Figure{fan, losses},
	}
}

func replays(r *workbench.ReportResult) section {
	lead := "What today's positions would have lost between these dates, at the prices of the time."
	if len(r.Request.Risk.Replays) == 0 {
		lead = fmt.Sprintf("What today's positions would have lost in the deepest past falls of %s within %s.", r.Risk.Market, text.Plural(r.Risk.Horizon, "trading day"))
	}
	return section{Heading: "Replays of past falls", Lead: []string{lead}, Tables: []table.Table{untitled(present.ReplayTable(r.Risk.Portfolio))}}
}

func record(r *workbench.BacktestResult) section {
	figure := present.BacktestBookFigure(r)
	figure.Title = ""
	return section{
		Heading: "How the forecast did in past falls",
		Lead:    []string{"Each fall is forecast for today's book from the prices known on its first day, given its length and depth, and set beside what the book would have lost."},
		Figures: []chart.Figure{figure}, Tables: []table.Table{untitled(present.BacktestBook(r))},
	}
}

func valueAtRisk(r *workbench.ReportResult) section {
	v, s := r.VaR, section{Heading: present.VaRTitle(r.VaR)}
	book := r.Risk.Portfolio
	if book == nil || r.Check.VaR == nil {
		s.Tables = []table.Table{present.VaRTable(v)}
		return s
	}
	tail := r.Check.VaR
	s.Lead = []string{fmt.Sprintf("At today's volatility, and with no crisis assumed, there is a chance of %s that the book loses more than %s over the next %s "+
		"(value at risk, or VaR). When it does, it loses %s on average (expected shortfall).",
		text.Significant(100*(1-v.Level), 4)+"%", present.Amount(book, tail.VaR), period(v.Days), present.Amount(book, tail.ES))}
	if tail.Shocks != v.Shocks {
		s.Lead[0] += fmt.Sprintf(" That rests on the shocks of past days. Normal shocks would give %s and %s.", present.Amount(book, v.Portfolio.VaR), present.Amount(book, v.Portfolio.ES))
	}
	return s
}

func period(days int) string {
	if days == 1 {
		return "trading day"
	}
	return text.Plural(days, "trading day")
}

func trades(cut *workbench.ReduceResult) section {
	how := "with the least value traded"
	if cut.Cost != nil {
		how = "at the least trading cost"
	}
	lead := fmt.Sprintf("These orders cut the %s by %s %s.", present.CutLoss(cut), text.Percent(cut.Achieved), how)
	asked := cut.Request
	if asked.MaxChange != 0 {
		lead += fmt.Sprintf(" No position is cut by more than %s.", text.Fraction(asked.MaxChange))
	}
	if len(asked.Keep) > 0 {
		lead += fmt.Sprintf(" They leave %s alone.", text.List(asked.Keep, len(asked.Keep)))
	}
	if len(asked.Hedges) > 0 {
		lead += fmt.Sprintf(" %s may be bought or sold.", text.List(asked.Hedges, len(asked.Hedges)))
	} else {
		lead += " They only shrink positions, and open no hedge."
	}
	return section{Heading: "Proposed trades", Lead: []string{lead}, Tables: []table.Table{present.OrdersTable(cut), comparison(cut)}}
}

// comparison spells out the rows that are terse on a terminal.
func comparison(cut *workbench.ReduceResult) table.Table {
	t := present.ReduceComparison(cut)
	for _, replay := range cut.Before.Replays {
		for _, row := range t.Rows {
			if row[0].Text == replay.String() {
				row[0] = table.Text(fmt.Sprintf("Replay of %s to %s", replay.From, replay.To))
			}
		}
	}
	t.Notes = []string{"One crisis in 20 loses more than the 95% loss, and one in 20 less than the 5% loss. " + strings.Join(t.Notes, " ")}
	return t
}

func provenance(r *workbench.ReportResult) section {
	inputs := table.Table{Columns: []table.Column{{Heading: "Input", Key: "path"}, {Heading: "SHA-256", Key: "sha256"}}}
	for _, in := range r.Inputs {
		inputs.Add(table.Text(in.Path), table.Text(in.SHA256))
	}
	lead := "On files with these checksums, and with the same version and kernel, the command below gives the same figures."
	switch {
	case r.Request.Edited:
		lead = "The command below gives this report for the holdings as they were read, without the edits."
	case len(r.Inputs) == 0:
		lead = "No file was read. With the same version and kernel, the command below gives the same figures."
	}
	return section{Heading: "How to reproduce this report", Lead: []string{lead}, Facts: present.RiskFacts(r.Risk), Tables: []table.Table{inputs}, Command: r.Command}
}
