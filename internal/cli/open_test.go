package cli

import (
	"bytes"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/internal/workbench"
)

func TestTheWorkbenchRefusesInOneLineBeforeItOpens(t *testing.T) {
	t.Setenv("XDG_CONFIG_HOME", t.TempDir())
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	for _, c := range []struct {
		args   string
		status int
		want   string
	}{
		{"", exitWrongCall, "needs a terminal"},
		{"--json", exitWrongCall, "go with a command"},
		{"rsik", exitWrongCall, "did you mean risk"},
		{"--theme pink", exitWrongCall, "dark, light"},
		{"--horizon 0", exitWrongCall, "--horizon"},
		{"missing.csv", exitFailure, "missing.csv"},
		{"--holdings missing.csv", exitFailure, "missing.csv"},
	} {
		var stdout, stderr bytes.Buffer
		status := Run(t.Context(), strings.Fields(c.args), strings.NewReader(""), &stdout, &stderr)
		if status != c.status || stdout.Len() > 0 || !strings.Contains(stderr.String(), c.want) || strings.Count(stderr.String(), "\n") != 1 {
			t.Errorf("tailpath %s: status %d, output %q, error %q", c.args, status, &stdout, &stderr)
		}
	}
}

func TestTheLastOfAFlagGivenTwiceCountsWithAWarning(t *testing.T) {
	r := runJSON[workbench.RiskResult](t, strings.Fields("risk --model paper --horizon 10 --horizon=20 --seed 2 --seed 3 --fall 5% --waypoint 2:..1% --waypoint 3:..1%")...)
	warnings := strings.Join(r.Warnings.Strings(), "\n")
	if r.Horizon != 20 || strings.Count(warnings, "only the last") != 2 || !strings.Contains(warnings, "--horizon") || !strings.Contains(warnings, "--seed") {
		t.Errorf("the horizon is %d, with the warnings %q", r.Horizon, warnings)
	}
}
