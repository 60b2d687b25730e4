package execution

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A Curve spreads a session's volume or variance over equal parts of the session. Its entries add up to 1.
type Curve []float64

// moments returns ∫c, ∫c·u and ∫c·u² between two shares of the session, over which u runs from 0 to 1.
func (c Curve) moments(from, to float64) (m [3]float64) {
	onGrid := func(share float64) float64 {
		x := share * float64(len(c))
		if math.Abs(x-math.Round(x)) < 1e-9 {
			return math.Round(x)
		}
		return x
	}
	from, to = onGrid(from), onGrid(to)
	for k := int(from); float64(k) < to && k < len(c) && from < to; k++ {
		low, high := max(float64(k), from), min(float64(k+1), to)
		mass, a, b := c[k]*(high-low), (low-from)/(to-from), (high-from)/(to-from)
		m[0], m[1], m[2] = m[0]+mass, m[1]+mass*(a+b)/2, m[2]+mass*(a*a+a*b+b*b)/3
	}
	return m
}

// Shares returns the curve's share in each of n equal slices of the session.
func (c Curve) Shares(n int) []float64 {
	shares := make([]float64, n)
	for i := range shares {
		shares[i] = c.moments(float64(i)/float64(n), float64(i+1)/float64(n))[0]
	}
	return shares
}

// sampledCurve takes a density at the middle of n parts of the session.
func sampledCurve(n int, density func(share float64) float64) Curve {
	c := make(Curve, n)
	for i := range c {
		c[i] = density((float64(i) + 0.5) / float64(n))
	}
	floats.Scale(1/floats.Sum(c), c)
	return c
}

// A Profile says how volume and variance are spread over a day.
type Profile struct {
	Volume, Variance Curve
	Overnight        float64 // the share of a day's variance that falls between the close and the next open
}

// DefaultProfile returns a typical day of a US stock. Volume follows a U over the slices, up to three times as high at the open
// and close as at midday. The night has a third of the variance, and the first thirteenth of the session 38% of the rest.
func DefaultProfile(slices int) Profile {
	return Profile{
		Volume:    sampledCurve(slices, func(u float64) float64 { return 1 + 2*(2*u-1)*(2*u-1) }),
		Variance:  sampledCurve(390, func(u float64) float64 { return 0.58 + 0.42*20*math.Exp(-20*u) }),
		Overnight: 1.0 / 3,
	}
}
