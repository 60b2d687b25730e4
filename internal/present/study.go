package present

import (
	"fmt"

	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/study"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

// A StudyView is all that is shown of a study.
type StudyView struct {
	Title, About string
	Tables       []table.Table // the first is the main one
	Figures      []StudyFigure // in pairs that belong side by side
}

// A StudyFigure is a figure with a name that suits a file.
type StudyFigure struct {
	Name string
	chart.Figure
}

// Study returns a study's tables and figures.
func Study(r *workbench.StudyResult) StudyView {
	var view StudyView
	switch r.Study {
	case workbench.StudyDiffusion:
		view = studyDiffusion(r.Diffusion)
	case workbench.StudyTrading:
		view = studyTrading(r.Trading)
	default:
		view = studyLRMES(r.LRMES)
	}
	view.Title += ", " + text.Plural(r.Runs, "run")
	if r.Printed {
		view.Title += ", with the scores as printed"
	} else {
		view.About += " An unweighted path that jumps at its last step counts for almost nothing once weighted."
	}
	return view
}

func studyClaims(title string, claims []study.Claim) table.Table {
	t := table.Table{Title: title, Columns: []table.Column{
		{Heading: "The paper finds", Key: "claim"}, {Heading: "Reproduced", Key: "reproduced"}, {Heading: "Here", Key: "found"},
	}}
	for _, c := range claims {
		verdict := "no"
		if c.Reproduced {
			verdict = "yes"
		}
		t.Add(table.Text(c.Claim), table.Text(verdict), table.Text(c.Found))
	}
	return t
}

func studySpread(v *float64, decimals int) table.Cell { return table.Fixed(orNaN(v), decimals) }

func studyExact(v float64) table.Cell { return table.Number(v, text.Exact(v)) }

func studySmall(v float64) table.Cell { return table.Number(v, fmt.Sprintf("%.1e", v)) }

func studySeconds(seconds float64) table.Cell {
	return table.Number(seconds, text.Fixed(1000*seconds, 1)+" ms")
}

func studyShare() chart.Axis { return chart.Axis{Label: "share", Unit: chart.Percent, Zero: true} }
