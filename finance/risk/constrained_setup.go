package risk

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/sampler"
)

const (
	// A scenario rarer than 1e-250 is refused. Normal draws up to farthestDraw reach every other, and their tails are still float64s.
	rarestPower, farthestDraw = -250, 36
	usualReach                = 7.2
	widestKnotStep            = 0.47

	trialPaths = 2048
	// A table is refined for fineShare while that is cheap, and for goodShare up to about a second's work.
	fineShare                             = 0.7
	cheapLookaheadWork, mostLookaheadWork = 4e7, 4e8
)

// finenesses are those of the meshes that are tried after the first. Each also has twice the knots of the one before.
var finenesses = [...]float64{1.4, 2, 3}

// errInfeasible means that no path meets a list of constraints.
var errInfeasible = errors.New("out of reach")

// needsLookahead reports whether the problem is more than normal shocks and a final fall.
func (p *problem) needsLookahead() bool {
	return len(p.scenario.Waypoints) > 0 || len(p.conditions) > 0 || p.model.Shocks == garch.StudentT || p.model.Shocks == garch.Empirical
}

func (p *problem) newConstrainedSampler(ctx context.Context, r *sampler.Rand) (*constrainedSampler, error) {
	constraints := p.constraints
	if err := p.checkConstrained(len(constraints) > 0); err != nil {
		return nil, err
	}
	s := &constrainedSampler{
		kernel: p.kernel, market: &p.model.Market, distribution: newShockDistribution(p.model), horizon: p.scenario.Horizon, constraints: constraints,
		size: p.blockSize(paperParticles), antithetic: p.options.Method == Guided,
	}
	if p.options.Method != Guided {
		return s, nil
	}
	var err error
	if len(constraints) > 0 {
		if err = s.chooseLookahead(ctx, r); errors.Is(err, errInfeasible) && len(p.scenario.Shocks) > 0 {
			err = contradiction(p.scenario.Shocks)
		} else if errors.Is(err, errInfeasible) {
			err = s.explainInfeasibility(ctx, r)
		}
	}
	if !s.resample {
		s.size = p.blockSize(guidedParticles)
	}
	return s, err
}

func (p *problem) checkConstrained(constrained bool) error {
	method := p.options.Method
	switch {
	case p.model.Shocks == garch.StudentT && math.IsInf(p.options.MaxGain, 1):
		return diag.New(diag.BadInput, "", "with t shocks a price has no finite mean, so gains must be capped; give {max-gain} a value such as 100%%, or use normal or empirical shocks")
	case method == Guided || method == Rejection || !constrained:
		return nil
	case len(p.scenario.Waypoints) > 0:
		return diag.New(diag.BadInput, "", "method %s cannot steer through waypoints; use {method} guided, or rejection for a mild scenario", method)
	}
	return diag.New(diag.BadInput, "", "method %s needs normal shocks, not %s; use {method} guided, or rejection for a mild scenario", method, p.model.Shocks)
}

// chooseLookahead refines the tables until trial paths have even weights. Failing that, it keeps the best and resamples by it.
func (s *constrainedSampler) chooseLookahead(ctx context.Context, r *sampler.Rand) error {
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
		a = newLookahead(s.market, s.distribution, s.constraints, newKnots(s.distribution, -a.knots.first, a.knots.step*0.6), finenesses[level])
		if work := a.work(); work > mostLookaheadWork || work > cheapLookaheadWork && (bestShare >= goodShare || bestShare == 0) {
			break
		}
		if err := a.fill(ctx, s.kernel); err != nil {
			return err
		}
	}
	if s.resample = bestShare < goodShare; s.ahead == nil {
		return errInfeasible
	}
	return nil
}

