package atomicfile

import (
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"time"
)

const prefix, suffix = ".tailpath-", ".tmp"

// run tells this process from an earlier one with the same number, as in a container.
var run = rand.Text()[:8]

// stem begins the names of a file's temporaries.
func stem(path string) string {
	return fmt.Sprintf("%s%.6x-", prefix, sha256.Sum256([]byte(filepath.Base(path))))
}

// temporaryName says which file is being written, and by which process.
func temporaryName(path string) string {
	return filepath.Join(filepath.Dir(path), fmt.Sprintf("%s%d-%s-%s%s", stem(path), os.Getpid(), run, rand.Text()[:12], suffix))
}

// removeLeftovers deletes the temporaries of path whose process has ended, and any that is a day old.
func removeLeftovers(path string) {
	folder, err := os.Open(filepath.Dir(path))
	if err != nil {
		return
	}
	names, _ := folder.Readdirnames(0) // what cannot be listed stays
	_ = folder.Close()
	own := stem(path)
	for _, name := range names {
		if !strings.HasPrefix(name, prefix) || !strings.HasSuffix(name, suffix) {
			continue
		}
		leftover := filepath.Join(filepath.Dir(path), name)
		writer, isOwn := strings.CutPrefix(name, own)
		if info, err := os.Lstat(leftover); err == nil && info.Mode().IsRegular() && (isOwn && hasEnded(writer) || time.Since(info.ModTime()) > 24*time.Hour) {
			_ = os.Remove(leftover)
		}
	}
}

func hasEnded(writer string) bool {
	number, rest, _ := strings.Cut(writer, "-")
	pid, err := strconv.Atoi(number)
	if err != nil || pid <= 0 {
		return false
	}
	if pid == os.Getpid() {
		return !strings.HasPrefix(rest, run)
	}
	p, err := os.FindProcess(pid)
	if err != nil {
		return true
	}
	defer func() { _ = p.Release() }()
	return errors.Is(p.Signal(syscall.Signal(0)), os.ErrProcessDone) // signal 0 only asks
}

// rename tries again for a second on Windows, where it fails while another process reads the target.
func rename(from, to string) error {
	for wait := 10 * time.Millisecond; ; wait *= 2 {
		if err := os.Rename(from, to); err == nil || runtime.GOOS != "windows" || wait > time.Second/2 {
			return err
		}
		time.Sleep(wait)
	}
}
