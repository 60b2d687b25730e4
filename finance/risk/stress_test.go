package risk

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/testenv"
)

// stressReference is testdata/stress.json, which two independent programs agree on.
type stressReference struct {
	Model json.RawMessage
	Book  map[string]float64
	Cases []stressCase
	model *garch.Model
	nav   float64
}

type stressCase struct {
	Shocks           []string
	Probability      *float64
	EffectivePaths   float64            `json:"effective_paths"`
	MarketLoss       float64            `json:"market_loss"`
	CrisisLoss       map[string]float64 `json:"crisis_loss"`
	SE               map[string]float64
	ExpectedLoss     float64 `json:"expected_loss"`
	LossP95          float64 `json:"loss_p95"`
	TailLoss         float64 `json:"tail_loss"`
	Floor            float64
	FloorProbability float64 `json:"floor_probability"`
	WorstLoss        float64 `json:"worst_loss"`
}

func readStress(t testing.TB) (ref stressReference) {
	t.Helper()
	raw, err := os.ReadFile("testdata/stress.json")
	if err == nil {
		err = json.Unmarshal(raw, &ref)
	}
	if err == nil {
		ref.model, err = garch.Read(bytes.NewReader(ref.Model), "stress.json")
	}
	if err != nil {
		t.Fatal(err)
	}
	for _, value := range ref.Book {
		ref.nav += value
	}
	delete(ref.Book, "cash")
	return ref
}

func (ref stressReference) scenario(typed ...string) Scenario {
	s := Scenario{Horizon: 126}
	for _, shock := range typed {
		name, bounds, _ := strings.Cut(shock, "=")
		percent, _ := strconv.ParseFloat(strings.Trim(bounds, ".%"), 64)
		parsed := Shock{Name: name, Low: percent / 100, High: percent / 100}
		if strings.HasPrefix(bounds, "..") {
			parsed.Low = math.Inf(-1)
		} else if strings.HasSuffix(bounds, "..") {
			parsed.High = math.Inf(1)
		}
		if name == "book" {
			parsed.Weights = map[string]float64{}
			for held, value := range ref.Book {
				parsed.Weights[held] = value / ref.nav
			}
		}
		s.Shocks = append(s.Shocks, parsed)
	}
	return s
}

func crisisOf(r *Result, name string) Loss {
	return r.Crisis[slices.IndexFunc(r.Crisis, func(l Loss) bool { return l.Name == name })]
}

// printed is the standard deviation of rounding to the reference's four decimals.
const printed = 0.00003

func (c stressCase) check(t *testing.T, r *Result) {
	t.Helper()
	near(t, "the market's loss", r.Market.Mean, c.MarketLoss, r.Market.SE, c.SE["INDEX"], printed)
	near(t, "the book's loss", r.Book.Mean, c.ExpectedLoss, r.Book.SE, c.SE["book"])
	for name, want := range c.CrisisLoss {
		near(t, name, crisisOf(r, name).Mean, want, crisisOf(r, name).SE, c.SE[name], printed)
	}
	if c.Probability != nil {
		near(t, "the probability", r.Probability, *c.Probability, r.ProbabilitySE, *c.Probability/math.Sqrt(c.EffectivePaths))
	}
}

