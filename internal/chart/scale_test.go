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
			labels = append(labels, k.label)
		}
		if got := strings.Join(labels, " "); got != c.want {
			t.Errorf("%+v from %g to %g: %s, want %s", c.axis, c.lo, c.hi, got, c.want)
		}
	}
}

// readLabel parses a tick's label as a reader would.
func readLabel(t *testing.T, label string) float64 {
	factor := 1.0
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
			if math.Abs(readLabel(t, k.label)-k.value) > 1e-6*(hi-lo) {
				t.Fatalf("%g to %g: %s stands at %g", lo, hi, k.label, k.value)
			}
		}
		for _, k := range down {
			row := s.at(k.value) * float64(rows)
			if !onEdge {
				row -= 0.5
			}
			if math.Abs(row-math.Round(row)) > 1e-6 {
				t.Fatalf("%g to %g on %d rows: %s is at row %g", lo, hi, rows, k.label, row)
			}
		}
	}
}

func TestOneRunawayPathDoesNotFlattenAFan(t *testing.T) {
	paths := [][]float64{{0, 1e6}}
	for i := range 50 {
		paths = append(paths, []float64{0, -float64(i) / 100})
	}
	if y := newScene(Figure{Layers: []Layer{Fan{Paths: paths}}}).fit().y; y.lo != -0.49 || y.hi > 0.2 {
		t.Errorf("range %g to %g, want -0.49 to a little above 0", y.lo, y.hi)
	}
}

func TestLinesAreClippedToTheFrame(t *testing.T) {
	unit := *scaleOver(Axis{}, 0, 1)
	f := frame{x: unit, y: unit}
	var got [][]spot
	f.strokes([]float64{0, 0.5, 1, 2, 3}, []float64{0, 2, 0, 0, 5}, func(part []spot) { got = append(got, slices.Clone(part)) })
	want := [][]spot{{{0, 0}, {0.25, 1}}, {{0.75, 1}, {1, 0}, {1, 0}}}
	if !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestBoxMatchesTukey(t *testing.T) {
	// Quartiles of nine values are the 3rd and 7th; the fences are 3 − 6 and 7 + 6.
	b := newBoxes(Boxes{Samples: [][]float64{{8, 1, 2, 3, 4, math.NaN(), 5, 6, 7, 14}}}).stats[0]
	if got := []float64{b.low, b.q1, b.median, b.q3, b.high}; !slices.Equal(got, []float64{1, 3, 5, 7, 8}) || !slices.Equal(b.outliers, []float64{14}) {
		t.Errorf("got %+v", b)
	}
}

func TestHistogramSharesItsWeight(t *testing.T) {
	for _, c := range []struct {
		source Histogram
		want   []float64
	}{
		{Histogram{Values: []float64{0, 0.5, 1.5, 4, math.NaN()}}, []float64{0.5, 0.25, 0, 0.25}},
		{Histogram{Values: []float64{0, 4, 2.5}, Weights: []float64{1, 5, 2}}, []float64{0.125, 0, 0.25, 0.625}},
		{Histogram{Values: []float64{1, 3}, Weights: []float64{3, 1}}, []float64{0.375, 0.375, 0.125, 0.125}}, // two bins, each 2 wide
	} {
		h := newHistogram(c.source)
		if h.bin(scaleOver(Axis{}, 0, 4), 0.25); !slices.Equal(h.shares, c.want) {
			t.Errorf("%v: shares %v, want %v", c.source, h.shares, c.want)
		}
	}
}
