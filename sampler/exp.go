package sampler

import "math"

const expParts = 256

// expTable holds 2^(j/256).
var expTable = func() (table [expParts]float64) {
	for j := range table {
		table[j] = math.Exp2(float64(j) / expParts)
	}
	return table
}()

// expNegative returns eˣ for x ≤ 0 to about 1e-15, several times faster than math.Exp, on which a run would otherwise
// spend most of its time. It gives 0 below e⁻⁷⁰⁰.
func expNegative(x float64) float64 {
	if x < -700 {
		return 0
	}
	const (
		unit     = math.Ln2 / expParts
		unitHigh = 0x1.62e42feep-9 // unit's leading bits, whose multiples are exact
		rounder  = 0x1.8p52        // adding it leaves the nearest whole number in the low bits
	)
	rounded := x*(1/unit) + rounder
	k, bits := rounded-rounder, math.Float64bits(rounded)
	d := x - k*unitHigh - k*(unit-unitHigh) // x = k·unit + d
	power := math.Float64frombits(math.Float64bits(expTable[bits%expParts]) + bits/expParts<<52)
	return power + power*d*(1+d*(1./2+d*(1./6+d*(1./24))))
}