func TestShocksMatchTheReference(t *testing.T) {
	ref := readStress(t)
	for _, c := range ref.Cases {
		t.Run(strings.Join(c.Shocks, " "), func(t *testing.T) {
			const paths = 1 << 16
			r := simulate(t, ref.model, ref.scenario(c.Shocks...), Options{LossModel: Calibrated, SkipLRMES: true, Book: ref.Book, MinPaths: paths, WorstLoss: c.Floor > 0})
			c.check(t, r)
			relative := math.Sqrt(1/c.EffectivePaths + 4.0/paths) // a quarter of the paths count, at least
			near(t, "the 95% loss", r.Book.Quantile(0.95), c.LossP95, relative*c.LossP95)
			near(t, "the tail loss", r.Book.Shortfall(0.95), c.TailLoss, relative*c.TailLoss)
			if c.Floor > 0 {
				near(t, "the floor's probability", r.Book.Worst.Above((1-c.Floor)*ref.nav), c.FloorProbability, relative*math.Sqrt(c.FloorProbability))
				near(t, "the worst loss", r.Book.Worst.Shortfall(0), c.WorstLoss, relative*c.WorstLoss/2)
			}
			if t.Logf("%d paths, probability ±%.2g%%, book ±%.0f", r.Paths, 100*r.ProbabilitySE/r.Probability, r.Book.SE); len(r.Warnings) > 0 {
				t.Errorf("warnings %q", r.Warnings)
			}
		})
	}
}

func TestEveryMethodGivesTheCalibratedReferenceAndLeavesLRMESAlone(t *testing.T) {
	ref := readStress(t)
	for _, method := range Methods() {
		t.Run(string(method), func(t *testing.T) {
			fall, o := Scenario{Horizon: 126, Fall: 0.2}, Options{Method: method, Precision: 0.02, MinPaths: 2048, Book: ref.Book}
			released := simulate(t, ref.model, fall, o)
			o.LossModel = Calibrated
			r := simulate(t, ref.model, fall, o)
			ref.Cases[0].check(t, r)
			if fmt.Sprint(r.Assets) != fmt.Sprint(released.Assets) || released.Crisis[0].Mean != released.Assets[0].Mean {
				t.Error("the loss model changed LRMES")
			}
		})
	}
}

// TestStressErrorBarsCover is short unless the long tests are asked for.
func TestStressErrorBarsCover(t *testing.T) {
	ref := readStress(t)
	for i, c := range ref.Cases {
		t.Run(strings.Join(c.Shocks, " "), func(t *testing.T) {
			if i > 0 || testing.Short() {
				testenv.Long(t)
			}
			const seeds = 200
			var covered [3]float64
			scenario, o := ref.scenario(c.Shocks...), Options{LossModel: Calibrated, SkipLRMES: true, Book: ref.Book, Seed: seeds, MinPaths: 1 << 20, MaxPaths: 1 << 21}
			truth := simulate(t, ref.model, scenario, o) // the reference's own error would be the same in every run
			c.check(t, truth)
			for o.Seed = range uint64(seeds) {
				o.MinPaths = 0
				r := simulate(t, ref.model, scenario, o)
				asset, trueAsset := crisisOf(r, "BROKER"), crisisOf(truth, "BROKER")
				errors := []float64{
					(r.Book.Mean - truth.Book.Mean) / math.Hypot(r.Book.SE, truth.Book.SE),
					(asset.Mean - trueAsset.Mean) / math.Hypot(asset.SE, trueAsset.SE),
					(r.Probability - truth.Probability) / math.Hypot(r.ProbabilitySE, truth.ProbabilitySE),
				}
				for k, z := range errors {
					if math.Abs(z) <= 2 {
						covered[k] += 1.0 / seeds
					}
				}
			}
			if t.Logf("two standard errors cover the book, an asset and the probability %.3f of the time", covered); slices.Min(covered[:]) < 0.9 {
				t.Fail()
			}
		})
	}
}

// steadyCrisis has constant volatility, and assets with a beta of 1, for which X = M + σ·W + b·Z·M − (σ²·t + b²·M²)/2 exactly.
func steadyCrisis(correlation float64, crisis garch.Crisis, names ...string) *garch.Model {
	m := steadyModel(0.01)
	for _, name := range names {
		a := steadyAsset(name, 0.02, 0.5)
		a.Crisis = &crisis
		m.Assets = append(m.Assets, a)
	}
	m.CrisisCorrelation = evenCorrelation(m, correlation)
	return m
}

