package chart

import (
	"fmt"
	"testing"
)

func BenchmarkRender(b *testing.B) {
	for _, e := range gallery() {
		for _, size := range [][2]int{{78, 23}, {160, 48}} {
			b.Run(fmt.Sprintf("%s/%dx%d", e.name, size[0], size[1]), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					e.Render(size[0], size[1], Style{})
				}
			})
		}
	}
}

// BenchmarkFourCharts draws a screen of 160×48 that holds four charts.
func BenchmarkFourCharts(b *testing.B) {
	figures := []Figure{exhibitNamed("fan"), exhibitNamed("histogram"), exhibitNamed("price"), exhibitNamed("contributors")}
	for b.Loop() {
		for _, f := range figures {
			f.Render(78, 23, Style{})
		}
	}
}

func BenchmarkSVG(b *testing.B) {
	for _, name := range []string{"fan", "histogram", "heat"} {
		f := exhibitNamed(name)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := f.SVG(singleWidth, singleHeight); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
