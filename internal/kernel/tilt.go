package kernel

// A tilted shock's variance is held in this range. Under ½ its weight would have no variance.
const minTiltVariance, maxTiltVariance = 0.8, 3.9

// Tilts does one quadrature for each entry of logSum. With w_j = exp(logMass[j] + terms[j·len(logSum) + i]), it sets
// logSum[i] to log Σ w_j, and tilts[i] to the mean and the standard deviation of shocks[j] under those weights.
func (k Kernel) Tilts(tilts []Tilt, logSum, terms, shocks, logMass []float32) {
	n := len(logSum)
	for i := k.vectorTilts(tilts, logSum, terms, shocks, logMass); i < n; i++ {
		top := logMass[0] + terms[i]
		for j, m := range logMass {
			top = atLeast(m+terms[j*n+i], top)
		}
		var sum, first, second float32
		for j, e := range shocks {
			w := splitExp(logMass[j] + terms[j*n+i] - top)
			sum, first, second = sum+w, first+w*e, second+w*e*e
		}
		mean := first / sum
		variance := atMost(atLeast(second/sum-mean*mean, minTiltVariance), maxTiltVariance)
		logSum[i], tilts[i] = top+splitLog(sum), NewTilt(mean, sqrt(variance))
	}
}
