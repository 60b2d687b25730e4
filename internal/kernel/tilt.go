package kernel

import "math"

// A Tilt turns a standard normal draw z into a shock that leans toward the crisis:
//
//	e = shift + scale·z + bend·z²   for |z| ≤ 2, and straight on from there.
//
// The bend matters because a fall raises the variance and a rise does not, which skews a crisis's shocks.
// The three are packed into 16, 8 and 8 bits. That costs no accuracy, as weights come from the packed values.
type Tilt uint32

const (
	bendReach = 2
	bendUnit  = 0x1p-10

	// With a slope de/dz under √½, the weight would have no variance.
	minSlope, minScale, maxScale, maxBend = 0.75, 0.9, 1.97, 0.12
)

// NewTilt returns the tilt whose shock has about that mean, variance and third central moment, as far as is safe.
func NewTilt(mean, variance, third float32) Tilt {
	variance = atMost(atLeast(variance, minScale*minScale), maxScale*maxScale)
	scale := sqrt(variance)
	limit := atMost((scale-minSlope)*(0.5/bendReach), maxBend)
	bend := atMost(atLeast(third/(5.7*variance), -limit), limit) // 6, less the 5% of draws beyond the reach
	return Tilt(bits(mean-bend)&0xffff0000 | (bits(scale)+0x8000)>>8&0xff00 | uint32(int32(bend/bendUnit))&0xff)
}

// apply returns the shock for a draw, and the slope de/dz there. It is written to be small enough to inline.
func (t Tilt) apply(z float32) (e, slope float32) {
	near := atMost(atLeast(z, -bendReach), bendReach)
	bent := float32(int8(t)) * bendUnit * near
	slope = math.Float32frombits(uint32(t)&0xff00<<8|0x3f000000) + 2*bent
	return math.Float32frombits(uint32(t)) + slope*z - bent*near, slope
}

// Tilts does one quadrature for each entry of logSum. With w_j = exp(logMass[j] + terms[j·len(logSum) + i]), it sets
// logSum[i] to log Σ w_j, and tilts[i] to match the moments of shocks[j] under those weights.
//
// Each mean is eased toward 0 by a tenth, but by no more than slack. That gives more paths to the crises
// that come late and fast, whose weights would be the largest and whose losses are the least typical.
func (k Kernel) Tilts(tilts []Tilt, logSum, terms, shocks, logMass []float32, slack float32) {
	n := len(logSum)
	for i := k.vectorTilts(tilts, logSum, terms, shocks, logMass, slack); i < n; i++ {
		top := logMass[0] + terms[i]
		for j, m := range logMass {
			top = atLeast(m+terms[j*n+i], top)
		}
		var sum, first, second, third float32
		for j, e := range shocks {
			w := splitExp(logMass[j] + terms[j*n+i] - top)
			sum, first, second, third = sum+w, first+w*e, second+w*e*e, third+w*e*e*e
		}
		mean := first / sum
		variance := second/sum - mean*mean
		eased := mean - atMost(atLeast(mean/10, -slack), slack)
		logSum[i], tilts[i] = top+splitLog(sum), NewTilt(eased, variance, third/sum-mean*(3*variance+mean*mean))
	}
}
