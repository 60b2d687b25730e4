package risk

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/kernel"
	"github.com/tailpath/tailpath/sampler"
)

// A marketSampler draws the market given the scenario. It is shared by the workers, so it keeps its scratch in the block.
type marketSampler interface {
	// particles returns how many paths each draw starts.
	particles() int
	// draw fills b with an independent sample. If no path meets the scenario, b is left with none.
	draw(ctx context.Context, r *sampler.Rand, b *marketBlock) error
	// effectiveShare draws once more, and returns the priorities' effective sample size on days 0…T as a share of the particles.
	effectiveShare(ctx context.Context, r *sampler.Rand) ([]float64, error)
	// priority returns the priority score, by day, of the columns xColumn and vColumn; nil if there is none.
	priority() sampler.Score[float32]
}

func (p *problem) newMarketSampler(ctx context.Context, r *sampler.Rand) (marketSampler, error) {
	if p.needsLookahead() {
		return p.newConstrainedSampler(ctx, r)
	}
	return p.newNormalSampler(ctx, r)
}

// The columns of a market particle.
const (
	xColumn = iota // the log return so far
	vColumn        // the next day's variance
	marketColumns
)

// A marketBlock is one independent sample of weighted market paths. Matrices have a row a day and a column a path.
type marketBlock struct {
	shocks, returns []float32 // matrices of ε and σ·ε
	days            []int32   // under empirical shocks, a matrix of the past days that were drawn
	end             []float32 // each path's log return
	weights         []float64 // they sum to 1
	logEvidence     float64   // the log of an unbiased estimate of the scenario's probability

	// Memory that one block hands to the next.
	sample          *sampler.Sample[float32]
	noise           noise
	excess, stretch []float32
	variance        []float32
	constrained     constrainedScratch
	parts           []marketBlock
}

func (b *marketBlock) paths() int { return len(b.weights) }

// takeSample takes the weights and the ends from a run of the engine, given that run's error.
// A run that lost every path is no error: it leaves the block with none.
func (b *marketBlock) takeSample(err error) error {
	switch {
	case errors.Is(err, sampler.ErrZeroWeight):
		b.weights, b.end, b.logEvidence = b.weights[:0], b.end[:0], math.Inf(-1)
	case err != nil:
		return err
	default:
		b.weights, b.end, b.logEvidence = b.sample.Weights(), append(b.end[:0], b.sample.X[xColumn]...), b.sample.LogEvidence
	}
	return nil
}

// clone copies what was drawn, from which the returns and the ends can be worked out again.
func (b *marketBlock) clone() *marketBlock {
	return &marketBlock{shocks: slices.Clone(b.shocks), days: slices.Clone(b.days), weights: slices.Clone(b.weights), logEvidence: b.logEvidence}
}

// appendDraw appends one entry of another block's matrix of draws.
func (b *marketBlock) appendDraw(from *marketBlock, at int) {
	b.shocks = append(b.shocks, from.shocks[at])
	if len(from.days) > 0 {
		b.days = append(b.days, from.days[at])
	}
}

// market returns the kernel's view of particles, with no weight gained yet.
func (b *marketBlock) market(p garch.GJR, x, v []float32) kernel.Market {
	b.excess, b.stretch = filled(b.excess, len(x), 0), resized(b.stretch, len(x))
	return kernel.Market{GJR: kernelGJR(p), X: x, V: v, Excess: b.excess, Stretch: b.stretch}
}

// replay works out the returns and the ends from the shocks.
func (b *marketBlock) replay(k kernel.Kernel, market *garch.Series) {
	b.returns = resized(b.returns, len(b.shocks))
	b.end, b.variance = filled(b.end, b.paths(), 0), filled(b.variance, b.paths(), firstVariance(market))
	m := b.market(market.GJR, b.end, b.variance)
	k.Drift(&m, 0, b.shocks, b.returns)
}

// keepColumns rewrites days [from, to) of the matrices of draws, width wide, to hold the given columns alone.
// Unless as many are kept as there were, the days must be taken in rising order.
func (b *marketBlock) keepColumns(columns []int, width, from, to int) {
	keepColumns(b.shocks, columns, width, from, to)
	if len(b.days) > 0 {
		keepColumns(b.days, columns, width, from, to)
	}
}

func keepColumns[T any](matrix []T, columns []int, width, from, to int) {
	kept := make([]T, len(columns))
	for day := from; day < to; day++ {
		row := matrix[day*width:][:width]
		for i, j := range columns {
			kept[i] = row[j]
		}
		copy(matrix[day*len(columns):], kept)
	}
}

// dropWeightless removes the paths that missed the scenario, and reports whether there were any. If so, replay must follow.
func (b *marketBlock) dropWeightless() bool {
	if !slices.Contains(b.weights, 0) {
		return false
	}
	var kept []int
	for i, w := range b.weights {
		if w > 0 {
			b.weights[len(kept)] = w
			kept = append(kept, i)
		}
	}
	days := len(b.shocks) / b.paths()
	b.keepColumns(kept, b.paths(), 0, days)
	b.weights, b.shocks, b.days = b.weights[:len(kept)], b.shocks[:len(kept)*days], b.days[:min(len(b.days), len(kept)*days)]
	return true
}

func firstVariance(s *garch.Series) float32 { return float32(s.NextSigma * s.NextSigma) }

func kernelGJR(p garch.GJR) kernel.GJR {
	// Where α + γ is 0, the kernel's rounding of α·r + γ·r could make a variance negative.
	alpha := normalOrZero(p.Alpha)
	gamma := max(normalOrZero(p.Gamma), -alpha*(1-0x1p-20))
	return kernel.GJR{Omega: float32(p.Omega), Alpha: alpha, Gamma: gamma, Beta: normalOrZero(p.Beta)}
}

// normalOrZero drops a coefficient so small that its products would be subnormal, and many times slower.
func normalOrZero(c float64) float32 {
	if math.Abs(c) < 1e-10 {
		return 0
	}
	return float32(c)
}

// resized returns a slice of length n with unspecified contents, in s's memory if that is large enough.
func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

func filled[T any](s []T, n int, value T) []T {
	s = resized(s, n)
	for i := range s {
		s[i] = value
	}
	return s
}

func indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}
