package workbench

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/demo"
	"github.com/tailpath/tailpath/internal/testenv"
)

// fitPrices returns the last days of the demo's index and of three stocks, named A, B and C.
func fitPrices(days int) *Dataset {
	d := &Dataset{}
	for i, s := range demo.Prices()[:4] {
		s = s.Between(s.Dates[s.Len()-days], 0)
		s.Name = []string{"SPX", "A", "B", "C"}[i]
		d.Series = append(d.Series, s)
	}
	return d
}

func fitCutAt(d *Dataset, last data.Date) *Dataset {
	cut := &Dataset{}
	for _, s := range d.Series {
		if s = s.Between(0, last); s.Len() > 0 {
			cut.Series = append(cut.Series, s)
		}
	}
	return cut
}

func fitOrFail(t testing.TB, d *Dataset, req FitRequest) *FitResult {
	t.Helper()
	r, err := Fit(t.Context(), d, req, nil)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func fitJSON[T any](t testing.TB, v T) string {
	t.Helper()
	encoded, err := json.Marshal(v)
	if err != nil {
		t.Fatal(err)
	}
	return string(encoded)
}

func fitWantWarning(t *testing.T, warnings []string, part string) {
	t.Helper()
	if !strings.Contains(strings.Join(warnings, "\n"), part) {
		t.Errorf("no warning holds %q: %q", part, warnings)
	}
}

func TestFitReadsNothingAfterItsDate(t *testing.T) {
	full := fitPrices(1500)
	dates := full.Series[0].Dates
	full.Series[3] = full.Series[3].Between(dates[1200], 0)
	full.Series[3].Name = "MARKET" // listed later, so it must not become the market
	for _, req := range []FitRequest{{}, {Window: "2y", Shocks: garch.Empirical, DCC: garch.Raw}} {
		want := fitJSON(t, fitOrFail(t, fitCutAt(full, dates[900]), req))
		req.AsOf = dates[900]
		if got := fitJSON(t, fitOrFail(t, full, req)); got != want {
			t.Errorf("%v: the full prices give another result", req.Args())
		}
	}
}

func TestFitDigitsDependOnNeitherWorkersNorOtherAssets(t *testing.T) {
	prices := fitPrices(600)
	want := fitOrFail(t, prices, FitRequest{Workers: 1})
	got := fitOrFail(t, prices, FitRequest{Workers: 2, Assets: []string{"c", "A", "C"}})
	if !reflect.DeepEqual(got.Assets, []garch.Asset{want.Assets[2], want.Assets[0]}) {
		t.Error("the digits differ")
	}
}

func TestFitSkipsWhatItCannotFitAndKeepsTheRest(t *testing.T) {
	prices := fitPrices(900)
	dates := prices.Series[0].Dates
	prices.Series[1] = prices.Series[1].Between(0, dates[800])
	prices.Series = append(prices.Series, &data.Series{Name: "FLAT", Dates: dates, Prices: slices.Repeat([]float64{10}, 900)})
	r := fitOrFail(t, prices, FitRequest{})
	want := []Skipped{{"A", "ended: its last price is on " + dates[800].String()}, {"FLAT", "flat: the price never changes"}}
	if !slices.Equal(r.Skipped, want) || len(r.Assets) != 2 || r.Assets[0].Returns != 899 {
		t.Errorf("skipped %v, fitted %d", r.Skipped, len(r.Assets))
	}
	fitWantWarning(t, r.Warnings.Texts(diag.Flag), "FLAT is skipped")
	stale := fitOrFail(t, prices, FitRequest{AsOf: dates[802], Assets: []string{"A"}})
	fitWantWarning(t, stale.Warnings.Texts(diag.Flag), "A: the last price used is on "+dates[800].String())
	if _, err := Fit(t.Context(), prices, FitRequest{Assets: []string{"FLAT"}}, nil); err == nil || !strings.HasPrefix(flagged(err), "cannot fit FLAT: flat: the price never changes; warning: FLAT: the price stays") {
		t.Errorf("got %v", err)
	}
}

func TestFitWarnsOfAMarketThatEndsEarly(t *testing.T) {
	prices := fitPrices(400)
	end := prices.Series[0].Dates[350]
	prices.Series[0] = prices.Series[0].Between(0, end)
	fitWantWarning(t, fitOrFail(t, prices, FitRequest{}).Warnings.Texts(diag.Flag), "SPX: the last price is on "+end.String())
}

func TestFitOfAShortSample(t *testing.T) {
	_, err := Fit(t.Context(), fitPrices(13), FitRequest{}, nil)
	if _, ok := errors.AsType[*NothingFittedError](err); !ok || !strings.Contains(flagged(err), "12 returns, and a fit needs 250") {
		t.Errorf("got %v", err)
	}
	fitWantWarning(t, fitOrFail(t, fitPrices(300), FitRequest{}).Warnings.Texts(diag.Flag), "SPX, A, B, C: only 299 returns")
}

func TestFitWarnsOfAVolatilityBreak(t *testing.T) {
	s := *fitPrices(2001).Series[0]
	returns := s.Returns()
	s.Prices = []float64{100}
	for day, r := range returns {
		s.Prices = append(s.Prices, s.Prices[day]*math.Exp(r*[]float64{0.5, 4}[day/1000]))
	}
	_, _, warnings, err := FitAlone(&s, FitRequest{})
	if err != nil {
		t.Fatal(err)
	}
	fitWantWarning(t, warnings.Texts(diag.Flag), "SPX: persistence is on its bound")
}

func TestFitChoosesAKnownIndexElseTheFirstSeries(t *testing.T) {
	for names, want := range map[string]string{
		"A|^GSPC": "^GSPC", "A|S&P 500": "S&P 500", "A|SPX Index": "SPX Index", "A|spy.us": "spy.us", "A|yahoo:^N225": "yahoo:^N225",
		"QQQ|SPY|SP500": "SP500", "A|Index": "Index", "A|DOW|CAC": "A",
	} {
		d := &Dataset{}
		for name := range strings.SplitSeq(names, "|") {
			d.Series = append(d.Series, &data.Series{Name: name, Dates: []data.Date{1}})
		}
		if got, _, err := (FitRequest{}).chooseMarket(d); err != nil || got.Name != want {
			t.Errorf("%s: got %v, %v", names, got, err)
		}
	}
}

func TestFitWindowsCountBackFromTheLastPrice(t *testing.T) {
	dates := []data.Date{data.NewDate(2020, 3, 27), data.NewDate(2020, 3, 30), data.NewDate(2020, 3, 31)}
	for window, want := range map[string]string{
		"5y": "2015-03-31", "2 Years": "2018-03-31", "1.5y": "2018-09-30", "1m": "2020-02-29", "2w": "2020-03-17", "1d": "2020-03-30", "9d": "2020-03-27",
	} {
		if span, err := parseFitSpan(window); err != nil || span.start(dates).String() != want {
			t.Errorf("%s: got %v, %v; want %s", window, span, err, want)
		}
	}
}

func TestFitStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Fit(ctx, fitPrices(300), FitRequest{}, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestFitOfLehmanEndsWithItsListing(t *testing.T) {
	prices, err := Load(t.Context(), Source{Files: []string{testenv.Shared(t, "data/prices/financials_prices.csv")}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	if before := fitOrFail(t, prices, FitRequest{AsOf: data.NewDate(2008, 9, 15)}); len(before.Assets) != 20 {
		t.Errorf("skipped %v", before.Skipped)
	}
	after := fitOrFail(t, prices, FitRequest{AsOf: data.NewDate(2009, 3, 9)})
	if want := []Skipped{{"LEH", "ended: its last price is on 2008-09-15"}}; !slices.Equal(after.Skipped, want) || after.Assets[0].Returns != after.Market.Returns {
		t.Errorf("skipped %v", after.Skipped)
	}
}

// BenchmarkFitPanel reads 25 series of 21 years and fits them on one core.
func BenchmarkFitPanel(b *testing.B) {
	src := Source{Files: []string{testenv.Shared(b, "data/prices/panel_2000_2020.csv")}}
	for b.Loop() {
		prices, err := Load(b.Context(), src, nil)
		if err != nil {
			b.Fatal(err)
		}
		fitOrFail(b, prices, FitRequest{Workers: 1}).Stored()
	}
}

func TestRiskKeepsResidualsOnlyForABook(t *testing.T) {
	in, req := RiskInputs{Prices: &Dataset{Series: demo.Prices()[:3]}}, DefaultRisk()
	req.Fit.Window, req.Horizon, req.Fall, req.Precision = "2y", 5, 0.03, 0.1
	for _, shocks := range []garch.Shocks{garch.Normal, garch.StudentT, garch.Empirical} {
		req.Fit.Shocks, in.Fitted = shocks, nil
		lean, err := Risk(t.Context(), in, req, nil)
		if err != nil {
			t.Fatal(err)
		}
		if in.Fitted, err = Fit(t.Context(), in.Prices, req.Fit, nil); err != nil {
			t.Fatal(err)
		}
		full, err := Risk(t.Context(), in, req, nil)
		if err != nil {
			t.Fatal(err)
		}
		if kept := lean.Fit.Assets[0].Past != nil; kept != (shocks == garch.Empirical) || !slices.Equal(lean.Assets, full.Assets) {
			t.Errorf("%s shocks: residuals kept: %t; %v without them and %v with", shocks, kept, lean.Assets, full.Assets)
		}
	}
}
