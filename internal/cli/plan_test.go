package cli

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/internal/testenv"
	"github.com/tailpath/tailpath/internal/workbench"
)

type planOutput struct {
	Positions []float64
	Assets    []struct {
		Name      string
		Positions []float64
	}
	Cost   float64
	Stages []struct {
		Name      string
		Particles int
	}
	CrisisLoss []float64 `json:"crisis_loss"`
	Warnings   []string
}

func TestPlanSolvesAProblemFile(t *testing.T) {
	file := testenv.File(t, "p.json", `{"periods": 5, "start": 1000, "end": 0, "lot": 100, "fee": 120, "impact": 0.001}`)
	got := runJSON[planOutput](t, "plan", "--problem", file)
	if len(got.Positions) != 6 || math.Abs(got.Cost-700) > 1e-9 || got.Stages[0].Particles == 0 || got.Warnings == nil {
		t.Errorf("got %+v", got)
	}
	if csv := mustRun(t, "plan", "--problem", file, "--csv"); !strings.HasPrefix(csv, "period,shares,position\n") || strings.Count(csv, "\n") != 4 {
		t.Errorf("the CSV is\n%s", csv)
	}
}

func TestPlanOfAPrintedProblemIsTheSame(t *testing.T) {
	args := []string{"plan", "--demo", "--holdings", "none", "--window", "3y", "--order", "PIGGYBANK:-90k", "--order", "NUGGET:40,000",
		"--days", "3", "--slices", "4", "--blackout", "NUGGET:2", "--max-participation", "8%"}
	direct := runJSON[planOutput](t, args...)
	stated := runJSON[planOutput](t, "plan", "--problem", testenv.File(t, "p.json", mustRun(t, append(args, "--print-problem")...)))
	if direct.Cost != stated.Cost || !slices.Equal(direct.Assets[1].Positions, stated.Assets[1].Positions) || direct.Assets[1].Positions[12] != 40_000 {
		t.Errorf("from prices %+v, from the file %+v", direct, stated)
	}
}

func TestPlanCarriesReduceFromBeforeToAfter(t *testing.T) {
	type book struct {
		ExpectedLoss float64 `json:"expected_loss"`
	}
	orders, shared := filepath.Join(t.TempDir(), "orders.csv"), []string{"--demo", "--window", "4y", "--fall", "30%", "--precision", "0.01"}
	cut := runJSON[struct{ Before, After book }](t, append([]string{"reduce", "--cut", "25%", "--max-change", "10%", "--hedge", "INDEX", "--out", orders}, shared...)...)
	loss := runJSON[planOutput](t, append([]string{"plan", "--orders", orders, "--days", "4", "--slices", "2"}, shared...)...).CrisisLoss
	if len(loss) != 5 || math.Abs(loss[0]/cut.Before.ExpectedLoss-1) > 1e-9 || math.Abs(loss[4]/cut.After.ExpectedLoss-1) > 1e-9 || !(loss[0] > loss[1] && loss[1] > loss[4]) {
		t.Errorf("the crisis loss by day is %v, want it to fall from %+v", loss, cut)
	}
}

func TestPlanTradesAHoldingThatHasAProxy(t *testing.T) {
	book := testenv.File(t, "book.csv", "name,shares,value\nFUND,1000,50000\n")
	got := runJSON[planOutput](t, "plan", "--demo", "--window", "3y", "--precision", "0.01", "--asset", "NUGGET", "--holdings", book,
		"--proxy", "FUND=INDEX", "--order", "FUND:-500", "--adv", "FUND=1m")
	if loss := got.CrisisLoss; got.Assets[0].Name != "FUND" || math.Abs(loss[5]/loss[0]-0.5) > 1e-9 {
		t.Errorf("got %+v, want half the loss gone", got)
	}
}

func TestPlanAsksForAMissingVolume(t *testing.T) {
	book := testenv.File(t, "book.csv", "name,shares,value\nFUND,1000,50000\n")
	wantRefusal(t, exitFailure, "no recent volume for FUND; give the shares traded a day with --adv", "plan", "--demo", "--window", "3y",
		"--precision", "0.01", "--asset", "NUGGET", "--holdings", book, "--proxy", "FUND=INDEX", "--order", "FUND:-500")
}

