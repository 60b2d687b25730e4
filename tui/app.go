package tui

import (
	"context"
	"io"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/layout"
	"github.com/tailpath/tailpath/tui/internal/look"
	"github.com/tailpath/tailpath/tui/internal/task"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// An app is the root model. Keys change the analysis, and after every message the jobs
// are brought into line with it; no key starts a computation by itself.
type app struct {
	ctx        context.Context
	options    Options
	prefs      settings
	theme      *look.Theme
	background backgroundReply
	w, h       int
	terminal   io.Writer

	analysis  analysis
	saved     string // the analysis as last opened or saved
	workspace string // its file, if it has one
	stored    string // what that file held when it was last read or written
	early     bool   // it was saved by the first release
	steps     steps
	jobs      jobs
	book      *bookView
	asset     *assetView
	trade     *tradeView

	views      []*view
	current    int
	dialog     *dialog
	message    message
	leaving    bool                   // it quits as soon as no file is being written
	targets    []target               // what can be clicked, beside the panels
	questioned string                 // the prices about whose market the user was last asked
	sheets     workbench.SRISKRequest // tables opened for SRISK while others are still lacking
	lastFolder string                 // where the file picker was left

	revision int    // grows whenever the analysis changes
	upstream [5]int // the revisions that all the views were last brought into line with
	seen     string // the analysis at that revision
	pending  []tea.Cmd
}

// A message answers the last key, and stays in the footer until the next.
type message struct {
	text   string
	failed bool
}

func (a *app) say(text string) { a.message = message{text: text} }
func (a *app) fail(err error)  { a.message = message{worded(err), true} }
func (a *app) run(cmd tea.Cmd) { a.pending = append(a.pending, cmd) }
func (a *app) view() *view     { return a.views[a.current] }

func (a *app) Init() tea.Cmd {
	if a.prefs.Mouse {
		a.applyMouse()
	}
	return a.settle()
}

func (a *app) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		if msg.Width > 0 && msg.Height > 0 { // a terminal that was never given a size reports 0
			a.w, a.h = msg.Width, msg.Height
		}
	case task.Update:
		a.run(msg())
	case continued:
		a.run(a.retakeTerminal(func() {}))
	case retaken:
		a.applyMouse()
	case tea.MouseMsg:
		a.point(msg)
	case tea.KeyMsg:
		if a.background.take(msg) {
			a.applyTheme()
			break
		}
		a.message = message{}
		a.press(msg)
	}
	return a, a.settle()
}

// settle starts what the view needs, drops what is stale, and returns the commands that are waiting.
func (a *app) settle() tea.Cmd {
	a.runErrands()
	if now := keyOf(a.analysis); now != a.seen {
		a.seen = now
		a.steps.record(a.analysis)
		a.revision++
	}
	a.reconcile()
	a.questionMarket()
	a.book.positions.refresh(a.revision) // other panels and jobs follow these two cursors
	a.asset.list.refresh(a.revision)
	j := &a.jobs
	upstream := [...]int{a.revision, j.inputs.Revision, j.fit.Revision, j.priced.Revision, j.standing.Revision}
	for _, v := range a.views {
		if v.jobs != nil && (v == a.view() || upstream != a.upstream) { // a hidden view only drops what is stale
			v.jobs(v == a.view())
		}
	}
	a.upstream = upstream
	a.view().main().refresh(a.revision)
	a.view().focused().refresh(a.revision)
	cmd := tea.Batch(a.pending...)
	a.pending = nil
	return cmd
}

func (a *app) goTo(v *view) {
	if a.view() == &a.book.view {
		a.asset.list.table.Choose(a.book.series())
	}
	a.current = slices.Index(a.views, v)
}

func (a *app) interrupt() {
	if a.jobs.running() == nil {
		a.quit()
		return
	}
	for _, job := range a.jobs.all() {
		job.Cancel()
	}
	a.say("Cancelled; r runs it again.")
}

func (a *app) retry() {
	for _, job := range a.jobs.all() {
		job.Retry()
	}
}

func (a *app) unsaved() bool { return keyOf(a.analysis) != a.saved }

func (a *app) quit() {
	const title = "Unsaved edits"
	leave := func() { a.dialog, a.leaving = nil, true }
	if !a.unsaved() || a.dialog != nil && a.dialog.title == title {
		leave()
		return
	}
	a.choose(title, "The workspace has changes that are not saved.",
		widget.Action{Keys: "w", Hint: "save and quit", Help: "save, then quit", Do: func() { a.askSave(leave) }},
		widget.Action{Keys: "q", Hint: "quit without saving", Help: "quit without saving", Do: leave})
}

func (a *app) View() string {
	t, v := a.theme, a.view()
	var top, bottom []string
	a.targets = nil
	if a.h >= 6 {
		top, bottom = append([]string{a.tabs(a.w)}, a.statusLines(a.w)...), []string{a.footer(a.w)}
	}
	roomy := a.h >= 16
	if roomy && a.early && a.analysis.Risk.LossModel == risk.DCC {
		top = append(top, t.Warn.Render(" Reopened on the loss model dcc, which understates crashes; M changes it."))
	}
	if banner := a.banner(a.w, max(a.h/8, 1)); banner != nil && a.h >= 8 {
		top = append(top, banner...)
	} else if roomy {
		top = append(top, a.answerLine())
	}
	if roomy && !v.zoomed && v.headline != nil {
		top = append(top, v.headline().draw(t, a.w, anyRunning(v.awaited()))...)
	}
	body := rect{0, len(top), a.w, max(a.h-len(top)-len(bottom), 0)}
	if roomy {
		body.h--
	}
	screen := slices.Concat(top, v.draw(t, a.revision, body))
	if roomy {
		screen = append(screen, a.strip(len(screen)))
	}
	frame := layout.Lines(screen...)
	if a.dialog != nil {
		frame = a.dialog.over(t, frame)
	}
	return t.Finish(strings.Join(layout.Rows(layout.Flex(1, frame), layout.Fixed(len(bottom), layout.Lines(bottom...))).Draw(a.w, a.h), "\n"))
}