// firstLookahead widens the knots until the paths with any draw beyond them are under 1e-4 of the scenario's probability.
func (s *constrainedSampler) firstLookahead(ctx context.Context) (*lookahead, error) {
	_, bounded := s.distribution.(*empiricalShocks)
	days := s.lastDay()
	reach, step := usualReach, widestKnotStep*min(1, math.Pow(1000/float64(days), 0.25)) // each day adds step⁴ to the weights' variance
	if bounded {
		reach = empiricalReach
	}
	for {
		a := newLookahead(s.market, s.distribution, s.constraints, newKnots(s.distribution, reach, step), 1)
		if err := a.fill(ctx, s.kernel); err != nil {
			return nil, err
		}
		logP := a.logProbability()
		needed := math.Sqrt(2 * (math.Log(float64(days)) + 7 - logP))
		tooRare, widest := logP < rarestPower*math.Ln10, bounded || reach == farthestDraw
		switch {
		case tooRare && widest:
			return nil, errInfeasible
		case widest || needed <= reach:
			return a, nil
		case tooRare && reach == usualReach:
			if err := s.checkEarlyConstraints(ctx); err != nil {
				return nil, err
			}
		}
		reach = min(needed+0.5, 2*reach, farthestDraw)
	}
}

func (s *constrainedSampler) lastDay() int { return s.constraints[len(s.constraints)-1].day }

// upTo returns a fresh sampler for the first constraints alone.
func (s *constrainedSampler) upTo(constraints int) *constrainedSampler {
	first := *s
	first.constraints, first.ahead, first.resample = s.constraints[:constraints], nil, false
	return &first
}

// checkEarlyConstraints saves building wide tables for every day where the first days already ask too much.
func (s *constrainedSampler) checkEarlyConstraints(ctx context.Context) (err error) {
	if early := slices.IndexFunc(s.constraints, func(g constraint) bool { return g.day > s.lastDay()/2 }); early > 0 {
		_, err = s.upTo(early).firstLookahead(ctx)
	}
	return err
}

// try returns the effective share of some paths under a look-ahead; 0 if none meets the constraints.
func (s *constrainedSampler) try(ctx context.Context, r *sampler.Rand, a *lookahead) (float64, error) {
	trial := *s
	trial.ahead, trial.size, trial.horizon = a, guidedParticles, s.lastDay()
	var (
		b      marketBlock
		health weightHealth
	)
	for i := range trialPaths / guidedParticles {
		if err := trial.draw(ctx, r.Block(i), &b); err != nil {
			return 0, err
		}
		health.add(b.logEvidence, b.weights)
	}
	if health.sum == 0 {
		return 0, nil
	}
	return health.effectivePaths() / trialPaths, nil
}

// explainInfeasibility finds by bisection the first constraint that cannot be met after those before it.
func (s *constrainedSampler) explainInfeasibility(ctx context.Context, r *sampler.Rand) error {
	met, unmet := 0, len(s.constraints)
	for unmet-met > 1 {
		first := s.upTo((met + unmet) / 2)
		switch err := first.chooseLookahead(ctx, r); {
		case errors.Is(err, errInfeasible):
			unmet = len(first.constraints)
		case err != nil:
			return err
		default:
			met = len(first.constraints)
		}
	}
	g, after := s.constraints[unmet-1], ""
	if met > 0 {
		after = fmt.Sprintf(", after %s on day %d,", s.constraints[met-1], s.constraints[met-1].day)
	}
	const start = "no path can meet the scenario on day %d: a market return of %s%s "
	if past, ok := s.distribution.(*empiricalShocks); ok {
		return diag.New(diag.BadInput, "", start+"cannot be made from the past shocks, which run from %.1f to %.1f standard deviations; widen the range, allow more days or use {shocks} t",
			g.day, g, after, past.shocks[0], past.shocks[len(past.shocks)-1])
	}
	return fmt.Errorf(start+"has a probability under 1e%d in this model; widen the range or allow more days", g.day, g, after, rarestPower)
}

// firstMissed names the first constraint that a whole block of plain paths misses, as the end of a sentence; or else it is empty.
func (s *constrainedSampler) firstMissed(ctx context.Context, r *sampler.Rand) string {
	var (
		stops  = s.stops()
		missed *sampler.StepError
	)
	if errors.As(s.run(ctx, r, new(marketBlock), stops, sampler.Options[float32]{}), &missed) {
		for _, g := range s.constraints {
			if g.day == stops[missed.Step] {
				return fmt.Sprintf(", as a market return of %s on day %d is too rare", g, g.day)
			}
		}
	}
	return ""
}