// overTheMarket integrates f(M, median of X, its sd) against the density of M, for a model of steadyCrisis over 126 days.
func overTheMarket(c garch.Crisis, f func(m, median, sd float64) float64) float64 {
	marketSD := 0.01 * math.Sqrt(126)
	return quad.Fixed(func(z float64) float64 {
		m := z * marketSD
		variance := 126*c.Sigma*c.Sigma + square(c.BetaSD*m)
		return math.Exp(-z*z/2) / math.Sqrt(2*math.Pi) * f(m, m-variance/2, math.Sqrt(variance))
	}, -12, 12, 2000, nil, 0)
}

func TestAVeryRareShockMatchesQuadrature(t *testing.T) {
	c := garch.Crisis{Beta: 1, Sigma: 0.01, BetaSD: 0.1}
	bound := math.Log(0.345)
	probability := overTheMarket(c, func(_, median, sd float64) float64 { return cdf((bound - median) / sd) })
	marketLoss := overTheMarket(c, func(m, median, sd float64) float64 { return -math.Expm1(m) * cdf((bound-median)/sd) }) / probability
	loss := 1 - overTheMarket(c, func(m, median, sd float64) float64 { return math.Exp(m) * cdf((bound-median)/sd-sd) })/probability
	if probability < 3e-11 || probability > 3e-10 {
		t.Fatalf("the case has the probability %g", probability)
	}
	// Twins' mean is either of them, so the search along a sum must find the same.
	for _, shock := range []Shock{{Name: "A"}, {Name: "twins", Weights: map[string]float64{"A": 0.5, "B": 0.5}}} {
		shock.Low, shock.High = math.Inf(-1), -0.655
		r := simulate(t, steadyCrisis(1, c, "A", "B"), Scenario{Horizon: 126, Shocks: []Shock{shock}}, Options{LossModel: Calibrated})
		near(t, "the probability", r.Probability, probability, r.ProbabilitySE)
		near(t, "the market's loss", r.Market.Mean, marketLoss, r.Market.SE)
		near(t, "the asset's loss", r.Crisis[1].Mean, loss, r.Crisis[1].SE)
		if t.Logf("%s: %.4g for %.4g, on %d paths", shock, r.Probability, probability, r.Paths); r.Paths > 1<<17 {
			t.Errorf("it took %d paths", r.Paths)
		}
	}
}

// A short straddle loses on both sides, and settles before the horizon.
func TestReverseStressFindsBothSidesOfAStraddle(t *testing.T) {
	c := garch.Crisis{Beta: 1, Sigma: 0.02}
	straddle := Payoff{Series: []string{"A"}, Day: 63, Loss: func(dst []float32, p Paths) {
		for i, loss := range p.Losses[0] {
			dst[i] = -max(loss, -loss)
		}
	}}
	mean, sd := -63*c.Sigma*c.Sigma/2, math.Sqrt(63*(c.Sigma*c.Sigma+0.01*0.01))
	want := cdf((math.Log(0.65)-mean)/sd) + cdf((mean-math.Log(1.35))/sd)
	shock := Shock{Name: "book", Weights: map[string]float64{"straddle": -1}, Low: math.Inf(-1), High: -0.35}
	r := simulate(t, steadyCrisis(0, c, "A"), Scenario{Horizon: 126, Shocks: []Shock{shock}},
		Options{LossModel: Calibrated, Book: map[string]float64{"straddle": -1}, Payoffs: map[string]Payoff{"straddle": straddle}, WorstLoss: true})
	near(t, "the probability", r.Probability, want, r.ProbabilitySE)
	if r.Book.Quantile(0) < 0.35-1e-5 || r.Book.Worst.Quantile(0) < 0.35-1e-5 || r.ProbabilitySE > 0.01*want {
		t.Errorf("the least loss is %g, and the least on the way %g; the probability is ±%g", r.Book.Quantile(0), r.Book.Worst.Quantile(0), r.ProbabilitySE)
	}
}

