package risk

import (
	"sync"

	"github.com/tailpath/tailpath/sampler"
)

// The table of log Φ runs from −16 to 6 in steps of 1/128.
const cdfFrom, cdfTo, cdfSteps = -16, 6, 128

var logCDFTable = sync.OnceValue(func() []float64 {
	table := make([]float64, (cdfTo-cdfFrom)*cdfSteps+2)
	for i := range table {
		table[i] = sampler.NormalLogCDF(cdfFrom + float64(i)/cdfSteps)
	}
	return table
})

// logCDF returns log Φ(z) to within 1e-5, several times faster than the exact function.
func logCDF(z float64) float64 {
	if z >= cdfTo {
		return 0
	}
	if !(z > cdfFrom) {
		return sampler.NormalLogCDF(z)
	}
	place := (z - cdfFrom) * cdfSteps
	pair := logCDFTable()[int(place):]
	return pair[0] + (place-float64(int(place)))*(pair[1]-pair[0])
}
