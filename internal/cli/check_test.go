package cli

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/testenv"
	"github.com/tailpath/tailpath/internal/workbench"
)

// morning returns the arguments of a quick command on the pinned prices and a book.
func morning(t testing.TB, command, book string, more ...string) []string {
	return append([]string{command, "testdata/pinned/prices.csv", "--holdings", testenv.File(t, "book.csv", book), "--horizon", "21", "--fall", "15%"}, more...)
}

// checked runs a check, whatever its limits say.
func checked(t *testing.T, args ...string) (r workbench.CheckResult, status int) {
	t.Helper()
	got := runCommand(t, append(args, "--json")...)
	if err := json.Unmarshal([]byte(got.stdout), &r); err != nil {
		t.Fatalf("status %d, %s: %v", got.status, got.stderr, err)
	}
	return r, got.status
}

func wantWithin(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g ± %.2g", what, got, want, tolerance)
	}
}

const (
	valuedBook = "name,value,desk\nPIGGYBANK,600000,banks\nCHIPFORGE,-200000,tech\ncash,600000,\n"
	sharesBook = "name,shares\nPIGGYBANK,9000\nCHIPFORGE,-2000\n"
)

func TestACheckAddsUpAndAgreesWithRiskAndVaR(t *testing.T) {
	r, _ := checked(t, morning(t, "check", valuedBook, "--group-by", "desk", "--adv", "1000")...)
	for what, parts := range map[string][]portfolio.TailContribution{"positions": r.VaR.Contributions, "groups": r.VaR.Groups} {
		wantWithin(t, "the ES of the "+what, parts[0].ES+parts[1].ES, r.VaR.ES, 1e-6)
	}
	risk := runJSON[workbench.RiskResult](t, morning(t, "risk", valuedBook)...).Portfolio
	wantWithin(t, "the crisis loss", r.Portfolio.ExpectedLoss, risk.ExpectedLoss, 4*risk.SE)
	tail := runJSON[workbench.VaRResult](t, morning(t, "var", valuedBook)[:4]...).Portfolio.Empirical
	wantWithin(t, "VaR", r.VaR.VaR, tail.VaR, 0.01)
	wantWithin(t, "ES", r.VaR.ES, tail.ES, 0.01)

	r, _ = checked(t, morning(t, "check", sharesBook, "--adv", "30000", "--max-participation", "20%")...)
	wantWithin(t, "the days to sell", *r.Liquidity[0].Days, 9000/(0.2*30000), 1e-9)
}

func TestLimitsAreReadAsPeopleTypeThem(t *testing.T) {
	limits := testenv.File(t, "limits.csv", "Our limits\n\nMeasure;Subject;Limit\nCrisis loss;;50%\nGROSS;;0,75\nnet;;400k\nposition;;55 %\nposition;chipforge;150.000,00\ngroup;Banks;60%\nES;;1.5m\n")
	r, status := checked(t, morning(t, "check", valuedBook, "--group-by", "desk", "--limits", limits)...)
	var got []string
	for _, v := range r.Limits {
		got = append(got, fmt.Sprintf("%s %s %.0f %s", v.Measure, v.Subject, v.Limit, v.Status))
	}
	want := []string{
		"crisis_loss  500000 kept", "gross  750000 breached", "net  400000 kept", "position PIGGYBANK 550000 breached", "position CHIPFORGE 550000 kept",
		"position CHIPFORGE 150000 breached", "group banks 600000 kept", "es  1500000 kept",
	}
	if !slices.Equal(got, want) || status != exitBreach {
		t.Errorf("status %d, limits %q", status, got)
	}
}

func TestALimitInBasisPoints(t *testing.T) {
	limit := func(file string) float64 {
		r, _ := checked(t, morning(t, "check", valuedBook, "--limits", testenv.File(t, "limits.csv", file))...)
		return r.Limits[0].Limit
	}
	wantWithin(t, "250 bps", limit("measure,Limit (bps)\nvar,250\n"), limit("measure,limit\nvar,2.5%\n"), 1e-9)
}

func TestALimitIsNeverSkipped(t *testing.T) {
	for row, cause := range map[string]string{
		"crisis_los,25%,": "not a measure", "position,10%,NOBODY": `"NOBODY" is neither`, "group,10%,": "no groups", "gross,,": "is not a limit",
		"gross,lots,": "is not a limit", "var,1%,PIGGYBANK": "takes no subject", "days,5%,": "number of days", "net,-5%,": "not from 0",
		",10%,PIGGYBANK": "not a measure", "tail_loss: 40%": "tail_loss",
	} {
		limits := testenv.File(t, "limits.csv", "measure,limit,subject\nes,9%,\n"+row+"\n")
		wantRefusal(t, exitFailure, cause, morning(t, "check", valuedBook, "--limits", limits)...)
	}
}

