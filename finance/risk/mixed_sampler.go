package risk

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/sampler"
)

// An option that settles early loses by where the market is on that day, and a score on the horizon alone would seldom
// draw a crash that is over by then. So the market is drawn in equal parts, each with a score on a day of its own, and
// the parts are joined by the balance heuristic of multiple importance sampling.

// A scoredSampler draws the market with a score on one day.
type scoredSampler struct {
	*constrainedSampler
	day     int
	score   *terminalScore
	logMass float64 // roughly, the log of the score's mean under the market's own constraints
}

// A mixedSampler weights the market's paths by the sum of its parts' scores, each divided by its mass.
type mixedSampler struct {
	*constrainedSampler // the likeliest part, which the charts show
	parts               []scoredSampler
}

// scoredDays returns the horizon, and of the days on which payoffs settle those that are well before the next later one.
func (c *conditioner) scoredDays(horizon int) []int {
	days, latest := []int{horizon}, horizon*4/5
	for _, day := range slices.Backward(slices.Sorted(slices.Values(c.early))) {
		if day <= latest {
			days, latest = append(days, day), day*3/5
		}
	}
	return days
}

// newMixedSampler keeps the parts that account for most of the probability.
func (p *problem) newMixedSampler(ctx context.Context, r *sampler.Rand, scored []scoredSampler) (*mixedSampler, error) {
	const mostParts, leastLogShare = 4, -9
	m, failure := new(mixedSampler), contradiction(p.scenario.Shocks)
	for _, part := range scored {
		alone := *p
		alone.constraints = slices.Clone(p.constraints)
		at, found := slices.BinarySearchFunc(alone.constraints, part.day, func(g constraint, day int) int { return g.day - day })
		if !found {
			alone.constraints = slices.Insert(alone.constraints, at, p.constraintOn(part.day))
		}
		alone.constraints[at].score = part.score
		var err error
		if part.constrainedSampler, err = alone.newConstrainedSampler(ctx, r); err != nil {
			failure = err
			continue
		}
		part.logMass = part.ahead.logProbability()
		m.parts = append(m.parts, part)
	}
	if len(m.parts) == 0 || ctx.Err() != nil {
		return nil, cmp.Or(ctx.Err(), failure)
	}
	logProbability := func(part scoredSampler) float64 { return part.logMass + part.score.logPeak }
	slices.SortStableFunc(m.parts, func(a, b scoredSampler) int { return cmp.Compare(logProbability(b), logProbability(a)) })
	least := logProbability(m.parts[0]) + leastLogShare
	m.parts = slices.DeleteFunc(m.parts[:min(len(m.parts), mostParts)], func(part scoredSampler) bool { return logProbability(part) < least })
	if m.constrainedSampler = m.parts[0].constrainedSampler; len(m.parts) > 1 {
		for _, part := range m.parts {
			part.size = max(2, part.size/2)
		}
	}
	return m, nil
}

// constraintOn returns what the scenario asks of the market on a day, which may be nothing.
func (p *problem) constraintOn(day int) constraint {
	if at := slices.IndexFunc(p.constraints, func(g constraint) bool { return g.day == day }); at >= 0 {
		return p.constraints[at]
	}
	return constraint{day: day, low: math.Inf(-1), high: math.Inf(1)}
}

func (m *mixedSampler) particles() (n int) {
	for _, part := range m.parts {
		n += part.size
	}
	return n
}

func (m *mixedSampler) draw(ctx context.Context, r *sampler.Rand, b *marketBlock) error {
	if len(m.parts) == 1 {
		err := m.constrainedSampler.draw(ctx, r, b)
		b.logEvidence -= m.parts[0].logMass
		return err
	}
	b.parts = resized(b.parts, len(m.parts))
	var logW []float64
	for k, part := range m.parts {
		if err := part.draw(ctx, r.Block(k), &b.parts[k]); err != nil {
			return err
		}
		for _, w := range b.parts[k].weights {
			logW = append(logW, b.parts[k].logEvidence-part.logMass+math.Log(w))
		}
	}
	if len(logW) == 0 {
		return b.takeSample(sampler.ErrZeroWeight)
	}
	b.logEvidence, b.weights, b.shocks, b.days = floats.LogSumExp(logW), sampler.Normalize(logW), b.shocks[:0], b.days[:0]
	for day := range m.horizon {
		for k := range b.parts {
			from := &b.parts[k]
			n := from.paths()
			if b.shocks = append(b.shocks, from.shocks[day*n:][:n]...); len(from.days) > 0 {
				b.days = append(b.days, from.days[day*n:][:n]...)
			}
		}
	}
	b.replay(m.kernel, m.market)
	return nil
}

// logScores sets dst to the log of what each of a block's paths was weighted by.
func (m *mixedSampler) logScores(dst []float64, b *marketBlock) []float64 {
	n := b.paths()
	dst = filled(dst, n, math.Inf(-1))
	for _, part := range m.parts {
		sums := b.end
		if part.day < m.horizon {
			sums = make([]float32, n)
			for day := range part.day {
				m.kernel.AddScaled(sums, sums, 1, b.returns[day*n:][:n])
			}
		}
		for i, x := range sums {
			own := part.score.at(float64(x)) - part.logMass
			dst[i] = max(dst[i], own) + math.Log1p(expOrZero(-math.Abs(dst[i]-own)))
		}
	}
	return dst
}
