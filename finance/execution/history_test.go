package execution

import (
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/testenv"
)

// readBars returns a stock's prices, and each day's open, high, low and close, adjusted alike.
func readBars(t *testing.T, name string) (s *data.Series, bars [][4]float64) {
	t.Helper()
	f, err := os.Open(testenv.Shared(t, "data/prices/ohlcv/"+name+".csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = f.Close() }()
	rows, err := csv.NewReader(f).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	s = &data.Series{Name: name}
	for _, row := range rows[1:] {
		var v [5]float64
		for k := range v {
			v[k], _ = strconv.ParseFloat(row[1+k], 64)
		}
		date, _ := data.ParseDate(row[0])
		floats.Scale(v[4]/v[3], v[:4])
		s.Dates, s.Prices, bars = append(s.Dates, date), append(s.Prices, v[3]), append(bars, [4]float64(v[:4]))
	}
	return s, bars
}

// Each plan is made on a fit of the 1,000 days before it, and filled at each day's typical price, (high + low + close)/3.
// The mean of open, high, low and close, which moves less than a real average price does, is shown beside it.
func TestTimingRiskAgainstWhatHappened(t *testing.T) {
	testenv.Long(t)
	typical, calm := make(map[int][]float64), make(map[int][]float64)
	for _, name := range []string{"AAPL", "C", "JPM"} {
		s, bars := readBars(t, name)
		for eve := 1000; eve+5 < s.Len(); eve += 25 {
			fitter, err := garch.NewFitter(s.Between(s.Dates[eve-1000], s.Dates[eve]), garch.Options{})
			if err != nil {
				t.Fatal(err)
			}
			for _, days := range []int{1, 2, 5} {
				price := s.Prices[eve]
				p := Program{CostModel: DefaultCosts(), Days: days, Slices: 1, Orders: []Order{{Shares: 1e6, Price: price, Sigma: fitter.Market.NextSigma, ADV: 1e7}}}
				x := mustSchedule(t, p).Positions
				var a, b float64
				for day, bar := range bars[eve+1:][:days] {
					shares := x[0][day+1] - x[0][day]
					a, b = a+shares*(floats.Sum(bar[1:])/3-price), b+shares*(floats.Sum(bar[:])/4-price)
				}
				typical[days], calm[days] = append(typical[days], a/p.TimingRisk(x)), append(calm[days], b/p.TimingRisk(x))
			}
		}
	}
	rms := func(z []float64) float64 { return floats.Norm(z, 2) / math.Sqrt(float64(len(z))) }
	for _, days := range []int{1, 2, 5} {
		ratio := rms(typical[days])
		if t.Logf("%d days, %d starts: realised over forecast %.2f, and %.2f at the mean of all four", days, len(typical[days]), ratio, rms(calm[days])); ratio < 0.8 || ratio > 1.25 {
			t.Fail()
		}
	}
}

// A schedule's hedges are chosen on the estimated correlations, so it is priced here on the shocks of the 250 days that followed.
func TestShrunkCorrelationsPriceALargeBasket(t *testing.T) {
	testenv.Long(t)
	f, err := os.Open(testenv.Shared(t, "data/prices/us_stocks_1985_2012.csv.gz"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = f.Close() }()
	all, err := data.ReadPrices(t.Context(), "stocks", f, data.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, year := range []int{2003, 2006, 2009, 2011} {
		eve, g := data.NewDate(year, 12, 31), seeded(year)
		p := Program{CostModel: DefaultCosts(), Days: 5, Slices: 1}
		var before, after []Shocks
		for _, s := range all[1:] {
			if s = s.Between(eve-730, eve+365); s.Len() > 745 && len(before) < 300 {
				shocks := NewShocks(s, garch.GJR{Omega: 1e-6, Alpha: 0.05, Beta: 0.945})
				k, _ := slices.BinarySearch(shocks.Dates, eve+1)
				before, after = append(before, Shocks{shocks.Dates[:k], shocks.Values[:k]}), append(after, Shocks{shocks.Dates[k:], shocks.Values[k:]})
				p.Orders = append(p.Orders, Order{Name: s.Name, Shares: 1e4 * g.spread(0.5) * float64(2*g.IntN(2)-1), Price: 50, Sigma: 0.02, ADV: 1e6 * g.spread(1)})
			}
		}
		later := p
		later.Correlation, _, _ = sampleCorrelation(after)
		ratio := func(correlation [][]float64) float64 {
			p.Correlation = correlation
			x := mustSchedule(t, p).Positions
			return later.TimingRisk(x) / p.TimingRisk(x)
		}
		sample, _, _ := sampleCorrelation(before)
		shrunk, _ := Correlate(before)
		got := ratio(shrunk)
		if t.Logf("%d: realised over forecast %.2f, and %.2f unshrunk", year, got, ratio(sample)); got < 0.8 || got > 1.25 {
			t.Fail()
		}
	}
}
