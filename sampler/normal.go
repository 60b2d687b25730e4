package sampler

import "math"

const logSqrt2Pi = 0.918938533204672741780329736406

// NormalLogPDF returns the log density at x of the normal distribution with that mean and standard deviation.
// It is the log of the normal density, not the density of the lognormal distribution.
func NormalLogPDF(x, mean, sd float64) float64 {
	z := (x - mean) / sd
	return -z*z/2 - math.Log(sd) - logSqrt2Pi
}

// NormalLogCDF returns log Φ(z) for the standard normal distribution, and stays accurate where Φ(z) underflows.
func NormalLogCDF(z float64) float64 {
	switch {
	case z > 0:
		return math.Log1p(-math.Erfc(z/math.Sqrt2) / 2)
	case z > -35:
		return math.Log(math.Erfc(-z/math.Sqrt2) / 2)
	}
	u := 1 / (z * z) // the asymptotic series of Mills's ratio
	return -z*z/2 - math.Log(-z) - logSqrt2Pi + math.Log1p(-u*(1-3*u*(1-5*u*(1-7*u))))
}

// TruncatedNormal draws a standard normal given that it lies between low and high, however far in a tail,
// and returns the log of that range's probability: the log weight of the draw. Either end may be infinite.
// An empty range gives −Inf.
func (r *Rand) TruncatedNormal(low, high float64) (z, logMass float64) {
	switch {
	case math.IsNaN(low) || math.IsNaN(high):
		return math.NaN(), math.NaN()
	case low >= high:
		return low, math.Inf(-1)
	case high <= 0:
		z, logMass = r.TruncatedNormal(-high, -low)
		return -z, logMass
	case low < 0:
		return r.aroundZero(low, high), math.Log((math.Erf(high/math.Sqrt2) - math.Erf(low/math.Sqrt2)) / 2)
	}
	above := NormalLogCDF(-low)
	if math.IsInf(above, -1) {
		return low, above
	}
	return r.upperTail(low, high), above + math.Log(-math.Expm1(min(0, NormalLogCDF(-high)-above)))
}

// aroundZero draws by rejection from a range with low < 0 < high.
func (r *Rand) aroundZero(low, high float64) float64 {
	for high-low > 2 {
		if z := r.NormFloat64(); low <= z && z <= high {
			return z
		}
	}
	return r.byUniform(low, high, 0)
}

// upperTail draws from a range with low ≥ 0 by rejection from a shifted exponential.
func (r *Rand) upperTail(low, high float64) float64 {
	rate := low + 2/(low+math.Hypot(low, 2)) // the rate that accepts most
	for (high-low)*rate > 1 {
		z := low + r.ExpFloat64()/rate
		if d := z - rate; z <= high && 2*r.ExpFloat64() >= d*d {
			return z
		}
	}
	return r.byUniform(low, high, low)
}

// byUniform draws from a narrow range, whose density is highest at peak, by rejection from a uniform.
func (r *Rand) byUniform(low, high, peak float64) float64 {
	for {
		z := low + (high-low)*r.Float64()
		if 2*r.ExpFloat64() >= (z-peak)*(z+peak) {
			return z
		}
	}
}
