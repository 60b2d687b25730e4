package cli

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/charmbracelet/x/ansi"

	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

const (
	meterDelay    = 300 * time.Millisecond // a quick job shows no bar at all
	meterInterval = 100 * time.Millisecond
	meterCells    = 24
)

// A meter is a one-line progress bar on a terminal.
type meter struct {
	mu      sync.Mutex
	out     io.Writer
	width   int
	next    time.Time // when it may be drawn again
	showing bool
}

// progress returns what a job reports to: a bar if stderr is a terminal, else nothing.
func (a *app) progress() workbench.Progress {
	width, ok := terminalWidth(a.stderr)
	if !ok {
		return nil
	}
	m := &a.meter
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.out == nil {
		m.out, m.width, m.next = a.stderr, width, time.Now().Add(meterDelay)
	}
	return m.draw
}

func (m *meter) draw(stage string, done, total int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	now := time.Now()
	if now.Before(m.next) {
		return
	}
	m.next, m.showing = now.Add(meterInterval), true
	line := text.Clean(stage)
	if total > 0 {
		share := min(max(float64(done)/float64(total), 0), 1)
		filled := int(share * meterCells)
		line = fmt.Sprintf("[%s%s] %3.0f%% %s", strings.Repeat("#", filled), strings.Repeat("-", meterCells-filled), 100*share, line)
	}
	fmt.Fprint(m.out, "\r", ansi.Truncate(line, m.width-1, ""), ansi.EraseLineRight)
}

// stop erases the bar, so that other output starts on a clean line.
func (m *meter) stop() {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.showing {
		fmt.Fprint(m.out, "\r", ansi.EraseLineRight)
		m.showing = false
	}
}
