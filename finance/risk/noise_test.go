package risk

import (
	"math"
	"slices"
	"testing"

	"github.com/tailpath/tailpath/internal/kernel"
	"github.com/tailpath/tailpath/sampler"
)

func TestSobolNormalsFillEveryStratumOnce(t *testing.T) {
	z := make([]float32, 256)
	for dimension := range len(marketDimensions) + len(residualDimensions) {
		sobolNormals(z, dimension, 0x9e777777*uint32(1+dimension%2*2)&0xff000000|0x00800000) // the middle of each stratum
		slices.Sort(z)
		for i := range z {
			near(t, "level", cdf(float64(z[i])), (float64(i)+0.5)/256, 2e-6)
		}
	}
}

func TestEachColumnOfAntitheticNoiseIsWhite(t *testing.T) {
	const days, width, blocks = 19, 8, 20_000
	var n noise
	var products [days][days]float64
	z, root := make([]float32, days*width), sampler.NewRand(1)
	for block := range blocks {
		n.antithetic(kernel.Go, root.Block(block), z, width, marketDimensions)
		for s := range days {
			if z[s*width+1] != -z[s*width+1+width/2] {
				t.Fatal("the halves are not opposite")
			}
			for u := range days {
				products[s][u] += float64(z[s*width+1]*z[u*width+1]) / blocks
			}
		}
	}
	for s := range days {
		near(t, "a variance", products[s][s], 1, math.Sqrt(2.0/blocks))
		for u := range s {
			near(t, "a covariance", products[s][u], 0, math.Sqrt(1.0/blocks))
		}
	}
}

func TestLogCDFIsCloseToTheExactOne(t *testing.T) {
	for z := -30.0; z < 9; z += 0.00731 {
		if got, want := logCDF(z), math.Log(cdf(z)); !(math.Abs(got-want) < 1e-5) {
			t.Fatalf("logCDF(%g) = %g, want %g", z, got, want)
		}
	}
}
