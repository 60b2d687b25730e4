package cli

import (
	"context"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tailpath/tailpath/internal/fetch/fetchtest"
	"github.com/tailpath/tailpath/internal/testenv"
	"github.com/tailpath/tailpath/internal/workbench"
)

func fetchedFile(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func TestFetchOfflineRepeatsTheDownloadAndGivesItsAge(t *testing.T) {
	server := fetchtest.Start(t)
	out := filepath.Join(t.TempDir(), "prices.csv")
	args := []string{"fetch", "index,tiingo:nugget", "INDEX", "--from", "2025-12-30", "--out", out}
	if shown := mustRun(t, args...); !strings.Contains(shown, "NUGGET") {
		t.Errorf("the table lacks a symbol:\n%s", shown)
	}
	online := fetchedFile(t, out)
	if strings.Count(online, "\n") != 5 || !strings.Contains(online, "\n2025-12-31,INDEX,4310,4310,81700,USD\n") {
		t.Errorf("wrote\n%s", online)
	}

	server.Requests.Store(0)
	t.Setenv("TIINGO_API_TOKEN", "")
	got := runJSON[workbench.FetchResult](t, append(args, "--offline")...)
	if len(got.Warnings) != 2 || !strings.Contains(got.Warnings[0].Error(), " ago ") || !got.Series[1].Cached {
		t.Errorf("offline result: %+v", got)
	}
	if offline := fetchedFile(t, out); offline != online {
		t.Errorf("offline wrote\n%s\nonline wrote\n%s", offline, online)
	}
	wantRefusal(t, exitFailure, "not in the cache", "fetch", "TEAPOT", "--offline")
	wantRefusal(t, exitFailure, "only from 2025-12-30", "fetch", "INDEX", "--offline", "--to", "2020-01-01")
	if n := server.Requests.Load(); n != 0 {
		t.Errorf("%d requests were made offline", n)
	}
}

func TestFetchKeepsTheGoodSymbolsAndAnExistingFile(t *testing.T) {
	fetchtest.Start(t)
	fresh, existing := filepath.Join(t.TempDir(), "new.csv"), testenv.File(t, "old.csv", "precious")
	for _, out := range []string{fresh, existing} {
		got := runCommand(t, "fetch", "NOPE", "TEAPOT", "../up", "--out", out)
		if got.status != exitFailure || !strings.Contains(got.stdout, "TEAPOT") ||
			!strings.Contains(got.stderr, "NOPE: yahoo: not found") || !strings.Contains(got.stderr, "is not a symbol") {
			t.Errorf("got %+v", got)
		}
	}
	if !strings.Contains(fetchedFile(t, fresh), "TEAPOT") || fetchedFile(t, existing) != "precious" {
		t.Error("want the good symbol in the new file, and the existing file unchanged")
	}
	mustRun(t, "fetch", "TEAPOT", "--offline")
}

func TestFetchInterruptedWritesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	fetchtest.Serve(t, http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		cancel()
		<-r.Context().Done()
	}))
	out := testenv.File(t, "old.csv", "precious")
	status := Run(ctx, []string{"fetch", "A", "B", "--out", out}, nil, io.Discard, io.Discard)
	if cached, _ := os.ReadDir(os.Getenv("XDG_CACHE_HOME")); status != exitInterrupted || fetchedFile(t, out) != "precious" || len(cached) > 0 {
		t.Errorf("status %d, file %q, cache %v", status, fetchedFile(t, out), cached)
	}
}

func TestFetchRefusesBeforeAnyRequest(t *testing.T) {
	server := fetchtest.Start(t)
	wantRefusal(t, exitWrongCall, "at least one symbol", "fetch")
	wantRefusal(t, exitWrongCall, "choose yahoo", "fetch", "A", "--provider", "stooq")
	wantRefusal(t, exitWrongCall, "is after", "fetch", "A", "--from", "2021-01-01", "--to", "2020-01-01")
	wantRefusal(t, exitWrongCall, "not a date", "fetch", "A", "--from", "01/02/2020")
	wantRefusal(t, exitWrongCall, "CSV", "fetch", "A", "--out", "prices.xlsx")
	wantRefusal(t, exitFailure, "does not exist", "fetch", "A", "--out", filepath.Join(t.TempDir(), "no", "prices.csv"))
	wantRefusal(t, exitFailure, "same name", "fetch", "A", "tiingo:A")
	wantRefusal(t, exitFailure, "5,000", "fetch", strings.Repeat("A,", 5001))
	t.Setenv("TIINGO_API_TOKEN", "")
	wantRefusal(t, exitFailure, "TIINGO_API_TOKEN", "fetch", "A", "B", "--provider", "tiingo")
	if n := server.Requests.Load(); n != 0 {
		t.Errorf("%d requests were made", n)
	}
}
