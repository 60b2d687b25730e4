package tui

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/tui/internal/layout"
	"github.com/tailpath/tailpath/tui/internal/task"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// tabs draws the top line: the views, what is open, and the count of warnings.
func (a *app) tabs(w int) string {
	t, left := a.theme, ""
	for i, v := range a.views {
		x := layout.Width(left)
		switch {
		case i == a.current:
			left += t.Tab.Render(fmt.Sprintf("[%d %s]", i+1, v.name))
		case w < 80:
			left += t.Dim.Render(fmt.Sprintf(" %d", i+1)) + " "
		default:
			left += t.Dim.Render(fmt.Sprintf(" %d ", i+1)) + v.name + " "
		}
		a.targets = append(a.targets, target{rect{x, 0, layout.Width(left) - x, 1}, func() { a.goTo(v) }})
	}
	right := t.Dim.Render("no warnings")
	if n := len(a.warnings()); n > 0 {
		right = t.Warn.Render("! " + text.Plural(n, "warning"))
	}
	if room := w - layout.Width(left) - 1; a.unsaved() || a.analysis.Source.Demo {
		var marks []string
		if a.unsaved() {
			marks = append(marks, "(unsaved)")
		}
		if a.analysis.Source.Demo {
			marks = append(marks, "simulated")
		}
		mark := t.Warn.Render(strings.Join(marks, " ")) + "  "
		if layout.Width(mark+right) > room { // the count of warnings is said more briefly
			if right = ""; len(a.warnings()) > 0 {
				right = t.Warn.Render(fmt.Sprint("!", len(a.warnings())))
			}
		}
		right = mark + right
	}
	if room := w - layout.Width(left+right) - 3; room >= 8 {
		right = t.Dim.Render(layout.CutLeft(a.openFiles(), room)) + " " + right
	}
	return layout.Spread(left, right+" ", w)
}

// answerLine gives the view's answer to its question.
func (a *app) answerLine() string {
	answer := a.view().answer()
	if answer.label != "" {
		answer.label = " " + answer.style.Render(text.Clean(answer.label))
	}
	return answer.label + " " + text.Clean(answer.value)
}

// strip names the panels that have no room, in the order in which tab reaches them.
func (a *app) strip(y int) string {
	t, v := a.theme, a.view()
	offered := v.offered()
	next := slices.Index(offered, v.focused()) + 1
	hidden := slices.DeleteFunc(slices.Concat(offered[next:], offered[:next]), v.shows)
	hidden = slices.DeleteFunc(hidden, func(p *panel) bool { return p.last.idle })
	if len(hidden) == 0 {
		return ""
	}
	line, between := " "+t.Accent.Render("tab"), " "
	for i, p := range hidden {
		x, more := layout.Width(line+between), fmt.Sprintf(" · %d more", len(hidden)-i)
		if end := x + layout.Width(p.label()); end > a.w || i < len(hidden)-1 && end+len(more) > a.w {
			return line + t.Dim.Render(more)
		}
		a.targets = append(a.targets, target{rect{x, y, layout.Width(p.label()), 1}, func() { v.focus = p }})
		line, between = line+t.Dim.Render(between+p.label()), " · "
	}
	return line
}

func (a *app) openFiles() string {
	var names []string
	if a.analysis.Source.Demo {
		names = append(names, "demo")
	}
	for _, path := range a.files() {
		names = append(names, filepath.Base(path))
	}
	name := text.List(names, 3)
	if a.workspace != "" {
		name += " · " + filepath.Base(a.workspace)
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
	if r := a.jobs.priced.Value; r != nil && req.Fall != 0 {
		crisis += ", mean " + text.PercentTo(-r.MarketLoss, 0)
	}
	facts := []table.Fact{{Label: "as of", Value: asOf}, {Label: "window", Value: window}, {Label: text.Clean(market), Value: crisis}}
	if r := a.jobs.risk.Value; req.LossModel == risk.DCC || r != nil && r.LossModel == risk.DCC {
		facts = append(facts, table.Fact{Label: "model", Value: string(risk.DCC)})
	} else if !brief {
		facts = append(facts, table.Fact{Label: "model", Value: string(risk.Calibrated)})
	}
	if !brief {
		facts = append(facts, table.Fact{Label: "shocks", Value: string(cmp.Or(req.Fit.Shocks, "normal"))})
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
func (a *app) footer(w int) string {
	t, right := a.theme, ""
	if a.dialog == nil && !a.view().focused().typing() {
		always := []widget.Action{{Keys: ":", Hint: "actions"}, {Keys: "?", Hint: "help"}, {Keys: "q", Hint: "quit"}}
		right = widget.Hints(t, always, w)
	}
	if job := a.jobs.running(); job != nil {
		right = " " + progress(t, job, min(w/12, 16)) + " " + widget.Hints(t, []widget.Action{{Keys: "ctrl+c", Hint: "cancel"}}, w)
	}
	switch said := " " + text.Clean(a.message.text); {
	case a.message.failed:
		return t.Bad.Render(" Error:" + said)
	case a.message.text != "" && layout.Width(said+right) > w && a.jobs.running() == nil:
		return t.Good.Render(said)
	case a.message.text != "":
		return layout.Spread(t.Good.Render(said), right, w)
	}
	return layout.Spread(widget.Hints(t, a.actions(), w-layout.Width(right)), right, w)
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
