package risk

import (
	"math/bits"
	"sync"

	"github.com/tailpath/tailpath/sampler"
)

// sobolSeeds holds, for each dimension after the first, a primitive polynomial over GF(2) as a bit pattern
// and the first direction numbers, as chosen by Joe and Kuo (2008).
var sobolSeeds = []struct {
	polynomial uint32
	first      []uint32
}{
	{0b11, []uint32{1}},
	{0b111, []uint32{1, 3}},
	{0b1011, []uint32{1, 3, 1}},
	{0b1101, []uint32{1, 1, 1}},
	{0b10011, []uint32{1, 1, 3, 3}},
	{0b11001, []uint32{1, 3, 5, 13}},
	{0b100101, []uint32{1, 1, 5, 5, 17}},
	{0b101001, []uint32{1, 1, 5, 5, 5}},
	{0b101111, []uint32{1, 1, 7, 11, 19}},
	{0b110111, []uint32{1, 1, 5, 1, 1}},
	{0b111011, []uint32{1, 1, 1, 3, 11}},
}

var sobolDirections = sync.OnceValue(func() [][32]uint32 {
	all := make([][32]uint32, 1+len(sobolSeeds))
	for j := range all[0] {
		all[0][j] = 1 << (31 - j)
	}
	for d, seed := range sobolSeeds {
		v, degree := &all[d+1], len(seed.first)
		for j, m := range seed.first {
			v[j] = m << (31 - j)
		}
		for j := degree; j < len(v); j++ {
			v[j] = v[j-degree] >> degree
			for back := 1; back <= degree; back++ {
				v[j] ^= (seed.polynomial >> (degree - back) & 1) * v[j-back]
			}
		}
	}
	return all
})

// sobolDimension returns the direction numbers of a dimension. Beyond the listed ones they are random, which
// still puts one point in each stratum, as a Latin hypercube does.
func sobolDimension(r *sampler.Rand, dimension, points int) *[32]uint32 {
	if listed := sobolDirections(); dimension < len(listed) {
		return &listed[dimension]
	}
	var v [32]uint32
	for j := range bits.Len(uint(points)) {
		v[j] = (r.Uint32() | 1) << (31 - j)
	}
	return &v
}

// sobol fills dst with the quantiles of one dimension of the Sobol points. A random digital shift makes each point uniform.
func (q *quantileTable) sobol(dst []float32, directions *[32]uint32, shift uint32) {
	point := shift
	for i := range dst {
		// The table is exact to 1e-4 or better, but not in the outer 1%, where the quantile curves fast.
		if cell := point >> cellBits; cell >= quantileCells/128 && cell < quantileCells-quantileCells/128 {
			across := float32(point&(1<<cellBits-1)) / (1 << cellBits)
			dst[i] = q.cells[cell] + across*(q.cells[cell+1]-q.cells[cell])
		} else {
			dst[i] = float32(q.exact((float64(point) + 0.5) / (1 << 32)))
		}
		point ^= directions[bits.TrailingZeros32(uint32(i+1))&31]
	}
}
