package tui

import (
	"bytes"
	"io"
	"sync"

	"github.com/tailpath/tailpath/internal/workbench"
)

// replayed keeps what was piped in, so that the file "-" can be read again like any other.
type replayed struct {
	mu     sync.Mutex
	source io.Reader
	read   bytes.Buffer
}

// load calls read with a source whose standard input starts from the beginning.
func (r *replayed) load(src workbench.Source, read func(workbench.Source) (workbench.RiskInputs, error)) (*workbench.RiskInputs, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	src.Stdin = io.MultiReader(bytes.NewReader(r.read.Bytes()), io.TeeReader(r.source, &r.read))
	in, err := read(src)
	return &in, err
}
