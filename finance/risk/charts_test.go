package risk

import (
	"math"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestChartsShowTheCrisis(t *testing.T) {
	const sigma, fan = 0.015, 200
	model := steadyModel(sigma, steadyAsset("TWIN", sigma, 1), steadyAsset("B", 0.02, 0.5))
	_, marketLoss := exactLoss(sigma, sigma, 1, month)
	for _, method := range Methods() {
		c := simulate(t, model, month, Options{Method: method, FanPaths: fan, MaxPaths: 1 << 16}).Charts
		twins := c.Asset("TWIN")
		if len(c.Market) != fan || len(twins) != fan || len(c.EffectiveShare) != 23 || c.Asset("none") != nil || !reflect.DeepEqual(c.Asset("B"), c.Asset("B")) {
			t.Fatalf("%s: %d and %d paths, %d effective shares", method, len(c.Market), len(twins), len(c.EffectiveShare))
		}
		var losses []float64
		for i, path := range c.Market {
			if losses = append(losses, -path[22]); path[0] != 0 || path[22] > -0.1+1e-6 {
				t.Errorf("%s: a path runs from %g to %g", method, path[0], path[22])
			}
			near(t, "the twin's path", twins[i][11], path[11], 1e-5)
		}
		near(t, string(method)+": the fan's mean loss", stat.Mean(losses, nil), marketLoss, stat.StdDev(losses, nil)/math.Sqrt(fan/2))
		if (c.Score == nil) != (method == Drift || method == Rejection) {
			t.Errorf("%s: score %v", method, c.Score)
		}
		if method == Guided || method == Parametric { // under constant volatility both are the true probability
			for i, simple := range c.Score.Returns {
				near(t, "the score", c.Score.Chance[10][i], cdf((math.Log(0.9)-math.Log1p(simple))/(sigma*math.Sqrt(22-c.Score.Days[10]))), 0.001)
			}
		}
	}
}

// Drifted paths end on the threshold on average, before the last day forces them under it. Their weights undo the drift.
func TestUnweightedPathsAreThoseProposed(t *testing.T) {
	const sigma, fan = 0.03, 400
	r := simulate(t, steadyModel(sigma), month, Options{Method: Drift, Single: &Single{Particles: 1001}, FanPaths: fan, Unweighted: true})
	var logReturns []float64
	for _, path := range r.Charts.Market {
		logReturns = append(logReturns, math.Log1p(path[21]))
	}
	near(t, "the mean log return", stat.Mean(logReturns, nil), math.Log(0.9)*21/22, sigma*math.Sqrt(21.0/fan))
	if r.Paths != 1001 || r.Market.SE != 0 || !warns(r, "single run") {
		t.Errorf("%d paths, se %g, warnings %q", r.Paths, r.Market.SE, r.Warnings)
	}
}
