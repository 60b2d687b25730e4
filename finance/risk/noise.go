package risk

import (
	"math"

	"github.com/tailpath/tailpath/internal/kernel"
	"github.com/tailpath/tailpath/sampler"
)

// The Sobol dimensions of the market's and the residuals' slowest waves. The best dimensions come first, so they take turns.
var (
	marketDimensions   = []int{0, 2, 4, 6, 8, 9, 10, 11}
	residualDimensions = []int{1, 3, 5, 7}
)

// noise draws matrices of standard normals, with a row a day and a column a path.
// However the columns are tied together, each on its own is a path of independent draws.
type noise struct {
	stream               kernel.Stream
	half, waves          []float32
	sum, target, weights []float32
}

func (n *noise) plain(k kernel.Kernel, r *sampler.Rand, dst []float32) {
	n.stream.Seed(r)
	k.Normals(&n.stream, dst)
}

// even spreads the columns evenly over what matters most, the slow waves of a path. It cuts the days into a segment for
// each dimension, and replaces the segments' sums by an orthonormal cosine transform of Sobol normals.
func (n *noise) even(k kernel.Kernel, r *sampler.Rand, dst []float32, width int, dimensions []int) {
	n.plain(k, r, dst)
	days := len(dst) / width
	segments := min(len(dimensions), days)
	n.waves, n.sum, n.target = resized(n.waves, segments*width), resized(n.sum, width), resized(n.target, width)
	for wave := range segments {
		sobolNormals(n.waves[wave*width:][:width], dimensions[wave], r.Uint32())
	}
	for segment := range segments {
		from, to := segment*days/segments, (segment+1)*days/segments
		rows, length := dst[from*width:to*width], float64(to-from)
		n.weights = resized(n.weights, segments)
		for wave := range n.weights {
			n.weights[wave] = float32(cosineBasis(wave, segment, segments) / math.Sqrt(length))
		}
		k.Mix(n.target, n.waves, width, n.weights)
		n.weights = filled(n.weights, to-from, float32(1/length))
		k.Mix(n.sum, rows, width, n.weights)
		k.AddScaled(n.target, n.target, -1, n.sum)
		for ; len(rows) > 0; rows = rows[width:] {
			k.AddScaled(rows[:width], rows, 1, n.target)
		}
	}
}

// cosineBasis returns an entry of the orthonormal n×n cosine transform.
func cosineBasis(wave, at, n int) float64 {
	if wave == 0 {
		return math.Sqrt(1 / float64(n))
	}
	return math.Sqrt(2/float64(n)) * math.Cos(math.Pi*float64(wave)*(float64(at)+0.5)/float64(n))
}

// mirrored is like even, with the right half of the columns the negative of the left.
func (n *noise) mirrored(k kernel.Kernel, r *sampler.Rand, dst []float32, width int, dimensions []int) {
	n.twice(k, r, dst, width, dimensions, -1)
}

// twice fills the left half of the columns evenly, and the right half with the left times sign.
func (n *noise) twice(k kernel.Kernel, r *sampler.Rand, dst []float32, width int, dimensions []int, sign float32) {
	days, half := len(dst)/width, (width+1)/2
	n.half = resized(n.half, days*half)
	n.even(k, r, n.half, half, dimensions)
	n.weights = append(n.weights[:0], sign)
	for day := range days {
		row := dst[day*width:][:width]
		copy(row, n.half[day*half:][:half])
		k.Mix(row[half:], n.half[day*half:], 0, n.weights)
	}
}
