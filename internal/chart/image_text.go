package chart

import (
	"fmt"
	"image/color"
	"strings"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// Sizes of text, in points.
const (
	textSize   vg.Length = 9
	titleSize  vg.Length = 10.5
	lineHeight vg.Length = 13
)

type fonts struct{ regular, bold typeface }

// loadFonts parses two faces on first use. Package plot itself is not imported, since it would
// put a dozen faces and a PDF writer, 5 MB in all, into the program.
var loadFonts = sync.OnceValues(func() (fonts, error) {
	regular, err := newTypeface(liberationsansregular.TTF, xfont.WeightNormal, textSize)
	if err != nil {
		return fonts{}, err
	}
	bold, err := newTypeface(liberationsansbold.TTF, xfont.WeightBold, titleSize)
	return fonts{regular, bold}, err
})

type typeface struct {
	font.Face
	alone bool // no viewer will supply the characters that the face lacks
}

func (t typeface) lacks(r rune) bool {
	index, err := t.Face.Face.GlyphIndex(nil, r)
	return err != nil || index == 0
}

func newTypeface(ttf []byte, weight xfont.Weight, size vg.Length) (typeface, error) {
	parsed, err := opentype.Parse(ttf)
	if err != nil {
		return typeface{}, fmt.Errorf("reading the built-in font: %w", err)
	}
	return typeface{Face: font.Face{Font: font.Font{Typeface: "Liberation", Variant: "Sans", Weight: weight, Size: size}, Face: parsed}}, nil
}

// width allows a full square for each character that the viewer must find in another font.
func (t typeface) width(s string) vg.Length {
	width := t.Width(s)
	for _, r := range s {
		if t.lacks(r) {
			width += t.Font.Size - t.Width(string(r))
		}
	}
	return width
}

func (t typeface) shorten(s string, width vg.Length) string {
	kept := []rune(s)
	if most := int(max(width, 0)); len(kept) > most { // no character is under a point wide
		kept = kept[:most]
	} else if t.width(s) <= width {
		return s
	}
	for len(kept) > 0 && t.width(string(kept)+"…") > width {
		kept = kept[:len(kept)-1]
	}
	return string(kept) + "…"
}

// Shares of a text's width that lie to the left of its anchor.
const alignLeft, alignCentre, alignRight vg.Length = 0, 0.5, 1

// write sets text with its middle at the height at.Y.
func (t typeface) write(c vg.Canvas, at vg.Point, align vg.Length, ink color.Color, s string) {
	s = strings.Map(func(r rune) rune {
		if t.alone && t.lacks(r) {
			return '□'
		}
		return r
	}, s)
	if s != "" {
		c.SetColor(ink)
		c.FillString(t.Face, vg.Point{X: at.X - align*t.width(s), Y: at.Y - 0.35*t.Font.Size}, xmlText(s))
	}
}
