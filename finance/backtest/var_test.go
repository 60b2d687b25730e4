package backtest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/finance/risk"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.8g, want %.8g ± %.2g", what, got, want, tolerance)
	}
}

// steadyVaRModel has constant daily volatilities of 1% for the market and 2% for A and B, which
// correlate at 0.6 with it and whose residuals correlate at 0.5.
func steadyVaRModel() *garch.Model {
	series := func(name string, sigma float64) garch.Series {
		return garch.Series{Name: name, GJR: garch.GJR{Omega: sigma * sigma}, NextSigma: sigma}
	}
	q := garch.Q{{1, 0.6}, {0.6, 1}}
	return &garch.Model{
		Market:      series("M", 0.01),
		Assets:      []garch.Asset{{Series: series("A", 0.02), DCC: garch.DCC{QBar: q, NextQ: q}}, {Series: series("B", 0.02), DCC: garch.DCC{QBar: q, NextQ: q}}},
		Correlation: &garch.Correlation{Names: []string{"A", "B"}, Matrix: [][]float64{{1, 0.5}, {0.5, 1}}},
	}
}

func forecast(t *testing.T, m *garch.Model, o Options, values ...float64) *Forecast {
	t.Helper()
	h := &data.Holdings{}
	for i, value := range values {
		h.Positions = append(h.Positions, data.Position{Name: string(rune('A' + i)), Measure: data.ByValue, Value: value})
	}
	book, err := portfolio.New(h, m, nil, portfolio.Options{})
	if err != nil {
		t.Fatal(err)
	}
	f, err := VaR(t.Context(), m, book, o)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// The expected values are SciPy's quantiles and its quadrature of the tail, for σ = 0.02.
func TestVaROfOneDayIsExact(t *testing.T) {
	for _, c := range []struct{ nu, level, valueAtRisk, shortfall float64 }{
		{0, 0.99, 0.0454611717, 0.0518902168},
		{0, 0.95, 0.0323618490, 0.0403884780},
		{4, 0.99, 0.0516103502, 0.0708110171},
		{2.05, 0.999, 0.0635731032, 0.1137775558},
		{30, 0.5, 0.0000000000, 0.0156180415},
	} {
		m := steadyVaRModel()
		if c.nu > 0 {
			m.Shocks, m.Market.Nu, m.Assets[0].Nu, m.Assets[1].Nu = garch.StudentT, 9, c.nu, 9
		}
		r := forecast(t, m, Options{Level: c.level, Days: 1}, 1000)
		near(t, "VaR", r.Series["A"].VaR, c.valueAtRisk, 1e-8)
		near(t, "shortfall", r.Series["A"].ES, c.shortfall, 1e-8)
		near(t, "one position's VaR", r.Book.VaR, 1000*c.valueAtRisk, 1e-5)
	}
}

func TestVaROfEmpiricalDaysCountsThem(t *testing.T) {
	days := empiricalLoss(make([]float64, 250))
	for i, k := range rand.New(rand.NewPCG(1, 1)).Perm(250) {
		days.outcomes[i] = math.Log1p(-float64(k+1) / 1000) // losses of 0.1% to 25%
	}
	near(t, "VaR", days.Quantile(0.99), 0.248, 1e-12)
	near(t, "shortfall", days.Shortfall(0.99), (0.25+0.249+0.248/2)/2.5, 1e-9)
	near(t, "VaR on a whole day", days.Quantile(0.9), 0.225, 1e-12)
}

func TestVaROfTenSteadyDaysIsThatOfOneWideDay(t *testing.T) {
	got, want := forecast(t, steadyVaRModel(), Options{Level: 0.99, Days: 10, Seed: 1}, 1).Series["A"], normalLoss{0.02 * math.Sqrt(10)}
	// A normal 99% quantile from n draws has the standard error 3.73·σ/√n, and the shortfall 4.6·σ/√n.
	se := (1 - got.VaR) * want.sigma / math.Sqrt(float64(got.Paths))
	near(t, "VaR", got.VaR, want.Quantile(0.99), 4*3.73*se)
	near(t, "shortfall", got.ES, want.Shortfall(0.99), 4*4.6*se)
	near(t, "the reported error", got.SE, 3.73*se, 1.5*se)
}

func TestVaROfAHedgedBookMatchesPlainSampling(t *testing.T) {
	const n, rho = 200_000, 0.36 + 0.64*0.5
	rng, losses := rand.New(rand.NewPCG(2, 2)), make([]float64, n)
	for i := range losses {
		a := rng.NormFloat64()
		b := rho*a + math.Sqrt(1-rho*rho)*rng.NormFloat64()
		losses[i] = -1000*math.Expm1(0.02*a) + 800*math.Expm1(0.02*b)
	}
	slices.Sort(losses)
	got := forecast(t, steadyVaRModel(), Options{Level: 0.99, Days: 1, Seed: 1}, 1000, -800).Book
	se := stat.StdDev(losses, nil) * math.Sqrt(1.0/n+1/float64(got.Paths))
	near(t, "VaR", got.VaR, losses[n*99/100], 4*3.73*se)
	near(t, "shortfall", got.ES, stat.Mean(losses[n*99/100:], nil), 4*4.6*se)
}

func TestBaselZonesAreTheRegulations(t *testing.T) {
	for exceedances, want := range map[int]string{0: "green", 4: "green", 5: "yellow", 9: "yellow", 10: "red", 250: "red"} {
		if got := baselZone(exceedances, 250, 0.99); got != want {
			t.Errorf("%d exceedances: %s, want %s", exceedances, got, want)
		}
	}
}

func TestBacktestStatistics(t *testing.T) {
	trials := make([]Trial, 300)
	none := newCoverage(trials, 0.99)
	near(t, "Kupiec with no exceedance", none.Kupiec.Statistic, -600*math.Log(0.99), 1e-9)
	near(t, "independence with no exceedance", none.Independence.P, 1, 0)
	for _, day := range []int{10, 100, 101, 102, 200, 250} {
		trials[day].Loss = 1
	}
	b := newCoverage(trials, 0.99)
	kupiec := 2 * (6*math.Log(0.02/0.01) + 294*math.Log(0.98/0.99))
	// Of 293 days after a miss 4 are hits, and of 6 after a hit 2 are.
	independence := 2 * (4*math.Log(4.0/293) + 289*math.Log(289.0/293) + 2*math.Log(2.0/6) + 4*math.Log(4.0/6) - 6*math.Log(6.0/299) - 293*math.Log(293.0/299))
	near(t, "Kupiec's p", b.Kupiec.P, 2*distuv.UnitNormal.Survival(math.Sqrt(kupiec)), 1e-9)
	near(t, "independence", b.Independence.Statistic, independence, 1e-9)
	near(t, "Christoffersen's p", b.Christoffersen.P, math.Exp(-(kupiec+independence)/2), 1e-9)
	if b.Exceedances != 6 || b.ZoneExceedances != 5 || b.Zone != "yellow" {
		t.Errorf("got %d exceedances, %d in the zone's days, %s", b.Exceedances, b.ZoneExceedances, b.Zone)
	}
}

func TestEqualValuesShareTheirRanks(t *testing.T) {
	if got := fmt.Sprint(midRanks([]float64{5, 1, 5, 7, 5})); got != "[3 1 3 5 3]" {
		t.Errorf("ranks = %s", got)
	}
}

func TestRankingByLogReturnsKeepsTheTail(t *testing.T) {
	m := steadyVaRModel()
	o := risk.Options{Book: map[string]float64{"A": 1000, "B": -800, "M": -100}, MinPaths: 8000, Seed: 1}
	shocks, err := newDayShocks(t.Context(), m, o)
	if err != nil {
		t.Fatal(err)
	}
	whole := shocks.bookLoss(m, o)
	near(t, "VaR", shocks.bookTail(m, o, 0.99).Quantile(0.99), whole.Quantile(0.99), 1e-4)
	// In log returns the variance is 20² + 16² + 1 − 2·0.68·20·16 − 2·0.6·(20 − 16). A quantile's error is 3.73·σ/√n.
	sigma := math.Sqrt(217)
	near(t, "VaR of the drawn shocks", whole.Quantile(0.99), 2.3263*sigma, 4*3.73*sigma/math.Sqrt(8000))
}
