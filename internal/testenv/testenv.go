// Package testenv finds what tests need from outside their package.
package testenv

import (
	"os"
	"path/filepath"
	"testing"
)

// Root returns the folder that holds go.mod.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	t.Fatal("no go.mod above the test's folder")
	return ""
}

// Shared returns the path of a file such as "data/prices/dem2gbp.csv" in the folder
// "shared" beside the checkout. Vendors' data lives there because it may not be
// redistributed; where it is absent the test is skipped.
func Shared(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(Root(t), "..", "shared", filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		t.Skipf("skipped: %s is vendor data that is not part of the repository", name)
	}
	return path
}

// Long skips a check that takes minutes, unless TAILPATH_LONG_TESTS is set (make test-long).
func Long(t testing.TB) {
	t.Helper()
	if os.Getenv("TAILPATH_LONG_TESTS") == "" {
		t.Skip("skipped: a long check; run make test-long")
	}
}

// File writes content to a file of that name in a temporary folder and returns its path.
func File(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}
