package tui

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/task"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// The Lab view repeats the paper's experiments, and pages through their figures.
type labView struct {
	view
	a *app

	settings, results, more, claims *panel
	figures                         []*panel
}

func newLabView(a *app) *view {
	const mostFigures = 4
	v, job := &labView{a: a}, &a.jobs.study
	shows := func(name string, fill func(*labResult) content) *panel {
		return &panel{name: name, awaits: []*task.State{&job.State}, fill: from(job, fill)}
	}
	v.settings = &panel{name: "Experiment", form: &widget.Form{Fields: v.fields}}
	v.results = shows("Results", func(r *labResult) content {
		c := tableContent(r.Tables[0])
		c.title = r.Title
		return c
	})
	v.more = shows("More results", func(r *labResult) content { return tableContent(r.Tables[1]) })
	v.more.offered = func() bool { return job.Value != nil && len(job.Value.Tables) > 1 && !isClaims(job.Value.Tables[1]) }
	v.claims = shows("Findings", findings)
	for i := range mostFigures {
		p := shows(fmt.Sprint("Figure ", i+1), func(r *labResult) content {
			at := (v.page + i) % len(r.Figures)
			c := figureContent(r.Figures[at].Figure)
			c.title = fmt.Sprintf("%d/%d %s", at+1, len(r.Figures), c.title)
			return c
		})
		p.follows, p.offered = func() string { return strconv.Itoa(v.page) }, func() bool { return i == 0 || job.Value != nil && i < len(job.Value.Figures) }
		v.figures = append(v.figures, p)
	}
	v.view = view{
		name: "Lab", answer: v.answer, keys: v.pageKeys, jobs: v.keepStudy, exports: v.everything,
		panels:   slices.Concat([]*panel{v.results}, v.figures[:2], []*panel{v.settings, v.claims}, v.diagnostics(), []*panel{v.more}, v.figures[2:]),
		commands: func() [][]string { return [][]string{append([]string{"study"}, a.analysis.Study.Args()...)} },
		warnings: func() diag.List { return warningsOf(job, func(r *labResult) diag.List { return r.warnings }) },
	}
	return &v.view
}

func (v *labView) answer() tile {
	r := v.a.jobs.study.Value
	if r == nil {
		return v.a.unanswered("How does the method work?")
	}
	return tile{"The paper's experiment:", "i chooses it; tab leads to your own sampler.", v.a.theme.Strong}
}

// diagnostics returns the panels that show the samplers at work on the user's own crisis and orders.
func (v *labView) diagnostics() []*panel {
	a, plan := v.a, &v.a.jobs.plan
	return []*panel{
		a.riskPanel("Your crisis: score", func(r *workbench.RiskResult) content { return figureContent(present.ScoreHeat(r)) }),
		a.riskPanel("Effective sample", func(r *workbench.RiskResult) content { return figureContent(present.EffectiveSample(r)) }),
		a.riskPanel("Sampler", func(r *workbench.RiskResult) content {
			return content{facts: present.RiskFacts(r), notes: []string{present.ErrorCaveat}}
		}),
		{name: "Sampled plans", awaits: []*task.State{&plan.State}, offered: plan.Done, fill: from(plan, func(r *workbench.PlanResult) content {
			return figureContent(present.PlanPathsFigure(r, a.trade.chosenAsset(r)))
		})},
	}
}

func isClaims(t table.Table) bool { return t.Columns[0].Key == "claim" }

// findings says what the study is, and which of the paper's claims these runs bear out.
func findings(r *labResult) content {
	c := content{notes: []string{r.About}}
	for _, t := range r.Tables {
		for _, row := range t.Rows {
			if isClaims(t) {
				c.notes = append(c.notes, fmt.Sprintf("• %s? Here %s: %s.", row[0].Text, row[1].Text, row[2].Text))
			}
		}
	}
	return c
}

func (v *labView) fields() []widget.Field {
	req := &v.a.analysis.Study
	study := bind("Study", &req.Study, setting.OneOf("", workbench.Studies()...), "Which of the paper's three experiments to repeat.")
	choose := study.Set
	study.Set = func(s string) error {
		*req, v.page = workbench.StudyRequest{Study: req.Study, Printed: req.Printed, Quick: req.Quick, Seed: req.Seed}, 0
		return choose(s)
	}
	return v.a.live(append([]widget.Field{study}, v.a.fields(slices.DeleteFunc(req.Settings(), req.Lacks))...), v.a.jobs.study.Err)
}

func (v *labView) keepStudy(shown bool) {
	req := v.a.analysis.Study
	req.Workers = v.a.options.Workers
	keep(v.a, &v.a.jobs.study, shown, keyOf(req), func(ctx context.Context, run *task.Run[labResult]) (*labResult, error) {
		r, err := workbench.Study(ctx, req, run.Progress)
		if err != nil {
			return nil, err
		}
		return &labResult{present.Study(r), r.Warnings}, nil
	})
}

func (v *labView) pageKeys() []widget.Action {
	r := v.a.jobs.study.Value
	if r == nil {
		return nil
	}
	shown := max(len(slices.DeleteFunc(slices.Clone(v.figures), func(p *panel) bool { return !v.shows(p) })), 1)
	turn := func(by int) func() {
		return func() {
			if v.page = (v.page + by + len(r.Figures)) % len(r.Figures); !v.shows(v.figures[0]) {
				v.focus = v.figures[0]
			}
		}
	}
	return []widget.Action{
		{Keys: "n", Hint: "next figures", Help: "show the next figures", Do: turn(shown)},
		{Keys: "p", Help: "show the previous figures", Do: turn(-shown)},
	}
}

func (v *labView) everything() (all []content) {
	if r := v.a.jobs.study.Value; r != nil {
		for _, t := range r.Tables {
			all = append(all, tableContent(t))
		}
		for _, f := range r.Figures {
			all = append(all, figureContent(f.Figure))
		}
	}
	return all
}
