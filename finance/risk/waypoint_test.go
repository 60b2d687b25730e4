package risk

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/testenv"
)

func atMost(day int, high float64) Waypoint { return Waypoint{day, math.Inf(-1), high} }
func atLeast(day int, low float64) Waypoint { return Waypoint{day, low, math.Inf(1)} }

func through(horizon int, fall float64, waypoints ...Waypoint) Scenario {
	return Scenario{Horizon: horizon, Fall: fall, Waypoints: waypoints}
}

// allowed returns the log returns that a scenario allows on a day.
func allowed(s Scenario, day int) (low, high float64) {
	low, high = math.Inf(-1), math.Inf(1)
	if day == s.Horizon && s.Fall > 0 {
		high = math.Log(1 - s.Fall)
	}
	for _, w := range s.Waypoints {
		if w.Day == day {
			low, high = max(low, math.Log(max(1+w.Low, 0))), min(high, math.Log(1+w.High))
		}
	}
	return low, high
}

// byQuadrature carries the density of a random walk with constant volatility from one constrained day to the next,
// on Gauss–Legendre nodes. Given the market's end x, the asset's log return is normal, with mean βx.
func byQuadrature(marketSigma, sigma, rho float64, s Scenario) (probability, marketLoss, lrmes float64) {
	const nodes = 400
	at, masses, since := []float64{0}, []float64{1}, 0
	for day := 1; day <= s.Horizon; day++ {
		low, high := allowed(s, day)
		if math.IsInf(low, -1) && math.IsInf(high, 1) && day < s.Horizon {
			continue
		}
		sd := marketSigma * math.Sqrt(float64(day-since))
		low, high = max(low, min(at[0], high)-9*sd), min(high, max(at[len(at)-1], low)+9*sd)
		next, weights := make([]float64, nodes), make([]float64, nodes)
		quad.Legendre{}.FixedLocations(next, weights, low, high)
		slices.Sort(next) // the weights are symmetric
		for j, x := range next {
			density := 0.0
			for i, from := range at {
				density += masses[i] * math.Exp(-(x-from)*(x-from)/(2*sd*sd))
			}
			weights[j] *= density / (sd * math.Sqrt(2*math.Pi))
		}
		at, masses, since = next, weights, day
	}
	spread := sigma * math.Sqrt((1-rho*rho)*float64(s.Horizon))
	for i, x := range at {
		mean := rho * sigma / marketSigma * x
		capAt := (math.Ln2 - mean) / spread
		price := math.Exp(mean+spread*spread/2)*cdf(capAt-spread) + 2*cdf(-capAt)
		probability, marketLoss, lrmes = probability+masses[i], marketLoss+masses[i]*(1-min(math.Exp(x), 2)), lrmes+masses[i]*(1-price)
	}
	return probability, marketLoss / probability, lrmes / probability
}

var walks = map[string]Scenario{
	"early fall":         through(126, 0.4, atMost(21, -0.15)),
	"crash and rebound":  through(63, 0, atMost(21, -0.15), atLeast(63, 0.05)),
	"rise, then a fall":  through(126, 0.3, Waypoint{40, 0.05, 0.1}),
	"rise alone":         through(40, 0, atLeast(20, 0.28)),
	"first and last day": through(30, 0.1, Waypoint{1, -0.05, -0.04}, Waypoint{30, -0.2, -0.15}),
	"narrow":             through(60, 0.2, Waypoint{30, -0.020001, -0.02}),
	"several on one day": through(50, 0, atMost(25, -0.1), atLeast(25, -0.12), Waypoint{25, -0.3, 0.3}),
	"neighbouring days":  through(20, 0, Waypoint{10, -0.1, 0.1}, atMost(11, -0.13), atLeast(12, -0.11)),
	"zigzag":             through(80, 0, Waypoint{20, -0.1, -0.08}, Waypoint{40, 0, 0.02}, atMost(60, -0.12), Waypoint{80, -0.05, 0}),
	"one day":            through(1, 0, Waypoint{1, 0.05, 0.06}),
	"mild":               through(10, 0, Waypoint{5, -0.01, 0.05}),
	"ends below -100%":   through(10, 0.05, Waypoint{5, -3, -0.02}, atLeast(7, -1)),
	"one in 1e57":        through(5, 0.3, atMost(3, -0.1)),
}

func TestWaypointsMatchQuadrature(t *testing.T) {
	m := steadyModel(0.01, steadyAsset("A", 0.02, 0.6))
	for name, s := range walks {
		t.Run(name, func(t *testing.T) {
			probability, marketLoss, lrmes := byQuadrature(0.01, 0.02, 0.6, s)
			r := simulate(t, m, s, Options{Seed: 1})
			if r.ProbabilitySE > 0.003*r.Probability || r.Assets[0].SE > DefaultPrecision {
				t.Errorf("probability %g ± %g, LRMES ± %g", r.Probability, r.ProbabilitySE, r.Assets[0].SE)
			}
			const rounding = 1e-6 // of float32, which shows where the sampling is exact
			near(t, "probability", r.Probability, probability, r.ProbabilitySE, rounding*probability)
			near(t, "market loss", r.Market.Mean, marketLoss, r.Market.SE, rounding)
			near(t, "LRMES", r.Assets[0].Mean, lrmes, r.Assets[0].SE)
			t.Logf("probability %.4g, %d paths", probability, r.Paths)
		})
	}
}

