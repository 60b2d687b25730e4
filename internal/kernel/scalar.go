package kernel

import "math"

const signBit = 1 << 31

func sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }

func bits(x float32) uint32 { return math.Float32bits(x) }

func float(b uint32) float32 { return math.Float32frombits(b) }

// atMost and atLeast are for bounds that seldom bind; the built-in min and max spend time on NaN and −0.
func atMost(x, bound float32) float32 {
	if x < bound {
		return x
	}
	return bound
}

func atLeast(x, bound float32) float32 {
	if x > bound {
		return x
	}
	return bound
}

// splitLog returns log x for a positive, normal x, to 1e-7. It writes x as 2ⁿ·m with m near 1,
// and sums the series of 2·atanh((m−1)/(m+1)).
func splitLog(x float32) float32 {
	const sqrtHalf = 0x3f3504f3
	n := int32(bits(x)-sqrtHalf) >> 23
	m := float(bits(x) - uint32(n)<<23)
	s := (m - 1) / (m + 1)
	q := s * s
	return float32(n)*math.Ln2 + s*(2+q*(2./3+q*(2./5+q*(2./7))))
}

// minExponent is the least argument whose exponential is still a normal float32.
const minExponent = -80

// splitExp returns eˣ for x ≤ 80, to 3e-7·(1 + |x|) of its size, as 2ⁿ·eʳ with |r| ≤ ½·log 2.
func splitExp(x float32) float32 {
	const rounder = 3 << 22 // adding it leaves the nearest integer in the low bits
	x = atLeast(x, minExponent)
	shifted := float32(x*math.Log2E + rounder)
	r := x - (shifted-rounder)*math.Ln2
	p := 1 + r*(1+r*(1./2+r*(1./6+r*(1./24+r*(1./120+r*(1./720))))))
	return float(bits(p) + bits(shifted)<<23)
}
