package risk

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/mathext"
)

const (
	cellBits      = 20
	quantileCells = 1 << (32 - cellBits)
)

// A quantileTable holds a distribution's quantiles at even steps of probability.
type quantileTable struct {
	cells [quantileCells]float32
	exact func(p float64) float64
}

var normalQuantiles = sync.OnceValue(func() *quantileTable {
	q := &quantileTable{exact: mathext.NormalQuantile}
	for cell := 1; cell < quantileCells; cell++ {
		q.cells[cell] = float32(q.exact(float64(cell) / quantileCells))
	}
	return q
})

// newChiQuantiles tabulates the χ distribution: the length of a vector of that many standard normals.
// It inverts the normal score of the length, which is nearly a straight line.
func newChiQuantiles(freedom int) *quantileTable {
	const reach, density = 5, 32 // seven standard deviations
	middle, half := math.Sqrt(float64(freedom)), float64(freedom)/2
	score := curve{first: max(middle-reach, 1.0/density), density: density}
	for radius := score.first; radius < middle+reach; radius += 1.0 / density {
		if x := radius * radius / 2; radius < middle {
			score.values = append(score.values, mathext.NormalQuantile(mathext.GammaIncReg(half, x)))
		} else {
			score.values = append(score.values, -mathext.NormalQuantile(mathext.GammaIncRegComp(half, x)))
		}
	}
	q := &quantileTable{exact: func(p float64) float64 { return max(0, score.inverse(mathext.NormalQuantile(p))) }}
	for cell, z := range &normalQuantiles().cells {
		q.cells[cell] = float32(score.inverse(float64(z)))
	}
	return q
}
