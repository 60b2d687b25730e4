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

// A constrainedSampler is a marketSampler for any distribution of shocks and any constraints.
// With no look-ahead it draws plain paths, and keeps those that meet the constraints.
type constrainedSampler struct {
	kernel       kernel.Kernel
	market       *garch.Series
	distribution shockDistribution
	horizon      int
	constraints  []constraint
	size         int

	ahead      *lookahead
	antithetic bool // the days after the last constraint get antithetic, quasi-random noise
	resample   bool // when the priorities grow uneven
}

// constrainedStride is the most days in one step of the engine before the last constraint. A product of so many heights cannot overflow.
const constrainedStride = 8

// constrainedScratch is the memory that one block hands to the next.
type constrainedScratch struct {
	draws, heights []float64
	bits           []uint64
	cells          []int
	truncatedStep  truncatedStep
}

func (s *constrainedSampler) particles() int { return s.size }

func (s *constrainedSampler) priority() sampler.Score[float32] {
	if s.ahead == nil {
		return nil
	}
	return s.ahead.score
}

// stops returns the days that have passed after each step of the engine.
func (s *constrainedSampler) stops() []int {
	stops, day := []int{0}, 0
	for _, g := range s.constraints {
		for day < g.day {
			day = min(day+min(constrainedStride, 1+s.horizon/16), g.day)
			stops = append(stops, day)
		}
	}
	if day < s.horizon {
		stops = append(stops, s.horizon)
	}
	return stops
}

func (s *constrainedSampler) draw(ctx context.Context, r *sampler.Rand, b *marketBlock) error {
	stops := s.stops()
	err := s.run(ctx, r, b, stops, sampler.Options[float32]{})
	if err := b.takeSample(err); err != nil || b.paths() == 0 {
		return err
	}
	resampled := len(b.sample.Resampled) > 0
	if resampled {
		for step, ancestors := range b.sample.Lineage() {
			b.keepColumns(ancestors, s.size, stops[max(step-1, 0)], stops[step])
		}
	}
	if dropped := b.dropWeightless(); dropped || resampled {
		b.replay(s.kernel, s.market)
	}
	return nil
}

func (s *constrainedSampler) effectiveShare(ctx context.Context, r *sampler.Rand) ([]float64, error) {
	stops, shares := make([]int, s.horizon+1), make([]float64, s.horizon+1)
	for day := range stops {
		stops[day] = day
	}
	var b marketBlock
	err := s.run(ctx, r, &b, stops, sampler.Options[float32]{Observe: func(day int, x sampler.Batch[float32], logW []float64) {
		logP := make([]float64, len(logW))
		if s.ahead != nil {
			s.ahead.score(day, x, logP)
		}
		var health weightHealth
		for i := range logP {
			logP[i] += logW[i]
		}
		health.add(0, sampler.Normalize(logP))
		shares[day] = health.effectivePaths() / float64(s.size)
	}})
	if errors.Is(err, sampler.ErrZeroWeight) { // the shares are zero from that day on
		return shares, nil
	}
	return shares, err
}

// run sends the particles through the engine, and leaves its sample and each day's draws in b.
func (s *constrainedSampler) run(ctx context.Context, r *sampler.Rand, b *marketBlock, stops []int, o sampler.Options[float32]) error {
	b.shocks, b.returns = resized(b.shocks, s.horizon*s.size), resized(b.returns, s.horizon*s.size)
	b.constrained.draws = resized(b.constrained.draws, s.size)
	o.Particles, o.Keep, o.Reuse, o.Resample = s.size, sampler.KeepAncestry, b.sample, sampler.Never()
	if s.resample {
		o.Resample = sampler.BelowESS(0.5)
		o.Score = func(step int, x sampler.Batch[float32], logP []float64) { s.ahead.score(stops[step], x, logP) }
	}
	move := func(r *sampler.Rand, step int, x sampler.Batch[float32], logW []float64) {
		if step == 0 {
			filled(x[vColumn], s.size, firstVariance(s.market))
			return
		}
		m := b.market(s.market.GJR, x[xColumn], x[vColumn])
		s.move(r, b, &m, stops[step-1], stops[step], logW)
	}
	sample, err := sampler.Run(ctx, r, sampler.Model[float32]{Steps: len(stops) - 1, Columns: marketColumns, Move: move}, o)
	if err == nil {
		b.sample = sample
	}
	return err
}

