package risk

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestDistributionByHand(t *testing.T) {
	// The losses 1, 2 and 4 stand at the levels 1/8, 1/2 and 7/8.
	d := sampleDistribution([]float32{4, 9, 1, 2}, []float64{1, 0, 1, 2})
	for _, c := range []struct{ got, want float64 }{
		{d.Quantile(-1), 1}, {d.Quantile(0.1), 1}, {d.Quantile(0.5), 2}, {d.Quantile(11.0 / 16), 3}, {d.Quantile(1), 4},
		{d.Shortfall(0.5), (3*3 + 4) / 4.0}, {d.Shortfall(0.9), 4}, {d.Shortfall(1), 4},
		{d.Points(2)[0], 4.0 / 3}, {Distribution{}.Quantile(0.5), 0}, {Distribution{}.Shortfall(0.5), 0},
	} {
		near(t, "value", c.got, c.want, 1e-15)
	}
}

func TestHistogramQuantilesAreThoseOfTheSample(t *testing.T) {
	const n = 50_000
	r := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct{ centre, sd, scale float64 }{{0, 1e-4, 1e-4}, {-0.8, 0.4, 0.25}, {-8, 20, 0.25}, {-0.5, 0.05, 0.01}} {
		y, losses := make([]float32, n), make([]float64, n)
		for i := range y {
			y[i] = float32(c.centre + c.sd*r.NormFloat64())
			losses[i] = max(-1, -math.Expm1(float64(y[i])))
		}
		slices.Sort(losses)
		h := histogram{scale: float32(c.scale)}
		h.add(y, slices.Repeat([]float64{1}, n), 0.5)
		for _, rank := range []int{n / 100, n / 20, n / 2, n - n/20, n - n/100} {
			// A tenth of a percent of the level is under the sampling error of any run.
			if got := h.distribution(1).Quantile(float64(rank) / n); got < losses[rank-n/1000]-1e-8 || got > losses[rank+n/1000]+1e-8 {
				t.Errorf("%v: the loss of rank %d is %g, not %g", c, rank, losses[rank], got)
			}
		}
	}
}

func TestSortedKeysAgreeWithTheLibrarysSort(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	x := []float32{0, 1, 1, -1, math.MaxFloat32, -math.SmallestNonzeroFloat32}
	for range 5000 {
		x = append(x, float32(r.NormFloat64()*math.Exp(5*r.NormFloat64())))
	}
	var got []float32
	for _, key := range sortedKeys(x) {
		got = append(got, x[uint32(key)])
	}
	if slices.Sort(x); !slices.Equal(got, x) {
		t.Error("the orders differ")
	}
}
