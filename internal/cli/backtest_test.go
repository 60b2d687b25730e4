package cli

import (
	"encoding/csv"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/finance/backtest"
	"github.com/tailpath/tailpath/internal/testenv"
	"github.com/tailpath/tailpath/internal/workbench"
)

// Only the demo's crash is this deep.
var backtestCrash = []string{"backtest", "--demo", "--least", "30%", "--precision", "0.01"}

func TestBacktestOfTheDemosCrash(t *testing.T) {
	r := runJSON[backtest.Record](t, backtestCrash...)
	if len(r.Falls) != 1 || len(r.Models) != 3 || r.Warnings == nil || len(r.Warnings) != 0 {
		t.Fatalf("got %+v", r)
	}
	fall := r.Falls[0]
	// Stocks alone, since a backtest starts an option's volatility from that of the fall's first day.
	stocks := testenv.File(t, "book.csv", "name,value\nPIGGYBANK,1000\nTEAPOT,-400\n")
	held := runJSON[backtest.Record](t, append(backtestCrash, "--holdings", stocks, "--asset", "PIGGYBANK", "--asset", "TEAPOT")...).Falls[0]
	replay := runJSON[workbench.RiskResult](t, "risk", "--demo", "--holdings", stocks, "--precision", "0.05", "--replay", fall.String()).Portfolio.Replays[0]
	if math.Abs(*held.BookLoss/replay.Loss-1) > 1e-12 || fall.MarketLoss != replay.MarketLoss {
		t.Errorf("the book lost %g, and its replay %g", *held.BookLoss, replay.Loss)
	}
	if calibrated, dcc := r.Models[0], r.Models[1]; math.Abs(calibrated.MeanError) > 0.05 || dcc.MeanError > -0.1 || *calibrated.BookInRange != 1 {
		t.Errorf("the mean errors are %g and %g, and the book is in its range: %g", calibrated.MeanError, dcc.MeanError, *calibrated.BookInRange)
	}
	cut := runJSON[backtest.Record](t, append(backtestCrash, "--as-of", fall.To.String(), "--workers", "1", "--holdings", "none")...)
	whole := runJSON[backtest.Record](t, append(backtestCrash, "--holdings", "none")...)
	if !reflect.DeepEqual(cut.Falls, whole.Falls) {
		t.Error("later prices or the workers change a fall's figures")
	}
}

func TestBacktestAsAPageAndAsCSV(t *testing.T) {
	page := mustRun(t, append(backtestCrash, "--asset", "PIGGYBANK")...)
	for _, part := range []string{"1 past fall of INDEX", "The book's loss", "shortcut", "realised loss", "simulated"} {
		if !strings.Contains(page, part) {
			t.Errorf("no %q in\n%s", part, page)
		}
	}
	rows, err := csv.NewReader(strings.NewReader(mustRun(t, append(backtestCrash, "--asset", "PIGGYBANK", "--csv")...))).ReadAll()
	if err != nil || len(rows) != 4 || rows[0][5] != "model" || rows[2][5] != "dcc" {
		t.Errorf("got %q, %v", rows, err)
	}
	warnings := runJSON[backtest.Record](t, append(backtestCrash, "--asset", "PIGGYBANK", "--fall", "20%")...).Warnings.Strings()
	if len(warnings) == 0 || warnings[0] != "--fall has no effect on a backtest" {
		t.Errorf("got %q", warnings)
	}
}

func BenchmarkBacktestOfUSStocks(b *testing.B) {
	prices := testenv.Shared(b, "data/prices/us_stocks_1985_2012.csv.gz")
	b.ReportAllocs()
	for b.Loop() {
		mustRun(b, "backtest", prices, "--json")
	}
}
