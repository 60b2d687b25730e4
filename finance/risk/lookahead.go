package risk

import (
	"context"
	"math"
	"slices"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/kernel"
	"github.com/tailpath/tailpath/sampler"
)

// A lookahead is an h-function for any distribution and any constraints. It tabulates the probability of meeting the constraints that are left, by day and state,
// and proposes each day's draw in proportion to its density times the probability that it leaves. The weights are exact for any table.
type lookahead struct {
	market       *garch.Series
	distribution shockDistribution
	knots        *knots
	segments     []*segment
}

// A segment is the days up to a constraint, from the one before. Its tables are indexed by the days that have passed since then.
type segment struct {
	constraint
	*mesh
	start     int
	next      *segment
	logH      [][]float32 // [day][cell]
	proposals [][]uint32  // [day][cell][knot], for every day but the constraint's own; neighbouring days may share one
}

const (
	// lowestLogH stands for zero in a table.
	lowestLogH = -3000
	// A knot's probability counts as at least this share of its neighbours', since it may jump anywhere between them.
	logNeighbourShare = -1
	// spareShare is the share of paths that is spent on draws which the table thinks useless.
	spareShare = 0.01
	// mostProposalKnots bounds the memory of the proposals, at 4 bytes each, unless the constraints are very many.
	mostProposalKnots = 1 << 24
)

// newLookahead lays out the segments. They have no tables until fill is called.
func newLookahead(market *garch.Series, distribution shockDistribution, constraints []constraint, k *knots, fineness float64) *lookahead {
	a := &lookahead{market: market, distribution: distribution, knots: k}
	space := newStateSpace(market, constraints, float64(max(-k.shocks[0], k.shocks[len(k.shocks)-1])))
	for i, g := range constraints {
		l := &segment{constraint: g, mesh: newMesh(constraints[i:], space, fineness)}
		if i > 0 {
			l.start, a.segments[i-1].next = constraints[i-1].day, l
		}
		a.segments = append(a.segments, l)
	}
	return a
}

func (l *segment) days() int { return l.day - l.start }

// work returns the number of terms that fill sums.
func (a *lookahead) work() (terms float64) {
	for _, l := range a.segments {
		terms += float64(l.days()) * float64(l.cells()*len(a.knots.shocks))
	}
	return terms
}

// sharing returns how far apart two days that share a proposal may be, as a share of their distance from the constraint.
func (a *lookahead) sharing() float64 {
	for share := 0.2; ; share *= 1.25 {
		size := 0
		for _, l := range a.segments {
			for left := 1; left < l.days(); left += sharedDays(left, share) {
				size += l.cells() * len(a.knots.shocks)
			}
		}
		if size <= mostProposalKnots || share > 1 {
			return share
		}
	}
}

func sharedDays(left int, share float64) int { return 1 + int(share*float64(left)) }

// fill works out the tables, back from the last constraint.
func (a *lookahead) fill(ctx context.Context, k kernel.Kernel) error {
	share := a.sharing()
	for _, l := range slices.Backward(a.segments) {
		l.logH, l.proposals = make([][]float32, l.days()), make([][]uint32, l.days()-1)
		l.logH[l.days()-1] = a.lastTable(l)
		if err := a.recurse(ctx, k, l, share); err != nil {
			return err
		}
	}
	return nil
}

// lastTable returns the log probabilities on the eve of a constraint.
func (a *lookahead) lastTable(l *segment) []float32 {
	table := make([]float32, 0, l.cells())
	var c truncatedStep
	for _, v := range l.variances {
		for _, x := range l.returns {
			low, high := l.window(a.distribution.smoothDrawFor, float64(x), float64(v))
			table = append(table, float32(max(c.logH(a, l, float64(x), float64(v), low, high), lowestLogH)))
		}
	}
	return table
}

// recurse runs p_t(state) = E[p_{t+1}(next state)] back from the eve of a segment's constraint.
func (a *lookahead) recurse(ctx context.Context, k kernel.Kernel, l *segment, share float64) error {
	if l.days() == 1 {
		return ctx.Err()
	}
	columns, knots := len(l.returns), len(a.knots.shocks)
	transitions := l.transitions(a.market.GJR, a.knots.shocks)
	terms, between, unused := make([]float32, knots*columns), make([]float32, columns), make([]kernel.Tilt, columns)
	for last := l.days() - 2; last >= 0; {
		first := max(0, last+1-sharedDays(l.days()-1-last, share))
		proposals := make([]uint32, l.cells()*knots)
		for day := last; day >= first; day-- {
			if err := ctx.Err(); err != nil {
				return err
			}
			l.logH[day], l.proposals[day] = make([]float32, l.cells()), proposals
			for row, from := range transitions {
				for j := range from {
					k.Mix(between, l.logH[day+1][int(from[j].row.First)*columns:], columns, from[j].row.Weights[:])
					k.Interpolate(terms[j*columns:], between, &from[j].columns)
				}
				sums := l.logH[day][row*columns:][:columns]
				k.Tilts(unused, sums, terms, a.knots.shocks, a.knots.logMass, 0)
				for i, sum := range sums {
					sums[i] = max(lowestLogH, min(sum, 0))
				}
				if day == (first+last+1)/2 {
					a.propose(proposals[row*columns*knots:], terms, columns)
				}
			}
		}
		last = first - 1
	}
	return nil
}

// propose sets the proposals of one row, given the log probability that each knot leaves to each column.
func (a *lookahead) propose(proposals []uint32, terms []float32, columns int) {
	knots := len(a.knots.shocks)
	heights, floor := make([]float64, knots), spareShare/float64(a.segments[len(a.segments)-1].day)
	for column := range columns {
		top := math.Inf(-1)
		for j := 1; j < knots-1; j++ {
			at := j*columns + column
			logH := max(terms[at], max(terms[at-columns], terms[at+columns])+logNeighbourShare)
			if heights[j] = float64(a.knots.logHeight[j] + logH); heights[j] > top {
				top = heights[j]
			}
		}
		for j := 1; j < knots-1; j++ {
			heights[j] = expOrZero(heights[j] - top)
		}
		proposal(proposals[column*knots:][:knots]).set(heights, floor)
	}
}

// expOrZero saves the time of exponentials that would not show in a sum whose largest term is 1.
func expOrZero(x float64) float64 {
	if x < -20 {
		return 0
	}
	return math.Exp(x)
}

// segmentAfter returns the segment that holds the move from a day to the next, or nil after the last constraint.
func (a *lookahead) segmentAfter(day int) *segment {
	for _, l := range a.segments {
		if day < l.day {
			return l
		}
	}
	return nil
}

func (a *lookahead) score(day int, x sampler.Batch[float32], logP []float64) {
	l := a.segmentAfter(day)
	if l == nil {
		clear(logP)
		return
	}
	for i := range logP {
		logP[i] = l.read(l.logH[day-l.start], x[xColumn][i], x[vColumn][i])
	}
}

// logProbability returns the table's own rough figure for the whole scenario.
func (a *lookahead) logProbability() float64 {
	return a.segments[0].read(a.segments[0].logH[0], 0, firstVariance(a.market))
}
