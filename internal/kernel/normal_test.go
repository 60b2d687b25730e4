package kernel

import (
	"math"
	"math/rand/v2"
	"testing"
)

func seeded(seed uint64) *Stream {
	s := new(Stream)
	s.Seed(rand.NewPCG(seed, 0))
	return s
}

func TestNormalsMatchTheTwin(t *testing.T) {
	againstTwin(t, 2e-6, func(t *testing.T, k Kernel, n int) [][]float32 {
		s, first, second := seeded(1), guarded(t, 9*n, 0), guarded(t, n, 0)
		k.Normals(s, first)
		k.Normals(s, second)
		return [][]float32{first, second}
	})
}

func TestNormalsAreNormalAndIndependent(t *testing.T) {
	const n = 1 << 21
	z := make([]float32, n)
	for _, k := range Available() {
		k.Normals(seeded(2), z)
		check := func(what string, want, sd float64, f func(i int) float64) {
			sum := 0.0
			for i := range n {
				sum += f(i)
			}
			if got := sum / n; !(math.Abs(got-want) <= 4*sd/math.Sqrt(n)) {
				t.Errorf("%v: %s is %g, want %g", k, what, got, want)
			}
		}
		check("the variance", 1, math.Sqrt2, func(i int) float64 { return float64(z[i] * z[i]) })
		for _, bound := range []float32{-4, -3, -1.5, -0.3, 0, 1, 2.5, 4} {
			p := math.Erfc(-float64(bound)/math.Sqrt2) / 2
			check("a tail's share", p, math.Sqrt(p*(1-p)), func(i int) float64 {
				if z[i] < bound {
					return 1
				}
				return 0
			})
		}
		for _, lag := range []int{1, streamLanes, batchSize} { // the next lane, the pair's other draw, the lane's next
			check("a correlation", 0, 1, func(i int) float64 { return float64(z[i] * z[(i+lag)%n]) })
			check("a correlation of squares", 0, 2, func(i int) float64 { a, b := z[i], z[(i+lag)%n]; return float64((a*a - 1) * (b*b - 1)) })
		}
	}
}

func BenchmarkNormals(b *testing.B) {
	perCell(b, func(k Kernel, shocks, _ []float32) func() {
		s := seeded(1)
		return func() { k.Normals(s, shocks) }
	})
}
