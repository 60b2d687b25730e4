package workbench

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/tailpath/tailpath/data"
)

// A Score compares one date's forecasts with the losses over the horizon that followed.
// LRMES is a loss given a crisis, so its error means little where Crisis is false.
type Score struct {
	End          data.Date `json:"end"`
	MarketReturn float64   `json:"market_return"`
	Crisis       bool      `json:"crisis"` // the market met the scenario, waypoints included

	// Spearman's correlations of the realised losses with LRMES and with the shortcut; nil below three assets.
	RankCorrelation     *float64 `json:"rank_correlation"`
	RankCorrelationBeta *float64 `json:"rank_correlation_beta"`
	// Forecast less realised loss, averaged over the assets.
	MeanError     float64 `json:"mean_error"`
	MeanErrorBeta float64 `json:"mean_error_beta"`

	Assets   []Realised `json:"assets"`
	BookLoss *float64   `json:"book_loss,omitempty"`
}

// Realised is the loss that followed a forecast. A series that ended on the way is taken at its last price.
type Realised struct {
	Name string  `json:"name"`
	Loss float64 `json:"loss"`
}

// score returns nil if the prices end before the horizon does.
func (r *RiskResult) score(prices *Dataset) *Score {
	market := prices.Find(r.Market)
	today := market.Index(r.AsOf)
	if today+r.Horizon >= market.Len() {
		return nil
	}
	marketReturn := func(day int) float64 { return market.Prices[today+day]/market.Prices[today] - 1 }
	s := &Score{End: market.Dates[today+r.Horizon], MarketReturn: marketReturn(r.Horizon), Assets: []Realised{}}
	s.Crisis = r.Fall == nil || s.MarketReturn <= -*r.Fall
	for _, w := range r.Waypoints {
		low, high := w.Bounds()
		s.Crisis = s.Crisis && low <= marketReturn(w.Day) && marketReturn(w.Day) <= high
	}
	span := Span{r.AsOf, s.End}
	var realised, lrmes, shortcut []float64
	for _, i := range r.alphabetical() {
		a := r.Assets[i]
		if loss, ok := lossOver(prices.Find(a.Name), span); ok {
			s.Assets = append(s.Assets, Realised{a.Name, loss})
			realised, lrmes, shortcut = append(realised, loss), append(lrmes, a.LRMES), append(shortcut, a.Shortcut)
		}
	}
	if len(realised) > 0 {
		mean := stat.Mean(realised, nil)
		s.MeanError, s.MeanErrorBeta = stat.Mean(lrmes, nil)-mean, stat.Mean(shortcut, nil)-mean
	}
	s.RankCorrelation, s.RankCorrelationBeta = spearman(lrmes, realised), spearman(shortcut, realised)
	if r.Portfolio != nil {
		if replay, err := r.Portfolio.Book.replay(prices, r.Market, span); err == nil {
			s.BookLoss = &replay.Loss
		}
	}
	return s
}

// spearman returns the correlation of the ranks, or nil where it says nothing.
func spearman(x, y []float64) *float64 {
	if len(x) < 3 {
		return nil
	}
	rho := stat.Correlation(midRanks(x), midRanks(y), nil)
	if math.IsNaN(rho) {
		return nil
	}
	return &rho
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
