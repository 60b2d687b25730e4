package kernel

import (
	"math"
	"testing"
)

const days = 20

var (
	marketGJR = GJR{Omega: 3e-6, Alpha: 0.01, Gamma: 0.15, Beta: 0.86}
	assetGJR  = GJR{Omega: 4e-6, Alpha: 0.015, Gamma: 0.05, Beta: 0.93}
)

func newMarket(t testing.TB, n int) *Market {
	return &Market{GJR: marketGJR, X: guarded(t, n, 0), V: guarded(t, n, 1e-4), Excess: guarded(t, n, 0), Stretch: guarded(t, n, 1)}
}

func newAsset(t testing.TB, n int, raw bool) *Asset {
	a := &Asset{GJR: assetGJR, DCC: DCC{BaseMarket: 1, BaseAsset: 1.1, BaseCross: 0.7, Decay: 0.9, Raw: raw}}
	if raw {
		a.BaseMarket, a.BaseAsset, a.BaseCross = 1e-4, 9e-4, 2e-4
	}
	a.Y, a.V = guarded(t, n, 0), guarded(t, n, 9e-4)
	a.QMarket, a.QAsset, a.QCross = guarded(t, n, 20*a.BaseMarket), guarded(t, n, 20*a.BaseAsset), guarded(t, n, 20*a.BaseCross)
	return a
}

// newTables gives every cell of every day its own tilt.
func newTables(days int) (*Grid, []Tilt) {
	g := NewGrid(-0.1, [2]float32{-8, 30}, [2]float32{5e-5, 1e-3}, 64, 24)
	tilts := make([]Tilt, days*g.Cells())
	for i := range tilts {
		tilts[i] = NewTilt(-float32(i%13)/64, 0.85+float32(i%7)/20, float32(i%5-3)/10)
	}
	return &g, tilts
}

func TestOneDayByHand(t *testing.T) {
	const n = 17
	for _, k := range Available() {
		m := newMarket(t, n)
		shocks, returns := guarded(t, n, -1), guarded(t, n, 0)
		k.Drift(m, -0.01, shocks, returns) // σ = 0.01, so e = −2
		for _, i := range []int{0, n - 1} {
			agree(t, "market", []float32{shocks[i], 100 * returns[i], 100 * m.X[i], 1e4 * m.V[i], m.Excess[i]},
				[]float32{-2, -2, -2, 0.03 + 0.16*4 + 0.86, 1 - 4}, 1e-6)
		}
		a := newAsset(t, n, false)
		a.QMarket, a.QAsset, a.QCross = guarded(t, n, 4), guarded(t, n, 25), guarded(t, n, 6) // ρ = 0.6
		k.Follow(a, shocks, returns, guarded(t, n, 0.25))                                     // e = −1.2 + 0.2, σ = 0.03
		for _, i := range []int{0, n - 1} {
			agree(t, "asset", []float32{100 * a.Y[i], 1e4 * a.V[i], a.QMarket[i], a.QAsset[i], a.QCross[i]},
				[]float32{-3, 0.04 + (0.065+0.93)*9, 1 + 3.6 + 4, 1.1 + 22.5 + 1, 0.7 + 5.4 + 2}, 2e-6)
		}
	}
}

func TestDriftMatchesTheTwin(t *testing.T) {
	againstTwin(t, 1e-5, func(t *testing.T, k Kernel, n int) [][]float32 {
		m, shocks, returns := newMarket(t, n), draws(t, days*n, 1, 1), guarded(t, days*n, 0)
		k.Drift(m, -0.004, shocks, returns)
		return [][]float32{m.X, scaled(m.V, 1e4), m.Excess, m.Stretch, shocks, scaled(returns, 100)}
	})
}

func TestGuidedMatchesTheTwin(t *testing.T) {
	g, tilts := newTables(days)
	againstTwin(t, 1e-5, func(t *testing.T, k Kernel, n int) [][]float32 {
		m, shocks, returns := newMarket(t, n), draws(t, days*n, 1, 1), guarded(t, days*n, 0)
		m.X[0], m.V[n/2], m.X[n-1] = 50, 2, -50 // off the grid
		k.Guided(m, g, tilts, shocks, returns)
		return [][]float32{m.X, scaled(m.V, 1e4), m.Excess, m.Stretch, shocks, scaled(returns, 100)}
	})
}

