package tui

import (
	"context"
	"errors"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/task"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// An errand is opening, fetching or writing. Unlike a job it never goes stale, so errands
// wait their turn. Its work runs in the background, and what that returns on the event loop.
type errand struct {
	purpose string
	writes  bool
	work    func(context.Context, workbench.Progress) (then func(), err error)
}

func (a *app) queue(e errand) { a.jobs.errands = append(a.jobs.errands, e) }

// runErrands starts the next errand. An outcome waits until no dialog is open, since it may
// be a dialog or a new analysis.
func (a *app) runErrands() {
	j := &a.jobs
	if then, err := j.errand.Value, j.errand.Err; (then != nil || err != nil) && a.dialog == nil {
		purpose := j.errands[0].purpose
		j.errands = j.errands[1:]
		j.errand.Clear()
		switch {
		case errors.Is(err, task.ErrCancelled):
			j.errands, a.leaving = nil, false
			a.say("Cancelled " + purpose + ".")
		case err != nil:
			a.leaving = false
			a.show("Error while "+purpose, dialogWidth, func(w int) []string { return widget.Paragraph(a.theme.Bad, worded(err), w) })
		default:
			(*then)()
		}
	}
	if a.leaving && !slices.ContainsFunc(j.errands, func(e errand) bool { return e.writes }) {
		a.leaving = false
		a.run(tea.Quit)
	}
	if len(j.errands) > 0 {
		next := j.errands[0]
		a.run(j.errand.Want(a.ctx, next.purpose, func(ctx context.Context, run *task.Run[func()]) (*func(), error) {
			run.Progress(next.purpose, 0, 0)
			then, err := next.work(ctx, run.Progress)
			return &then, err
		}))
	}
}