// Plain sampling of the free model, keeping what meets the shocks, checks a neutral book and several sums at once.
func TestSumsMatchRejection(t *testing.T) {
	ref := readStress(t)
	free := simulate(t, ref.model, Scenario{Horizon: 63}, Options{LossModel: Calibrated, SkipLRMES: true, Book: ref.Book, MinPaths: 1 << 19, Seed: 99})
	banks, others := map[string]float64{"BANK": 0.5, "BROKER": 0.5}, map[string]float64{"OIL": 0.5, "BOND": 0.5}
	for name, shocks := range map[string][]Shock{
		"neutral":            {{Name: "book", Weights: map[string]float64{"BANK": 1.15, "BROKER": -1}, Low: math.Inf(-1), High: -0.2}},
		"two groups":         {{Name: "banks", Weights: banks, Low: math.Inf(-1), High: -0.15}, {Name: "others", Weights: others, Low: -0.1, High: -0.05}},
		"an exact group":     {{Name: "banks", Weights: banks, Low: -0.1, High: -0.1}},
		"a group and a name": {{Name: "banks", Weights: banks, Low: 0.1, High: math.Inf(1)}, {Name: "BANK", Weights: map[string]float64{"BANK": 1}, Low: -0.5, High: 0.1}},
		"a leveraged fund":   {{Name: "TRIPLE", Weights: map[string]float64{"TRIPLE": 1}, Low: -0.41, High: -0.4}},
	} {
		t.Run(name, func(t *testing.T) {
			var oil []float64
			for p := range free.Book.Paths() {
				for i := range p.Weights {
					if !slices.ContainsFunc(shocks, func(s Shock) bool { return !s.metOn(p, i) }) {
						oil = append(oil, float64(p.Losses[slices.Index(p.Names, "OIL")][i]))
					}
				}
			}
			r := simulate(t, ref.model, Scenario{Horizon: 63, Shocks: shocks}, Options{LossModel: Calibrated})
			want, se := meanAndError(oil)
			near(t, "OIL's loss", crisisOf(r, "OIL").Mean, want, crisisOf(r, "OIL").SE, se)
			near(t, "the probability", r.Probability, float64(len(oil))/(1<<19), r.ProbabilitySE, math.Sqrt(2*float64(len(oil)))/(1<<19))
			if t.Logf("%.4g on %d paths", r.Probability, r.Paths); len(r.Warnings) > 0 {
				t.Errorf("warnings %q", r.Warnings)
			}
		})
	}
}

func (s Shock) metOn(p Paths, path int) bool {
	sum, slack := 0.0, 0.0
	for k, name := range p.Names {
		sum -= s.Weights[name] * float64(p.Losses[k][path])
	}
	if s.exact() {
		slack = exactBand
	}
	return s.Low-slack <= sum && sum <= s.High+slack
}

func TestImpossibleShocksAreNamed(t *testing.T) {
	ref := readStress(t)
	for cause, typed := range map[string][]string{
		"TRIPLE=10% and INDEX=-20% contradict":     {"TRIPLE=10%", "INDEX=-20%"},
		"TRIPLE=10%.. and INDEX=..-20% contradict": {"TRIPLE=10%..", "INDEX=..-20%"},
		"BANK=..-30% and BANK=-10%.. contradict":   {"BANK=..-30%", "BANK=-10%.."},
		`"NOBODY" is not a series`:                 {"NOBODY=-10%"},
		"BANK cannot fall by 100%":                 {"BANK=-130%"},
		"no path of the model meets shock book=.":  {"book=..-5000%"},
	} {
		if _, err := Simulate(t.Context(), ref.model, ref.scenario(typed...), Options{LossModel: Calibrated}); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: got %v, want %q", typed, err, cause)
		}
	}
	if r := simulate(t, ref.model, ref.scenario("BOND=-60%", "INDEX=-10%.."), Options{LossModel: Calibrated, MaxPaths: 1 << 15}); !warns(r, "all but rules") {
		t.Errorf("the probability is %g, and the warnings are %q", r.Probability, r.Warnings)
	}
}

