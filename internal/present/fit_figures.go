package present

import (
	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/workbench"
)

// FitFigures are one series' history within the fitting window.
type FitFigures struct{ Price, Volatility, Correlation, Beta chart.Figure }

// FitHistory draws the market or a fitted asset. For any other name the figures are empty.
func FitHistory(r *workbench.FitResult, name string) FitFigures {
	paths := r.Paths(name)
	days := fitDays(paths.Dates)
	figure := func(title string, y chart.Axis, values []float64) chart.Figure {
		return chart.Figure{
			Title: name + ": " + title, X: chart.Axis{Unit: chart.Date}, Y: y,
			Layers: []chart.Layer{chart.Line{Name: name, X: days, Y: values}},
		}
	}
	f := FitFigures{
		Price:       figure("price", chart.Axis{Log: true}, nil),
		Volatility:  figure("daily volatility", chart.Axis{Unit: chart.Percent, Zero: true}, paths.Sigma),
		Correlation: figure("correlation with "+r.Market.Name, chart.Axis{}, paths.Correlation),
		Beta:        figure("beta to "+r.Market.Name, chart.Axis{}, paths.Beta),
	}
	if prices := r.Prices(name); prices != nil {
		f.Price.Layers = []chart.Layer{chart.Line{Name: name, X: fitDays(prices.Dates), Y: prices.Prices}}
	}
	if r.Index(name) >= 0 && name != r.Market.Name {
		market := r.Paths(r.Market.Name)
		f.Volatility.Layers = []chart.Layer{
			chart.Line{Name: r.Market.Name, Role: chart.Muted, X: fitDays(market.Dates), Y: market.Sigma},
			f.Volatility.Layers[0],
		}
	}
	return f
}

func fitDays(dates []data.Date) []float64 {
	days := make([]float64, len(dates))
	for i, d := range dates {
		days[i] = chart.Day(d.Time())
	}
	return days
}
