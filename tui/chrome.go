package tui

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/tui/internal/layout"
	"github.com/tailpath/tailpath/tui/internal/task"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// tabs draws the top line: the views, what is open, and the count of warnings.
func (a *app) tabs(w, _ int) []string {
	t, left := a.theme, ""
	for i, v := range a.views {
		switch {
		case i == a.current:
			left += t.Tab.Render(fmt.Sprintf("[%d %s]", i+1, v.name))
		case w < 80:
			left += t.Dim.Render(fmt.Sprintf(" %d", i+1)) + " "
		default:
			left += t.Dim.Render(fmt.Sprintf(" %d ", i+1)) + v.name + " "
		}
	}
	right := t.Dim.Render("no warnings")
	if n := len(a.warnings()); n > 0 {
		right = t.Warn.Render("! " + text.Plural(n, "warning"))
	}
	room := w - layout.Width(left+right) - 4
	switch name := a.openFiles(); {
	case a.analysis.Source.Demo && room < 30:
		right = t.Warn.Render("simulated") + layout.Spaces(min(max(room-6, 1), 2)) + right
	case a.analysis.Source.Demo:
		right = t.Warn.Render(layout.Cut(name, room)) + "  " + right
	case room >= 8:
		right = t.Dim.Render(layout.Cut(name, room)) + "  " + right
	}
	return []string{layout.Spread(left, right+" ", w)}
}

func (a *app) openFiles() string {
	var names []string
	if a.analysis.Source.Demo {
		names = append(names, "simulated demo market")
	}
	for _, path := range a.files() {
		names = append(names, filepath.Base(path))
	}
	name := text.List(names, 3)
	if a.workspace != "" {
		name += " · " + filepath.Base(a.workspace)
	}
	if a.unsaved() {
		name += " (unsaved)"
	}
	return text.Clean(name)
}

// statusLines says what every figure rests on. It takes a second line rather than leave any of it out.
func (a *app) statusLines(w int) []string {
	var lines []string
	for _, brief := range []bool{false, true} {
		lines = []string{""}
		for _, fact := range a.basis(brief) {
			item, last := " "+a.theme.Dim.Render(fact.Label)+" "+text.Clean(fact.Value), len(lines)-1
			switch {
			case lines[last] == "":
				lines[last] = item
			case layout.Width(lines[last]+item)+1 > w:
				lines = append(lines, item)
			default:
				lines[last] += " " + item
			}
		}
		if len(lines) == 1 {
			break
		}
	}
	return lines
}

func (a *app) basis(brief bool) []table.Fact {
	req := a.analysis.Risk
	asOf, market := cmp.Or(req.Fit.AsOf.String(), "latest"), cmp.Or(req.Fit.Market, "market")
	window := cmp.Or(req.Fit.Window, "all")
	if req.Fit.From != 0 {
		window = "from " + req.Fit.From.String()
	}
	if fit := a.jobs.fit.Value; fit != nil {
		asOf, market = cmp.Or(fit.AsOf.String(), "no date"), fit.Market.Name
		if !brief && req.Fit.From == 0 {
			window += ", from " + fit.From.String()
		}
	}
	if req.Model != "" {
		window = "model file"
	}
	crisis := fmt.Sprintf("-%s in %dd", text.Fraction(req.Fall), req.Horizon)
	if req.Fall == 0 {
		crisis = fmt.Sprintf("%dd, no fall", req.Horizon)
	}
	if n := len(req.Waypoints); n > 0 {
		crisis += ", " + text.Plural(n, "waypoint")
	}
	facts := []table.Fact{{Label: "as of", Value: asOf}, {Label: "window", Value: window}, {Label: text.Clean(market), Value: crisis}}
	if !brief {
		facts = append(facts, table.Fact{Label: "shocks", Value: string(cmp.Or(req.Fit.Shocks, "normal"))},
			table.Fact{Label: "method", Value: string(req.Method)})
	}
	switch r := a.jobs.priced.Value; {
	case r != nil && r.Portfolio != nil:
		facts = append(facts, table.Fact{Label: "modelled", Value: present.ModelledShare(r.Portfolio)})
	case a.hasBook():
		facts = append(facts, table.Fact{Label: "modelled", Value: lacking(anyRunning(a.jobs.toRisk()))})
	}
	return facts
}

// footer draws the last line: a message or the keys of the moment, and the job that is running.
func (a *app) footer(w, _ int) []string {
	t, right := a.theme, ""
	if a.dialog == nil && !a.view().focused().typing() {
		always := []widget.Action{{Keys: "?", Hint: "help"}, {Keys: "q", Hint: "quit"}}
		if n := a.view().unseen(); n > 0 {
			always = slices.Insert(always, 0, widget.Action{Keys: "tab", Hint: fmt.Sprint(n, " more")})
		}
		right = widget.Hints(t, always, w)
	}
	if job := a.jobs.running(); job != nil {
		right = " " + progress(t, job, min(w/12, 16)) + " " + widget.Hints(t, []widget.Action{{Keys: "ctrl+c", Hint: "cancel"}}, w)
	}
	switch said := " " + text.Clean(a.message.text); {
	case a.message.failed:
		return []string{t.Bad.Render(" Error:" + said)}
	case a.message.text != "" && layout.Width(said+right) > w && a.jobs.running() == nil:
		return []string{t.Good.Render(said)}
	case a.message.text != "":
		return []string{layout.Spread(t.Good.Render(said), right, w)}
	}
	return []string{layout.Spread(widget.Hints(t, a.actions(), w-layout.Width(right)), right, w)}
}

// warnings lists what the book's results and the view's own warn of, each once.
func (a *app) warnings() diag.List {
	var all diag.List
	if r := a.jobs.priced.Value; r != nil {
		all = r.Warnings
	} else if fit := a.jobs.fit.Value; fit != nil {
		all = fit.Warnings
	}
	if own := a.view().warnings; own != nil {
		all = slices.Concat(own(), all)
	}
	all = slices.Concat(all, a.options.Warnings)
	seen := make(map[diag.Message]bool, len(all))
	return slices.DeleteFunc(slices.Clone(all), func(warning diag.Message) bool {
		repeated := seen[warning]
		seen[warning] = true
		return repeated
	})
}

// showWarnings lists the errors of the jobs that failed, and then the warnings.
func (a *app) showWarnings() {
	a.show("Warnings", 120, func(w int) (lines []string) {
		for _, job := range a.jobs.all() {
			if job.Err != nil && !errors.Is(job.Err, task.ErrCancelled) {
				lines = append(append(lines, widget.Paragraph(a.theme.Bad, "Error: "+worded(job.Err), w)...), "")
			}
		}
		var facts []table.Fact
		for i, warning := range a.warnings() {
			facts = append(facts, table.Fact{Label: fmt.Sprintf("%d.", i+1), Value: worded(warning)})
		}
		if len(facts) == 0 {
			return append(lines, "There are no warnings.")
		}
		return append(lines, widget.Labelled(a.theme.Warn, facts, w)...)
	})
}
