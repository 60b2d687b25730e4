package garch

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/tailpath/tailpath/data"
)

func TestScaleChangesNoShapeParameter(t *testing.T) {
	returns := returnsFrom(typical, draws(seeded(1), 1500, 6))
	for _, shocks := range []Shocks{Normal, StudentT} {
		want := must(FitReturns(returns, Options{Shocks: shocks}))(t)
		for _, scale := range []float64{0.01, 100} {
			got := must(FitReturns(floats.ScaleTo(make([]float64, len(returns)), scale, returns), Options{Shocks: shocks}))(t)
			if !floats.EqualApprox(
				[]float64{got.Alpha, got.Gamma, got.Beta, got.Nu, got.Omega / want.Omega},
				[]float64{want.Alpha, want.Gamma, want.Beta, want.Nu, scale * scale}, 1e-7) {
				t.Errorf("%s × %g: got %v and ν %g, want %v and ν %g", shocks, scale, got.GJR, got.Nu, want.GJR, want.Nu)
			}
		}
	}
}

func TestHeavyTailsAreRecovered(t *testing.T) {
	truth := GJR{Omega: 2e-6, Alpha: 0.03, Gamma: 0.08, Beta: 0.92}
	s := must(FitReturns(returnsFrom(truth, draws(seeded(2), 6000, 4)), Options{Shocks: StudentT}))(t)
	// The bounds are three of the standard errors in testdata/arch.json, scaled from its 2,000 returns to 6,000.
	wantNear(t, "alpha", s.Alpha, truth.Alpha, 0.024)
	wantNear(t, "gamma", s.Gamma, truth.Gamma, 0.044)
	wantNear(t, "beta", s.Beta, truth.Beta, 0.028)
	wantNear(t, "omega", s.Omega, truth.Omega, 1.2e-06)
	wantNear(t, "1/nu", 1/s.Nu, 1.0/4, 0.038)
}

func TestCorrelationDynamicsAreRecovered(t *testing.T) {
	for _, truth := range [][2]float64{{0.02, 0.97}, {0.10, 0.80}} {
		market, asset := simulatedPair(3, 5000, truth[0], truth[1])
		a := must(must(NewFitter(market, Options{}))(t).Asset(asset))(t)
		// Likewise, scaled to 5,000 returns.
		wantNear(t, "a", a.DCC.A, truth[0], 0.023)
		wantNear(t, "b", a.DCC.B, truth[1], 0.062)
	}
}

func TestRawFormIsOnTheScaleOfReturns(t *testing.T) {
	market, asset := simulatedPair(3, 1000, 0.05, 0.9)
	d := must(must(NewFitter(market, Options{Form: Raw}))(t).Asset(asset))(t).DCC
	wantNear(t, "q_bar's cross term", d.QBar[0][1], floats.Dot(market.Returns(), asset.Returns())/1000, 1e-15)
	if d.Form != Raw || d.A == 0 {
		t.Errorf("got %+v", d)
	}
}

func TestVolatilityBreakEndsOnThePersistenceBound(t *testing.T) {
	returns := draws(seeded(4), 2000, 0)
	floats.Scale(0.005, returns[:1000])
	floats.Scale(0.04, returns[1000:])
	s := must(FitReturns(returns, Options{}))(t)
	if v := s.LongRunVariance(); !s.Fit.Capped() || !(v > 0) || math.IsInf(v, 0) {
		t.Errorf("persistence %g, long-run variance %g", s.Persistence(), v)
	}
	wantNear(t, "persistence", s.Persistence(), MaxPersistence, 1e-12)
	if beta, alpha := estimateOf(t, &s, "beta"), estimateOf(t, &s, "alpha"); !beta.OnBound || beta.SE != nil || alpha.SE == nil {
		t.Errorf("beta %+v, alpha %+v; want an error for alpha alone", beta, alpha)
	}
}

func TestAssetsThatCannotBeFittedGiveTheReason(t *testing.T) {
	market, asset := simulatedPair(5, 700, 0.05, 0.9)
	f := must(NewFitter(market, Options{}))(t)
	everyOther := &data.Series{}
	for i := 0; i < asset.Len(); i += 2 {
		everyOther.Dates, everyOther.Prices = append(everyOther.Dates, asset.Dates[i]), append(everyOther.Prices, asset.Prices[i])
	}
	for reason, prices := range map[string]*data.Series{
		"too short: 12 returns, and a fit needs 250": withoutDays(asset, 0, 688),
		"too short: 249 returns":                     withoutDays(asset, 0, 451),
		"flat: the price never changes":              pricesFrom("", make([]float64, 700)),
		"flat: every return is the same":             pricesFrom("", slices.Repeat([]float64{1e-4}, 700)),
		"not changed since 2001-08-23":               pricesFrom("", append(asset.Returns()[:600], make([]float64, 100)...)),
		"ended: its last price is on 2001-11-26":     withoutDays(asset, 696, 701),
		"not daily":                                  everyOther,
		"no prices":                                  {},
	} {
		if _, err := f.Asset(prices); err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("got %v, want %q", err, reason)
		}
	}
	must(f.Asset(withoutDays(asset, 697, 701)))(t) // a price on the fifth day from the end
	must(f.Asset(withoutDays(asset, 0, 450)))(t)
}