// move takes the particles from one day to a later one, with no constraint in between.
func (s *constrainedSampler) move(r *sampler.Rand, b *marketBlock, m *kernel.Market, from, to int, logW []float64) {
	var l *segment
	if s.ahead != nil {
		l = s.ahead.segmentAfter(from)
	}
	if l == nil {
		s.moveFreely(r, b, m, from, to)
		s.reject(to, m.X, logW)
		return
	}
	s.moveTilted(r, b, m, l, from, min(to, l.day-1), logW)
	if to == l.day {
		for i := range logW {
			z, logMass := b.constrained.truncatedStep.draw(r, s.ahead, l, float64(m.X[i]), float64(m.V[i]))
			b.constrained.draws[i], logW[i] = z, logW[i]+logMass
		}
		if s.advance(b, m, to-1); l.score != nil {
			for i, x := range m.X {
				logW[i] += l.score.at(float64(x))
			}
		}
	}
}

// advance moves the particles by one day's draws.
func (s *constrainedSampler) advance(b *marketBlock, m *kernel.Market, day int) {
	at := day * s.size
	s.distribution.record(b, at, b.constrained.draws)
	s.kernel.Drift(m, 0, b.shocks[at:at+s.size], b.returns[at:at+s.size])
}

func (s *constrainedSampler) moveFreely(r *sampler.Rand, b *marketBlock, m *kernel.Market, from, to int) {
	if noise := b.shocks[from*s.size : to*s.size]; s.antithetic {
		b.noise.antithetic(s.kernel, r, noise, s.size, marketDimensions)
	} else {
		b.noise.plain(s.kernel, r, noise)
	}
	for day := from; day < to; day++ {
		for i, z := range b.shocks[day*s.size:][:s.size] {
			b.constrained.draws[i] = float64(z)
		}
		s.advance(b, m, day)
	}
}

// reject rules out the paths that miss the day's constraint, if it has one.
func (s *constrainedSampler) reject(day int, returns []float32, logW []float64) {
	if at := slices.IndexFunc(s.constraints, func(g constraint) bool { return g.day == day }); at >= 0 {
		for i, x := range returns {
			if float64(x) < s.constraints[at].low || float64(x) > s.constraints[at].high {
				logW[i] = math.Inf(-1)
			}
		}
	}
}

// moveTilted draws each day from the proposal of the nearest cell. The two halves of the particles get opposite random bits.
func (s *constrainedSampler) moveTilted(r *sampler.Rand, b *marketBlock, m *kernel.Market, l *segment, from, to int, logW []float64) {
	g, k := &b.constrained, s.ahead.knots
	g.heights, g.bits, g.cells = filled(g.heights, s.size, 1), resized(g.bits, s.size), resized(g.cells, s.size)
	count, half := len(k.shocks), (s.size+1)/2
	for day := from; day < to; day++ {
		for i := range half {
			g.bits[i] = r.Uint64()
		}
		for i := half; i < s.size; i++ {
			g.bits[i] = ^g.bits[i-half]
		}
		for i := range g.cells {
			g.cells[i] = l.nearestCell(m.X[i], m.V[i]) * count
		}
		k.drawAll(l.proposals[day-l.start], g.cells, g.bits, g.draws, g.heights)
		for i, z := range g.draws {
			logW[i] -= z * z / 2
		}
		s.advance(b, m, day)
	}
	constant := float64(to-from) * math.Log(proposalTotal*k.step/math.Sqrt(2*math.Pi))
	for i, height := range g.heights {
		logW[i] += constant - math.Log(height)
	}
}
