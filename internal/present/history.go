package present

import (
	"fmt"
	"slices"

	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/demo"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

// HistoryBasis says in one sentence how the dates were computed.
func HistoryBasis(h *workbench.HistoryResult) string {
	first, last := h.Dates[0], h.Dates[len(h.Dates)-1]
	prices := "prices"
	if last.Simulated {
		prices += " of the " + demo.Label
	}
	return fmt.Sprintf("%s from %s to %s, one a %s, each fitted only on the %s known by then.",
		text.Plural(len(h.Dates), "date"), first.AsOf, last.AsOf, h.Every, prices)
}

// assetOn returns the named asset's figure on a date or, for the name "", its mean over the assets.
// It is NaN where the asset has no result.
func assetOn(d workbench.HistoryDate, name string, figure func(workbench.AssetRisk) float64) float64 {
	var sum, count float64
	for _, a := range d.Assets {
		if name == "" || a.Name == name {
			sum, count = sum+figure(a), count+1
		}
	}
	return sum / count
}

func crisisOf(a workbench.AssetRisk) float64   { return a.Crisis }
func lrmesOf(a workbench.AssetRisk) float64    { return a.LRMES }
func shortcutOf(a workbench.AssetRisk) float64 { return a.Shortcut }

// A historyColumn is a column with the way to fill it.
type historyColumn struct {
	heading, key string
	cell         func(workbench.HistoryDate) table.Cell
}

// HistoryTable has a row for each date: the assets' mean crisis loss and LRMES, and whatever else was asked for.
func HistoryTable(h *workbench.HistoryResult) table.Table {
	t := historyTable(h, slices.Concat(summaryColumns(h), scoreColumns(h), crisisHistoryColumns(h), bookHistoryColumns(h))).Only(
		"as_of", "crisis_probability", "mean_crisis_loss", "mean_lrmes", "expected_loss", "share_of_nav", "var", "floor_probability", "modelled_share", "srisk_total",
		"book_loss", "market_return", "outcome", "rank_correlation_crisis", "mean_error_crisis")
	t.Notes = []string{TwoFigures(h.Dates[0].RiskResult)}
	if v := h.Dates[len(h.Dates)-1].VaR; v != nil {
		t.Notes = append(t.Notes, "VaR is the book's: "+TailName(v)+".")
	}
	if floor := historyFloor(h); floor != nil {
		t.Notes = append(t.Notes, floorNote(*floor))
	}
	if h.Scored() {
		t.Notes = append(t.Notes, "Then: the market's return over the horizon that followed. Rank: Spearman's correlation of the crisis loss with the losses that followed. "+
			"Error: mean crisis loss less mean loss. A date with no crisis after it does not test the level.")
		if h.Dates[0].Portfolio != nil {
			t.Notes = append(t.Notes, "It lost: what the book of that date lost over the horizon.")
		}
	}
	return t
}

func historyTable(h *workbench.HistoryResult, columns []historyColumn) (t table.Table) {
	for _, c := range columns {
		t.Columns = append(t.Columns, table.Column{Heading: c.heading, Key: c.key})
	}
	for _, d := range h.Dates {
		row := make([]table.Cell, len(columns))
		for j, c := range columns {
			row[j] = c.cell(d)
		}
		t.Add(row...)
	}
	return t
}

func summaryColumns(h *workbench.HistoryResult) []historyColumn {
	last := h.Dates[len(h.Dates)-1]
	type date = workbench.HistoryDate
	columns := []historyColumn{
		{"As of", "as_of", func(d date) table.Cell { return table.Text(d.AsOf.String()) }},
		{"Probability", "crisis_probability", func(d date) table.Cell { return probabilityCell(d.CrisisProbability) }},
		{"LRMES", "mean_lrmes", func(d date) table.Cell { return table.Percent(assetOn(d, "", lrmesOf)) }},
		{"Shortcut", "mean_lrmes_beta", func(d date) table.Cell { return shortcutCell(assetOn(d, "", shortcutOf)) }},
	}
	if last.Portfolio != nil {
		columns = append(columns, historyColumn{"Book's loss", "expected_loss", func(d date) table.Cell { return amountCell(d.Portfolio, d.Portfolio.ExpectedLoss) }})
		var books []*portfolio.Book
		for _, d := range h.Dates {
			books = append(books, d.Portfolio.Book)
		}
		if modelledVaries(books) {
			columns = append(columns, historyColumn{"Modelled", "modelled_share", func(d date) table.Cell { return modelledCell(d.Portfolio.Book) }})
		}
	}
	if last.SRISK != nil {
		columns = append(columns, historyColumn{"SRISK", "srisk_total", func(d date) table.Cell { return sheetCell(d.SRISK.Total) }})
	}
	return columns
}

func scoreColumn(heading, key string, unknown table.Cell, cell func(*workbench.Score) table.Cell) historyColumn {
	return historyColumn{heading, key, func(d workbench.HistoryDate) table.Cell {
		if d.Score == nil {
			return unknown
		}
		return cell(d.Score)
	}}
}

func errorColumn(key string, meanError func(*workbench.Score) float64) historyColumn {
	return scoreColumn("Error", key, blankCell, func(s *workbench.Score) table.Cell {
		if len(s.Assets) == 0 {
			return table.Missing()
		}
		return table.Percent(meanError(s))
	})
}

func crisisHistoryColumns(h *workbench.HistoryResult) []historyColumn {
	columns := []historyColumn{{"Crisis loss", "mean_crisis_loss", func(d workbench.HistoryDate) table.Cell { return table.Percent(assetOn(d, "", crisisOf)) }}}
	if !h.Scored() {
		return columns
	}
	return append(columns,
		scoreColumn("Rank", "rank_correlation_crisis", blankCell, func(s *workbench.Score) table.Cell { return optionalCell(s.RankCorrelationCrisis, correlationCell) }),
		errorColumn("mean_error_crisis", func(s *workbench.Score) float64 { return s.MeanErrorCrisis }))
}

func bookHistoryColumns(h *workbench.HistoryResult) []historyColumn {
	if h.Dates[0].Portfolio == nil {
		return nil
	}
	type date = workbench.HistoryDate
	ofTail := func(figure func(*workbench.BookTail) float64) func(date) table.Cell {
		return func(d date) table.Cell {
			if d.VaR == nil {
				return table.Missing()
			}
			return amountCell(d.Portfolio, figure(d.VaR))
		}
	}
	columns := []historyColumn{
		{"Of NAV", "share_of_nav", func(d date) table.Cell { return ratioCell(d.Portfolio.ExpectedLoss, d.Portfolio.NAV) }},
		{"VaR", "var", ofTail(func(t *workbench.BookTail) float64 { return t.VaR })},
		{"ES", "es", ofTail(func(t *workbench.BookTail) float64 { return t.ES })},
	}
	if historyFloor(h) == nil {
		return columns
	}
	return append(columns, historyColumn{"Floor", "floor_probability", func(d date) table.Cell {
		if d.Portfolio.Drawdown == nil {
			return table.Missing()
		}
		return table.Percent(d.Portfolio.FloorProbability)
	}})
}

// historyFloor is nil if no floor was given.
func historyFloor(h *workbench.HistoryResult) *float64 {
	for _, d := range h.Dates {
		if d.Portfolio != nil && d.Portfolio.Drawdown != nil {
			return &d.Portfolio.Floor
		}
	}
	return nil
}

func scoreColumns(h *workbench.HistoryResult) []historyColumn {
	if !h.Scored() {
		return nil
	}
	var columns []historyColumn
	if p := h.Dates[0].Portfolio; p != nil {
		columns = append(columns, scoreColumn("It lost", "book_loss", blankCell, func(s *workbench.Score) table.Cell {
			return optionalCell(s.BookLoss, func(v float64) table.Cell { return amountCell(p, v) })
		}))
	}
	return append(columns,
		scoreColumn("Then", "market_return", blankCell, func(s *workbench.Score) table.Cell { return table.Percent(s.MarketReturn) }),
		scoreColumn("Outcome", "outcome", table.Text("not yet"), func(s *workbench.Score) table.Cell {
			if s.Crisis {
				return table.Text("CRISIS")
			}
			return table.Text(missedOutcome(h))
		}),
		scoreColumn("Rank", "rank_correlation", blankCell, func(s *workbench.Score) table.Cell { return optionalCell(s.RankCorrelation, correlationCell) }),
		scoreColumn("Rank β", "rank_correlation_beta", blankCell, func(s *workbench.Score) table.Cell { return optionalCell(s.RankCorrelationBeta, correlationCell) }),
		errorColumn("mean_error", func(s *workbench.Score) float64 { return s.MeanError }),
	)
}

// HistoryRows has a row for each date and asset, with the date's summary and score repeated: the form for a spreadsheet.
func HistoryRows(h *workbench.HistoryResult) table.Table {
	// The released columns keep their places.
	summary, crisis := historyTable(h, append(summaryColumns(h), scoreColumns(h)...)), historyTable(h, append(crisisHistoryColumns(h), bookHistoryColumns(h)...))
	if !HasAssets(h) {
		return historyTable(h, slices.Concat(summaryColumns(h), scoreColumns(h), bookHistoryColumns(h)))
	}
	srisk := h.Dates[0].SRISK != nil
	t := table.Table{Columns: slices.Concat(summary.Columns[:1], assetRiskColumns(srisk), summary.Columns[1:])}
	if h.Scored() {
		t.Columns = append(t.Columns, table.Column{Heading: "Realised", Key: "realised_loss"})
	}
	t.Columns = slices.Concat(t.Columns, crisisLossColumns, crisis.Columns)
	for i, d := range h.Dates {
		realised := realisedLosses(d)
		for _, a := range d.Assets {
			row := slices.Concat(summary.Rows[i][:1], assetRiskCells(a, srisk), summary.Rows[i][1:])
			if h.Scored() {
				row = append(row, optionalCell(realised[a.Name], table.Percent))
			}
			t.Add(slices.Concat(row, crisisLossCells(a.CrisisLoss), crisis.Rows[i])...)
		}
	}
	return t
}

// HasAssets is false where the prices are the market's alone, as for a book of index funds.
func HasAssets(h *workbench.HistoryResult) bool {
	return slices.ContainsFunc(h.Dates, func(d workbench.HistoryDate) bool { return len(d.Assets) > 0 })
}

func realisedLosses(d workbench.HistoryDate) map[string]*float64 {
	losses := map[string]*float64{}
	if d.Score != nil {
		for _, a := range d.Score.Assets {
			losses[a.Name] = &a.Loss
		}
	}
	return losses
}

// HistoryVerdict averages the scores, apart for the dates that a crisis followed. It is empty without scores.
func HistoryVerdict(h *workbench.HistoryResult) table.Table {
	t := table.Table{Title: "Mean scores", Columns: []table.Column{
		{Heading: "What followed", Key: "outcome"}, {Heading: "Dates", Key: "dates"}, {Heading: "Forecast", Key: "forecast"},
		{Heading: "Rank", Key: "rank_correlation"}, {Heading: "Error", Key: "mean_error"},
	}}
	if !h.Scored() || !HasAssets(h) {
		return t
	}
	for _, group := range []struct {
		name   string
		crisis bool
	}{{"a crisis", true}, {missedOutcome(h), false}} {
		for k, forecast := range []string{"crisis loss", "LRMES", "shortcut"} {
			var dates, rankedDates, rank, bias float64
			for _, d := range h.Dates {
				if s := d.Score; s != nil && s.Crisis == group.crisis {
					dates, bias = dates+1, bias+[]float64{s.MeanErrorCrisis, s.MeanError, s.MeanErrorBeta}[k]
					if rho := []*float64{s.RankCorrelationCrisis, s.RankCorrelation, s.RankCorrelationBeta}[k]; rho != nil {
						rankedDates, rank = rankedDates+1, rank+*rho
					}
				}
			}
			if dates > 0 || k == 0 {
				t.Add(table.Text(group.name), table.Fixed(dates, 0), table.Text(forecast), table.Fixed(rank/rankedDates, 2), table.Percent(bias/dates))
			}
		}
	}
	t.Notes = []string{"Neighbouring dates share most of their horizon, so they are not independent tests."}
	return t
}

// missedOutcome names a horizon that did not meet the scenario. With waypoints, it may still have held a deep fall.
func missedOutcome(h *workbench.HistoryResult) string {
	if len(h.Dates[0].Waypoints) > 0 {
		return "another path"
	}
	return "no crisis"
}
