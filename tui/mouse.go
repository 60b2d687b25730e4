package tui

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/tailpath/tailpath/tui/internal/widget"
)

// A target is a word on the screen that does something when clicked.
type target struct {
	rect
	do func()
}

func (a *app) applyMouse() {
	if a.prefs.Mouse {
		a.run(tea.EnableMouseCellMotion)
	} else {
		a.run(tea.DisableMouse)
	}
}

// point handles the mouse: a click chooses what is under it, and the wheel moves through that.
func (a *app) point(mouse tea.MouseMsg) {
	wheel, turned := map[tea.MouseButton]tea.KeyType{tea.MouseButtonWheelUp: tea.KeyUp, tea.MouseButtonWheelDown: tea.KeyDown}[mouse.Button]
	if !a.prefs.Mouse || mouse.Action != tea.MouseActionPress || !turned && mouse.Button != tea.MouseButtonLeft {
		return
	}
	a.message = message{}
	v := a.view()
	if a.dialog != nil || v.focused().typing() {
		if turned {
			a.press(tea.KeyMsg{Type: wheel})
		}
		return
	}
	for _, t := range a.targets {
		if t.holds(mouse.X, mouse.Y) && !turned {
			t.do()
			return
		}
	}
	i := slices.IndexFunc(v.placed, func(at placement) bool { return at.holds(mouse.X, mouse.Y) })
	if i < 0 {
		return
	}
	switch p, line := v.placed[i].panel, mouse.Y-v.placed[i].y-1; {
	case turned && p.content.figure != nil: // it moves the cursor along the chart
		widget.Dispatch(p.actions(), tea.KeyMsg{Type: map[tea.KeyType]tea.KeyType{tea.KeyUp: tea.KeyLeft, tea.KeyDown: tea.KeyRight}[wheel]})
	case turned:
		widget.Dispatch(p.actions(), tea.KeyMsg{Type: wheel})
	case p.form != nil:
		v.focus = p
		p.form.Click(line)
	default:
		v.focus = p
		p.table.Click(line)
	}
}
