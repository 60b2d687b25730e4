package present

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tailpath/tailpath/finance/backtest"
	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

// BacktestTitle heads a backtest.
func BacktestTitle(r *workbench.BacktestResult) string {
	return fmt.Sprintf("Forecasts of %s of %s, against what happened", text.Plural(len(r.Falls), "past fall"), r.Market)
}

// BacktestBasis says what was tested.
func BacktestBasis(r *workbench.BacktestResult) []string {
	lines := []string{fmt.Sprintf("The deepest falls of %s or more within %s, up to %s. Each is forecast from the prices known on its first day, given its length and depth.",
		text.Fraction(r.Least), text.Plural(r.Horizon, "trading day"), r.AsOf)}
	if r.Simulated {
		lines = append(lines, SimulatedNote)
	}
	return lines
}

var modelScoreColumns = []table.Column{
	{Heading: "Model", Key: "model"}, {Heading: "Mean error", Key: "mean_error"}, {Heading: "RMSE", Key: "rmse"}, {Heading: "Rank", Key: "rank_correlation"},
	{Heading: "Below 5%", Key: "below_p05"}, {Heading: "Above 95%", Key: "above_p95"}, {Heading: "Above 99%", Key: "above_p99"},
}

func modelScoreCells(s backtest.ModelScore) []table.Cell {
	cells := []table.Cell{table.Text(s.Name), table.Missing(), table.Missing(), table.Missing()}
	if s.Accuracy != nil {
		cells[1], cells[2] = table.Percent(s.MeanError), table.Percent(s.RMSE)
		cells[3] = optionalCell(s.RankCorrelation, correlationCell)
	}
	return append(cells, optionalCell(s.BelowP05, table.Percent), optionalCell(s.AboveP95, table.Percent), optionalCell(s.AboveP99, table.Percent))
}

// BacktestScores has each model's mean score on the assets. It is empty if there are none.
func BacktestScores(r *workbench.BacktestResult) table.Table {
	t := table.Table{Title: "Scores on the assets, averaged over the falls", Columns: modelScoreColumns, Notes: []string{
		"An error is forecast less realised loss: below zero, the model understates. Rank is Spearman's correlation. " +
			"The last columns are the shares of the assets beyond a quantile, and should be near 5%, 5% and 1%.",
		"Prices of today's survivors leave out the firms that failed, so real losses were larger.",
	}}
	for _, s := range r.Models {
		if s.Accuracy != nil {
			t.Add(modelScoreCells(s)...)
		}
	}
	return t
}

var fallColumns = []table.Column{{Heading: "From", Key: "from"}, {Heading: "To", Key: "to"}, {Heading: "Market", Key: "market_loss"}}

func fallCells(f backtest.Fall) []table.Cell {
	return []table.Cell{table.Text(f.From.String()), table.Text(f.To.String()), table.Percent(f.MarketLoss)}
}

// meanLosses returns the assets' mean realised loss, and then each model's mean forecast.
func meanLosses(f backtest.Fall) []float64 {
	realised := 0.0
	for _, a := range f.Assets {
		realised += a.Loss / float64(len(f.Assets))
	}
	means := []float64{realised}
	for _, s := range f.Models {
		means = append(means, realised+s.MeanError)
	}
	return means
}

func fallsWithAssets(r *workbench.BacktestResult) []backtest.Fall {
	return slices.DeleteFunc(slices.Clone(r.Falls), func(f backtest.Fall) bool { return len(f.Assets) == 0 })
}

func fallsWithBook(r *workbench.BacktestResult) []backtest.Fall {
	return slices.DeleteFunc(slices.Clone(r.Falls), func(f backtest.Fall) bool { return f.BookLoss == nil })
}

// BacktestFalls has the mean asset's loss and forecasts in each fall.
func BacktestFalls(r *workbench.BacktestResult) table.Table {
	t := table.Table{Title: "The mean asset's loss", Columns: slices.Concat(fallColumns, []table.Column{
		{Heading: "Assets", Key: "assets"}, {Heading: "Realised", Key: "realised"}, {Heading: "Calibrated", Key: "calibrated"},
		{Heading: "DCC", Key: "dcc"}, {Heading: "Shortcut", Key: "shortcut"}, {Heading: "Above 95%", Key: "above_p95"},
	}), Notes: []string{"Above 95% is the share of the assets that lost more than the calibrated model's quantile."}}
	for _, f := range fallsWithAssets(r) {
		row := append(fallCells(f), table.Count(len(f.Assets)))
		for _, loss := range meanLosses(f) {
			row = append(row, table.Percent(loss))
		}
		t.Add(append(row, optionalCell(f.Models[0].AboveP95, table.Percent))...)
	}
	return t
}

func bookAmount(r *workbench.BacktestResult, v *float64) table.Cell {
	return optionalCell(v, func(v float64) table.Cell { return table.Number(v, r.Book.Amount(v)) })
}