func TestALimitThatCannotBeJudgedIsUndetermined(t *testing.T) {
	const partial = "name,value\nPIGGYBANK,200000\nPRIVATE,100000\n"
	series := demoSeries(1)
	inverse := renamed(series[0], "INVERSE")
	inverse.Prices, inverse.Close = slices.Clone(inverse.Prices), nil
	for i, price := range inverse.Prices {
		inverse.Prices[i] = 1e6 / price
	}
	capped := morning(t, "check", "name,value\nINVERSE,-1000\ncash,9000\n", "--max-gain", "5%", "--window", "3y")
	capped[1] = wideFile(t, data.NewDate(2019, 12, 31), series[0], inverse)
	for reason, args := range map[string][]string{
		"33.3% of the exposure": morning(t, "check", partial),
		"stale":                 morning(t, "check", valuedBook, "--as-of", "2030-01-01"),
		"is not known":          morning(t, "check", "name,shares\nPIGGYBANK,100\nPRIVATE,5\n"),
		"capped":                capped,
	} {
		r, status := checked(t, append(args, "--limit", "90%")...)
		if v := r.Limits[0]; v.Status != portfolio.Undetermined || !strings.Contains(v.Reason, reason) || status != exitUndetermined {
			t.Errorf("%s: status %d, %+v", reason, status, v)
		}
		args[0] = "risk" // which keeps its exit status
		if out := mustRun(t, append(args, "--limit", "90%")...); !strings.Contains(out, "UNDETERMINED") || strings.Contains(out, "kept") {
			t.Errorf("%s: risk prints\n%s", reason, out)
		}
	}
	limits := testenv.File(t, "limits.csv", "measure,limit\nvar,50%\ngross,100%\ndays,5\nposition,50%\n")
	r, status := checked(t, morning(t, "check", partial, "--limits", limits)...)
	var got []string
	for _, v := range r.Limits {
		got = append(got, string(v.Status[:1]))
	}
	if strings.Join(got, "") != "ukuubk" || status != exitBreach {
		t.Errorf("status %d, %v", status, got)
	}
}

func TestTheChangeAddsUpAndEndsWhereRiskDoes(t *testing.T) {
	const since, earlier = "2018-10-01", "name,shares\nPIGGYBANK,4000\nCHIPFORGE,-2000\nINDEX,50\n"
	r, _ := checked(t, morning(t, "check", sharesBook, "--since", since, "--holdings-then", testenv.File(t, "then.csv", earlier))...)
	for what, c := range map[string]*portfolio.Change{"crisis loss": r.Change, "ES": r.VaR.Change} {
		wantWithin(t, "the parts of the "+what, c.From+c.Total(), c.To, 1e-6)
		byName := 0.0
		for _, n := range c.Names {
			byName += n.Total()
		}
		wantWithin(t, "the names of the "+what, byName, c.To-c.From, 1e-6)
	}
	wantWithin(t, "the crisis loss's end", r.Change.To, r.Portfolio.ExpectedLoss, 1e-6)
	wantWithin(t, "the ES's end", r.VaR.Change.To, r.VaR.ES, 1e-6)
	then := runJSON[workbench.RiskResult](t, morning(t, "risk", earlier, "--as-of", since)...).Portfolio
	wantWithin(t, "the start", r.Change.From, then.ExpectedLoss, 6*then.SE)
	untraded, _ := checked(t, morning(t, "check", earlier)...)
	wantWithin(t, "the trades", r.Change.Trades, r.Change.To-untraded.Portfolio.ExpectedLoss, 6*untraded.Portfolio.SE)
	wantWithin(t, "the trades in ES", r.VaR.Change.Trades, r.VaR.ES-untraded.VaR.ES, 0.01)

	r, _ = checked(t, morning(t, "check", sharesBook, "--since", r.AsOf.String())...)
	if r.Change.Parts != (portfolio.Parts{}) || r.VaR.Change.Parts != (portfolio.Parts{}) {
		t.Errorf("since today, the changes are %+v and %+v", r.Change.Parts, r.VaR.Change.Parts)
	}
}

func TestATradeIsSettledInCash(t *testing.T) {
	r, _ := checked(t, morning(t, "check", valuedBook, "--trade", "piggybank=-30%", "--trade", "CHIPFORGE=100k")...)
	if p := r.Portfolio; p.NAV != 1e6 || p.Cash != 800_000 || r.Before.Cash != 600_000 {
		t.Errorf("the NAV is %g, and cash %g from %g", p.NAV, p.Cash, r.Before.Cash)
	}
	wantWithin(t, "half the book's crisis loss", r.Portfolio.ExpectedLoss, r.Before.ExpectedLoss/2, 1e-6)
	wantWithin(t, "half the book's ES", r.VaR.ES, r.VaRBefore.ES/2, 1e-6)
	wantRefusal(t, exitFailure, "--trade NOBODY=5", morning(t, "check", valuedBook, "--trade", "NOBODY=5")...)
	wantRefusal(t, exitWrongCall, "--since", morning(t, "check", valuedBook, "--holdings-then", "x.csv")...)
}