func TestStressDigitsDependOnNeitherWorkersNorOrderNorTheFloor(t *testing.T) {
	ref := readStress(t)
	s, o := ref.scenario("book=..-15%", "OIL=-10%"), Options{LossModel: Calibrated, Book: ref.Book, MaxPaths: 1 << 12, Workers: 2}
	first := simulate(t, ref.model, s, o)
	slices.Reverse(ref.model.Assets)
	o.Workers, o.WorstLoss = 1, true
	if second := simulate(t, ref.model, s, o); first.Book.Mean != second.Book.Mean || crisisOf(first, "BANK").Mean != crisisOf(second, "BANK").Mean {
		t.Errorf("the book loses %v, and then %v", first.Book.Mean, second.Book.Mean)
	}
}

func TestCompoundingMatchesTheDailyProduct(t *testing.T) {
	returns := []float32{-0.01, 0.02, -0.14, 0.139, -0.3, 0.05, 0.25, 0}
	var c compounding
	c.start(0, newRunawayBounds(0), &marketBlock{returns: returns, weights: []float64{1}})
	for day := range returns {
		c.advance(day + 1)
		for _, beta := range []float64{-4, -3, -0.2, 0, 1, 1.5, 3, 5} {
			growth := 1.0
			for _, m := range returns[:day+1] {
				growth *= max(0, 1+beta*math.Expm1(float64(m)))
			}
			if got := math.Exp(float64(c.logGrowth(nil, beta)[0])); math.Abs(got-growth) > 1e-6+4e-4*growth*math.Pow(math.Abs(beta)/largeBeta, powers+1) {
				t.Errorf("a beta of %g grows to %g by day %d, want %g", beta, got, day+1, growth)
			}
		}
	}
}

func TestAnExactShockIsReportedExactly(t *testing.T) {
	ref := readStress(t)
	r := simulate(t, ref.model, ref.scenario("INDEX=-20%", "OIL=-50%"), Options{LossModel: Calibrated})
	if oil := crisisOf(r, "OIL"); r.Market.Mean != 0.2 || oil.Mean != 0.5 || oil.SE != 0 || oil.Quantile(0.95) != 0.5 {
		t.Errorf("the market loses %v, and OIL %v ± %v", r.Market.Mean, oil.Mean, oil.SE)
	}
}

func TestAShockThatTheModelBlamesOnAnUnheardOfCrashIsDoubted(t *testing.T) {
	ref := readStress(t)
	ref.model.Assets[ref.model.Index("BOND")].Crisis = &garch.Crisis{Sigma: 0.0005, BetaSD: 0.02}
	if r := simulate(t, ref.model, ref.scenario("BOND=..-10%"), Options{LossModel: Calibrated, MaxPaths: 1 << 14}); !warns(r, "likeliest way") {
		t.Errorf("the market loses %g, and the warnings are %q", r.Market.Mean, r.Warnings)
	}
}

func TestAnImplausibleScenarioEndsSoon(t *testing.T) {
	m := steadyCrisis(0, garch.Crisis{Beta: 1, Sigma: 0.02, BetaSD: 0.3}, "A")
	rise := Shock{Name: m.Market.Name, Low: 1.5, High: 1.5}
	r := simulate(t, m, Scenario{Horizon: 21, Shocks: []Shock{rise}}, Options{LossModel: Calibrated, SkipLRMES: true, Precision: 1e-5, Book: map[string]float64{"A": 1}})
	if !warns(r, "all but rules") || r.Market.Paths > 1<<18 {
		t.Errorf("it took %d paths, with the warnings %q", r.Market.Paths, r.Warnings)
	}
}
