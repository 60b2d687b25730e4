package present

import (
	"fmt"

	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/study"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
)

func studyLRMES(r *study.LRMESResult) StudyView {
	sizes := "the paper's sample sizes"
	if !r.AtPaperSizes() {
		sizes = "sizes in the paper's proportions"
	}
	sized, timed := studyLRMESTable("At "+sizes, r.Methods, r.Truth), studyLRMESTable("At equal CPU time", r.EqualTime, r.Truth)
	sized.Notes = []string{fmt.Sprintf("The true LRMES is %.4f ± %.4f, from one long guided run. Rejection counts accepted paths.", r.Truth, r.TruthSE)}
	timed.Notes = []string{"Each is sized to take as long as fp on the " + r.Kernel + " kernel, as far as a memory limit allows. These digits vary from call to call."}
	view := StudyView{
		Title:  "LRMES by five methods (section 5.1)",
		About:  "Citigroup's mean loss if the S&P 500 falls 40% or more in 126 days, under the paper's model. A smaller SD is better.",
		Tables: []table.Table{sized, timed, studyClaims("Rankings at "+sizes, r.Claims)},
		Figures: []StudyFigure{
			{"lrmes-estimates", studyLRMESBoxes("At "+sizes, r.Methods, r.Truth)},
			{"lrmes-estimates-equal-time", studyLRMESBoxes("At equal CPU time", r.EqualTime, r.Truth)},
		},
	}
	for _, m := range r.Methods {
		name := string(m.Name)
		view.Figures = append(view.Figures,
			StudyFigure{"lrmes-market-paths-" + name, studyLRMESPaths(name+": market paths, unweighted", m.Market, 0.3)},
			StudyFigure{"lrmes-firm-paths-" + name, studyLRMESPaths(name+": firm paths, unweighted", m.Firm, 0.6)})
	}
	return view
}

func studyLRMESTable(title string, methods []study.LRMESMethod, truth float64) table.Table {
	t := table.Table{Title: title, Columns: []table.Column{
		{Heading: "Method", Key: "name"}, {Heading: "Particles", Key: "particles"}, {Heading: "Mean", Key: "mean"},
		{Heading: "Off by", Key: "bias"}, {Heading: "SD", Key: "sd"}, {Heading: "CPU a run", Key: "seconds"},
		{Heading: "Variance × s", Key: "variance_x_seconds"},
	}}
	for _, m := range methods {
		cost := table.Missing()
		if m.SD != nil {
			cost = studySmall(*m.SD * *m.SD * m.Seconds)
		}
		t.Add(table.Text(string(m.Name)), table.Count(m.Particles), table.Fixed(m.Mean, 4), table.Fixed(m.Mean-truth, 4),
			studySpread(m.SD, 4), studySeconds(m.Seconds), cost)
	}
	return t
}

func studyLRMESBoxes(title string, methods []study.LRMESMethod, truth float64) chart.Figure {
	f := chart.Figure{Title: title, X: chart.Axis{Label: "LRMES", Unit: chart.Percent}}
	var boxes chart.Boxes
	for _, m := range methods {
		f.Y.Names, boxes.Samples = append(f.Y.Names, string(m.Name)), append(boxes.Samples, m.Estimates)
	}
	f.Layers = []chart.Layer{chart.VRule{Name: "true " + text.Percent(truth), Role: chart.Accent, X: truth}, boxes}
	return f
}

// studyLRMESPaths fixes the range, from a total loss up to highest, so that the methods can be compared.
func studyLRMESPaths(title string, paths [][]float64, highest float64) chart.Figure {
	return chart.Figure{
		Title: title,
		X:     chart.Axis{Label: "trading day", Unit: chart.Count},
		Y:     chart.Axis{Label: "return", Unit: chart.Percent, Min: -1, Max: highest},
		Layers: []chart.Layer{
			chart.Paths{Paths: paths},
			chart.HRule{Name: "a fall of " + text.Fraction(study.LRMESFall), Role: chart.Loss, Y: -study.LRMESFall},
		},
	}
}
