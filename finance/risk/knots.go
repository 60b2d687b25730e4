package risk

import (
	"math"

	"github.com/tailpath/tailpath/sampler"
)

// knots are evenly spaced normal draws. They are the nodes of the look-ahead's quadrature, and the corners of its proposals.
type knots struct {
	first, step     float64
	shocks, logMass []float32 // the trapezoid rule
	// logHeight is logMass, lowered where straight lines between the knots would overshoot the normal density.
	logHeight []float32
	between   []piece // from −∞ to the first knot, from there to the next, and so on to +∞
}

// A piece is a range of normal draws.
type piece struct {
	low, high, logMass float64
	shock              float64 // a typical one
}

// newKnots covers the draws from −reach to reach. Their count is a power of two.
func newKnots(distribution shockDistribution, reach, widestStep float64) *knots {
	count := 32
	for 2*reach > widestStep*float64(count-1) {
		count *= 2
	}
	k := &knots{first: -reach, step: 2 * reach / float64(count-1)}
	before := math.Inf(-1)
	for j := range count {
		z := k.first + k.step*float64(j)
		logMass, half := sampler.NormalLogPDF(z, 0, 1)+math.Log(k.step), z*k.step/2
		k.shocks, k.logMass = append(k.shocks, float32(distribution.shock(z))), append(k.logMass, float32(logMass))
		k.logHeight = append(k.logHeight, float32(logMass-2*math.Log(math.Sinh(half)/half)))
		k.between, before = append(k.between, newPiece(distribution, before, z)), z
	}
	k.between = append(k.between, newPiece(distribution, before, math.Inf(1)))
	return k
}

func newPiece(distribution shockDistribution, low, high float64) piece {
	typical := max(low, min(0, high))
	inward := min((high-low)/2, 1/(math.Abs(typical)+1)) // in a tail, the mass sits at the inner end
	switch typical {
	case low:
		typical += inward
	case high:
		typical -= inward
	}
	return piece{low, high, logNormalMass(low, high), distribution.shock(typical)}
}

// logNormalMass returns log(Φ(high) − Φ(low)), in any tail.
func logNormalMass(low, high float64) float64 {
	if low > 0 {
		low, high = -high, -low
	}
	upTo := sampler.NormalLogCDF(high)
	if low >= high || math.IsInf(upTo, -1) {
		return math.Inf(-1)
	}
	return upTo + math.Log(-math.Expm1(min(0, sampler.NormalLogCDF(low)-upTo)))
}

// cut appends the pieces of a window of draws.
func (k *knots) cut(pieces []piece, distribution shockDistribution, low, high float64) []piece {
	for _, p := range k.between {
		switch {
		case p.high <= low || p.low >= high:
		case p.low < low || p.high > high:
			pieces = append(pieces, newPiece(distribution, max(p.low, low), min(p.high, high)))
		default:
			pieces = append(pieces, p)
		}
	}
	return pieces
}

// A proposal is a density of the day's draw that is straight between the knots, and so can take any shape: a shifted bell,
// or a bell with a second hump for one huge day. It holds the running sums of the heights, in whole units of 1/proposalTotal.
// The first and the last knot have none.
type proposal []uint32

const proposalTotal = 1 << 31

// set makes the proposal follow the heights, but gives every inner knot a little, so that all weights are bounded.
func (p proposal) set(heights []float64, floorShare float64) {
	inner := heights[1 : len(p)-1]
	total := 0.0
	for _, h := range inner {
		total += h
	}
	floor := 2 + floorShare*proposalTotal/float64(len(inner))
	scale, sum := (proposalTotal-floor*float64(len(inner)))/total, 0.0
	for j, h := range inner {
		sum += floor + scale*h
		p[j+1] = uint32(sum)
	}
	p[0], p[len(p)-2], p[len(p)-1] = 0, proposalTotal, proposalTotal
}

// drawAll turns each path's random bits into a draw, and multiplies its height by the proposal's there.
// at holds where each path's proposal starts in the table, and is used up. Opposite bits give opposite quantiles.
//
// A proposal is a mixture of triangles: the high bits pick a knot, and the low ones add two uniforms to it.
// All paths take each step of the search together, so that they wait for memory at the same time.
func (k *knots) drawAll(table []uint32, at []int, bits []uint64, draws, heights []float64) {
	count := len(k.shocks)
	bits, draws, heights = bits[:len(at)], draws[:len(at)], heights[:len(at)]
	for half := count / 2; half > 0; half /= 2 {
		for i, knot := range at {
			at[i] = knot + half&int((int64(table[knot+half-1])-int64(bits[i]>>33)-1)>>63)
		}
	}
	for i, knot := range at {
		start := knot &^ (count - 1)
		place := (knot-start-1)<<16 + int(uint16(bits[i])) + int(uint16(bits[i]>>16)) + 1 // in 65,536ths of a step
		left := place >> 16
		before, sum := table[start+left+(-left>>63)], table[start+left] // the first knot stands in for the one before it
		here, next := float64(sum-before), float64(table[start+left+1]-sum)
		draws[i] = k.first + k.step*0x1p-16*float64(place)
		heights[i] *= here + float64(place&0xffff)*0x1p-16*(next-here)
	}
}
