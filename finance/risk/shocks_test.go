package risk

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/testenv"
	"github.com/tailpath/tailpath/sampler"
)

func TestEveryDistributionMatchesPlainRejection(t *testing.T) {
	accepted := 6000.0
	if testing.Short() {
		accepted = 1000
	}
	matchPlainRejection(t, accepted, Options{Seed: 1}, through(6, 0.06), through(8, 0, Waypoint{3, -0.08, -0.02}, atLeast(7, -0.01)), through(5, 0))
}

func TestEveryDistributionMatchesPlainRejectionOverTwoMonths(t *testing.T) {
	testenv.Long(t)
	matchPlainRejection(t, 20000, Options{Seed: 1}, through(40, 0.2), through(40, 0.1, Waypoint{15, 0, 0.05}))
}

func matchPlainRejection(t *testing.T, accepted float64, o Options, scenarios ...Scenario) {
	o.Book = map[string]float64{"A": 1, "B": -1}
	for _, shocks := range allShocks {
		for _, s := range scenarios {
			m := twoBanks(shocks)
			var want plainSample
			for _, o.Method = range []Method{Guided, Rejection} {
				got := simulate(t, m, s, o)
				if o.Method == Guided {
					want = plainRejection(m, s, int(accepted/got.Probability))
				}
				t.Run(fmt.Sprint(shocks, s, o.Method), func(t *testing.T) { matchSample(t, got, want) })
			}
		}
	}
}

func matchSample(t *testing.T, got *Result, want plainSample) {
	near(t, "probability", got.Probability, want.probability, got.ProbabilitySE, want.probabilitySE, 1e-12)
	book := Loss{Name: "book", Mean: got.Book.Mean, SE: got.Book.SE, Distribution: got.Book.Distribution}
	spread := floats.SubTo(slices.Clone(want.losses[1]), want.losses[1], want.losses[2])
	for i, l := range []Loss{got.Market, got.Assets[0].Loss, got.Assets[1].Loss, book} {
		losses := append(want.losses[:], spread)[i]
		mean, se := meanAndError(losses)
		near(t, l.Name, l.Mean, mean, l.SE, se)
		for _, level := range []float64{0.05, 0.5, 0.99} {
			levelSE := math.Sqrt(level * (1 - level) * (1/float64(len(losses)) + 4./DefaultMinPaths))
			near(t, l.Name+": the level of a quantile", shareBelow(losses, l.Quantile(level)), level, levelSE)
		}
	}
}

// steadyStudent has constant volatility, so that a crisis all but needs one huge day.
func steadyStudent(nu float64) *garch.Model {
	m := steadyModel(0.01)
	m.Shocks, m.Market.Nu = garch.StudentT, nu
	return m
}

// Asmussen and Kroese's estimator draws all days but the worst, and takes the exact probability that the worst does the rest.
func TestStudentCrisesOfOneHugeDay(t *testing.T) {
	for _, c := range []struct {
		nu float64
		s  Scenario
	}{{4, through(21, 0.4)}, {3, through(60, 0.4)}, {7, through(5, 0.5)}, {2.1, through(10, 0.3)}, {30, through(1, 0.2)}} {
		distribution, probabilities := unitT(c.nu, rand.NewPCG(1, 2)), make([]float64, 20000)
		for i := range probabilities {
			sum, worst := 0.0, math.Inf(1)
			for range c.s.Horizon - 1 {
				e := distribution.Rand()
				sum, worst = sum+e, min(worst, e)
			}
			probabilities[i] = float64(c.s.Horizon) * distribution.CDF(min(worst, math.Log(1-c.s.Fall)/0.01-sum))
		}
		want, se := meanAndError(probabilities)
		r := simulate(t, steadyStudent(c.nu), c.s, Options{Seed: 1})
		near(t, fmt.Sprint("probability for ", c), r.Probability, want, r.ProbabilitySE, se, 1e-5*want)
		if len(r.Warnings) > 0 {
			t.Errorf("%v: %q", c, r.Warnings)
		}
	}
}

