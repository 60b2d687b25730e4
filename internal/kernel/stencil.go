package kernel

// A Stencil interpolates by the cubic through four neighbouring nodes.
type Stencil struct {
	First   uint32 // node
	Weights [4]float32
}

// NewStencil returns the stencil for x, which follows the given one of at least four rising nodes.
// Outside the nodes it gives the nearest.
func NewStencil(nodes []float32, node int, x float32) Stencil {
	first := max(0, min(node-1, len(nodes)-4))
	x = atMost(atLeast(x, nodes[0]), nodes[len(nodes)-1])
	a, b, c, d := nodes[first], nodes[first+1], nodes[first+2], nodes[first+3]
	unit := 1 / (d - a) // keeps the products in range
	a, b, c, d = (a-x)*unit, (b-x)*unit, (c-x)*unit, (d-x)*unit
	lagrange := func(at, p, q, r float32) float32 { return p * q * r / ((p - at) * (q - at) * (r - at)) }
	return Stencil{uint32(first), [4]float32{lagrange(a, b, c, d), lagrange(b, a, c, d), lagrange(c, a, b, d), lagrange(d, a, b, c)}}
}

// Stencils is a list that knows how far it reads, so that assembly can follow it safely.
type Stencils struct {
	list  []Stencil
	reach int
}

// NewStencils returns an empty list with room for n.
func NewStencils(n int) Stencils { return Stencils{list: make([]Stencil, 0, n)} }

// Add appends a stencil.
func (s *Stencils) Add(stencil Stencil) {
	s.list, s.reach = append(s.list, stencil), max(s.reach, int(stencil.First)+len(stencil.Weights))
}

// Interpolate sets dst[i] to the i-th stencil's value, given the values at the nodes.
func (k Kernel) Interpolate(dst, values []float32, s *Stencils) {
	dst = dst[:len(s.list)]
	for i := k.vectorInterpolate(dst, values, s); i < len(dst); i++ {
		at := &s.list[i]
		w, f := &at.Weights, values[at.First:at.First+4]
		dst[i] = (w[0]*f[0] + w[1]*f[1]) + (w[2]*f[2] + w[3]*f[3])
	}
}
