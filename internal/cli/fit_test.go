package cli

import (
	"encoding/csv"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/testenv"
	"github.com/tailpath/tailpath/internal/workbench"
)

var fitFew = []string{"--demo", "--window", "4y", "--asset", "PIGGYBANK", "--asset", "MOATTRUST", "--asset", "NUGGET"}

func TestFitShowsErrorsAndChecksForOneAsset(t *testing.T) {
	out := mustRun(t, "fit", "--demo", "--asset", "nugget", "--window", "3y")
	for _, part := range []string{"Market INDEX (a known index), 2023-01-", "simulated", "Robust", "DCC a", "ARCH-LM", "NUGGET: correlation with INDEX"} {
		if !strings.Contains(out, part) {
			t.Errorf("no %q in\n%s", part, out)
		}
	}
}

func TestFitAsCSVHasARowForEachSeries(t *testing.T) {
	rows, err := csv.NewReader(strings.NewReader(mustRun(t, append([]string{"fit", "--csv", "--shocks", "T"}, fitFew...)...))).ReadAll()
	const header = "name returns omega alpha gamma beta nu next_sigma a b next_correlation market_beta persistence loglik flags crisis_beta crisis_beta_sd crisis_sigma"
	if err != nil || len(rows) != 5 || strings.Join(rows[0], " ") != header || rows[1][8] != "" {
		t.Errorf("got %q, %v", rows, err)
	}
}

func TestAModelFileGivesTheDigitsOfThePrices(t *testing.T) {
	type figures struct {
		Assets    []map[string]any
		Portfolio map[string]any
	}
	book := testenv.File(t, "book.csv", "name,value\nPIGGYBANK,1000\nMOATTRUST,-700\nINDEX,200\n")
	for _, choice := range [][]string{{"--dcc", "raw"}, {"--shocks", "t"}, {"--shocks", "empirical"}} {
		fitted := append(choice, fitFew...) //nolint:gocritic // choice is not used again
		model := testenv.File(t, "model.json", mustRun(t, append([]string{"fit", "--json"}, fitted...)...))
		for _, command := range [][]string{{"var", "--level", "90%"}, {"risk", "--horizon", "10", "--fall", "5%", "--precision", "0.01"}} {
			command = append(command, "--holdings", book)
			want, got := runJSON[figures](t, append(command, fitted...)...), runJSON[figures](t, append(command, "--model", model)...)
			for _, row := range append(slices.Concat(want.Assets, got.Assets), want.Portfolio, got.Portfolio) {
				delete(row, "empirical") // it needs the past shocks, which a file keeps only for empirical ones
			}
			if len(want.Assets) != 3 || !reflect.DeepEqual(got, want) {
				t.Errorf("%s %s:\n got %v\nwant %v", command[0], choice, got, want)
			}
		}
	}
}

func TestAModelIsStreamedAsItWouldBePrinted(t *testing.T) {
	for assets := range 3 {
		r := &workbench.FitResult{Model: garch.Paper()}
		r.Market.Name, r.Assets = `"assets": [`, slices.Repeat(r.Assets, assets)
		var got, want strings.Builder
		if err := errors.Join(writeModel(&got, r), writeJSON(&want, r)); err != nil || got.String() != want.String() {
			t.Errorf("got %v and\n%s\nwant\n%s", err, &got, &want)
		}
	}
}

func TestFitLeavesResidualsOutWhenAsked(t *testing.T) {
	call := append([]string{"fit", "--json"}, fitFew...)
	if !strings.Contains(mustRun(t, call...), "residual_correlation") || strings.Contains(mustRun(t, append(call, "--no-residuals")...), "residual_correlation") {
		t.Error("the residual correlation should be there unless --no-residuals is given")
	}
}

func TestFitRefusals(t *testing.T) {
	for call, cause := range map[string]string{
		"fit":                    "name a price file",
		"fit --demo --window 5":  `--window: "5" is not a span`,
		"fit --demo --window 0y": "not a span",
		"fit --demo --window 2y --from 2020-01-01":        "give one",
		"fit --demo --shocks cauchy":                      "normal, t or empirical",
		"fit --demo --dcc engle":                          "standardized or raw",
		"fit --demo --as-of yesterday":                    "not a date",
		"fit --demo --from 2021-01-01 --as-of 2020-01-01": "must be before",
	} {
		wantRefusal(t, exitWrongCall, cause, strings.Fields(call)...)
	}
	short := "date,M,A\n"
	for day := 1; day <= 13; day++ {
		short += fmt.Sprintf("2020-01-%02d,%d,%d\n", day, 100+day%3, 50+day%4)
	}
	wantRefusal(t, exitFailure, "12 returns, and a fit needs 250", "fit", testenv.File(t, "short.csv", short))
	wantRefusal(t, exitFailure, `the market "DAX" is not among the prices, which hold INDEX`, "fit", "--demo", "--market", "DAX")
	wantRefusal(t, exitFailure, "on or before 1990-01-01", "fit", "--demo", "--as-of", "1990-01-01")
}