func TestAHaltSpansTheSameDaysForMarketAndAsset(t *testing.T) {
	market, asset := simulatedPair(6, 500, 0.05, 0.9)
	f, halted := must(NewFitter(market, Options{}))(t), withoutDays(asset, 100, 105)
	j := f.days.join(halted)
	wantNear(t, "the market's return", j.market[99], math.Log(market.Prices[105]/market.Prices[99]), 1e-14)
	wantNear(t, "the asset's return", j.asset[99], math.Log(asset.Prices[105]/asset.Prices[99]), 0)
	if a := must(f.Asset(halted))(t); a.Returns != 495 || a.Past.known() != 495 || len(a.Past) != 500 || slices.Contains(j.asset, 0) {
		t.Errorf("%d returns, %d of %d residuals; want 495 and no invented zero", a.Returns, a.Past.known(), len(a.Past))
	}
}

func TestTheMarketAsItsOwnAsset(t *testing.T) {
	market, _ := simulatedPair(7, 500, 0, 0)
	for _, form := range []Form{Standardized, Raw} {
		f := must(NewFitter(market, Options{Form: form, Shocks: Empirical}))(t)
		m := f.Model([]Asset{must(f.Asset(market))(t)})
		wantNear(t, "beta", m.Beta(0), 1, 1e-12)
		if err := m.Validate(); err != nil {
			t.Error(err)
		}
	}
}

func TestPathsEndOnTheModelsForecast(t *testing.T) {
	market, asset := simulatedPair(8, 600, 0.05, 0.9)
	f, young := must(NewFitter(market, Options{Mean: true}))(t), withoutDays(asset, 0, 200)
	m := f.Model([]Asset{must(f.Asset(young))(t)})
	p := f.Paths(&m.Assets[0], young)
	if !slices.Equal(p.Dates, young.Dates) {
		t.Fatal("the dates are not the asset's")
	}
	wantNear(t, "volatility", p.Sigma[400], m.Assets[0].NextSigma, 0)
	wantNear(t, "correlation", p.Correlation[400], m.Assets[0].DCC.NextQ.Rho(), 0)
	wantNear(t, "beta", p.Beta[400], m.Beta(0), 1e-15)
}

func TestResidualsAreTheShocksThatMadeTheData(t *testing.T) {
	rng := seeded(9)
	shocks, truth := draws(rng, 3000, 0), draws(rng, 3000, 0)
	f := must(NewFitter(pricesFrom("M", returnsFrom(typical, shocks)), Options{}))(t)
	a := must(f.Asset(pricesFrom("A", returnsFrom(typical, followerShocks(0.05, 0.9, shocks, truth)))))(t)
	if c := stat.Correlation(widened(a.Past), truth, nil); c < 0.995 {
		t.Errorf("correlation with the true residuals is %.4f", c)
	}
}

// Whatever the returns, a fit is refused or can be simulated.
func TestOddReturnsGiveAValidModel(t *testing.T) {
	rng := seeded(10)
	for trial := range 40 {
		market, asset := simulatedPair(uint64(trial), 260, 0.02, 0.9)
		returns := asset.Returns()
		for day := range returns {
			switch trial % 5 {
			case 0:
				returns[day] = 0.05 * math.Round(returns[day]/0.03) // mostly zero
			case 1:
				returns[day] = math.Copysign(0.01, returns[day])
			case 2:
				returns[day] *= math.Exp(float64(day-260) / 25)
			case 3:
				returns[day] = math.Abs(returns[day])
			case 4:
				returns[day] = 1e-3 * rng.NormFloat64() / (1e-3 + rng.Float64())
			}
		}
		options := Options{Shocks: []Shocks{Normal, StudentT, Empirical}[trial%3], Form: []Form{Standardized, Raw}[trial%2], Mean: trial%7 == 0}
		f := must(NewFitter(market, options))(t)
		a, err := f.Asset(pricesFrom("A", returns))
		if err == nil {
			err = f.Model([]Asset{a}).Write(new(strings.Builder))
		}
		if err != nil && !strings.HasPrefix(err.Error(), "flat") {
			t.Errorf("trial %d, %+v: %v", trial, options, err)
		}
	}
}

func BenchmarkFitAsset(b *testing.B) {
	market, asset := simulatedPair(1, 5000, 0.03, 0.95)
	for _, shocks := range []Shocks{Normal, StudentT} {
		b.Run(string(shocks), func(b *testing.B) {
			f := must(NewFitter(market, Options{Shocks: shocks}))(b)
			for b.Loop() {
				must(f.Asset(asset))(b)
			}
		})
	}
}
