package risk

import (
	"slices"

	"github.com/tailpath/tailpath/sampler"
)

// A book keeps its first paths for its quantiles, as many as fit in these limits.
const mostBookLosses, mostBookPaths = 1 << 26, 1 << 19

// A bookAccumulator gathers a book's blocks.
type bookAccumulator struct {
	*bookColumns
	values []float64
	shares []float64 // of the gross

	blocks    []bookBlock
	parts     []sampler.Part
	keptPaths int
	finished  bool
	reported  Book
}

func (p *problem) newBookAccumulator(columns *bookColumns) (t *bookAccumulator, err error) {
	t = &bookAccumulator{bookColumns: columns}
	t.values, err = valueVector(t.names, p.options.Book)
	t.shares, _ = ofGross(t.values)
	t.reported = Book{kernel: p.kernel, horizon: p.scenario.Horizon, names: t.names}
	return t, err
}

func (t *bookAccumulator) add(r *blockReport) {
	if len(r.weights) == 0 {
		return
	}
	block := bookBlock{logEvidence: r.logEvidence, means: slices.Clone(r.book.means)}
	if t.keptPaths < min(mostBookPaths, mostBookLosses/len(t.names)) {
		block.weights, block.losses, r.book.losses = slices.Clone(r.weights), r.book.losses, nil
		block.worst = slices.Clone(r.book.worst)
		t.keptPaths += len(r.weights)
	}
	t.blocks, t.parts = append(t.blocks, block), append(t.parts, block.part(t.shares))
}

// estimate returns the loss as a share of the gross.
func (t *bookAccumulator) estimate() sampler.Estimate { return pool(t.parts) }

// snapshot shares the blocks so far, which never change.
func (t *bookAccumulator) snapshot() *Book {
	if len(t.reported.blocks) != len(t.blocks) {
		t.reported.blocks = slices.Clip(t.blocks)
		t.reported.BookLoss = t.reported.price(t.values)
		t.reported.Worst = t.reported.worst()
	}
	return new(t.reported)
}
