package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// widths cover the twin alone, whole vectors, and both together.
var widths = []int{1, 4, 7, 8, 16, 27, 64, 100, 256}

const guardSize = 16

// guarded returns n copies of a value between NaNs, which catch a stray read by spreading, and a stray write at the test's end.
func guarded(t testing.TB, n int, value float32) []float32 {
	all := slices.Repeat([]float32{float32(math.NaN())}, n+2*guardSize)
	inner := all[guardSize : guardSize+n : guardSize+n]
	for i := range inner {
		inner[i] = value
	}
	t.Cleanup(func() {
		for _, x := range slices.Concat(all[:guardSize], all[guardSize+n:]) {
			if !math.IsNaN(float64(x)) {
				t.Errorf("%g was written outside a slice of %d", x, n)
			}
		}
	})
	return inner
}

func draws(t testing.TB, n int, seed uint64, scale float64) []float32 {
	r, x := rand.New(rand.NewPCG(seed, 1)), guarded(t, n, 0)
	for i := range x {
		x[i] = float32(scale * r.NormFloat64())
	}
	return x
}

// agree allows an error of tolerance·(1 + |want|).
func agree(t *testing.T, what string, got, want []float32, tolerance float64) {
	t.Helper()
	for i, w := range want {
		if !(math.Abs(float64(got[i]-w)) <= tolerance*(1+math.Abs(float64(w)))) {
			t.Fatalf("%s[%d] = %g, want %g", what, i, got[i], w)
		}
	}
}

// againstTwin compares the slices that run returns under each vector kernel with those under Go.
func againstTwin(t *testing.T, tolerance float64, run func(t *testing.T, k Kernel, n int) [][]float32) {
	if len(Available()) == 1 {
		t.Skip("skipped: this machine has no vector kernel")
	}
	for _, k := range Available()[1:] {
		for _, n := range widths {
			t.Run(fmt.Sprint(k, "/", n), func(t *testing.T) {
				want := run(t, Go, n)
				for i, got := range run(t, k, n) {
					agree(t, fmt.Sprint("output ", i), got, want[i], tolerance)
				}
			})
		}
	}
}

func TestChoose(t *testing.T) {
	for _, c := range []struct {
		name  string
		want  Kernel
		fault string
	}{
		{"", AVX2, ""},
		{"go", Go, ""},
		{"AVX2", AVX2, ""},
		{"avx512", Go, `"avx512" is not available on this machine; unset it or use go or avx2`},
		{"neon", Go, `"neon" is not available on this machine`},
		{"sse", Go, `"sse" is not a kernel`},
	} {
		got, err := choose(c.name, []Kernel{Go, AVX2})
		if got != c.want || (err == nil) != (c.fault == "") || err != nil && !strings.Contains(err.Error(), c.fault) {
			t.Errorf("choose(%q) = %v, %v", c.name, got, err)
		}
	}
}

func TestSplitLogAndExpMatchTheLibrary(t *testing.T) {
	for x := -79.0; x < 80; x += 0.0137 {
		x := float64(float32(x))
		if got := float64(splitExp(float32(x))); math.Abs(got/math.Exp(x)-1) > 3e-7*(1+math.Abs(x)) {
			t.Fatalf("exp(%g) = %g", x, got)
		}
		if got := float64(splitLog(float32(math.Exp(x)))); math.Abs(got-x) > 2e-7*(1+math.Abs(x)) {
			t.Fatalf("log(exp(%g)) = %g", x, got)
		}
	}
}

func TestMixAndAddScaled(t *testing.T) {
	for _, k := range Available() {
		for _, n := range widths {
			weights, stride := []float32{0.5, -2, 1, 3, 0.25, -1}, n+3
			rows, dst, want := draws(t, 5*stride+n, 1, 1), guarded(t, n, 9), make([]float32, n)
			for i := range want {
				for j, w := range weights {
					want[i] += w * rows[j*stride+i]
				}
			}
			k.Mix(dst, rows, stride, weights)
			agree(t, "Mix", dst, want, 1e-5)
			for i := range want {
				want[i] -= 3 * rows[i]
			}
			k.AddScaled(dst, dst, -3, rows)
			agree(t, "AddScaled", dst, want, 1e-5)
		}
	}
}

func TestLossesAreCapped(t *testing.T) {
	for _, k := range Available() {
		for _, n := range widths {
			y, dst, want := draws(t, n, 2, 3), guarded(t, n, 0), make([]float32, n)
			y[0] = -1e30
			for i := range want {
				want[i] = float32(max(-1, 1-math.Exp(float64(y[i]))))
			}
			k.Losses(dst, y, math.Ln2)
			agree(t, "Losses", dst, want, 1e-6)
		}
	}
}

