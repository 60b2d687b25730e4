package risk

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/kernel"
	"github.com/tailpath/tailpath/internal/testenv"
)

// A reference is a case of testdata/lrmes.json, from independent importance sampling with millions of paths.
type reference struct {
	Model         string
	Horizon       int
	Fall          float64
	Probability   float64 `json:"crisis_probability"`
	ProbabilitySE float64 `json:"crisis_probability_se"`
	MarketLoss    float64 `json:"market_loss"`
	Assets        []struct {
		Name      string
		LRMES, SE float64
		Capped    float64 `json:"capped_share"`
		P05       float64 `json:"loss_p05"`
		P50       float64 `json:"loss_p50"`
		P95       float64 `json:"loss_p95"`
	}
}

func references(t testing.TB) (cases map[string]reference) {
	t.Helper()
	raw, err := os.ReadFile("testdata/lrmes.json")
	if err == nil {
		err = json.Unmarshal(raw, &cases)
	}
	if err != nil {
		t.Fatal(err)
	}
	return cases
}

func (c reference) scenario() Scenario { return Scenario{Horizon: c.Horizon, Fall: c.Fall} }

func readModel(t testing.TB, path string) *garch.Model {
	t.Helper()
	m, err := garch.ReadFile("testdata/" + path)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func simulate(t testing.TB, m *garch.Model, s Scenario, o Options) *Result {
	t.Helper()
	r, err := Simulate(t.Context(), m, s, o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// near fails unless got is within four of the combined standard errors of want.
func near(t testing.TB, what string, got, want float64, errors ...float64) {
	t.Helper()
	se := 0.0
	for _, e := range errors {
		se = math.Hypot(se, e)
	}
	if !(math.Abs(got-want) <= 4*se) {
		t.Errorf("%s = %.6g, want %.6g ± %.2g", what, got, want, se)
	}
}

// nearQuantile checks a quantile by its level, whose standard error is √(p(1−p)/n) whatever the density.
// The effective n is taken as a quarter of the paths, and the reference has five digits.
func nearQuantile(t testing.TB, l Loss, level, want float64) {
	t.Helper()
	slack := 4 * math.Sqrt(level*(1-level)/(float64(l.Paths)/4))
	if low, high := l.Quantile(level-slack), l.Quantile(level+slack); want < low-1e-5 || want > high+1e-5 {
		t.Errorf("%s: quantile %g = %.5f (%.5f to %.5f), want %.5f", l.Name, level, l.Quantile(level), low, high, want)
	}
}

func TestGuidedMatchesTheReferenceOnEveryKernel(t *testing.T) {
	for _, k := range kernel.Available() {
		for name, c := range references(t) {
			t.Run(k.String()+"/"+name, func(t *testing.T) {
				t.Setenv("TAILPATH_KERNEL", k.String())
				precision := DefaultPrecision
				if len(c.Assets) > 1 && (k == kernel.Go || testing.Short()) {
					precision = 0.004 // the crisis takes half a million paths otherwise
				}
				r := simulate(t, readModel(t, c.Model), c.scenario(), Options{Seed: 1, Precision: precision})
				if r.Kernel != k.String() || r.ProbabilitySE > 0.003*r.Probability {
					t.Errorf("kernel %s, probability %g ± %g", r.Kernel, r.Probability, r.ProbabilitySE)
				}
				near(t, "probability", r.Probability, c.Probability, r.ProbabilitySE, c.ProbabilitySE)
				near(t, "market loss", r.Market.Mean, c.MarketLoss, r.Market.SE, 5e-5)
				for i, want := range c.Assets {
					got := r.Assets[i]
					if got.SE > precision || got.Paths < DefaultMinPaths {
						t.Errorf("%s: se %g on %d paths", got.Name, got.SE, got.Paths)
					}
					near(t, want.Name, got.Mean, want.LRMES, got.SE, want.SE)
					near(t, "capped share", got.CappedShare, want.Capped, math.Sqrt(4*(want.Capped+1e-5)/float64(got.Paths)))
					nearQuantile(t, got.Loss, 0.05, want.P05)
					nearQuantile(t, got.Loss, 0.5, want.P50)
					nearQuantile(t, got.Loss, 0.95, want.P95)
				}
			})
		}
	}
}

func TestThePapersMethodsMatchTheReference(t *testing.T) {
	cases := references(t)
	for _, c := range []struct {
		name    string
		methods []Method
	}{
		{"paper 22d 10%", []Method{ForwardPilots, Parametric, Drift, Rejection}},
		{"paper 126d 40%", []Method{ForwardPilots, Parametric}},
	} {
		for _, method := range c.methods {
			t.Run(c.name+"/"+string(method), func(t *testing.T) {
				want := cases[c.name]
				if want.Horizon > 22 && testing.Short() {
					t.Skip("skipped: takes a second")
				}
				r := simulate(t, readModel(t, want.Model), want.scenario(), Options{Method: method, Seed: 1, Precision: 0.01, MinPaths: 2000})
				near(t, "probability", r.Probability, want.Probability, r.ProbabilitySE, want.ProbabilitySE)
				near(t, "LRMES", r.Assets[0].Mean, want.Assets[0].LRMES, r.Assets[0].SE, want.Assets[0].SE)
			})
		}
	}
}

func TestAnErrorBarThatCannotBeTrustedSaysSo(t *testing.T) {
	for _, method := range []Method{Drift, Rejection} {
		r := simulate(t, garch.Paper(), Scenario{Horizon: 126, Fall: 0.4}, Options{Method: method, MaxPaths: 1 << 16})
		if !warns(r, string(method), "cannot be trusted") {
			t.Errorf("%s: warnings %q", method, r.Warnings)
		}
	}
}

// overSeeds returns the mean error of the first asset's LRMES, that mean's standard error, and the share of
// runs whose two standard errors cover the reference.
func overSeeds(t *testing.T, c reference, seeds int, o Options) (bias, se, coverage float64) {
	model, errors := readModel(t, c.Model), make([]float64, seeds)
	model.Assets = model.Assets[:1]
	for seed := range errors {
		o.Seed = uint64(seed + 1)
		a := simulate(t, model, c.scenario(), o).Assets[0]
		if errors[seed] = a.Mean - c.Assets[0].LRMES; math.Abs(errors[seed]) <= 2*math.Hypot(a.SE, c.Assets[0].SE) {
			coverage++
		}
	}
	bias, sd := stat.MeanStdDev(errors, nil)
	se, coverage = math.Hypot(sd/math.Sqrt(float64(seeds)), c.Assets[0].SE), coverage/float64(seeds)
	t.Logf("bias %.5f ± %.5f, sd %.5f, coverage %.1f%%", bias, se, sd, 100*coverage)
	return bias, se, coverage
}

func TestGuidedErrorBarsCover(t *testing.T) {
	for name, c := range references(t) {
		for _, precision := range []float64{DefaultPrecision, 0.0002} {
			if precision != DefaultPrecision && name != "paper 126d 40%" {
				continue
			}
			t.Run(fmt.Sprint(name, " to ", precision), func(t *testing.T) {
				if name != "paper 22d 10%" || testing.Short() {
					testenv.Long(t)
				}
				bias, se, coverage := overSeeds(t, c, 200, Options{Precision: precision})
				if near(t, "bias", bias, 0, se); coverage < 0.9 {
					t.Errorf("coverage is %g", coverage)
				}
			})
		}
	}
}

// The precision is loose, so that each run stops after its first 32 blocks: the hardest case for an error bar.
func TestResamplingMethodsAreUnbiasedAndCover(t *testing.T) {
	testenv.Long(t)
	for method, mostBias := range map[Method]float64{ForwardPilots: 0.001, Parametric: 0.002} {
		t.Run(string(method), func(t *testing.T) {
			if bias, _, coverage := overSeeds(t, references(t)["paper 126d 40%"], 200, Options{Method: method, Precision: 1}); math.Abs(bias) > mostBias || coverage < 0.85 {
				t.Errorf("bias %g, coverage %g", bias, coverage)
			}
		})
	}
}

func TestThePrintedScoreIsBiased(t *testing.T) {
	testenv.Long(t)
	o := Options{Method: Parametric, Single: &Single{Particles: 12_000, PrintedScore: true}}
	if bias, se, _ := overSeeds(t, references(t)["paper 126d 40%"], 100, o); bias < 4*se {
		t.Errorf("bias %g ± %g", bias, se)
	}
}
