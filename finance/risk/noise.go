package risk

import (
	"math"

	"github.com/tailpath/tailpath/internal/kernel"
	"github.com/tailpath/tailpath/sampler"
)

// The Sobol dimensions of the market's and the residuals' leading DCT components. The best dimensions come first, so they take turns.
var (
	marketDimensions   = []int{0, 2, 4, 6, 8, 9, 10, 11}
	residualDimensions = []int{1, 3, 5, 7}
)

// noise draws matrices of standard normals, with a row a day and a column a path.
// However the columns are tied together, each on its own is a path of independent draws.
type noise struct {
	stream                kernel.Stream
	draws, components     []float32
	mean, target, weights []float32
	scales                []float32
	radii                 map[int]*quantileTable // by a segment's days
}

const (
	// Blocks this wide belong to long runs, in which stratifying the segments' lengths repays its tables.
	stratifiedWidth = 2 * guidedParticles
	// leastStratifiedDays keeps the normal score of a segment's length nearly straight.
	leastStratifiedDays = 4
)

func (n *noise) plain(k kernel.Kernel, r *sampler.Rand, dst []float32) {
	n.stream.Seed(r)
	k.Normals(&n.stream, dst)
}

// paired fills the left half of the columns, and the right half with the left times sign. An odd width gets plain noise.
//
// The left half is randomised quasi-Monte Carlo in what matters most, a path's leading DCT components.
// The days are cut into a segment for
// each dimension, and the segments' sums are replaced by an orthonormal cosine transform of Sobol normals.
// What is left of a segment is a vector of uniform direction and χ length. That length drives the variance, so wide blocks stratify it too.
func (n *noise) paired(k kernel.Kernel, r *sampler.Rand, dst []float32, width int, dimensions []int, sign float32) {
	if width%2 == 1 {
		n.plain(k, r, dst)
		return
	}
	n.stream.Seed(r)
	days, half := len(dst)/width, width/2
	segments := min(len(dimensions), days)
	n.components, n.mean, n.target = resized(n.components, segments*half), resized(n.mean, half), resized(n.target, half)
	n.scales = resized(n.scales, half)
	for component := range segments {
		normalQuantiles().sobol(n.components[component*half:][:half], sobolDimension(r, dimensions[component], half), r.Uint32())
	}
	for segment := range segments {
		from, to := segment*days/segments, (segment+1)*days/segments
		length := float64(to - from)
		n.draws = resized(n.draws, (to-from)*half)
		k.Normals(&n.stream, n.draws)
		n.weights = resized(n.weights, segments)
		for component := range n.weights {
			n.weights[component] = float32(cosineBasis(component, segment, segments) / math.Sqrt(length))
		}
		k.Mix(n.target, n.components, half, n.weights)
		if width >= stratifiedWidth && to-from >= leastStratifiedDays {
			n.radiusQuantiles(to-from).sobol(n.scales, sobolDimension(r, math.MaxInt, half), r.Uint32())
			k.Match(n.scales, n.target, n.draws)
		} else {
			n.weights, n.scales = filled(n.weights, to-from, float32(1/length)), filled(n.scales, half, 1)
			k.Mix(n.mean, n.draws, half, n.weights)
			k.AddScaled(n.target, n.target, -1, n.mean)
		}
		k.Spread(dst[from*width:to*width], n.draws, n.scales, n.target, sign)
	}
}

func (n *noise) radiusQuantiles(days int) *quantileTable {
	if n.radii == nil {
		n.radii = map[int]*quantileTable{}
	}
	if n.radii[days] == nil {
		n.radii[days] = newChiQuantiles(days - 1)
	}
	return n.radii[days]
}

// cosineBasis returns an entry of the orthonormal n×n cosine transform.
func cosineBasis(component, at, n int) float64 {
	if component == 0 {
		return math.Sqrt(1 / float64(n))
	}
	return math.Sqrt(2/float64(n)) * math.Cos(math.Pi*float64(component)*(float64(at)+0.5)/float64(n))
}

// antithetic is paired with opposite halves: antithetic variates.
func (n *noise) antithetic(k kernel.Kernel, r *sampler.Rand, dst []float32, width int, dimensions []int) {
	n.paired(k, r, dst, width, dimensions, -1)
}
