package chart

import (
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestSVGHoldsEveryLabelAsText(t *testing.T) {
	const name = `</text><b>X</b> & "y"`
	f := exhibitNamed("fan")
	f.Layers = append(f.Layers, Line{Name: name, Y: []float64{0, 0}})
	image, err := f.SVG(800, 450)
	if err != nil {
		t.Fatal(err)
	}
	texts := svgTexts(t, image)
	for _, want := range []string{f.Title, name, "trading day", "return", "median", "5-95%", "crisis", "-40%", "120"} {
		if !slices.Contains(texts, want) {
			t.Errorf("%q is not among %q", want, texts)
		}
	}
}

func TestPNGShowsBarsInProportion(t *testing.T) {
	path := filepath.Join(t.TempDir(), "bars.PNG")
	f := Figure{Layers: []Layer{Bars{Y: []float64{3, -1}, Signed: true}}}
	if err := f.Save(path); err != nil {
		t.Fatal(err)
	}
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	image, err := png.Decode(strings.NewReader(string(content)))
	if err != nil {
		t.Fatal(err)
	}
	area := func(role Role) (n float64) {
		wantR, wantG, wantB, _ := colourOf(role, 1).RGBA()
		for y := range image.Bounds().Dy() {
			for x := 0; x < image.Bounds().Dx(); x += 4 {
				if r, g, b, _ := image.At(x, y).RGBA(); r == wantR && g == wantG && b == wantB {
					n++
				}
			}
		}
		return n
	}
	if ratio := area(Primary) / area(Loss); !(math.Abs(ratio-3) < 0.06) { // edges blur by a pixel in 200
		t.Errorf("the bars' areas are as %.3f to 1, want 3", ratio)
	}
}

func TestSaveRefusesWhatItCannotWrite(t *testing.T) {
	dir := t.TempDir()
	for name, figures := range map[string][]Figure{"a.gif": {{}}, "a.svg": nil, "missing/a.svg": {{}}} {
		if err := Save(filepath.Join(dir, name), figures...); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
	if _, err := (Figure{}).SVG(0, 0); err == nil {
		t.Error("an image of no size was accepted")
	}
}

func TestSaveSetsFiguresOnOneSheet(t *testing.T) {
	path := filepath.Join(t.TempDir(), "sheet.svg")
	if err := Save(path, exhibitNamed("boxes"), exhibitNamed("heat"), exhibitNamed("contributors")); err != nil {
		t.Fatal(err)
	}
	image, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	wantText(t, strings.Join(svgTexts(t, image), "\n"), "rejection", "1e-8", "トヨタ自動車", "-240.0k")
	wantText(t, string(image), `preserveAspectRatio="none" href="data:image/png`) // else the heat map is a square
}

func TestTableListsWhatIsDrawn(t *testing.T) {
	day := Day(time.Date(2008, 9, 12, 0, 0, 0, 0, time.UTC))
	f := Figure{X: Axis{Unit: Date}, Y: Axis{Unit: Percent}, Layers: []Layer{
		Line{Name: "=1+1", X: []float64{day, day + 3}, Y: []float64{0.25, math.NaN()}},
		Band{Name: "range", X: []float64{day}, Low: []float64{-0.5}, High: []float64{0.5}},
		HRule{Name: "limit", Y: 0.3},
	}}
	var out strings.Builder
	if err := f.Table().WriteCSV(&out); err != nil {
		t.Fatal(err)
	}
	const want = "series,x,y\n'=1+1,2008-09-12,0.25\nrange low,2008-09-12,-0.5\nrange high,2008-09-12,0.5\nlimit,,0.3\n"
	if out.String() != want {
		t.Errorf("got\n%swant\n%s", &out, want)
	}
}
