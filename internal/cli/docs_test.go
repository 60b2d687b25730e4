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

var (
	codeBlock    = regexp.MustCompile("(?ms)^```.*?^```")
	markdownLink = regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]*))?\)`)
	headingLine  = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchor  = regexp.MustCompile(`[^\pL\pN _-]`)
)

// anchors returns the names by which a link finds a page's headings. A repeated heading counts once.
func anchors(page string) []string {
	var names []string
	for _, heading := range headingLine.FindAllStringSubmatch(page, -1) {
		names = append(names, strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(heading[1]), ""), " ", "-"))
	}
	return names
}

func TestLinksInTheDocsLeadSomewhere(t *testing.T) {
	t.Chdir(testenv.Root(t))
	paths, _ := filepath.Glob(filepath.Join("docs", "*.md"))
	pages := map[string]string{}
	for _, path := range append(paths, "README.md") {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		pages[path] = codeBlock.ReplaceAllString(string(content), "")
	}
	for path, page := range pages {
		for _, link := range markdownLink.FindAllStringSubmatch(page, -1) {
			target, anchor := path, link[2]
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(path), link[1])
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s links to %s, which does not exist", path, target)
			} else if anchor != "" && !slices.Contains(anchors(pages[target]), anchor) {
				t.Errorf("%s links to #%s, which is no heading of %s", path, anchor, target)
			}
		}
	}
	for _, path := range paths {
		if !strings.Contains(pages["README.md"], "("+filepath.ToSlash(path)+")") {
			t.Errorf("the README does not list %s", path)
		}
	}
}