func TestPlanPageShowsEveryPart(t *testing.T) {
	page := mustRun(t, "plan", "--demo", "--window", "3y", "--precision", "0.01", "--order", "PIGGYBANK:-150000", "--order", "NUGGET:50000",
		"--slices", "13", "--days", "3", "--max-participation", "15%", "--urgency", "high")
	for _, want := range []string{"simulated", "Even pace", "With volume", "Timing risk", "15% of volume", "sampled", "frontier",
		"Expected crisis loss", "Assumptions", "0.7·σ", "cSMC-BP + Viterbi", "--csv lists all"} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

func TestPlanKeepsNamesAsText(t *testing.T) {
	file := testenv.File(t, "p.json", `{"periods": 2, "assets": [{"name": "=1+1\u001b[2J", "start": 0, "end": 2, "impact": 1, "max_trade": 1}]}`)
	page, csv := mustRun(t, "plan", "--problem", file, "--frontier"), mustRun(t, "plan", "--problem", file, "--csv")
	if strings.Contains(page+csv, "\x1b") || !strings.Contains(csv, ",'=1+1") {
		t.Errorf("got %q and %q", page, csv)
	}
}

func TestPlanArgsReproduceTheRequest(t *testing.T) {
	req := workbench.DefaultPlan()
	req.Orders, req.ADV = []workbench.PlanAmount{{Name: "NUGGET", Shares: -5000}}, []workbench.PlanAmount{{Name: "NUGGET", Shares: 9e4}}
	req.Days, req.Slices, req.MaxParticipation, req.Spread, req.Impact, req.Urgency = 4, 2, 0.03, 0.0005, 0.4, "high"
	req.Lot, req.Fee, req.Blackouts, req.Fit.Window, req.Frontier, req.Seed = 50, 3, []workbench.PlanBlackout{{Day: 2}}, "3y", false, 9
	src := workbench.Source{Demo: true}
	in, err := workbench.LoadPlanInputs(t.Context(), src, req, nil)
	if err != nil {
		t.Fatal(err)
	}
	r, err := workbench.Plan(t.Context(), in, req, nil)
	var want strings.Builder
	if err != nil || writeJSON(&want, r) != nil {
		t.Fatal(err)
	}
	if got := mustRun(t, slices.Concat([]string{"plan", "--json", "--holdings", "none"}, src.Args(), req.Args())...); got != want.String() {
		t.Errorf("%v gives\n%s\nwant\n%s", req.Args(), got, &want)
	}
}

func TestPlanRefusals(t *testing.T) {
	const order = "--demo --holdings none --window 3y --order NUGGET:500 "
	for _, c := range []struct {
		status      int
		cause, args string
	}{
		{exitWrongCall, "say what to plan", "--demo"},
		{exitWrongCall, "orders need prices", "--order A:5"},
		{exitWrongCall, "is not NAME:SHARES", "--demo --order 500"},
		{exitWrongCall, "--days is for orders from prices", "--paper --days 3"},
		{exitWrongCall, "--days: 1000000000", order + "--days 1000000000"},
		{exitWrongCall, "--slices", order + "--days 5000 --slices 390"},
		{exitWrongCall, "--urgency", order + "--urgency NaN"},
		{exitWrongCall, "--spread", order + "--spread -2bp"},
		{exitWrongCall, "--fee", order + "--fee -1"},
		{exitWrongCall, "--max-participation", order + "--max-participation 10"},
		{exitWrongCall, "--blackout: day 6", order + "--blackout 6"},
		{exitWrongCall, "--fall is for the crisis loss", order + "--fall 30%"},
		{exitFailure, `an order names "NOPE"`, order + "--order NOPE:1"},
		{exitFailure, `--adv names "NOPE"`, order + "--adv NOPE=1"},
		{exitFailure, "order 300 or 600", order + "--lot 300"},
		{exitFailure, "add up to no shares", order + "--order nugget:-500"},
		{exitFailure, "absent.json", "--problem absent.json"},
	} {
		wantRefusal(t, c.status, c.cause, append([]string{"plan"}, strings.Fields(c.args)...)...)
	}
}
