package risk

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/kernel"
)

var month = Scenario{Horizon: 22, Fall: 0.1}

func TestDigitsDependOnNeitherWorkersNorOrder(t *testing.T) {
	model := readModel(t, "models/crisis-2008.json")
	model.Correlation = evenCorrelation(model, 0.5)
	reversed := *model
	reversed.Assets = slices.Clone(model.Assets)
	slices.Reverse(reversed.Assets)
	for _, method := range Methods() {
		o := Options{Method: method, Seed: 7, Workers: 1, Precision: 0.003, MaxPaths: 1 << 15, Book: map[string]float64{"AIG": 3, "JPM": -2, "SP500": 1}}
		want := simulate(t, model, month, o)
		o.Workers, o.FanPaths, o.Partial = 3, 5, func(*Result) {}
		got := simulate(t, &reversed, month, o)
		slices.Reverse(got.Assets)
		if !reflect.DeepEqual(got.Assets, want.Assets) || !reflect.DeepEqual(got.Book, want.Book) || got.Probability != want.Probability {
			t.Errorf("%s: the results differ", method)
		}
		o.Seed++
		if simulate(t, model, month, o).Assets[0].Mean == want.Assets[0].Mean {
			t.Errorf("%s ignores the seed", method)
		}
	}
}

func TestAnAssetStopsAtItsOwnPrecisionWhateverTheOthers(t *testing.T) {
	model := readModel(t, "models/crisis-2008.json")
	all := simulate(t, model, month, Options{Precision: 0.0012})
	model.Assets = model.Assets[2:3]
	alone := simulate(t, model, month, Options{Precision: 0.0012})
	if !reflect.DeepEqual(alone.Assets[0], all.Assets[2]) || all.Assets[2].Paths >= all.Assets[3].Paths || all.Paths != all.Assets[3].Paths {
		t.Errorf("JPM alone is %v; beside FNMA, on %d of %d paths, it is %v", alone.Assets[0].Mean, all.Assets[2].Paths, all.Paths, all.Assets[2].Mean)
	}
}

func TestPartialResultsComeEarlyAndStayAsTheyWere(t *testing.T) {
	var partials []*Result
	var medians []float64
	final := simulate(t, garch.Paper(), month, Options{MinPaths: 2 * DefaultMinPaths, Book: map[string]float64{"C": 1}, Partial: func(r *Result) {
		partials, medians = append(partials, r), append(medians, r.Assets[0].Quantile(0.5)+r.Book.Quantile(0.5))
	}})
	if len(partials) < 2 || partials[0].Paths > DefaultMinPaths/4 || final.Done != 1 {
		t.Fatalf("%d partial results, and the last is %g done", len(partials), final.Done)
	}
	for i, r := range partials {
		if r.Paths >= final.Paths || !(r.Done > 0 && r.Done < 1) || r.Assets[0].Quantile(0.5)+r.Book.Quantile(0.5) != medians[i] {
			t.Errorf("partial result %d has %d paths and is %g done", i, r.Paths, r.Done)
		}
	}
}

func TestTheLimitOnPathsIsKeptAndReported(t *testing.T) {
	for _, limit := range []int{64, 1000, 20_000} {
		r := simulate(t, garch.Paper(), month, Options{Precision: 1e-5, MaxPaths: limit})
		if r.Paths > limit || r.Paths < limit*9/10 || !warns(r, "guided", fmt.Sprint("limit of ", limit), " C") {
			t.Errorf("%d of %d paths; warnings %q", r.Paths, limit, r.Warnings)
		}
	}
}

func TestCancellingStopsEveryMethod(t *testing.T) {
	for _, method := range Methods() {
		ctx, cancel := context.WithCancel(t.Context())
		rounds := 0
		_, err := Simulate(ctx, garch.Paper(), month, Options{Method: method, Precision: 1e-9, Partial: func(*Result) { rounds++; cancel() }})
		if !errors.Is(err, context.Canceled) || rounds != 1 {
			t.Errorf("%s: %v after %d rounds", method, err, rounds)
		}
	}
}

