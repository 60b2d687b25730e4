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

	"github.com/tailpath/tailpath/internal/testenv"
)

// stressed is the part of the JSON that scripts are written against.
type stressed struct {
	Scenarios []struct {
		Name          string
		Horizon       int
		Summary       string
		Probability   *float64
		ProbabilitySE *float64 `json:"probability_se"`
		MarketLoss    float64  `json:"market_loss"`
		Assets        []struct {
			Name string
			Loss float64 `json:"crisis_loss"`
		}
		Portfolio struct {
			ExpectedLoss     float64 `json:"expected_loss"`
			SE               float64
			FloorProbability float64 `json:"floor_probability"`
			FloorSE          float64 `json:"floor_probability_se"`
		}
	}
}

type stressReference struct {
	Model json.RawMessage
	Book  map[string]float64
	Cases []struct {
		Probability      float64
		EffectivePaths   float64 `json:"effective_paths"`
		ExpectedLoss     float64 `json:"expected_loss"`
		SE               map[string]float64
		Floor            float64
		FloorProbability float64 `json:"floor_probability"`
	}
}

// referenceFlags names the model and the book of the simulation's own reference.
func referenceFlags(t *testing.T) (ref stressReference, flags []string) {
	t.Helper()
	raw, err := os.ReadFile(filepath.Join(testenv.Root(t), "finance", "risk", "testdata", "stress.json"))
	if err == nil {
		err = json.Unmarshal(raw, &ref)
	}
	if err != nil {
		t.Fatal(err)
	}
	book := "name,value\n"
	for name, value := range ref.Book {
		book += fmt.Sprintf("%s,%.0f\n", name, value)
	}
	return ref, []string{"--model", testenv.File(t, "model.json", string(ref.Model)), "--holdings", testenv.File(t, "book.csv", book)}
}

func TestStressFileMatchesTheReference(t *testing.T) {
	ref, flags := referenceFlags(t)
	file := testenv.File(t, "scenarios.csv", "Scenario;Name;Shock;Horizon\noil;oil;-0,5;\nreverse;book;..-15%;126\nOil;BOND;-10%;\nweek;market;-7,5%;5\n;OIL;..0\n")
	got := runJSON[stressed](t, append([]string{"stress", "--scenarios", file}, flags...)...).Scenarios
	if len(got) != 3 || got[0].Probability != nil || got[2].Horizon != 5 || got[2].MarketLoss != 0.075 || !strings.Contains(got[2].Summary, "OIL falls in 5") {
		t.Fatalf("got %+v", got)
	}
	for i, want := range ref.Cases[2:4] {
		if p := got[i].Portfolio; math.Abs(p.ExpectedLoss-want.ExpectedLoss) > 4*math.Hypot(p.SE, want.SE["book"]) {
			t.Errorf("%s loses %g ± %g, want %g", got[i].Name, p.ExpectedLoss, p.SE, want.ExpectedLoss)
		}
	}
	reverse, want := got[1], ref.Cases[3]
	if math.Abs(*reverse.Probability-want.Probability) > 4*math.Hypot(*reverse.ProbabilitySE, want.Probability/math.Sqrt(want.EffectivePaths)) {
		t.Errorf("the probability is %g, want %g", *reverse.Probability, want.Probability)
	}
	for _, words := range []string{"that the book loses at least 15% of NAV in 126 trading days is 0.7", "INDEX falls 30.", "Most is lost on BANK"} {
		if !strings.Contains(reverse.Summary, words) {
			t.Errorf("the summary lacks %q: %s", words, reverse.Summary)
		}
	}
}

func TestRiskGivesTheReferencesFloor(t *testing.T) {
	ref, flags := referenceFlags(t)
	want := ref.Cases[0]
	args := append([]string{"risk", "--fall", "20%", "--precision", "0.01", "--floor", fmt.Sprint(want.Floor)}, flags...)
	var got stressed
	if err := json.Unmarshal([]byte(`{"scenarios": [`+mustRun(t, append(args, "--json")...)+`]}`), &got); err != nil {
		t.Fatal(err)
	}
	if p := got.Scenarios[0].Portfolio; p.FloorSE == 0 || math.Abs(p.FloorProbability-want.FloorProbability) > 4*math.Hypot(p.FloorSE, 0.5/math.Sqrt(want.EffectivePaths)) {
		t.Errorf("got %g ± %g, want %g", p.FloorProbability, p.FloorSE, want.FloorProbability)
	}
}

func TestBuiltInScenariosAreComparedAndDrawn(t *testing.T) {
	got := runCommand(t, "stress", "--demo", "--horizon", "21", "--chart", "--limit", "20%")
	for _, words := range []string{"market down 20% in a week", "squeeze: shorts", "replay 20", "BREACHED", "Loss of the book", "INDEX in the scenario"} {
		if !strings.Contains(got.stdout, words) {
			t.Errorf("the output lacks %q:\n%s", words, got.stdout)
		}
	}
	if got.status != 3 || !strings.Contains(got.stderr, "is above the limit") {
		t.Errorf("status %d: %s", got.status, got.stderr)
	}
}

