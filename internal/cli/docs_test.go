package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/internal/testenv"
)

// walkThrough returns the commands that the guide asks a newcomer to type after a prompt, in order.
func walkThrough(t testing.TB) [][]string {
	t.Helper()
	guide, err := os.ReadFile(filepath.Join(testenv.Root(t), "docs", "getting-started.md"))
	if err != nil {
		t.Fatal(err)
	}
	var commands [][]string
	for line := range strings.Lines(string(guide)) {
		if command, found := strings.CutPrefix(line, "$ tailpath "); found {
			commands = append(commands, strings.Fields(command))
		}
	}
	return commands
}

func TestTheWalkThroughRunsAsWritten(t *testing.T) {
	commands := walkThrough(t)
	t.Chdir(t.TempDir())
	var output string
	for _, args := range commands {
		want := "0"
		if comment := slices.Index(args, "#"); comment >= 0 { // # exit status 3
			args, want = args[:comment], args[len(args)-1]
		}
		got := runCommand(t, args...)
		if output += got.stdout; strconv.Itoa(got.status) != want {
			t.Fatalf("tailpath %s: status %d, want %s: %s", strings.Join(args, " "), got.status, want, got.stderr)
		}
	}
	orders, _ := os.ReadFile("orders.csv")
	report, _ := os.ReadFile("report.html")
	rows := strings.Fields(string(orders))
	if len(rows) < 2 {
		t.Fatalf("the orders file holds %q", orders)
	}
	name, _, _ := strings.Cut(rows[1], ",")
	if !strings.Contains(output, "1 BREACHED") || !strings.Contains(string(report), name) || !strings.Contains(string(report), "simulated") {
		t.Errorf("the output lacks the breach, or the report lacks the order for %s or its label:\n%s", name, output)
	}
}

var markdownLink = regexp.MustCompile(`\]\(([^)#:]+)[)#]`)

func TestLinksInTheDocsLeadSomewhere(t *testing.T) {
	root := testenv.Root(t)
	pages, _ := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	for _, page := range append(pages, filepath.Join(root, "README.md")) {
		content, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, link := range markdownLink.FindAllStringSubmatch(string(content), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil {
				t.Errorf("%s links to %s, which does not exist", filepath.Base(page), link[1])
			}
		}
	}
}
