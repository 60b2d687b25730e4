package cli

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/demo"
	"github.com/tailpath/tailpath/internal/fetch/fetchtest"
	"github.com/tailpath/tailpath/internal/testenv"
	"github.com/tailpath/tailpath/internal/workbench"
)

func trouble(name string) string {
	return filepath.Join("..", "..", "data", "testdata", "troubles", name)
}

// A bookAndWarnings is the part of a result that shows how its files were read.
type bookAndWarnings struct {
	Portfolio struct {
		Cash, NAV     float64
		Contributions []struct {
			Name, Kind string
			Value      float64
		}
	}
	Tickets []struct {
		Name   string
		Shares float64
	}
	Warnings []string
}

func (r bookAndWarnings) warns(words string) bool {
	return slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, words) })
}

func TestTroublesomeExportsGiveTheirBooks(t *testing.T) {
	var expected map[string]struct {
		Stocks, Orders map[string]float64
		Cash, NAV      *float64
		Warns          string
	}
	if text, err := os.ReadFile(trouble("expected.json")); err != nil || json.Unmarshal(text, &expected) != nil || len(expected) == 0 {
		t.Fatal("cannot read the expected values", err)
	}
	for file, want := range expected {
		got, sizes := map[string]float64{}, want.Stocks
		args := []string{"risk", trouble("prices.csv"), "--holdings", trouble(file), "--precision", "2%", "--horizon", "20", "--fall", "10%"}
		if want.Orders != nil {
			args, sizes = []string{"plan", trouble("prices.csv"), "--orders", trouble(file), "--adv", "1m", "--days", "2"}, want.Orders
		}
		r := runJSON[bookAndWarnings](t, args...)
		for _, c := range r.Portfolio.Contributions {
			if c.Kind == "stock" {
				got[c.Name] += c.Value
			}
		}
		for _, ticket := range r.Tickets {
			got[ticket.Name] += ticket.Shares
		}
		differs := func(want *float64, got float64) bool { return want != nil && math.Abs(got-*want) > 1e-6 }
		wrong := sizes != nil && len(got) != len(sizes) || differs(want.Cash, r.Portfolio.Cash) || differs(want.NAV, r.Portfolio.NAV)
		for name, size := range sizes {
			wrong = wrong || differs(&size, got[name])
		}
		r.Warnings = slices.DeleteFunc(r.Warnings, func(w string) bool { return strings.Contains(w, "estimates from fewer") })
		if wrong || want.Warns != "" && !r.warns(want.Warns) {
			t.Errorf("%s: got %v, cash %g, NAV %g, %q", file, got, r.Portfolio.Cash, r.Portfolio.NAV, r.Warnings)
		}
	}
}

func TestHoldingsShowsHowAFileWasRead(t *testing.T) {
	args := []string{"holdings", trouble("comdirect_footer.csv"), trouble("prices.csv")}
	r := runJSON[workbench.HoldingsResult](t, args...)
	if name := r.Columns[1]; name.Heading != "Bezeichnung" || name.Use != "name" || *r.NAV != 7900 || r.Positions[0].Series != "ACME AG" ||
		len(r.Passed) != 3 || !slices.Equal(r.Totals, []data.TotalCheck{{Line: 6, Name: "Depotwert", Total: 7900, Sum: 7900, Agrees: true}}) {
		t.Errorf("got %+v", r)
	}
	shown := mustRun(t, args...)
	for _, want := range []string{"its cells name price series", "6,000.00", "a figure below the table", "agrees"} {
		if !strings.Contains(shown, want) {
			t.Errorf("no %q in\n%s", want, shown)
		}
	}
	if got := mustRun(t, "holdings", trouble("orders_part_filled.csv"), "--orders", "--csv"); !strings.Contains(got, "\nACME,stock,,shares,400,") {
		t.Errorf("got %s", got)
	}
	if demo := runJSON[workbench.HoldingsResult](t, "holdings", "--demo"); len(demo.Positions) == 0 || !demo.Simulated {
		t.Errorf("got %+v", demo)
	}
}

func TestARefusalPointsToHoldingsAndTheColumnFlags(t *testing.T) {
	path := testenv.File(t, "odd.csv", "Wer,Soll,Ist\nACME,1,2\nGLBX,3,4\n")
	args := []string{"var", trouble("prices.csv"), "--holdings", path}
	wantRefusal(t, exitFailure, "tailpath holdings "+path, args...)
	wantRefusal(t, exitFailure, "--value-column", args...)
	if got := runCommand(t, "holdings", path); got.status != exitFailure || !strings.Contains(got.stdout, "Soll") {
		t.Errorf("got %+v", got)
	}
	if r := runJSON[bookAndWarnings](t, append(args, "--value-column", "Ist")...); r.Portfolio.NAV != 6 {
		t.Errorf("got %+v", r)
	}
}

