package risk

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/tailpath/tailpath/internal/kernel"
	"github.com/tailpath/tailpath/sampler"
)

// A book keeps its first paths for its quantiles, as many as fit in these limits.
const mostBookLosses, mostBookPaths = 1 << 26, 1 << 19

// A bookAccumulator gathers a book's blocks.
type bookAccumulator struct {
	kernel  kernel.Kernel
	ceiling float32
	names   []string // sorted
	values  []float64
	shares  []float64 // of the gross

	// The names that are assets, not the market, are a list to follow.
	market    int // the market's position in names, or −1
	models    []assetModel
	all       []int
	residuals func() residualSource

	blocks    []bookBlock
	parts     []sampler.Part
	keptPaths int
	finished  bool
	reported  *Book
}

func newBookAccumulator(p *problem) (*bookAccumulator, error) {
	t := &bookAccumulator{kernel: p.kernel, ceiling: p.options.ceiling(), names: slices.Sorted(maps.Keys(p.options.Book)), market: -1}
	var assets []int
	for k, name := range t.names {
		switch i := p.model.Index(name); {
		case i >= 0:
			assets, t.all = append(assets, i), append(t.all, len(assets))
			t.models = append(t.models, newAssetModel(&p.model.Assets[i]))
		case name == p.model.Market.Name:
			t.market = k
		default:
			return nil, fmt.Errorf("the book holds %q, which is neither an asset of the model nor its market", name)
		}
	}
	var err error
	if t.values, err = valueVector(t.names, p.options.Book); err != nil {
		return nil, err
	}
	t.shares, _ = ofGross(t.values)
	t.residuals = p.jointResiduals(assets)
	return t, nil
}

func (s *simulation) followBook(ctx context.Context, r *sampler.Rand, w *worker, out *blockReport) error {
	out.book = resized(out.book, len(s.book.models))
	if len(out.book) == 0 {
		return nil
	}
	if err := w.joint.follow(ctx, r, &w.market, s.book.all, out.book); err != nil {
		return err
	}
	for k, name := range s.book.names {
		if k != s.book.market {
			if err := s.measure(w, name, out.weights, s.book.outcome(out, k)); err != nil {
				return err
			}
		}
	}
	return nil
}

// outcome returns that of the k-th name.
func (t *bookAccumulator) outcome(r *blockReport, k int) *outcome {
	switch {
	case k == t.market:
		return &r.market
	case k > t.market && t.market >= 0:
		return &r.book[k-1]
	}
	return &r.book[k]
}

func (t *bookAccumulator) add(r *blockReport) {
	n := len(r.weights)
	if n == 0 {
		return
	}
	block := bookBlock{logEvidence: r.logEvidence, means: make([]float64, len(t.names))}
	if t.keptPaths < min(mostBookPaths, mostBookLosses/len(t.names)) {
		block.weights, block.losses = slices.Clone(r.weights), make([]float32, len(t.names)*n)
		t.keptPaths += n
	}
	for k := range t.names {
		o := t.outcome(r, k)
		if block.means[k] = o.mean; block.losses != nil {
			t.kernel.Losses(block.losses[k*n:][:n], o.logReturns, t.ceiling)
		}
	}
	t.blocks, t.parts = append(t.blocks, block), append(t.parts, block.part(t.shares))
}

// estimate returns the loss as a share of the gross.
func (t *bookAccumulator) estimate() sampler.Estimate { return pool(t.parts) }

// snapshot shares the blocks so far, which never change.
func (t *bookAccumulator) snapshot() *Book {
	if t.reported == nil || len(t.reported.blocks) != len(t.blocks) {
		t.reported = &Book{kernel: t.kernel, names: t.names, blocks: slices.Clip(t.blocks)}
		t.reported.BookLoss = t.reported.price(t.values)
	}
	return t.reported
}
