package risk

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/sampler"
)

func steady(name string, sigma float64) garch.Series {
	return garch.Series{Name: name, GJR: garch.GJR{Omega: sigma * sigma}, NextSigma: sigma}
}

func steadyAsset(name string, sigma, rho float64) garch.Asset {
	q := garch.Q{{1, rho}, {rho, 1}}
	return garch.Asset{Series: steady(name, sigma), DCC: garch.DCC{QBar: q, NextQ: q}}
}

// steadyModel has constant volatilities and correlations, so that the log returns over any horizon are jointly normal.
func steadyModel(sigma float64, assets ...garch.Asset) *garch.Model {
	return &garch.Model{Market: steady("M", sigma), Assets: assets}
}

func cdf(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

// exactLoss returns the log probability of the fall and an asset's uncapped LRMES under a steadyModel. With the
// market's log return s·Z, the asset's is a·(ρZ + √(1−ρ²)·Ξ), and E[exp of it; Z < b] = exp(a²/2)·Φ(b − ρa).
func exactLoss(marketSigma, sigma, rho float64, s Scenario) (logProbability, lrmes float64) {
	root := math.Sqrt(float64(s.Horizon))
	b, a := math.Log1p(-s.Fall)/(marketSigma*root), sigma*root
	return sampler.NormalLogCDF(b), -math.Expm1(a*a/2 + sampler.NormalLogCDF(b-rho*a) - sampler.NormalLogCDF(b))
}

// rounding is the relative error that float32 paths add to a figure with no simulation error to speak of.
const rounding = 1e-5

func TestGuidedMatchesTheClosedFormFromMildToAbsurd(t *testing.T) {
	for _, c := range []struct {
		marketSigma, sigma, rho float64
		Scenario
	}{
		{0.01, 0.02, 0.6, Scenario{Horizon: 1, Fall: 0.02}},
		{0.01, 0.02, 0.6, Scenario{Horizon: 1, Fall: 0.4}}, // a probability of 1e-569
		{0.01, 0.02, -0.5, Scenario{Horizon: 2, Fall: 0.1}},
		{0.005, 0.01, 0.9, Scenario{Horizon: 5, Fall: 0.4}},
		{0.01, 0.03, 0, Scenario{Horizon: 22, Fall: 1e-6}},
		{0.04, 0.04, -1, Scenario{Horizon: 65, Fall: 0.3}},
		{0.02, 0.015, 0.7, Scenario{Horizon: 66, Fall: 0.99}},
		{0.0005, 0.001, 0.8, Scenario{Horizon: 126, Fall: 0.05}},
		{0.01, 0.008, 0.7, Scenario{Horizon: 1260, Fall: 0.8}},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			if c.Horizon > 500 && testing.Short() {
				t.Skip("skipped: a long horizon")
			}
			r := simulate(t, steadyModel(c.marketSigma, steadyAsset("A", c.sigma, c.rho)), c.Scenario, Options{MaxGain: math.Inf(1), Precision: 0.002})
			logP, lrmes := exactLoss(c.marketSigma, c.sigma, c.rho, c.Scenario)
			near(t, "log probability", r.LogProbability, logP, probabilityRSE, rounding*logP)
			near(t, "LRMES", r.Assets[0].Mean, lrmes, r.Assets[0].SE, rounding)
			near(t, "beta", r.Assets[0].Beta, c.rho*c.sigma/c.marketSigma, 1e-12)
			near(t, "shortcut", r.Assets[0].Shortcut, 1-math.Pow(1-c.Fall, c.rho*c.sigma/c.marketSigma), 1e-12)
			if underflows := logP < -700; underflows != warns(r, "too small to show") || !underflows && len(r.Warnings) > 0 {
				t.Errorf("warnings %q", r.Warnings)
			}
		})
	}
}

func warns(r *Result, parts ...string) bool {
	for _, w := range r.Warnings {
		all := true
		for _, part := range parts {
			all = all && strings.Contains(w, part)
		}
		if all {
			return true
		}
	}
	return false
}

// The asset is the market, at 0.5% a day: a fall of 40% in 126 days is nine standard deviations away.
func TestACrisisThatChanceNeverFinds(t *testing.T) {
	model, scenario := steadyModel(0.005, steadyAsset("A", 0.005, 1)), Scenario{Horizon: 126, Fall: 0.4}
	for _, method := range []Method{Guided, ForwardPilots, Parametric, Drift} {
		r := simulate(t, model, scenario, Options{Method: method, MaxPaths: 1 << 16})
		near(t, string(method)+" probability", r.Probability, 4.45e-20, r.ProbabilitySE, 0.005e-20)
		near(t, string(method)+" LRMES", r.Assets[0].Mean, 0.40359, r.Assets[0].SE, 5e-6)
		if lowest := r.Assets[0].Quantile(0); lowest < 0.4-1e-3 || r.Market.Quantile(0) < 0.4-1e-6 {
			t.Errorf("%s: a crisis path lost only %g", method, lowest)
		}
	}
	_, err := Simulate(t.Context(), model, scenario, Options{Method: Rejection, MaxPaths: 1 << 16})
	if err == nil || !strings.Contains(err.Error(), "rejection found no crisis path among 65536 paths") {
		t.Errorf("rejection: %v", err)
	}
}

