package backtest

import (
	"encoding/csv"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/testenv"
)

func openShared(t testing.TB, name string) *os.File {
	f := succeeds(os.Open(testenv.Shared(t, "data/prices/"+name)))(t)
	t.Cleanup(func() { _ = f.Close() })
	return f
}

func realWorld(t testing.TB, name string) world {
	return succeeds(data.ReadPrices(t.Context(), name, openShared(t, name), data.Options{}))(t)
}

// Stocks that are held lose a little less than an index that is rebalanced daily, the more so the further
// apart their betas are. The panel's 24, half of them financial, miss by up to 5 points in 2008 and 2009.
func TestARealIndexsStocksLoseWhatItLoses(t *testing.T) {
	testenv.Long(t)
	var broad world
	start := data.NewDate(2000, 1, 3)
	for i, s := range realWorld(t, "us_stocks_1985_2012.csv.gz")[1:] {
		if s = s.Between(start, 0); i%5 == 0 && s.Len() == 3269 { // every day
			broad = append(broad, s)
		}
	}
	broad, panel := equalWeighted(broad), equalWeighted(realWorld(t, "panel_2000_2020.csv")[1:])
	for _, day := range []data.Date{data.NewDate(2006, 12, 29), data.NewDate(2008, 10, 10), data.NewDate(2009, 3, 9)} {
		broad.wantTheLossOfTheIndex(t, day)
	}
	panel.wantTheLossOfTheIndex(t, data.NewDate(2020, 2, 19))
	panel.wantTheLossOfTheIndex(t, data.NewDate(2020, 3, 23))
}

func TestFundsComeNearTheirLossesOf2020(t *testing.T) {
	all, crash := realWorld(t, "etfs_1993_2026.csv.gz"), portfolio.Span{From: data.NewDate(2020, 2, 19), To: data.NewDate(2020, 3, 23)}
	for _, history := range []int{60, 100_000} {
		w := world{all[0]}
		for _, name := range []string{"SPY", "SSO", "UPRO", "SH", "TLT", "IEF", "BIL"} {
			s := all.find(name)
			w = append(w, s.Between(s.Dates[max(0, s.Index(crash.From)-history)], 0))
		}
		fall := &Fall{Span: crash, Days: 23}
		fall.MarketLoss, _ = crash.Loss(w[0])
		model := succeeds(w.fit(t.Context(), crash.From))(t)
		r := succeeds(CrisisTest{}.simulate(t.Context(), model, fall, risk.Calibrated, nil))(t)
		if len(r.Crisis) != len(w)-1 {
			t.Fatalf("%d funds are modelled", len(r.Crisis))
		}
		for _, got := range r.Crisis {
			lost, _ := crash.Loss(w.find(got.Name))
			t.Logf("%d returns: %s lost %.3f, forecast %.3f", history, got.Name, lost, got.Mean)
			switch got.Name {
			case "TLT", "IEF":
				wantWithin(t, got.Name, got.Mean, -0.25, -0.01)
			case "BIL":
				wantWithin(t, got.Name, got.Mean, -0.005, 0.005)
			default:
				// The forecast knows the depth but not the days, which were wilder than most paths to it.
				// Given those too, nothing is left but the error of the beta.
				wantWithin(t, got.Name+"'s forecast over its loss", got.Mean/lost, 0.85, 1.15)
				c, _ := model.Crisis(got.Name)
				left := 1.0
				for _, m := range w[0].Between(crash.From, crash.To).Returns() {
					left *= 1 + c.Beta*math.Expm1(m)
				}
				wantWithin(t, got.Name+" on the real days", 1-left, lost-0.015, lost+0.015)
			}
		}
	}
}

func TestTheRecordOnUSStocks(t *testing.T) {
	testenv.Long(t)
	w := realWorld(t, "us_stocks_1985_2012.csv.gz")
	test := CrisisTest{Falls: Falls(w[0], 126, 0.15), Prices: w.find, Fit: w.fit, Sampling: risk.Options{Precision: 0.005}}
	r := succeeds(test.Run(t.Context()))(t)
	s := r.Models[0]
	wantWithin(t, "the mean error", s.MeanError, -0.02, 0.02)
	wantWithin(t, "the RMSE", s.RMSE, 0, 0.165)
	wantWithin(t, "the rank correlation", *s.RankCorrelation, 0.44, 1)
	wantWithin(t, "the share above", *s.AboveP95, 0.03, 0.07)
	wantWithin(t, "the share below", *s.BelowP05, 0.03, 0.07)
	var deep average
	for _, f := range r.Falls {
		if wantWithin(t, "the share above in "+f.String(), *f.Models[0].AboveP95, 0, 0.15); f.MarketLoss > 0.3 {
			deep.add(&f.Models[0].MeanError)
		}
	}
	wantWithin(t, "the mean error in falls past 30%", *deep.value(), -0.02, 0.02)
}

