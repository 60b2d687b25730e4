package risk

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/sampler"
)

const (
	// A scenario rarer than 1e-250 is refused. Normal draws up to farthestDraw reach every other, and their tails are still float64s.
	rarestPower, farthestDraw = -250, 36
	usualReach                = 7.2
	widestKnotStep            = 0.47

	gatedTrialPaths = 2048
	// A table is refined for fineShare while that is cheap, and for goodShare up to about a second's work.
	fineShare                             = 0.7
	cheapLookaheadWork, mostLookaheadWork = 4e7, 4e8
)

// finenesses are those of the meshes that are tried after the first. Each also has twice the knots of the one before.
var finenesses = [...]float64{1.4, 2, 3}

// errOutOfReach means that no path meets a list of gates.
var errOutOfReach = errors.New("out of reach")

// needsGates reports whether the problem is more than normal shocks and a final fall.
func (p *problem) needsGates() bool {
	return len(p.scenario.Waypoints) > 0 || p.model.Shocks == garch.StudentT || p.model.Shocks == garch.Empirical
}

func (p *problem) newGatedSampler(ctx context.Context, r *sampler.Rand) (*gatedSampler, error) {
	gates, err := p.scenario.gates()
	if err != nil {
		return nil, err
	}
	if err := p.checkGated(len(gates) > 0); err != nil {
		return nil, err
	}
	s := &gatedSampler{
		kernel: p.kernel, market: &p.model.Market, law: newShockLaw(p.model), horizon: p.scenario.Horizon, gates: gates,
		size: p.blockSize(paperParticles), balanced: p.options.Method == Guided,
	}
	if p.options.Method != Guided {
		return s, nil
	}
	if len(gates) > 0 {
		if err = s.chooseLookahead(ctx, r); errors.Is(err, errOutOfReach) {
			err = s.blame(ctx, r)
		}
	}
	if !s.resample {
		s.size = p.blockSize(guidedParticles)
	}
	return s, err
}

func (p *problem) checkGated(constrained bool) error {
	method := p.options.Method
	switch {
	case p.model.Shocks == garch.StudentT && math.IsInf(p.options.MaxGain, 1):
		return errors.New("with t shocks a price has no finite mean, so gains must be capped; give --max-gain a value such as 100%, or use normal or empirical shocks")
	case method == Guided || method == Rejection || !constrained:
		return nil
	case len(p.scenario.Waypoints) > 0:
		return fmt.Errorf("method %s cannot steer through waypoints; use --method guided, or rejection for a mild scenario", method)
	}
	return fmt.Errorf("method %s needs normal shocks, not %s; use --method guided, or rejection for a mild scenario", method, p.model.Shocks)
}

// chooseLookahead refines the tables until trial paths have even weights. Failing that, it keeps the best and resamples by it.
func (s *gatedSampler) chooseLookahead(ctx context.Context, r *sampler.Rand) error {
	a, err := s.firstLookahead(ctx)
	if err != nil {
		return err
	}
	bestShare := 0.0
	for level := 0; ; level++ {
		share, err := s.try(ctx, r, a)
		if err != nil {
			return err
		}
		if share > bestShare {
			s.ahead, bestShare = a, share
		}
		if bestShare >= fineShare || level == len(finenesses) {
			break
		}
		a = newLookahead(s.market, s.law, s.gates, newKnots(s.law, -a.knots.first, a.knots.step*0.6), finenesses[level])
		if work := a.work(); work > mostLookaheadWork || work > cheapLookaheadWork && (bestShare >= goodShare || bestShare == 0) {
			break
		}
		if err := a.fill(ctx, s.kernel); err != nil {
			return err
		}
	}
	if s.resample = bestShare < goodShare; s.ahead == nil {
		return errOutOfReach
	}
	return nil
}

