package tui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/layout"
	"github.com/tailpath/tailpath/tui/internal/task"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// theCrisis names the row of the scenario that the other views rest on.
const theCrisis = "the crisis"

// A scenarioRow is a scenario's result, or why it has none.
type scenarioRow struct {
	name string
	*workbench.ScenarioResult
	err error
}

type scenarioList []scenarioRow

func (an *analysis) checkScenarios() error {
	for _, s := range an.Scenarios {
		req := workbench.DefaultStress()
		req.Shocks, req.Risk.Horizon = s.Shocks, cmp.Or(s.Horizon, req.Risk.Horizon)
		if s.Name == "" || len(s.Shocks) == 0 {
			return setting.Refuse("shock", "a scenario needs one, such as JPM=-30%%")
		}
		if err := req.Validate(); err != nil {
			return err
		}
	}
	return nil
}

// keepScenarios runs the user's scenarios and then the built-in ones, which a change to the first leaves alone.
func (v *scenarioView) keepScenarios(shown bool) {
	a, j := v.a, &v.a.jobs
	v.keepPinned(shown)
	in, ready := a.currentInputs()
	req, src := a.request().Stress(), a.source()
	req.Risk.Charts = true
	keepList := func(t *task.Task[scenarioList], start bool, key string, list func(context.Context, *workbench.StressJob) ([]workbench.StressScenario, error)) {
		keep(a, t, shown && ready && j.idle() && start, fmt.Sprint(j.fittedKey(), keyOf(req), keyOf(a.analysis.Edits), key),
			func(ctx context.Context, run *task.Run[scenarioList]) (*scenarioList, error) {
				job, err := workbench.NewStressJob(ctx, in, req, run.Progress)
				if err != nil {
					return nil, err
				}
				scenarios, err := list(ctx, job)
				var rows scenarioList
				for i, s := range scenarios {
					run.Progress("scenarios", i, len(scenarios))
					result, err := job.Run(ctx, s)
					if ctx.Err() != nil {
						return nil, ctx.Err()
					}
					rows = append(rows, scenarioRow{s.Name, result, err})
					run.Partial(new(slices.Clip(rows)))
				}
				return &rows, err
			})
	}
	typed, file := a.analysis.Scenarios, a.analysis.Stress.Scenarios
	keepList(&j.own, true, keyOf(typed)+file, func(ctx context.Context, _ *workbench.StressJob) ([]workbench.StressScenario, error) {
		if file == "" {
			return typed, nil
		}
		filed, err := workbench.LoadScenarios(ctx, src, file)
		return slices.Concat(typed, filed), err
	})
	keepList(&j.builtIn, !j.own.Running(), "", func(_ context.Context, job *workbench.StressJob) ([]workbench.StressScenario, error) {
		return job.BuiltIn(), nil
	})
	v.list.refresh(a.revision) // the other panels follow its cursor
}

// rows lists the crisis, the user's scenarios and the built-in ones, as far as they are known. No two share a name.
func (v *scenarioView) rows() scenarioList {
	j := &v.a.jobs
	r := j.priced.Value
	if r == nil {
		return nil
	}
	if v.crisisOf != r {
		v.crisisOf, v.crisis = r, r.AsScenario(theCrisis, present.Scenario(r.Market, r.Request)+". The other views rest on this scenario; enter changes it.")
	}
	rows := scenarioList{{name: theCrisis, ScenarioResult: v.crisis}}
	for _, more := range []*scenarioList{j.own.Value, j.builtIn.Value} {
		for _, row := range *cmp.Or(more, &scenarioList{}) {
			for row.name = text.Clean(row.name); slices.ContainsFunc(rows, func(other scenarioRow) bool { return other.name == row.name }); {
				row.name += "'"
			}
			rows = append(rows, row)
		}
	}
	return rows
}

func (v *scenarioView) chosen() scenarioRow {
	for _, row := range v.rows() {
		if row.name == v.list.table.Current() {
			return row
		}
	}
	return scenarioRow{}
}

func (v *scenarioView) result() *workbench.StressResult {
	r := &workbench.StressResult{}
	for _, row := range v.rows() {
		if row.err == nil {
			r.Add(row.ScenarioResult, true)
		}
	}
	return r
}

func (v *scenarioView) scenarioWarnings() diag.List { return v.result().Warnings }

func (v *scenarioView) listing() content {
	rows := v.rows()
	if rows == nil {
		return content{}
	}
	t := present.StressTable(v.result())
	t.Title, t.Notes = "Mean loss in each scenario", nil
	for i, row := range rows {
		if row.err != nil {
			t.Rows = slices.Insert(t.Rows, i, slices.Repeat([]table.Cell{{}}, len(t.Columns)))
			t.Rows[i][1] = table.Missing()
		}
		t.Rows[i][0] = table.Text(row.name)
	}
	return tableContent(t)
}

