package study

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"reflect"
	"testing"

	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/testenv"
)

// reference holds answers from independent code: forward-backward on a fine grid, and a convex solver.
type reference struct {
	Diffusion []struct {
		DiffusionCase
		DiffusionFigures
	}
	Trading []struct {
		Alpha       float64
		BestUtility float64   `json:"best_utility"`
		BestPath    []float64 `json:"best_path"`
		Mean        []float64 `json:"posterior_mean"`
		SD          []float64 `json:"posterior_sd"`
	}
}

// trueLRMES is from independent importance sampling, and is good to 0.0001.
const trueLRMES = 0.5324

func readReference(t *testing.T) (r reference) {
	t.Helper()
	if err := json.Unmarshal(must(os.ReadFile("testdata/paper-examples.json")), &r); err != nil {
		t.Fatal(err)
	}
	return r
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func within(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.5f, want %.5f ± %.2g", what, got, want, tolerance)
	}
}

func allReproduced(t *testing.T, claims []Claim) {
	t.Helper()
	for _, c := range claims {
		if t.Log(c); !c.Reproduced {
			t.Errorf("not reproduced: %s (%s)", c.Claim, c.Found)
		}
	}
}

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("takes a second or more")
	}
}

func TestExactDiffusionMatchesTheReference(t *testing.T) {
	skipIfShort(t)
	for _, want := range readReference(t).Diffusion {
		exact := must(newSmoother(t.Context(), diffusion{y30: want.Y30, sigma: want.Sigma}.chain()))
		got := diffusionFigures(exact.logEvidence(), exact.at(step30), exact.at(step60))
		within(t, "log evidence", got.LogEvidence, want.LogEvidence, 1e-4)
		within(t, "mean X30", got.MeanX30, want.MeanX30, 1e-4)
		within(t, "mean X60", got.MeanX60, want.MeanX60, 1e-4)
		within(t, "sd X60", got.SDX60, want.SDX60, 1e-4)
		within(t, "share below −π", got.BelowMinusPi, want.BelowMinusPi, 1e-3) // a step cuts between nodes
	}
}

func TestDiffusionAgreesWithinItsErrors(t *testing.T) {
	skipIfShort(t)
	for _, k := range []int{2, 3} { // the least and the most demanding
		want := readReference(t).Diffusion[k]
		got := must(Diffusion(t.Context(), Settings{Runs: 12, Seed: 1}, DiffusionCase{want.Y30, want.Sigma, 600, 300}))
		within(t, "log evidence", got.LogEvidence, want.LogEvidence, min(1, 4**got.LogEvidenceSE))
		within(t, "share below −π", got.BelowMinusPi, want.BelowMinusPi, 4**got.BelowMinusPiSE+1e-9)
	}
}

func TestThePrintedPilotsMissTheEvidence(t *testing.T) {
	got := must(Diffusion(t.Context(), Settings{Runs: 1, Seed: 1, Printed: true}, DiffusionCase{6.49, 0.01, 100, 100}))
	if got.LogEvidence > got.Exact.LogEvidence-10 || got.LogEvidenceSE != nil {
		t.Errorf("log evidence %.1f ± %v beside the exact %.1f", got.LogEvidence, got.LogEvidenceSE, got.Exact.LogEvidence)
	}
}

func TestTradingMatchesTheReferenceAndFavoursPilots(t *testing.T) {
	skipIfShort(t)
	for _, want := range readReference(t).Trading {
		got := must(Trading(t.Context(), Settings{Runs: 40, Seed: 1}, TradingCase{want.Alpha, 2000, 300}))
		within(t, "best utility", got.BestUtility, want.BestUtility, 1e-4)
		smc, bp := got.Methods[0], got.Methods[1]
		var early [2]float64
		for k, mean := range want.Mean {
			within(t, "posterior mean", got.PosteriorMean[k], mean, 2e-4)
			within(t, "best path", got.BestPath[k], want.BestPath[k], 2e-3)
			if want.Alpha == 0 {
				within(t, "width of the band", got.High[k]-got.Low[k], 2*1.96*want.SD[k], 0.011) // the nodes are 0.01 apart
			}
			if k < 7 {
				early[0], early[1] = early[0]+smc.MSE[k], early[1]+bp.MSE[k]
			}
			if bp.MSE[k] > want.SD[k]*want.SD[k]/5 {
				t.Errorf("alpha %v: bp's error at t = %d is %.4f, no better than five exact draws", want.Alpha, k+1, bp.MSE[k])
			}
		}
		if early[1] >= early[0] || bp.UtilityMedian <= smc.UtilityMedian || bp.UtilityMedian > want.BestUtility {
			t.Errorf("alpha %v: early errors %v and median utilities %v, %v", want.Alpha, early, smc.UtilityMedian, bp.UtilityMedian)
		}
	}
}

