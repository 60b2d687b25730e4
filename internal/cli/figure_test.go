package cli

import (
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"github.com/tailpath/tailpath/internal/chart"
)

func TestFiguresStandAbreastOnlyOnAWidePage(t *testing.T) {
	f := chart.Figure{Title: "A line", Layers: []chart.Layer{chart.Line{Y: []float64{1, 3, 2}}}}
	for width, rows := range map[int]int{80: 3, 120: 2} {
		p := &page{width: width}
		if p.figure(f, f, f); len(p.blocks) != rows || strings.Count(p.String(), f.Title) != 3 {
			t.Errorf("want three figures in %d rows:\n%s", rows, p)
		}
		for line := range strings.SplitSeq(p.String(), "\n") {
			if ansi.StringWidth(line) > width || strings.Contains(line, "\x1b") {
				t.Errorf("%q is not plain text of at most %d cells", line, width)
			}
		}
	}
}

func TestFigureStyleFollowsTheEnvironment(t *testing.T) {
	for _, c := range []struct {
		term, colours string
		want          chart.Style
	}{
		{"xterm-256color", "15;0", chart.Style{}},
		{"xterm-256color", "0;default;15", chart.Style{Theme: chart.Light}},
		{"linux", "", chart.Style{Glyphs: chart.ASCII}},
	} {
		t.Setenv("TERM", c.term)
		t.Setenv("COLORFGBG", c.colours)
		if got := figureStyle(true); got != c.want {
			t.Errorf("TERM=%s COLORFGBG=%s: %+v, want %+v", c.term, c.colours, got, c.want)
		}
	}
}
