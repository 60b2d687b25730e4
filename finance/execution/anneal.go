package execution

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/sampler"
)

const (
	hottest, coldest = 16.0, 1e-4 // multiples of the first pass's temperature
	annealRounds     = 150        // at most
	// multiplierRounds is the most rounds in which rows are priced, not enforced.
	multiplierRounds = 40
)

// anneal repeats the paper's pass around the best paths. The temperature halves whenever a round gains little.
func (s *solver) anneal(ctx context.Context) error {
	random, paths := sampler.NewRand(s.options.Seed).Stream(stageAnneal), s.paths
	s.progress = nil // it reports by rounds
	rounds := int(clamp(1e6/float64(len(s.legs)*s.periods), 20, annealRounds))
	if s.rows != nil {
		priced, err := s.annealAcrossRows(ctx, random, min(rounds, multiplierRounds))
		if err != nil {
			return err
		}
		paths = s.cheaper(paths, s.follow(priced))
	}
	cost, cooling := s.cost(paths), hottest
	for round := 0; round < rounds && cooling > coldest; round++ {
		s.report(stageAnneal, round, rounds)
		next := slices.Clone(paths)
		for i := range s.legs {
			var err error
			if next[i], err = s.resample(ctx, random, s.given(i, next), next[i], cooling); err != nil {
				return err
			}
		}
		before := cost
		paths = s.cheaper(paths, next)
		cost = s.cost(paths)
		// Cool in any case if the rounds left are only just enough to get to the coldest.
		if !improves(cost, before, 1e-4*min(cooling, 1)) || math.Log2(cooling/coldest) >= float64(rounds-round) {
			cooling /= 2
		}
	}
	s.record(stageAnneal, paths)
	return nil
}

// resample returns the best path through x and the positions that cSMC draws around it.
func (s *solver) resample(ctx context.Context, random *sampler.Rand, l *leg, x []float64, cooling float64) ([]float64, error) {
	c, err := l.sample(ctx, random, s.plan.Particles, s.plan.Pilots, x, cooling)
	if err != nil {
		return nil, err
	}
	// Resampling thins out the positions over a run without trades, so those drawn at its start are offered throughout.
	var arrived []float64
	for t, trades := range tickets(x, l.slack) {
		if trades {
			arrived = c.drawn[t]
		}
		c.drawn[t] = append(c.drawn[t], x[t])
		if !trades {
			c.drawn[t] = append(c.drawn[t], arrived...)
		}
	}
	layers, err := l.sweep(ctx, c.candidates(), true)
	if err != nil {
		return nil, err
	}
	return l.cheaper(x, trace(layers)), nil
}

// annealAcrossRows lets assets move along a row that binds, which none can do alone. It replaces each row by
// an augmented Lagrangian (ADMM), so the paths that it returns keep the rows only nearly.
func (s *solver) annealAcrossRows(ctx context.Context, random *sampler.Rand, rounds int) ([][]float64, error) {
	paths, multipliers, targets := slices.Clone(s.paths), newMatrix(len(s.rows), s.periods+1), newMatrix(len(s.rows), s.periods+1)
	weight := 4 * s.plan.Cost / float64(s.periods)
	for round := range rounds {
		s.report(stageAnneal, round, rounds)
		for k, r := range s.rows {
			for t, sum := range r.sums(paths) {
				level := clamp(sum+multipliers[k][t], r.low[t], r.high[t])
				multipliers[k][t] += sum - level
				targets[k][t] = level - multipliers[k][t]
			}
		}
		for i := range s.legs {
			l := s.against(i, paths)
			for k, r := range s.rows {
				w := r.weights[i]
				for t, sum := range r.sums(paths) {
					if own := weight * w * w; own > 0 && t > 0 && t < s.periods {
						l.weight[t] += own
						l.ideal[t] += (paths[i][t] + (targets[k][t]-sum)/w - l.ideal[t]) * own / l.weight[t]
					}
				}
			}
			var err error
			if paths[i], err = s.resample(ctx, random, l.holding(paths[i]), paths[i], math.Pow(1e-3, float64(round)/float64(rounds))); err != nil {
				return nil, err
			}
		}
		growth := math.Pow(100, 1/float64(rounds))
		weight *= growth
		for _, m := range multipliers {
			floats.Scale(1/growth, m)
		}
	}
	return paths, nil
}
