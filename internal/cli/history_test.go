package cli

import (
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/testenv"
	"github.com/tailpath/tailpath/internal/workbench"
)

func TestAPastDateIgnoresAllThatCameAfter(t *testing.T) {
	s, day := demoSeries(2), data.NewDate(2018, 8, 31)
	book := testenv.File(t, "book.csv", "name,shares\n"+s[1].Name+",100\n")
	run := func(until data.Date, args ...string) string {
		prices := wideFile(t, until, s...) // the prices stand in for the market values and the balance sheets too
		return mustRun(t, append(args, prices, "--holdings", book, "--precision", "0.005", "--json",
			"--caps", prices, "--book-equity", prices, "--book-assets", wideFile(t, until, renamed(s[0], s[1].Name), renamed(s[0], s[2].Name)))...)
	}
	cut := run(day, "risk")
	if full := run(0, "risk", "--as-of", day.String()); full != cut {
		t.Errorf("the full files give\n%s\nand the cut ones\n%s", full, cut)
	}

	var history struct{ Dates []map[string]json.RawMessage }
	if err := json.Unmarshal([]byte(run(0, "history", "--start", "2018-07-01", "--as-of", "2018-09-30", "--score")), &history); err != nil {
		t.Fatal(err)
	}
	if len(history.Dates) != 3 || history.Dates[1]["score"] == nil {
		t.Fatalf("the history has %d dates, want three with scores", len(history.Dates))
	}
	delete(history.Dates[1], "score") // these two are history's own
	delete(history.Dates[1], "var")
	var want map[string]json.RawMessage
	if err := json.Unmarshal([]byte(cut), &want); err != nil {
		t.Fatal(err)
	}
	got, _ := json.Marshal(history.Dates[1])
	if compact, _ := json.Marshal(want); !reflect.DeepEqual(got, compact) {
		t.Errorf("history gives\n%s\nand risk\n%s", got, compact)
	}
}

func TestHistoryMarksCrisesAndLeavesOutDatesItCannotFit(t *testing.T) {
	args := []string{"history", wideFile(t, 0, demoSeries(3)...), "--start", "2015-01-01", "--every", "quarter", "--fall", "25%", "--precision", "0.02", "--score"}
	h := runJSON[workbench.HistoryResult](t, args...)
	if first := h.Dates[0].AsOf.String(); first != "2015-12-31" || !strings.Contains(h.Warnings[0].Error(), "3 dates from 2015-03-31 to 2015-09-30") {
		t.Errorf("the first date is %s, with the warnings %q", first, h.Warnings)
	}
	crises := slices.DeleteFunc(slices.Clone(h.Dates), func(d workbench.HistoryDate) bool { return d.Score == nil || !d.Score.Crisis })
	if len(crises) == 0 || crises[len(crises)-1].AsOf.Time().Year() != 2018 || h.Dates[len(h.Dates)-1].Score != nil {
		t.Errorf("%d crises were found; want some in 2018, and no score for the last date", len(crises))
	}
	if page := mustRun(t, append(args, "--start", "2018-06-01")...); !strings.Contains(page, "CRISIS") || !strings.Contains(page, "no crisis") {
		t.Errorf("the outcomes are not marked:\n%s", page)
	}
	wantRefusal(t, exitWrongCall, "--every", "history", "--demo", "--every", "hour")
	wantRefusal(t, exitWrongCall, "--model", "history", "--model", "paper")
	wantRefusal(t, exitFailure, "no date is left", "history", "--demo", "--start", "2040-01-01")
}
