package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
)

var (
	hostileNames = []string{
		"", "C", "<b>X</b>", "</svg><script>alert(1)</script>", `" onload="x`, "=1+1", "a|b", "\x1b[31mred\x1b]0;t\x07",
		"two\nlines", "\u202eevil", "\xff\xfe", "\uffff", "トヨタ自動車", "e\u0301", "👩‍👩‍👧", "$x^{$", "%s%d", strings.Repeat("long name ", 30),
	}
	hostileNumbers = []float64{
		0, 1, -1, math.NaN(), math.Inf(1), math.Inf(-1), math.MaxFloat64, -math.MaxFloat64,
		math.SmallestNonzeroFloat64, 1e-300, 1e-149, 1e12, 1e150, 1 + 1e-15, 1 + 2e-9, 19000, lastDay, firstDay,
	}
	colourCode = regexp.MustCompile("\x1b\\[[0-9;]*m")
)

// A forger makes figures out of whatever a caller could pass.
type forger struct{ *rand.Rand }

func (r forger) name() string    { return hostileNames[r.IntN(len(hostileNames))] }
func (r forger) role() Role      { return Role(r.IntN(10) - 1) }
func (r forger) one(in int) bool { return r.IntN(in) == 0 }

func (r forger) number() float64 {
	if r.one(3) {
		return hostileNumbers[r.IntN(len(hostileNumbers))]
	}
	return 5 * r.NormFloat64()
}

func (r forger) numbers() []float64 {
	if r.one(4) {
		return nil
	}
	values := make([]float64, r.IntN(1+r.IntN(40)))
	kind, start, step := r.IntN(4), r.number(), r.number()
	for i := range values {
		values[i] = []float64{r.number(), r.NormFloat64(), start, start + step*float64(i)}[kind]
	}
	return values
}

func (r forger) rows() [][]float64 {
	rows := make([][]float64, r.IntN(6))
	for i := range rows {
		rows[i] = r.numbers()
	}
	return rows
}

func (r forger) axis() Axis {
	a := Axis{Label: r.name(), Unit: Unit(r.IntN(6)), Log: r.one(5), Zero: r.one(5)}
	if r.one(4) {
		a.Min, a.Max = r.number(), r.number()
	}
	for r.one(5) {
		for range r.IntN(30) {
			a.Names = append(a.Names, r.name())
		}
	}
	return a
}

func (r forger) figure() Figure {
	f := Figure{Title: r.name(), X: r.axis(), Y: r.axis()}
	if r.one(3) {
		f.Cursor = new(r.number())
	}
	for range r.IntN(1 + r.IntN(9)) {
		name, role := r.name(), r.role()
		f.Layers = append(f.Layers, []Layer{
			Line{name, role, r.numbers(), r.numbers(), r.one(2)},
			Fan{name, role, r.numbers(), r.rows()},
			Band{name, role, r.numbers(), r.numbers(), r.numbers()},
			Histogram{name, role, r.numbers(), r.numbers(), new(r.number())},
			Bars{name, role, r.numbers(), r.numbers(), r.one(2)},
			Points{name, role, r.numbers(), r.numbers()},
			Boxes{name, role, r.rows()},
			Heat{name, r.numbers(), r.numbers(), r.rows(), r.axis()},
			HRule{name, role, r.number()},
			VRule{name, role, r.number()},
			Constraint{name, role, r.number(), r.number(), r.number()},
			Paths{name, role, r.numbers(), r.rows()},
			nil,
		}[r.IntN(13)])
	}
	return f
}

func checkScreen(t *testing.T, screen string, width, height int, style Style) {
	t.Helper()
	if width <= 0 || height <= 0 {
		if screen != "" {
			t.Fatalf("%d×%d is not empty: %q", width, height, screen)
		}
		return
	}
	if style.Theme != NoColor {
		screen = colourCode.ReplaceAllString(screen, "")
	}
	lines := strings.Split(screen, "\n")
	if len(lines) != height {
		t.Fatalf("%d lines, want %d:\n%s", len(lines), height, screen)
	}
	for _, line := range lines {
		if ansi.StringWidth(line) != width || strings.ContainsAny(line, "\x00\x1b\x07\r\u202e") || strings.Contains(line, "NaN") {
			t.Fatalf("line %q is not %d cells of plain text:\n%s", line, width, screen)
		}
	}
}

// svgTexts checks that an image is well-formed and holds only shapes and text, and returns the text.
func svgTexts(t *testing.T, image []byte) []string {
	t.Helper()
	var texts []string
	for decoder := xml.NewDecoder(bytes.NewReader(image)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		}
		if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if name := token.Name.Local; name != "svg" && name != "g" && name != "path" && name != "text" && name != "image" {
				t.Fatalf("unexpected element %s", name)
			}
			for _, a := range token.Attr {
				if a.Name.Local == "href" && strings.HasPrefix(a.Value, "data:image/") {
					continue // a heat map's pixels
				}
				if a.Name.Local == "href" || strings.HasPrefix(a.Name.Local, "on") || strings.Contains(a.Value, "NaN") || strings.Contains(a.Value, "Inf") {
					t.Fatalf("attribute %s=%q", a.Name.Local, a.Value)
				}
			}
		case xml.CharData:
			if s := strings.TrimSpace(string(token)); s != "" {
				texts = append(texts, s)
			}
		}
	}
}

func checkForgery(t *testing.T, seed uint64, withImage bool) {
	defer func() {
		if t.Failed() {
			t.Logf("seed %d", seed)
		}
	}()
	r := forger{rand.New(rand.NewPCG(seed, 0))}
	f := r.figure()
	before := fmt.Sprint(f)
	width, height, style := r.IntN(1+r.IntN(130))-1, r.IntN(1+r.IntN(45))-1, cycle(everyStyle(), r.Int())
	checkScreen(t, f.Render(width, height, style), width, height, style)
	f.StepCursor(r.Int() - math.MaxInt/2)
	data := f.Table()
	for _, row := range data.Rows {
		if len(row) != len(data.Columns) {
			t.Fatalf("a row has %d cells for %d columns", len(row), len(data.Columns))
		}
	}
	if withImage {
		image, err := f.SVG(leastWidth+r.IntN(700), leastHeight+r.IntN(400))
		if err != nil {
			t.Fatal(err)
		}
		svgTexts(t, image)
	}
	if fmt.Sprint(f) != before {
		t.Fatal("drawing changed the figure")
	}
}

func TestAnyFigureDrawsAtAnySize(t *testing.T) {
	count := uint64(2000)
	if testing.Short() {
		count = 200
	}
	for seed := range count {
		checkForgery(t, seed, seed%5 == 0)
	}
}

func FuzzFigure(f *testing.F) {
	f.Add(uint64(1))
	f.Fuzz(func(t *testing.T, seed uint64) { checkForgery(t, rand.NewPCG(seed, 1).Uint64(), seed%2 == 0) })
}

func TestGalleryFillsEverySmallSize(t *testing.T) {
	styles := everyStyle()
	for i, e := range gallery() {
		for j, size := range [][2]int{{0, 0}, {1, 1}, {2, 30}, {80, 1}, {80, 2}, {80, 3}, {13, 4}, {14, 7}, {20, 14}, {38, 9}, {300, 100}} {
			style := cycle(styles, i+j)
			checkScreen(t, e.Render(size[0], size[1], style), size[0], size[1], style)
		}
	}
}
