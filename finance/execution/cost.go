package execution

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Costs splits the cost of a schedule by its terms.
type Costs struct {
	Fees, Linear, Impact float64
	Risk                 float64 // the tracking terms and the basket's risk
}

// Total is the cost that Solve minimises.
func (c Costs) Total() float64 { return c.Fees + c.Linear + c.Impact + c.Risk }

// Costs prices a schedule, whether or not it keeps the limits. The problem must be valid, and
// positions[i] must hold the Periods+1 positions of asset i.
func (p Problem) Costs(positions [][]float64) Costs {
	var c Costs
	for i := range p.Assets {
		a, x := &p.Assets[i], positions[i]
		for t := 1; t <= p.Periods; t++ {
			if size := math.Abs(x[t] - x[t-1]); size > 0 {
				c.Fees += a.Fee.at(t, 0)
				c.Linear += a.Linear.at(t, 0) * size
				c.Impact += a.Impact.at(t, 0) * raise(size, a.power())
			}
			if t < p.Periods {
				d := x[t] - a.Ideal.at(t, 0)
				c.Risk += a.Tracking.at(t, 0) * d * d
			}
		}
	}
	d := make([]float64, len(p.Risk))
	for t := 1; t < p.Periods; t++ {
		for i := range d {
			d[i] = positions[i][t] - p.Assets[i].Ideal.at(t, 0)
		}
		c.Risk += p.RiskScale.at(t, 1) * max(quadratic(p.Risk, d), 0)
	}
	return c
}

// quadratic returns dᵀ·m·d.
func quadratic(m [][]float64, d []float64) float64 {
	sum := 0.0
	for i, row := range m {
		sum += d[i] * floats.Dot(row, d)
	}
	return sum
}

// raise returns size^power for size ≥ 0 and power > 0, quickly for the usual powers.
func raise(size, power float64) float64 {
	switch power {
	case 2:
		return size * size
	case 1.5:
		return size * math.Sqrt(size)
	case 1:
		return size
	case 0.5:
		return math.Sqrt(size)
	}
	return math.Exp(power * math.Log(size))
}
