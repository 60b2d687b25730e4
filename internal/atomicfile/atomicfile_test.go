package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestFailedWriteLeavesTheOldFileAndNothingElse(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "out.csv")
	if err := WriteBytes(path, []byte("old")); err != nil {
		t.Fatal(err)
	}
	broken := errors.New("broken")
	err := Write(path, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<16))
		return broken
	})
	if !errors.Is(err, broken) {
		t.Errorf("error = %v, want the writer's", err)
	}
	if got, _ := os.ReadFile(path); string(got) != "old" {
		t.Errorf("the file holds %d bytes, want the old content", len(got))
	}
	if entries, _ := os.ReadDir(dir); len(entries) != 1 {
		t.Errorf("the folder holds %d files, want 1", len(entries))
	}
}

func TestWriteFollowsALinkAndRecognisesItAsAnInput(t *testing.T) {
	dir := t.TempDir()
	path, link := filepath.Join(dir, "real"), filepath.Join(dir, "link")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink(path, link); err != nil {
		t.Skipf("no links here: %v", err)
	}
	if CheckNotInput(link, path) == nil {
		t.Error("a link to an input was accepted as the output")
	}
	if err := WriteBytes(link, []byte("new")); err != nil {
		t.Fatal(err)
	}
	if got, _ := os.ReadFile(path); string(got) != "new" {
		t.Errorf("the link's target holds %q, want new", got)
	}
}

func TestErrorNamesAMissingFolder(t *testing.T) {
	err := WriteBytes(filepath.Join(t.TempDir(), "absent", "out.csv"), nil)
	if err == nil || !strings.Contains(err.Error(), "absent does not exist") {
		t.Errorf("error = %v", err)
	}
}

func TestARedirectedFileIsAnInput(t *testing.T) {
	f, err := os.Create(filepath.Join(t.TempDir(), "book.csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer func(stdin *os.File) { os.Stdin = stdin; _ = f.Close() }(os.Stdin)
	os.Stdin = f
	if CheckNotInput(f.Name(), "-") == nil {
		t.Error("the file behind standard input was accepted as the output")
	}
}
