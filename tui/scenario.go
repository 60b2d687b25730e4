package tui

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/task"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// The Scenario view lists the book's loss in the crisis and in other scenarios, and shows how the chosen one comes about.
type scenarioView struct {
	view
	a *app

	list, story, settings *panel
	crisisOf              *workbench.RiskResult
	crisis                *workbench.ScenarioResult // that result as a row of the list
}

const addWaypoint = "Add waypoint"

func newScenarioView(a *app) *view {
	v, j := &scenarioView{a: a}, &a.jobs
	all := j.toRisk(&j.own.State, &j.builtIn.State, &j.pinned.State)
	v.settings = &panel{name: "Scenario", form: &widget.Form{Fields: v.fields}}
	v.list = &panel{name: "Scenarios", awaits: all, sources: []*task.State{&j.risk.State, &j.own.State, &j.builtIn.State}, fill: v.listing}
	v.list.table.Leads, v.list.table.Gauge = true, "expected_loss"
	v.list.table.Priority = []string{"expected_loss", "share_of_nav", "limit", "market_loss", "floor_probability", "probability", "loss_p95"}
	ofChosen := func(name string, fill func(*workbench.ScenarioResult) content) *panel {
		p := &panel{name: name, awaits: all, sources: []*task.State{&j.risk.State}, follows: v.list.table.Current, least: leastWidth, fill: func() content {
			switch row := v.chosen(); {
			case row.err != nil:
				return idleContent(worded(row.err))
			case row.ScenarioResult == nil:
				return content{}
			default:
				return fill(row.ScenarioResult)
			}
		}}
		p.table.Priority = []string{"expected_loss", "crisis_loss"}
		return p
	}
	v.story = ofChosen("What happens", func(s *workbench.ScenarioResult) content { return noteContent(s.Summary) })
	fan := ofChosen("Market's paths", func(*workbench.ScenarioResult) content { f, _ := v.fans(); return figureContent(f) })
	losers := ofChosen("Contributors", func(s *workbench.ScenarioResult) content {
		if s.Portfolio == nil {
			return tableContent(present.ScenarioAssets(s))
		}
		return tableContent(present.ScenarioPositions(s))
	})
	groups := ofChosen("Groups", func(s *workbench.ScenarioResult) content { return tableContent(present.ScenarioGroups(s)) })
	spread := ofChosen("Book's loss", func(s *workbench.ScenarioResult) content {
		if s.Name == theCrisis {
			return figureContent(present.BookHistogram(s.Portfolio))
		}
		return figureContent(present.ScenarioHistogram(s))
	})
	spread.offered = a.hasBook
	ofPin := func(name string, fill func(*workbench.RiskResult) content) *panel {
		return &panel{name: name, offered: func() bool { return a.analysis.Pinned != nil }, awaits: all, sources: []*task.State{&j.risk.State, &j.pinned.State},
			follows: v.list.table.Current, least: leastWidth, fill: from(&j.pinned, fill)}
	}
	pinnedFan := ofPin("Pinned paths", func(*workbench.RiskResult) content { _, f := v.fans(); return figureContent(f) })
	v.view = view{
		name: "Scenario", answer: v.answer, headline: v.headline, keys: v.viewKeys, jobs: v.keepScenarios, commands: v.commands, warnings: v.scenarioWarnings,
		panels: []*panel{v.list, v.story, fan, pinnedFan, ofPin("Against the pinned scenario", v.compare), losers, groups, v.settings, spread},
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
	rest := v.a.fields(req.Fit.Settings().Only("shocks", "window"), crisis.Except("fall", "horizon", "waypoint"), v.a.analysis.Stress.OwnSettings().Only("scenarios"))
	return v.a.live(append(fields, rest...), v.a.jobs.fit.Err, v.a.jobs.risk.Err, v.a.jobs.own.Err)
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
	actions := append(v.listKeys(), []widget.Action{
		{Keys: "a", Hint: "add waypoint", Help: "add a waypoint to the crisis", Do: func() { v.focus = v.settings; v.settings.form.Edit(addWaypoint) }},
		{Keys: "p", Hint: "pin", Help: "pin the crisis, to compare others with", Do: func() {
			req := an.Risk
			an.Pinned = &pin{req.Fit, req.Horizon, req.Fall, req.Waypoints, req.Method, req.MaxGain, cmp.Or(req.LossModel, risk.Calibrated), req.MaxGainGiven}
			v.a.say("Pinned. Change the scenario or the date to compare; P unpins.")
		}},
	}...)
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

func (v *scenarioView) commands() [][]string {
	a := v.a
	lines := [][]string{a.command("risk", a.request().Args())}
	if a.analysis.Pinned != nil {
		lines = append(lines, a.command("risk", a.analysis.Pinned.over(a.request()).Args()))
	}
	stress := a.request().Stress()
	lines = append(lines, a.command("stress", stress.Args()))
	if stress.Scenarios = a.analysis.Stress.Scenarios; stress.Scenarios != "" {
		lines = append(lines, a.command("stress", stress.Args()))
	}
	for _, s := range a.analysis.Scenarios {
		stress.Scenarios, stress.Shocks, stress.Risk.Horizon = "", s.Shocks, cmp.Or(s.Horizon, a.analysis.Risk.Horizon)
		lines = append(lines, a.command("stress", stress.Args()))
	}
	return lines
}
