package garch

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

func widened(x []float32) []float64 {
	wide := make([]float64, len(x))
	for i, v := range x {
		wide[i] = float64(v)
	}
	return wide
}

// sectorModel has residuals that correlate at 0.5 within each of five sectors (i mod 5) and not
// across them, except that the last asset follows the first at 0.99.
func sectorModel(assets, days int) *Model {
	rng, m := seeded(1), Paper()
	example := m.Assets[0]
	sectors := [][]float64{draws(rng, days, 0), draws(rng, days, 0), draws(rng, days, 0), draws(rng, days, 0), draws(rng, days, 0)}
	m.Assets, m.Market.Past = nil, make(Past, days)
	for t := range days {
		m.Market.Past[t] = float32(rng.NormFloat64())
	}
	for i := range assets {
		a := example
		a.Name, a.Past = fmt.Sprintf("S%d", i), make(Past, days)
		for t := range a.Past {
			if a.Past[t] = float32((sectors[i%5][t] + rng.NormFloat64()) / math.Sqrt2); i == assets-1 {
				a.Past[t] = 0.99*m.Assets[0].Past[t] + float32(math.Sqrt(1-0.99*0.99)*rng.NormFloat64())
			}
		}
		m.Assets = append(m.Assets, a)
	}
	return m
}

func (l Loadings) correlation(j, k int) float64 { return floats.Dot(l.Common[j], l.Common[k]) }

func wantUnitVariances(t *testing.T, l Loadings) {
	t.Helper()
	for k, own := range l.Own {
		wantNear(t, "variance", l.correlation(k, k)+own*own, 1, 1e-9)
		if len(l.Common[k]) != l.Factors {
			t.Fatalf("row %d has %d of %d factors", k, len(l.Common[k]), l.Factors)
		}
	}
}

func TestASmallBookKeepsItsSampleCorrelations(t *testing.T) {
	m, book := sectorModel(300, 1000), []int{299, 5, 0, 1}
	l := m.Loadings(book)
	wantUnitVariances(t, l)
	for j := range book {
		for k := range j {
			x, y := widened(m.Assets[book[j]].Past), widened(m.Assets[book[k]].Past)
			wantNear(t, "correlation", l.correlation(j, k), floats.Dot(x, y)/floats.Norm(x, 2)/floats.Norm(y, 2), 1e-10)
		}
	}
}

func TestALargeBookKeepsItsSectorsAndItsHedge(t *testing.T) {
	const n, days = 203, 1500
	m := sectorModel(n, days)
	for _, young := range []int{5, n - 1} {
		m.Assets[young].Past = m.Assets[young].Past[days-400:]
	}
	l := m.Loadings(indices(n))
	wantUnitVariances(t, l)
	if l.Factors < 6 || l.Factors > 10 {
		t.Errorf("%d factors for five sectors and a pair", l.Factors)
	}
	// A sample correlation ρ from d days has the standard error (1 − ρ²)/√d.
	wantNear(t, "the hedge", l.correlation(0, n-1), 0.99, 4*0.02/20)
	wantNear(t, "a young asset in its sector", l.correlation(5, 10), 0.5, 4*0.75/20)
	wantNear(t, "within a sector", l.correlation(1, 6), 0.5, 4*0.75/math.Sqrt(days))
	wantNear(t, "across sectors", l.correlation(1, 2), 0, 4/math.Sqrt(days))
}

func TestLoadingsDoNotDependOnOrderOrOnCompacting(t *testing.T) {
	for _, n := range []int{8, 120} {
		m := sectorModel(n, 300)
		m.Assets[3].Past = m.Assets[3].Past[40:]
		want := m.Loadings(indices(n))
		other := *m.Compact()
		other.Assets = slices.Clone(other.Assets)
		slices.Reverse(other.Assets)
		got := other.Loadings(indices(n))
		slices.Reverse(got.Common)
		slices.Reverse(got.Own)
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%d assets: the digits differ", n)
		}
	}
}

func TestContradictoryCorrelationsAreMended(t *testing.T) {
	m := sectorModel(3, 0)
	m.Correlation = &Correlation{[]string{"S0", "S1", "S2"}, [][]float64{{1, 0.9, 0.9}, {0.9, 1, -0.9}, {0.9, -0.9, 1}}}
	l := m.Loadings(indices(3))
	wantUnitVariances(t, l)
	wantNear(t, "correlation", l.correlation(0, 1), 0.5, 1e-9) // the most that this pattern of signs allows
}

func TestLoadingsWithNothingInCommon(t *testing.T) {
	for _, m := range []*Model{sectorModel(3, 0), sectorModel(101, 5)} {
		l := m.Loadings(indices(len(m.Assets)))
		wantUnitVariances(t, l)
		wantNear(t, "correlation", l.correlation(0, 1), 0, 0)
	}
}

func TestPastDaysFillAYoungListingAndKeepItsHedge(t *testing.T) {
	m := sectorModel(7, 1000)
	m.Assets[6].Past = m.Assets[6].Past[700:]
	m.Assets[6].Past[10] = float32(math.NaN())
	market, residuals := m.PastDays([]int{6, 1, 0})
	for _, row := range append(residuals, market) {
		mean, variance := stat.PopMeanVariance(widened(row), nil)
		wantNear(t, "mean", mean, 0, 1e-6)
		wantNear(t, "variance", variance, 1, 1e-6)
	}
	wantNear(t, "the hedge", stat.Correlation(widened(residuals[0]), widened(residuals[2]), nil), 0.99, 4*0.02/math.Sqrt(300))
	if _, again := m.PastDays([]int{0, 6, 1}); !slices.Equal(again[1], residuals[0]) {
		t.Error("the digits depend on the order of the assets")
	}
}

func BenchmarkLoadings(b *testing.B) {
	for _, n := range []int{100, 500, 5000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			m := sectorModel(n, 5000)
			b.ReportAllocs()
			for b.Loop() {
				m.Loadings(indices(n))
			}
		})
	}
}