func TestResultsDoNotDependOnTheWorkers(t *testing.T) {
	run := func(workers int) *TradingResult {
		r := must(Trading(t.Context(), Settings{Runs: 5, Seed: 3, Workers: workers, Printed: true}, TradingCase{0.5, 100, 50}))
		r.Methods[0].Seconds, r.Methods[1].Seconds = 0, 0
		return r
	}
	if !reflect.DeepEqual(run(1), run(3)) {
		t.Error("one worker and three give different results")
	}
}

func TestEveryLRMESMethodFindsTheTruth(t *testing.T) {
	skipIfShort(t)
	const runs = 12
	got := must(LRMES(t.Context(), Settings{Runs: runs, Seed: 1}, LRMESCase{4000, 500}))
	within(t, "truth", got.Truth, trueLRMES, 4*math.Hypot(got.TruthSE, 0.0001))
	for k, m := range got.Methods {
		within(t, string(m.Name), m.Mean, trueLRMES, 4**m.SD/math.Sqrt(runs)+0.0004)
		if m.Name != risk.Methods()[k] || got.EqualTime[k].Name != m.Name || len(m.Market) != shownPaths || len(m.Firm) != shownPaths {
			t.Errorf("%s has %d market and %d firm paths", m.Name, len(m.Market), len(m.Firm))
		}
	}
}

func TestARankingThatFailsIsReported(t *testing.T) {
	smc := TradingMethod{MSE: []float64{2, 2, 2, 2, 2, 2, 2, 2}, UtilityMedian: -2}
	bp := TradingMethod{MSE: []float64{1, 3, 1, 1, 1, 1, 1, 1}, UtilityMedian: -3}
	if c := tradingClaims(smc, bp); c[0].Reproduced || c[0].Found != "at 6 of 7 steps" || !c[1].Reproduced || c[2].Reproduced {
		t.Errorf("claims %v", c)
	}
}

func TestLongDiffusionCasesWithFiveThousandParticles(t *testing.T) {
	testenv.Long(t)
	for _, want := range readReference(t).Diffusion {
		got := must(Diffusion(t.Context(), Settings{Runs: 10, Seed: 1}, DiffusionCase{want.Y30, want.Sigma, 5000, 300}))
		name := fmt.Sprint("y30 ", want.Y30, ", sigma ", want.Sigma)
		t.Logf("%s: log evidence off by %+.3f ± %.3f, share by %+.3f ± %.3f", name,
			got.LogEvidence-want.LogEvidence, *got.LogEvidenceSE, got.BelowMinusPi-want.BelowMinusPi, *got.BelowMinusPiSE)
		within(t, name+": log evidence", got.LogEvidence, want.LogEvidence, 0.3)
		within(t, name+": share below −π", got.BelowMinusPi, want.BelowMinusPi, 0.06)
	}
}

func TestLongRankingsAtThePapersSettings(t *testing.T) {
	testenv.Long(t)
	for _, alpha := range []float64{0, 0.5} {
		allReproduced(t, must(Trading(t.Context(), Settings{Runs: 1000, Seed: 1}, TradingCase{alpha, 2000, 300})).Claims)
	}
	allReproduced(t, must(LRMES(t.Context(), Settings{Runs: 100, Seed: 1}, LRMESCase{10_000, 1000})).Claims)
}
