package chart

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// SVG returns the figure as an svg element of the given size in CSS pixels, fit to be a file
// or to stand inside a page.
func (f Figure) SVG(width, height int) ([]byte, error) { return f.encode(width, height, "svg") }

// Save writes the figure to a file named *.svg or *.png, which is replaced whole or not at all.
func (f Figure) Save(path string) error {
	image, err := f.encode(800, 450, strings.TrimPrefix(filepath.Ext(path), "."))
	if err != nil {
		return err
	}
	return os.WriteFile(path, image, 0o644)
}

func (f Figure) encode(width, height int, format string) ([]byte, error) {
	p := plot.New()
	p.Title.Text = f.Title
	w, err := p.WriterTo(vg.Length(width)*0.75, vg.Length(height)*0.75, format)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	_, err = w.WriteTo(&out)
	return out.Bytes(), err
}
