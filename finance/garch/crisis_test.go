package garch

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/tailpath/tailpath/data"
)

// follower returns beta times the market's returns, plus sigma times the shocks.
func follower(market []float64, beta, sigma float64, shocks []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(market)), floats.ScaleTo(make([]float64, len(market)), beta, market), sigma, shocks)
}

func lastReturns(s *data.Series, n int) *data.Series { return s.Between(s.Dates[s.Len()-1-n], 0) }

func fittedMarket(t testing.TB, days int) (*Fitter, []float64) {
	returns := returnsFrom(typical, draws(seeded(7), days, 0))
	return must(NewFitter(pricesFrom("M", returns), Options{Mean: true}))(t), returns
}

// The expected values are the manual's formulas, through gonum's weighted regression.
func TestCrisisEstimatesFollowTheirFormulas(t *testing.T) {
	f, market := fittedMarket(t, 3000)
	fit := func(x, y []float64, halfLife float64) (slope, rSquared, residual, variance float64) {
		w := make([]float64, len(x))
		for i := range w {
			w[i] = math.Pow(0.5, float64(len(w)-1-i)/halfLife)
		}
		_, slope = stat.LinearRegression(x, y, w, true)
		return slope, stat.RNoughtSquared(x, y, w, slope), stat.MomentAbout(2, follower(y, 1, -slope, x), 0, w), stat.MomentAbout(2, x, 0, w)
	}
	weekly := func(x []float64) (sums []float64) {
		for i := range x {
			sums = append(sums, floats.Sum(x[max(0, i-4):i+1]))
		}
		return sums
	}
	for _, beta := range []float64{-0.3, 0.2, 0.7, 1.8} {
		for _, n := range []int{20, 249, 250, 3000} {
			own := follower(market, beta, 0.012, draws(seeded(2), len(market), 0))
			got := must(f.Crisis(lastReturns(pricesFrom("A", own), n)))(t).Crisis
			x, y := market[len(market)-n:], own[len(own)-n:]
			_, _, fast, fastMarket := fit(x, y, 63)
			s, r2, slow, slowMarket := fit(x, y, 756)
			sigma, marketSigma := math.Sqrt(0.75*fast+0.25*slow), math.Sqrt(0.75*fastMarket+0.25*slowMarket)
			long, k, b := s, 0.7*(1-r2), math.Sqrt(0.33*0.33+1/float64(n))
			if n >= 250 {
				s, r2, _, _ = fit(weekly(x), weekly(y), 378)
				long, _, _, _ = fit(weekly(x), weekly(y), 2520)
				_, _, week, _ := fit(weekly(x), weekly(y), 756)
				k, b, sigma = 0.3*(1-r2), 0.33, sigma*math.Sqrt(week/(5*slow))
			}
			what := fmt.Sprintf("beta %g, %d returns: ", beta, n)
			wantNear(t, what+"beta", got.Beta, (1-k)*s+k*max(0, min(1, 2.5*long)), 1e-9)
			wantNear(t, what+"sigma", got.Sigma, sigma, 1e-9)
			wantNear(t, what+"beta_sd", got.BetaSD, b*sigma/marketSigma, 1e-9)
		}
	}
}

// Four of a week's five returns overlap the market's, where no daily one does.
func TestCrisisBetaSeesThroughALateClose(t *testing.T) {
	f, market := fittedMarket(t, 3000)
	late := must(f.Asset(pricesFrom("A", append([]float64{0}, market[:len(market)-1]...))))(t)
	wantNear(t, "beta", late.Crisis.Beta, 0.8+0.3*(1-0.64)*0.2, 0.08)
}

func TestTheMarketUnderAnotherNameHasNoCrisisResidual(t *testing.T) {
	f, market := fittedMarket(t, 600)
	m := f.Model([]Asset{must(f.Asset(withoutDays(pricesFrom("A", market), 580, 590)))(t)})
	for _, name := range []string{"A", "M"} {
		c, ok := m.Crisis(name)
		if wantNear(t, "beta", c.Beta, 1, 1e-12); !ok || c.Sigma != 0 || c.BetaSD != 0 {
			t.Errorf("%s has %+v, %v", name, c, ok)
		}
	}
	if _, ok := m.Crisis("B"); ok || !m.Calibrated() || Paper().Calibrated() || Paper().CrisisCorrelated() {
		t.Error("a series or a model without a Crisis passes for one with it, or the reverse")
	}
}

