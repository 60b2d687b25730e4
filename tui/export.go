package tui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/atomicfile"
	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/report"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/task"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// A destination is a file to write. One that exists is replaced only once the user has agreed.
type destination struct{ path, agreed string }

func (a *app) checkDestination(out *destination) error {
	inputs := a.files()
	if in := a.jobs.prices.Value; in != nil {
		inputs = append(inputs, in.Paths()...) // those inside a folder
	}
	if out.path == "" {
		return errors.New("name a file")
	}
	if err := atomicfile.CheckNotInput(out.path, inputs...); err != nil {
		return err
	}
	if info, err := os.Stat(filepath.Dir(out.path)); err != nil || !info.IsDir() {
		return fmt.Errorf("there is no folder %s", filepath.Dir(out.path))
	}
	switch info, err := os.Stat(out.path); {
	case err == nil && info.IsDir():
		return errors.New("it is a folder; name a file")
	case err == nil && out.path != out.agreed:
		out.agreed = out.path
		return errors.New("this file exists; enter again replaces it")
	}
	return nil
}

// An export is one thing that can be written from the current view.
type export struct {
	name, file string
	extensions []string // the first is that of file
	// prepare takes what it needs on the event loop, and returns what writes it in the background.
	prepare func() (writer, error)
}

type writer = func(ctx context.Context, path string, progress workbench.Progress) error

func csvWriter(t table.Table) writer {
	return func(_ context.Context, path string, _ workbench.Progress) error {
		return atomicfile.Write(path, t.WriteCSV)
	}
}

// unfinished returns an error unless all the jobs have ended well: a partial result is not exported.
func unfinished(jobs []*task.State) error {
	for _, job := range jobs {
		switch {
		case job.Running():
			return errors.New("the figures are still being computed; press enter again when they are done")
		case job.Err != nil:
			return fmt.Errorf("there is no final result: %w", job.Err)
		}
	}
	return nil
}

// unfinished returns an error unless the panel shows a final result.
func (p *panel) unfinished() error {
	if p.content.empty() {
		return cmp.Or(unfinished(p.awaits), nothingIn(true))
	}
	return unfinished(p.sources)
}

func (c content) sheet() table.Table {
	switch {
	case c.table != nil:
		return *c.table
	case c.figure != nil:
		return c.figure.Table()
	}
	t := table.Table{Columns: []table.Column{{Key: "name"}, {Key: "value"}}}
	for _, fact := range c.facts {
		t.Add(table.Text(fact.Label), table.Text(fact.Value))
	}
	for _, note := range c.notes {
		t.Add(table.Text("note"), table.Text(note))
	}
	return t
}

// exports lists what the view can write, one panel first.
func (a *app) exports(first *panel) []export {
	v := a.view()
	stem := strings.ToLower(v.name)
	panels := slices.DeleteFunc(v.offered(), func(p *panel) bool { return p.form != nil })
	if i := slices.Index(panels, first); i > 0 {
		panels = slices.Concat(panels[i:], panels[:i])
	}
	var sheets []export
	for _, p := range panels {
		file := stem + "-" + strings.ToLower(strings.NewReplacer(" ", "-", "'", "").Replace(p.name)) + ".csv"
		if p == a.trade.tickets {
			file = "tickets.csv"
		}
		sheets = append(sheets, export{"CSV: " + p.name, file, []string{".csv"}, func() (writer, error) {
			p.refresh(a.revision)
			if p.export != nil && !p.content.empty() {
				return csvWriter(p.export()), p.unfinished()
			}
			return csvWriter(p.content.sheet()), p.unfinished()
		}})
	}
	all := []export{sheets[0],
		{"SVG or PNG: the view's charts", stem + ".svg", []string{".svg", ".png"}, func() (writer, error) { return a.chartWriter(panels) }},
		{"HTML or Markdown: the report", "report.html", []string{".html", ".htm", ".md"}, a.reportWriter(false)}}
	if a.hasBook() {
		withCut := export{"HTML or Markdown: the report, with the cut", "report.html", all[2].extensions, a.reportWriter(true)}
		if all = append(all, withCut); a.jobs.reduce.Value != nil && len(a.jobs.reduce.Value.Orders) > 0 { // the cut has been looked at
			all[2], all[3] = all[3], all[2]
		}
		all = append(all, export{"CSV: the holdings, as edited", "holdings.csv", []string{".csv"}, a.holdingsWriter})
	}
	if a.analysis.Risk.Model == "" {
		all = append(all, export{"JSON: the fitted model", "model.json", []string{".json"}, a.modelWriter})
	}
	return append(all, sheets[1:]...)
}

