package cli

import (
	"bytes"
	"slices"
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

func TestAFlagDisplacesTheStoredSettingsThatItWouldClashWith(t *testing.T) {
	stored := workbench.DefaultRisk()
	stored.Fit.Window, stored.Waypoints, stored.Fall = "5y", []workbench.Waypoint{{Day: 1}}, 0.3
	got := displaced(stored, func(flag string) bool { return flag == "from" || flag == "waypoint" })
	if want := []string{"--fall", "30%"}; !slices.Equal(got.Args(), want) {
		t.Errorf("what is left is %q, want %q", got.Args(), want)
	}
}
