package chart

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

func scaleOver(a Axis, values ...float64) *scale {
	s := emptyScale(a)
	s.cover(values...)
	s.settle()
	return &s
}

func characters(label string) float64 { return float64(len(label)) }

func TestTicksAreRound(t *testing.T) {
	day := func(y, m, d int) float64 { return Day(time.Date(y, time.Month(m), d, 0, 0, 0, 0, time.UTC)) }
	for _, c := range []struct {
		axis   Axis
		lo, hi float64
		want   string
	}{
		{Axis{Unit: Percent}, -0.63, 0.07, "-60% -40% -20% 0%"},
		{Axis{Unit: Percent}, 0.5311, 0.5329, "53.15% 53.20% 53.25%"},
		{Axis{Unit: Money}, 0, 2.3e6, "0 0.5m 1.0m 1.5m 2.0m"},
		{Axis{Unit: Money}, -4.2e9, 1e9, "-4bn -2bn 0"},
		{Axis{Unit: Count}, 0, 2, "0 1 2"},
		{Axis{}, 0, 3.3e-7, "0 1e-7 2e-7 3e-7"},
		{Axis{}, 1e20, 4e20, "1e20 2e20 3e20 4e20"},
		{Axis{Log: true}, 1e-6, 1, "1e-6 0.0001 0.01 1"},
		{Axis{Log: true}, 8, 120, "10 20 50 100"},
		{Axis{Unit: Date}, day(1999, 6, 1), day(2020, 12, 31), "2000 2005 2010 2015 2020"},
		{Axis{Unit: Date}, day(2008, 2, 20), day(2008, 12, 5), "2008-04 2008-07 2008-10"},
		{Axis{Unit: Date}, day(2008, 8, 31), day(2008, 9, 17), "2008-09-01 2008-09-08 2008-09-15"},
	} {
		var labels []string
		for _, k := range scaleOver(c.axis, c.lo, c.hi).ticks(40, characters, 4, 2) {
			labels = append(labels, k.Label)
		}
		if got := strings.Join(labels, " "); got != c.want {
			t.Errorf("%+v from %g to %g: %s, want %s", c.axis, c.lo, c.hi, got, c.want)
		}
	}
}

// readLabel parses a tick's label as a reader would.
func readLabel(t *testing.T, label string) float64 {
	label, factor := strings.TrimSuffix(label, "_"), 1.0
	for suffix, f := range map[string]float64{"%": 0.01, "k": 1e3, "m": 1e6, "bn": 1e9, "tn": 1e12} {
		if rest, ok := strings.CutSuffix(label, suffix); ok {
			label, factor = rest, f
		}
	}
	v, err := strconv.ParseFloat(label, 64)
	if err != nil {
		t.Fatal(err)
	}
	return v * factor
}

func TestLabelsTellTheTruthOnWholeRows(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 3000 {
		size := math.Pow(10, 36*r.Float64()-18)
		lo := size * r.NormFloat64()
		hi := lo + size*math.Pow(10, -5*r.Float64())
		s, rows, onEdge := scaleOver(Axis{Unit: Unit(r.IntN(3))}, lo, hi), 3+r.IntN(45), r.IntN(2) == 0
		across, down := s.ticks(80, characters, 4, 2), s.alignToRows(rows, onEdge)
		if len(across) < 2 || !inside(s.at(lo)) || !inside(s.at(hi)) {
			t.Fatalf("%g to %g on %d rows: range %g to %g, ticks %v", lo, hi, rows, s.lo, s.hi, across)
		}
		for _, k := range slices.Concat(across, down) {
			if math.Abs(readLabel(t, k.Label)-k.Value) > 1e-6*(hi-lo) {
				t.Fatalf("%g to %g: %s stands at %g", lo, hi, k.Label, k.Value)
			}
		}
		for _, k := range down {
			row := s.at(k.Value) * float64(rows)
			if !onEdge {
				row -= 0.5
			}
			if math.Abs(row-math.Round(row)) > 1e-6 {
				t.Fatalf("%g to %g on %d rows: %s is at row %g", lo, hi, rows, k.Label, row)
			}
		}
	}
}

func TestOneRunawayPathDoesNotFlattenAFan(t *testing.T) {
	paths := [][]float64{{0, 1e6}}
	for i := range 50 {
		paths = append(paths, []float64{0, -float64(i) / 100})
	}
	// Of 51 ends, the 5% quantile is the 3rd least, and the 95% the 3rd greatest, which is below the start.
	if s := newScene(Figure{Layers: []Layer{Fan{Paths: paths}}}); !s.fit() || s.y.lo != -0.47 || s.y.hi != 0 {
		t.Errorf("range %g to %g, want -0.47 to 0", s.y.lo, s.y.hi)
	}
}

func TestBoxMatchesTukey(t *testing.T) {
	// The quartiles of ten values are the 3rd and 8th; the fences are 3 − 7.5 and 8 + 7.5.
	marks := newScene(Figure{Layers: []Layer{Boxes{Samples: [][]float64{{8, 1, 2, 3, 4, math.NaN(), 5, 6, 7, 9, 16}}}}}).marks
	if box, outliers := marks[0].row(0), marks[1].columns[0]; !slices.Equal(box, []float64{1, 3, 5.5, 8, 9}) || !slices.Equal(outliers, []float64{16}) {
		t.Errorf("got %v and the outliers %v", box, outliers)
	}
}

func TestHistogramSharesItsWeight(t *testing.T) {
	for _, c := range []struct {
		source Histogram
		want   []float64
	}{
		{Histogram{Values: []float64{0, 0.5, 1.5, 4, math.NaN()}}, []float64{0.5, 0.25, 0, 0.25}},
		{Histogram{Values: []float64{0, 4, 2.5}, Weights: []float64{1, 5, 2}}, []float64{0.125, 0, 0.25, 0.625}},
	} {
		s := newScene(Figure{Layers: []Layer{c.source}})
		s.fit()
		if s.bin(0.25); !slices.Equal(s.marks[0].columns[0], c.want) {
			t.Errorf("%v: shares %v, want %v", c.source, s.marks[0].columns[0], c.want)
		}
	}
}