func nothingIn(empty bool) error {
	if empty {
		return errors.New("there is nothing to write yet")
	}
	return nil
}

func (a *app) chartWriter(panels []*panel) (writer, error) {
	var contents []content
	var waiting error
	for _, p := range panels {
		p.refresh(a.revision)
		contents = append(contents, p.content)
		if p.content.figure != nil || p.content.empty() && anyRunning(p.awaits) { // which may become a chart
			waiting = cmp.Or(waiting, p.unfinished())
		}
	}
	if everything := a.view().exports; everything != nil {
		contents = everything()
	}
	var figures []chart.Figure
	for _, c := range contents {
		if c.figure != nil {
			figure := *c.figure
			if a.analysis.Source.Demo && a.view().exports == nil {
				figure.Title += " (simulated)"
			}
			figures = append(figures, figure)
		}
	}
	write := func(_ context.Context, path string, _ workbench.Progress) error { return chart.Save(path, figures...) }
	return write, cmp.Or(waiting, nothingIn(len(figures) == 0))
}

func (a *app) reportWriter(withCut bool) func() (writer, error) {
	return func() (writer, error) {
		in, _ := a.currentInputs()
		req := workbench.ReportRequest{Risk: a.request(), Level: a.analysis.VaR.Level, Days: a.analysis.VaR.Days, Edited: len(a.analysis.Edits) > 0}
		src := a.source()
		if a.hasBook() {
			req.Check = a.analysis.checkRequest()
		}
		if withCut {
			req.Reduce = a.cutAsRun()
		}
		return func(ctx context.Context, path string, progress workbench.Progress) error {
			req.Out = path
			checked, err := in.WithCheck(ctx, src, req.Risk, req.Check)
			if err != nil {
				return err
			}
			r, err := workbench.Report(ctx, checked, req, progress)
			if err != nil {
				return err
			}
			return report.Write(r)
		}, unfinished(a.jobs.toFitted())
	}
}

func (a *app) holdingsWriter() (writer, error) {
	h := a.holdings()
	if h == nil {
		return nil, nothingIn(true)
	}
	return csvWriter(holdingsTable(h)), nil
}

func (a *app) modelWriter() (writer, error) {
	fit := a.jobs.fit.Value
	return func(_ context.Context, path string, _ workbench.Progress) error { return writeJSON(path, fit.Stored()) }, unfinished(a.jobs.toFitted())
}

// askExport asks for a file, whose extension chooses what is written, or for that directly.
func (a *app) askExport(first *panel) {
	all := a.exports(first)
	chosen := all[0]
	out := destination{path: chosen.file}
	names := make([]string, len(all))
	for i, e := range all {
		names[i] = e.name
	}
	takes := func(e export) bool { return slices.Contains(e.extensions, strings.ToLower(filepath.Ext(out.path))) }
	a.ask("Export", func() []widget.Field {
		return []widget.Field{
			{Label: "File", Value: out.path, Help: "Its ending chooses: .csv the panel's data, .svg or .png the charts, .html or .md the report. Tab leads to more.",
				Set: func(s string) error {
					if out.path = widget.ExpandHome(s); filepath.Ext(s) == "" && s != "" {
						out.path += chosen.extensions[0]
					}
					if i := slices.IndexFunc(all, takes); i >= 0 && !takes(chosen) {
						chosen = all[i]
					}
					return nil
				}},
			{Label: "What", Value: chosen.name, Choices: names, Help: "← and → step through all that this view can write.", Set: func(s string) error {
				name, err := complete(s, names)
				if err != nil {
					return err
				}
				typed := out.path != chosen.file
				switch chosen = all[slices.Index(names, name)]; {
				case !typed:
					out.path = chosen.file
				case !takes(chosen):
					out.path = strings.TrimSuffix(out.path, filepath.Ext(out.path)) + chosen.extensions[0]
				}
				return nil
			}},
		}
	}, func() error {
		if !takes(chosen) {
			return errors.New("end the name in .csv, .svg, .png, .html, .md or .json")
		}
		write, err := chosen.prepare()
		if err == nil {
			err = a.checkDestination(&out)
		}
		if err == nil {
			a.write(out.path, write, func() { a.say(fmt.Sprintf("Wrote %s (%s).", out.path, chosen.name)) })
		}
		return err
	})
}

func (a *app) write(path string, write writer, then func()) {
	a.queue(errand{purpose: "writing " + text.Clean(filepath.Base(path)), writes: true,
		work: func(ctx context.Context, progress workbench.Progress) (func(), error) {
			return then, write(ctx, path, progress)
		}})
}
