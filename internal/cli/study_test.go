package cli

import (
	"bytes"
	"context"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/internal/testenv"
	"github.com/tailpath/tailpath/internal/workbench"
)

type studyJSON struct {
	Warnings []string
	Methods  []struct {
		Name          string
		Mean, Seconds float64
		SD            *float64
		MSE           []float64
		UtilityMedian float64 `json:"utility_median"`
	}
	LogEvidence float64 `json:"log_evidence"`
	MeanX60     float64 `json:"mean_x60"`
	Cases       []struct{ Y30, Sigma, Alpha float64 }
}

func smallStudy(name string, more ...string) []string {
	return append([]string{"study", name, "--runs", "2", "--particles", "200", "--pilots", "50"}, more...)
}

func TestStudyLRMESListsTheFiveMethods(t *testing.T) {
	if testing.Short() {
		t.Skip("takes a second")
	}
	got := runJSON[studyJSON](t, smallStudy("lrmes", "--runs", "1", "--particles", "2000", "--printed")...)
	var names []string
	for _, m := range got.Methods {
		if names = append(names, m.Name); m.SD != nil || m.Mean <= 0 || m.Mean >= 1 {
			t.Errorf("%s: mean %v and spread %v from one run", m.Name, m.Mean, m.SD)
		}
	}
	if !slices.Equal(names, []string{"guided", "fp", "pa", "drift", "rejection"}) || got.Warnings == nil {
		t.Errorf("methods %v, warnings %v", names, got.Warnings)
	}
}

func TestStudyDoesNotCallOtherSizesThePapers(t *testing.T) {
	if testing.Short() {
		t.Skip("takes a second")
	}
	if page := mustRun(t, smallStudy("lrmes")...); strings.Contains(page, "paper's sample sizes") || !strings.Contains(page, "paper's proportions") {
		t.Errorf("200 particles printed:\n%s", page)
	}
}

func TestStudyTradingRunsBothCasesAndLeadsWithTheFirst(t *testing.T) {
	got := runJSON[studyJSON](t, smallStudy("trading")...)
	if len(got.Cases) != 2 || got.Cases[1].Alpha != 0.5 || len(got.Methods) != 2 {
		t.Fatalf("%+v", got)
	}
	for k, name := range []string{"smc", "bp"} {
		if m := got.Methods[k]; m.Name != name || len(m.MSE) != 19 || m.UtilityMedian > -20.972726 || m.UtilityMedian < -30 {
			t.Errorf("%+v", m)
		}
	}
}

func TestStudyArgsReproduceTheRequest(t *testing.T) {
	y30, sigma := -2.5, 0.01
	request := workbench.StudyRequest{Study: "diffusion", Runs: 2, Particles: 100, Pilots: 50, Y30: &y30, Sigma: &sigma, Quick: true, Seed: 9}
	want, err := workbench.Study(t.Context(), request, nil)
	if err != nil {
		t.Fatal(err)
	}
	got := runJSON[studyJSON](t, append([]string{"study"}, request.Args()...)...)
	if got.LogEvidence != want.Diffusion[0].LogEvidence || len(got.Cases) != 1 || got.Cases[0].Y30 != y30 || math.Abs(got.MeanX60+5.91) > 0.05 {
		t.Errorf("%v gave %+v, want the log evidence %v", request.Args(), got, want.Diffusion[0].LogEvidence)
	}
}

func TestStudyDrawsAndWritesItsFigures(t *testing.T) {
	for _, c := range []struct {
		args          []string
		file, begins  string
		count         int
		title, column string
	}{
		{smallStudy("trading", "--alpha", "0.5"), "trading-alpha0.5-errors.svg", "<", 10, "x19 after weighting", "Median utility"},
		{smallStudy("diffusion", "--y30", "1.49", "--sigma", "2", "--figure-format", "png"), "diffusion-y1.49-sigma2-score.png", "\x89PNG", 4, "the pilots' score", "Log evidence"},
	} {
		if testing.Short() && c.count == 4 {
			continue // drawing pixels is slow under the race detector
		}
		folder := filepath.Join(t.TempDir(), "new")
		page := mustRun(t, append(c.args, "--figures", folder)...)
		files, _ := os.ReadDir(folder)
		content, err := os.ReadFile(filepath.Join(folder, c.file))
		if err != nil || len(files) != c.count || !bytes.HasPrefix(content, []byte(c.begins)) {
			t.Errorf("%v wrote %v: %v", c.args, files, err)
		}
		if !strings.Contains(page, c.title) || !strings.Contains(page, c.column) || strings.Contains(page, "NaN") {
			t.Errorf("%v printed:\n%s", c.args, page)
		}
	}
}

func TestStudyRefusals(t *testing.T) {
	wantRefusal(t, exitWrongCall, "lrmes, diffusion or trading", "study")
	wantRefusal(t, exitWrongCall, "lrmes, diffusion or trading", "study", "bridge")
	wantRefusal(t, exitWrongCall, "--runs", "study", "lrmes", "--runs", "0")
	wantRefusal(t, exitWrongCall, "--particles", "study", "lrmes", "--particles", "1000000000")
	wantRefusal(t, exitWrongCall, "too many", "study", "lrmes", "--runs", "99999999999999999999")
	wantRefusal(t, exitWrongCall, "only the trading study", "study", "lrmes", "--alpha", "1")
	wantRefusal(t, exitWrongCall, "--alpha", "study", "trading", "--alpha", "-1")
	wantRefusal(t, exitWrongCall, "--sigma", "study", "diffusion", "--sigma", "0")
	wantRefusal(t, exitWrongCall, "--y30", "study", "diffusion", "--y30", "NaN")
	wantRefusal(t, exitWrongCall, "svg or png", "study", "trading", "--figure-format", "gif")
	wantRefusal(t, exitFailure, "--figures", "study", "trading", "--figures", testenv.File(t, "taken", ""))
}

func TestACancelledStudyStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, name := range workbench.Studies() {
		if status := Run(ctx, []string{"study", name, "--runs", "10000"}, nil, io.Discard, io.Discard); status != exitInterrupted {
			t.Errorf("%s: status %d", name, status)
		}
	}
}