// Three days of 100 past shocks are few enough to count.
func TestEmpiricalCrisesMatchCounting(t *testing.T) {
	m := twoBanks(garch.Empirical)
	m.Assets, m.Correlation, m.Market.Past = nil, nil, m.Market.Past[:100]
	past, _ := m.PastDays(nil)
	var first, ends []float64
	var walk func(day int, start, x, v float64)
	walk = func(day int, start, x, v float64) {
		if day == 3 {
			first, ends = append(first, math.Expm1(start)), append(ends, math.Expm1(x))
			return
		}
		for _, e := range past {
			step := math.Sqrt(v) * float64(e)
			if day == 0 {
				start = step
			}
			walk(day+1, start, x+step, m.Market.Next(v, step))
		}
	}
	walk(0, 0, 0, m.Market.NextSigma*m.Market.NextSigma)
	worst, best := slices.Min(ends), slices.Max(ends)
	for _, s := range []Scenario{
		through(3, -0.7*worst), through(3, -0.999*worst), through(3, 0, atLeast(3, 0.999*best)),
		through(3, 0.05, atLeast(1, 0.01)), through(3, 0, Waypoint{3, -0.101, -0.1}),
	} {
		var losses []float64
		firstLow, _ := allowed(s, 1)
		low, high := allowed(s, 3)
		for i, end := range ends {
			if x := math.Log1p(end); low <= x && x <= high && math.Log1p(first[i]) >= firstLow {
				losses = append(losses, -end)
			}
		}
		r := simulate(t, m, s, Options{Seed: 1, MaxPaths: 1 << 19})
		near(t, fmt.Sprint("probability of ", s), r.Probability, float64(len(losses))/1e6, r.ProbabilitySE)
		near(t, "market loss", r.Market.Mean, floats.Sum(losses)/float64(len(losses)), r.Market.SE, 1e-6)
		t.Logf("%v: %d ways, ±%.2g%%, %d paths", s, len(losses), 100*r.ProbabilitySE/r.Probability, r.Paths)
	}
}

func TestStudentShocksAreExactQuantilesWithVarianceOne(t *testing.T) {
	for _, nu := range []float64{2.05, 4, 8, 500, 1e9} {
		distribution, exact := newStudentShocks(nu, farthestDraw, 256), unitT(min(nu, largestNu), nil)
		for _, z := range []float64{-6, -2.3, -0.001, 0.4} {
			if e := distribution.shock(z); math.Abs(exact.CDF(e)/cdf(z)-1) > 1e-4 || math.Abs(distribution.drawFor(e)-z) > 1e-9 {
				t.Errorf("ν = %g: a draw of %g gives %g, whose level is %g, not %g", nu, z, e, exact.CDF(e), cdf(z))
			}
		}
		if !slices.IsSorted(distribution.quantiles.values) || floats.HasNaN(distribution.quantiles.values) {
			t.Errorf("ν = %g: the quantiles do not rise", nu)
		}
		residuals, residual := newResidualTable(nu), []float32{0}
		var ofMarket, ofAsset float64
		for z := -7.9; z < 7.9; z += 0.001 {
			residuals.apply(residual, []float32{float32(z)})
			mass := 0.001 * math.Exp(sampler.NormalLogPDF(z, 0, 1))
			ofMarket, ofAsset = ofMarket+mass*distribution.shock(z)*distribution.shock(z), ofAsset+mass*float64(residual[0]*residual[0])
		}
		if nu >= 4 && !(math.Abs(ofMarket-1) < 1e-4 && math.Abs(ofAsset-1) < 1e-3) { // near 2, much of it lies beyond any draw
			t.Errorf("ν = %g: variances %g and %g", nu, ofMarket, ofAsset)
		}
	}
}

func TestHeavyTailsStayFinite(t *testing.T) {
	m := twoBanks(garch.StudentT) // the market has 4 degrees of freedom and persistence 0.99
	m.Assets[0].Beta, m.Assets[1].Nu, m.Assets[1].DCC.Form = 0.9, 2.05, garch.Raw
	r := simulate(t, m, through(126, 0.4), Options{Precision: 0.003})
	for _, l := range []Loss{r.Market, r.Assets[0].Loss, r.Assets[1].Loss} {
		if !(l.Mean > 0 && l.Mean <= 1 && l.SE <= 0.003 && l.Quantile(0.001) >= -1 && l.Quantile(0.999) <= 1) {
			t.Errorf("%s: %g ± %g, from %g to %g", l.Name, l.Mean, l.SE, l.Quantile(0.001), l.Quantile(0.999))
		}
	}
	_, err := Simulate(t.Context(), m, through(126, 0.4), Options{MaxGain: math.Inf(1)})
	if err == nil || !strings.Contains(err.Error(), "no finite mean") {
		t.Errorf("with no cap: error %v", err)
	}
}

func TestTwinsHedgeEachOtherUnderEveryDistribution(t *testing.T) {
	for _, shocks := range allShocks {
		m, r := twoBanks(shocks), rand.New(rand.NewPCG(1, 2))
		twin := m.Assets[0]
		twin.Name, twin.Nu, twin.Past = "B", twin.Nu+0.05, slices.Clone(twin.Past[100:]) // a younger listing
		for day := range twin.Past {
			twin.Past[day] += float32(0.03 * r.NormFloat64())
		}
		m.Assets[1], m.Correlation = twin, nil
		book := simulate(t, m, through(21, 0.15, atMost(5, -0.03)), Options{Precision: 0.01, Book: map[string]float64{"A": 1, "B": -1}}).Book
		alone, err := book.Price(map[string]float64{"A": 1})
		width := func(d Distribution) float64 { return d.Quantile(0.95) - d.Quantile(0.05) }
		if err != nil || width(book.Distribution) > 0.1*width(alone.Distribution) {
			t.Errorf("%s: the pair's loss spans %g, and one leg's %g; %v", shocks, width(book.Distribution), width(alone.Distribution), err)
		}
	}
}

