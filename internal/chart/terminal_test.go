package chart

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode"
)

var plainStyle = Style{Theme: NoColor}

func wantScreen(t *testing.T, got string, want ...string) {
	t.Helper()
	lines := strings.Split(got, "\n")
	for i := range lines {
		lines[i] = strings.TrimRight(lines[i], " ")
	}
	if !slices.Equal(lines, want) {
		t.Errorf("got\n%s\nwant\n%s", got, strings.Join(want, "\n"))
	}
}

func wantText(t *testing.T, screen string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(screen, part) {
			t.Errorf("%q is missing from\n%s", part, screen)
		}
	}
}

// A row is one unit here, so each bar's height can be counted: 4, 2½, nothing, a trace and −2.
func TestBarsHaveTheirHeights(t *testing.T) {
	f := Figure{X: Axis{Names: []string{"a", "b", "c", "d", "e"}}, Layers: []Layer{Bars{Y: []float64{4, 2.5, 0, 0.001, -2}}}}
	wantScreen(t, f.Render(19, 8, plainStyle),
		"   │██",
		" 2_│██ ▄▄",
		"   │██ ██",
		" 0_│██ ██    ▁▁",
		"   │            ██",
		"-2_│            ██",
		"   └─┬──┬──┬──┬──┬─",
		"     a  b  c  d  e",
	)
}

func TestLineRunsThroughItsTicks(t *testing.T) {
	f := Figure{Layers: []Layer{Line{X: []float64{0, 10}, Y: []float64{0, 4}}}}
	lines := strings.Split(f.Render(22, 7, Style{NoColor, ASCII}), "\n")
	// The line is y = 0.4·x, on 20 columns of half a unit and 5 rows of one unit.
	// A mark may be off by half a row, and by the quarter row to which points are rounded first.
	for row, line := range lines[:5] {
		for column, glyph := range line[2:] {
			if y := 0.4 * (float64(column) + 0.5) / 2; glyph == '*' && math.Abs(y-float64(4-row)) > 0.75 {
				t.Errorf("column %d, where y is %.1f, is drawn at %d", column, y, 4-row)
			}
		}
	}
	if n := strings.Count(strings.Join(lines, ""), "*"); n != 20 || lines[0][0] != '4' || lines[4][0] != '0' {
		t.Errorf("want 20 marks between ticks 0 and 4, got %d:\n%s", n, strings.Join(lines, "\n"))
	}
}

func TestMissingValuesLeaveAGap(t *testing.T) {
	f := Figure{Layers: []Layer{Line{Y: []float64{1, 1, math.NaN(), math.Inf(1), 1, 1}}}}
	wantScreen(t, f.Render(10, 1, Style{NoColor, ASCII}), "***     **")
}

func TestLinesAreClippedToTheFrame(t *testing.T) {
	f := Figure{X: Axis{Max: 12}, Y: Axis{Max: 1}, Layers: []Layer{Line{X: []float64{0, 2.5, 6, 9.5, 1e12}, Y: []float64{0.5, 0.5, 1e12, 0.5, 0.5}}}}
	wantScreen(t, f.Render(12, 1, Style{NoColor, ASCII}), "***      ***")
}

func TestNothingToDrawSaysSo(t *testing.T) {
	for _, layer := range []Layer{nil, Line{}, Line{Y: []float64{math.NaN()}}, Histogram{}, Fan{}, Boxes{Samples: [][]float64{{}}}, HRule{Y: 1}} {
		wantText(t, Figure{Title: "Empty", Layers: []Layer{layer}}.Render(38, 9, plainStyle), "Empty", "no data")
	}
}

func TestEveryNameShowsInEveryStyle(t *testing.T) {
	want := map[string][]string{
		"fan":       {"5-95%", "25-75%", "median", "crisis", "required"},
		"histogram": {"5%", "mean 2.30m", "95%"},
		"heat":      {"1e-8", "median"},
		"history":   {"2007-06-14", "LRMES", "shortcut"},
		"schedule":  {"even pace"},
		"boxes":     {"rejection", "guided", "true"},
		"frontier":  {"frontier", "this plan", "even pace"},
	}
	for _, e := range gallery() {
		for _, style := range everyStyle() {
			wantText(t, e.Render(38, 9, style), want[e.name]...)
			wantText(t, e.Render(78, 23, style), append(want[e.name], e.Title, e.X.Label, e.Y.Label)...)
		}
	}
}

