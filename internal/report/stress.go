package report

import (
	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/workbench"
)

func stress(r *workbench.StressResult) section {
	bars := present.StressBars(r)
	bars.Title, bars.X.Label = "", "mean loss (negative is a gain)"
	return section{
		Heading: "Stress scenarios",
		Lead:    []string{"The worst of these scenarios is \"" + r.Worst().Name + "\". " + r.Worst().Summary},
		Figures: []chart.Figure{bars}, Tables: []table.Table{present.StressTable(r)},
	}
}