// BacktestBook has the book's loss and forecasts in each fall. It is empty without a book.
func BacktestBook(r *workbench.BacktestResult) table.Table {
	t := table.Table{Title: "The book's loss, at its values of " + r.AsOf.String(), Columns: slices.Concat(fallColumns, []table.Column{
		{Heading: "Realised", Key: "book_loss"}, {Heading: "Calibrated", Key: "calibrated"}, {Heading: "5%", Key: "loss_p05"}, {Heading: "95%", Key: "loss_p95"},
		{Heading: "DCC", Key: "dcc"}, {Heading: "Shortcut", Key: "shortcut"}, {Heading: "Held", Key: "book_share"},
	})}
	falls := fallsWithBook(r)
	for _, f := range falls {
		row, calibrated := fallCells(f), f.Models[0]
		for _, v := range []*float64{f.BookLoss, calibrated.ExpectedLoss, calibrated.LossP05, calibrated.LossP95, f.Models[1].ExpectedLoss, f.Models[2].ExpectedLoss} {
			row = append(row, bookAmount(r, v))
		}
		t.Add(append(row, table.Number(f.BookShare, text.PercentTo(f.BookShare, 0)))...)
	}
	if len(falls) > 0 {
		n, calibrated, dcc := float64(len(falls)), r.Models[0], r.Models[1]
		t.Notes = []string{
			fmt.Sprintf("The loss was within the calibrated model's 5–95%% range in %.0f of %s, and within DCC's in %.0f. Forecast less realised averaged %s and %s.",
				n**calibrated.BookInRange, text.Plural(len(falls), "fall"), n**dcc.BookInRange, r.Book.Amount(*calibrated.BookError), r.Book.Amount(*dcc.BookError)),
			"Held is the share of the gross exposure that could be modelled then; the figures leave out the rest.",
		}
	}
	return t
}

// BacktestRows has a row for each fall and model: the form for a spreadsheet.
func BacktestRows(r *workbench.BacktestResult) table.Table {
	t := table.Table{Columns: slices.Concat(fallColumns, []table.Column{{Heading: "Days", Key: "days"}, {Heading: "Assets", Key: "assets"}}, modelScoreColumns)}
	if r.Book != nil {
		t.Columns = append(t.Columns, table.Column{Heading: "Realised", Key: "book_loss"}, table.Column{Heading: "Forecast", Key: "expected_loss"},
			table.Column{Heading: "5%", Key: "loss_p05"}, table.Column{Heading: "95%", Key: "loss_p95"})
	}
	for _, f := range r.Falls {
		for _, s := range f.Models {
			row := slices.Concat(fallCells(f), []table.Cell{table.Count(f.Days), table.Count(len(f.Assets))}, modelScoreCells(s))
			if r.Book != nil {
				row = append(row, bookAmount(r, f.BookLoss), bookAmount(r, s.ExpectedLoss), bookAmount(r, s.LossP05), bookAmount(r, s.LossP95))
			}
			t.Add(row...)
		}
	}
	return t
}

// BacktestFigures returns the book's figure, if there is a book, and then the assets'.
func BacktestFigures(r *workbench.BacktestResult) (figures []chart.Figure) {
	if len(fallsWithBook(r)) > 0 {
		figures = append(figures, BacktestBookFigure(r))
	}
	falls := fallsWithAssets(r)
	if len(falls) == 0 {
		return figures
	}
	var means, assets []lossPair
	for _, f := range falls {
		m := meanLosses(f)
		means = append(means, lossPair{m[0], m[1], m[2]})
	}
	deepest := slices.MaxFunc(falls, func(a, b backtest.Fall) int { return cmp.Compare(a.MarketLoss, b.MarketLoss) })
	for _, a := range deepest.Assets {
		assets = append(assets, lossPair{a.Loss, a.Calibrated, a.DCC})
	}
	return append(figures, forecastScatter("The mean asset, in each fall", chart.Percent, means),
		forecastScatter("Each asset, from "+deepest.From.String(), chart.Percent, assets))
}

// BacktestBookFigure plots the book's forecasts against its realised loss in each fall. The result must have a book.
func BacktestBookFigure(r *workbench.BacktestResult) chart.Figure {
	unit := chart.Money
	if r.Book.Fractions {
		unit = chart.Percent
	}
	var pairs []lossPair
	for _, f := range fallsWithBook(r) {
		pairs = append(pairs, lossPair{*f.BookLoss, *f.Models[0].ExpectedLoss, *f.Models[1].ExpectedLoss})
	}
	return forecastScatter("The book, in each fall", unit, pairs)
}

type lossPair struct{ realised, calibrated, dcc float64 }

// forecastScatter puts a forecast that was too low under the diagonal.
func forecastScatter(title string, unit chart.Unit, pairs []lossPair) chart.Figure {
	calibrated, dcc := chart.Points{Name: "calibrated"}, chart.Points{Name: "dcc", Role: chart.Accent}
	for _, p := range pairs {
		calibrated.X, calibrated.Y, dcc.Y = append(calibrated.X, p.realised), append(calibrated.Y, p.calibrated), append(dcc.Y, p.dcc)
	}
	dcc.X = calibrated.X
	reach := append([]float64{0}, dcc.X...)
	ends := []float64{slices.Min(reach), slices.Max(reach)}
	return chart.Figure{
		Title: title, X: chart.Axis{Label: "realised loss", Unit: unit}, Y: chart.Axis{Label: "forecast", Unit: unit},
		Layers: []chart.Layer{chart.Line{Name: "equal", Role: chart.Muted, X: ends, Y: ends, Dashed: true}, dcc, calibrated},
	}
}