func TestGlyphSetsKeepToTheirCharacters(t *testing.T) {
	for _, e := range gallery() {
		if e.name == "contributors" {
			continue // one name is Japanese
		}
		if s := e.Render(60, 16, Style{NoColor, ASCII}); strings.ContainsFunc(s, func(r rune) bool { return r > unicode.MaxASCII }) {
			t.Errorf("not ASCII:\n%s", s)
		}
		if s := e.Render(60, 16, Style{Dark, Block}); strings.ContainsFunc(s, func(r rune) bool { return unicode.Is(unicode.Braille, r) }) {
			t.Errorf("braille among blocks:\n%s", s)
		}
	}
}

func TestLikeSeriesDifferWithoutColour(t *testing.T) {
	y := []float64{1, 2, 3}
	for _, layers := range [][]Layer{
		{Line{Name: "one", Y: y}, Line{Name: "two", Y: y}, Line{Name: "six", Y: y, Dashed: true}, Line{Name: "ten", Y: y, Dashed: true}},
		{Bars{Name: "one", Y: y}, Bars{Name: "two", Y: y}, Bars{Name: "six", Y: y}},
		{Points{Name: "one", Y: y}, Points{Name: "two", Y: []float64{3, 1, 2}}},
		{Histogram{Name: "one", Values: y}, Histogram{Name: "two", Values: y}, Histogram{Name: "six", Values: y}},
	} {
		for glyphs := range ASCII + 1 {
			legend, _, _ := strings.Cut(Figure{Layers: layers}.Render(60, 12, Style{NoColor, glyphs}), "\n")
			seen := map[string]bool{}
			for entry := range strings.SplitSeq(strings.TrimSpace(legend), "  ") {
				seen[entry[:len(entry)-len(" one")]] = true
			}
			if len(seen) != len(layers) {
				t.Errorf("%d layers like %T share the swatches %v", len(layers), layers[0], seen)
			}
		}
	}
}

func TestCategoriesThatDoNotFitAreCounted(t *testing.T) {
	wantText(t, exhibitNamed("contributors").Render(38, 9, plainStyle), "PIGGYBANK", "812.0k", "+2 more")
}

func TestCursorStepsAndReads(t *testing.T) {
	day := func(d int) float64 { return Day(time.Date(2008, 9, d, 0, 0, 0, 0, time.UTC)) }
	f := Figure{X: Axis{Unit: Date}, Y: Axis{Unit: Percent}, Layers: []Layer{
		Line{Name: "LEH", X: []float64{day(11), day(12)}, Y: []float64{0.8, 0.912}},
		Line{Name: "AIG", X: []float64{day(11), day(12), day(15)}, Y: []float64{0.7, 0.819, 0.95}},
	}}
	for _, c := range []struct {
		steps int
		want  []string
	}{
		{0, []string{"2008-09-15", "LEH n/a", "AIG 95.0%"}},
		{-1, []string{"2008-09-12", "LEH 91.2%", "AIG 81.9%"}},
		{math.MinInt, []string{"2008-09-11", "LEH 80.0%"}},
		{math.MaxInt, []string{"2008-09-15"}},
	} {
		f.Cursor = f.StepCursor(c.steps)
		wantText(t, f.Render(60, 12, plainStyle), c.want...)
	}
	if x := (Figure{}).StepCursor(1); x != nil {
		t.Errorf("an empty figure has a cursor at %g", *x)
	}
}

func TestDashesKeepANarrowPeak(t *testing.T) {
	for peak := 20; peak < 30; peak++ {
		y := make([]float64, 80)
		y[peak] = 1
		f := Figure{Layers: []Layer{Line{Y: y, Dashed: true}}}
		for glyphs := range ASCII + 1 {
			lines := strings.Split(f.Render(13, 3, Style{NoColor, glyphs}), "\n")
			if strings.TrimSpace(lines[0]) == "" {
				t.Errorf("the peak at %d is lost:\n%s", peak, strings.Join(lines, "\n"))
			}
		}
	}
}

func TestPointsOfTwoSeriesNeitherLookAlikeNorHideEachOther(t *testing.T) {
	f := Figure{Layers: []Layer{Points{Name: "one", Y: []float64{0, 5, 9}}, Points{Name: "two", Y: []float64{9, 5, 0}}}}
	for glyphs, want := range map[Glyphs]string{Braille: "●×", Block: "●×", ASCII: "ox"} {
		legend, plot, _ := strings.Cut(f.Render(60, 12, Style{NoColor, glyphs}), "\n")
		wantText(t, legend, "* overlap")
		for marker, count := range map[rune]int{[]rune(want)[0]: 2, []rune(want)[1]: 2, '*': 1} {
			if got := strings.Count(plot, string(marker)); got != count {
				t.Errorf("%c is drawn %d times, want %d:\n%s", marker, got, count, plot)
			}
		}
	}
}
