package tui

import (
	"cmp"
	"image/color"
	"os"
	"runtime"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"github.com/tailpath/tailpath/tui/internal/look"
)

func (a *app) applyTheme() {
	name := a.prefs.Theme
	switch {
	case name == "auto" && os.Getenv("NO_COLOR") != "":
		name = "none"
	case name == "auto":
		name = cmp.Or(a.background.theme, themeFromEnvironment())
	}
	a.theme = look.New(name, a.prefs.Glyphs)
}

// themeFromEnvironment reads COLORFGBG, in which some terminals give their colours' numbers.
func themeFromEnvironment() string {
	if colours := os.Getenv("COLORFGBG"); strings.HasSuffix(colours, ";15") || strings.HasSuffix(colours, ";7") {
		return "light"
	}
	return "dark"
}

// askBackground asks the terminal for its background colour, and does not wait: many never
// answer. An answer arrives as if it were typed.
func (a *app) askBackground() {
	if a.prefs.Theme != "auto" || a.theme.Name == "none" || runtime.GOOS == "windows" || os.Getenv("TERM") == "linux" {
		return
	}
	a.background.expected = true
	a.send(ansi.RequestBackgroundColor)
}

// A backgroundReply picks ESC ] 11;rgb:RRRR/GGGG/BBBB and its terminator out of the keys.
type backgroundReply struct {
	expected, reading bool
	text              string
	theme             string // dark or light, once known
}

// take reports whether the key was part of the reply.
func (r *backgroundReply) take(key tea.KeyMsg) bool {
	const start = "11;rgb"
	name := key.String()
	switch {
	case r.expected && name == "alt+]":
		r.reading, r.text = true, ""
	case !r.reading:
		return false
	case key.Type == tea.KeyRunes && !key.Alt:
		r.text += name
		r.reading = strings.HasPrefix(r.text, start) || strings.HasPrefix(start, r.text)
		return r.reading
	default:
		r.reading, r.expected = false, false
		if colour := ansi.XParseColor(strings.TrimPrefix(r.text, "11;")); colour != nil {
			r.theme = "dark"
			if color.GrayModel.Convert(colour).(color.Gray).Y > 127 {
				r.theme = "light"
			}
		}
	}
	return true
}
