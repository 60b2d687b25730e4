package execution

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A basket is a set of feasible legs, with the risk that ties them stated in the legs' units.
// Paths are indexed [asset][period].
type basket struct {
	periods int
	legs    []*leg
	risk    [][]float64 // nil if the legs do not affect each other
}

func newBasket(p Problem) (*basket, error) {
	if err := p.checkFields(); err != nil {
		return nil, err
	}
	b := &basket{periods: p.Periods}
	for i := range p.Assets {
		l, err := feasibleLeg(&p.Assets[i], p.Periods)
		if err != nil {
			return nil, err
		}
		b.legs = append(b.legs, l)
	}
	// An asset's own variance is one more tracking cost, which leaves the matrix to hold what is shared.
	risk := make([][]float64, len(p.Risk))
	for i, l := range b.legs[:len(risk)] {
		risk[i] = make([]float64, len(risk))
		for j, other := range b.legs {
			risk[i][j] = (p.Risk[i][j] + p.Risk[j][i]) / 2 * l.unit * other.unit
		}
		floats.AddConst(risk[i][i], l.weight[1:p.Periods])
		if risk[i][i] = 0; floats.Norm(risk[i], 1) > 0 && p.Periods > 1 {
			b.risk = risk
		}
	}
	return b, nil
}

// alone returns the basket of one leg.
func (l *leg) alone() *basket { return &basket{periods: l.periods, legs: []*leg{l}} }

// with returns the basket with each leg changed.
func (b *basket) with(change func(i int, l *leg) *leg) *basket {
	c := &basket{periods: b.periods, risk: b.risk, legs: make([]*leg, len(b.legs))}
	for i, l := range b.legs {
		c.legs[i] = change(i, l)
	}
	return c
}

func (b *basket) any(has func(*leg) bool) bool { return slices.ContainsFunc(b.legs, has) }

func (b *basket) convex() bool { return !b.any(func(l *leg) bool { return !l.convex() }) }

// coupling returns Σ_{j≠i} risk_ij·d_j, for distances d from the ideal.
func (b *basket) coupling(i int, d []float64) float64 {
	if b.risk == nil {
		return 0
	}
	return floats.Dot(b.risk[i], d)
}

// distances sets d to the distances of positions t from the ideal.
func (b *basket) distances(d []float64, paths [][]float64, t int) []float64 {
	for i, l := range b.legs {
		d[i] = paths[i][t] - l.ideal[t]
	}
	return d
}

func (b *basket) cost(paths [][]float64) float64 {
	sum, d := 0.0, make([]float64, len(b.legs))
	for i, l := range b.legs {
		sum += l.cost(paths[i])
	}
	for t := 1; t < b.periods && b.risk != nil; t++ {
		sum += quadratic(b.risk, b.distances(d, paths, t))
	}
	return max(sum, 0)
}

// given returns leg i with the other legs held on their paths: their risk moves its ideal to where it hedges them.
// Its ranges are finite, and hold its own path.
func (b *basket) given(i int, paths [][]float64) *leg {
	l, d := b.legs[i].clone(), make([]float64, len(b.legs))
	for t := 1; t < b.periods; t++ {
		if l.weight[t] > 0 {
			l.ideal[t] -= b.coupling(i, b.distances(d, paths, t)) / l.weight[t]
		}
	}
	least, most := l.hull()
	return l.confined(max(least-slices.Min(paths[i]), slices.Max(paths[i])-most, 0))
}

// scale returns the size of the positions that leg i may take: those of its own order, or else a hedge of the others.
func (b *basket) scale(i int) float64 {
	least, most := b.legs[i].hull()
	if most > least {
		return most - least
	}
	return max(b.hedge(i), 1e-100)
}

// hedge returns the position in leg i whose risk matches that of all the other orders.
func (b *basket) hedge(i int) float64 {
	size, own := 0.0, slices.Max(b.legs[i].weight)
	if b.risk == nil || own == 0 {
		return 0
	}
	for j, l := range b.legs {
		if least, most := l.hull(); j != i {
			size += (most - least) * math.Sqrt(slices.Max(l.weight)/own)
		}
	}
	return min(size, maxSize)
}

// leeway returns how far outside its hull leg i may go: further than any hedge would take it.
func (b *basket) leeway(i int) float64 { return min(b.scale(i)+1000*b.hedge(i), maxSize) }

// follow returns the feasible paths nearest to the targets.
func (b *basket) follow(targets [][]float64) [][]float64 {
	paths := make([][]float64, len(b.legs))
	for i, l := range b.legs {
		paths[i] = l.follow(targets[i])
	}
	return paths
}

// cheaper returns paths y if there are any and they cost less than paths x, and else x.
func (b *basket) cheaper(x, y [][]float64) [][]float64 {
	if y != nil && b.cost(y) < b.cost(x) {
		return y
	}
	return x
}
