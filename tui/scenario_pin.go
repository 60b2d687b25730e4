package tui

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

// A pin is a scenario, with the fit that it had, kept to compare others with.
type pin struct {
	Fit          workbench.FitRequest `json:"fit"`
	Horizon      int                  `json:"horizon"`
	Fall         float64              `json:"fall"`
	Waypoints    []workbench.Waypoint `json:"waypoints,omitempty"`
	Method       risk.Method          `json:"method"`
	MaxGain      float64              `json:"max_gain"`
	LossModel    risk.LossModel       `json:"loss_model,omitempty"` // empty follows the present one
	MaxGainGiven bool                 `json:"max_gain_given,omitempty"`
}

func (p *pin) over(req workbench.RiskRequest) workbench.RiskRequest {
	req.Fit, req.Horizon, req.Fall, req.Waypoints, req.Method, req.MaxGain = p.Fit, p.Horizon, p.Fall, p.Waypoints, p.Method, p.MaxGain
	req.LossModel, req.MaxGainGiven, req.Floor = cmp.Or(p.LossModel, req.LossModel), p.MaxGainGiven, nil
	return req
}

func (v *scenarioView) keepPinned(shown bool) {
	a := v.a
	if a.analysis.Pinned == nil {
		a.jobs.pinned.Clear()
		return
	}
	a.simulate(&a.jobs.pinned, shown && !a.jobs.risk.Running(), a.analysis.Pinned.over(a.request()))
}

func (v *scenarioView) compare(pinned *workbench.RiskResult) content {
	now := v.a.jobs.priced.Value
	if now == nil {
		return content{}
	}
	pinned, err := v.a.reprice(pinned)
	if err != nil {
		return noteContent("Error: " + worded(err))
	}
	t := table.Table{
		Title:   "Against the pinned scenario",
		Columns: []table.Column{{Heading: "Loss of", Key: "name"}, {Heading: "Current", Key: "current"}, {Heading: "Pinned", Key: "pinned"}, {Heading: "Change", Key: "change"}},
	}
	add := func(name string, x, y float64, format func(float64) string) {
		t.Add(table.Text(name), table.Number(x, format(x)), table.Number(y, format(y)), table.Number(x-y, present.Signed(x-y, format)))
	}
	if p := now.Portfolio; p != nil {
		add("The book", p.ExpectedLoss, pinned.Portfolio.ExpectedLoss, func(x float64) string { return present.Amount(p, x) })
	}
	add("The market", now.MarketLoss, pinned.MarketLoss, text.Percent)
	for _, asset := range now.Assets {
		if i := pinned.Index(asset.Name); i >= 0 {
			add(asset.Name, asset.Crisis, pinned.Assets[i].Crisis, text.Percent)
		}
	}
	chance := func(p float64) table.Cell { return table.Number(p, text.Probability(p)) }
	t.Total = []table.Cell{table.Text("Probability"), chance(now.CrisisProbability), chance(pinned.CrisisProbability), {}}
	c := tableContent(t)
	c.title = v.differences()
	return c
}

// differences says how the pinned scenario's settings differ from the present ones.
func (v *scenarioView) differences() string {
	now := v.a.request()
	now.Floor = nil
	then := v.a.analysis.Pinned.over(now)
	shown := func(s setting.Setting) string { return cmp.Or(strings.Join(s.Shown(), ", "), s.Empty, "none") }
	var differing []string
	current := now.Settings()
	for i, s := range then.Settings() {
		if shown(s) != shown(current[i]) {
			differing = append(differing, fmt.Sprintf("%s %s (now %s)", setting.Label(s.Name), shown(s), shown(current[i])))
		}
	}
	if differing == nil {
		return "The pinned scenario is the present one"
	}
	return "Pinned: " + strings.Join(differing, "; ")
}

// fans draws the chosen scenario's paths and the pinned one's, if there is one, on one scale.
func (v *scenarioView) fans() (chosen, pinned chart.Figure) {
	j := &v.a.jobs
	switch row := v.chosen(); {
	case row.name == theCrisis:
		chosen = present.CrisisFan(j.priced.Value, j.priced.Value.Market)
	case row.ScenarioResult != nil:
		chosen = present.ScenarioFan(row.ScenarioResult)
	}
	if r := j.pinned.Value; r != nil {
		pinned = present.CrisisFan(r, r.Market)
		pinned.Title = "Pinned: " + pinned.Title
		chart.ShareY(&chosen, &pinned)
	}
	return chosen, pinned
}
