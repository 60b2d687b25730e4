package sampler

import (
	"hash/fnv"
	"math/rand/v2"
)

// Rand is a seeded random stream, made by [NewRand]. It has all the methods of [rand.Rand], such as Float64, NormFloat64
// and IntN, and is a [rand.Source], as gonum's distributions need.
// Drawing is for one goroutine at a time; Block and Stream are safe from any.
type Rand struct {
	*generator
	key uint64
}

// generator hides the embedded field: a Rand built around another generator would derive streams that ignore its seed.
type generator = rand.Rand

func (r *Rand) check() error {
	if r == nil || r.generator == nil {
		return errNoRand
	}
	return nil
}

// NewRand returns the root stream of a seed.
func NewRand(seed uint64) *Rand { return keyed(mix(seed)) }

// Block returns the independent stream of a numbered block. It does not depend on what r has drawn.
func (r *Rand) Block(index int) *Rand { return r.child(uint64(index) << 1) }

// Stream returns the independent stream of a name. It does not depend on what r has drawn,
// so NewRand(seed).Block(b).Stream(name) is a function of those three alone.
func (r *Rand) Stream(name string) *Rand {
	h := fnv.New64a()
	_, _ = h.Write([]byte(name)) // a hash never fails
	return r.child(h.Sum64()<<1 | 1)
}

// child derives a stream from a tag, which is even for a block and odd for a name.
func (r *Rand) child(tag uint64) *Rand { return keyed(mix(r.key + tag)) }

func keyed(key uint64) *Rand {
	return &Rand{generator: rand.New(rand.NewPCG(key, mix(key))), key: key}
}

// mix is one step of SplitMix64: a bijection that scatters nearby inputs.
func mix(z uint64) uint64 {
	z += 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}