func (v *scenarioView) answer() tile {
	a, row := v.a, v.chosen()
	switch {
	case row.err != nil:
		return tile{"No result:", worded(row.err), a.theme.Bad}
	case row.ScenarioResult == nil:
		return a.unanswered("What if?")
	case row.Portfolio == nil:
		return tile{"No holdings:", "the list gives the series' mean loss; n states a scenario.", a.theme.Strong}
	}
	worst := v.result().Worst()
	p := worst.Portfolio
	answer := tile{"Worst:", fmt.Sprintf("%s costs %s, %s of NAV.", worst.Name, crisisLoss(p), shareOfNAV(p)), a.theme.Strong}
	if limit := a.crisisLimit(); limit != 0 && p.ExpectedLoss > limit*p.NAV {
		answer.label, answer.style = "Over the limit:", a.theme.Bad
	}
	return answer
}

func (v *scenarioView) headline() tileRow {
	row, s := labelled("Chosen", "Book loses", "5% to 95%", "Probability", "Market loses", "Simulation"), v.chosen()
	if s.ScenarioResult != nil {
		row[0].value, row[0].style, row[3].value = layout.Cut(s.name, 22), v.a.theme.Accent, "an exact shock"
		if s.Replay != nil {
			row[3].value = "it happened"
		} else if s.Probability != nil {
			row[3].value = text.Probability(*s.Probability)
		}
		row[4:].set(text.Percent(s.MarketLoss), text.Plural(s.Paths, "path"))
		if p := s.Portfolio; p != nil {
			row[1:].set(crisisLoss(p), lossRange(p))
		}
	}
	if !v.a.hasBook() {
		return slices.Delete(row, 1, 3)
	}
	return row
}

func (v *scenarioView) listKeys() []widget.Action {
	a, row := v.a, v.chosen()
	own := slices.IndexFunc(a.analysis.Scenarios, func(s workbench.StressScenario) bool { return text.Clean(s.Name) == row.name })
	actions := []widget.Action{{Keys: "n", Hint: "new", Help: "state a scenario: shocks to series, groups or the book", Do: func() { v.askScenario(-1, workbench.StressScenario{}) }}}
	if a.hasBook() {
		actions = append(actions, widget.Action{Keys: "B", Hint: "reverse", Help: "reverse stress: what would make the book lose so much?", Do: v.askReverse})
	}
	switch {
	case own >= 0:
		return append(actions,
			widget.Action{Keys: "enter", Hint: "edit", Help: "edit this scenario", Do: func() { v.askScenario(own, a.analysis.Scenarios[own]) }},
			widget.Action{Keys: "x", Hint: "delete", Help: "delete this scenario", Do: func() { a.analysis.Scenarios = slices.Delete(slices.Clone(a.analysis.Scenarios), own, own+1) }})
	case row.name == theCrisis || row.name == "":
		return append(actions, widget.Action{Keys: "enter", Hint: "edit", Help: "change the crisis", Do: func() { v.focus = v.settings; v.settings.form.Edit("Fall") }})
	case row.err == nil && row.Replay == nil:
		return append(actions, widget.Action{Keys: "enter", Hint: "vary", Help: "start a scenario from this one", Do: func() {
			v.askScenario(-1, workbench.StressScenario{Shocks: row.Shocks, Horizon: row.Horizon})
		}})
	}
	return actions
}

// askScenario edits the user's scenario at a place, or at -1 adds one.
func (v *scenarioView) askScenario(at int, s workbench.StressScenario) {
	req := workbench.StressRequest{Shocks: s.Shocks}
	named := func() string { return strings.Join(req.OwnSettings().Only("shock")[0].Shown(), ", ") }
	if s.Name == named() {
		s.Name = ""
	}
	v.a.ask("A scenario", func() []widget.Field {
		return v.a.fields(req.OwnSettings().Only("shock"), setting.List{
			setting.Of(&s.Horizon, "horizon", setting.Whole.Positive().Or("that of the crisis"), "the trading days in which the shocks come about"),
			setting.Of(&s.Name, "name", setting.Text.Or("its shocks"), "what the list calls it"),
		})
	}, func() error {
		return v.put(at, workbench.StressScenario{Name: cmp.Or(s.Name, named()), Shocks: req.Shocks, Horizon: s.Horizon})
	})
}

func (v *scenarioView) askReverse() {
	loss := cmp.Or(v.a.analysis.Risk.Limit, 0.15)
	v.a.ask("Reverse stress", func() []widget.Field {
		return []widget.Field{bind("Loss", &loss, setting.Fraction.Positive(), "A share of NAV. You get the probability of losing at least that, and what typically happens then.")}
	}, func() error {
		return v.put(-1, workbench.StressScenario{Name: "book loses " + text.Fraction(loss) + " or more", Shocks: []workbench.Shock{{Name: portfolio.WholeBook, High: new(-loss)}}})
	})
}

// put stores a scenario in the place of another, and of any of the same name, and chooses it.
func (v *scenarioView) put(at int, s workbench.StressScenario) error {
	draft := v.a.analysis
	if draft.Scenarios = slices.Clone(draft.Scenarios); at >= 0 {
		draft.Scenarios = slices.Delete(draft.Scenarios, at, at+1)
	}
	draft.Scenarios = append(slices.DeleteFunc(draft.Scenarios, func(other workbench.StressScenario) bool { return other.Name == s.Name }), s)
	if err := draft.checkScenarios(); err != nil {
		return errors.New(reason(err))
	}
	if v.a.analysis, v.focus = draft, nil; !v.shows(v.story) {
		v.focus = v.story
	}
	v.list.table.Choose(text.Clean(s.Name))
	return nil
}
