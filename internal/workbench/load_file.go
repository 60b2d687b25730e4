package workbench

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"os"

	"github.com/tailpath/tailpath/data"
)

type fileReader[T any] func(context.Context, string, io.Reader, data.Options) (T, error)

// readInput reads one file, and takes its checksum from the very bytes that were read.
func readInput[T any](ctx context.Context, src Source, path string, read fileReader[T]) (T, Input, error) {
	f, err := os.Open(path)
	if err != nil {
		return *new(T), Input{}, err
	}
	defer func() { _ = f.Close() }()
	sum := sha256.New()
	value, err := read(ctx, path, io.TeeReader(f, sum), src.Options)
	return value, Input{Path: path, SHA256: hex.EncodeToString(sum.Sum(nil))}, err
}