func TestBadRequestsAreRefusedByName(t *testing.T) {
	broken := garch.Paper()
	broken.Market.Beta = 2
	for _, c := range []struct {
		model    *garch.Model
		scenario Scenario
		options  Options
		want     string
	}{
		{nil, month, Options{}, "no model"},
		{broken, month, Options{}, "market.beta"},
		{garch.Paper(), Scenario{Fall: 0.4}, Options{}, "horizon is 0"},
		{garch.Paper(), Scenario{Horizon: 1e6}, Options{}, "from 1 to 5040"},
		{garch.Paper(), Scenario{Horizon: 5, Fall: 1}, Options{}, "fall is 1"},
		{garch.Paper(), Scenario{Horizon: 5, Fall: math.NaN()}, Options{}, "fall is NaN"},
		{garch.Paper(), Scenario{Horizon: 5, Waypoints: []Waypoint{{Day: 6, High: 1}}}, Options{}, "day 6"},
		{garch.Paper(), Scenario{Horizon: 5, Waypoints: []Waypoint{{Day: 3, Low: 1}}}, Options{}, "day 3 allows no return"},
		{steadyModel(1e-6), month, Options{}, "beyond the model"},
		{garch.Paper(), month, Options{Method: "magic"}, `method "magic"`},
		{garch.Paper(), month, Options{MaxGain: -1}, "max gain"},
		{garch.Paper(), month, Options{Precision: math.NaN()}, "precision"},
		{garch.Paper(), month, Options{MaxPaths: 3}, "max paths"},
		{garch.Paper(), month, Options{Workers: -1}, "workers"},
		{garch.Paper(), month, Options{FanPaths: 1e6}, "fan paths"},
		{garch.Paper(), month, Options{Single: &Single{}}, "particles"},
		{garch.Paper(), month, Options{Single: &Single{Particles: 10, Pilots: 1e9}}, "pilots"},
		{garch.Paper(), month, Options{Book: map[string]float64{"X": 1}}, `"X"`},
		{garch.Paper(), month, Options{Book: map[string]float64{"C": math.Inf(1)}}, `value of "C"`},
	} {
		if _, err := Simulate(t.Context(), c.model, c.scenario, c.options); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", err, c.want)
		}
	}
	t.Setenv("TAILPATH_KERNEL", "sse")
	if _, err := Simulate(t.Context(), garch.Paper(), month, Options{}); err == nil || !strings.Contains(err.Error(), "TAILPATH_KERNEL") {
		t.Errorf("an unknown kernel gave %v", err)
	}
}

// anyModel draws parameters from all over what a model file may hold, the edges included.
func anyModel(r *rand.Rand) *garch.Model {
	pick := func(values ...float64) float64 { return values[r.IntN(len(values))] }
	series := func(name string) garch.Series {
		s := garch.Series{Name: name, NextSigma: pick(1e-8, 1e-4, 0.003, 0.01, 0.03, 0.2, 10)}
		persistence, news := pick(0, 0.5, 0.97, 0.9999, 1-1e-12), pick(0, 0.01, 0.1, 0.5, 1)
		s.Gamma = persistence * news * pick(-2, 0, 1, 2)
		s.Alpha, s.Beta = max(persistence*news-s.Gamma/2, -s.Gamma), persistence*(1-news)
		s.Omega = max(1e-23, math.Pow(pick(1e-8, 0.002, 0.01, 0.05, 10), 2)*(1-persistence))
		return s
	}
	q := func() garch.Q {
		a, b := pick(1e-16, 1e-4, 1, 1e6), pick(1e-16, 1e-4, 1, 1e6)
		cross := pick(-1, 0, 0.7, 1) * math.Sqrt(a*b)
		return garch.Q{{a, cross}, {cross, b}}
	}
	dcc := garch.DCC{Form: []garch.Form{garch.Raw, garch.Standardized}[r.IntN(2)], A: pick(0, 1e-12, 0.05, 0.999), QBar: q(), NextQ: q()}
	dcc.B = (1 - dcc.A) * pick(0, 0.9, 1-1e-9)
	return &garch.Model{Market: series("M"), Assets: []garch.Asset{{Series: series("A"), DCC: dcc}}}
}

