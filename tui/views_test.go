package tui

import (
	"math"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/testenv"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

func TestOnePriceFileShowsItsLRMESFanAndHistogramWithNoKeyPress(t *testing.T) {
	prices := testenv.Shared(t, "data/prices/sp500_citi_2012_2017.csv")
	inScratchFolder(t)
	d := start(t, Options{Files: []string{prices}}).rest()
	lrmes := d.jobs.priced.Value.Assets[0].LRMES
	if math.Abs(lrmes-0.336) > 0.004 { // four times the default precision
		t.Errorf("Citigroup's LRMES is %.4f, want 0.336", lrmes)
	}
	d.wantShown(text.Percent(lrmes), "SP500 in the crisis", "Crisis loss of C", "as of 2017-12-29")
	d.keys("5").wantShown("sampled", "plan")
}

func TestTheBookShowsWhatTheRiskJobGives(t *testing.T) {
	inScratchFolder(t)
	want := byJob(t, "book.csv", unchanged)
	d := start(t, small("book.csv")).rest()
	d.wantShown(text.Money(want.Portfolio.ExpectedLoss), text.Percent(*want.Portfolio.ShareOfNAV), "›PIGGYBANK", "VaR 99%", "modelled 100%")
	d.keys("b", "1%", "enter").wantShown("BREACHED", "limit 1.0%")
	d.resize(160, 48).keys("down").wantShown("BYTEMILL in the crisis", "Crisis loss of BYTEMILL", "Replays")
	d.keys("2").wantShown("BYTEMILL: price", "Residual checks", "LRMES by fitting window", "omega")
	d.keys(":", "show price", "enter", "left", "left").wantShown("2020-06-29")
}

func TestABacktestAndSRISKAreSetFromTheBook(t *testing.T) {
	inScratchFolder(t)
	for file, figure := range map[string]string{"caps.csv": "100", "assets.csv": "2100", "equity.csv": "100"} {
		write(t, file, "date,PIGGYBANK\n2020-03-31,"+figure+"\n2020-06-30,"+figure+"\n")
	}
	d := start(t, small("")).rest().resize(160, 48).hurry(":", "set backtest", "enter")
	d.keys("yes", "tab", "caps.csv", "enter").wantShown("SRISK needs")
	d.keys("tab", "assets.csv", "tab", "equity.csv", "enter")
	r := d.jobs.priced.Value
	srisk := 0.08*2000 - 0.92*100*(1-r.Assets[r.Index("PIGGYBANK")].LRMES)
	d.wantShown("SRISK: the capital", text.Fixed(srisk, 2)).keys("shift+tab").wantShown("losses against the forecast")
}

func TestAChangeNeverLeavesAStaleFigure(t *testing.T) {
	inScratchFolder(t)
	d := start(t, small("book.csv")).rest()
	old := text.Money(d.jobs.priced.Value.Portfolio.ExpectedLoss)
	d.wantShown(old).hurry("[").wantHidden(old)
	d.hurry("[", "[", "]", "3").set("Fall", "25%").rest()
	want := byJob(t, "book.csv", func(req *workbench.RiskRequest) { req.Fall, req.Fit.AsOf = 0.25, data.NewDate(2020, 4, 30) })
	d.wantShown("as of 2020-04-30", "-25% in 21d", text.Money(want.Portfolio.ExpectedLoss))
}

func TestResultsArriveProgressivelyAndCanBeCancelled(t *testing.T) {
	inScratchFolder(t)
	d := start(t, small("")).rest().hurry("3").set("Max paths", "2,000,000,000").set("Precision", "1e-7").hurry("1")
	for d.jobs.priced.Value == nil {
		d.step()
	}
	d.wantShown("so far", "ctrl+c cancel")
	first := d.jobs.priced.Value
	for d.jobs.priced.Value.Paths < 4*first.Paths {
		d.step()
	}
	if later := d.jobs.priced.Value.Assets[0].SE; later >= first.Assets[0].SE {
		t.Errorf("the error went from %g to %g", first.Assets[0].SE, later)
	}
	d.hurry("e", "enter").wantShown("still being computed").hurry("esc")
	if d.keys("ctrl+c").wantShown("stopped early"); d.quitted {
		t.Fatal("ctrl+c quit while a job was running")
	}
	for _, view := range []string{"2", "1"} {
		d.hurry(view).wantShown("stopped early")
	}
	d.hurry("tab", "z").wantShown("stopped early").hurry("e", "enter").wantShown("no final result").hurry("esc")
	d.hurry("r")
	if !d.jobs.risk.Running() {
		t.Error("r did not run the job again")
	}
}

func TestAnEditedPositionIsRepricedAtOnceOnTheSamePaths(t *testing.T) {
	inScratchFolder(t)
	d := start(t, small("book.csv")).rest()
	before := d.jobs.priced.Value
	d.hurry("enter", "3m", "enter")
	after := d.jobs.priced.Value
	want := before.Portfolio.ExpectedLoss + 2*before.Portfolio.Contributions[0].ExpectedLoss // the position is three times its size
	if after == nil || after.Simulation != before.Simulation || math.Abs(after.Portfolio.ExpectedLoss/want-1) > 1e-9 {
		t.Fatalf("want a loss of %g from the same simulation, with no wait; got %+v", want, after)
	}
	d.wantShown("edited: PIGGYBANK", "3.00m", text.Money(want))
	d.keys("u").wantShown(text.Money(before.Portfolio.ExpectedLoss)).wantHidden("edited")
	if d.unsaved() || read(t, "book.csv") != bookCSV {
		t.Error("an edit that was undone has left a trace")
	}
}

func TestABookCanBeTypedInAndWrittenOut(t *testing.T) {
	inScratchFolder(t)
	d := start(t, small("")).rest()
	d.keys("a", "nothing", "enter").wantShown(`"nothing" is not one of`)
	d.keys("ctrl+u", "pig", "enter", "500k", "enter").wantShown("PIGGYBANK", "500.0k")
	d.keys("a", "byte", "enter", "tab", "-1,000", "enter").wantShown("edited: PIGGYBANK, BYTEMILL")
	typed := d.jobs.priced.Value.Portfolio
	d.keys("c", "h", "enter").wantShown("--holdings holdings.csv")
	if filed := byJob(t, "holdings.csv", unchanged).Portfolio; filed.ExpectedLoss != typed.ExpectedLoss || filed.Short.Value >= 0 {
		t.Errorf("the written book loses %g, the typed one %g", filed.ExpectedLoss, typed.ExpectedLoss)
	}
}

func TestABadSettingIsRefusedBesideItsField(t *testing.T) {
	inScratchFolder(t)
	d := start(t, small("")).rest().resize(160, 48).keys("3")
	for _, c := range [][3]string{
		{"Fall", "140%", "not below 100%"}, {"Horizon", "soon", "not a whole number"},
		{"Add waypoint", "99:..-5%", "outside the horizon"}, {"Method", "best", "not one of"}, {"Precision", "nan", "nan"},
	} {
		lines := strings.Split(d.set(c[0], c[1]).screen(), "\n")
		for i, line := range lines {
			if strings.Contains(line, "›"+c[0]) && !strings.Contains(lines[i+1], "↑") {
				t.Errorf("no error stands under %s", c[0])
			}
		}
		d.wantShown("›"+c[0], c[2]).hurry("esc")
	}
	if d.unsaved() || d.jobs.running() != nil {
		t.Error("a refused setting changed the analysis")
	}
}

func TestAFailedJobLeavesTheRestUsable(t *testing.T) {
	inScratchFolder(t)
	write(t, "other.csv", "name,value\nNOSUCH,5\n")
	d := start(t, small("other.csv")).rest().wantShown("Error:", "NOSUCH")
	d.keys("2").wantShown("PIGGYBANK: price")
	d.keys("1", "o", "book", "enter").wantShown("›PIGGYBANK").wantHidden("Error:")
	d.keys("d", "2017-02", "enter").wantShown("Error:", "250")
	d.keys("d", "backspace", "enter").wantShown("›PIGGYBANK", "as of 2020-06-30")
}

func TestAPinnedScenarioStandsBesideTheCurrentOne(t *testing.T) {
	inScratchFolder(t)
	d := start(t, small("book.csv")).rest().resize(160, 48)
	mild := d.jobs.priced.Value.Portfolio.ExpectedLoss
	d.hurry("3", "p").set("Fall", "30%").rest()
	harsh := d.jobs.priced.Value.Portfolio.ExpectedLoss
	d.wantShown(text.Money(mild), text.Money(harsh), "+"+text.Money(harsh-mild), "Pinned: Fall 20% (now 30%)")
	d.keys("P").wantHidden("Pinned")
}

func TestHistoryIsScoredAndLeadsToADate(t *testing.T) {
	inScratchFolder(t)
	d := start(t, small("")).rest().resize(160, 48).hurry("4").set("Start", "2020-02").rest()
	d.wantShown("LRMES of the mean asset", "2020-03-31").keys(":", "show forecast against realised loss", "enter").wantShown("Realised loss against the forecast")
	d.keys("esc", "n").wantShown("LRMES of PIGGYBANK")
	d.keys(":", "show dates", "enter", "down", "enter").wantShown("[1 Book]", "as of 2020-03-31")
}

func TestTypedOrdersAreScheduledAndAMissingVolumeIsAskedFor(t *testing.T) {
	inScratchFolder(t)
	write(t, "prices.csv", strings.ReplaceAll(strings.Replace(read(t, "prices.csv"), ",volume", "", 1), ",1000000\n", "\n"))
	d := start(t, small("")).rest().hurry("5").set("Trade", "orders").rest().wantShown("type an order")
	d.keys("x", "PIGGYBANK:-10,000, BYTEMILL:2,500", "enter").wantShown("volume", "E set ADV")
	d.keys("x", "1m", "enter", "esc").wantShown("Shares traded", "Timing risk")
	for i, want := range []float64{-10000, 2500} {
		if x := d.jobs.plan.Value.Assets[i].Positions; x[len(x)-1] != want {
			t.Errorf("order %d ends at %g, want %g", i, x[len(x)-1], want)
		}
	}
}

func TestTheLabRunsAnExperimentAndPagesThroughItsFigures(t *testing.T) {
	inScratchFolder(t)
	d := start(t, small("")).rest()
	d.analysis.Study = workbench.StudyRequest{Study: workbench.StudyTrading, Runs: 2, Particles: 50, Pilots: 20, Alpha: new(0.0), Seed: 1}
	d.keys("6").wantShown("2 runs", "1/", "2/").keys("n").wantShown("3/")
	d.set("Runs", "3").rest().wantShown("3 runs")
}

func TestHelpExplainsKeysAndTermsOnItsFirstPage(t *testing.T) {
	inScratchFolder(t)
	start(t, small("")).hurry("?").wantShown("o open", "q quit", "Long-run marginal expected shortfall")
}

func TestAFigureThatWillNotComeIsNotPromised(t *testing.T) {
	inScratchFolder(t)
	write(t, "other.csv", "name,value\nNOSUCH,5\n")
	d := start(t, small("other.csv")).wantShown("modelled …", "│ …").rest()
	for _, view := range []string{"1", "2", "3", "5"} {
		d.keys(view).wantShown("modelled n/a", "│ n/a").wantHidden("│ …")
	}
}

func TestTheShortcutNeedsAFall(t *testing.T) {
	inScratchFolder(t)
	d := start(t, small("")).rest().keys("2")
	d.wantHidden("│ n/a")
	d.hurry("3").set("Fall", "none").keys("2").wantShown("│ n/a")
}

func TestAnEditKeepsTheHoldingsPriceAndFractionsOfAShare(t *testing.T) {
	inScratchFolder(t)
	write(t, "few.csv", "name,shares,price\nUNLISTED,0.4,50000\ncash,100,1\n")
	options := small("few.csv")
	byProxy := func(req *workbench.RiskRequest) {
		req.Book.Proxies = []portfolio.Proxy{{Name: "UNLISTED", Series: "INDEX"}}
	}
	options.Flags["proxy"] = []string{"UNLISTED=INDEX"}
	start(t, options).rest().wantShown("20.0k").keys("+").wantShown("22.0k").keys("c", "h", "enter")
	if p := byJob(t, "holdings.csv", byProxy).Portfolio; math.Abs(p.Value-22000)+math.Abs(p.NAV-20100) > 1e-6 {
		t.Errorf("the written book holds %g of a NAV of %g, want 22000 of 20100", p.Value, p.NAV)
	}
}

func TestAnEditMadeWhileTheHoldingsAreWrittenIsKept(t *testing.T) {
	inScratchFolder(t)
	d := start(t, small("book.csv")).rest().keys("+").hurry("c", "h", "enter", "+").rest()
	d.keys("esc").wantShown("edited: PIGGYBANK", "1.21m")
}
