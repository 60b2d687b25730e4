package risk

import (
	"math"
	"testing"

	"github.com/tailpath/tailpath/finance/garch"
)

// The market is the S&P 500 of late March 2020, roughly: a few of its paths explode.
func TestRunawayMarketPathsDecideNoMean(t *testing.T) {
	m := steadyCrisis(0, garch.Crisis{Beta: 0.5, Sigma: 0.01, BetaSD: 0.2}, "A")
	m.Market.GJR, m.Market.NextSigma = garch.GJR{Omega: 4e-6, Alpha: 0.15, Gamma: 0.25, Beta: 0.72}, 0.05
	for _, fall := range []float64{0.4, 0} {
		r := simulate(t, m, Scenario{Horizon: 126, Fall: fall}, Options{LossModel: Calibrated, SkipLRMES: true, Precision: 0.005, MaxPaths: 1 << 19})
		// Half the market's beta loses between none and all of what the market does.
		if a := r.Crisis[0]; a.SE > 0.005 || math.Abs(a.Mean-r.Market.Mean/2) > math.Abs(r.Market.Mean)/2+4*math.Hypot(a.SE, r.Market.SE) {
			t.Errorf("in a fall of %g the market loses %g, and the asset %g ± %g", fall, r.Market.Mean, a.Mean, a.SE)
		}
	}
}

func TestADayBeyondItsLeverageWipesAFundOut(t *testing.T) {
	for beta, wiped := range map[float64]bool{0.5: false, 2: false, 3: true} {
		m := steadyCrisis(0, garch.Crisis{Beta: beta}, "A")
		r := simulate(t, m, Scenario{Horizon: 1, Fall: 0.34}, Options{LossModel: Calibrated})
		if want := min(beta*r.Market.Mean, 1); math.Abs(r.Crisis[0].Mean-want) > 1e-5 || wiped != (want == 1) {
			t.Errorf("a beta of %g loses %g, want %g", beta, r.Crisis[0].Mean, want)
		}
	}
}

func TestOnlyAGivenCapBindsTheCalibratedModel(t *testing.T) {
	m, fall := steadyCrisis(0, garch.Crisis{Beta: -2, Sigma: 0.001}, "A"), Scenario{Horizon: 126, Fall: 0.4}
	free, capped := simulate(t, m, fall, Options{LossModel: Calibrated}), simulate(t, m, fall, Options{LossModel: Calibrated, MaxGain: 1})
	// The fund grows by exp(−2M − 3·Σm²), with M just under log 0.6 and Σm² near 0.0147.
	if gain := -free.Crisis[0].Mean; gain < 1.65 || gain > 2 || math.Abs(capped.Crisis[0].Mean+1) > 1e-5 || !warns(capped, "of the crisis loss") {
		t.Errorf("it gains %g, and %g under a cap with the warnings %q", gain, -capped.Crisis[0].Mean, capped.Warnings)
	}
}

func TestAnInverseFundInAStormStopsWithAWarning(t *testing.T) {
	m := steadyCrisis(0, garch.Crisis{Beta: -3, Sigma: 0.001}, "A")
	m.Market.GJR, m.Market.NextSigma = garch.GJR{Omega: 2e-6, Alpha: 0.01, Gamma: 0.17, Beta: 0.89}, 0.05
	options := Options{LossModel: Calibrated, SkipLRMES: true, Precision: 0.003, Book: map[string]float64{"A": 1}}
	r := simulate(t, m, Scenario{Horizon: 126, Fall: 0.4}, options)
	if paths := r.Crisis[0].Paths; paths > 40_000 || !warns(r, "A, the book", "inverse fund") {
		t.Errorf("it took %d paths, with the warnings %q", paths, r.Warnings)
	}
}

func TestACapOnLRMESIsNotLaidToTheCrisisLoss(t *testing.T) {
	m := steadyCrisis(0, garch.Crisis{Beta: 1, Sigma: 0.01}, "A")
	m.Assets[0].GJR, m.Assets[0].NextSigma = garch.GJR{Omega: 0.1 * 0.1}, 0.1
	r := simulate(t, m, Scenario{Horizon: 126, Fall: 0.1}, Options{LossModel: Calibrated, Precision: 0.01})
	if !warns(r, "A: gains were capped", "LRMES alone") || warns(r, "short position") {
		t.Errorf("the warnings are %q", r.Warnings)
	}
}
