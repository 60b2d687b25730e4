package execution

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"
)

func benchmarkSolve(b *testing.B, name string, p Problem) {
	b.Run(name, func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			if _, err := Solve(b.Context(), p, Options{Seed: 1}); err != nil {
				b.Fatal(err)
			}
		}
	})
}

func BenchmarkReference(b *testing.B) {
	cases := referenceProblems(b)
	for _, name := range slices.Sorted(maps.Keys(cases)) {
		benchmarkSolve(b, name, cases[name].Problem)
	}
}

// tradingDay sells about 400,000 shares of each asset, or buys every third, under a U-shaped volume and a cap of a fifth of it.
func tradingDay(assets, periods int, lot, fee float64) Problem {
	p := Problem{Periods: periods}
	for i := range assets {
		a := Asset{Name: fmt.Sprint("S", i), Start: 400_000 - 7000*float64(i), Power: 1.5, OneWay: true, Lot: lot, Fee: Values{fee}, Linear: Values{0.006}}
		if i%3 == 2 {
			a.Start *= -1
		}
		for t := range periods {
			fromMidday := (2*float64(t)+1)/float64(periods) - 1
			volume := 4e6 * (1 + 2*fromMidday*fromMidday) / float64(periods)
			a.Impact, a.MaxTrade = append(a.Impact, 0.84/math.Sqrt(volume)), append(a.MaxTrade, volume/5)
		}
		variance := 2e-6 / float64(periods*assets)
		row := slices.Repeat([]float64{0.6 * variance}, assets)
		row[i] = variance
		p.Assets, p.Risk = append(p.Assets, a), append(p.Risk, row)
	}
	return p
}

func BenchmarkSolve(b *testing.B) {
	for _, size := range [][2]int{{1, 78}, {1, 390}, {1, 1950}, {30, 26}, {30, 78}} {
		assets, periods := size[0], size[1]
		name, fee := fmt.Sprintf("%dx%d/", assets, periods), 20_000/float64(periods)
		benchmarkSolve(b, name+"convex", tradingDay(assets, periods, 0, 0))
		benchmarkSolve(b, name+"lots", tradingDay(assets, periods, 100, 0))
		benchmarkSolve(b, name+"fees", tradingDay(assets, periods, 0, fee))
		benchmarkSolve(b, name+"lots-and-fees", tradingDay(assets, periods, 100, fee))
	}
}