func TestSeededBooksFallInTheirRange(t *testing.T) {
	testenv.Long(t)
	w, sectors, rng := realWorld(t, "us_stocks_1985_2012.csv.gz"), map[string]string{}, rand.New(rand.NewPCG(1, 0))
	for _, row := range succeeds(csv.NewReader(openShared(t, "us_sectors.csv")).ReadAll())(t) {
		sectors[row[0]] = row[1]
	}
	var long, longShort, sector, sectorPair average
	for _, span := range Falls(w[0], 126, 0.15) {
		fitter := succeeds(garch.NewFitter(w[0].Between(0, span.From), garch.Options{}))(t)
		var all []garch.CrisisSeries
		bySector := map[string][]garch.CrisisSeries{}
		for _, s := range w[1:] {
			if c, err := fitter.Crisis(s.Between(0, span.From)); err == nil && c.Returns >= garch.MinReturns {
				all, bySector[sectors[s.Name]] = append(all, c), append(bySector[sectors[s.Name]], c)
			}
		}
		large := slices.DeleteFunc(slices.Sorted(maps.Keys(bySector)), func(s string) bool { return s == "" || len(bySector[s]) < 10 })
		pool := sample(rng, all, 100)
		w.scoreBooks(t, rng, fitter, span, [2][]garch.CrisisSeries{pool[:50], pool[50:]}, &long, &longShort)
		for pair := range slices.Chunk(sample(rng, large, len(large)/2*2), 2) {
			sides := [2][]garch.CrisisSeries{sample(rng, bySector[pair[0]], 30), sample(rng, bySector[pair[1]], 30)}
			w.scoreBooks(t, rng, fitter, span, sides, &sector, &sectorPair)
		}
	}
	for kind, share := range map[string]average{"long": long, "long/short": longShort, "sector": sector, "sector against sector": sectorPair} {
		t.Logf("%s: %.3f of %g books are in their range", kind, *share.value(), share.n)
		wantWithin(t, "the share of "+kind+" books in their range", *share.value(), 0.83, 0.97)
	}
}

func sample[T any](rng *rand.Rand, from []T, most int) []T {
	chosen := slices.Clone(from)
	rng.Shuffle(len(chosen), func(i, j int) { chosen[i], chosen[j] = chosen[j], chosen[i] })
	return chosen[:min(most, len(chosen))]
}

// scoreBooks simulates two groups of stocks once, and counts which books of up to 40 were in their 90% range:
// those long in one group, and those long in one and short in the other.
func (w world) scoreBooks(t *testing.T, rng *rand.Rand, fitter *garch.Fitter, span portfolio.Span, groups [2][]garch.CrisisSeries, long, hedged *average) {
	model, held, losses := fitter.Model(nil), map[string]float64{}, map[string]float64{}
	model.CrisisOnly = slices.Concat(groups[:]...)
	for _, s := range model.CrisisOnly {
		held[s.Name] = 1
		losses[s.Name], _ = span.Loss(w.find(s.Name))
	}
	fall := &Fall{Span: span, Days: w[0].Index(span.To) - w[0].Index(span.From)}
	fall.MarketLoss, _ = span.Loss(w[0])
	paths := succeeds(CrisisTest{Sampling: risk.Options{Book: held, Precision: 0.01}}.simulate(t.Context(), model, fall, risk.Calibrated, nil))(t).Book
	for k := range 40 {
		values, lost, sides := map[string]float64{}, 0.0, 1+k%2
		for side := range sides {
			chosen := sample(rng, groups[(k/2+side)%2], (10+rng.IntN(31))/sides)
			for _, s := range chosen {
				values[s.Name] = float64(1-2*side) / float64(len(chosen))
				lost += values[s.Name] * losses[s.Name]
			}
		}
		loss := succeeds(paths.Price(values))(t)
		[]*average{long, hedged}[sides-1].count(lost >= loss.Quantile(0.05) && lost <= loss.Quantile(0.95))
	}
}
