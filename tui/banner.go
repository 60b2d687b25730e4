package tui

import (
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/tui/internal/layout"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// failure returns the first error behind what the view shows, or nil.
func (a *app) failure() error { return failed(a.view().awaited()) }

// remedyActions offers a key that goes to the field which the error refuses or names as the remedy.
func (a *app) remedyActions() []widget.Action {
	err := a.failure()
	if err == nil || diag.Of(err).Setting == "" {
		return nil
	}
	for _, link := range a.fieldLinks() {
		if link.Setting == diag.Of(err).Setting {
			return []widget.Action{{Keys: "E", Hint: "set " + link.Label, Help: "go to the setting that the error is about", Do: link.open}}
		}
	}
	return nil
}

// banner gives the error in at most so many lines, and then what can be done about it.
func (a *app) banner(w, most int) []string {
	err := a.failure()
	if err == nil {
		return nil
	}
	keys := append(a.remedyActions(), widget.Action{Keys: "u", Hint: a.steps.hint()})
	lines := layout.Wrap(text.Clean("Error: "+worded(err)), w-2)
	if len(lines) > most {
		lines, keys = lines[:most], append(keys, widget.Action{Keys: "!", Hint: "the whole error"})
	}
	for i, line := range lines {
		lines[i] = a.theme.Banner.Render(layout.Fit(" "+line, w))
	}
	keys = append(keys, widget.Action{Keys: "o", Hint: "open files"}, widget.Action{Keys: "m", Hint: "market and dates"}, widget.Action{Keys: "r", Hint: "try again"})
	return append(lines, widget.Hints(a.theme, keys, w))
}
