package cli

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/testenv"
	"github.com/tailpath/tailpath/internal/workbench"
)

// quickly adds a short, mild crisis to a command line whose figures do not matter.
func quickly(args ...string) []string {
	return append(args, "--horizon", "5", "--fall", "3%", "--precision", "0.1")
}

// wantText checks that out holds each part, however its lines are broken.
func wantText(t *testing.T, out string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(strings.Join(strings.Fields(out), " "), part) {
			t.Errorf("%q is missing from\n%s", part, out)
		}
	}
}

func TestABookOfWeightsIsShownInPercentThroughout(t *testing.T) {
	prices, book := wideFile(t, 0, demoSeries(0)...), testenv.File(t, "book.csv", "name,weight\nINDEX,75%\nOTHER,25%\n")
	got := runCommand(t, quickly("risk", prices, "--holdings", book, "--by-window", "--limit", "1%")...)
	wantText(t, got.stderr, "OTHER (25.00%, 25.00% of the gross exposure)", "above the limit of 1.00%")
	if _, row, _ := strings.Cut(got.stdout, "The book "); !strings.HasSuffix(strings.Fields(row + " none")[0], "%") {
		t.Errorf("the windows have no row for the book in percent:\n%s", got.stdout)
	}
}

func TestALimitTypedWithoutItsSignIsDoubted(t *testing.T) {
	book := testenv.File(t, "book.csv", "name,value\nC,100\n")
	wantText(t, runCommand(t, quickly("risk", "--model", "paper", "--holdings", book, "--limit", "25")...).stderr, "--limit is 2500%")
}

func TestHistoryOfTheMarketAloneHasRows(t *testing.T) {
	prices, book := wideFile(t, 0, demoSeries(0)...), testenv.File(t, "book.csv", "name,value\nINDEX,100\n")
	out := mustRun(t, quickly("history", prices, "--holdings", book, "--start", "2019-11-01", "--score", "--csv")...)
	wantText(t, out, "expected_loss,book_loss", "2019-11-29", "2019-12-31")
}

func TestHistorySaysWhenTheModelledPositionsChange(t *testing.T) {
	s := demoSeries(2)
	late := renamed(s[2].Between(data.NewDate(2018, 12, 20), 0), "LATE") // has 250 returns from December 2019
	book := testenv.File(t, "book.csv", fmt.Sprintf("name,value\n%s,300\nLATE,100\n", s[1].Name))
	out := mustRun(t, quickly("history", wideFile(t, 0, s[:2]...), wideFile(t, 0, late), "--holdings", book, "--start", "2019-11-01", "--csv", "--loss-model", "dcc")...)
	wantText(t, out, ",modelled_share,", ",0.75,", ",1,")
}

func TestOrdersForHostileNamesCanBePlanned(t *testing.T) {
	s := demoSeries(2)
	prices := wideFile(t, 0, s[0], renamed(s[1], "\x1b[31mRED"), renamed(s[2], "=1+1"))
	book := testenv.File(t, "book.csv", "name,value\n\x1b[31mRED,100000\n=1+1,100000\n")
	orders := filepath.Join(t.TempDir(), "orders.csv")
	cut := runJSON[workbench.ReduceResult](t, quickly("reduce", prices, "--holdings", book, "--cut", "90%", "--out", orders)...)
	plan := runJSON[struct {
		CrisisLoss []float64 `json:"crisis_loss"`
	}](t, quickly("plan", prices, "--holdings", book, "--orders", orders, "--days", "2", "--adv", "1e6")...)
	if left := plan.CrisisLoss[2] - cut.After.ExpectedLoss; len(cut.Orders) != 2 || left*left > 1e-12 {
		t.Errorf("the orders %v leave %g, and their plan %v", cut.Orders, cut.After.ExpectedLoss, plan.CrisisLoss)
	}
}

func TestReduceExplainsWhatItCannotDo(t *testing.T) {
	book := testenv.File(t, "book.csv", "name,shares,value\nC,10,100\nFUND,,900\n")
	args := quickly("reduce", "--model", "paper", "--holdings", book, "--proxy", "FUND=C", "--cut", "50%")
	wantRefusal(t, 1, "at most 10.0%", args...)
	wantRefusal(t, 1, "FUND cannot be traded", args...)
	for _, out := range []string{"-", filepath.Join(t.TempDir(), "orders.xlsx")} {
		wantRefusal(t, exitWrongCall, "CSV", append(args, "--out", out)...)
	}
}

func TestProRataNeverAddsToTheLoss(t *testing.T) {
	book := testenv.File(t, "book.csv", "name,shares,value\nC,100,1000\nFUND,-10,-100\nSP500,1,1\n")
	r := runJSON[workbench.ReduceResult](t, quickly("reduce", "--model", "paper", "--holdings", book, "--proxy", "FUND=C", "--cut", "50%", "--keep", "C", "--hedge", "SP500")...)
	if proRata := r.Alternatives[0]; proRata.Traded != 0 || proRata.Achieved != 0 {
		t.Errorf("with only the short to cut, pro rata is %+v", proRata)
	}
}

func TestVaRWarnsOfCappedGainsOnlyForAShort(t *testing.T) {
	for value, want := range map[int]int{100: 0, -100: 1} {
		book := testenv.File(t, "book.csv", fmt.Sprintf("name,value\nC,%d\n", value))
		r := runJSON[workbench.VaRResult](t, "var", "--model", "paper", "--holdings", book, "--days", "250", "--level", "95%")
		if len(r.Warnings) != want || want > 0 && !strings.Contains(r.Warnings[0].Error(), "the short position") {
			t.Errorf("a value of %d has the warnings %q", value, r.Warnings)
		}
	}
}

func TestFlagsNameSeriesAsHoldingsDo(t *testing.T) {
	s := demoSeries(1)
	flags := []string{"--market", "gspc", "--asset", "BRK.B", "--json"}
	model := mustRun(t, append([]string{"fit", wideFile(t, 0, renamed(s[0], "^GSPC"), renamed(s[1], "BRK-B"))}, flags...)...)
	wantText(t, mustRun(t, append([]string{"var", "--model", testenv.File(t, "model.json", model)}, flags...)...), `"^GSPC"`, `"BRK-B"`)
}

func TestReduceShowsTheWindowsThatWereAskedFor(t *testing.T) {
	prices, book := wideFile(t, 0, demoSeries(0)...), testenv.File(t, "book.csv", "name,shares\nINDEX,1000\n")
	args := quickly("reduce", prices, "--holdings", book, "--cut", "50%", "--by-window")
	wantText(t, mustRun(t, args...), "by fitting window", "The book")
	wantText(t, mustRun(t, append(args, "--json")...), `"windows"`, `"as_of": "2019-12-31"`)
}

func TestHoldingsAmongThePriceFilesAreRecognised(t *testing.T) {
	prices, book := wideFile(t, 0, demoSeries(0)...), testenv.File(t, "book.csv", "name,value\nINDEX,100\n")
	wantRefusal(t, 1, "--holdings "+book, "risk", prices, book)
}

func TestNoShortcutIsShownWithoutAFall(t *testing.T) {
	out := mustRun(t, "risk", "--model", "paper", "--fall", "none", "--horizon", "5", "--csv")
	if !strings.Contains(out, ",,") {
		t.Errorf("the shortcut is not empty:\n%s", out)
	}
}
