package present

import (
	"math"

	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/workbench"
)

// StressBars draws the book's loss in each scenario, or without a book the mean loss of the series.
func StressBars(r *workbench.StressResult) chart.Figure {
	f := chart.Figure{Title: "Mean loss of the series", X: chart.Axis{Label: "loss", Unit: chart.Percent}}
	bars := chart.Bars{Role: chart.Loss, Signed: true}
	for _, s := range r.Scenarios {
		loss := meanAssetLoss(s).Value
		if p := s.Portfolio; p != nil {
			f.Title, f.X.Unit, loss = "Loss of the book", amountUnit(p), p.ExpectedLoss
		}
		f.Y.Names, bars.Y = append(f.Y.Names, s.Name), append(bars.Y, loss)
	}
	f.Layers = []chart.Layer{bars}
	if len(r.Scenarios) > 0 && r.Scenarios[0].Portfolio != nil && r.Scenarios[0].Portfolio.Limit != nil {
		f.Layers = append(f.Layers, chart.VRule{Name: "limit", Role: chart.Third, X: r.Scenarios[0].Portfolio.Limit.Loss})
	}
	return f
}

// ScenarioFan draws the market's paths in a scenario, with what is asked of them. The request must have had Charts set.
func ScenarioFan(s *workbench.ScenarioResult) chart.Figure {
	f := chart.Figure{Title: s.Market + " in the scenario", X: tradingDays, Y: chart.Axis{Unit: chart.Percent}}
	switch {
	case len(s.MarketPaths) == 0:
		return f
	case s.Replay != nil:
		f.Layers = []chart.Layer{chart.Line{Y: s.MarketPaths[0]}}
		return f
	}
	f.Layers = append([]chart.Layer{chart.Fan{Name: "paths", Paths: s.MarketPaths}}, constraintLayers(workbench.RiskRequest{Waypoints: s.Waypoints})...)
	for _, shock := range s.Shocks {
		if low, high := shock.Bounds(); shock.Name == s.Market {
			f.Layers = append(f.Layers, chart.Constraint{Name: "shock", Role: chart.Loss, X: float64(s.Horizon), Low: low, High: high})
		}
	}
	return f
}

// ScenarioHistogram draws the spread of the book's loss. It has no layers without a book or Charts, or for a replay.
func ScenarioHistogram(s *workbench.ScenarioResult) chart.Figure {
	f, p := chart.Figure{Title: "Loss of the book"}, s.Portfolio
	if len(s.BookLosses) == 0 {
		return f
	}
	trimmed := len(s.BookLosses) / 1000 // they would only stretch the axis
	f.X, f.Y = chart.Axis{Label: "loss", Unit: amountUnit(p)}, chart.Axis{Unit: chart.Percent}
	f.Layers = []chart.Layer{
		chart.Histogram{Values: s.BookLosses[trimmed : len(s.BookLosses)-trimmed], Tail: &p.LossP95},
		chart.VRule{Name: "mean " + Amount(p, p.ExpectedLoss), Role: chart.Accent, X: p.ExpectedLoss},
	}
	return f
}

// ScenarioBars draws the positions that lose or gain most, or without a book the series.
func ScenarioBars(s *workbench.ScenarioResult, most int) chart.Figure {
	if s.Portfolio != nil {
		f := ContributionBars(s.Portfolio, most)
		f.Title = "Loss by position"
		return f
	}
	f, bars := chart.Figure{Title: "Loss by series", X: chart.Axis{Label: "loss", Unit: chart.Percent}}, chart.Bars{Role: chart.Loss, Signed: true}
	largest := ranked(s.Assets, func(a workbench.StressedAsset) float64 { return math.Abs(a.Loss) })
	for _, a := range ranked(largest[:min(most, len(largest))], func(a workbench.StressedAsset) float64 { return a.Loss }) {
		f.Y.Names, bars.Y = append(f.Y.Names, a.Name), append(bars.Y, a.Loss)
	}
	f.Layers = []chart.Layer{bars}
	return f
}
