package sampler_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/tailpath/tailpath/sampler"
)

// normalOn integrates the standard normal density over a finite range by the midpoint rule.
func normalOn(low, high float64) (logMass, mean, square float64) {
	const n = 100_000
	peak, h, mass := min(max(0, low), high), (high-low)/n, 0.0
	for k := range n {
		z := low + (float64(k)+0.5)*h
		p := math.Exp((peak - z) * (peak + z) / 2)
		mass, mean, square = mass+p, mean+p*z, square+p*z*z
	}
	return math.Log(mass*h/math.Sqrt(2*math.Pi)) - peak*peak/2, mean / mass, square / mass
}

func TestTruncatedNormalMatchesItsIntegrals(t *testing.T) {
	inf, r := math.Inf(1), sampler.NewRand(1)
	for _, c := range [][2]float64{{-inf, inf}, {-1, 0.5}, {-0.1, 3}, {0, inf}, {0.5, 0.9}, {1, 2.5}, {-inf, -9}, {40, inf}, {-50.01, -50}} {
		low, high := c[0], c[1]
		wantMass, mean, square := normalOn(max(low, min(high, 0)-9), min(high, max(low, 0)+9))
		var draws, squares []float64
		for range 20_000 {
			z, logMass := r.TruncatedNormal(low, high)
			if z < low || z > high || !(math.Abs(logMass-wantMass) < 1e-5) {
				t.Fatalf("%v: drew %v with log mass %v, want %v", c, z, logMass, wantMass)
			}
			draws, squares = append(draws, z), append(squares, z*z)
		}
		averages(t, fmt.Sprint("mean on ", c), draws, mean)
		averages(t, fmt.Sprint("mean square on ", c), squares, square)
	}
	for _, c := range [][2]float64{{1, 1}, {2, 1}, {1e200, inf}} {
		if _, logMass := r.TruncatedNormal(c[0], c[1]); !math.IsInf(logMass, -1) {
			t.Errorf("%v has log mass %v, want −Inf", c, logMass)
		}
	}
}

func TestNormalLogCDFMatchesItsIntegral(t *testing.T) {
	for _, z := range []float64{-100, -35.1, -34.9, -5, 0, 2} {
		want, _, _ := normalOn(z-30/max(3, -z), z)
		within(t, fmt.Sprint("log Φ at ", z), sampler.NormalLogCDF(z), want, 1e-7)
	}
}
