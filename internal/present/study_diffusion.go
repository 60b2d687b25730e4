package present

import (
	"fmt"

	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/study"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
)

func studyDiffusion(cases []*study.DiffusionResult) StudyView {
	view := StudyView{
		Title: "A diffusion with two noisy observations (section 5.2)",
		About: fmt.Sprintf("dX = sin(X − π)dλ + dW from X0 = 0 to X90 = %v, seen with noise sigma as y30 and as y60 = %v. "+
			"cSMC with backward pilots is set beside the exact answer from a fine grid.", study.DiffusionX90, study.DiffusionY60),
		Tables: []table.Table{studyEvidenceTable(cases), studyMomentsTable(cases)},
	}
	for _, c := range cases {
		name := "diffusion-y" + text.Exact(c.Y30) + "-sigma" + text.Exact(c.Sigma)
		title := "y30 " + text.Exact(c.Y30) + ", sigma " + text.Exact(c.Sigma) + ": "
		view.Figures = append(view.Figures,
			StudyFigure{name + "-paths", studyDiffusionPaths(title, c)},
			StudyFigure{name + "-score", studyDiffusionScore(title, c)},
			StudyFigure{name + "-x60-unweighted", studyX60(title+"X60 before weighting", c.X60, c.X60.Unweighted)},
			StudyFigure{name + "-x60-weighted", studyX60(title+"X60 after weighting", c.X60, c.X60.Weighted)})
	}
	return view
}

func studyEvidenceTable(cases []*study.DiffusionResult) table.Table {
	t := table.Table{Title: "Evidence, and the chance that X60 is at a lower level", Columns: []table.Column{
		{Heading: "y30", Key: "y30"}, {Heading: "Sigma", Key: "sigma"}, {Heading: "Particles", Key: "particles"},
		{Heading: "Log evidence", Key: "log_evidence"}, {Heading: "±", Key: "log_evidence_se"}, {Heading: "Exact", Key: "exact_log_evidence"},
		{Heading: "P(X60 < −π)", Key: "p_x60_below_minus_pi"}, {Heading: "±", Key: "p_x60_below_minus_pi_se"},
		{Heading: "Exact", Key: "exact_p_x60_below_minus_pi"},
	}, Notes: []string{"Runs are pooled by their evidence, and ± is one standard error."}}
	for _, c := range cases {
		t.Add(studyExact(c.Y30), studyExact(c.Sigma), table.Count(c.Particles),
			table.Fixed(c.LogEvidence, 2), studySpread(c.LogEvidenceSE, 2), table.Fixed(c.Exact.LogEvidence, 2),
			table.Fixed(c.BelowMinusPi, 3), studySpread(c.BelowMinusPiSE, 3), table.Fixed(c.Exact.BelowMinusPi, 3))
	}
	return t
}

func studyMomentsTable(cases []*study.DiffusionResult) table.Table {
	t := table.Table{Title: "Moments", Columns: []table.Column{
		{Heading: "y30", Key: "y30"}, {Heading: "Sigma", Key: "sigma"},
		{Heading: "Mean X30", Key: "mean_x30"}, {Heading: "Exact", Key: "exact_mean_x30"},
		{Heading: "Mean X60", Key: "mean_x60"}, {Heading: "Exact", Key: "exact_mean_x60"},
		{Heading: "SD X60", Key: "sd_x60"}, {Heading: "Exact", Key: "exact_sd_x60"},
	}}
	for _, c := range cases {
		t.Add(studyExact(c.Y30), studyExact(c.Sigma), table.Fixed(c.MeanX30, 2), table.Fixed(c.Exact.MeanX30, 2),
			table.Fixed(c.MeanX60, 2), table.Fixed(c.Exact.MeanX60, 2), table.Fixed(c.SDX60, 2), table.Fixed(c.Exact.SDX60, 2))
	}
	return t
}

func studyConstraints(c *study.DiffusionResult) chart.Points {
	return chart.Points{Name: "constraints", Role: chart.Loss,
		X: []float64{0, 30, 60, 90}, Y: []float64{0, c.Y30, study.DiffusionY60, study.DiffusionX90}}
}

func studyDiffusionPaths(title string, c *study.DiffusionResult) chart.Figure {
	times := make([]float64, len(c.Paths[0]))
	for t := range times {
		times[t] = float64(t) * study.DiffusionDelta
	}
	return chart.Figure{
		Title: title + "paths, unweighted", X: chart.Axis{Label: "time"}, Y: chart.Axis{Label: "X"},
		Layers: []chart.Layer{chart.Paths{X: times, Paths: c.Paths}, studyConstraints(c)},
	}
}

func studyDiffusionScore(title string, c *study.DiffusionResult) chart.Figure {
	heat := chart.Heat{Name: "relative score", Y: c.Score.States, Z: c.Score.Shares, Key: chart.Axis{Unit: chart.Percent, Log: true, Min: 0.01, Max: 1}}
	for _, t := range c.Score.Steps {
		heat.X = append(heat.X, float64(t)*study.DiffusionDelta)
	}
	return chart.Figure{
		Title: title + "the pilots' score", X: chart.Axis{Label: "time"}, Y: chart.Axis{Label: "X"},
		Layers: []chart.Layer{heat, studyConstraints(c)},
	}
}

// studyX60 draws the shares as bars, so that they have the same bins as the exact line.
func studyX60(title string, m study.Marginal, shares []float64) chart.Figure {
	return chart.Figure{
		Title: title, X: chart.Axis{Label: "X60"}, Y: studyShare(),
		Layers: []chart.Layer{
			chart.Bars{Name: "sampled", X: m.Centres, Y: shares},
			chart.Line{Name: "exact", Role: chart.Accent, X: m.Centres, Y: m.Exact},
		},
	}
}
