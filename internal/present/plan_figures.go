package present

import (
	"math"
	"strings"

	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/workbench"
)

// planMostPairedBars is the most periods for which two bars each fit half a terminal.
const planMostPairedBars = 20

// planTime returns the axis of time and the place on it of each position: days for orders over several days, else periods.
func planTime(r *workbench.PlanResult) (chart.Axis, []float64) {
	axis, x := chart.Axis{Label: "period", Unit: chart.Count}, make([]float64, r.Periods+1)
	for t := range x {
		x[t] = float64(r.FirstPeriod - 1 + t)
	}
	if planByDay(r) {
		left := r.Assumptions.Left
		axis.Label, x[0] = "day", float64(left[0].Day-1)+left[0].From
		for t, period := range left {
			x[t+1] = float64(period.Day-1) + period.To
		}
	}
	return axis, x
}

// PlanScheduleFigure draws what is bought and sold in each period: value for orders from prices, else shares.
func PlanScheduleFigure(r *workbench.PlanResult) chart.Figure {
	axis, x := planTime(r)
	f := chart.Figure{Title: "Shares traded", X: axis, Y: chart.Axis{Zero: true}}
	if r.Assumptions != nil {
		f.Title, f.Y.Unit = "Value traded", chart.Money
	}
	bought, sold := make([]float64, r.Periods), make([]float64, r.Periods)
	var buys, sells bool
	for _, ticket := range r.Tickets {
		size := ticket.Shares
		if r.Assumptions != nil {
			size = ticket.Value
		}
		bought[ticket.Period-r.FirstPeriod] += max(size, 0)
		sold[ticket.Period-r.FirstPeriod] += max(-size, 0)
		buys, sells = buys || size > 0, sells || size < 0
	}
	add := func(name string, role chart.Role, sizes []float64) {
		if buys && sells && r.Periods > planMostPairedBars {
			f.Layers = append(f.Layers, chart.Line{Name: name, Role: role, X: x[1:], Y: sizes})
		} else {
			f.Layers = append(f.Layers, chart.Bars{Name: name, Role: role, X: x[1:], Y: sizes})
		}
	}
	if buys {
		add("bought", chart.Primary, bought)
	}
	if sells {
		add("sold", chart.Loss, sold)
	}
	return f
}

// PlanLargest returns the index of the asset with the most to trade.
func PlanLargest(r *workbench.PlanResult) int {
	best, most := 0, 0.0
	for i, a := range r.Assets {
		size := math.Abs(a.Positions[r.Periods] - a.Positions[0])
		if r.Assumptions != nil {
			size = math.Abs(r.Assumptions.Orders[i].Value)
		}
		if size > most {
			best, most = i, size
		}
	}
	return best
}

// PlanPathsFigure draws one asset's planned positions among the first stage's sampled paths, with their band.
func PlanPathsFigure(r *workbench.PlanResult, asset int) chart.Figure {
	axis, x := planTime(r)
	a := r.Assets[asset]
	f := chart.Figure{Title: strings.TrimSpace("Position " + planOf(a.Name)), X: axis, Layers: []chart.Layer{
		chart.Band{Name: "95%", Role: chart.Primary, X: x, Low: a.Sample.Low, High: a.Sample.High},
		chart.Paths{Name: "sampled", Role: chart.Primary, X: x, Paths: a.Sample.Paths},
	}}
	stated := r.Problem.Assets[asset]
	if len(stated.Ideal) > 1 {
		f.Layers = append(f.Layers, chart.Line{Name: "ideal", Role: chart.Muted, X: x[1:], Y: stated.Ideal, Dashed: true})
	} else {
		f.Layers = append(f.Layers, chart.Line{Name: "even", Role: chart.Muted, X: x, Y: a.EvenPace, Dashed: true})
	}
	f.Layers = append(f.Layers, chart.Line{Name: "plan", Role: chart.Accent, X: x, Y: a.Positions})
	return f
}

func planOf(name string) string {
	if name == "" {
		return ""
	}
	return "in " + name
}

// PlanFrontierFigure draws the least expected cost at each level of risk, with the plan and the simpler schedules.
func PlanFrontierFigure(r *workbench.PlanResult) chart.Figure {
	f := chart.Figure{Title: "Trading cost against risk", X: chart.Axis{Label: strings.ToLower(planRiskName(r))}}
	scale := 1.0
	if r.Assumptions != nil {
		f.Title, f.X.Label, scale = "Trading cost against risk, bp", "timing risk, bp", 1e4/max(r.Expected.Value, 0.01)
	}
	line := chart.Line{Name: "frontier", Role: chart.Primary}
	for _, p := range r.Frontier {
		line.X, line.Y = append(line.X, scale*p.Risk), append(line.Y, scale*p.Trading)
	}
	point := func(name string, role chart.Role, c workbench.PlanCosts) chart.Layer {
		return chart.Points{Name: name, Role: role, X: []float64{scale * c.Risk()}, Y: []float64{scale * c.Trading}}
	}
	f.Layers = []chart.Layer{line, point("even", chart.Muted, r.EvenPace)}
	if m := r.Assumptions; m != nil && m.Slices > 2 {
		f.Layers = append(f.Layers, point("volume", chart.Third, *r.WithVolume))
	}
	f.Layers = append(f.Layers, point("plan", chart.Accent, r.Expected))
	return f
}

// PlanCrisisFigure draws the book's expected crisis loss as the orders fill. It is empty without a book.
func PlanCrisisFigure(r *workbench.PlanResult) chart.Figure {
	f := chart.Figure{Title: "Expected crisis loss", X: chart.Axis{Label: "day", Unit: chart.Count}, Y: chart.Axis{Unit: chart.Money}}
	if r.After == nil {
		return f
	}
	f.Layers = []chart.Layer{chart.Line{Role: chart.Accent, Y: r.CrisisLoss}}
	if limit := r.After.Limit; limit != nil {
		f.Layers = append(f.Layers, chart.HRule{Name: "limit", Role: chart.Loss, Y: limit.Loss})
	}
	return f
}
