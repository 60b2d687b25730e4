package tui

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/tui/internal/layout"
	"github.com/tailpath/tailpath/tui/internal/look"
	"github.com/tailpath/tailpath/tui/internal/task"
)

// waiting says why there is nothing to show: the first of the jobs that failed or is still running.
func waiting(t *look.Theme, jobs []*task.State) layout.Drawing {
	return func(w, h int) []string {
		for _, job := range jobs {
			switch {
			case errors.Is(job.Err, task.ErrCancelled):
				return layout.Centre(t.Warn.Render("Cancelled; r runs it again."))(w, h)
			case job.Err != nil:
				return layout.Centre(t.Dim.Render("No result: see the error above."))(w, h)
			case job.Running():
				return layout.Centre(progress(t, job, min(w/4, 20)))(w, h)
			}
		}
		return nil
	}
}

// failed returns the error of the first job that failed of itself.
func failed(jobs []*task.State) error {
	for _, job := range jobs {
		if job.Err != nil && !errors.Is(job.Err, task.ErrCancelled) {
			return job.Err
		}
	}
	return nil
}

// provisional marks a result that is not the last word of all the jobs that it comes from.
func provisional(jobs ...*task.State) string {
	switch {
	case anyRunning(jobs):
		return " · so far"
	case slices.ContainsFunc(jobs, func(job *task.State) bool { return job.Err != nil }):
		return " · stopped early"
	}
	return ""
}

func anyRunning(jobs []*task.State) bool { return slices.ContainsFunc(jobs, (*task.State).Running) }

// lacking stands for a figure that is not there, and promises one only while work is going on.
func lacking(busy bool) string {
	if busy {
		return "…"
	}
	return text.Unavailable
}

func progress(t *look.Theme, job *task.State, barWidth int) string {
	p := job.Progress
	line := t.Spinner(job.Ticks) + " " + text.Clean(cmp.Or(p.Stage, "working"))
	if p.Total > 0 {
		share := min(float64(p.Done)/float64(p.Total), 1)
		line += " " + t.Bar(t.Accent, share, barWidth) + fmt.Sprintf(" %2.0f%%", 100*share)
	}
	return line
}
