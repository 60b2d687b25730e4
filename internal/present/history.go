package present

import (
	"fmt"
	"math"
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

// assetOn returns the named asset's figures on a date or, for the name "", their mean over the assets.
// They are NaN where the asset has no result.
func assetOn(d workbench.HistoryDate, name string) (lrmes, shortcut float64) {
	count := 0.0
	for _, a := range d.Assets {
		if name == "" || a.Name == name {
			lrmes, shortcut, count = lrmes+a.LRMES, shortcut+a.Shortcut, count+1
		}
	}
	return lrmes / count, shortcut / count
}

// A historyColumn is a column with the way to fill it.
type historyColumn struct {
	heading, key string
	cell         func(workbench.HistoryDate) table.Cell
}

// HistoryTable has a row for each date: the assets' mean LRMES, and whatever else was asked for.
func HistoryTable(h *workbench.HistoryResult) table.Table {
	var t table.Table
	columns := summaryColumns(h)
	if h.Scored() {
		columns = append(columns, scoreColumns(h)...)
		t.Notes = []string{"Then: the market's return over the horizon that followed. Rank: Spearman's correlation of LRMES, and of the shortcut, with the losses that followed. " +
			"Error: mean LRMES less mean loss. LRMES forecasts the loss in a crisis, so a date with no crisis after it does not test its level."}
		if h.Dates[0].Portfolio != nil {
			t.Notes = append(t.Notes, "It lost: what the book of that date lost over the horizon.")
		}
	}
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
		{"Chance", "crisis_probability", func(d date) table.Cell {
			return table.Number(d.CrisisProbability, text.Probability(d.CrisisProbability))
		}},
		{"LRMES", "mean_lrmes", func(d date) table.Cell { lrmes, _ := assetOn(d, ""); return table.Percent(lrmes) }},
		{"Shortcut", "mean_lrmes_beta", func(d date) table.Cell { _, shortcut := assetOn(d, ""); return shortcutCell(shortcut) }},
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

func scoreColumns(h *workbench.HistoryResult) []historyColumn {
	column := func(heading, key string, unknown table.Cell, cell func(*workbench.Score) table.Cell) historyColumn {
		return historyColumn{heading, key, func(d workbench.HistoryDate) table.Cell {
			if d.Score == nil {
				return unknown
			}
			return cell(d.Score)
		}}
	}
	correlation := func(v float64) table.Cell { return table.Fixed(v, 2) }
	blank := table.Number(math.NaN(), "")
	var columns []historyColumn
	if p := h.Dates[0].Portfolio; p != nil {
		columns = append(columns, column("It lost", "book_loss", blank, func(s *workbench.Score) table.Cell {
			return optionalCell(s.BookLoss, func(v float64) table.Cell { return amountCell(p, v) })
		}))
	}
	return append(columns,
		column("Then", "market_return", blank, func(s *workbench.Score) table.Cell { return table.Percent(s.MarketReturn) }),
		column("Outcome", "outcome", table.Text("not yet"), func(s *workbench.Score) table.Cell {
			if s.Crisis {
				return table.Text("CRISIS")
			}
			return table.Text(missedOutcome(h))
		}),
		column("Rank", "rank_correlation", blank, func(s *workbench.Score) table.Cell { return optionalCell(s.RankCorrelation, correlation) }),
		column("Rank β", "rank_correlation_beta", blank, func(s *workbench.Score) table.Cell { return optionalCell(s.RankCorrelationBeta, correlation) }),
		column("Error", "mean_error", blank, func(s *workbench.Score) table.Cell {
			if len(s.Assets) == 0 {
				return table.Missing()
			}
			return table.Percent(s.MeanError)
		}),
	)
}

// HistoryRows has a row for each date and asset, with the date's summary and score repeated: the form for a spreadsheet.
func HistoryRows(h *workbench.HistoryResult) table.Table {
	summary, srisk := HistoryTable(h), h.Dates[0].SRISK != nil
	if !HasAssets(h) {
		return summary
	}
	t := table.Table{Columns: slices.Concat(summary.Columns[:1], assetRiskColumns(srisk), summary.Columns[1:])}
	if h.Scored() {
		t.Columns = append(t.Columns, table.Column{Heading: "Realised", Key: "realised_loss"})
	}
	for i, d := range h.Dates {
		realised := realisedLosses(d)
		for _, a := range d.Assets {
			row := slices.Concat(summary.Rows[i][:1], assetRiskCells(a, srisk), summary.Rows[i][1:])
			if h.Scored() {
				row = append(row, optionalCell(realised[a.Name], table.Percent))
			}
			t.Add(row...)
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
		{Heading: "What followed", Key: "outcome"}, {Heading: "Dates", Key: "dates"}, {Heading: "Rank", Key: "rank_correlation"},
		{Heading: "Rank β", Key: "rank_correlation_beta"}, {Heading: "Error", Key: "mean_error"}, {Heading: "Error β", Key: "mean_error_beta"},
	}}
	if !h.Scored() || !HasAssets(h) {
		return t
	}
	for _, group := range []struct {
		name   string
		crisis bool
	}{{"a crisis", true}, {missedOutcome(h), false}} {
		var dates, rankedDates, rank, rankBeta, bias, biasBeta float64
		for _, d := range h.Dates {
			if s := d.Score; s != nil && s.Crisis == group.crisis {
				dates, bias, biasBeta = dates+1, bias+s.MeanError, biasBeta+s.MeanErrorBeta
				if s.RankCorrelation != nil && s.RankCorrelationBeta != nil {
					rankedDates, rank, rankBeta = rankedDates+1, rank+*s.RankCorrelation, rankBeta+*s.RankCorrelationBeta
				}
			}
		}
		t.Add(table.Text(group.name), table.Fixed(dates, 0), table.Fixed(rank/rankedDates, 2), table.Fixed(rankBeta/rankedDates, 2),
			table.Percent(bias/dates), table.Percent(biasBeta/dates))
	}
	t.Notes = []string{"β is the shortcut. Neighbouring dates share most of their horizon, so they are not independent tests."}
	return t
}

// missedOutcome names a horizon that did not meet the scenario. With waypoints, it may still have held a deep fall.
func missedOutcome(h *workbench.HistoryResult) string {
	if len(h.Dates[0].Waypoints) > 0 {
		return "another path"
	}
	return "no crisis"
}
