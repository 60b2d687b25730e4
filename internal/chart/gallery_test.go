package chart

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

var galleryDir = flag.String("gallery", "", "write every kind of figure into this directory, to look at")

type exhibit struct {
	name string
	Figure
}

// gallery returns a realistic figure of each kind.
func gallery() []exhibit {
	r := rand.New(rand.NewPCG(1, 2))
	normals := func(n int, mean, sd float64) []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = mean + sd*r.NormFloat64()
		}
		return values
	}
	walk := func(n int, start, drift, sd float64) []float64 {
		values := append([]float64{start}, normals(n-1, drift, sd)...)
		for i := 1; i < n; i++ {
			values[i] += values[i-1]
		}
		return values
	}
	curve := func(n int, f func(i float64) float64) []float64 {
		values := orCounting(nil, n)
		for i, x := range values {
			values[i] = f(x)
		}
		return values
	}
	bridges := func(count, n int, end, spread, sd float64) (paths [][]float64, at func(p float64) []float64) {
		for range count {
			w, target := walk(n, 0, 0, sd), end-spread*r.ExpFloat64()
			paths = append(paths, curve(n, func(i float64) float64 { return w[int(i)] + (target-w[n-1])*i/float64(n-1) }))
		}
		return paths, Fan{Paths: paths}.Quantile
	}
	crises, crisisAt := bridges(100, 127, -0.4, 0.04, 0.018)
	wide, _ := bridges(100, 127, 0.1, 0.3, 0.02)
	trades, tradeAt := bridges(60, 21, 0, 0, 0.4)
	losses, tail := normals(16384, 2.3e6, 4e5), 2.96e6
	start := Day(time.Date(2004, 3, 1, 0, 0, 0, 0, time.UTC))
	days, months := curve(4000, func(i float64) float64 { return start + math.Floor(1.4*i) }), curve(60, func(i float64) float64 { return start + 30*i })
	logPrice, lrmes := walk(4000, 3, 0.0006, 0.02), walk(60, 0.4, 0.002, 0.02)
	var chance [][]float64
	returns := curve(40, func(i float64) float64 { return -0.6 + i/50 })
	for day := range 126 {
		chance = append(chance, curve(40, func(i float64) float64 {
			return math.Erfc((returns[int(i)]+0.4)/(0.015*math.Sqrt(float64(126-day)))) / 2
		}))
	}
	methods := []string{"rejection", "drift", "pa", "fp", "guided"}
	samples := [][]float64{normals(100, 0.53, 0.06), normals(100, 0.53, 0.03), normals(100, 0.55, 0.015), normals(100, 0.53, 0.01), normals(100, 0.532, 0.002)}
	day := Axis{Label: "trading day", Unit: Count}
	return []exhibit{
		{"fan", Figure{Title: "Market in the crisis", X: day, Y: Axis{Label: "return", Unit: Percent}, Layers: []Layer{
			Fan{Paths: crises},
			HRule{Name: "crisis", Role: Loss, Y: -0.4},
			Constraint{Name: "required", Role: Loss, X: 126, Low: math.Inf(-1), High: -0.4},
			Constraint{Name: "required", Role: Loss, X: 42, Low: -0.25, High: -0.05},
		}}},
		{"fan-cursor", Figure{Title: "PIGGYBANK in the crisis", X: day, Y: Axis{Unit: Percent}, Cursor: new(80.0), Layers: []Layer{
			Fan{Paths: wide}, Line{Name: "pinned", Role: Third, Dashed: true, Y: crisisAt(0.5)},
		}}},
		{"paths", Figure{Title: "Sampled positions", X: Axis{Label: "period", Unit: Count}, Layers: []Layer{Paths{Name: "sampled", Paths: trades}}}},
		{"histogram", Figure{Title: "Loss of the book", X: Axis{Label: "loss", Unit: Money}, Y: Axis{Label: "share of paths", Unit: Percent}, Layers: []Layer{
			Histogram{Values: losses, Tail: &tail},
			VRule{Name: "5%", Role: Muted, X: 1.64e6}, VRule{Name: "mean 2.30m", Role: Accent, X: 2.3e6}, VRule{Name: "95%", Role: Loss, X: tail},
		}}},
		{"price", Figure{Title: "PIGGYBANK", X: Axis{Unit: Date}, Y: Axis{Label: "price", Log: true}, Layers: []Layer{
			Line{X: days, Y: curve(4000, func(i float64) float64 { return math.Exp(logPrice[int(i)]) })},
		}}},
		{"heat", Figure{Title: "Chance of the crisis, by day and return", X: day, Y: Axis{Unit: Percent}, Layers: []Layer{
			Heat{Name: "chance", Y: returns, Z: chance, Key: Axis{Log: true}}, Line{Name: "median", Role: Loss, Y: crisisAt(0.5)[:126]},
		}}},
		{"history", Figure{Title: "LRMES through time", X: Axis{Unit: Date}, Y: Axis{Unit: Percent}, Cursor: &months[40], Layers: []Layer{
			Line{Name: "LRMES", X: months, Y: lrmes}, Line{Name: "shortcut", Role: Accent, X: months, Y: walk(60, 0.35, 0.002, 0.02)},
		}}},
		{"schedule", Figure{Title: "Shares traded each day", X: Axis{Label: "day", Unit: Count}, Y: Axis{Label: "shares", Unit: Count}, Layers: []Layer{
			Bars{Name: "plan", Signed: true, X: curve(10, func(i float64) float64 { return i + 1 }), Y: []float64{-4200, -3100, -2300, 0, -1500, -900, -40, 600, 1250, 300}},
			HRule{Name: "even pace", Role: Muted, Y: -989},
		}}},
		{"contributors", Figure{Title: "Largest contributors", X: Axis{Label: "crisis loss", Unit: Money},
			Y:      Axis{Names: []string{"PIGGYBANK", "BYTEMILL", "トヨタ自動車", "JPM", "C", "NUGGET", "INDEX (short)"}},
			Layers: []Layer{Bars{Role: Loss, Signed: true, Y: []float64{812e3, 540e3, 333e3, 120e3, 4e3, -65e3, -240e3}}},
		}},
		{"boxes", Figure{Title: "Estimates of LRMES in 100 runs", Y: Axis{Names: methods}, X: Axis{Label: "LRMES", Unit: Percent}, Layers: []Layer{
			Boxes{Samples: samples}, VRule{Name: "true", Role: Accent, X: 0.5324},
		}}},
		{"band", Figure{Title: "Sampled positions and the best path", X: Axis{Label: "period", Unit: Count}, Layers: []Layer{
			Band{Name: "95% band", Low: tradeAt(0.025), High: tradeAt(0.975)}, Line{Name: "best", Role: Accent, Y: tradeAt(0.5)},
			Line{Name: "one path", Role: Third, Dashed: true, Y: trades[0]}, Constraint{Name: "end", Role: Loss, X: 20},
		}}},
		{"frontier", Figure{Title: "Cost against risk", X: Axis{Label: "risk", Unit: Money}, Y: Axis{Label: "cost (bp)"}, Layers: []Layer{
			Line{Name: "frontier", X: curve(20, func(i float64) float64 { return 2e4 + 5e3*i }), Y: curve(20, func(i float64) float64 { return 8 + 40/(1+i) })},
			Points{Name: "this plan", Role: Accent, X: []float64{4e4}, Y: []float64{16}}, Points{Name: "even pace", Role: Third, X: []float64{115e3}, Y: []float64{10}},
		}}},
		{"before-after", Figure{Title: "Loss before and after the cut", X: Axis{Unit: Money}, Y: Axis{Unit: Percent}, Layers: []Layer{
			Histogram{Name: "before", Values: losses}, Histogram{Name: "after", Role: Accent, Values: normals(16384, 1.7e6, 3e5)},
		}}},
		{"grouped", Figure{Title: "Error by method", X: Axis{Names: methods[1:]}, Y: Axis{Label: "error"}, Layers: []Layer{
			Bars{Name: "equal paths", Y: []float64{0.031, 0.016, 0.011, 0.002}}, Bars{Name: "equal time", Role: Accent, Y: []float64{0.022, 0.013, 0.014, 0.0004}},
		}}},
	}
}

