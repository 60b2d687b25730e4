package garch

import (
	"encoding/json"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/testenv"
)

// The figures in fits.json come from an independent fitter, with twelve starts of SLSQP.
func TestFitsMatchTheReference(t *testing.T) {
	var cases map[string]struct {
		File, Asset  string
		First, Last  data.Date
		Returns      int
		Fit          Asset
		LogLik       float64
		MarketLogLik float64 `json:"market_loglik"`
	}
	if err := json.Unmarshal(must(os.ReadFile("testdata/fits.json"))(t), &cases); err != nil {
		t.Fatal(err)
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			series := sharedPrices(t, c.File)
			f := must(NewFitter(data.Find(series, "SP500").Between(c.First, c.Last), Options{}))(t)
			a := must(f.Asset(data.Find(series, c.Asset).Between(c.First, c.Last)))(t)
			wantNear(t, "market log-likelihood", f.Market.LogLik, c.MarketLogLik, 1e-3)
			wantNear(t, "log-likelihood", a.LogLik, c.LogLik, 1e-3)
			wantNear(t, "returns", float64(a.Returns), float64(c.Returns), 0)
			wantNear(t, "next sigma", a.NextSigma, c.Fit.NextSigma, 1e-4*c.Fit.NextSigma)
			wantNear(t, "a", a.DCC.A, c.Fit.DCC.A, 1e-4)
			wantNear(t, "b", a.DCC.B, c.Fit.DCC.B, 1e-3)
			wantNear(t, "next correlation", a.DCC.NextQ.Rho(), c.Fit.DCC.NextQ.Rho(), 1e-4)
		})
	}
}

// bench/peers/arch_reference.py wrote arch.json. Its derivatives are numerical, so errors agree to half a percent.
func TestEstimatesAndErrorsMatchPythonsArch(t *testing.T) {
	var reference struct {
		Normal, T, DCC struct {
			LogLik    float64
			Estimates []Estimate
		}
		Market []float64 `json:"market_bp"`
		Asset  []float64 `json:"asset_bp"`
	}
	if err := json.Unmarshal(must(os.ReadFile("testdata/arch.json"))(t), &reference); err != nil {
		t.Fatal(err)
	}
	floats.Scale(1e-4, reference.Market)
	floats.Scale(1e-4, reference.Asset)
	f := must(NewFitter(pricesFrom("M", reference.Market), Options{}))(t)
	student := must(FitReturns(reference.Market, Options{Shocks: StudentT}))(t)
	asset := must(f.Asset(pricesFrom("A", reference.Asset)))(t)
	wantNear(t, "normal log-likelihood", f.Market.LogLik, reference.Normal.LogLik, 1e-4)
	wantNear(t, "t log-likelihood", student.LogLik, reference.T.LogLik, 1e-4)
	compare := func(fit string, s *Series, estimates []Estimate, count int) {
		wantNear(t, fit+" estimates", float64(len(estimates)), float64(count), 0)
		for _, want := range estimates {
			got, what := estimateOf(t, s, want.Name), fit+" "+want.Name
			if got.SE == nil || got.RobustSE == nil {
				t.Fatalf("%s has no standard error", what)
			}
			wantNear(t, what, got.Value, want.Value, 0.001**want.SE)
			wantNear(t, what+" error", *got.SE, *want.SE, 0.005**want.SE)
			wantNear(t, what+" robust error", *got.RobustSE, *want.RobustSE, 0.005**want.RobustSE)
		}
	}
	compare("normal", &f.Market, reference.Normal.Estimates, 4)
	compare("t", &student, reference.T.Estimates, 5)
	compare("DCC", &asset.Series, reference.DCC.Estimates, 2)
}

// The benchmark of Fiorentini, Calzolari and Panattoni (1996).
func TestDEMGBPBenchmark(t *testing.T) {
	var returns []float64
	for _, cell := range strings.Fields(string(must(os.ReadFile(testenv.Shared(t, "data/prices/dem2gbp.csv")))(t)))[1:] {
		returns = append(returns, must(strconv.ParseFloat(cell, 64))(t))
	}
	s := must(FitReturns(returns, Options{Mean: true, Symmetric: true}))(t)
	wantNear(t, "log-likelihood", s.LogLik, -1106.6079, 1e-4)
	for name, want := range map[string][3]float64{
		"mu":    {-0.00619041, 0.00846212, 0.00918935},
		"omega": {0.0107613, 0.00285271, 0.00649319},
		"alpha": {0.153134, 0.0265228, 0.0535317},
		"beta":  {0.805974, 0.0335527, 0.0724614},
	} {
		e := estimateOf(t, &s, name)
		for i, got := range []float64{e.Value, *e.SE, *e.RobustSE} {
			wantNear(t, name+[]string{"", " error", " robust error"}[i], got, want[i], 2e-5*math.Abs(want[i]))
		}
	}
}

func TestAlphaOfTheIndexEndsOnItsBound(t *testing.T) {
	f := must(NewFitter(sharedPrices(t, "sp500_citi_2012_2017.csv")[0], Options{}))(t)
	if e := estimateOf(t, &f.Market, "alpha"); e.Value != 0 || !e.OnBound || e.SE != nil || e.RobustSE != nil {
		t.Errorf("alpha is %+v; want exactly 0, on its bound, with no errors", e)
	}
	wantNear(t, "gamma", f.Market.Gamma, 0.328, 0.001)
}

// The expected values are those of statsmodels' acorr_ljungbox and het_arch on the same shocks.
func TestResidualChecksMatchStatsmodels(t *testing.T) {
	shocks := make([]float64, 400)
	for i := range shocks {
		shocks[i] = (float64(i*i*7919%1009)/1009 - 0.5) * (1 + float64(i/25%2)/2)
	}
	for i, c := range checkResiduals(shocks) {
		want := [][2]float64{{6.2431978, 0.7944337}, {40.7189964, 0.0000127}, {17.5070469, 0.0036321}}[i]
		wantNear(t, c.Name, c.Statistic, want[0], 1e-6)
		wantNear(t, c.Name+" p", c.P, want[1], 1e-6)
	}
}
