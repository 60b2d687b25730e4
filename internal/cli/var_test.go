package cli

import (
	"math"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/internal/testenv"
)

func TestVaROfThePapersModel(t *testing.T) {
	type loss struct {
		Name    string
		VaR, ES float64
	}
	got := runJSON[struct{ Assets []loss }](t, "var", "--model", "paper", "--level", "0.99").Assets
	if want := 1 - math.Exp(-2.3263478740*0.03); len(got) != 1 || got[0].Name != "C" || math.Abs(got[0].VaR-want) > 1e-10 || got[0].ES <= want {
		t.Errorf("got %+v, want a VaR of %g", got, want)
	}
}

func TestVaRBacktestOfABookOverSeveralDays(t *testing.T) {
	book := testenv.File(t, "book.csv", "name,weight\nNUGGET,0.8\nINDEX,-0.3\n")
	call := []string{"var", "--demo", "--asset", "NUGGET", "--holdings", book, "--window", "3y", "--level", "90%", "--days", "5", "--backtest", "--start", "2025-06-01"}
	out := mustRun(t, call...)
	for _, part := range []string{"Value at risk at 90% over 5 days", "Book's value at risk", "Backtest, 2025-06-06 to", "Kupiec", "losses against the forecast"} {
		if !strings.Contains(out, part) {
			t.Errorf("no %q in\n%s", part, out)
		}
	}
	lines := strings.Split(strings.TrimSpace(mustRun(t, append(call, "--csv")...)), "\n")
	if len(lines) != 4 || !strings.HasPrefix(lines[0], "name,var,es,var_se,forecasts,exceedances") || !strings.HasPrefix(lines[3], "(book),") {
		t.Errorf("got %q", lines)
	}
}

func TestVaRRefusals(t *testing.T) {
	for call, cause := range map[string]string{
		"var":                           "name a price file",
		"var --demo --level 99":         "write it like 99%",
		"var --demo --level 100%":       "--level",
		"var --demo --days 0":           "--days",
		"var --demo --days 1000000":     "--days",
		"var --model paper --backtest":  "no --model",
		"var --demo --start 2020-01-01": "add --backtest",
		"var --model paper --nav 1m":    "--holdings",
	} {
		wantRefusal(t, exitWrongCall, cause, strings.Fields(call)...)
	}
	wantRefusal(t, exitFailure, "the earliest is", "var", "--demo", "--asset", "NUGGET", "--backtest", "--start", "2014-02-01")
	wantRefusal(t, exitFailure, "needs 20 periods", "var", "--demo", "--asset", "NUGGET", "--backtest", "--start", "2025-12-20")
}