func TestGuidedStaysInItsTableWhateverTheState(t *testing.T) {
	g, _ := newTables(1)
	tilts := make([]Tilt, g.Cells()) // each halves its draw, unlike one read from elsewhere
	for _, k := range Available() {
		m, shocks := newMarket(t, 16), guarded(t, 16, 1)
		nan, inf := float32(math.NaN()), float32(math.Inf(1))
		copy(m.X, []float32{nan, inf, -inf})
		copy(m.V[3:], []float32{nan, inf, 0, -1})
		k.Guided(m, g, tilts, shocks, guarded(t, 16, 0))
		agree(t, "shocks", shocks, guarded(t, 16, 0.5), 0)
	}
}

func TestFollowMatchesTheTwin(t *testing.T) {
	for _, raw := range []bool{false, true} {
		againstTwin(t, 1e-5, func(t *testing.T, k Kernel, n int) [][]float32 {
			a := newAsset(t, n, raw)
			k.Follow(a, draws(t, days*n, 1, 1), draws(t, days*n, 1, 0.01), draws(t, days*n, 2, 1))
			unit := 1 / (20 * a.BaseMarket)
			return [][]float32{a.Y, scaled(a.V, 1e3), scaled(a.QMarket, unit), scaled(a.QAsset, unit), scaled(a.QCross, unit)}
		})
	}
}

func TestGridNodesLieOnTheirOwnPlaces(t *testing.T) {
	g, _ := newTables(0)
	for column := range 64 {
		distance, variance := g.Node(column, column%24)
		c, across := g.Column(distance)
		r, up := g.Row(variance)
		agree(t, "place", []float32{float32(c) + across, float32(r) + up}, []float32{float32(column), float32(column % 24)}, 1e-4)
	}
	distance, variance := g.Node(63, 0)
	agree(t, "corner", []float32{distance, 1e5 * variance}, []float32{30, 5}, 1e-4)
}

func scaled(x []float32, by float32) []float32 {
	for i := range x {
		x[i] *= by
	}
	return x
}

const benchPaths, benchDays = 256, 126

// perCell reports the time for one path and day under each kernel.
func perCell(b *testing.B, prepare func(k Kernel, shocks, returns []float32) func()) {
	for _, k := range Available() {
		b.Run(k.String(), func(b *testing.B) {
			step := prepare(k, draws(b, benchPaths*benchDays, 1, 1), draws(b, benchPaths*benchDays, 1, 0.01))
			for b.Loop() {
				step()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/(benchPaths*benchDays), "ns/path-day")
		})
	}
}

func BenchmarkDrift(b *testing.B) {
	perCell(b, func(k Kernel, shocks, returns []float32) func() {
		m := newMarket(b, benchPaths)
		return func() { k.Drift(m, 0, shocks, returns) }
	})
}

func BenchmarkGuided(b *testing.B) {
	g, tilts := newTables(benchDays)
	perCell(b, func(k Kernel, noise, returns []float32) func() {
		m, shocks, first := newMarket(b, benchPaths), make([]float32, len(noise)), guarded(b, benchPaths, 1e-4)
		return func() {
			copy(shocks, noise)
			clear(m.X)
			copy(m.V, first)
			k.Guided(m, g, tilts, shocks, returns)
		}
	})
}

func BenchmarkFollow(b *testing.B) {
	for name, raw := range map[string]bool{"standardized": false, "raw": true} {
		b.Run(name, func(b *testing.B) {
			perCell(b, func(k Kernel, shocks, returns []float32) func() {
				a, residuals := newAsset(b, benchPaths, raw), draws(b, len(shocks), 2, 1)
				return func() { k.Follow(a, shocks, returns, residuals) }
			})
		})
	}
}
