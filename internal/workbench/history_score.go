package workbench

import (
	"cmp"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/backtest"
	"github.com/tailpath/tailpath/finance/portfolio"
)

// A Score compares one date's forecasts with the losses over the horizon that followed.
// Each is a loss given a crisis, so its error means little where Crisis is false.
type Score struct {
	End          data.Date `json:"end"`
	MarketReturn float64   `json:"market_return"`
	Crisis       bool      `json:"crisis"` // the market met the scenario, waypoints included

	// Spearman's correlations of the realised losses with LRMES, the shortcut and the crisis loss; nil below three assets.
	RankCorrelation       *float64 `json:"rank_correlation"`
	RankCorrelationBeta   *float64 `json:"rank_correlation_beta"`
	RankCorrelationCrisis *float64 `json:"rank_correlation_crisis"`
	// Forecast less realised loss, averaged over the assets.
	MeanError       float64 `json:"mean_error"`
	MeanErrorBeta   float64 `json:"mean_error_beta"`
	MeanErrorCrisis float64 `json:"mean_error_crisis"`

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
	moved, crisis := r.Request.scenario().Followed(market.Prices[today:])
	s := &Score{End: market.Dates[today+r.Horizon], MarketReturn: moved, Crisis: crisis, Assets: []Realised{}}
	span := portfolio.Span{From: r.AsOf, To: s.End}
	var realised, lrmes, shortcut, crisisLosses []float64
	byName := func(a, b AssetRisk) int { return cmp.Compare(a.Name, b.Name) } // so that no sum depends on the files' order
	for _, a := range slices.SortedFunc(slices.Values(r.Assets), byName) {
		if loss, ok := span.Loss(prices.Find(a.Name)); ok {
			s.Assets = append(s.Assets, Realised{a.Name, loss})
			realised, lrmes, shortcut = append(realised, loss), append(lrmes, a.LRMES), append(shortcut, a.Shortcut)
			crisisLosses = append(crisisLosses, a.Crisis)
		}
	}
	ofLRMES, ofShortcut, ofCrisis := backtest.Score(lrmes, realised), backtest.Score(shortcut, realised), backtest.Score(crisisLosses, realised)
	s.MeanErrorCrisis, s.RankCorrelationCrisis = ofCrisis.MeanError, ofCrisis.RankCorrelation
	s.MeanError, s.RankCorrelation = ofLRMES.MeanError, ofLRMES.RankCorrelation
	s.MeanErrorBeta, s.RankCorrelationBeta = ofShortcut.MeanError, ofShortcut.RankCorrelation
	if r.Portfolio != nil {
		if replay, err := r.Portfolio.Book.Replay(span); err == nil {
			s.BookLoss = &replay.Loss
		}
	}
	return s
}
