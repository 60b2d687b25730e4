package chart

import (
	"math"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
)

// rays returns 101 straight paths from 0 over ten steps, whose ends run evenly from low to high.
func rays(low, high float64) Fan {
	var f Fan
	for i := range 101 {
		var path []float64
		for t := range 11 {
			path = append(path, (low+(high-low)*float64(i)/100)*float64(t)/10)
		}
		f.Paths = append(f.Paths, path)
	}
	return f
}

func TestFanLabelsAndReadsItsQuantiles(t *testing.T) {
	f := Figure{X: Axis{Label: "day", Unit: Count}, Y: Axis{Unit: Percent}, Layers: []Layer{rays(-0.8, 0.2)}}
	for _, style := range everyStyle() {
		wantText(t, f.Render(78, 20, style), "5th    -75.0%", "25th   -55.0%", "median -30.0%", "75th   -5.0%", "95th   15.0%")
	}
	if n := f.CursorStops(); n != 11 {
		t.Errorf("%d stops, want 11", n)
	}
	f.Cursor = new(4.2)
	wantText(t, f.Render(78, 20, plainStyle), "day 4", "5-95%: -30.0% to 6.0%", "25-75%: -22.0% to -2.0%", "median -12.0%")
	image, err := f.SVG(800, 450)
	if err != nil {
		t.Fatal(err)
	}
	wantText(t, strings.Join(svgTexts(t, image), "\n"), "5th -75.0%", "median -30.0%", "95th 15.0%")
}

func TestFanWithoutColourIsNestedBandsUnderAnUnbrokenMedian(t *testing.T) {
	f := Figure{Y: Axis{Unit: Percent}, Layers: []Layer{rays(-0.8, 0.2), HRule{Y: -0.2}}}
	lines := strings.Split(f.Render(78, 24, plainStyle), "\n")
	axis := []rune(lines[len(lines)-2])
	nested, last := regexp.MustCompile(`^ *░*▒*█+▒*░* *$`), ""
	for x, under := range axis {
		if under != '─' && under != '┬' {
			continue
		}
		var column []rune
		for _, line := range lines[1 : len(lines)-2] {
			if glyph := []rune(line)[x]; glyph != '╌' {
				column = append(column, glyph)
			}
		}
		if last = string(column); !nested.MatchString(last) {
			t.Fatalf("column %d reads %q in\n%s", x, last, strings.Join(lines, "\n"))
		}
	}
	wantText(t, last, "░▒", "▒█▒", "▒░")
}

func TestARuleLiesOnTheRowOfItsOwnValue(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for i := range 300 {
		at, high := -0.4, 0.2+6*r.Float64()
		if i%2 == 1 {
			at = -float64(1+r.IntN(90)) / 100
		}
		f := Figure{Y: Axis{Unit: Percent}, Layers: []Layer{rays(-1, high), HRule{Y: at}}}
		screen, rows := f.Render(60, 8+r.IntN(50), plainStyle), 0
		for line := range strings.Lines(screen) {
			if label, _, _ := strings.Cut(line, "┤"); strings.Contains(line, "╌") {
				if rows++; math.Abs(readLabel(t, strings.TrimSpace(label))-at) > 1e-9 {
					t.Fatalf("the rule at %g is on the row of %s:\n%s", at, label, screen)
				}
			}
		}
		if rows != 1 {
			t.Fatalf("the rule at %g is on %d rows:\n%s", at, rows, screen)
		}
	}
}

func TestSharedAxesHaveTheSameTicks(t *testing.T) {
	mild := Figure{Y: Axis{Unit: Percent}, Layers: []Layer{rays(-0.1, 0.3)}}
	severe := Figure{Y: Axis{Unit: Percent}, Layers: []Layer{rays(-0.8, 0)}}
	ShareY(&mild, &Figure{}, &severe)
	if y := mild.Y; math.Abs(y.Min+0.76) > 1e-12 || math.Abs(y.Max-0.28) > 1e-12 {
		t.Errorf("the shared range is %g to %g, want -0.76 to 0.28", y.Min, y.Max)
	}
	axis := func(f Figure) string {
		return strings.Join(regexp.MustCompile(`(?m)^.*[│┤]`).FindAllString(f.Render(60, 16, plainStyle), -1), "\n")
	}
	if a, b := axis(mild), axis(severe); a != b || !strings.Contains(a, "%") {
		t.Errorf("the axes differ:\n%s\nand\n%s", a, b)
	}
}
