package present

import (
	"fmt"
	"slices"

	"github.com/tailpath/tailpath/finance/backtest"
	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

// varBookName names the book's row beside the series'.
const varBookName = "(book)"

// VaRTitle says what was measured.
func VaRTitle(r *workbench.VaRResult) string {
	return fmt.Sprintf("Value at risk at %s over %s", text.Fraction(r.Level), text.Plural(r.Days, "day"))
}

// VaRSummary says what the figures rest on.
func VaRSummary(r *workbench.VaRResult) []string {
	basis := "from a model file"
	if r.From != 0 {
		basis = fmt.Sprintf("fitted from %s to %s", r.From, r.AsOf)
	} else if r.AsOf != 0 {
		basis += " as of " + r.AsOf.String()
	}
	lines := []string{fmt.Sprintf("Market %s, %s, %s shocks.", r.Market.Name, basis, r.Shocks)}
	if r.Simulated {
		lines = append(lines, SimulatedNote)
	}
	return lines
}

// VaRFacts returns the book's figures, or nil.
func VaRFacts(r *workbench.VaRResult) []table.Fact {
	p := r.Portfolio
	if p == nil {
		return nil
	}
	amount := r.Book.Amount
	ofNAV := func(loss float64) string {
		if r.Book.Fractions || p.NAV <= 0 {
			return ""
		}
		return fmt.Sprintf("  (%s of NAV)", text.PercentTo(loss/p.NAV, 2))
	}
	valueAtRisk := amount(p.VaR)
	if p.Paths > 0 {
		valueAtRisk += " ± " + amount(p.SE)
	}
	facts := []table.Fact{
		{Label: "Book's value at risk", Value: valueAtRisk + ofNAV(p.VaR)},
		{Label: "Expected shortfall", Value: amount(p.ES) + ofNAV(p.ES)},
	}
	if e := p.Empirical; e != nil {
		facts = append(facts, table.Fact{Label: "VaR by FHS", Value: amount(e.VaR) + ofNAV(e.VaR)}, table.Fact{Label: "Shortfall by FHS", Value: amount(e.ES) + ofNAV(e.ES)})
	}
	return append(facts, []table.Fact{
		{Label: "NAV", Value: fmt.Sprintf("%s; net value %s, gross value %s", amount(p.NAV), amount(p.Value), amount(p.Gross))},
		{Label: "Modelled", Value: modelledShare(r.Book) + " of the gross exposure"},
	}...)
}

// varPercent keeps two decimals, since a day's loss is a few percent at most.
func varPercent(f float64) string { return text.PercentTo(f, 2) }

// VaRTable has a row for the market and each asset.
func VaRTable(r *workbench.VaRResult) table.Table {
	t := table.Table{
		Columns: []table.Column{{Heading: "Series", Key: "name"}, {Heading: "VaR", Key: "var"}, {Heading: "Shortfall", Key: "es"}},
		Notes:   []string{"Losses of simple return. Shortfall is the mean loss when the VaR is exceeded."},
	}
	simulated := r.Market.Paths > 0
	if simulated {
		t.Columns = slices.Insert(t.Columns, 2, table.Column{Heading: "±", Key: "var_se"})
		t.Notes = append(t.Notes, fmt.Sprintf("± is the simulation error of %s paths, not the error of the fit.", text.Count(r.Market.Paths)))
	}
	if r.Market.Empirical != nil {
		t.Columns = append(t.Columns, empiricalColumns...)
		t.Notes = append(t.Notes, "FHS is filtered historical simulation: past days' shocks at today's volatility. Normal shocks tend to understate the tail.")
	}
	cell := func(f float64) table.Cell { return table.Number(f, varPercent(f)) }
	for _, s := range r.Series() {
		row := []table.Cell{table.Text(s.Name), cell(s.VaR), cell(s.ES)}
		if simulated {
			row = slices.Insert(row, 2, cell(s.SE))
		}
		if e := s.Empirical; e != nil {
			row = append(row, cell(e.VaR), cell(e.ES))
		}
		t.Add(row...)
	}
	return t
}

var empiricalColumns = []table.Column{{Heading: "VaR by FHS", Key: "var_empirical"}, {Heading: "Shortfall by FHS", Key: "es_empirical"}}

// varRows returns the series and then the book, if there is one.
func varRows(r *workbench.VaRResult) []workbench.SeriesVaR {
	if r.Portfolio == nil {
		return r.Series()
	}
	return append(r.Series(), workbench.SeriesVaR{Name: varBookName, Tail: r.Portfolio.Tail})
}

// VaRSheet has every figure in one table, for a spreadsheet. The book's row, the last, is in money.
func VaRSheet(r *workbench.VaRResult) table.Table {
	t := table.Table{Columns: []table.Column{{Key: "name"}, {Key: "var"}, {Key: "es"}, {Key: "var_se"}}}
	tested := r.Market.Backtest != nil
	if tested {
		t.Columns = append(t.Columns, backtestColumns...)
	}
	if r.Market.Empirical != nil {
		t.Columns = append(t.Columns, empiricalColumns...)
	}
	for _, s := range varRows(r) {
		row := []table.Cell{table.Text(s.Name), table.Fixed(s.VaR, 4), table.Fixed(s.ES, 4), table.Fixed(s.SE, 4)}
		if tested {
			row = append(row, backtestCells(s.Backtest)...)
		}
		if e := s.Empirical; e != nil {
			row = append(row, table.Fixed(e.VaR, 4), table.Fixed(e.ES, 4))
		}
		t.Add(row...)
	}
	return t
}

var backtestColumns = []table.Column{
	{Heading: "Periods", Key: "forecasts"}, {Heading: "Exceeded", Key: "exceedances"}, {Heading: "Expected", Key: "expected"},
	{Heading: "Kupiec", Key: "kupiec_p"}, {Heading: "Indep.", Key: "independence_p"}, {Heading: "Christof.", Key: "christoffersen_p"},
	{Heading: "Zone", Key: "zone"},
}

func backtestCells(b *backtest.Coverage) []table.Cell {
	if b == nil {
		return append(slices.Repeat([]table.Cell{table.Missing()}, len(backtestColumns)-1), table.Text(""))
	}
	return []table.Cell{
		table.Count(b.Forecasts), table.Count(b.Exceedances), table.Fixed(b.Expected, 1),
		table.Fixed(b.Kupiec.P, 3), table.Fixed(b.Independence.P, 3), table.Fixed(b.Christoffersen.P, 3), table.Text(b.Zone),
	}
}

// BacktestTable scores each series' and the book's past forecasts. Without a backtest it has no rows.
func BacktestTable(r *workbench.VaRResult) table.Table {
	whole := r.Market.Backtest
	if whole == nil {
		return table.Table{}
	}
	t := table.Table{
		Title:   fmt.Sprintf("Backtest, %s to %s", whole.Trials[0].Date, whole.Trials[len(whole.Trials)-1].Date),
		Columns: append([]table.Column{{Heading: "Series", Key: "name"}}, backtestColumns...),
		Notes: []string{
			"The tests show p-values: under 0.05, exceedances are too many or too few (Kupiec), bunched (independence), or either (Christoffersen).",
			"The Basel zone is that of the last 250 periods.",
		},
	}
	beside := r.Market.Empirical != nil && r.Market.Empirical.Backtest != nil
	if beside {
		t.Columns = append(t.Columns, table.Column{Heading: "Exceeded by FHS", Key: "exceedances_empirical"})
	}
	for _, s := range varRows(r) {
		row := append([]table.Cell{table.Text(s.Name)}, backtestCells(s.Backtest)...)
		if beside {
			row = append(row, backtestCells(s.Empirical.Backtest)[1])
		}
		t.Add(row...)
	}
	return t
}

// BacktestFigure draws the losses against their forecasts: the book's, else those of the only
// asset, else the market's. It returns false without a backtest.
func BacktestFigure(r *workbench.VaRResult) (chart.Figure, bool) {
	name, b, unit := r.Market.Name, r.Market.Backtest, chart.Percent
	switch {
	case r.Portfolio != nil && r.Portfolio.Backtest != nil:
		if name, b = "Today's book", r.Portfolio.Backtest; !r.Book.Fractions {
			unit = chart.Money
		}
	case len(r.Assets) == 1 && r.Assets[0].Backtest != nil:
		name, b = r.Assets[0].Name, r.Assets[0].Backtest
	case b == nil:
		return chart.Figure{}, false
	}
	losses, limit := chart.Line{Name: "loss", Role: chart.Muted}, chart.Line{Name: "VaR"}
	exceeded := chart.Points{Name: "exceeded", Role: chart.Loss}
	for _, trial := range b.Trials {
		day := chart.Day(trial.Date.Time())
		losses.X, losses.Y, limit.Y = append(losses.X, day), append(losses.Y, max(trial.Loss, 0)), append(limit.Y, trial.VaR)
		if trial.Exceeded() {
			exceeded.X, exceeded.Y = append(exceeded.X, day), append(exceeded.Y, trial.Loss)
		}
	}
	limit.X = losses.X
	return chart.Figure{
		Title: name + ": losses against the forecast", X: chart.Axis{Unit: chart.Date}, Y: chart.Axis{Unit: unit},
		Layers: []chart.Layer{losses, limit, exceeded},
	}, true
}
