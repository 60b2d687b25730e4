package workbench

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/dated"
	"github.com/tailpath/tailpath/internal/read/textfile"
)

// A loadItem is one file or symbol to read.
type loadItem struct {
	path     string
	symbol   bool
	inFolder bool // and so may turn out to be something other than prices
}

var loadExtensions = []string{".csv", ".tsv", ".tab", ".txt", ".dat", ".prn", ".json", ".xlsx", ".xlsm", ".xls", ".gz"}

// listLoadItems replaces each folder by its files, and each pattern that no shell has expanded by its matches.
func listLoadItems(args []string) ([]loadItem, error) {
	var items []loadItem
	seen := map[string]bool{}
	for _, arg := range args {
		found := []loadItem{{path: arg}}
		switch info, err := os.Stat(arg); {
		case arg == "-":
		case err == nil && info.IsDir():
			if found, err = listLoadFolder(arg); err != nil {
				return nil, err
			}
		case isSymbol(arg):
			found[0].symbol = true
		case err != nil:
			matches, _ := filepath.Glob(arg) // a malformed pattern is a missing file
			if len(matches) == 0 {
				return nil, fmt.Errorf("%w%s", loadPathError(arg, err), symbolHint(arg))
			}
			found = nil
			for _, match := range matches {
				found = append(found, loadItem{path: match})
			}
		}
		for _, item := range found {
			if path := filepath.Clean(item.path); !seen[path] {
				items, seen[path] = append(items, item), true
			}
		}
	}
	return items, nil
}

func listLoadFolder(folder string) ([]loadItem, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, loadPathError(folder, err)
	}
	var items []loadItem
	for _, e := range entries {
		name := e.Name()
		hidden := strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") // Excel's lock files
		path := filepath.Join(folder, name)
		if hidden || !slices.Contains(loadExtensions, strings.ToLower(filepath.Ext(name))) {
			continue
		}
		if info, err := os.Stat(path); err != nil || info.Mode().IsRegular() {
			items = append(items, loadItem{path: path, inFolder: true})
		}
	}
	if len(items) == 0 {
		return nil, fmt.Errorf("%s: the folder has no .csv, .txt, .xlsx or .json files directly in it", folder)
	}
	return items, nil
}

// loadWorkers returns how many items to read at once. Downloads go one at a time, to spare the provider.
func loadWorkers(items []loadItem) int {
	if slices.ContainsFunc(items, func(item loadItem) bool { return item.symbol }) {
		return 1
	}
	return 0
}

func (item loadItem) load(ctx context.Context, src Source) (loaded, error) {
	if item.symbol {
		series, input, warnings, err := loadSymbol(ctx, item.path, src.Offline)
		return loaded{series, []Input{input}, warnings}, err
	}
	series, input, err := readInput(ctx, src, item.path, data.ReadPrices)
	if item.inFolder && (errors.Is(err, dated.ErrNoTable) || errors.Is(err, textfile.ErrEmpty)) {
		return loaded{warnings: diag.List{doubt(item.path, "skipped %v", err)}}, nil
	}
	return loaded{series: series, inputs: []Input{input}}, err
}

type fileReader[T any] func(context.Context, string, io.Reader, data.Options) (T, error)

// readInput reads one file. It returns as soon as ctx is done, even from a terminal or a pipe
// that has gone silent, since such a read cannot be interrupted.
func readInput[T any](ctx context.Context, src Source, path string, read fileReader[T]) (T, Input, error) {
	var (
		value, nothing T
		input          Input
	)
	done := make(chan error, 1)
	go func() {
		var err error
		value, input, err = readAndSum(ctx, src, path, read)
		done <- err
	}()
	select {
	case err := <-done:
		return value, input, err
	case <-ctx.Done():
		return nothing, Input{}, ctx.Err()
	}
}

// readAndSum takes a file's checksum from the very bytes that were read.
func readAndSum[T any](ctx context.Context, src Source, path string, read fileReader[T]) (value T, input Input, err error) {
	name, r := path, &summingReader{r: src.Stdin, sum: sha256.New()}
	if path == "-" {
		name = "stdin"
		if r.r == nil {
			r.r = os.Stdin
		}
	} else {
		f, err := os.Open(path)
		if err != nil {
			return value, input, loadPathError(path, err)
		}
		defer func() { _ = f.Close() }()
		r.r = f
	}
	value, err = read(ctx, name, r, src.Options)
	return value, Input{Path: path, SHA256: hex.EncodeToString(r.sum.Sum(nil))}, err
}

// A summingReader hashes what passes through it.
type summingReader struct {
	r   io.Reader
	sum hash.Hash
}

func (s *summingReader) Read(p []byte) (int, error) {
	n, err := s.r.Read(p)
	s.sum.Write(p[:n])
	return n, err
}

// Stat lets a file that is too large be refused unread.
func (s *summingReader) Stat() (fs.FileInfo, error) {
	if f, ok := s.r.(fs.File); ok {
		return f.Stat()
	}
	return nil, errors.ErrUnsupported
}

func loadPathError(path string, err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	}
	return fmt.Errorf("%s: %w", path, err)
}
