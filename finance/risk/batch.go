package risk

import (
	"context"
	"fmt"
	"math"

	"github.com/tailpath/tailpath/internal/parallel"
	"github.com/tailpath/tailpath/sampler"
)

// The blocks that wait to be accumulated take up to batchBytes, or mostBatchBytes where that gives more workers a block.
const batchBytes, mostBatchBytes = 32 << 20, 128 << 20

// A worker holds one goroutine's scratch.
type worker struct {
	market      marketBlock
	assets      []assetSimulator // by marginal set
	book        *bookSimulator
	conditional *conditionalSimulator // instead of book, under conditions
	losses      []float32
}

// A blockReport is what one block found. Its paths are the market's, once for each replica.
type blockReport struct {
	logEvidence float64
	weights     []float64 // they sum to 1
	market      outcome
	assets      [][]outcome // by marginal set, and position in it
	book        bookOutcome
	fan         *marketBlock
}

func (s *simulation) bookIsActive() bool { return s.book != nil && !s.book.finished }

// worstBlocks returns how many blocks value the book on every day: fewer for a book that takes longer to value.
func (s *simulation) worstBlocks() int {
	if !s.options.WorstLoss || s.book == nil {
		return 0
	}
	const budget, ofMarket, ofPayoff, leastBlocks = 1 << 29, 64, 15, 8 // in the cost of one series on one day of a path
	ofFactors := min(len(s.columns.all), 100) / 2
	ofDay := ofMarket + ofFactors + len(s.book.names) + ofPayoff*len(s.options.Payoffs)
	return max(leastBlocks, budget/max(s.scenario.Horizon, 126)/ofDay/s.blockPaths())
}

// sampleUpTo runs blocks in batches: all of a batch in parallel, and then its reports are accumulated in order.
// The size of a batch therefore changes no digit.
func (s *simulation) sampleUpTo(ctx context.Context, blocks int) error {
	series := 1
	for _, set := range s.sets {
		series += len(set.active)
	}
	if s.bookIsActive() {
		series += len(s.book.names)
	}
	blockBytes := 4 * s.blockPaths() * series
	batch := max(1, min(s.options.Workers, mostBatchBytes/blockBytes), min(16*s.options.Workers, batchBytes/blockBytes))
	for s.blocks < blocks {
		round := sampler.Round{First: s.blocks, Count: min(batch, blocks-s.blocks), Workers: s.options.Workers}
		for len(s.reports) < round.Count {
			s.reports = append(s.reports, s.newReport())
		}
		for len(s.workers) < min(round.Workers, round.Count) {
			s.workers = append(s.workers, s.newWorker())
		}
		_, err := sampler.Blocks(ctx, s.root, round, func(ctx context.Context, b sampler.Block) (struct{}, error) {
			return struct{}{}, s.runBlock(ctx, b, s.workers[b.Worker], &s.reports[b.Index-round.First])
		})
		if err != nil {
			return err
		}
		if err := s.accumulate(ctx, s.reports[:round.Count]); err != nil {
			return err
		}
	}
	return nil
}

func (s *simulation) newReport() (r blockReport) {
	for _, set := range s.sets {
		r.assets = append(r.assets, make([]outcome, len(set.assets)))
	}
	return r
}

func (s *simulation) newWorker() *worker {
	w := new(worker)
	for _, set := range s.sets {
		w.assets = append(w.assets, set.simulator())
	}
	var shares []float64
	if s.book != nil {
		shares = s.book.shares
	}
	if s.conditioner != nil {
		w.conditional = s.newConditionalSimulator(s.conditioner, shares)
	} else {
		w.book = s.newBookSimulator(s.columns, shares)
	}
	return w
}

func (s *simulation) runBlock(ctx context.Context, block sampler.Block, w *worker, out *blockReport) error {
	r, b := block.Rand, &w.market
	if err := s.sampler.draw(ctx, r.Stream("market"), b); err != nil {
		return err
	}
	out.logEvidence, out.weights, out.market.logReturns, out.fan = b.logEvidence, out.weights[:0], out.market.logReturns[:0], nil
	if b.paths() == 0 {
		return nil
	}
	for range s.replicas() {
		for _, weight := range b.weights {
			out.weights = append(out.weights, weight/float64(s.replicas()))
		}
		out.market.logReturns = append(out.market.logReturns, b.end...)
	}
	daily := block.Index < s.worstBlocks()
	if w.conditional != nil {
		if err := w.conditional.simulate(ctx, r.Stream("book"), b, daily, out); err != nil || len(out.weights) == 0 {
			return err
		}
	}
	if s.fan != nil && !s.fan.full {
		out.fan = b.clone()
	}
	if err := s.measure(w, s.model.Market.Name, s.marketCap, out.weights, &out.market); err != nil {
		return err
	}
	for k, set := range s.sets {
		if len(set.active) == 0 {
			continue
		}
		if w.conditional != nil {
			for _, i := range set.active {
				o := &out.assets[k][i]
				o.logReturns = append(o.logReturns[:0], w.conditional.ends[s.columns.listed[set.assets[i].name]].logReturns...)
			}
		} else if err := w.assets[k].simulate(ctx, r.Stream("assets"), b, set.active, out.assets[k], observer{}); err != nil {
			return err
		}
		for _, i := range set.active {
			if err := s.measure(w, set.assets[i].name, set.maxGain, out.weights, &out.assets[k][i]); err != nil {
				return err
			}
		}
	}
	if s.bookIsActive() && w.book != nil {
		return w.book.simulate(ctx, r.Stream("book"), b, daily, out)
	}
	return nil
}

// measure works out an outcome's mean loss and capped weight from its log returns.
func (s *simulation) measure(w *worker, name string, maxGain float64, weights []float64, o *outcome) error {
	if o.exact {
		return nil
	}
	ceiling, logReturns := ceiling(maxGain), o.logReturns[:len(weights)]
	w.losses = resized(w.losses, len(weights))
	s.kernel.Losses(w.losses, logReturns, ceiling)
	var mean, capped float64
	for i, loss := range w.losses {
		mean += weights[i] * float64(loss)
		if y := logReturns[i]; !(y <= ceiling) {
			if math.IsNaN(float64(y)) {
				return outOfRange(name)
			}
			capped += weights[i]
		}
	}
	o.mean, o.capped = mean, capped
	return nil
}

func outOfRange(name string) error {
	return fmt.Errorf("%s: a simulated path left the range of numbers; check the units of its parameters", name)
}

func weightedSum(weights []float64, values []float32) (sum float64) {
	for i, v := range values {
		sum += weights[i] * float64(v)
	}
	return sum
}

func (s *simulation) accumulate(ctx context.Context, reports []blockReport) error {
	for i := range reports {
		r := &reports[i]
		s.blocks, s.kept = s.blocks+1, s.kept+len(r.weights)
		s.weights.add(r.logEvidence, r.weights)
		s.market.add(r.logEvidence, r.weights, &r.market)
		if s.bookIsActive() {
			s.book.add(r)
		}
		if r.fan != nil {
			s.fan.offer(r.fan, s.options.FanPaths)
		}
	}
	for k, set := range s.sets {
		err := parallel.For(ctx, s.options.Workers, len(set.active), func(at int) error {
			asset := set.active[at]
			for i := range reports {
				set.assets[asset].add(reports[i].logEvidence, reports[i].weights, &reports[i].assets[k][asset])
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}
