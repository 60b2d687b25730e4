package sampler

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// A Round is a range of blocks to run.
type Round struct {
	First, Count int // the blocks are First … First+Count−1, so that a later round can add to an earlier one
	Workers      int // goroutines; 0 means runtime.GOMAXPROCS(0)
}

// A Block is one independent piece of work.
type Block struct {
	Index  int
	Worker int   // below the number of workers; no two running blocks share one, so it can index buffers
	Rand   *Rand // the root stream's Block(Index)
}

// Blocks runs a round of independent blocks in parallel and returns their results in order.
// Each block's stream depends on r's seed and its index alone, so the results do not depend on the number of workers.
// The first error cancels the other blocks and is returned.
func Blocks[R any](ctx context.Context, r *Rand, round Round, run func(context.Context, Block) (R, error)) ([]R, error) {
	if err := cmp.Or(r.check(), checkSize("Count", round.Count, 0)); err != nil {
		return nil, err
	}
	switch {
	case run == nil:
		return nil, errors.New("sampler: Blocks needs a function to run")
	case round.Workers < 0:
		return nil, fmt.Errorf("sampler: Workers is %d; it must not be negative", round.Workers)
	}
	if round.Workers == 0 {
		round.Workers = runtime.GOMAXPROCS(0)
	}
	results := make([]R, round.Count)
	var taken atomic.Int64
	group, ctx := errgroup.WithContext(ctx)
	for worker := range min(round.Workers, round.Count) {
		group.Go(func() (err error) {
			for err == nil {
				k := int(taken.Add(1)) - 1
				if k >= round.Count {
					break
				}
				if err = ctx.Err(); err == nil {
					results[k], err = run(ctx, Block{Index: round.First + k, Worker: worker, Rand: r.Block(round.First + k)})
				}
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return results, nil
}

// A Part is what one block found.
type Part struct {
	LogEvidence float64 // the log of its mean weight; −Inf if no particle met the constraints
	Mean        float64 // its weighted mean of the quantity of interest
}

// An Estimate joins the parts of independent blocks.
type Estimate struct {
	Mean        float64 // Σ evidence·mean / Σ evidence
	SE          float64 // the standard error of Mean; +Inf if fewer than two blocks have weight
	LogEvidence float64 // the log of the blocks' mean evidence
	EvidenceRSE float64 // the standard error of the evidence, as a share of it; +Inf for one block
	// EffectiveBlocks is (Σ evidence)² / Σ evidence². Under about 16, the standard errors are themselves uncertain and tend to be too small.
	EffectiveBlocks float64
}

// Pool joins blocks of equal size as a ratio of sums, whose bias vanishes as blocks are added; that of a mean of
// the blocks' means does not. The errors come from the spread between blocks. If no block has weight, it returns [ErrZeroWeight].
//
// A block whose [Run] ended in ErrZeroWeight must be counted, as Part{LogEvidence: math.Inf(-1)}: dropping it overstates the evidence.
func Pool(parts []Part) (Estimate, error) {
	w := make([]float64, len(parts))
	for k, p := range parts {
		if w[k] = p.LogEvidence; !(w[k] < math.Inf(1)) || isPossible(w[k]) && !(math.Abs(p.Mean) < math.Inf(1)) {
			return Estimate{}, fmt.Errorf("block %d has log evidence %v and mean %v: %w", k, p.LogEvidence, p.Mean, ErrNotFinite)
		}
	}
	e := Estimate{SE: math.Inf(1), EvidenceRSE: math.Inf(1)}
	if e.LogEvidence, e.EffectiveBlocks = exponentiate(w, w); e.EffectiveBlocks == 0 {
		return Estimate{}, ErrZeroWeight
	}
	total, live := 0.0, 0
	for k, p := range parts {
		if w[k] > 0 {
			e.Mean, total, live = e.Mean+w[k]*p.Mean, total+w[k], live+1
		}
	}
	e.Mean /= total
	n := float64(len(parts))
	var ofMean, ofEvidence float64
	for k, p := range parts {
		share := w[k] / total
		ofEvidence += (share - 1/n) * (share - 1/n)
		if share > 0 {
			ofMean += share * share * (p.Mean - e.Mean) * (p.Mean - e.Mean)
		}
	}
	if live > 1 {
		e.SE = math.Sqrt(ofMean * n / (n - 1))
	}
	if n > 1 {
		e.EvidenceRSE = math.Sqrt(ofEvidence * n / (n - 1))
	}
	return e, nil
}
