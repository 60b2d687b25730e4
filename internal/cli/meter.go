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

// A meter is a one-line progress bar on a terminal. A timer draws the latest report, with the time so far,
// so that a stage which reports only its start is shown too, and is seen to be alive.
type meter struct {
	mu    sync.Mutex
	out   io.Writer
	width int

	stage       string
	done, total int
	started     time.Time
	timer       *time.Timer // nil while it is stopped
	showing     bool
}

// progress returns what a job reports to: a bar if stderr is a terminal, else nothing.
func (a *app) progress() workbench.Progress {
	width, ok := terminalWidth(a.stderr)
	if !ok {
		return nil
	}
	a.meter.mu.Lock()
	defer a.meter.mu.Unlock()
	a.meter.out, a.meter.width = a.stderr, width
	return a.meter.report
}

func (m *meter) report(stage string, done, total int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.stage, m.done, m.total = stage, done, total; m.timer == nil {
		m.started, m.timer = time.Now(), time.AfterFunc(meterDelay, m.draw)
	}
}

func (m *meter) draw() {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.timer == nil {
		return
	}
	line := fmt.Sprintf("%s, %s", text.Clean(m.stage), time.Since(m.started).Truncate(time.Second))
	if m.total > 0 {
		share := min(max(float64(m.done)/float64(m.total), 0), 1)
		filled := int(share * meterCells)
		line = fmt.Sprintf("[%s%s] %3.0f%% %s", strings.Repeat("#", filled), strings.Repeat("-", meterCells-filled), 100*share, line)
	}
	fmt.Fprint(m.out, "\r", ansi.Truncate(line, m.width-1, ""), ansi.EraseLineRight)
	m.showing = true
	m.timer.Reset(meterInterval)
}

// stop erases the bar, so that other output starts on a clean line.
func (m *meter) stop() {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.timer != nil {
		m.timer.Stop()
	}
	if m.showing {
		fmt.Fprint(m.out, "\r", ansi.EraseLineRight)
	}
	m.timer, m.showing = nil, false
}
