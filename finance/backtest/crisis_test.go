package backtest

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/finance/risk"
)

func compounded(name string, days int, logReturn func(day int) float64) *data.Series {
	s := &data.Series{Name: name, Dates: []data.Date{data.NewDate(2000, 1, 1)}, Prices: []float64{100}}
	for day := range days {
		s.Dates, s.Prices = append(s.Dates, s.Dates[day]+1), append(s.Prices, s.Prices[day]*math.Exp(logReturn(day)))
	}
	s.Close = s.Prices
	return s
}

func succeeds[T any](v T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
}

func wantWithin(t *testing.T, what string, got, low, high float64) {
	t.Helper()
	if !(got >= low && got <= high) {
		t.Errorf("%s is %.4f, want %.4f to %.4f", what, got, low, high)
	}
}

func TestFallsAreTheDeepestThatDoNotOverlap(t *testing.T) {
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 0))
		market := compounded("M", 800, func(int) float64 { return 0.02 * rng.NormFloat64() })
		horizon := 5 + rng.IntN(60)
		// Brute force: of all spans, take the deepest that overlaps none taken, until none is left.
		var want []portfolio.Span
		for {
			best, deepest := portfolio.Span{}, 0.08
			for i := 500; i < market.Len(); i++ {
				for j := i + 5; j <= min(i+horizon, market.Len()-1); j++ {
					s, loss := portfolio.Span{From: market.Dates[i], To: market.Dates[j]}, 1-market.Prices[j]/market.Prices[i]
					if loss > deepest && !slices.ContainsFunc(want, func(o portfolio.Span) bool { return s.From < o.To && o.From < s.To }) {
						best, deepest = s, loss
					}
				}
			}
			if best.From == 0 {
				break
			}
			want = append(want, best)
		}
		slices.SortFunc(want, func(a, b portfolio.Span) int { return int(a.From - b.From) })
		if got := Falls(market, horizon, 0.08); len(want) == 0 || !slices.Equal(got, want) {
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

// A world is a market, first, and assets.
type world []*data.Series

func (w world) find(name string) *data.Series { return data.Find(w, name) }

func (w world) fit(_ context.Context, asOf data.Date) (*garch.Model, error) {
	fitter, err := garch.NewFitter(w[0].Between(0, asOf), garch.Options{})
	if err != nil {
		return nil, err
	}
	model := fitter.Model(nil)
	for _, s := range w[1:] {
		if asset, err := fitter.Asset(s.Between(0, asOf)); err == nil {
			model.Assets = append(model.Assets, asset)
		} else if alone, err := fitter.Crisis(s.Between(0, asOf)); err == nil {
			model.CrisisOnly = append(model.CrisisOnly, alone)
		}
	}
	return model, nil
}

func (w world) test(falls ...portfolio.Span) CrisisTest {
	return CrisisTest{Falls: falls, Prices: w.find, Fit: w.fit, Sampling: risk.Options{Precision: 0.01}}
}

const worldDays, crashDay, crashDays = 1100, 1000, 40

// crashingWorld follows the calibrated model: stocks have betas from 0.6 to 1.4, and in the crash others.
func crashingWorld(stocks int) (w world, crash portfolio.Span) {
	rng, variance := rand.New(rand.NewPCG(3, 0)), 1e-4
	inCrash := func(day int) bool { return day >= crashDay && day < crashDay+crashDays }
	w = world{compounded("M", worldDays, func(day int) float64 {
		shock := rng.NormFloat64()
		if inCrash(day) {
			shock -= 0.6
		}
		r := math.Sqrt(variance) * shock
		variance = 3e-6 + 0.02*r*r + 0.14*r*min(r, 0) + 0.88*variance
		return r
	})}
	market := w[0].Returns()
	for i := range stocks {
		beta, surprise := 0.6+0.8*rng.Float64(), 0.33*1.2*rng.NormFloat64()
		w = append(w, compounded(fmt.Sprint("S", i), worldDays, func(day int) float64 {
			r := math.Log1p(beta*math.Expm1(market[day])) + 0.012*rng.NormFloat64()
			if inCrash(day) {
				r += surprise * market[day]
			}
			return r
		}))
	}
	return w, portfolio.Span{From: w[0].Dates[crashDay], To: w[0].Dates[crashDay+crashDays]}
}

func (w world) book(t *testing.T, values map[string]float64) *portfolio.Book {
	holdings := &data.Holdings{}
	for name, value := range values {
		holdings.Positions = append(holdings.Positions, data.Position{Name: name, Kind: data.Stock, Measure: data.ByValue, Value: value})
	}
	return succeeds(portfolio.New(holdings, succeeds(w.fit(t.Context(), 0))(t), w, portfolio.Options{}))(t)
}

func TestTheCalibratedModelIsRightInItsOwnWorld(t *testing.T) {
	const stocks = 200
	w, crash := crashingWorld(stocks)
	r := succeeds(w.test(crash).Run(t.Context()))(t)
	calibrated, dcc := r.Models[0], r.Models[1]
	if names := []string{calibrated.Name, dcc.Name, r.Models[2].Name}; !slices.Equal(names, []string{"calibrated", "dcc", "shortcut"}) {
		t.Fatalf("the models are %v", names)
	}
	// A stock's loss has a standard deviation under 0.15.
	meanError, shareError := 3*0.15/math.Sqrt(stocks), 3*math.Sqrt(0.05*0.95/stocks)
	wantWithin(t, "the mean error", calibrated.MeanError, -meanError, meanError)
	wantWithin(t, "the share above", *calibrated.AboveP95, 0.05-shareError, 0.05+shareError)
	wantWithin(t, "the share below", *calibrated.BelowP05, 0.05-shareError, 0.05+shareError)
	// The two forecasts differ from each other only by the simulation's error.
	wantWithin(t, "DCC's forecast less the calibrated one", dcc.MeanError-calibrated.MeanError, -1, -0.01)
}

func TestABookIsScoredOnThePositionsModelledThen(t *testing.T) {
	w, crash := crashingWorld(4)
	w[3], w[4] = w[3].Between(crash.From-100, 0), w[4].Between(0, crash.From+10)
	test := w.test(crash)
	test.Book = w.book(t, map[string]float64{"S0": 300, "S1": 100, "M": -200})
	fall := succeeds(test.Run(t.Context()))(t).Falls[0]
	loss := func(s *data.Series) float64 {
		return 1 - s.Prices[min(s.Len()-1, crashDay+crashDays)]/s.Prices[crashDay]
	}
	if len(fall.Assets) != 3 || fall.Assets[2].Loss != loss(w[4]) || fall.Days != crashDays || fall.MarketLoss != loss(w[0]) {
		t.Fatalf("got %+v; want no young listing, and the one that ended at its last price", fall)
	}
	near := func(what string, got, want, tolerance float64) {
		wantWithin(t, what, got, want-tolerance, want+tolerance)
	}
	a, b, hedge := fall.Assets[0], fall.Assets[1], 200*loss(w[0])
	near("the book's loss", *fall.BookLoss, 300*loss(w[1])+100*loss(w[2])-hedge, 1e-9)
	near("the calibrated forecast", *fall.Models[0].ExpectedLoss, 300*a.Calibrated+100*b.Calibrated-hedge, 600*0.01)
	near("DCC's forecast", *fall.Models[1].ExpectedLoss, 300*a.DCC+100*b.DCC-hedge, 600*0.01)
	near("the shortcut", *fall.Models[2].ExpectedLoss, 300*a.Shortcut+100*b.Shortcut-hedge, 1e-9)
	near("an asset's shortcut", a.Shortcut, 1-math.Pow(1-loss(w[0]), succeeds(w.fit(t.Context(), crash.From))(t).Beta(0)), 1e-12)

	w[3] = compounded("S2", worldDays, func(day int) float64 { return 0.01 * math.Sin(float64(day*day)) }).Between(crash.From-200, 0)
	test.Book = w.book(t, map[string]float64{"S0": 300, "S2": 100})
	fall = succeeds(test.Run(t.Context()))(t).Falls[0]
	if near("the loss of what was held", *fall.BookLoss, 300*loss(w[1]), 1e-9); fall.BookShare != 0.75 || !slices.Equal(fall.Missing, []string{"S2"}) {
		t.Errorf("%g of the book is modelled, without %v", fall.BookShare, fall.Missing)
	}
}

func TestAForecastReadsNoLaterPrice(t *testing.T) {
	w, crash := crashingWorld(3)
	before := succeeds(w.test(crash).Run(t.Context()))(t).Falls[0].Assets
	for i, s := range w {
		for day := crashDay + 1; day < s.Len(); day++ {
			if i > 0 || day != crashDay+crashDays { // the depth is given
				s.Prices[day] *= 1.1 + 0.1*math.Sin(float64(day))
			}
		}
	}
	after := succeeds(w.test(crash).Run(t.Context()))(t).Falls[0].Assets
	for i := range after {
		if after[i].Loss == before[i].Loss {
			t.Errorf("%s: the outcome did not change", after[i].Name)
		}
		after[i].Loss = before[i].Loss
	}
	if !reflect.DeepEqual(before, after) {
		t.Errorf("the forecasts changed from %+v to %+v", before, after)
	}
}

func TestAFallWithNothingFittedIsNotTested(t *testing.T) {
	w, crash := crashingWorld(1)
	early := portfolio.Span{From: w[0].Dates[600], To: w[0].Dates[620]}
	w[1] = w[1].Between(w[0].Dates[550], 0)
	if r := succeeds(w.test(early, crash).Run(t.Context()))(t); len(r.Falls) != 1 || len(r.Warnings) != 1 || r.Models[0].RankCorrelation != nil {
		t.Errorf("got %+v", r)
	}
	if _, err := w.test(early).Run(t.Context()); err == nil || diag.Of(err).Kind != NothingToTest {
		t.Errorf("got %v", err)
	}
}

// equalWeighted returns the stocks behind their index, which is rebalanced daily.
func equalWeighted(stocks world) world {
	index := compounded("INDEX", stocks[0].Len()-1, func(day int) float64 {
		sum := 0.0
		for _, s := range stocks {
			sum += s.Prices[day+1] / s.Prices[day]
		}
		return math.Log(sum / float64(len(stocks)))
	})
	index.Dates = stocks[0].Dates
	return append(world{index}, stocks...)
}

func (w world) wantTheLossOfTheIndex(t *testing.T, asOf data.Date) {
	t.Helper()
	options := risk.Options{LossModel: risk.Calibrated, SkipLRMES: true, Precision: 0.004}
	r := succeeds(risk.Simulate(t.Context(), succeeds(w.fit(t.Context(), asOf))(t), risk.Scenario{Horizon: 126, Fall: 0.4}, options))(t)
	mean := 0.0
	for _, loss := range r.Crisis {
		mean += loss.Mean / float64(len(w)-1)
	}
	t.Logf("%s: the stocks lose %.3f, and their index %.3f", asOf, mean, r.Market.Mean)
	wantWithin(t, "the stocks' mean loss as of "+asOf.String(), mean, r.Market.Mean-0.03, r.Market.Mean+0.03)
}

func TestAnIndexsStocksLoseWhatItLoses(t *testing.T) {
	w, crash := crashingWorld(30)
	w = equalWeighted(w[1:])
	w.wantTheLossOfTheIndex(t, crash.From)
	w.wantTheLossOfTheIndex(t, crash.To)
}