func TestWeightsThatUnderflowGiveTheSameAnswer(t *testing.T) {
	add := func(offset float64) (*accumulator, *weightHealth) {
		series := steady("A", 0.01)
		sum, health := newAccumulator(modelledAsset{series.Name, series.NextSigma}, 126), new(weightHealth)
		for block, logEvidence := range []float64{math.Inf(-1), -300, -1, 0, -2} {
			weights, y := []float64{0.25, 0.75}, -float32(block)/10
			if block == 0 {
				weights = nil
			}
			sum.add(logEvidence+offset, weights, &outcome{logReturns: []float32{y, y - 0.05}, mean: float64(block), capped: 0.25})
			health.add(logEvidence+offset, weights)
		}
		return sum, health
	}
	e1, e2 := math.Exp(-1), math.Exp(-2)
	for _, offset := range []float64{0, -2000} {
		sum, health := add(offset)
		near(t, "mean", sum.estimate().Mean, (2*e1+3+4*e2)/(e1+1+e2), 1e-12)
		near(t, "capped share", sum.capped/sum.weight, 0.25, 1e-12)
		near(t, "median", sum.histogram.distribution(1).Quantile(0.5), -math.Expm1(-0.35), 0.0005) // a bin is 0.002 wide
		near(t, "effective paths", health.effectivePaths(), square(e1+1+e2)/(0.625*(e1*e1+1+e2*e2)), 1e-12)
	}
}

func TestWithNoFallTheLossIsLognormal(t *testing.T) {
	const sigma, paths = 0.02, 1 << 17
	for _, days := range []int{1, 10} {
		for _, method := range []Method{Guided, Rejection} {
			r := simulate(t, steadyModel(0.01, steadyAsset("A", sigma, 0.6)), Scenario{Horizon: days}, Options{Method: method, MinPaths: paths})
			a, s := r.Assets[0], sigma*math.Sqrt(float64(days))
			if r.Probability != 1 || r.ProbabilitySE > 1e-15 || a.Paths < paths || len(r.Warnings) > 0 {
				t.Errorf("probability %g ± %g on %d paths; %q", r.Probability, r.ProbabilitySE, a.Paths, r.Warnings)
			}
			const z = 2.3263478740 // the 99% point; at n paths its standard error is 3.7/√n, and that of the mean beyond it 4.6/√n
			near(t, "mean", a.Mean, -math.Expm1(s*s/2), a.SE, 1e-7)
			near(t, "value at risk", a.Quantile(0.99), -math.Expm1(-z*s), 3.7*s/math.Sqrt(paths/2))
			near(t, "expected shortfall", a.Shortfall(0.99), 1-math.Exp(s*s/2)*cdf(-z-s)/0.01, 4.6*s/math.Sqrt(paths/2))
		}
	}
}

// With no correlation the log return is normal with deviation s, whatever the market does.
func TestTheCapAndItsWarnings(t *testing.T) {
	model := steadyModel(0.01, steadyAsset("TAME", 0.02, 0), steadyAsset("WILD", 0.08, 0), steadyAsset("MAD", 0.3, 0))
	r := simulate(t, model, Scenario{Horizon: 25, Fall: 0.1}, Options{Precision: 0.002})
	for i, a := range r.Assets {
		s := 5 * model.Assets[i].NextSigma
		capped := cdf(-math.Ln2 / s)
		near(t, a.Name+" capped share", a.CappedShare, capped, math.Sqrt(2*capped/float64(a.Paths)))
		near(t, a.Name+" LRMES", a.Mean, 1-2*capped-math.Exp(s*s/2)*cdf(math.Ln2/s-s), a.SE)
	}
	if len(r.Warnings) != 2 || !warns(r, "WILD", "capped at +100% on 4.", "short") || warns(r, "WILD", "median") || !warns(r, "MAD", "not to be trusted", "median") {
		t.Errorf("warnings %q", r.Warnings)
	}
	if got := r.Assets[2].Quantile(0.05); got != -1 {
		t.Errorf("the capped quantile is %g", got)
	}
	r = simulate(t, model, Scenario{Horizon: 25, Fall: 0.1}, Options{Precision: 0.1, MaxGain: math.Inf(1)})
	if len(r.Warnings) != 1 || !warns(r, "MAD", "multiplies the price", "median") {
		t.Errorf("with no cap, warnings %q", r.Warnings)
	}
}
