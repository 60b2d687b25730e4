package chart

import (
	"slices"
	"strings"

	"github.com/NimbleMarkets/ntcharts/canvas/runes"
	"github.com/charmbracelet/x/ansi"
)

// A Style says how a terminal shows a figure. The zero Style is dark, in braille.
type Style struct {
	Theme  Theme
	Glyphs Glyphs
}

// A Theme is a set of colours.
type Theme int

// The themes. NoColor writes no escape codes at all.
const (
	Dark Theme = iota
	Light
	NoColor
)

// Glyphs is a set of characters to draw with.
type Glyphs int

// The glyph sets, from the finest to the most widely available.
const (
	Braille Glyphs = iota
	Block
	ASCII
)

// A paint is the look of a cell. Its colours are among a terminal's 256, leaving out the first 16,
// which each terminal theme redefines. Zero is the terminal's own colour.
type paint struct {
	fg, bg        ansi.IndexedColor
	bold, reverse bool
	text          string // see written
}

// on returns text in the paint.
func (p paint) on(text string) string {
	var style ansi.Style
	if p.fg != 0 {
		style = style.ForegroundColor(p.fg)
	}
	if p.bg != 0 {
		style = style.BackgroundColor(p.bg)
	}
	if p.bold {
		style = style.Bold()
	}
	if p.reverse {
		style = style.Reverse(true)
	}
	return style.Styled(text)
}

type palette struct {
	roles, outer, inner [Muted + 1]ansi.IndexedColor // by role: its ink, and the shades of its bands
	axis, label, strong paint
}

var palettes = []palette{
	Dark: {
		roles: [...]ansi.IndexedColor{39, 214, 177, 44, 203, 77, 246},
		outer: [...]ansi.IndexedColor{17, 58, 53, 23, 52, 22, 236},
		inner: [...]ansi.IndexedColor{25, 94, 91, 30, 88, 28, 239},
		axis:  paint{fg: 241}, label: paint{fg: 247}, strong: paint{bold: true},
	},
	Light: {
		roles: [...]ansi.IndexedColor{26, 166, 91, 30, 160, 28, 243},
		outer: [...]ansi.IndexedColor{189, 230, 225, 195, 224, 194, 254},
		inner: [...]ansi.IndexedColor{153, 223, 183, 116, 217, 151, 251},
		axis:  paint{fg: 246}, label: paint{fg: 240}, strong: paint{bold: true},
	},
	NoColor: {},
}

func (p *palette) ink(role Role) paint { return paint{fg: cycle(p.roles[:], int(role))} }

// textured reports whether areas are told apart by their glyphs, and not by their colours alone.
func (s Style) textured() bool { return s.Theme == NoColor || s.Glyphs == ASCII }

// heatShades grow lighter from first to last, so their order shows without hue.
var heatShades = []ansi.IndexedColor{17, 54, 61, 31, 37, 72, 114, 149, 185, 227}

// Glyphs that tell things apart where colour cannot.
var (
	markers   = []rune("●×▲○■▼◇") // neighbours differ in outline, since a disc and a diamond look alike at this size
	barFills  = []rune("█▒░▓")
	bandFills = []rune("░▒")
	heatFills = []rune("·░▒▓█")
)

// Everything is drawn in the finest glyphs, and these stand in for them in the coarser sets.
var (
	quadrants = []rune(" ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█")
	notASCII  = []rune("│┤└─┬┴├╌┆━┃┻┳•●×◆▲○■▼◇·░▒▓█▁▂▃▄▅▆▇▏▎▍▌▋▊▉▔▀▕▐…↑→")
	asASCII   = []rune(`||+-++|-|MI==*oxx^0@v+'.:%#___####|||####"#|#~^>`)
)

// convert returns the glyphs of the set that stand for the given ones.
func (g Glyphs) convert(glyphs string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case g == Braille:
		case g == ASCII && runes.IsBraillePattern(r):
			return '.'
		case g == ASCII && slices.Contains(notASCII, r):
			return asASCII[slices.Index(notASCII, r)]
		case runes.IsBraillePattern(r):
			return quadrants[min(r&0x03, 1)|min(r&0x18, 1)<<1|min(r&0x44, 1)<<2|min(r&0xa0, 1)<<3]
		}
		return r
	}, glyphs)
}
