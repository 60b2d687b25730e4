package cli

import (
	"encoding/json"
	"strings"
	"testing"
)

// An outcome is what one command line printed and returned.
type outcome struct {
	stdout, stderr string
	status         int
}

func runCommand(t testing.TB, args ...string) outcome {
	t.Helper()
	var stdout, stderr strings.Builder
	status := Run(t.Context(), args, strings.NewReader(""), &stdout, &stderr)
	return outcome{stdout.String(), stderr.String(), status}
}

// mustRun returns the output of a command line that has to succeed.
func mustRun(t testing.TB, args ...string) string {
	t.Helper()
	got := runCommand(t, args...)
	if got.status != 0 {
		t.Fatalf("tailpath %s: status %d: %s", strings.Join(args, " "), got.status, got.stderr)
	}
	return got.stdout
}

// runJSON runs a command line with --json and decodes what it prints.
func runJSON[T any](t testing.TB, args ...string) T {
	t.Helper()
	var v T
	if err := json.Unmarshal([]byte(mustRun(t, append(args, "--json")...)), &v); err != nil {
		t.Fatalf("tailpath %s: %v", strings.Join(args, " "), err)
	}
	return v
}

// wantRefusal checks that a command line fails with that status and one line that holds cause.
func wantRefusal(t testing.TB, status int, cause string, args ...string) {
	t.Helper()
	got := runCommand(t, args...)
	if got.status != status || got.stdout != "" || strings.Count(got.stderr, "\n") != 1 || !strings.Contains(got.stderr, cause) {
		t.Errorf("tailpath %s: status %d, stdout %q, stderr %q; want status %d and one line with %q",
			strings.Join(args, " "), got.status, got.stdout, got.stderr, status, cause)
	}
}

func TestUnknownFlagIsAWrongCall(t *testing.T) {
	wantRefusal(t, exitWrongCall, "--nonsense", "--nonsense")
}

func TestEveryCommandHasHelpWithAnExample(t *testing.T) {
	for _, cmd := range new(app).commands() {
		if help := mustRun(t, cmd.Name(), "--help"); !strings.Contains(help, "Examples:\n  tailpath "+cmd.Name()) {
			t.Errorf("the help of %s has no example:\n%s", cmd.Name(), help)
		}
	}
}

func TestJSONEscapesWhatATerminalWouldObey(t *testing.T) {
	var b strings.Builder
	if err := writeJSON(&b, "\x1b\u009b\u202eé"); err != nil {
		t.Fatal(err)
	}
	if want := `"\u001b\u009b\u202eé"` + "\n"; b.String() != want {
		t.Errorf("got %q, want %q", b.String(), want)
	}
}
