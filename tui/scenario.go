package tui

import (
	"fmt"
	"slices"

	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/layout"
	"github.com/tailpath/tailpath/tui/internal/task"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// A pin is a scenario, with the fit that it had, kept to compare others with.
type pin struct {
	Fit       workbench.FitRequest `json:"fit"`
	Horizon   int                  `json:"horizon"`
	Fall      float64              `json:"fall"`
	Waypoints []workbench.Waypoint `json:"waypoints,omitempty"`
	Method    risk.Method          `json:"method"`
	MaxGain   float64              `json:"max_gain"`
}

func (p *pin) over(req workbench.RiskRequest) workbench.RiskRequest {
	req.Fit, req.Horizon, req.Fall, req.Waypoints, req.Method, req.MaxGain = p.Fit, p.Horizon, p.Fall, p.Waypoints, p.Method, p.MaxGain
	return req
}

// The Scenario view edits the crisis, and shows how the market goes through it.
type scenarioView struct {
	view
	a *app

	settings, fan, facts, assets, score, sample, comparison, pinnedFan *panel
}

const addWaypoint = "Add waypoint"

func newScenarioView(a *app) *view {
	type result = workbench.RiskResult
	v, j := &scenarioView{a: a}, &a.jobs
	v.settings = &panel{name: "Scenario", form: &widget.Form{Fields: v.fields}}
	v.fan = a.riskPanel("Market's paths", marketFan)
	v.facts = a.riskPanel("The crisis", func(r *result) content {
		return noteContent(present.Scenario(r.Market, r.Request) + ".")
	})
	v.assets = a.riskPanel("Assets by LRMES", func(r *result) content {
		t := present.RiskTable(r)
		t.Notes = nil
		return tableContent(t)
	})
	v.score = a.riskPanel("Score", func(r *result) content {
		if heat := present.ScoreHeat(r); len(heat.Layers) > 0 {
			return figureContent(heat)
		}
		return noteContent(fmt.Sprintf("Under %s, this scenario is sampled without a score.", r.Method))
	})
	v.sample = a.riskPanel("Effective sample", func(r *result) content { return figureContent(present.EffectiveSample(r)) })
	pinned, toPinned := func() bool { return a.analysis.Pinned != nil }, j.toRisk(&j.pinned.State)
	v.comparison = &panel{name: "Against the pinned scenario", offered: pinned, awaits: toPinned, fill: from(&j.pinned, v.compare)}
	v.pinnedFan = &panel{name: "Pinned paths", offered: pinned, awaits: toPinned, fill: from(&j.pinned, func(r *result) content {
		fan := present.CrisisFan(r, r.Market)
		fan.Title = "Pinned: " + fan.Title
		return figureContent(fan)
	})}
	v.comparison.sources, v.pinnedFan.sources = []*task.State{&j.risk.State, &j.pinned.State}, []*task.State{&j.pinned.State}
	v.view = view{
		name: "Scenario", arrange: v.arrange, keys: v.viewKeys, jobs: v.keepPinned, commands: v.commands,
		panels: []*panel{v.settings, v.fan, v.comparison, v.pinnedFan, v.score, v.sample, v.assets, v.facts},
	}
	return &v.view
}

func (v *scenarioView) fields() []widget.Field {
	req := &v.a.analysis.Risk
	crisis := req.CrisisSettings()
	fields := v.a.fields(crisis.Only("fall", "horizon"))
	const form = "DAY:LOW..HIGH bounds the market's return that day: 21:..-15% is down 15% or more on day 21."
	for i := range len(req.Waypoints) + 1 {
		field := widget.Field{Label: addWaypoint, Empty: "like 21:..-15%", Help: form, Set: func(s string) error { return setWaypoint(req, i, s) }}
		if i < len(req.Waypoints) {
			field.Setting, field.Label, field.Value, field.Help = "waypoint", fmt.Sprint("Waypoint ", i+1), req.Waypoints[i].String(), form+" Empty removes it."
		}
		fields = append(fields, field)
	}
	rest := v.a.fields(req.Fit.Settings().Only("shocks", "window"), crisis.Except("fall", "horizon", "waypoint"))
	return v.a.live(append(fields, rest...), v.a.jobs.fit.Err, v.a.jobs.risk.Err)
}

// setWaypoint replaces the i-th waypoint, adds one after the last, or with no text removes it.
func setWaypoint(req *workbench.RiskRequest, i int, typed string) error {
	var replacement []workbench.Waypoint
	if typed != "" {
		w, err := workbench.ParseWaypoint(typed)
		if err != nil {
			return err
		}
		replacement = append(replacement, w)
	}
	req.Waypoints = slices.Concat(req.Waypoints[:i], replacement, req.Waypoints[min(i+1, len(req.Waypoints)):])
	return nil
}

func (v *scenarioView) viewKeys() []widget.Action {
	an := &v.a.analysis
	actions := []widget.Action{
		{Keys: "a", Hint: "add waypoint", Help: "add a waypoint", Do: func() { v.focusOn(v.settings); v.settings.form.Edit(addWaypoint) }},
		{Keys: "p", Hint: "pin", Help: "pin this scenario, to compare others with", Do: func() {
			req := an.Risk
			an.Pinned = &pin{req.Fit, req.Horizon, req.Fall, req.Waypoints, req.Method, req.MaxGain}
			v.a.say("Pinned. Change the scenario or the date to compare; P unpins.")
		}},
	}
	if an.Pinned != nil {
		actions = append(actions, widget.Action{Keys: "P", Hint: "unpin", Help: "drop the pinned scenario", Do: func() { an.Pinned = nil }})
	}
	if len(an.Risk.Waypoints) > 0 {
		actions = append(actions, widget.Action{Keys: "x", Hint: "drop waypoint", Help: "remove the waypoint under the cursor, or else the last", Do: func() {
			const firstRow = 2
			i := v.settings.form.Index() - firstRow
			if i < 0 || i >= len(an.Risk.Waypoints) {
				i = len(an.Risk.Waypoints) - 1
			}
			an.Risk.Waypoints = slices.Concat(an.Risk.Waypoints[:i], an.Risk.Waypoints[i+1:])
		}})
	}
	return actions
}

func (v *scenarioView) keepPinned(shown bool) {
	a := v.a
	if a.analysis.Pinned == nil {
		a.jobs.pinned.Clear()
		return
	}
	a.simulate(&a.jobs.pinned, shown && !a.jobs.risk.Running(), a.analysis.Pinned.over(a.request()))
}

func (v *scenarioView) commands() [][]string {
	a := v.a
	lines := [][]string{a.command("risk", a.request().Args())}
	if a.analysis.Pinned != nil {
		lines = append(lines, a.command("risk", a.analysis.Pinned.over(a.request()).Args()))
	}
	return lines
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
		Notes:   []string{"Pinned: " + present.Scenario(pinned.Market, pinned.Request) + ". " + present.RiskBasis(pinned)},
	}
	add := func(name string, x, y float64, format func(float64) string) {
		change := format(x - y)
		if x > y {
			change = "+" + change
		}
		t.Add(table.Text(name), table.Number(x, format(x)), table.Number(y, format(y)), table.Number(x-y, change))
	}
	if p := now.Portfolio; p != nil {
		add("The book", p.ExpectedLoss, pinned.Portfolio.ExpectedLoss, func(x float64) string { return present.Amount(p, x) })
	}
	add("The market", now.MarketLoss, pinned.MarketLoss, text.Percent)
	for _, asset := range now.Assets {
		if i := pinned.Index(asset.Name); i >= 0 {
			add(asset.Name, asset.LRMES, pinned.Assets[i].LRMES, text.Percent)
		}
	}
	chance := func(p float64) table.Cell { return table.Number(p, text.Probability(p)) }
	t.Total = []table.Cell{table.Text("Chance"), chance(now.CrisisProbability), chance(pinned.CrisisProbability), {}}
	return tableContent(t)
}