func TestScenarioDigitsIgnoreWorkersOrderAndCompany(t *testing.T) {
	for _, shocks := range allShocks {
		m, s := twoBanks(shocks), through(12, 0.1, Waypoint{4, -0.05, 0})
		m.Assets[1].Past = m.Assets[1].Past[50:]
		o := Options{Seed: 7, Workers: 1, Book: map[string]float64{"A": 2, "B": -1}}
		one := simulate(t, m, s, o)
		slices.Reverse(m.Assets)
		o.Workers = 3
		other := simulate(t, m, s, o)
		m.Assets, o.Book = m.Assets[:1], nil
		alone := simulate(t, m, s, o)
		got := []float64{other.Probability, other.Assets[1].Mean, other.Assets[0].Mean, alone.Assets[0].Mean, other.Book.Quantile(0.9)}
		if want := []float64{one.Probability, one.Assets[0].Mean, one.Assets[1].Mean, one.Assets[1].Mean, one.Book.Quantile(0.9)}; !slices.Equal(got, want) {
			t.Errorf("%s: %v, then %v", shocks, want, got)
		}
	}
}

// Where no table is good enough the sampler resamples, and each path must keep its own past days.
func TestResampledPathsKeepTheirDays(t *testing.T) {
	m, scenario := twoBanks(garch.Empirical), through(20, 0.1, Waypoint{9, 0, 0.01})
	p, err := newProblem(m, scenario, Options{})
	if err != nil {
		t.Fatal(err)
	}
	if p.constraints, err = scenario.constraints(); err != nil {
		t.Fatal(err)
	}
	s, err := p.newConstrainedSampler(t.Context(), sampler.NewRand(1))
	if err != nil {
		t.Fatal(err)
	}
	for _, l := range s.ahead.segments { // a proposal that ignores the state makes the weights uneven
		for day, table := range l.proposals {
			count := len(s.ahead.knots.shocks)
			l.proposals[day] = slices.Repeat(table[l.nearestCell(0, firstVariance(s.market))*count:][:count], l.cells())
		}
	}
	s.resample, s.size = true, 4096
	var b marketBlock
	if err := s.draw(t.Context(), sampler.NewRand(2), &b); err != nil || len(b.sample.Resampled) == 0 {
		t.Fatalf("no resampling; %v", err)
	}
	past, _ := m.PastDays(nil)
	for at, day := range b.days {
		if past[day] != b.shocks[at] {
			t.Fatalf("entry %d has the shock %g, but its day has %g", at, b.shocks[at], past[day])
		}
	}
	if worst := slices.Max(b.end); len(b.days) != 20*b.paths() || float64(worst) > math.Log(0.9)+1e-6 {
		t.Errorf("%d days for %d paths, and one ends at %g", len(b.days), b.paths(), worst)
	}
}

func TestScenarioErrorBarsCover(t *testing.T) {
	testenv.Long(t)
	const seeds = 200
	for name, c := range map[string]struct {
		m *garch.Model
		s Scenario
	}{
		"steady":    {steadyModel(0.01, steadyAsset("A", 0.02, 0.6)), walks["crash and rebound"]},
		"normal":    {garch.Paper(), through(63, 0.4, atMost(21, -0.15))},
		"t":         {twoBanks(garch.StudentT), through(63, 0.4)},
		"t rebound": {twoBanks(garch.StudentT), through(42, 0, atMost(21, -0.2), atLeast(42, -0.05))},
		"empirical": {twoBanks(garch.Empirical), through(42, 0.3, Waypoint{21, 0, 0.05})},
	} {
		truth := simulate(t, c.m, c.s, Options{Seed: seeds, MinPaths: 1 << 21})
		var covered [3]float64
		for seed := range uint64(seeds) {
			r := simulate(t, c.m, c.s, Options{Seed: seed, Precision: 0.002})
			for i, z := range []float64{
				(r.Probability - truth.Probability) / math.Hypot(r.ProbabilitySE, truth.ProbabilitySE),
				(r.Market.Mean - truth.Market.Mean) / math.Hypot(r.Market.SE, truth.Market.SE),
				(r.Assets[0].Mean - truth.Assets[0].Mean) / math.Hypot(r.Assets[0].SE, truth.Assets[0].SE),
			} {
				if math.Abs(z) < 1.96 {
					covered[i] += 1. / seeds
				}
			}
		}
		t.Logf("%s: 95%% intervals cover the probability, the market's loss and LRMES %.3f of the time", name, covered)
		for _, share := range covered {
			near(t, name+" coverage", share, 0.95, math.Sqrt(0.95*0.05/seeds))
		}
	}
}

func BenchmarkScenario(b *testing.B) {
	for _, shocks := range allShocks {
		b.Run(string(shocks), func(b *testing.B) {
			m := twoBanks(shocks)
			for b.Loop() {
				simulate(b, m, through(126, 0.4, atMost(21, -0.15)), Options{Workers: 1})
			}
		})
	}
}
