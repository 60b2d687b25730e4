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
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// waiting says why there is nothing to show: the first of the jobs that failed or is still running.
func (s *stage) waiting(jobs []*task.State) layout.Drawing {
	t := s.theme
	return func(w, h int) []string {
		for _, job := range jobs {
			switch {
			case errors.Is(job.Err, task.ErrCancelled):
				return layout.Centre(t.Warn.Render("Cancelled; r runs it again."))(w, h)
			case job.Err != nil:
				return layout.Centre(s.failure(job, w, h)...)(w, h)
			case job.Running():
				return layout.Centre(progress(t, job, min(w/4, 20)))(w, h)
			}
		}
		return nil
	}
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

// failure gives a job's error in the first panel that has room for it; the others only point to it.
func (s *stage) failure(job *task.State, w, h int) []string {
	const remedies = "o opens files · m sets the market and dates · r tries again"
	t := s.theme
	lines := widget.Paragraph(t.Bad, "Error: "+worded(job.Err), min(w-2, 90))
	switch keys := widget.Paragraph(t.Dim, remedies, w-2); {
	case slices.Contains(s.told, job):
		return []string{t.Dim.Render("No result: see the error.")}
	case len(lines) > h:
		return append(lines[:h-1], t.Dim.Render("… ! shows the whole error"))
	case len(lines)+len(keys)+8 <= h:
		lines = append(append(lines, ""), keys...)
	}
	s.told = append(s.told, job)
	return lines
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
