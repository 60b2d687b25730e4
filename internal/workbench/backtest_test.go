package workbench

import (
	"testing"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/backtest"
	"github.com/tailpath/tailpath/internal/demo"
)

func TestABacktestSaysWhyItCannotRun(t *testing.T) {
	for _, c := range []struct {
		change  func(*BacktestRequest)
		kind    diag.Kind
		setting string
	}{
		{func(r *BacktestRequest) { r.Least = 0.6 }, backtest.NothingToTest, "least"},
		{func(r *BacktestRequest) { r.Risk.Fit.AsOf = demo.CrashFrom - 1200 }, backtest.NothingToTest, "least"},
		{func(r *BacktestRequest) { r.Least = 15 }, diag.BadSetting, "least"},
		{func(r *BacktestRequest) { r.Risk.Horizon = 4 }, diag.BadSetting, "horizon"},
		{func(r *BacktestRequest) { r.Risk.Model = PaperModel }, diag.BadSetting, "model"},
	} {
		req := DefaultBacktest()
		c.change(&req)
		_, err := Backtest(t.Context(), RiskInputs{Prices: &Dataset{Series: demo.Prices()}}, req, nil)
		if err == nil || diag.Of(err).Kind != c.kind || diag.Of(err).Setting != c.setting {
			t.Errorf("%v: got %v", req.Args(), err)
		}
	}
}

func TestAReportsBacktestScoresOnlyWhatIsHeld(t *testing.T) {
	in, req := RiskInputs{Prices: &Dataset{Series: demo.Prices()}, Holdings: demo.Book()}, DefaultRisk()
	in.Holdings.Positions, req.Fit.AsOf, req.Limit = in.Holdings.Positions[:2], demo.CrashTo, 0.1
	r, err := BookBacktest(t.Context(), in, req, nil)
	if err != nil || len(r.Falls[0].Assets) != 2 || r.Falls[0].BookLoss == nil || len(r.Warnings) != 0 {
		t.Fatalf("got %+v, %v", r, err)
	}
	req.Fit.AsOf = demo.CrashFrom - 1200
	if r, err := BookBacktest(t.Context(), in, req, nil); r != nil || err != nil {
		t.Errorf("with no fall, got %+v, %v", r, err)
	}
}

func TestAShortSeriesIsSkippedButKeepsItsCrisis(t *testing.T) {
	prices := fitPrices(400)
	young := prices.Series[1].Between(prices.Series[1].Dates[339], 0)
	prices.Series[1] = young
	r := fitOrFail(t, prices, FitRequest{})
	if len(r.Skipped) != 1 || len(r.CrisisOnly) != 1 || r.CrisisOnly[0].Returns != 60 || r.Prices("A") == nil || len(r.Paths("B").Dates) != 400 {
		t.Errorf("skipped %v, and kept %d", r.Skipped, len(r.CrisisOnly))
	}
	if _, err := Fit(t.Context(), prices, FitRequest{Assets: []string{"A"}}, nil); err == nil {
		t.Error("a fit with no LRMES at all passed")
	}
	if r := fitOrFail(t, prices, FitRequest{Assets: []string{"A"}, CrisisOnlySuffices: true}); len(r.CrisisOnly) != 1 {
		t.Error("a book's fit lost its only series")
	}
}
