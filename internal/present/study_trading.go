package present

import (
	"fmt"

	"gonum.org/v1/gonum/stat"

	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/study"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
)

func studyTrading(cases []*study.TradingResult) StudyView {
	view := StudyView{
		Title: "Trading paths by plain SMC and by backward pilots (section 5.3)",
		About: "A position follows an ideal path for 20 periods, from 0 back to 0, and pays for each trade; alpha sets the linear cost. " +
			"smc resamples by weight alone, and bp by weight and the pilots' score.",
		Tables: []table.Table{studyTradingTable(cases)},
	}
	for _, c := range cases {
		alpha := text.Exact(c.Alpha)
		add := func(name string, f chart.Figure) {
			f.Title = "alpha " + alpha + ": " + f.Title
			view.Figures = append(view.Figures, StudyFigure{"trading-alpha" + alpha + "-" + name, f})
		}
		view.Tables = append(view.Tables, studyClaims("Rankings at alpha "+alpha, c.Claims))
		add("errors", studyErrors(c))
		add("utility", studyUtilities(c))
		for _, m := range c.Methods {
			add("paths-"+m.Name, studyTradingPaths(c, m))
		}
		for k, m := range c.Methods[0].Marginals {
			add(fmt.Sprintf("x%d-unweighted", m.Step), studyPositions(c, k, "before", func(m study.Marginal) []float64 { return m.Unweighted }))
			add(fmt.Sprintf("x%d-weighted", m.Step), studyPositions(c, k, "after", func(m study.Marginal) []float64 { return m.Weighted }))
		}
	}
	return view
}

func studyTradingTable(cases []*study.TradingResult) table.Table {
	t := table.Table{Title: "Errors of the posterior mean, and Viterbi's utility", Columns: []table.Column{
		{Heading: "Alpha", Key: "alpha"}, {Heading: "Method", Key: "name"},
		{Heading: "MSE 1-7", Key: "mse_1_7"}, {Heading: "MSE 8-18", Key: "mse_8_18"}, {Heading: "MSE 19", Key: "mse_19"},
		{Heading: "Median utility", Key: "utility_median"}, {Heading: "Best", Key: "best_utility"}, {Heading: "CPU a run", Key: "seconds"},
	}}
	for _, c := range cases {
		for _, m := range c.Methods {
			t.Add(studyExact(c.Alpha), table.Text(m.Name),
				table.Fixed(stat.Mean(m.MSE[:7], nil), 5), table.Fixed(stat.Mean(m.MSE[7:18], nil), 5), table.Fixed(m.MSE[18], 5),
				table.Fixed(m.UtilityMedian, 3), table.Fixed(c.BestUtility, 3), studySeconds(m.Seconds))
		}
	}
	smc, bp := cases[0].Methods[0], cases[0].Methods[1]
	t.Notes = []string{fmt.Sprintf("smc draws %s paths for the errors and %s for Viterbi; bp draws %s and %s, with %s pilots.",
		text.Count(smc.Particles), text.Count(smc.ViterbiPaths), text.Count(bp.Particles), text.Count(bp.ViterbiPaths), text.Count(bp.Pilots))}
	return t
}

// studyPeriods returns 1, 2, … for the free periods.
func studyPeriods(c *study.TradingResult) []float64 {
	periods := make([]float64, len(c.BestPath))
	for k := range periods {
		periods[k] = float64(k + 1)
	}
	return periods
}

func studyErrors(c *study.TradingResult) chart.Figure {
	f := chart.Figure{Title: "error of the posterior mean", X: chart.Axis{Label: "period", Unit: chart.Count}, Y: chart.Axis{Label: "MSE", Zero: true}}
	for k, m := range c.Methods {
		f.Layers = append(f.Layers, chart.Line{Name: m.Name, Role: chart.Series(k), X: studyPeriods(c), Y: m.MSE, Dashed: k == 0})
	}
	return f
}

func studyUtilities(c *study.TradingResult) chart.Figure {
	f := chart.Figure{Title: "Viterbi's utility", X: chart.Axis{Label: "utility"}}
	var boxes chart.Boxes
	for _, m := range c.Methods {
		f.Y.Names, boxes.Samples = append(f.Y.Names, m.Name), append(boxes.Samples, m.Utilities)
	}
	f.Layers = []chart.Layer{chart.VRule{Name: "best " + text.Fixed(c.BestUtility, 3), Role: chart.Accent, X: c.BestUtility}, boxes}
	return f
}

func studyTradingPaths(c *study.TradingResult, m study.TradingMethod) chart.Figure {
	periods := studyPeriods(c)
	return chart.Figure{
		Title: m.Name + " paths, unweighted",
		X:     chart.Axis{Label: "period", Unit: chart.Count},
		Y:     chart.Axis{Label: "position", Min: -2, Max: 5},
		Layers: []chart.Layer{
			chart.Band{Name: "exact 95%", Role: chart.Muted, X: periods, Low: c.Low, High: c.High},
			chart.Paths{Paths: m.Paths},
			chart.Line{Name: "best", Role: chart.Accent, X: periods, Y: c.BestPath},
		},
	}
}

func studyPositions(c *study.TradingResult, k int, when string, shares func(study.Marginal) []float64) chart.Figure {
	exact := c.Methods[0].Marginals[k]
	f := chart.Figure{
		Title: fmt.Sprintf("x%d %s weighting", exact.Step, when), X: chart.Axis{Label: "position"}, Y: studyShare(),
		Layers: []chart.Layer{chart.Band{Name: "exact", Role: chart.Muted, X: exact.Centres, Low: make([]float64, len(exact.Exact)), High: exact.Exact}},
	}
	for i, m := range c.Methods {
		f.Layers = append(f.Layers, chart.Line{Name: m.Name, Role: chart.Series(i), X: exact.Centres, Y: shares(m.Marginals[k]), Dashed: i == 0})
	}
	return f
}
