package garch

import (
	"testing"

	"github.com/tailpath/tailpath/data"
)

// Both start from the same parameters, and 900 days are enough to forget the start-up values.
func TestTrackingAgreesWithFilteringAllThePrices(t *testing.T) {
	market, asset := simulatedPair(4, 1000, 0.05, 0.9)
	asset = withoutDays(asset, 950, 953)
	for _, form := range []Form{Standardized, Raw} {
		cut := market.Dates[900]
		f := must(NewFitter(market.Between(0, cut), Options{Form: form}))(t)
		a := must(f.Asset(asset.Between(0, cut)))(t)
		fitted := f.Model([]Asset{a})
		tracker := fitted.Track(func(name string) *data.Series { return data.Find([]*data.Series{market, asset}, name) })
		for _, day := range market.Dates[901:] {
			tracker.Observe(day)
		}
		f.days = marketDays{market, market.Returns(), f.Market.filter(market.Returns()), 0}
		want := f.Paths(&a, asset)
		last := len(want.Dates) - 1
		wantNear(t, "sigma", tracker.Model.Assets[0].NextSigma, want.Sigma[last], 1e-9)
		wantNear(t, "beta", tracker.Model.Beta(0), want.Beta[last], 1e-6)
		if fitted.AsOf != cut || fitted.Assets[0].NextSigma != a.NextSigma {
			t.Error("tracking changed the fitted model")
		}
	}
}
