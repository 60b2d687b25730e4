package present

import (
	"cmp"

	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/workbench"
)

func historyLine(h *workbench.HistoryResult, name string, role chart.Role, value func(workbench.HistoryDate) float64) chart.Line {
	line := chart.Line{Name: name, Role: role}
	for _, d := range h.Dates {
		line.X, line.Y = append(line.X, chart.Day(d.AsOf.Time())), append(line.Y, value(d))
	}
	return line
}

func datedFigure(title string, unit chart.Unit, layers ...chart.Layer) chart.Figure {
	return chart.Figure{Title: title, X: chart.Axis{Unit: chart.Date}, Y: chart.Axis{Unit: unit}, Layers: layers}
}

// HistoryLines draws the crisis loss and LRMES through time, for one asset or, with the name "", their mean.
// The dates that a crisis followed are marked.
func HistoryLines(h *workbench.HistoryResult, name string) chart.Figure {
	if last := h.Dates[len(h.Dates)-1]; name == "" && len(last.Assets) == 1 {
		name = last.Assets[0].Name
	}
	crisis := historyLine(h, "crisis loss", chart.Primary, func(d workbench.HistoryDate) float64 { return assetOn(d, name, crisisOf) })
	lrmes := historyLine(h, "LRMES", chart.Accent, func(d workbench.HistoryDate) float64 { return assetOn(d, name, lrmesOf) })
	lrmes.Dashed = true
	f := datedFigure("Crisis loss and LRMES of "+cmp.Or(name, "the mean asset"), chart.Percent, lrmes, crisis)
	crises := chart.Points{Name: "a crisis followed", Role: chart.Loss}
	for i, d := range h.Dates {
		if d.Score != nil && d.Score.Crisis {
			crises.X, crises.Y = append(crises.X, crisis.X[i]), append(crises.Y, crisis.Y[i])
		}
	}
	if len(crises.X) > 0 {
		f.Layers = append(f.Layers, crises)
	}
	return f
}

// HistoryTotals draws the book's expected loss and the total SRISK through time, each if the history has it.
func HistoryTotals(h *workbench.HistoryResult) []chart.Figure {
	var figures []chart.Figure
	if p := h.Dates[0].Portfolio; p != nil {
		figures = append(figures, datedFigure("Expected crisis loss of the book", amountUnit(p),
			historyLine(h, "loss", chart.Primary, func(d workbench.HistoryDate) float64 { return d.Portfolio.ExpectedLoss })))
	}
	if h.Dates[0].SRISK != nil {
		figures = append(figures, datedFigure("SRISK in total, in the balance sheets' money", chart.Money,
			historyLine(h, "SRISK", chart.Primary, func(d workbench.HistoryDate) float64 { return d.SRISK.Total })))
	}
	return figures
}

// ForecastAgainstRealised plots each asset's crisis loss on one date against the loss that followed.
// It has no layers where the date has no score.
func ForecastAgainstRealised(d workbench.HistoryDate) chart.Figure {
	f := chart.Figure{
		Title: "Realised loss against the forecast of " + d.AsOf.String(),
		X:     chart.Axis{Label: "crisis loss", Unit: chart.Percent}, Y: chart.Axis{Label: "realised", Unit: chart.Percent},
	}
	if d.Score == nil {
		return f
	}
	points, realised := chart.Points{Name: "assets (no crisis came)"}, realisedLosses(d)
	if d.Score.Crisis {
		points.Name = "assets"
	}
	low, high := 0.0, 0.0
	for _, a := range d.Assets {
		if loss := realised[a.Name]; loss != nil {
			points.X, points.Y = append(points.X, a.Crisis), append(points.Y, *loss)
			low, high = min(low, a.Crisis), max(high, a.Crisis)
		}
	}
	f.Layers = []chart.Layer{chart.Line{Name: "equal", Role: chart.Muted, X: []float64{low, high}, Y: []float64{low, high}, Dashed: true}, points}
	return f
}

// HistoryAgainstLimit draws the book's crisis loss as a share of NAV through time, with its 95% loss and its limit. The history must have a book.
func HistoryAgainstLimit(h *workbench.HistoryResult) chart.Figure {
	tail := historyLine(h, "95%", chart.Muted, func(d workbench.HistoryDate) float64 { return ratioCell(d.Portfolio.LossP95, d.Portfolio.NAV).Value })
	mean := historyLine(h, "mean", chart.Primary, func(d workbench.HistoryDate) float64 {
		return ratioCell(d.Portfolio.ExpectedLoss, d.Portfolio.NAV).Value
	})
	f := datedFigure("The book's crisis loss, as a share of NAV", chart.Percent, tail, mean)
	if limit := h.Dates[0].Portfolio.Limit; limit != nil {
		f.Layers = append(f.Layers, chart.HRule{Name: "limit", Role: chart.Loss, Y: limit.Share})
	}
	return f
}
