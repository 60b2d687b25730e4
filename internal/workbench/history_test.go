package workbench

import (
	"fmt"
	"math"
	"runtime"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/demo"
)

func TestHistoryDatesAreEachPeriodsLastTradingDay(t *testing.T) {
	market := &data.Series{}
	for d := data.NewDate(2019, 11, 1); d < data.NewDate(2020, 6, 1); d++ {
		if d.Weekday()%6 != 0 {
			market.Dates, market.Prices = append(market.Dates, d), append(market.Prices, 1)
		}
	}
	for every, c := range map[string]struct {
		asOf data.Date
		want string
	}{
		"week":    {data.NewDate(2020, 1, 12), "[2019-12-27 2020-01-03 2020-01-10]"},
		"month":   {data.NewDate(2020, 3, 11), "[2019-12-31 2020-01-31 2020-02-28 2020-03-11]"},
		"quarter": {0, "[2019-12-31 2020-03-31 2020-05-29]"},
	} {
		req := HistoryRequest{Every: every, Start: data.NewDate(2019, 12, 23)}
		req.Risk.Fit.AsOf = c.asOf
		if got, err := req.dates(market); err != nil || fmt.Sprint(got) != c.want {
			t.Errorf("every %s: %v, %v; want %s", every, got, err, c.want)
		}
	}
}

func TestScoreComparesWithWhatFollowed(t *testing.T) {
	prices := &Dataset{Series: []*data.Series{
		dailySeries("MKT", 100, 80, 50, 1), dailySeries("A", 10, 9, 9, 1), dailySeries("B", 10, 9, 7, 1), dailySeries("ENDS", 10, 2),
	}}
	r := &RiskResult{Market: "MKT", AsOf: bookDay, Horizon: 2, Request: RiskRequest{Horizon: 2, Fall: 0.4}, Assets: []AssetRisk{
		{Name: "A", LRMES: 0.4, Shortcut: 0.3}, {Name: "B", LRMES: 0.3, Shortcut: 0.2}, {Name: "ENDS", LRMES: 0.8, Shortcut: 0.1},
	}}
	// The losses are 0.1, 0.3 and 0.8. Spearman's 1 − 6·Σd²/(n³ − n) has Σd² = 2 for LRMES and 8 for the shortcut.
	s := r.score(prices)
	got := []float64{s.MarketReturn, *s.RankCorrelation, *s.RankCorrelationBeta, s.MeanError, s.MeanErrorBeta}
	for i, want := range []float64{-0.5, 0.5, -1, 0.1, -0.2} {
		if math.Abs(got[i]-want) > 1e-12 {
			t.Errorf("figure %d of the score is %g, want %g", i, got[i], want)
		}
	}
	if !s.Crisis {
		t.Error("a fall of 50% was no crisis")
	}
	if r.Request.Waypoints = []Waypoint{{Day: 1, High: new(-0.3)}}; r.score(prices).Crisis {
		t.Error("a missed waypoint counted as the crisis")
	}
	if r.Horizon = 4; r.score(prices) != nil {
		t.Error("a horizon that has not passed was scored")
	}
}

var bookDay = data.NewDate(2020, 1, 6)

// dailySeries has one price a calendar day from bookDay on.
func dailySeries(name string, prices ...float64) *data.Series {
	s := &data.Series{Name: name, Prices: prices}
	for i := range prices {
		s.Dates = append(s.Dates, bookDay+data.Date(i))
	}
	return s
}

func TestAHistoryKeepsNoDatesResiduals(t *testing.T) {
	live := func() int {
		var m runtime.MemStats
		runtime.GC()
		runtime.GC() // which empties the pools
		runtime.ReadMemStats(&m)
		return int(m.HeapAlloc)
	}
	in := RiskInputs{Prices: &Dataset{Series: demo.Prices()}, Holdings: demo.Book()}
	req := HistoryRequest{Risk: DefaultRisk(), Every: "day", Start: demo.Today - 1}
	req.Risk.Horizon, req.Risk.Fall, req.Risk.Precision = 5, 0.05, 1
	h, err := History(t.Context(), in, req, nil)
	if err != nil {
		t.Fatal(err)
	}
	residuals := 4 * len(h.Dates) * len(h.Dates[0].Assets) * in.Prices.Series[0].Len() // one float32 a day; a fit has two
	with := live()
	runtime.KeepAlive(h)
	if kept := with - live(); kept > residuals {
		t.Errorf("the history keeps %d bytes, and one set of residuals takes %d", kept, residuals)
	}
	runtime.KeepAlive(in)
}
