// Package look holds the workbench's themes and glyph sets.
package look

import (
	"io"
	"strings"

	"github.com/charmbracelet/bubbles/spinner"
	"github.com/charmbracelet/lipgloss"
	"github.com/muesli/termenv"
)

// A Style wraps text in escape codes that were worked out once, since a frame styles
// thousands of short pieces. The zero Style leaves text alone.
type Style struct{ on, off string }

// Render returns s, which must hold no other style, in this style.
func (st Style) Render(s string) string {
	if s == "" {
		return ""
	}
	return st.on + s + st.off
}

func freeze(style lipgloss.Style) Style {
	on, off, _ := strings.Cut(style.Render("@"), "@")
	return Style{on, off}
}

// A Theme is the set of styles for one kind of terminal. No style carries meaning
// alone: whatever it marks is also marked in the text.
type Theme struct {
	Name   string // dark, light or none
	Glyphs string // braille, block or ascii

	Strong, Dim, Accent, Good, Warn, Bad         Style
	Border, Selected, Marked, Tab, Faded, Banner Style
}

// New returns the named theme. The one without colour keeps bold and reverse video, which NO_COLOR allows.
func New(name, glyphs string) *Theme {
	renderer := lipgloss.NewRenderer(io.Discard)
	renderer.SetHasDarkBackground(name != "light")
	renderer.SetColorProfile(termenv.ANSI256)
	plain := renderer.NewStyle()
	bold, reverse := plain.Bold(true), plain.Reverse(true)
	t := &Theme{Name: name, Glyphs: glyphs, Strong: freeze(bold)}
	if name == "none" {
		t.Faded, t.Banner = freeze(plain.Faint(true)), freeze(reverse.Bold(true))
		t.Accent, t.Warn, t.Bad, t.Marked = t.Strong, t.Strong, t.Strong, t.Strong
		t.Selected, t.Tab = freeze(reverse), freeze(reverse.Bold(true))
		return t
	}
	colour := func(light, dark string) lipgloss.AdaptiveColor {
		return lipgloss.AdaptiveColor{Light: light, Dark: dark}
	}
	accent := colour("25", "75")
	t.Dim = freeze(plain.Foreground(colour("241", "246")))
	t.Accent = freeze(bold.Foreground(accent))
	t.Good = freeze(plain.Foreground(colour("28", "114")))
	t.Warn = freeze(plain.Foreground(colour("130", "214")))
	t.Bad = freeze(bold.Foreground(colour("160", "203")))
	t.Border = freeze(plain.Foreground(colour("248", "240")))
	// These set both colours, so they stay readable whatever the terminal's own are.
	t.Selected = freeze(bold.Foreground(colour("16", "231")).Background(colour("153", "24")))
	t.Marked = freeze(plain.Foreground(colour("16", "253")).Background(colour("254", "237")))
	t.Faded = freeze(plain.Foreground(colour("247", "241")))
	t.Banner = freeze(bold.Foreground(colour("231", "231")).Background(colour("124", "88")))
	t.Tab = freeze(bold.Foreground(colour("231", "16")).Background(accent))
	return t
}

// Each sign of the screens' own, followed by a stand-in of the same width.
const standIns = "─-│|╭+╮+╰+╯+┌+┐+└+┘+├+┤+┬+┴+┼+┃#█#░.━=›>‹<▲^▼v↑^↓v←<→>…~·|•*±~−-–-—-×x≤<≥>≈~²2" +
	"αaβbγgωwνvρrσsμmπpΔDκkλl√v’'“\"”\""

var toASCII = func() *strings.Replacer {
	return strings.NewReplacer(strings.Split(standIns, "")...)
}()

// Finish adapts a whole frame to the glyph set. Users' own names are left as they are.
func (t *Theme) Finish(frame string) string {
	if t.Glyphs == "ascii" {
		return toASCII.Replace(frame)
	}
	return frame
}

// Spinner returns the n-th frame of the sign that work is going on.
func (t *Theme) Spinner(n int) string {
	frames := spinner.Line.Frames
	if t.Glyphs == "braille" {
		frames = spinner.MiniDot.Frames
	}
	return t.Accent.Render(frames[n%len(frames)])
}

// Bar returns a gauge of the given width, filled to share (0 to 1).
func (t *Theme) Bar(style Style, share float64, width int) string {
	filled := 0
	if share > 0 {
		filled = int(min(share, 1)*float64(width) + 0.5)
	}
	return style.Render(strings.Repeat("█", filled)) + t.Border.Render(strings.Repeat("░", width-filled))
}