func TestAGroupOfPutsIsNotSaidToFall(t *testing.T) {
	s := runJSON[stressed](t, "stress", "--demo", "--horizon", "5", "--shock", "market=-20%", "--max-paths", "512", "--groups", testenv.File(t, "g.csv", "name,group\nINDEX 18DEC26 3900 P,Puts\n")).Scenarios[0]
	if !strings.Contains(s.Summary, "the underlying of Puts falls 20.0%") {
		t.Error(s.Summary)
	}
}

func TestStressRefusals(t *testing.T) {
	_, flags := referenceFlags(t)
	file := func(rows string) []string {
		return []string{"--scenarios", testenv.File(t, "s.csv", "scenario,name,shock,horizon\n"+rows)}
	}
	for _, c := range []struct {
		status int
		cause  string
		args   []string
	}{
		{1, "TRIPLE=10% and INDEX=-20% contradict", []string{"--shock", "TRIPLE=10%", "--shock", "INDEX=-20%"}},
		{1, `"NOBODY" is neither`, []string{"--shock", "NOBODY=-10%"}},
		{2, "BANK=-3000%: a price cannot fall", []string{"--shock", "BANK=-30"}},
		{2, "write BANK=-30%..-10%", []string{"--shock", "BANK=-10%..-30%"}},
		{2, "is not NAME=F", []string{"--shock", "BANK=.."}},
		{2, "--floor", []string{"--floor", "85"}},
		{2, "needs a book", []string{"--shock", "book=..-10%", "--holdings", "none"}},
		{1, "needs the calibrated", []string{"--shock", "BANK=-10%", "--loss-model", "dcc"}},
		{1, `s.csv:3: the shock "much"`, file("a,BANK,-10%\na,OIL,much\n")},
		{1, "s.csv:3: a has a horizon of 5", file("a,BANK,-10%,5\na,OIL,-10%,6\n")},
		{1, "s.csv:2: the horizon #N/A is not", file("a,BANK,-10%,#N/A\n")},
		{1, `scenario "b": --shock GOLD`, file("a,BANK,-10%\nb,GOLD,-10%\n")},
		{1, "holds no scenario", file("")},
		{1, "--shock GOLD=-0.5%", []string{"--scenarios", testenv.File(t, "s.csv", "scenario,name,shock (bps)\na,GOLD,-50\n")}},
	} {
		given := flags
		if slices.Contains(c.args, "--holdings") {
			given = flags[:2]
		}
		wantRefusal(t, c.status, c.cause, slices.Concat([]string{"stress"}, given, c.args)...)
	}
}

// In 2022 stocks and bonds fell together, which the market's fall alone does not foretell.
func TestThreeShocksForetellTheFundsOf2022BetterThanOne(t *testing.T) {
	args := []string{"stress", testenv.Shared(t, "data/prices/etfs_1993_2026.csv.gz"), "--as-of", "2022-01-03"}
	const bonds, technology, commodities = "IEF SHY AGG LQD HYG TIP MUB EMB MBB", "QQQ XLK SMH", "GLD SLV USO UNG DBC DBA"
	for name := range strings.FieldsSeq(bonds + " " + technology + " " + commodities + " TLT XLE") {
		args = append(args, "--asset", name)
	}
	all := runJSON[stressed](t, append(args, "--replay", "2022-01-03..2022-06-16", "--holdings", testenv.File(t, "book.csv", "name,value\nTLT,1\n"), "--horizon", "1")...).Scenarios
	past, realised := all[len(all)-1], map[string]float64{}
	for _, a := range past.Assets {
		realised[a.Name] = a.Loss
	}
	rows := fmt.Sprintf("scenario,name,shock\none,SP500,%f\nthree,SP500,%[1]f\n,TLT,%f\n,XLE,%f\n", -past.MarketLoss, -realised["TLT"], -realised["XLE"])
	told := runJSON[stressed](t, append(args, "--scenarios", testenv.File(t, "s.csv", rows), "--horizon", fmt.Sprint(past.Horizon))...).Scenarios
	// The errors of normal conditioning in closed form, by a separate program with other weights in its variances.
	// They halve, but for commodities: docs/stress.md says why.
	for funds, want := range map[string][2]float64{bonds: {0.069, 0.032}, technology: {0.062, 0.034}, commodities: {0.489, 0.355}} {
		var errors [2]float64
		for i, s := range told {
			for _, a := range s.Assets {
				if names := strings.Fields(funds); slices.Contains(names, a.Name) {
					errors[i] += math.Abs(a.Loss-realised[a.Name]) / float64(len(names))
				}
			}
		}
		if t.Logf("%s: the mean absolute errors are %.3f", funds, errors); math.Abs(errors[0]-want[0]) > 0.01 || math.Abs(errors[1]-want[1]) > 0.01 {
			t.Errorf("want %.3f", want)
		}
		if funds != commodities && errors[1] >= 0.6*errors[0] {
			t.Errorf("%s: the error does not about halve", funds)
		}
	}
}
