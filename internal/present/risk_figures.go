package present

import (
	"math"
	"slices"

	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

// The figures of paths need a request with Charts set, and are empty without.

const histogramPoints = 4000

var tradingDays = chart.Axis{Label: "trading day", Unit: chart.Count}

// CrisisFan draws the crisis paths of the market, with its constraints, or of an asset.
func CrisisFan(r *workbench.RiskResult, name string) chart.Figure {
	f := chart.Figure{Title: name + " in the crisis", X: tradingDays, Y: chart.Axis{Unit: chart.Percent}}
	charts := r.Simulation.Charts
	if charts == nil {
		return f
	}
	paths := charts.Market
	if name != r.Market {
		paths = charts.Asset(name)
	}
	f.Layers = []chart.Layer{chart.Fan{Paths: paths}}
	if name == r.Market {
		f.Layers = append(f.Layers, constraintLayers(r.Request)...)
	} else if highest := math.Max(r.Request.MaxGain, 1); slices.ContainsFunc(chart.Fan{Paths: paths}.Quantile(0.95), func(v float64) bool { return v > highest }) {
		f.Y.Min, f.Y.Max = -1, highest // explosive paths would flatten the rest
	}
	return f
}

func constraintLayers(req workbench.RiskRequest) []chart.Layer {
	var layers []chart.Layer
	if req.Fall != 0 {
		layers = append(layers, chart.HRule{Name: "crisis", Role: chart.Loss, Y: -req.Fall})
	}
	for _, w := range req.Waypoints {
		low, high := w.Bounds()
		layers = append(layers, chart.Constraint{Name: "waypoint", Role: chart.Loss, X: float64(w.Day), Low: low, High: high})
	}
	return layers
}

// LossHistogram draws the spread of the crisis loss of the market or of an asset.
func LossHistogram(r *workbench.RiskResult, name string) chart.Figure {
	loss := r.Simulation.Market
	if i := slices.IndexFunc(r.Simulation.Crisis, func(l risk.Loss) bool { return l.Name == name }); i >= 0 {
		loss = r.Simulation.Crisis[i]
	}
	return lossHistogram("Crisis loss of "+name, loss.Distribution, loss.Mean, chart.Percent, text.Percent)
}

// BookHistogram draws the spread of a book's crisis loss, with its limit.
func BookHistogram(p *portfolio.Loss) chart.Figure {
	f := lossHistogram("Crisis loss of the book", p.Distribution, p.ExpectedLoss, amountUnit(p), func(v float64) string { return Amount(p, v) })
	if p.Limit != nil {
		f.Layers = append(f.Layers, chart.VRule{Name: "limit", Role: chart.Third, X: p.Limit.Loss})
	}
	return f
}

func amountUnit(p *portfolio.Loss) chart.Unit {
	if p.Book.Fractions {
		return chart.Percent
	}
	return chart.Money
}

// centralPoints returns equally likely losses without the outermost 0.1% on each side, which would only stretch an axis.
func centralPoints(d risk.Distribution) []float64 {
	const trimmed = histogramPoints / 1000
	return d.Points(histogramPoints)[trimmed : histogramPoints-trimmed]
}

func lossHistogram(title string, d risk.Distribution, mean float64, unit chart.Unit, format func(float64) string) chart.Figure {
	tail := d.Quantile(0.95)
	return chart.Figure{
		Title: title, X: chart.Axis{Label: "loss", Unit: unit}, Y: chart.Axis{Unit: chart.Percent},
		Layers: []chart.Layer{
			chart.Histogram{Values: centralPoints(d), Tail: &tail},
			chart.VRule{Name: "mean " + format(mean), Role: chart.Accent, X: mean},
			chart.VRule{Name: "95% " + format(tail), Role: chart.Loss, X: tail},
		},
	}
}

// ContributionBars draws the positions that add most to the expected loss, or take most from it.
func ContributionBars(p *portfolio.Loss, most int) chart.Figure {
	largest := largestOfBothSides(p.Contributions, most, func(c portfolio.Contribution) float64 { return c.ExpectedLoss })
	f := chart.Figure{Title: "Contributions to the crisis loss", X: chart.Axis{Label: "loss", Unit: amountUnit(p)}}
	bars := chart.Bars{Role: chart.Loss, Signed: true}
	for _, c := range ranked(largest[:min(most, len(largest))], func(c portfolio.Contribution) float64 { return c.ExpectedLoss }) {
		f.Y.Names, bars.Y = append(f.Y.Names, c.Name), append(bars.Y, c.ExpectedLoss)
	}
	f.Layers = []chart.Layer{bars}
	return f
}

// ScoreHeat draws the priority score: the chance of the crisis from each day and return.
// It has no layers under a method that has no score.
func ScoreHeat(r *workbench.RiskResult) chart.Figure {
	f := chart.Figure{Title: "Probability of the crisis, by day and return", X: tradingDays, Y: chart.Axis{Unit: chart.Percent}}
	if charts := r.Simulation.Charts; charts != nil && charts.Score != nil {
		key := chart.Axis{Log: true, Min: max(min(1e-6, r.CrisisProbability/100), 1e-30), Max: 1}
		f.Layers = []chart.Layer{chart.Heat{Name: "probability", X: charts.Score.Days, Y: charts.Score.Returns, Z: charts.Score.Chance, Key: key}}
	}
	return f
}

// EffectiveSample draws the effective sample size by day, as a share of the particles.
func EffectiveSample(r *workbench.RiskResult) chart.Figure {
	f := chart.Figure{Title: "Effective sample, by day", X: tradingDays, Y: chart.Axis{Unit: chart.Percent, Max: 1}}
	if charts := r.Simulation.Charts; charts != nil {
		f.Layers = []chart.Layer{chart.Line{Y: charts.EffectiveShare}}
	}
	return f
}
