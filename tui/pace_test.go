package tui

import (
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	tea "github.com/charmbracelet/bubbletea"
)

// An echo shows the last text that it was sent, and keeps what is drawn of it.
type echo struct {
	text  string
	mu    sync.Mutex
	drawn strings.Builder
}

func (e *echo) Init() tea.Cmd { return nil }
func (e *echo) View() string  { return e.text }
func (e *echo) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if text, ok := msg.(string); ok {
		e.text = text
	}
	return e, nil
}

func (e *echo) Write(p []byte) (int, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.drawn.Write(p)
}

// The clock is simulated, so nothing here depends on the machine's speed.
func TestTheRenderTimerRestsAndWakesForTheNextFrame(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		e := &echo{}
		p, stop := pacedProgram(e, tea.WithInput(nil), tea.WithOutput(e), tea.WithoutSignalHandler())
		defer stop()
		go func() { _, _ = p.program.Run() }()
		defer p.program.Wait()
		defer p.program.Quit()

		time.Sleep(2 * restAfter)
		p.mu.Lock()
		if !p.resting {
			t.Error("the timer does not rest; has Bubble Tea moved it?")
		}
		p.mu.Unlock()

		p.program.Send("awake")
		time.Sleep(2 * time.Second / framesASecond)
		e.mu.Lock()
		defer e.mu.Unlock()
		if !strings.Contains(e.drawn.String(), "awake") {
			t.Errorf("two frames after a change, only %q was drawn", e.drawn.String())
		}
	})
}