func TestSeriesWithoutACrisisGiveTheReason(t *testing.T) {
	f, market := fittedMarket(t, 600)
	whole := pricesFrom("A", market)
	for want, prices := range map[string]*data.Series{
		"too short: 19 returns":           lastReturns(whole, 19),
		"flat: the price never changes":   lastReturns(pricesFrom("A", make([]float64, 600)), 60),
		"flat: the price has not changed": lastReturns(pricesFrom("A", slices.Concat(market[:575], make([]float64, 25))), 60),
		"ended":                           pricesFrom("A", market[:100]),
		"no prices":                       {Name: "A"},
	} {
		if _, err := f.Crisis(prices); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// crisisModel has the residuals of sectorModel. Every third series has only its last few returns.
func crisisModel(t testing.TB, series, days, few int) *Model {
	f, market := fittedMarket(t, days)
	m := f.Model(nil)
	for i, a := range sectorModel(series, days).Assets {
		prices := pricesFrom(a.Name, follower(market, 1, 0.01, widened(a.Past)))
		if i%3 == 1 {
			prices = lastReturns(prices, few)
		}
		m.CrisisOnly = append(m.CrisisOnly, must(f.Crisis(prices))(t))
	}
	return m
}

func TestCrisisLoadingsKeepSectorsAndAHedge(t *testing.T) {
	m := crisisModel(t, 150, 1600, 1600)
	all := namesOf(m.CrisisOnly)
	for _, names := range [][]string{all, slices.Concat(all[:49], all[149:])} {
		l := m.CrisisLoadings(append(slices.Clone(names), "M"))
		wantUnitVariances(t, l)
		var within, across []float64
		for j := range 49 {
			for k := range j {
				if (j-k)%5 == 0 {
					within = append(within, l.correlation(j, k))
				} else {
					across = append(across, l.correlation(j, k))
				}
			}
		}
		// One pair's standard error is at most 1/√333, and there are five sectors.
		wantNear(t, "within a sector", stat.Mean(within, nil), 0.5, 3/math.Sqrt(333*5))
		wantNear(t, "across sectors", stat.Mean(across, nil), 0, 3/math.Sqrt(333*5))
		wantNear(t, "the hedge", l.correlation(0, len(names)-1), 0.99, 0.005)
		wantNear(t, "the market's own part", l.Own[len(names)], 1, 0)
		if len(names) > maxExact && l.Factors > 8 {
			t.Errorf("%d factors for five sectors and a hedge", l.Factors)
		}
	}
}

func TestCrisisLoadingsSurviveTheFileInAnyOrder(t *testing.T) {
	for _, c := range []struct {
		series, few int
		mended      bool
	}{{6, 400, false}, {40, 35, true}, {120, 35, false}} {
		m := crisisModel(t, c.series, 400, c.few)
		stored := must(Read(strings.NewReader(written(t, m)), "model.json"))(t)
		if (stored.CrisisCorrelation == nil) != (c.series > maxExact) || (stored.CrisisPairwise != nil) != c.mended {
			t.Errorf("%d series are stored in the wrong form", c.series)
		}
		for _, names := range [][]string{namesOf(m.CrisisOnly), {"S5", "S0", "S1"}} {
			want := m.CrisisLoadings(names)
			slices.Reverse(names)
			got := stored.CrisisLoadings(names)
			slices.Reverse(got.Common)
			if slices.Reverse(got.Own); !reflect.DeepEqual(got, want) {
				t.Errorf("%d of %d series: the file gives other loadings", len(names), c.series)
			}
		}
	}
}

func TestAnEditedCrisisCorrelationCounts(t *testing.T) {
	m, pair := crisisModel(t, 40, 400, 35).Compact(), []string{"S0", "S5"}
	m.CrisisCorrelation.Matrix = correlationMatrix(40, func(int, int) float64 { return 0.25 })
	wantNear(t, "the edited correlation", m.CrisisLoadings(pair).correlation(0, 1), 0.25, 1e-12)
	m.CrisisCorrelation = nil
	if l := m.CrisisLoadings(pair); l.Factors != 0 || l.Own[0] != 1 || m.CrisisCorrelated() {
		t.Errorf("without a correlation the loadings are %+v", l)
	}
}

func BenchmarkCrisisLoadings500(b *testing.B) {
	m := crisisModel(b, 500, 1600, 1600)
	for b.Loop() {
		m.CrisisLoadings(namesOf(m.CrisisOnly))
	}
}

func BenchmarkCrisisFit(b *testing.B) {
	f, market := fittedMarket(b, 7000)
	j := f.days.join(pricesFrom("A", follower(market, 1, 0.01, draws(seeded(2), 7000, 0))))
	for b.Loop() {
		f.days.fitCrisis(j)
	}
}
