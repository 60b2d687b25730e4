package execution

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/sampler"
)

// A Sample shows what the first stage drew for one asset, in that asset's positions.
type Sample struct {
	Temperature float64     // paths were drawn from exp(−cost/Temperature)
	Low, High   []float64   // 95% of each period's drawn positions lie between these
	Paths       [][]float64 // as many as Options.Paths asks for
}

// particles are a leg's cSMC sample: the positions drawn in each period, with their log weights so far.
type particles struct {
	*proposal
	temperature float64
	drawn, logW [][]float64
}

// withoutSunkCost returns the leg less the part of its linear cost that every one-way path pays.
func (l *leg) withoutSunkCost() *leg {
	if slices.Min(l.down) < 0 && slices.Max(l.up) > 0 {
		return l
	}
	c := *l
	c.linear = slices.Clone(l.linear)
	floats.AddConst(-slices.Min(l.linear[1:]), c.linear[1:])
	return &c
}

// sample draws paths from exp(−cost/temperature) by cSMC with backward pilots. A path of T periods
// then costs about T·temperature/2 more than the best, which the temperature makes 5% of the proposal's cost.
// Given a best path, it draws around that, at the temperature times cooling.
func (l *leg) sample(ctx context.Context, r *sampler.Rand, count, pilots int, best []float64, cooling float64) (*particles, error) {
	g := newProposal(l.withoutSunkCost())
	typical := best
	if g.centreOn(best); best == nil {
		typical = g.path()
	}
	c := &particles{proposal: g, temperature: max(cooling*0.1*g.cost(typical)/float64(l.periods), 1e-100)}
	score, err := c.pilotScore(ctx, r, pilots)
	if err != nil {
		return nil, err
	}
	move := func(r *sampler.Rand, t int, x *float64) float64 {
		if t == 0 {
			*x = l.low[0]
			return 0
		}
		next, logWeight := g.propose(r, t, *x, c.temperature)
		cost := g.tradeCost(t, next-*x) + g.positionCost(t, next)
		*x = next
		return logWeight + c.logDensity(cost)
	}
	_, err = sampler.Run(ctx, r, sampler.Model[float64]{Steps: l.periods, Move: sampler.Each(move)}, sampler.Options[float64]{
		Particles: count, Score: score, Resample: sampler.BelowESS(0.3),
		Observe: func(t int, x sampler.Batch[float64], logW []float64) {
			l.tick(t, count)
			c.drawn, c.logW = append(c.drawn, slices.Clone(x[0])), append(c.logW, slices.Clone(logW))
		},
	})
	return c, err
}

// logDensity returns −cost/temperature, kept finite whatever the problem's scale.
func (c *particles) logDensity(cost float64) float64 {
	return clamp(-cost/c.temperature, -1e200, 1e200)
}

// pilotScore sends pilots back from the end. Left alone they would linger there, where trading is cheapest,
// so they are weighted by the proposal's cost of getting to them from the start, which the score divides out again.
func (c *particles) pilotScore(ctx context.Context, r *sampler.Rand, pilots int) (sampler.Score[float64], error) {
	mirror, last := newProposal(c.reversed()).centreOn(backward(c.best)), c.periods
	back := func(r *sampler.Rand, t int, x *float64) float64 {
		next, logWeight := mirror.propose(r, last-t, *x, c.temperature)
		cost := c.tradeCost(t+1, *x-next) + c.positionCost(t, next) + mirror.costToGo(last-t, next) - mirror.costToGo(last-t-1, *x)
		*x = next
		return logWeight + c.logDensity(cost)
	}
	score, err := sampler.BackwardMixture(ctx, r, sampler.BackwardPilots[float64]{
		Pilots: pilots, Strong: []int{last}, Back: sampler.Each(back), Resample: sampler.Every(1),
		Start: sampler.Each(func(_ *sampler.Rand, _ int, x *float64) float64 {
			*x = c.low[last]
			return 0
		}),
	}, func(t int, from, to float64) float64 {
		return c.logDensity(c.ticket(t, math.Abs(to-from)) - mirror.costToGo(last-t, to))
	})
	if err != nil {
		return nil, err
	}
	return sampler.Interpolate(score, 6), nil
}

// candidates returns the distinct drawn positions of each period.
func (c *particles) candidates() [][]float64 {
	candidates := make([][]float64, len(c.drawn))
	for t, x := range c.drawn {
		candidates[t] = c.admit(t, slices.Clone(x))
	}
	return candidates
}

// show summarises the particles with the given number of paths.
func (c *particles) show(r *sampler.Rand, paths int) Sample {
	s := Sample{Temperature: c.temperature, Paths: make([][]float64, paths)}
	for _, x := range c.drawn {
		x = slices.Sorted(slices.Values(x))
		tail := len(x) / 40
		s.Low, s.High = append(s.Low, c.position(x[tail])), append(s.High, c.position(x[len(x)-1-tail]))
	}
	for k := range s.Paths {
		s.Paths[k] = c.drawPath(r)
	}
	return s
}

// drawPath picks one drawn position a period, from the end back, each in proportion to its weight and to the
// density of the trade that follows it. The particles' own histories would all share their first periods.
func (c *particles) drawPath(r *sampler.Rand) []float64 {
	path, next := make([]float64, len(c.drawn)), c.low[c.periods]
	logW, pick := make([]float64, len(c.drawn[0])), make([]int, 1)
	for t := c.periods; t > 0; t-- {
		path[t] = c.position(next)
		for i, x := range c.drawn[t-1] {
			logW[i] = math.Inf(-1)
			if low, high := c.window(t, x); low <= next && next <= high {
				logW[i] = c.logW[t-1][i] + c.logDensity(c.tradeCost(t, next-x))
			}
		}
		sampler.Systematic.Draw(r, sampler.Normalize(logW), pick)
		next = c.drawn[t-1][pick[0]]
	}
	path[0] = c.position(next)
	return path
}
