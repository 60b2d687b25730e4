package risk

import (
	"context"
	"errors"
	"math"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/kernel"
	"github.com/tailpath/tailpath/sampler"
)

// A normalSampler is a marketSampler for normal shocks and a final threshold. Each method is a setting of it:
// a proposal for every day but the last, and a score with a schedule.
type normalSampler struct {
	kernel    kernel.Kernel
	market    *garch.Series
	horizon   int
	threshold float64
	size      int

	hFunction *hFunction // tilts the shocks, if set
	drift     float32    // otherwise this is added to each day's return
	reject    bool       // the last day is drawn freely, not given the crisis

	// antithetic asks for antithetic, quasi-random noise. It ties the days together, so it rules out resampling.
	antithetic bool
	score      sampler.Score[float32] // by day
	floor      float64                // as in sampler.Options
	every      int                    // days between looks at the priorities; 0 is never
	belowESS   float64                // if above 0, a look resamples only when the effective share is under it
}

func (s *normalSampler) particles() int { return s.size }

func (s *normalSampler) priority() sampler.Score[float32] { return s.score }

func (s *normalSampler) draw(ctx context.Context, r *sampler.Rand, b *marketBlock) error {
	stride := kernel.MostGuidedDays
	if s.every > 0 {
		stride = s.every
	}
	err := s.run(ctx, r, b, stride, sampler.Options[float32]{})
	if err := b.takeSample(err); err != nil || b.paths() == 0 {
		return err
	}
	switch {
	case len(b.sample.Resampled) > 0:
		for step, ancestors := range b.sample.Lineage() {
			b.keepColumns(ancestors, s.size, s.dayAfter(step-1, stride), s.dayAfter(step, stride))
		}
		b.replay(s.kernel, s.market)
	case s.reject && b.dropWeightless():
		b.replay(s.kernel, s.market)
	}
	return nil
}

func (s *normalSampler) effectiveShare(ctx context.Context, r *sampler.Rand) ([]float64, error) {
	var b marketBlock
	shares := filled([]float64{}, s.horizon+1, 1)
	err := s.run(ctx, r, &b, 1, sampler.Options[float32]{TraceESS: true})
	if errors.Is(err, sampler.ErrZeroWeight) { // only rejection can lose every path, and its weights are even until then
		shares[s.horizon] = 0
		return shares, nil
	}
	if err != nil {
		return nil, err
	}
	for day, ess := range b.sample.ESS {
		shares[day] = ess / float64(s.size)
	}
	return shares, nil
}

// steps returns the engine's last step. Step 0 is today, the last is the last day, and each between covers stride days.
func (s *normalSampler) steps(stride int) int { return (s.horizon+stride-2)/stride + 1 }

// dayAfter returns how many days have passed after a step.
func (s *normalSampler) dayAfter(step, stride int) int {
	if step == s.steps(stride) {
		return s.horizon
	}
	return max(0, min(step*stride, s.horizon-1))
}

// run sends the particles through the engine, and leaves its sample and each day's draws in b.
func (s *normalSampler) run(ctx context.Context, r *sampler.Rand, b *marketBlock, stride int, o sampler.Options[float32]) error {
	b.shocks, b.returns = resized(b.shocks, s.horizon*s.size), resized(b.returns, s.horizon*s.size)
	if s.antithetic {
		b.noise.antithetic(s.kernel, r, b.shocks, s.size, marketDimensions)
	} else {
		b.noise.plain(s.kernel, r, b.shocks)
	}
	o.Particles, o.Keep, o.Reuse = s.size, sampler.KeepAncestry, b.sample
	o.Resample = sampler.When(func(step int) bool {
		return s.every > 0 && step > 0 && s.dayAfter(step, stride)%s.every == 0
	})
	if s.belowESS > 0 {
		o.Resample = o.Resample.BelowESS(s.belowESS)
	}
	if s.score != nil {
		o.Score = func(step int, x sampler.Batch[float32], logP []float64) { s.score(s.dayAfter(step, stride), x, logP) }
		o.Floor = s.floor
	}
	sample, err := sampler.Run(ctx, r, sampler.Model[float32]{Steps: s.steps(stride), Columns: marketColumns, Move: s.move(b, stride)}, o)
	if err == nil {
		b.sample = sample
	}
	return err
}

func (s *normalSampler) move(b *marketBlock, stride int) sampler.Move[float32] {
	return func(r *sampler.Rand, step int, x sampler.Batch[float32], logW []float64) {
		if step == 0 {
			filled(x[vColumn], s.size, firstVariance(s.market))
			return
		}
		from, to := s.dayAfter(step-1, stride), s.dayAfter(step, stride)
		shocks, returns := b.shocks[from*s.size:to*s.size], b.returns[from*s.size:to*s.size]
		m := b.market(s.market.GJR, x[xColumn], x[vColumn])
		switch {
		case to == s.horizon:
			s.lastDay(r, &m, shocks, returns, logW)
		case s.hFunction != nil:
			s.kernel.Guided(&m, &s.hFunction.grid, s.hFunction.tiltsFrom(from), shocks, returns)
		default:
			s.kernel.Drift(&m, s.drift, shocks, returns)
		}
		for i, excess := range m.Excess {
			logW[i] += float64(excess) / 2
		}
	}
}

// lastDay draws each path's last shock given that it ends in crisis, and weights it by the probability of that.
func (s *normalSampler) lastDay(r *sampler.Rand, m *kernel.Market, shocks, returns []float32, logW []float64) {
	if !s.reject && !math.IsInf(s.threshold, 1) {
		for i, x := range m.X {
			bound := (s.threshold - float64(x)) / math.Sqrt(float64(m.V[i]))
			logW[i] += logCDF(bound)
			if float64(shocks[i]) >= bound { // a draw that is already below the bound has the right distribution
				e, _ := r.TruncatedNormal(math.Inf(-1), bound)
				shocks[i] = float32(e)
			}
		}
	}
	s.kernel.Drift(m, 0, shocks, returns)
	if s.reject {
		for i, x := range m.X {
			if float64(x) >= s.threshold {
				logW[i] = math.Inf(-1)
			}
		}
	}
}