func TestReduceCutsToTheLimit(t *testing.T) {
	for _, measure := range []string{"mean", "tail"} {
		r := runJSON[workbench.ReduceResult](t, morning(t, "reduce", valuedBook, "--limit", "3%", "--measure", measure, "--lot", "10")...)
		loss := map[string]float64{"mean": r.After.ExpectedLoss, "tail": r.After.TailLoss}[measure]
		if loss > 30_000 || loss < 29_000 || math.Mod(r.Orders[0].Shares, 10) != 0 {
			t.Errorf("the %s is %g after %+v", measure, loss, r.Orders)
		}
	}
	if out := mustRun(t, morning(t, "reduce", valuedBook, "--limit", "90%")...); !strings.Contains(out, "nothing to cut") {
		t.Errorf("within the limit:\n%s", out)
	}
}

func TestReduceSellsFractions(t *testing.T) {
	// With one position, a quarter of the loss is a quarter of the shares.
	r := runJSON[workbench.ReduceResult](t, morning(t, "reduce", "name,shares\nPIGGYBANK,0.8\n", "--cut", "25%", "--fractions")...)
	wantWithin(t, "the order", r.Orders[0].Shares, -0.2, 0.001)
	troubles := testenv.Shared(t, "data/troubles")
	r = runJSON[workbench.ReduceResult](t, "reduce", troubles+"/prices.csv", "--holdings", troubles+"/fractional_reduce.csv",
		"--cut", "25%", "--fractions", "--loss-model", "dcc") // under which the coin loses more than the stock, and is sold alone
	wantWithin(t, "the order for "+r.Orders[0].Name, r.Orders[0].Shares, -0.217, 0.01)
}

func TestReduceBuysAHedgeThatGains(t *testing.T) {
	const short = "name,value\nPIGGYBANK,500000\n"
	price := runJSON[workbench.ReduceResult](t, morning(t, "reduce", short, "--cut", "50%", "--keep", "PIGGYBANK", "--hedge", "INDEX")...).Orders[0]
	put := fmt.Sprintf("INDEX 12/17/2021 %.0f P", price.Value/price.Shares)
	r := runJSON[workbench.ReduceResult](t, morning(t, "reduce", short, "--cut", "40%", "--measure", "tail", "--hedge", "INDEX", "--hedge", put, "--nav", "1m")...)
	if !strings.Contains(fmt.Sprint(r.Warnings), "is traded at the model's price") {
		t.Errorf("the warnings are %v", r.Warnings)
	}
	if o := r.Orders[0]; !strings.HasSuffix(o.Name, " P") || o.Shares < 1 || o.Shares != math.Trunc(o.Shares) || r.Achieved < 0.39 {
		t.Errorf("%g is cut by %+v", r.Achieved, r.Orders)
	}
}

func TestTheLeastCostAvoidsTheIlliquid(t *testing.T) {
	const book = "name,value\nPIGGYBANK,5000000\nCHIPFORGE,5000000\n"
	args := morning(t, "reduce", book, "--cut", "30%", "--minimise", "cost")
	wantRefusal(t, exitFailure, "--adv", args...)
	for thin, deep := range map[string]string{"PIGGYBANK": "CHIPFORGE", "CHIPFORGE": "PIGGYBANK"} {
		r := runJSON[workbench.ReduceResult](t, append(args, "--adv", "5m", "--adv", thin+"=20k")...)
		if r.Orders[0].Name != deep || *r.Cost > *r.Alternatives[0].Cost/2 || r.Achieved < 0.3 {
			t.Errorf("with %s thin: %+v costs %g, and pro rata %g", thin, r.Orders, *r.Cost, *r.Alternatives[0].Cost)
		}
	}
}

func TestTheTailOfANeutralBookIsCutCheaply(t *testing.T) {
	book := testenv.File(t, "book.csv", "name,value\nBAC,10000000\nXOM,10000000\nAAPL,-7000000\nMSFT,-10000000\n")
	r := runJSON[workbench.ReduceResult](t, "reduce", testenv.Shared(t, "data/prices/panel_2000_2020.csv"), "--holdings", book, "--as-of", "2020-02-19",
		"--asset", "BAC", "--asset", "XOM", "--asset", "AAPL", "--asset", "MSFT", "--measure", "tail", "--cut", "30%")
	wantWithin(t, "the cut on fresh paths", r.Achieved, 0.3, 0.01)
	wantWithin(t, "the share of the gross traded", r.Traded/r.Before.Gross, 0.08, 0.02)
}