// firstLookahead widens the knots until the paths with any draw beyond them are under 1e-4 of the scenario's probability.
func (s *gatedSampler) firstLookahead(ctx context.Context) (*lookahead, error) {
	_, bounded := s.law.(*empiricalLaw)
	days := s.lastDay()
	reach, step := usualReach, widestKnotStep*min(1, math.Pow(1000/float64(days), 0.25)) // each day adds step⁴ to the weights' variance
	if bounded {
		reach = empiricalReach
	}
	for {
		a := newLookahead(s.market, s.law, s.gates, newKnots(s.law, reach, step), 1)
		if err := a.fill(ctx, s.kernel); err != nil {
			return nil, err
		}
		logP := a.logProbability()
		needed := math.Sqrt(2 * (math.Log(float64(days)) + 7 - logP))
		tooRare, widest := logP < rarestPower*math.Ln10, bounded || reach == farthestDraw
		switch {
		case tooRare && widest:
			return nil, errOutOfReach
		case widest || needed <= reach:
			return a, nil
		case tooRare && reach == usualReach:
			if err := s.checkEarlyGates(ctx); err != nil {
				return nil, err
			}
		}
		reach = min(needed+0.5, 2*reach, farthestDraw)
	}
}

func (s *gatedSampler) lastDay() int { return s.gates[len(s.gates)-1].day }

// upTo returns a fresh sampler for the first gates alone.
func (s *gatedSampler) upTo(gates int) *gatedSampler {
	first := *s
	first.gates, first.ahead, first.resample = s.gates[:gates], nil, false
	return &first
}

// checkEarlyGates saves building wide tables for every day where the first days already ask too much.
func (s *gatedSampler) checkEarlyGates(ctx context.Context) (err error) {
	if early := slices.IndexFunc(s.gates, func(g gate) bool { return g.day > s.lastDay()/2 }); early > 0 {
		_, err = s.upTo(early).firstLookahead(ctx)
	}
	return err
}

// try returns the effective share of some paths under a look-ahead; 0 if none meets the gates.
func (s *gatedSampler) try(ctx context.Context, r *sampler.Rand, a *lookahead) (float64, error) {
	trial := *s
	trial.ahead, trial.size, trial.horizon = a, guidedParticles, s.lastDay()
	var (
		b      marketBlock
		health weightHealth
	)
	for i := range gatedTrialPaths / guidedParticles {
		if err := trial.draw(ctx, r.Block(i), &b); err != nil {
			return 0, err
		}
		health.add(b.logEvidence, b.weights)
	}
	if health.sum == 0 {
		return 0, nil
	}
	return health.effectivePaths() / gatedTrialPaths, nil
}

// blame finds by bisection the first gate that cannot be met after those before it.
func (s *gatedSampler) blame(ctx context.Context, r *sampler.Rand) error {
	met, unmet := 0, len(s.gates)
	for unmet-met > 1 {
		first := s.upTo((met + unmet) / 2)
		switch err := first.chooseLookahead(ctx, r); {
		case errors.Is(err, errOutOfReach):
			unmet = len(first.gates)
		case err != nil:
			return err
		default:
			met = len(first.gates)
		}
	}
	g, after := s.gates[unmet-1], ""
	if met > 0 {
		after = fmt.Sprintf(", after %s on day %d,", s.gates[met-1], s.gates[met-1].day)
	}
	reason, remedy := fmt.Sprintf("has a chance under 1e%d in this model", rarestPower), "widen the range or allow more days"
	if law, ok := s.law.(*empiricalLaw); ok {
		reason = fmt.Sprintf("cannot be made from the past shocks, which run from %.1f to %.1f standard deviations", law.shocks[0], law.shocks[len(law.shocks)-1])
		remedy = "widen the range, allow more days or use --shocks t"
	}
	return fmt.Errorf("no path can meet the scenario on day %d: a market return of %s%s %s; %s", g.day, g, after, reason, remedy)
}

// hurdle names the first gate that a whole block of plain paths misses, as the end of a sentence; or else it is empty.
func (s *gatedSampler) hurdle(ctx context.Context, r *sampler.Rand) string {
	var (
		stops  = s.stops()
		missed *sampler.StepError
	)
	if errors.As(s.run(ctx, r, new(marketBlock), stops, sampler.Options[float32]{}), &missed) {
		for _, g := range s.gates {
			if g.day == stops[missed.Step] {
				return fmt.Sprintf(", as a market return of %s on day %d is too rare", g, g.day)
			}
		}
	}
	return ""
}
