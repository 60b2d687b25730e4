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
	"github.com/tailpath/tailpath/tui/internal/layout"
	"github.com/tailpath/tailpath/tui/internal/task"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// The Lab view repeats the paper's experiments, and pages through their figures.
type labView struct {
	view
	a *app

	settings, results, more, claims *panel
	figures                         []*panel
	perPage                         int
}

func newLabView(a *app) *view {
	const mostFigures = 6
	v, job := &labView{a: a, perPage: 1}, &a.jobs.study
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
		p.follows, p.offered = func() string { return strconv.Itoa(v.page) }, func() bool { return i < v.perPage }
		v.figures = append(v.figures, p)
	}
	v.view = view{
		name: "Lab", arrange: v.arrange, keys: v.pageKeys, jobs: v.keepStudy, exports: v.everything,
		panels:   append([]*panel{v.settings, v.results, v.claims, v.more}, v.figures...),
		commands: func() [][]string { return [][]string{append([]string{"study"}, a.analysis.Study.Args()...)} },
		warnings: func() diag.List { return warningsOf(job, func(r *labResult) diag.List { return r.warnings }) },
	}
	return &v.view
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
	last := (len(r.Figures) - 1) / v.perPage * v.perPage
	turn := func(to int) func() {
		return func() {
			if v.page = to; to > last {
				v.page = 0
			} else if to < 0 {
				v.page = last
			}
		}
	}
	first := v.page / v.perPage * v.perPage
	return []widget.Action{
		{Keys: "n", Hint: "next figures", Help: "show the next figures", Do: turn(first + v.perPage)},
		{Keys: "p", Help: "show the previous figures", Do: turn(first - v.perPage)},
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

func (v *labView) arrange(s *stage) layout.Drawing {
	const settingsWidth = 26
	if !s.wide() || !s.tall() {
		v.perPage = 1
		return layout.Rows(layout.Fixed(s.h*2/5, s.place(v.results)),
			layout.Flex(1, layout.Columns(layout.Fixed(settingsWidth, s.place(v.settings)), layout.Flex(1, s.spare(v.figures[0])))))
	}
	v.perPage = 4
	if s.w >= 150 {
		v.perPage = len(v.figures)
	}
	var columns []layout.Part
	for i := 0; i < v.perPage; i += 2 { // figures come in pairs
		columns = append(columns, layout.Flex(1, layout.Rows(s.share(1, v.figures[i]), s.share(1, v.figures[i+1]))))
	}
	results := s.spare(v.results)
	if v.more.applies() && s.h >= 42 {
		results = layout.Rows(layout.Flex(1, results), s.share(1, v.more))
	}
	top := layout.Columns(layout.Fixed(settingsWidth, s.place(v.settings)), layout.Flex(5, results), s.share(3, v.claims))
	return layout.Rows(layout.Fixed(min(s.h*2/5, 18), top), layout.Flex(1, layout.Columns(columns...)))
}