func TestADailyHistoryHasTheChecksVaR(t *testing.T) {
	r, _ := checked(t, morning(t, "check", sharesBook, "--as-of", "2019-03-08")...)
	h := runJSON[workbench.HistoryResult](t, morning(t, "history", sharesBook, "--every", "day", "--start", "2019-03-06", "--as-of", "2019-03-08")...)
	if len(h.Dates) != 3 || h.Dates[2].VaR.VaR != r.VaR.VaR || h.Dates[1].VaR.VaR == r.VaR.VaR {
		t.Errorf("%d dates; the check's VaR is %g", len(h.Dates), r.VaR.VaR)
	}
}

func TestTheReportOpensWithTheLimitsAndTheChange(t *testing.T) {
	limits := testenv.File(t, "limits.csv", "measure,limit\ngross,50%\n")
	got := runCommand(t, morning(t, "report", valuedBook, "--limits", limits, "--since", "2018-10-01", "--group-by", "desk")...)
	rest := got.stdout
	for _, part := range []string{"## Limits", "BREACHED", "## Change since", "## Where the loss comes from", "| banks", "| CHIPFORGE", "## The crisis", "limits.csv"} {
		var found bool
		if _, rest, found = strings.Cut(rest, part); !found || got.status != exitBreach {
			t.Fatalf("status %d, and %q is not in its place in\n%s%s", got.status, part, got.stdout, got.stderr)
		}
	}
}

// BenchmarkCheck and BenchmarkTailCut time the whole command, files and fits included, on ten years of prices.
func BenchmarkCheck(b *testing.B) { benchmarkBook(b, "check", "--since", "2019-12-02") }

func BenchmarkTailCut(b *testing.B) { benchmarkBook(b, "reduce", "--measure", "tail", "--cut", "30%") }

func benchmarkBook(b *testing.B, command ...string) {
	for _, stocks := range []int{15, 500} {
		b.Run(fmt.Sprint(stocks), func(b *testing.B) {
			models, r := demoSeries(15), rand.New(rand.NewPCG(1, 1))
			series, book := models[:1:1], "name,value\n"
			for i := range stocks { // each is a demo stock with noise of its own
				s, noise := renamed(models[1+i%15], fmt.Sprint("S", i)), 1.0
				s.Prices = slices.Clone(s.Prices)
				for t := range s.Prices {
					noise *= math.Exp(0.012 * r.NormFloat64())
					s.Prices[t] *= noise
				}
				series, book = append(series, s), book+fmt.Sprintf("%s,%d\n", s.Name, []int{-1e6, 1e6, 2e6, 1e6}[i%4])
			}
			args := append(slices.Clip(command), wideFile(b, 0, series...), "--holdings", testenv.File(b, "book.csv", book))
			for b.Loop() {
				mustRun(b, args...)
			}
		})
	}
}

func TestAnOptionIsBoughtAtThePriceThatIsGiven(t *testing.T) {
	const put = "INDEX 18DEC26 2000 P"
	args := []string{"check", "--demo", "--horizon", "21", "--fall", "15%", "--trade", put + "=100k"}
	if got := runCommand(t, args...); got.status != 0 || !strings.Contains(got.stderr, "is traded at the model's price") {
		t.Errorf("without a price: status %d, %s", got.status, got.stderr)
	}
	r, _ := checked(t, append(args, "--option-price", put+"=20")...)
	c := r.Portfolio.Contributions[len(r.Portfolio.Contributions)-1]
	const mostPayoff = 100e3 / 20 * 2000
	if c.Value != 100e3 || c.VolatilityFrom != "price" || !(c.ExpectedLoss < 0 && c.ExpectedLoss > -mostPayoff) {
		t.Errorf("the put is %+v", c)
	}
}

func TestGrossIsTheSameFigureInACutAndACheck(t *testing.T) {
	const book = "name,shares,value,price,underlying,multiplier,type\nPIGGYBANK,9000,600000,,,,stock\nCHIPFORGE FUT,-2,,100,CHIPFORGE,1000,future\n"
	want := regexp.MustCompile(`Gross exposure +800.0k .*\nNet exposure +400.0k `) // the future has no value, and a notional of 200k
	for _, args := range [][]string{morning(t, "reduce", book, "--cut", "10%"), morning(t, "check", book)} {
		if got := runCommand(t, args...); !want.MatchString(got.stdout) {
			t.Errorf("%s shows:\n%s%s", args[0], got.stdout, got.stderr)
		}
	}
}
