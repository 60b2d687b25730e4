package chart

import (
	"bytes"
	"fmt"
	"html"
	"image/color"
	"io"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/tailpath/tailpath/internal/atomicfile"
	"github.com/tailpath/tailpath/internal/text"
)

// Sizes of images, in CSS pixels.
const (
	pixel                     vg.Length = 0.75
	leastWidth, leastHeight             = 160, 120
	mostPixels                          = 10_000
	singleWidth, singleHeight           = 800, 450
	panelWidth, panelHeight             = 600, 360
	mostPanels                          = 48
	pngDPI                              = 192
)

// SVG returns the figure as an svg element of the given size in CSS pixels, fit to be a file
// or to stand inside a page.
func (f Figure) SVG(width, height int) ([]byte, error) {
	if width < leastWidth || height < leastHeight || max(width, height) > mostPixels {
		return nil, fmt.Errorf("a figure of %d×%d pixels cannot be drawn; use %d×%d to %d×%[5]d",
			width, height, leastWidth, leastHeight, mostPixels)
	}
	var out bytes.Buffer
	err := sheet{[]Figure{f}, 1, width, height}.writeSVG(&out)
	return out.Bytes(), err
}

// Save writes the figure to a file named *.svg or *.png, which is replaced whole or not at all.
func (f Figure) Save(path string) error { return Save(path, f) }

// Save writes figures, two abreast, to one file named *.svg or *.png, which is replaced whole
// or not at all.
func Save(path string, figures ...Figure) error {
	if n := len(figures); n == 0 || n > mostPanels {
		return fmt.Errorf("%s: an image holds 1 to %d figures, not %d", text.Clean(path), mostPanels, n)
	}
	s := sheet{figures, 2, panelWidth, panelHeight}
	if len(figures) == 1 {
		s = sheet{figures, 1, singleWidth, singleHeight}
	}
	switch strings.ToLower(filepath.Ext(path)) {
	case ".svg":
		return atomicfile.Write(path, s.writeSVG)
	case ".png":
		return atomicfile.Write(path, s.writePNG)
	}
	return fmt.Errorf("%s: unknown kind of image; end the name in .svg or .png", text.Clean(path))
}

// A sheet is figures in rows of equal panels.
type sheet struct {
	figures       []Figure
	abreast       int
	width, height int // of a panel
}

func (s sheet) rows() int { return (len(s.figures) + s.abreast - 1) / s.abreast }

func (s sheet) size() (width, height vg.Length) {
	return vg.Length(s.abreast*s.width) * pixel, vg.Length(s.rows()*s.height) * pixel
}

func (s sheet) draw(target vg.CanvasSizer) error {
	fonts, err := loadFonts()
	if err != nil {
		return err
	}
	_, raster := target.(*vgimg.Canvas)
	fonts.regular.alone, fonts.bold.alone = raster, raster
	whole := draw.New(target)
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	tiles := draw.Tiles{Rows: s.rows(), Cols: s.abreast}
	for i, f := range s.figures {
		p := picture{scene: newScene(f), fonts: fonts}
		p.draw(tiles.At(whole, i%s.abreast, i/s.abreast))
	}
	return nil
}

func (s sheet) writePNG(w io.Writer) error {
	canvas := vgimg.NewWith(vgimg.UseWH(s.size()), vgimg.UseDPI(pngDPI))
	if err := s.draw(canvas); err != nil {
		return err
	}
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(w)
	return err
}

// writeSVG replaces gonum's prologue, which a page cannot hold, by one that names the image for
// screen readers. It also offers fonts of the same widths to readers who lack ours.
func (s sheet) writeSVG(w io.Writer) error {
	canvas := vgsvg.New(s.size())
	var drawn strings.Builder
	if err := s.draw(canvas); err != nil {
		return err
	}
	if _, err := canvas.WriteTo(&drawn); err != nil {
		return err
	}
	var titles []string
	for _, f := range s.figures {
		titles = append(titles, xmlText(text.Clean(f.Title)))
	}
	_, body, _ := strings.Cut(drawn.String(), "<g ")
	body = strings.ReplaceAll(body, `style="font-family:Liberation Sans;`, `style="font-family:Liberation Sans,Arial,Helvetica,sans-serif;`)
	width, height := s.size()
	_, err := fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%g" height="%g" viewBox="0 0 %g %g" stroke-linejoin="round" role="img" aria-label="%s">`+"\n<g %s",
		width/pixel, height/pixel, width, height, html.EscapeString(strings.Join(titles, "; ")), body)
	return err
}

// xmlText replaces the two characters that are left in clean text and that XML forbids.
var xmlText = strings.NewReplacer("\ufffe", "\ufffd", "\uffff", "\ufffd").Replace
