// Picture turns a terminal screen, as "tmux capture-pane -e -p -N" prints it, into a PNG
// image. It reads standard input and writes standard output; scripts/pictures runs it.
package main

import (
	"bufio"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"log"
	"os"
	"strings"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gomono"
	"golang.org/x/image/font/gofont/gomonobold"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// Sizes in pixels.
const (
	cellWidth, cellHeight = 10, 20
	margin                = 12
	fontSize              = 16
	baseline              = 15
)

func main() {
	if err := run(os.Stdin, os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func run(in io.Reader, out io.Writer) error {
	capture, err := io.ReadAll(in)
	if err != nil {
		return err
	}
	regular, err := face(gomono.TTF)
	if err != nil {
		return err
	}
	bold, err := face(gomonobold.TTF)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(out)
	if err := png.Encode(w, paint(parse(strings.TrimSuffix(string(capture), "\n")), regular, bold)); err != nil {
		return err
	}
	return w.Flush()
}

func face(ttf []byte) (font.Face, error) {
	parsed, err := opentype.Parse(ttf)
	if err != nil {
		return nil, err
	}
	return opentype.NewFace(parsed, &opentype.FaceOptions{Size: fontSize, DPI: 72, Hinting: font.HintingFull})
}

func paint(screen [][]cell, regular, bold font.Face) image.Image {
	columns := 0
	for _, row := range screen {
		columns = max(columns, len(row))
	}
	img := image.NewRGBA(image.Rect(0, 0, columns*cellWidth+2*margin, len(screen)*cellHeight+2*margin))
	fill := func(area image.Rectangle, c color.Color) {
		draw.Draw(img, area, image.NewUniform(c), image.Point{}, draw.Src)
	}
	fill(img.Bounds(), plain.paper)
	for y, row := range screen {
		for x, c := range row {
			if c.reverse {
				c.ink, c.paper = c.paper, c.ink
			}
			corner := image.Pt(margin+x*cellWidth, margin+y*cellHeight)
			fill(image.Rect(0, 0, cellWidth, cellHeight).Add(corner), c.paper)
			areas, geometric := shape(c.sign)
			for _, area := range areas {
				fill(area.Add(corner), c.ink)
			}
			if !geometric {
				pen := font.Drawer{Dst: img, Src: image.NewUniform(c.ink), Face: regular, Dot: fixed.P(corner.X, corner.Y+baseline)}
				if c.bold {
					pen.Face = bold
				}
				pen.DrawString(string(c.sign))
			}
		}
	}
	return img
}
