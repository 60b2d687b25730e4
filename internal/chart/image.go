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
	err := sheet{[]Figure{f}, draw.Tiles{Rows: 1, Cols: 1}, vg.Length(width) * pixel, vg.Length(height) * pixel}.writeSVG(&out)
	return out.Bytes(), err
}

// Save writes the figure to a file named *.svg or *.png, which is replaced whole or not at all.
func (f Figure) Save(path string) error { return Save(path, f) }

// Save writes figures, two abreast, to one file named *.svg or *.png, which is replaced whole
// or not at all.
func Save(path string, figures ...Figure) error {
	n := len(figures)
	s := sheet{figures, draw.Tiles{Rows: (n + 1) / 2, Cols: min(n, 2)}, singleWidth * pixel, singleHeight * pixel}
	if n > 1 {
		s.width, s.height = 2*panelWidth*pixel, vg.Length(s.tiles.Rows)*panelHeight*pixel
	}
	switch extension := strings.ToLower(filepath.Ext(path)); {
	case n == 0 || n > mostPanels:
		return fmt.Errorf("%s: an image holds 1 to %d figures, not %d", text.Clean(path), mostPanels, n)
	case extension == ".svg":
		return atomicfile.Write(path, s.writeSVG)
	case extension == ".png":
		return atomicfile.Write(path, s.writePNG)
	}
	return fmt.Errorf("%s: unknown kind of image; end the name in .svg or .png", text.Clean(path))
}

// A sheet is figures in rows of equal panels.
type sheet struct {
	figures       []Figure
	tiles         draw.Tiles
	width, height vg.Length
}

// writeTo draws the figures on a canvas and writes it out.
func (s sheet) writeTo(w io.Writer, target vg.CanvasWriterTo) error {
	_, raster := target.(vgimg.PngCanvas)
	whole := draw.New(target)
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	for i, f := range s.figures {
		p := picture{scene: newScene(f), raster: raster}
		p.draw(draw.Crop(s.tiles.At(whole, i%s.tiles.Cols, i/s.tiles.Cols), margin, -margin, margin, -margin))
	}
	_, err := target.WriteTo(w)
	return err
}

func (s sheet) writePNG(w io.Writer) error {
	return s.writeTo(w, vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(s.width, s.height), vgimg.UseDPI(pngDPI))})
}

// writeSVG replaces gonum's prologue, which a page cannot hold, by one that names the image for
// screen readers. It also offers fonts of the same widths to readers who lack ours.
func (s sheet) writeSVG(w io.Writer) error {
	var drawn strings.Builder
	if err := s.writeTo(&drawn, vgsvg.New(s.width, s.height)); err != nil {
		return err
	}
	var titles []string
	for _, f := range s.figures {
		titles = append(titles, xmlText(text.Clean(f.Title)))
	}
	_, body, _ := strings.Cut(drawn.String(), "<g ")
	body = strings.ReplaceAll(body, `style="font-family:Liberation Sans;`, `style="font-family:Liberation Sans,Arial,Helvetica,sans-serif;`)
	body = strings.ReplaceAll(body, ` xlink:href="data:image/jpg`, ` preserveAspectRatio="none" href="data:image/png`) // a heat map fills its plot
	_, err := fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%g" height="%g" viewBox="0 0 %g %g" stroke-linejoin="round" role="img" aria-label="%s">`+"\n<g %s",
		s.width/pixel, s.height/pixel, s.width, s.height, html.EscapeString(strings.Join(titles, "; ")), body)
	return err
}

// xmlText replaces the two characters that are left in clean text and that XML forbids.
var xmlText = strings.NewReplacer("\ufffe", "\ufffd", "\uffff", "\ufffd").Replace
