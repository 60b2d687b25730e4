package risk

import (
	"iter"
	"slices"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/kernel"
)

// Paths are a batch of weighted joint paths at the close of one day. They are all that a book sees of a model.
// Whoever is handed them must not change them, and a [Payoff] must not keep them.
type Paths struct {
	Day     int
	Weights []float64
	Names   []string
	Losses  [][]float32 // [name][path], from today: for a series 1 − price then / price now, with gains capped
	// Variance is that of the market's log return on the next day, by path. Only a [Payoff] is given it.
	Variance []float32
}

// A Payoff is anything whose value follows from some series on one day, such as an option.
type Payoff struct {
	Series []string
	// Day is when it settles and becomes cash. If that is 0, or not before the horizon, it is valued at the horizon.
	Day int
	// Loss sets the loss of one unit on each path. p holds its Series, in order, and no weights.
	// It is called from several goroutines at once.
	Loss func(dst []float32, p Paths)
}

// Paths yields, in batches, the paths that the book's quantiles rest on. Their weights add up to 1 over all the batches.
func (b *Book) Paths() iter.Seq[Paths] {
	return func(yield func(Paths) bool) {
		shares, total := b.blockShares(), 0.0
		kept := slices.IndexFunc(append(slices.Clip(b.blocks), bookBlock{}), func(block bookBlock) bool { return block.losses == nil })
		for _, share := range shares[:kept] {
			total += share
		}
		for i, block := range b.blocks[:kept] {
			p := Paths{Day: b.horizon, Names: b.names, Losses: slices.Collect(slices.Chunk(block.losses, len(block.weights)))}
			for _, w := range block.weights {
				p.Weights = append(p.Weights, w*shares[i]/total)
			}
			if !yield(p) {
				return
			}
		}
	}
}

// A marketState steps through a block's market paths. Its columns hold them once for each replica.
type marketState struct {
	day                   int
	logReturns, variances []float32
	returns               []float32
}

func (s *marketState) reset(market *garch.Series, paths int) {
	s.day, s.logReturns, s.variances = 0, filled(s.logReturns, paths, 0), filled(s.variances, paths, firstVariance(market))
}

func (s *marketState) advance(k kernel.Kernel, market *garch.Series, b *marketBlock, day int) {
	n := b.paths()
	m := b.market(market.GJR, s.logReturns[:n], s.variances[:n])
	s.returns = resized(s.returns, (day-s.day)*n)
	k.Drift(&m, 0, b.shocks[s.day*n:day*n], s.returns)
	s.day = day
	copy(s.logReturns[n:], m.X)
	copy(s.variances[n:], m.V)
}
