package cli

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/internal/workbench"
)

// quickReport returns a report on two demo firms, with the book in the file that it also returns.
func quickReport(t *testing.T, more ...string) (args []string, book string) {
	t.Helper()
	t.Chdir(t.TempDir())
	book = "book.md"
	if err := os.WriteFile(book, []byte(reportBook), 0o600); err != nil {
		t.Fatal(err)
	}
	args = strings.Fields("report --demo --asset PIGGYBANK --asset BYTEMILL --window 4y --precision 0.05 --holdings " + book)
	return append(args, more...), book
}

const reportBook = "name,value\nPIGGYBANK,1000000\nBYTEMILL,500000\n"

func readReport(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func TestReportIsMadeAgainByItsOwnCommand(t *testing.T) {
	args, _ := quickReport(t, strings.Fields("--cut 20% --keep BYTEMILL --fall 30% --level 95% --days 2 --seed 7 --title Fund --out page.HTML")...)
	r := runJSON[workbench.ReportResult](t, args...)
	first := readReport(t, "page.HTML")
	if sum := fmt.Sprintf("%x", sha256.Sum256([]byte(reportBook))); !strings.HasPrefix(first, "<!DOCTYPE html>") || !strings.Contains(first, sum) {
		t.Errorf("the page is not HTML with the checksum %s", sum)
	}
	if err := os.Remove("page.HTML"); err != nil {
		t.Fatal(err)
	}
	mustRun(t, append(strings.Fields(r.Command)[1:], "--workers", "1")...)
	if readReport(t, "page.HTML") != first {
		t.Errorf("%s gives another page", r.Command)
	}
}

func TestReportAgreesWithRiskAndVaR(t *testing.T) {
	args, _ := quickReport(t)
	r := runJSON[workbench.ReportResult](t, args...)
	args[0] = "risk"
	if got, want := r.Risk.Portfolio.ExpectedLoss, runJSON[workbench.RiskResult](t, args...).Portfolio.ExpectedLoss; got != want {
		t.Errorf("the report's loss is %g, and risk's %g", got, want)
	}
	args = strings.Fields(strings.NewReplacer("risk", "var", "--precision 0.05", "").Replace(strings.Join(args, " ")))
	if got, want := r.VaR.Portfolio.VaR, runJSON[workbench.VaRResult](t, args...).Portfolio.VaR; got != want {
		t.Errorf("the report's VaR is %g, and var's %g", got, want)
	}
}

func TestReportOfABreachIsWrittenAndExitsWith3(t *testing.T) {
	args, _ := quickReport(t, "--limit", "1%", "--out", "page.md")
	if got := runCommand(t, args...); got.status != exitBreach || !strings.Contains(readReport(t, "page.md"), "BREACHED") {
		t.Errorf("status %d: %s", got.status, got.stderr)
	}
}

func TestReportWithoutOutPrintsAndWritesNothing(t *testing.T) {
	args, _ := quickReport(t)
	if out := mustRun(t, args...); !strings.HasPrefix(out, "# Crisis loss report") {
		t.Errorf("not Markdown: %.40q", out)
	}
	if out := mustRun(t, append(args, "--csv")...); !strings.HasPrefix(out, "name,value,") {
		t.Errorf("not the positions: %.40q", out)
	}
	if files, _ := filepath.Glob("*"); len(files) != 1 {
		t.Errorf("files beside the book: %v", files)
	}
}

func TestReportRefusalsLeaveFilesAsTheyWere(t *testing.T) {
	args, book := quickReport(t)
	if err := os.WriteFile("old.html", []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		status       int
		cause, flags string
	}{
		{exitFailure, "one of the inputs", "--out ./" + book},
		{exitFailure, "cannot be reached", "--out old.html --cut 90% --max-change 1%"},
		{exitFailure, "does not exist", "--out nowhere/page.html"},
		{exitWrongCall, ".html or .md", "--out page.pdf"},
		{exitWrongCall, "--cut", "--keep BYTEMILL"},
		{exitWrongCall, "needs a book", "--holdings none --cut 10%"},
		{exitWrongCall, "--days", "--days 0"},
		{exitWrongCall, "--title", "--title " + strings.Repeat("x", 201)},
	} {
		wantRefusal(t, c.status, c.cause, append(args, strings.Fields(c.flags)...)...)
	}
	if readReport(t, book) != reportBook || readReport(t, "old.html") != "old" {
		t.Error("a refused report changed a file")
	}
}
