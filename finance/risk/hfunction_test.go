package risk

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tailpath/tailpath/finance/garch"
)

// markets differ in how volatility answers a move, which is what an h-function has to get right.
var markets = []garch.Series{
	{Name: "paper", GJR: garch.Paper().Market.GJR, NextSigma: 0.0113},
	{Name: "jumpy", GJR: garch.GJR{Omega: 4.5e-6, Gamma: 0.328, Beta: 0.776}, NextSigma: 0.0055},
	{Name: "very calm", GJR: garch.GJR{Omega: 2e-7, Alpha: 0.02, Gamma: 0.05, Beta: 0.9}, NextSigma: 0.002},
	{Name: "in crisis", GJR: garch.GJR{Omega: 8e-7, Gamma: 0.0915, Beta: 0.9455}, NextSigma: 0.05},
	{Name: "on the bound", GJR: garch.GJR{Omega: 1e-9, Alpha: 0.05, Gamma: 0.1, Beta: 0.8999}, NextSigma: 0.01},
	{Name: "symmetric", GJR: garch.GJR{Omega: 2e-6, Alpha: 0.1, Beta: 0.88}, NextSigma: 0.008},
	{Name: "no memory", GJR: garch.GJR{Omega: 5e-5, Alpha: 0.5, Gamma: 0.4}, NextSigma: 0.01},
	{Name: "stirred by rises", GJR: garch.GJR{Omega: 2e-5, Alpha: 0.15, Gamma: -0.12, Beta: 0.88}, NextSigma: 0.03},
}

// bruteForce returns the probability of the fall and the market's loss given it, each with its standard error.
func bruteForce(market garch.Series, s Scenario, paths float64) (p, pSE, loss, lossSE float64) {
	r := rand.New(rand.NewPCG(4, 5))
	var hits, squares float64
	for range int(paths) {
		x, v := 0.0, market.NextSigma*market.NextSigma
		for range s.Horizon {
			move := math.Sqrt(v) * r.NormFloat64()
			x, v = x+move, market.Next(v, move)
		}
		if fall := -math.Expm1(x); fall > s.Fall {
			hits, loss, squares = hits+1, loss+fall, squares+fall*fall
		}
	}
	loss /= hits
	return hits / paths, math.Sqrt(hits) / paths, loss, math.Sqrt((squares/hits - loss*loss) / hits)
}

func TestGuidedMatchesBruteForceWithAndWithoutResampling(t *testing.T) {
	paths := 200_000.0
	if testing.Short() {
		paths /= 10
	}
	for _, market := range markets {
		t.Run(market.Name, func(t *testing.T) {
			scenario := Scenario{Horizon: 12, Fall: -math.Expm1(-9 * market.NextSigma)}
			p, pSE, loss, lossSE := bruteForce(market, scenario, paths)
			for _, resample := range []bool{false, true} {
				s := setUp(t, market, scenario)
				if resample {
					normal := s.sampler.(*normalSampler)
					normal.antithetic, normal.every, normal.belowESS = false, 2, 0.99
				}
				r, err := s.run(t.Context())
				if err != nil {
					t.Fatal(err)
				}
				near(t, "probability", r.Probability, p, r.ProbabilitySE, pSE)
				near(t, "loss", r.Market.Mean, loss, r.Market.SE, lossSE)
			}
		})
	}
}

func setUp(t *testing.T, market garch.Series, scenario Scenario) *simulation {
	t.Helper()
	p, err := newProblem(&garch.Model{Market: market}, scenario, Options{})
	if err != nil {
		t.Fatal(err)
	}
	s, err := newSimulation(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// At the least allowed share, eight blocks of 256 paths give the probability to 3%.
func TestTheHFunctionKeepsWeightsEvenOnEveryMarket(t *testing.T) {
	if testing.Short() {
		t.Skip("skipped: builds many tables")
	}
	for _, market := range markets {
		scenarios := []Scenario{{Horizon: 126, Fall: 0.001}, {Horizon: 126, Fall: 0.4}}
		if market.Name == "jumpy" {
			scenarios = append(scenarios, Scenario{Horizon: 2, Fall: 0.4}, Scenario{Horizon: 22, Fall: 0.95}, Scenario{Horizon: 1260, Fall: 0.1})
		}
		for _, scenario := range scenarios {
			s := setUp(t, market, scenario)
			if err := s.sampleUpTo(t.Context(), 8); err != nil {
				t.Fatal(err)
			}
			if share, rse := s.weights.effectivePaths()/float64(s.kept), s.market.estimate().EvidenceRSE; share < goodShare || rse > 0.03 {
				t.Errorf("%s, %v: effective share %.2f, and the probability is known to %.1f%%", market.Name, scenario, share, 100*rse)
			}
		}
	}
}