func TestAnyValidModelGivesFiniteFiguresOrAPlainRefusal(t *testing.T) {
	models := uint64(160)
	if testing.Short() {
		models = 30
	}
	for seed := range models {
		r := rand.New(rand.NewPCG(seed, 3))
		model := anyModel(r)
		scenario := Scenario{Horizon: []int{1, 2, 3, 6, 11, 30}[r.IntN(6)], Fall: []float64{0, 1e-12, 0.05, 0.4, 0.999999}[r.IntN(5)]}
		options := Options{Method: Methods()[seed%5], MaxGain: []float64{1e-9, 1, math.Inf(1)}[r.IntN(3)], MaxPaths: 64 + r.IntN(2000), FanPaths: 3, Book: map[string]float64{"A": -1, "M": 2}}
		result, err := Simulate(t.Context(), model, scenario, options)
		if err != nil {
			if !strings.Contains(err.Error(), "beyond the model") && !strings.Contains(err.Error(), "crisis path") {
				t.Errorf("seed %d: %v", seed, err)
			}
			continue
		}
		wantSane(t, seed, scenario, result)
	}
}

func TestAnyValidModelSurvivesWaypointsAndFatTails(t *testing.T) {
	models, results := uint64(30), uint64(0)
	if testing.Short() {
		models = 12
	}
	for seed := range models {
		r := rand.New(rand.NewPCG(seed, 4))
		model := anyModel(r)
		model.Shocks, model.Market.Nu, model.Assets[0].Nu = garch.StudentT, []float64{2.01, 4, 1e9}[r.IntN(3)], []float64{2.01, 4}[r.IntN(2)]
		scenario := Scenario{Horizon: 2 + r.IntN(4), Fall: []float64{0, 0.4}[r.IntN(2)]}
		scenario.Waypoints = [][]Waypoint{nil, {{1, math.Inf(-1), -0.3}}, {{1, 0.1, 0.3}}}[r.IntN(3)]
		result, err := Simulate(t.Context(), model, scenario, Options{MaxPaths: 1024, FanPaths: 3, Book: map[string]float64{"A": -1, "M": 2}})
		switch {
		case err == nil:
			results++
			wantSane(t, seed, scenario, result)
		case !strings.Contains(err.Error(), "no path can meet") && !strings.Contains(err.Error(), "crisis path"):
			t.Errorf("seed %d: %v", seed, err)
		}
	}
	if results < models/2 {
		t.Errorf("only %d of %d models gave a result", results, models)
	}
}

// Where α + γ is 0, a huge loss adds nothing to the variance, and rounding must not make that less than nothing.
func TestAHugeLossLeavesTheVariancePositive(t *testing.T) {
	model := steadyModel(0.002, steadyAsset("A", 0.03, 0.9))
	model.Shocks, model.Market.Nu, model.Assets[0].Nu = garch.StudentT, 4, 4
	model.Assets[0].GJR = garch.GJR{Omega: 1e-9, Alpha: 0.9, Gamma: -0.9}
	for _, k := range kernel.Available() {
		t.Setenv("TAILPATH_KERNEL", k.String())
		scenario := Scenario{Horizon: 5, Fall: 0.4}
		wantSane(t, 0, scenario, simulate(t, model, scenario, Options{MaxPaths: 1024, FanPaths: 3, Book: map[string]float64{"A": 1}}))
	}
}

func wantSane(t *testing.T, seed uint64, scenario Scenario, result *Result) {
	t.Helper()
	a, book, charts := result.Assets[0], result.Book, result.Charts
	text := fmt.Sprint(result.Probability, result.ProbabilitySE, result.LogProbability, result.Market, a, book.BookLoss, result.Warnings,
		charts.Market, charts.Asset("A"), charts.EffectiveShare, charts.Score)
	if strings.Contains(text, "NaN") || strings.Contains(text, "Inf") || a.Mean > 1+1e-6 || a.Quantile(0.05) > a.Quantile(0.95) {
		t.Errorf("seed %d, %+v: %.300s", seed, scenario, text)
	}
	if scenario.Fall > 0 && result.Market.Mean < scenario.Fall-1e-5 {
		t.Errorf("seed %d: the market lost %g in a fall of %g", seed, result.Market.Mean, scenario.Fall)
	}
}

func BenchmarkPaperExample(b *testing.B) {
	for _, method := range []Method{Guided, ForwardPilots, Parametric} {
		b.Run(string(method), func(b *testing.B) {
			for b.Loop() {
				simulate(b, garch.Paper(), Scenario{Horizon: 126, Fall: 0.4}, Options{Method: method, Workers: 1})
			}
		})
	}
}