func TestAnImpossibleWaypointIsNamed(t *testing.T) {
	for _, c := range []struct {
		shocks   garch.Shocks
		scenario Scenario
		want     []string
	}{
		{garch.Normal, through(126, 0.4, atLeast(126, 0)), []string{"day 126", "at least 0%", "at most -40%", "use fall none"}},
		{garch.StudentT, through(60, 0.4, atMost(21, -0.15), Waypoint{21, -0.1, 0.1}), []string{"day 21", "at most -15%", "between -10% and 10%"}},
		{garch.Normal, through(126, 0.4, atMost(1, -0.99)), []string{"day 1:", "at most -99%"}},
		{garch.Normal, through(9, 0.1, Waypoint{1, -0.01, 0.01}, atLeast(2, 5), atMost(5, 0)), []string{"day 2:", "at least 500%", "between -1% and 1% on day 1"}},
		{garch.Normal, through(3, 0, atLeast(2, 1e300)), []string{"day 2:", "at least"}},
		{garch.Empirical, through(20, 0.1, atMost(1, -0.2)), []string{"day 1:", "at most -20%", "past shocks"}},
		{garch.Empirical, through(2, 0.6), []string{"day 2:", "at most -60%", "use shocks t"}},
	} {
		_, err := Simulate(t.Context(), twoBanks(c.shocks), c.scenario, Options{})
		for _, want := range c.want {
			if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
				t.Errorf("%s, %v: error %v, want one line with %q", c.shocks, c.scenario, err, want)
			}
		}
	}
}

func TestRejectionNamesTheWaypointThatNoPathMet(t *testing.T) {
	s := through(20, 0.01, atMost(3, 0), atLeast(7, 0.5))
	_, err := Simulate(t.Context(), garch.Paper(), s, Options{Method: Rejection, MaxPaths: 10000})
	if err == nil || !strings.Contains(err.Error(), "at least 50% on day 7") {
		t.Errorf("error %v", err)
	}
}

func TestThePapersMethodsRefuseWhatTheyCannotSteer(t *testing.T) {
	for _, method := range []Method{ForwardPilots, Parametric, Drift} {
		for shocks, s := range map[garch.Shocks]Scenario{garch.Normal: through(9, 0.1, atMost(5, 0)), garch.StudentT: through(9, 0.1)} {
			if _, err := Simulate(t.Context(), twoBanks(shocks), s, Options{Method: method}); err == nil || !strings.Contains(err.Error(), "use method guided") {
				t.Errorf("%s with %s shocks: error %v", method, shocks, err)
			}
		}
	}
}

func TestChartsOfAScenarioPassThroughItsWaypoints(t *testing.T) {
	s := through(30, 0, Waypoint{10, -0.12, -0.1}, atLeast(20, -0.05))
	for _, shocks := range allShocks {
		c := simulate(t, twoBanks(shocks), s, Options{FanPaths: 50, Precision: 0.01}).Charts
		checkPaths(t, s, c.Market)
		if paths := c.Asset("A"); len(paths) != 50 || len(paths[0]) != 31 {
			t.Errorf("%s: %d asset paths", shocks, len(paths))
		}
		if len(c.EffectiveShare) != 31 || !(slices.Min(c.EffectiveShare) > 0.3 && slices.Max(c.EffectiveShare) < 1.0001) {
			t.Errorf("%s: effective shares %.2f", shocks, c.EffectiveShare)
		}
		best := c.Score.Returns[slices.Index(c.Score.Chance[9], slices.Max(c.Score.Chance[9]))]
		if best < -0.13 || best > -0.09 || slices.Min(c.Score.Chance[25]) != 1 {
			t.Errorf("%s: the best place on the eve of the first waypoint is %g, and the chance after the last is %g", shocks, best, c.Score.Chance[25][0])
		}
	}
}

func checkPaths(t *testing.T, s Scenario, paths [][]float64) {
	t.Helper()
	for day := 1; day <= s.Horizon; day++ {
		low, high := allowed(s, day)
		for _, path := range paths {
			if x := math.Log1p(path[day]); !(x > low-1e-5 && x < high+1e-5) {
				t.Fatalf("%v: a path is at %g on day %d", s, path[day], day)
			}
		}
	}
}

// Any scenario gives paths that meet it and figures in range, or else an error that names a day.
func TestAnyScenarioIsMetOrRefused(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 30 {
		s := through(1+r.IntN(12), float64(r.IntN(3))*0.1)
		for range 1 + r.IntN(3) {
			level := 0.1 * r.NormFloat64()
			w := Waypoint{1 + r.IntN(s.Horizon), level, level + math.Pow(10, -4*r.Float64())}
			s.Waypoints = append(s.Waypoints, []Waypoint{w, atMost(w.Day, level), atLeast(w.Day, level)}[r.IntN(3)])
		}
		m := twoBanks(allShocks[r.IntN(3)])
		m.Market.NextSigma *= math.Exp(r.NormFloat64())
		result, err := Simulate(t.Context(), m, s, Options{FanPaths: 20, MaxPaths: 4096})
		if err != nil {
			if !strings.Contains(err.Error(), "no path can meet the scenario on day") {
				t.Errorf("%v: %v", s, err)
			}
			continue
		}
		checkPaths(t, s, result.Charts.Market)
		if a := result.Assets[0]; !(result.Probability > 0 && result.Probability <= 1 && math.Abs(a.Mean) <= 1.0001 && a.SE < 1) {
			t.Errorf("%v: probability %g, LRMES %g ± %g", s, result.Probability, a.Mean, a.SE)
		}
	}
}

func TestACancelledScenarioStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Simulate(ctx, garch.Paper(), through(126, 0.4, atMost(21, -0.15)), Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v", err)
	}
}

func TestAHugeMoveForcedIntoOneDayEndsWithItsReason(t *testing.T) {
	testenv.Long(t)
	if r := simulate(t, garch.Paper(), through(126, 0.4, atLeast(125, 0)), Options{}); r.Paths > unevenPathDays/126 || !warns(r, "weights are uneven") {
		t.Errorf("%d paths, and the warnings %q", r.Paths, r.Warnings)
	}
}