func TestTroublesomePrices(t *testing.T) {
	for file, want := range map[string]string{
		"returns_one_big_day.csv": "INDEX: read as simple returns as fractions", "pence_to_pounds_jump.csv": "change of unit", "formulas_without_values.xlsx": "never calculated",
	} {
		if r := runJSON[bookAndWarnings](t, "prices", trouble(file)); !r.warns(want) {
			t.Errorf("%s: got %q", file, r.Warnings)
		}
	}
}

// pricesOf writes 800 days of the demo's market and its first stock, as the named columns make them.
func pricesOf(t *testing.T, header string, row func(market, stock []float64, i int) []float64) string {
	all := demo.Prices()
	market, stock := all[0].Prices[:801], all[1].Prices[:801]
	text := "date," + header
	for i := 1; i < 800; i++ {
		text += "\n" + all[0].Dates[i].String()
		for _, price := range row(market, stock, i) {
			text += fmt.Sprintf(",%g", price)
		}
	}
	return testenv.File(t, "prices.csv", text)
}

func TestClosesADayApartAreNamed(t *testing.T) {
	path := pricesOf(t, "INDEX,SOUND,LATE,EARLY,SMOOTH", func(m, s []float64, i int) []float64 {
		return []float64{m[i], s[i], s[i-1], s[i+1], (2*s[i] + s[i-1]) / 3}
	})
	for _, command := range []string{"fit", "var"} {
		if r := runJSON[bookAndWarnings](t, command, path); !r.warns("LATE, SMOOTH: its returns follow") || !r.warns("EARLY: its returns lead") || r.warns("SOUND") {
			t.Errorf("%s: got %q", command, r.Warnings)
		}
	}
}

func TestAStockAsTheMarketIsNamed(t *testing.T) {
	path := pricesOf(t, "AAA,BBB", func(m, s []float64, i int) []float64 { return []float64{m[i], s[i]} })
	if r := runJSON[bookAndWarnings](t, "var", path); !r.warns("AAA, is the market; if it is a stock") {
		t.Errorf("got %q", r.Warnings)
	}
	if r := runJSON[bookAndWarnings](t, "var", path, "--market", "AAA"); r.warns("is the market") {
		t.Errorf("got %q", r.Warnings)
	}
}

func TestARealCrashCanBeAcknowledged(t *testing.T) {
	path := pricesOf(t, "INDEX,HELD,CRASHED", func(m, s []float64, i int) []float64 { return []float64{m[i], s[i], s[i] / float64(1+i/400)} })
	book := testenv.File(t, "book.csv", "name,value\nHELD,1\n")
	for want, args := range map[bool][][]string{
		true:  {nil, {"--real-move", "CRASHED=2001-01-01"}, {"--holdings", book, "--proxy", "HELD=CRASHED"}},
		false: {{"--real-move", "crashed=" + demo.Prices()[0].Dates[400].String()}, {"--real-move", "CRASHED"}, {"--holdings", book}},
	} {
		for _, flags := range args {
			if r := runJSON[bookAndWarnings](t, append([]string{"var", path}, flags...)...); r.warns("split (if it is real, give --real-move CRASHED=DATE)") != want {
				t.Errorf("%q: got %q", flags, r.Warnings)
			}
		}
	}
}

func TestAFailedFitShowsTheWarningThatExplainsIt(t *testing.T) {
	path := pricesOf(t, "INDEX,FLAT", func(m, _ []float64, i int) []float64 { return []float64{m[i], 5} })
	wantRefusal(t, exitFailure, "FLAT: the price stays at 5", "fit", path)
}

func TestAWrongAdjustmentAndLocalTimeInPriceFiles(t *testing.T) {
	for text, want := range map[string]string{
		"date,close,adj_close\n2024-01-15,100,50\n2024-01-16,101,50.5\n2024-01-17,100,50\n2024-01-18,72,80\n": "adjusted close moves +60% and the close -28%",
		"date,close,adj_close\n2024-01-15,100,50\n2024-01-16,101,50.5\n2024-01-17,100,50\n2024-01-18,51,51\n": "",
		"datetime,open,high,low,close,volume\n2022-01-07 19:00,1,2,1,1.5,9\n2022-01-08 19:00,1,2,1,1.6,9\n":   "dated a day later",
		"datetime,open,high,low,close,volume\n2022-01-06 16:00,1,2,1,1.5,9\n2022-01-07 16:00,1,2,1,1.6,9\n":   "",
	} {
		if r := runJSON[bookAndWarnings](t, "prices", testenv.File(t, "p.csv", text)); want == "" && len(r.Warnings) > 0 || want != "" && !r.warns(want) {
			t.Errorf("%q: got %q", text, r.Warnings)
		}
	}
}

func TestAProvidersCurrencyReachesTheSeriesThroughAFile(t *testing.T) {
	fetchtest.Start(t)
	out := filepath.Join(t.TempDir(), "prices.csv")
	mustRun(t, "fetch", "INDEX", "tiingo:NUGGET", "--from", "2025-12-01", "--out", out)
	if r := runJSON[workbench.PricesResult](t, "prices", out); r.Series[0].Currency != "USD" || r.Series[1].Currency != "" {
		t.Errorf("got %+v", r.Series)
	}
}
