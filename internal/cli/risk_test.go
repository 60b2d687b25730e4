package cli

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/testenv"
	"github.com/tailpath/tailpath/internal/workbench"
)

type riskJSON = workbench.RiskResult

func TestRiskOfThePapersModel(t *testing.T) {
	// By importance sampling without resampling: 0.53242 ± 0.00007, with a probability of 9.3529e-5.
	r := runJSON[riskJSON](t, "risk", "--model", "paper")
	a := r.Assets[0]
	if a.SE > 0.001 || math.Abs(a.LRMES-0.53242) > 4*math.Hypot(a.SE, 0.00007) || math.Abs(r.CrisisProbability-9.3529e-5) > 4*r.CrisisProbabilitySE {
		t.Errorf("%+v with the probability %g ± %g", a, r.CrisisProbability, r.CrisisProbabilitySE)
	}
	if want := 1 - math.Pow(0.6, 0.705*0.03/0.0113); math.Abs(a.Shortcut-want) > 1e-9 {
		t.Errorf("the shortcut is %g, want %g", a.Shortcut, want)
	}
}

func TestRiskDigitsDependOnNoOrderWorkerOrRoute(t *testing.T) {
	s := demoSeries(3)
	book := testenv.File(t, "book.csv", fmt.Sprintf("name,value\n%s,300\n%s,-100\n%s,50\n", s[1].Name, s[2].Name, s[3].Name))
	prices := wideFile(t, 0, s...)
	model := testenv.File(t, "model.json", mustRun(t, "fit", prices, "--json"))
	var first string
	for _, source := range [][]string{
		{prices, "--workers", "1"}, {wideFile(t, 0, s[3], s[1], s[0], s[2]), "--workers", "3"}, {"--model", model},
	} {
		r := runJSON[riskJSON](t, append([]string{"risk", "--holdings", book, "--precision", "0.003"}, source...)...)
		slices.SortFunc(r.Assets, func(a, b workbench.AssetRisk) int { return strings.Compare(a.Name, b.Name) })
		digits := fmt.Sprint(r.Assets, r.CrisisProbability, r.Portfolio.ExpectedLoss, r.Portfolio.LossP95)
		if first == "" {
			first = digits
		}
		if digits != first {
			t.Errorf("%v gives\n%s\ninstead of\n%s", source, digits, first)
		}
	}
}

func TestArgsReproduceTheRequest(t *testing.T) {
	s := demoSeries(2)
	req := workbench.DefaultRisk()
	req.Horizon, req.Fall, req.MaxGain, req.Precision, req.Seed, req.Method = 21, 0.07, 0, 0.004, 9, "fp"
	req.Fit.Window, req.Limit, req.Replays = "3y", 0.9, []portfolio.Span{{From: data.NewDate(2018, 1, 2), To: data.NewDate(2019, 1, 2)}}
	req.Book = workbench.BookRequest{
		Holdings: testenv.File(t, "book.csv", "name,weight\nFUND,50%\n"), NAV: 1e6, Proxies: []portfolio.Proxy{{Name: "FUND", Series: s[1].Name}},
	}
	src := workbench.Source{Files: []string{wideFile(t, 0, s...)}}
	in, err := workbench.LoadRiskInputs(t.Context(), src, req, nil)
	if err != nil {
		t.Fatal(err)
	}
	r, err := workbench.Risk(t.Context(), in, req, nil)
	if err != nil {
		t.Fatal(err)
	}
	var want strings.Builder
	if err := writeJSON(&want, r); err != nil {
		t.Fatal(err)
	}
	if got := mustRun(t, slices.Concat([]string{"risk", "--json"}, src.Args(), req.Args())...); got != want.String() {
		t.Errorf("%q gives\n%s\ninstead of\n%s", req.Args(), got, want.String())
	}
}

func TestContributionsAndSidesAddUp(t *testing.T) {
	r := runJSON[riskJSON](t, "risk", "--demo", "--window", "4y", "--precision", "0.01")
	p, sum := r.Portfolio, 0.0
	for _, c := range p.Contributions {
		sum += c.ExpectedLoss
	}
	if sides := p.Long.ExpectedLoss + p.Short.ExpectedLoss; math.Abs(sum-p.ExpectedLoss) > 1e-6 || math.Abs(sides-p.ExpectedLoss) > 1e-6 {
		t.Errorf("contributions add up to %f and the sides to %f, of %f", sum, sides, p.ExpectedLoss)
	}
	model := testenv.File(t, "model.json", mustRun(t, "fit", "--demo", "--asset", "TEAPOT", "--window", "2y", "--json"))
	if !r.Simulated || !strings.Contains(mustRun(t, "risk", "--model", model, "--horizon", "5", "--fall", "5%"), "simulated") {
		t.Error("the demo, or a model of it, is not labelled as simulated")
	}
}

