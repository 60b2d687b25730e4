// Package task runs jobs in the background of a Bubble Tea program.
//
// A Task is told which result is wanted, by a key that covers all that the result depends
// on. A new key cancels the run for the old one and drops its value at once, so a task never
// holds a stale result.
package task

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	tea "github.com/charmbracelet/bubbletea"
)

// ErrCancelled is the error of a task that the user stopped.
var ErrCancelled = errors.New("cancelled")

// pace is how often a running task shows its progress.
const pace = 100 * time.Millisecond

// Progress is how far a run has come: Done of Total units of the named Stage.
type Progress struct {
	Stage       string
	Done, Total int
}

// State is the part of a task that does not depend on the type of its result.
type State struct {
	Progress Progress
	Ticks    int   // updates since the run began
	Revision int   // grows whenever the result changes
	Err      error // why the run stopped short

	key        string
	generation int
	cancel     context.CancelFunc
}

// Running reports whether a run is under way.
func (s *State) Running() bool { return s.cancel != nil }

// Cancel stops the run, if any. A partial result stays, with ErrCancelled beside it.
func (s *State) Cancel() {
	if s.Running() {
		s.stop()
		s.Err = ErrCancelled
		s.Revision++
	}
}

// Retry makes the next Want run the job again if it failed or was cancelled.
func (s *State) Retry() {
	if s.Err != nil {
		s.key = ""
	}
}

func (s *State) stop() {
	if s.cancel != nil {
		s.cancel()
	}
	s.cancel = nil
	s.generation++
}

// A Task holds the latest result of a job. Only the program's event loop may touch it.
type Task[T any] struct {
	State
	Value *T // nil until there is a result; partial unless Done
}

// Done reports whether Value is the job's final result.
func (t *Task[T]) Done() bool { return t.Value != nil && !t.Running() && t.Err == nil }

// A Job computes a result, and may tell run of its progress and partial results.
type Job[T any] func(ctx context.Context, run *Run[T]) (*T, error)

// Expect drops the run and the result unless they are for key.
func (t *Task[T]) Expect(key string) {
	if key != t.key {
		t.Clear()
	}
}

// Clear cancels the run and drops the result.
func (t *Task[T]) Clear() {
	if t.key == "" && t.Value == nil && t.Err == nil {
		return
	}
	t.stop()
	*t = Task[T]{State: State{generation: t.generation, Revision: t.Revision + 1}}
}

// Want starts job unless it has been started for this key, which must not be empty.
// The job must not read anything that the event loop may change.
func (t *Task[T]) Want(ctx context.Context, key string, job Job[T]) tea.Cmd {
	if key == t.key {
		return nil
	}
	t.Clear()
	t.key = key
	ctx, t.cancel = context.WithCancel(ctx)
	run := &Run[T]{wake: make(chan struct{}, 1)}
	go run.execute(ctx, job)
	return t.await(run, t.generation)
}

// Derive is Want for a result that takes no time: it is there when Derive returns.
func (t *Task[T]) Derive(key string, compute func() (*T, error)) {
	if key != t.key {
		t.Clear()
		t.key = key
		t.Value, t.Err = compute()
		t.Revision++
	}
}

// An Update is the message that brings news of a run. The program calls it from its
// Update method and runs the command that it returns.
type Update func() tea.Cmd

func (t *Task[T]) await(run *Run[T], generation int) tea.Cmd {
	return func() tea.Msg {
		select {
		case <-run.wake:
		case <-time.After(pace):
		}
		return Update(func() tea.Cmd {
			if generation != t.generation {
				return nil
			}
			run.mu.Lock()
			defer run.mu.Unlock()
			if t.Value != run.value || run.finished {
				t.Revision++
			}
			t.Value, t.Progress, t.Err = run.value, run.progress, run.err
			t.Ticks++
			if run.finished {
				t.stop()
				return nil
			}
			return t.await(run, generation)
		})
	}
}

// A Run is a job's line to the screen. Its methods may be called from any goroutine.
type Run[T any] struct {
	wake chan struct{}

	mu       sync.Mutex
	progress Progress
	value    *T
	err      error
	finished bool
}

// Progress records how far the job has come.
func (r *Run[T]) Progress(stage string, done, total int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.progress = Progress{stage, done, total}
}

// Partial offers an early result, which must not be changed afterwards. The first is shown at once.
func (r *Run[T]) Partial(value *T) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.value == nil {
		r.signal()
	}
	r.value = value
}

func (r *Run[T]) signal() {
	select {
	case r.wake <- struct{}{}:
	default:
	}
}

func (r *Run[T]) execute(ctx context.Context, job Job[T]) {
	var value *T
	var err error
	defer func() {
		// A panic here would end the program with the terminal still in raw mode.
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v", cause)
		}
		if err != nil {
			value = nil
		}
		r.mu.Lock()
		defer r.mu.Unlock()
		r.value, r.err, r.finished = value, err, true
		r.signal()
	}()
	value, err = job(ctx, r)
}
