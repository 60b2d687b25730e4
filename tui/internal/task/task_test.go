package task

import (
	"context"
	"errors"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"
)

func step(cmd tea.Cmd) tea.Cmd { return cmd().(Update)() }

func finish(cmd tea.Cmd) {
	for cmd != nil {
		cmd = step(cmd)
	}
}

func constant(n int) Job[int] {
	return func(context.Context, *Run[int]) (*int, error) { return &n, nil }
}

// blocked offers a partial result, and ends only when it is cancelled.
func blocked(cancelled chan<- struct{}) Job[int] {
	return func(ctx context.Context, run *Run[int]) (*int, error) {
		run.Progress("counting", 1, 4)
		run.Partial(new(1))
		<-ctx.Done()
		close(cancelled)
		return new(-1), nil
	}
}

func started(t *testing.T, task *Task[int]) (next tea.Cmd, cancelled chan struct{}) {
	cancelled = make(chan struct{})
	for next = task.Want(t.Context(), "old", blocked(cancelled)); task.Value == nil; {
		next = step(next)
	}
	return next, cancelled
}

func TestAPartialResultShowsWhileTheJobRuns(t *testing.T) {
	var task Task[int]
	started(t, &task)
	if *task.Value != 1 || task.Done() || task.Progress != (Progress{"counting", 1, 4}) {
		t.Errorf("value %d, done %v, progress %v", *task.Value, task.Done(), task.Progress)
	}
}

func TestANewKeyCancelsTheOldRunAndIgnoresItsResult(t *testing.T) {
	var task Task[int]
	late, cancelled := started(t, &task)
	fresh := task.Want(t.Context(), "new", constant(2))
	if task.Value != nil {
		t.Fatal("the old result outlived its key")
	}
	<-cancelled
	finish(fresh)
	finish(late)
	if !task.Done() || *task.Value != 2 {
		t.Errorf("got %d, want the new result 2", *task.Value)
	}
	if task.Want(t.Context(), "new", constant(3)) != nil {
		t.Error("the same key ran again")
	}
}

func TestACancelledJobRunsAgainOnlyAfterRetry(t *testing.T) {
	var task Task[int]
	_, cancelled := started(t, &task)
	task.Cancel()
	<-cancelled
	if !errors.Is(task.Err, ErrCancelled) || task.Done() || task.Want(t.Context(), "old", constant(2)) != nil {
		t.Fatalf("after Cancel: error %v, done %v", task.Err, task.Done())
	}
	task.Retry()
	finish(task.Want(t.Context(), "old", constant(2)))
	if !task.Done() {
		t.Errorf("after Retry: %v", task.Err)
	}
}

func TestAPanicBecomesAnErrorAndDropsThePartialResult(t *testing.T) {
	var task Task[int]
	finish(task.Want(t.Context(), "key", func(_ context.Context, run *Run[int]) (*int, error) {
		run.Partial(new(1))
		panic("broken")
	}))
	if task.Err == nil || !strings.Contains(task.Err.Error(), "broken") || task.Value != nil {
		t.Errorf("error %v, value %v", task.Err, task.Value)
	}
}
