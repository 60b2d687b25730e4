package tui

import (
	"bytes"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/charmbracelet/x/exp/teatest"

	"github.com/tailpath/tailpath/data"
)

// A session is the app under Bubble Tea's own event loop and renderer.
type session struct {
	t *testing.T
	*teatest.TestModel
}

func newSession(t *testing.T, options Options) session {
	t.Helper()
	a, err := newApp(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	return session{t, teatest.NewTestModel(t, a, teatest.WithInitialTermSize(80, 24))}
}

// do presses keys, and waits until the text has been drawn.
func (s session) do(want string, keys ...string) {
	s.t.Helper()
	for _, name := range keys {
		s.Send(keyNamed(name))
	}
	teatest.WaitFor(s.t, s.Output(), func(out []byte) bool { return bytes.Contains(out, []byte(want)) },
		teatest.WithDuration(30*time.Second), teatest.WithCheckInterval(10*time.Millisecond))
}

func (s session) quit(keys ...string) *app {
	s.t.Helper()
	for _, name := range keys {
		s.Send(keyNamed(name))
	}
	return s.FinalModel(s.t, teatest.WithFinalTimeout(time.Minute)).(*app)
}

func TestFromOpeningFilesToAReportAndBack(t *testing.T) {
	inScratchFolder(t)
	s := newSession(t, Options{Flags: quickly()})
	s.do("simulated")
	s.do("Assets by crisis loss", "o", "prices", "enter")
	s.do("›PIGGYBANK", "o", "book", "enter")
	s.do("1 waypoint", "3", "a", "10:..-5%", "enter")
	s.do("2019-08-30", "d", "2019-08", "enter")
	s.do("Shares traded", "5", "i", "down", "enter", "25%", "enter", "esc")
	s.do("Wrote report.html", "e", "report.html", "enter")
	s.do("Unsaved edits", "q")
	left := s.quit("w", "enter")

	cut, plan := left.jobs.reduce.Value, left.jobs.plan.Value
	if math.Abs(cut.After.ExpectedLoss/cut.Before.ExpectedLoss-0.75) > 0.005 || plan.Assets[0].Positions[plan.Periods] != cut.Orders[0].Shares {
		t.Errorf("the cut is %g, and %v is scheduled as %v", cut.Achieved, cut.Orders[0], plan.Assets[0].Positions)
	}
	for _, want := range []string{"--waypoint", "--cut 25%", "2019-08-30"} {
		if !strings.Contains(read(t, "report.html"), want) {
			t.Errorf("the report lacks %q", want)
		}
	}

	s = newSession(t, Options{Workspace: "workspace.json"})
	s.do("Shares traded")
	again := s.quit("q")
	if again.analysis.Risk.Fit.AsOf != data.NewDate(2019, 8, 31) || again.jobs.plan.Value.Cost != plan.Cost {
		t.Errorf("reopened as of %s with a cost of %g, want %g", again.analysis.Risk.Fit.AsOf, again.jobs.plan.Value.Cost, plan.Cost)
	}
}
