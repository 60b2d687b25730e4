package risk

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailpath/tailpath/internal/kernel"
	"github.com/tailpath/tailpath/sampler"
)

func TestSobolNormalsFillEveryStratumOnce(t *testing.T) {
	z := make([]float32, 256)
	for dimension := range len(sobolDirections()) + 1 {
		normalQuantiles().sobol(z, sobolDimension(sampler.NewRand(1), dimension, len(z)), 0x9e777777*uint32(1+dimension%2*2)&0xff000000|0x00800000) // the middle of each stratum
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

func TestChiQuantilesMatchGonums(t *testing.T) {
	for _, freedom := range []int{leastStratifiedDays - 1, 15, MaxHorizon / 4} {
		q := newChiQuantiles(freedom)
		for _, cell := range []int{1, 40, 1000, 2048, 4000, 4095} {
			p := float64(cell) / quantileCells
			if want := math.Sqrt(distuv.ChiSquared{K: float64(freedom)}.Quantile(p)); math.Abs(float64(q.cells[cell])-want) > 1e-3 || math.Abs(q.exact(p)-want) > 1e-3 {
				t.Errorf("χ(%d) at %g is %g, want %g", freedom, p, q.cells[cell], want)
			}
		}
	}
}

// Columns of one block are tied, so each moment's error comes from its spread over blocks.
func TestStratifiedNoiseHasNormalMoments(t *testing.T) {
	const days, blocks = 37, 300
	var n noise
	moments := map[string][]float64{}
	z, root := make([]float32, days*stratifiedWidth), sampler.NewRand(1)
	for block := range blocks {
		n.antithetic(slices.Max(kernel.Available()), root.Block(block), z, stratifiedWidth, marketDimensions)
		var second, fourth, lagged, laggedSquares float64
		for at, next := range z[stratifiedWidth:] {
			x, y := float64(z[at]), float64(next)
			second, fourth, lagged, laggedSquares = second+x*x, fourth+x*x*x*x/3, lagged+1+x*y, laggedSquares+x*x*y*y
		}
		for name, sum := range map[string]float64{"x²": second, "x⁴/3": fourth, "1 + xy": lagged, "x²y²": laggedSquares} {
			moments[name] = append(moments[name], sum/((days-1)*stratifiedWidth))
		}
	}
	for name, values := range moments {
		mean, sd := stat.MeanStdDev(values, nil)
		near(t, name, mean, 1, sd/math.Sqrt(blocks))
	}
}

func TestLogCDFIsCloseToTheExactOne(t *testing.T) {
	for z := -30.0; z < 9; z += 0.00731 {
		if got, want := logCDF(z), math.Log(cdf(z)); !(math.Abs(got-want) < 1e-5) {
			t.Fatalf("logCDF(%g) = %g, want %g", z, got, want)
		}
	}
}
