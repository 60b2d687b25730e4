package tui

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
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
	ctx      context.Context
	options  Options
	prefs    settings
	theme    *look.Theme
	paper    backgroundReply
	w, h     int
	terminal io.Writer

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
		if a.paper.take(msg) {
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

func (a *app) press(key tea.KeyMsg) {
	switch {
	case key.Type == tea.KeyRunes && len(key.Runes) > 1 && !key.Paste && !key.Alt:
		// Keys that are typed fast, or held down, arrive together.
		for _, r := range key.Runes {
			a.press(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{r}})
			a.run(a.settle())
		}
	case key.Alt && key.Type != tea.KeyBackspace && key.Type != tea.KeyLeft && key.Type != tea.KeyRight:
		// So does esc with the key after it. Those three edit text by words.
		a.press(tea.KeyMsg{Type: tea.KeyEsc})
		a.run(a.settle())
		a.press(tea.KeyMsg{Type: key.Type, Runes: key.Runes})
	case key.Type == tea.KeyCtrlC:
		a.interrupt()
	case key.Type == tea.KeyCtrlZ:
		a.suspend()
	case widget.Dispatch(a.actions(), key):
	case a.dialog != nil && a.dialog.typeKey != nil:
		a.dialog.typeKey(key)
	case a.dialog == nil && a.view().focused().typing():
		a.view().focused().typeKey(key)
	}
}

// actions returns every key that works at this moment, the most specific first.
func (a *app) actions() []widget.Action {
	focused := a.view().focused()
	switch {
	case a.dialog != nil:
		return a.dialog.actions()
	case focused.typing():
		return focused.actions()
	}
	return slices.Concat(focused.actions(), a.viewActions(), a.remedyActions(), a.globalActions())
}

func (a *app) viewActions() []widget.Action {
	v := a.view()
	actions := a.lossModelActions()
	if v.keys != nil {
		actions = append(actions, v.keys()...)
	}
	if form := v.form(); form != nil && v.focused() != form {
		actions = append(actions, widget.Action{Keys: "i", Hint: "settings", Help: "go to this view's settings", Do: func() { v.focus = form }})
	}
	if v.focused() != v.main() && !v.zoomed {
		actions = append(actions, widget.Action{Keys: "esc", Hint: "back", Help: "go back to the main panel", Do: func() { v.focus = nil }})
	}
	if v.zoomed {
		actions = append(actions, widget.Action{Keys: "esc", Hint: "unzoom", Help: "show the other panels again", Do: func() { v.zoomed = false }})
	}
	return actions
}

func (a *app) globalActions() []widget.Action {
	v := a.view()
	var actions []widget.Action
	var names []string
	for i, v := range a.views {
		actions, names = append(actions, widget.Action{Keys: strconv.Itoa(i + 1), Do: func() { a.goTo(v) }}), append(names, v.name)
	}
	actions = append(actions, widget.Action{Keys: fmt.Sprint("1–", len(names)), Help: "go to " + strings.Join(names, ", ")})
	return append(actions, []widget.Action{
		{Keys: "tab", Help: "go to the next panel, even one that has no room", Do: func() { v.moveFocus(1) }},
		{Keys: "shift+tab", Help: "go to the previous panel", Do: func() { v.moveFocus(-1) }},
		{Keys: ":", Help: "find any action or setting by its name", Do: a.showPalette},
		{Keys: "u", Hint: a.steps.hint(), Help: "undo the last change", Do: a.undo},
		{Keys: "ctrl+r", Help: "redo what was undone", Do: a.redo},
		{Keys: "o", Hint: "open", Help: "open prices, holdings, limits or a workspace", Do: a.pickFiles},
		{Keys: "e", Hint: "export", Help: "export the view as CSV or SVG, or the report", Do: func() { a.askExport(v.focused()) }},
		{Keys: "w", Hint: "save", Help: "save the workspace", Do: func() { a.askSave(func() {}) }},
		{Keys: "W", Help: "save it under another name", Do: func() { a.askSaveAs(func() {}) }},
		{Keys: "[", Hint: "month back", Help: "step the as-of date back by a month", Do: func() { a.stepAsOf(-1) }},
		{Keys: "]", Hint: "month on", Help: "step the as-of date on by a month", Do: func() { a.stepAsOf(1) }},
		{Keys: "{", Help: "step it back by a year", Do: func() { a.stepAsOf(-12) }},
		{Keys: "}", Help: "step it on by a year", Do: func() { a.stepAsOf(12) }},
		{Keys: "d", Hint: "date", Help: "type the as-of date", Do: a.askAsOf},
		{Keys: "m", Hint: "market", Help: "choose the market, the window and the model", Do: func() { a.openDialog(modelDialog, "") }},
		{Keys: "f", Hint: "fetch", Help: "fetch symbols", Do: a.askFetch},
		{Keys: "z", Hint: "zoom", Help: "zoom the panel to the whole window", Do: func() { v.zoomed = !v.zoomed }},
		{Keys: "c", Hint: "command", Help: "show the command that reproduces the view", Do: a.showCommand},
		{Keys: "!", Hint: "warnings", Help: "list the warnings", Do: a.showWarnings},
		{Keys: "r", Help: "run a cancelled or failed job again", Do: a.retry},
		{Keys: "R", Help: "read the files again", Do: a.reload},
		{Keys: ",", Hint: "look", Help: "choose the theme, the glyphs and the mouse, and store defaults", Do: a.askSettings},
		{Keys: "?", Help: "explain keys and terms", Do: a.showHelp},
		{Keys: "ctrl+z", Help: "suspend", Do: a.suspend},
		{Keys: "ctrl+c", Help: "cancel what is running; if nothing is, quit", Do: a.interrupt},
		{Keys: "q", Help: "quit", Do: a.quit},
	}...)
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