func exhibitNamed(name string) Figure {
	all := gallery()
	return all[slices.IndexFunc(all, func(e exhibit) bool { return e.name == name })].Figure
}

var (
	themeNames = map[Theme]string{Dark: "dark", Light: "light", NoColor: "plain"}
	glyphNames = map[Glyphs]string{Braille: "braille", Block: "block", ASCII: "ascii"}
)

func everyStyle() []Style {
	var styles []Style
	for theme := range NoColor + 1 {
		for glyphs := range ASCII + 1 {
			styles = append(styles, Style{theme, glyphs})
		}
	}
	return styles
}

// TestWriteGallery serves the eye: go test ./internal/chart -run Gallery -gallery DIR.
func TestWriteGallery(t *testing.T) {
	if *galleryDir == "" {
		t.Skip("no -gallery directory was given")
	}
	var figures []Figure
	for _, e := range gallery() {
		figures = append(figures, e.Figure)
		for _, style := range everyStyle() {
			for _, size := range [][2]int{{38, 9}, {52, 15}, {78, 23}, {160, 48}} {
				name := fmt.Sprintf("%s-%dx%d-%s-%s.txt", e.name, size[0], size[1], themeNames[style.Theme], glyphNames[style.Glyphs])
				if err := os.WriteFile(filepath.Join(*galleryDir, name), []byte(e.Render(size[0], size[1], style)), 0o644); err != nil {
					t.Fatal(err)
				}
			}
		}
	}
	for _, name := range []string{"all.svg", "all.png"} {
		if err := Save(filepath.Join(*galleryDir, name), figures...); err != nil {
			t.Fatal(err)
		}
	}
}