func (v *scenarioView) headline() tileRow {
	row := labelled("Probability", "Market's mean loss", "Book's crisis loss", "Simulation")
	if r := v.a.jobs.priced.Value; r != nil {
		loss := "no holdings"
		if p := r.Portfolio; p != nil {
			loss = present.Amount(p, p.ExpectedLoss) + " ± " + present.Amount(p, p.SE)
		}
		row[0].label += provisional(&v.a.jobs.risk.State)
		row[0].style = v.a.theme.Accent
		row.set(present.RiskFacts(r)[0].Value, text.Percent(r.MarketLoss), loss, text.Plural(r.Paths, "path"))
	}
	return row
}

func (v *scenarioView) arrange(s *stage) layout.Drawing {
	var body layout.Drawing
	switch {
	case s.wide() && s.tall():
		const side, helpLines = 52, 4
		left := layout.Rows(layout.Fixed(s.need(v.settings, side, s.h/2)+helpLines, s.place(v.settings)),
			s.fitted(v.facts, side, 6), s.share(1, firstOffered(v.comparison, v.assets)))
		body = layout.Columns(layout.Fixed(side, left), layout.Flex(1, layout.Rows(
			layout.Flex(4, layout.Columns(s.share(1, v.fan), s.share(1, v.pinnedFan))),
			layout.Flex(3, layout.Columns(s.share(1, v.score), layout.Flex(1, s.spare(v.sample)))))))
	case s.focused.content.table != nil: // a table needs the whole width
		body = s.place(s.focused)
	case v.comparison.applies():
		body = layout.Columns(layout.Fixed(formWidth, s.place(v.settings)),
			layout.Flex(1, layout.Rows(layout.Flex(1, s.spare(v.fan)), layout.Fixed(s.h/3, s.place(v.comparison)))))
	default:
		body = layout.Columns(layout.Fixed(formWidth, s.place(v.settings)), layout.Flex(1, s.spare(v.fan)))
	}
	return s.underTiles(v.headline(), body)
}
