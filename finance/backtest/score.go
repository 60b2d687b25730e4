package backtest

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Accuracy compares forecasts of some assets' losses with those that followed.
type Accuracy struct {
	MeanError float64 `json:"mean_error"` // forecast less realised
	RMSE      float64 `json:"rmse"`
	// RankCorrelation is Spearman's. It is nil where it says nothing, as below three assets.
	RankCorrelation *float64 `json:"rank_correlation"`
}

// Score returns the accuracy of forecasts, each beside its realised loss. Lists that are empty or unequal score the zero value.
func Score(forecast, realised []float64) (a Accuracy) {
	if len(forecast) == 0 || len(forecast) != len(realised) {
		return a
	}
	a.MeanError = stat.Mean(forecast, nil) - stat.Mean(realised, nil)
	a.RMSE = floats.Distance(forecast, realised, 2) / math.Sqrt(float64(len(forecast)))
	if rho := stat.Correlation(midRanks(forecast), midRanks(realised), nil); len(forecast) >= 3 && !math.IsNaN(rho) {
		a.RankCorrelation = &rho
	}
	return a
}

// midRanks gives equal values the mean of their ranks.
func midRanks(x []float64) []float64 {
	sorted := slices.Sorted(slices.Values(x))
	ranks := make([]float64, len(x))
	for i, v := range x {
		first, _ := slices.BinarySearch(sorted, v)
		beyond, _ := slices.BinarySearchFunc(sorted, v, func(s, v float64) int { return cmp.Or(cmp.Compare(s, v), -1) })
		ranks[i] = float64(first+beyond+1) / 2
	}
	return ranks
}
