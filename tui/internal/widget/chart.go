package widget

import (
	"strings"

	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/tui/internal/layout"
	"github.com/tailpath/tailpath/tui/internal/look"
)

// A Chart shows a figure with a cursor, and redraws it only when something has changed.
type Chart struct {
	Cursor *float64

	figure chart.Figure
	stops  int // the places that the cursor can read; -1 until they are asked for
	drawn  chartKey
	lines  []string
}

type chartKey struct {
	w, h   int
	style  chart.Style
	cursor *float64
}

// Set replaces the figure.
func (c *Chart) Set(figure chart.Figure) {
	c.figure, c.stops, c.lines = figure, -1, nil
}

// Actions returns the keys that move the cursor, if the figure has values to read.
func (c *Chart) Actions() []Action {
	figure := c.figure
	figure.Cursor = c.Cursor
	step := func(by int) func() {
		return func() {
			if c.Cursor == nil {
				by = 0
			}
			c.Cursor = figure.StepCursor(by)
		}
	}
	if c.stops < 0 {
		c.stops = c.figure.CursorStops()
	}
	points := c.stops
	if points == 0 {
		return nil
	}
	stride := max(points/40, 2)
	actions := []Action{
		{Keys: "left h", Hint: "read values", Help: "move the cursor back, and read the values under it", Do: step(-1)},
		{Keys: "right l", Help: "move the cursor on", Do: step(1)},
		{Keys: "H shift+left pgup", Hint: "faster", Help: "move the cursor far back", Do: step(-stride)},
		{Keys: "L shift+right pgdown", Help: "move the cursor far on", Do: step(stride)},
		{Keys: "home g", Help: "move the cursor to the start", Do: func() { c.Cursor = figure.StepCursor(-2 * points) }},
		{Keys: "end G", Help: "move the cursor to the end", Do: func() { c.Cursor = figure.StepCursor(2 * points) }},
	}
	if c.Cursor != nil {
		actions = append(actions, Action{Keys: "esc", Hint: "hide cursor", Help: "hide the cursor", Do: func() { c.Cursor = nil }})
	}
	return actions
}

// Draw shows the figure without its title, which belongs to the box around it.
func (c *Chart) Draw(t *look.Theme) layout.Drawing {
	return func(w, h int) []string {
		if key := (chartKey{w, h, chartStyle(t), c.Cursor}); key != c.drawn || c.lines == nil {
			figure := c.figure
			figure.Title, figure.Cursor = "", c.Cursor
			c.drawn, c.lines = key, strings.Split(figure.Render(w, h, key.style), "\n")
		}
		return c.lines
	}
}

func chartStyle(t *look.Theme) chart.Style {
	var style chart.Style
	switch t.Name {
	case "none":
		style.Theme = chart.NoColor
	case "light":
		style.Theme = chart.Light
	}
	switch t.Glyphs {
	case "block":
		style.Glyphs = chart.Block
	case "ascii":
		style.Glyphs = chart.ASCII
	}
	return style
}