func TestATwinHedgesAndDoesNotDiversify(t *testing.T) {
	s := demoSeries(1)
	prices := wideFile(t, 0, s[0], renamed(s[1], "A"), renamed(s[1], "TWIN"))
	spread := func(holdings string) float64 {
		p := runJSON[riskJSON](t, "risk", prices, "--precision", "0.01", "--holdings", testenv.File(t, "book.csv", "name,value\n"+holdings)).Portfolio
		return p.LossP95 - p.LossP05
	}
	alone, hedged, split := spread("A,100\n"), spread("A,100\nTWIN,-100\n"), spread("A,50\nTWIN,50\n")
	if hedged > 0.02*alone || math.Abs(split/alone-1) > 0.05 {
		t.Errorf("the loss spreads over %g alone, %g hedged and %g split in two", alone, hedged, split)
	}
}

func TestABreachedLimitPrintsTheResultAndExitsWith3(t *testing.T) {
	book := testenv.File(t, "book.csv", "name,value\nC,100\ncash,100\n") // it loses 53, which is 27% of NAV
	for limit, status := range map[string]int{"25%": exitBreach, "0.3": 0} {
		if got := runCommand(t, "risk", "--model", "paper", "--holdings", book, "--limit", limit); got.status != status || !strings.Contains(got.stdout, "Limit") {
			t.Errorf("--limit %s: status %d, want %d, after\n%s", limit, got.status, status, got.stdout)
		}
	}
}

func TestByWindowEqualsRiskOnEachWindow(t *testing.T) {
	args := []string{"risk", wideFile(t, 0, demoSeries(1)...), "--precision", "0.01"}
	windows := runJSON[riskJSON](t, append(args, "--by-window")...).Windows
	if len(windows) != 2 {
		t.Fatalf("five years of prices gave %d windows, want 2y and all", len(windows))
	}
	for _, w := range windows {
		if want := runJSON[riskJSON](t, append(args, "--window", w.Window)...).Assets[0].LRMES; w.Assets[0].LRMES != want {
			t.Errorf("%s: LRMES %g, want %g", w.Window, w.Assets[0].LRMES, want)
		}
	}
}

func TestNamesStayTextInEveryForm(t *testing.T) {
	s := demoSeries(2)
	prices := wideFile(t, 0, s[0], renamed(s[1], "=1+1"), renamed(s[2], "X\x1b[31m\u009b"))
	for _, form := range []string{"--csv", "--json", "--chart"} {
		got := runCommand(t, "risk", prices, "--precision", "0.01", form)
		if all := got.stdout + got.stderr; got.status != 0 || strings.ContainsAny(all, "\x1b\u009b") || form == "--csv" && strings.Contains(all, "\n=") {
			t.Errorf("%s: status %d after %q", form, got.status, all)
		}
	}
}

func TestRiskRefusals(t *testing.T) {
	prices := wideFile(t, 0, demoSeries(1)...)
	for cause, args := range map[string][]string{
		"absent.csv":      {"absent.csv"},
		`"NOPE"`:          {prices, "--market", "NOPE"},
		"broken.json":     {"--model", testenv.File(t, "broken.json", `{"format": 1, "market": `)},
		"only series":     {wideFile(t, 0, demoSeries(0)...)},
		"choose dates":    {"--demo", "--window", "2y", "--replay", "1990-01-01..1991-01-01"},
		`"D" is not in`:   {"--model", "paper", "--asset", "D"},
		"no closing pric": {"--model", "paper", "--holdings", testenv.File(t, "shares.csv", "name,shares\nC,10\n")},
	} {
		wantRefusal(t, exitFailure, cause, append([]string{"risk"}, args...)...)
	}
	wantRefusal(t, exitWrongCall, "--demo", "risk")
	for _, flag := range [][2]string{
		{"--horizon", "0"}, {"--horizon", "1000000"}, {"--fall", "40"}, {"--fall", "-0.1"}, {"--fall", "NaN"}, {"--method", "magic"},
		{"--precision", "0"}, {"--max-gain", "-1"}, {"--max-paths", "1"}, {"--workers", "0"}, {"--seed", "-1"}, {"--window", "5y"},
		{"--waypoint", "21"}, {"--waypoint", "200:..-5%"}, {"--waypoint", "21:5%..-5%"}, {"--waypoint", "21:..-15"},
		{"--limit", "10%"}, {"--nav", "0"}, {"--proxy", "A"}, {"--replay", "2009-01-01..2008-01-01"}, {"--capital-ratio", "8"},
	} {
		wantRefusal(t, exitWrongCall, flag[0], "risk", "--model", "paper", flag[0], flag[1])
	}
	wantRefusal(t, exitWrongCall, "--book-assets", "risk", prices, "--caps", prices)
}

func TestASettingOfSRISKWithoutItsTablesIsDoubted(t *testing.T) {
	wantText(t, runCommand(t, quickly("risk", "--model", "paper", "--capital-ratio", "10%")...).stderr, "--capital-ratio has no effect without --caps")
}

func TestAGivenCapIsRepeatedThoughItIsTheDefault(t *testing.T) {
	req := workbench.DefaultRisk()
	if err := req.Settings().Only("max-gain")[0].Set("100%"); err != nil || !slices.Equal(req.Args(), []string{"--max-gain", "100%"}) {
		t.Errorf("the command has %q, %v", req.Args(), err)
	}
}
