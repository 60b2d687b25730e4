package sampler_test

import (
	"math"
	"slices"
	"testing"

	"github.com/tailpath/tailpath/sampler"
)

func TestWeightsCountAsRepeats(t *testing.T) {
	for _, s := range []sampler.Weighted{
		{Values: []float64{4, math.NaN(), 0, 2}, Weights: []float64{2, 0, 1, 1}},
		{Values: []float64{4, 0, 4, 2}},
	} {
		within(t, "mean", s.Mean(), 2.5, 0)
		within(t, "sd", s.SD(), math.Sqrt(2.75), 1e-15)
		within(t, "share below 4", s.Below(4), 0.5, 0)
		if got := s.Quantiles(0, 0.25, 0.26, 0.5, 0.51, 1); !slices.Equal(got, []float64{0, 0, 2, 2, 4, 4}) {
			t.Errorf("quantiles %v", got)
		}
		if got := s.Histogram(1, 4, 3); !slices.Equal(got, []float64{0, 0.25, 0.5}) {
			t.Errorf("histogram %v", got)
		}
	}
}

func TestNothingToSummariseIsNaN(t *testing.T) {
	empty, one := sampler.Weighted{}, sampler.Weighted{Values: []float64{1}}
	for _, v := range slices.Concat([]float64{empty.Mean()}, empty.Quantiles(0.5), one.Quantiles(-1, 2)) {
		if !math.IsNaN(v) {
			t.Errorf("got %v, want NaN", v)
		}
	}
}
