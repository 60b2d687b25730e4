package risk

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/tailpath/tailpath/sampler"
)

const (
	guidedParticles = 256
	paperParticles  = 2048 // resampling needs a crowd to choose from
	paperInterval   = 5    // days between resamplings
	paperPilots     = 1000
	pooledPilots    = 16384 // one flight serves every block, so it can be large

	// scoreFloor bounds the weight of a particle that a score wrote off.
	scoreFloor = 0.5
	// steepestShock is the most standard deviations a day that a crisis may need, for float32 to follow it.
	steepestShock = 1000
)

// newNormalSampler sets up the chosen method.
func (p *problem) newNormalSampler(ctx context.Context, r *sampler.Rand) (*normalSampler, error) {
	s := &normalSampler{kernel: p.kernel, market: &p.model.Market, horizon: p.scenario.Horizon, threshold: p.scenario.threshold(), floor: sampler.NoFloor}
	s.size, s.antithetic = p.blockSize(paperParticles), p.options.Method == Guided
	if s.antithetic {
		s.size = p.blockSize(guidedSize(p.options.Precision))
	}
	if math.IsInf(s.threshold, 1) {
		return s, nil
	}
	if steadyShock(s.market, s.horizon, s.threshold) >= steepestShock {
		return nil, fmt.Errorf("a fall of %.4g%% by day %d is beyond the model: at %s's volatility of %.2g%% a day it takes shocks of over %d standard deviations; lengthen the horizon or lessen the fall",
			100*p.scenario.Fall, s.horizon, s.market.Name, 100*s.market.NextSigma, steepestShock)
	}
	var err error
	switch single := p.options.Single; p.options.Method {
	case Guided:
		err = s.chooseHFunction(ctx, r, p.blockSize(paperParticles))
	case ForwardPilots:
		pilots := min(pooledPilots, 256*pooledPilots/s.horizon)
		if single != nil {
			pilots = cmp.Or(single.Pilots, paperPilots)
		}
		s.every, s.floor = paperInterval, scoreFloor
		s.score, err = s.pilotScore(ctx, r, pilots)
	case Parametric:
		s.every, s.floor, s.score = paperInterval, scoreFloor, s.skewedScore()
		if single != nil && single.PrintedScore {
			s.floor, s.score = sampler.NoFloor, s.printedScore()
		}
	case Drift:
		s.drift = s.steadyDrift()
	case Rejection:
		s.reject = true
	}
	return s, err
}

func (s *normalSampler) steadyDrift() float32 { return float32(s.threshold / float64(s.horizon)) }

// blockSize returns the market paths in a block: fewer than usual where memory or the limit on paths calls for it.
func (p *problem) blockSize(usual int) int {
	if single := p.options.Single; single != nil && p.options.Method != Rejection {
		return single.Particles
	}
	const mostCells = 1 << 21
	size := usual
	for size > 2 && (size*p.scenario.Horizon > mostCells || 2*size*leastBlocks/2 > p.options.MaxPaths) {
		size /= 2
	}
	return size
}

// guidedSize gives a run that will be long anyway blocks wide enough for the better noise.
func guidedSize(precision float64) int {
	if precision <= 0.0005 {
		return stratifiedWidth
	}
	return guidedParticles
}
