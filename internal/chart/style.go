package chart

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
