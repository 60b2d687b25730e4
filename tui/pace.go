package tui

import (
	"reflect"
	"sync"
	"time"

	tea "github.com/charmbracelet/bubbletea"
)

const (
	framesASecond = 60
	restAfter     = 500 * time.Millisecond // without a new frame
	// At rest the timer is slowed and not stopped, so that a frame that it missed is still drawn.
	restingInterval = 5 * time.Second
)

// paced is a model that slows Bubble Tea's render timer while nothing changes. Left alone, the
// timer wakes the process for every frame that is not drawn, which costs about 1% of a core.
type paced struct {
	tea.Model
	program *tea.Program

	mu      sync.Mutex
	ticker  *time.Ticker
	rest    *time.Timer
	resting bool
}

// pacedProgram returns a program for the model, and what to call once it has run.
func pacedProgram(model tea.Model, options ...tea.ProgramOption) (p *paced, stop func()) {
	p = &paced{Model: model}
	p.program = tea.NewProgram(p, append(options, tea.WithFPS(framesASecond))...)
	p.rest = time.AfterFunc(restAfter, func() { p.setResting(true) })
	return p, func() { p.rest.Stop() }
}

func (p *paced) Update(msg tea.Msg) (_ tea.Model, cmd tea.Cmd) {
	p.Model, cmd = p.Model.Update(msg)
	return p, cmd
}

func (p *paced) View() string {
	frame := p.Model.View()
	p.rest.Reset(restAfter)
	p.setResting(false)
	return frame
}

func (p *paced) setResting(resting bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.ticker == nil && !resting { // called from View, by when the renderer has started
		p.ticker = renderTicker(p.program)
	}
	if p.ticker == nil || resting == p.resting {
		return
	}
	interval := time.Second / framesASecond
	if p.resting = resting; resting {
		interval = restingInterval
	}
	p.ticker.Reset(interval)
}

// renderTicker finds the timer, which Bubble Tea v1 does not export. If a version keeps it
// elsewhere the result is nil, and the timer just keeps its pace.
func renderTicker(program *tea.Program) *time.Ticker {
	v := reflect.ValueOf(program)
	for _, field := range []string{"renderer", "ticker"} {
		for v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface {
			v = v.Elem()
		}
		if v.Kind() != reflect.Struct {
			return nil
		}
		v = v.FieldByName(field)
	}
	if !v.IsValid() || v.Type() != reflect.TypeFor[*time.Ticker]() {
		return nil
	}
	return (*time.Ticker)(v.UnsafePointer())
}