// Tilting a standard normal by exp(a·e − b·e²/2) gives a normal with variance 1/(1+b) and mean a/(1+b).
func TestTiltsOfAGaussianHaveTheirClosedForm(t *testing.T) {
	var shocks, logMass []float32
	for e := -12.0; e <= 12; e += 0.5 {
		shocks, logMass = append(shocks, float32(e)), append(logMass, float32(-e*e/2+math.Log(0.5/math.Sqrt(2*math.Pi))))
	}
	for _, k := range Available() {
		for _, n := range widths {
			a, b := draws(t, n, 3, 0.7), draws(t, n, 4, 0.15)
			terms, logSum, tilts := guarded(t, n*len(shocks), 0), guarded(t, n, 0), make([]Tilt, n)
			for j, e := range shocks {
				for i := range n {
					terms[j*n+i] = a[i]*e - b[i]*e*e/2 - 500
				}
			}
			k.Tilts(tilts, logSum, terms, shocks, logMass, 0)
			for i, tilt := range tilts {
				variance := 1 / (1 + b[i])
				centre, slope := tilt.apply(0)
				agree(t, "tilt", []float32{centre, slope}, []float32{a[i] * variance, max(sqrt(variance), minScale)}, 0.008)
				agree(t, "log sum", logSum[i:], []float32{a[i]*a[i]*variance/2 + float32(math.Log(float64(variance)))/2 - 500}, 1e-6)
			}
		}
	}
}

func TestSpread(t *testing.T) {
	for _, k := range Available() {
		for _, n := range widths {
			src, offsets, dst := draws(t, 3*n, 1, 1), draws(t, n, 2, 1), guarded(t, 6*n, 0)
			var want []float32
			scales := draws(t, n, 3, 1)
			for i := range scales {
				scales[i] = float32(int(1) << (i % 3)) // exact, whether or not the product is fused
			}
			for row := range slices.Chunk(src, n) {
				for _, sign := range []float32{1, -1} {
					for i, x := range row {
						want = append(want, sign*(x*scales[i]+offsets[i]))
					}
				}
			}
			k.Spread(dst, src, scales, offsets, -1)
			agree(t, "Spread", dst, want, 0)
		}
	}
}

func TestMatchGivesColumnsTheirMeanAndRadius(t *testing.T) {
	const rows = 11
	for _, k := range Available() {
		for _, n := range widths {
			matrix, scales, offsets := draws(t, rows*n, 1, 1), guarded(t, n, 3), draws(t, n, 2, 1)
			wantMeans, means, radii := slices.Clone(offsets), make([]float32, n), make([]float32, n)
			k.Match(scales, offsets, matrix)
			for at, x := range matrix {
				i := at % n
				y := x*scales[i] + offsets[i]
				means[i], radii[i] = means[i]+y/rows, radii[i]+(y-wantMeans[i])*(y-wantMeans[i])
			}
			agree(t, "means", means, wantMeans, 1e-5)
			agree(t, "squared radii", radii, guarded(t, n, 9), 1e-4)
		}
	}
}

// Integrating over the draw, a tilt has the moments that were asked for, and its weight has mean 1.
func TestATiltHasItsMomentsAndExactWeights(t *testing.T) {
	for _, want := range [][]float32{{0, 1, 0}, {-0.4, 1.2, -0.2}, {0.1, 0.95, 0.1}} {
		tilt := NewTilt(want[0], want[1], want[2])
		var got [3]float32
		weight := 0.0
		for z := -10.0; z < 10; z += 1.0 / 64 {
			e, slope := tilt.apply(float32(z))
			mass, d := math.Exp(-z*z/2)/math.Sqrt(2*math.Pi)/64, e-want[0]
			got = [3]float32{got[0] + float32(mass)*e, got[1] + float32(mass)*d*d, got[2] + float32(mass)*d*d*d}
			weight += mass * float64(slope) * math.Exp((z*z-float64(e*e))/2)
		}
		agree(t, "moments", got[:], want, 0.02)
		agree(t, "mean weight", []float32{float32(weight)}, []float32{1}, 1e-6)
	}
}

func TestSkewedTiltsMatchTheTwin(t *testing.T) {
	shocks, logMass := []float32{-3, -2, -1, 0, 1, 2, 3}, []float32{-4.5, -2, -0.5, 0, -0.5, -2, -4.5}
	againstTwin(t, 0.01, func(t *testing.T, k Kernel, n int) [][]float32 { // one step of the packing
		tilts, out := make([]Tilt, n), [][]float32{guarded(t, n, 0), nil}
		k.Tilts(tilts, out[0], draws(t, 7*n, 5, 0.5), shocks, logMass, 0.03)
		for _, tilt := range tilts {
			e, slope := tilt.apply(-1.5)
			out[1] = append(out[1], e, slope)
		}
		return out
	})
}

func TestInterpolateIsExactForACubic(t *testing.T) {
	cubic := func(x float32) float32 { return 1 + x*(2+x*(-0.5+x*0.1)) }
	nodes, values := []float32{-3, -1, 0, 0.5, 2, 5}, guarded(t, 6, 0)
	for i, x := range nodes {
		values[i] = cubic(x)
	}
	for _, k := range Available() {
		for _, n := range widths {
			stencils, want, got := NewStencils(n), make([]float32, n), guarded(t, n, 0)
			for i, x := range draws(t, n, 6, 3) {
				after, _ := slices.BinarySearch(nodes, x)
				stencils.Add(NewStencil(nodes, after-1, x))
				want[i] = cubic(max(-3, min(x, 5)))
			}
			k.Interpolate(got, values, &stencils)
			agree(t, "Interpolate", got, want, 1e-5)
		}
	}
}
