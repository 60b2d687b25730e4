package risk

import (
	"math"

	"github.com/tailpath/tailpath/sampler"
)

// A truncatedStep is the day of a constraint, for one state at a time. The draw is confined to the window that meets the constraint, however narrow
// or far out, and within it leans toward the constraints that follow.
type truncatedStep struct {
	pieces  []piece
	shares  []float64 // of the pieces, with the largest 1
	logUnit float64
	total   float64
}

// weigh cuts the window into pieces, and gives each its mass times the probability that it leaves for the next segment, and its score.
// It reports whether any has a share.
func (c *truncatedStep) weigh(a *lookahead, l *segment, x, v, low, high float64) bool {
	if low >= high {
		return false
	}
	c.pieces, c.shares = a.knots.cut(c.pieces[:0], a.distribution, low, high), c.shares[:0]
	c.logUnit, c.total = math.Inf(-1), 0
	sigma := math.Sqrt(v)
	for i := range c.pieces {
		r := sigma * c.pieces[i].shock
		logShare := c.pieces[i].logMass
		if next := l.next; next != nil {
			logShare += next.read(next.logH[0], float32(x+r), float32(a.market.Next(v, r)))
		}
		if l.score != nil {
			logShare += l.score.at(x + r)
		}
		if c.shares = append(c.shares, logShare); logShare > c.logUnit {
			c.logUnit = logShare
		}
	}
	for i, logShare := range c.shares {
		c.shares[i] = expOrZero(logShare - c.logUnit)
		c.total += c.shares[i]
	}
	return !math.IsInf(c.logUnit, -1)
}

// logH returns the log probability of a draw in the window, and of the constraints from the next segment on, if there is one.
func (c *truncatedStep) logH(a *lookahead, l *segment, x, v, low, high float64) float64 {
	switch {
	case l.next == nil && l.score == nil:
		return logNormalMass(low, high)
	case !c.weigh(a, l, x, v, low, high):
		return math.Inf(-1)
	}
	return c.logUnit + math.Log(c.total)
}

// draw returns a draw that meets the segment's constraint and its log weight, which is −Inf if no shock of the distribution can.
func (c *truncatedStep) draw(r *sampler.Rand, a *lookahead, l *segment, x, v float64) (z, logW float64) {
	low, high := l.window(a.distribution.drawFor, x, v)
	if l.next == nil && l.score == nil {
		return withinReach(r.TruncatedNormal(low, high))
	}
	if !c.weigh(a, l, x, v, low, high) {
		return 0, math.Inf(-1)
	}
	spare := spareShare * c.total / float64(len(a.segments)*len(c.shares))
	total := c.total + spare*float64(len(c.shares))
	chosen := 0
	for u := total * r.Float64(); chosen < len(c.shares)-1; chosen++ {
		if u -= c.shares[chosen] + spare; u < 0 {
			break
		}
	}
	z, logW = withinReach(r.TruncatedNormal(c.pieces[chosen].low, c.pieces[chosen].high))
	return z, logW + math.Log(total/(c.shares[chosen]+spare))
}

// withinReach rules out a draw whose probability is too small to count, before it can overflow a path.
func withinReach(z, logMass float64) (float64, float64) {
	if !(logMass > lowestLogH) {
		return 0, math.Inf(-1)
	}
	return z, logMass
}
