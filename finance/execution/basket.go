package execution

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A basket is a set of feasible legs, with the risk that ties them stated in the legs' units.
// Paths are indexed [asset][period].
type basket struct {
	periods   int
	legs      []*leg
	risk      [][]float64 // off the diagonal; nil if the legs do not affect each other
	riskScale []float64   // for t = 0…T
	rows      []row

	hedges      []float64             // for each leg, the position that would offset all the other orders
	typicalCost float64               // with rows, that of trading every order at once and of never trading it
	factors     *factorModel          // nil unless the basket is large
	tolerance   float64               // of the cost, if a rough plan will do
	progress    func(done, total int) // of the current pass; may be nil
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
	b.riskScale = make([]float64, p.Periods+1)
	for t := 1; t < p.Periods; t++ {
		b.riskScale[t] = p.RiskScale.at(t, 1)
	}
	// An asset's own variance is one more tracking cost, which leaves the matrix to hold what is shared.
	tied := len(p.Constraints) > 0
	risk := newMatrix(len(b.legs), len(b.legs))
	for i, l := range b.legs[:len(p.Risk)] {
		for j, other := range b.legs {
			risk[i][j] = (p.Risk[i][j] + p.Risk[j][i]) / 2 * l.unit * other.unit
		}
		floats.AddScaled(l.weight, risk[i][i], b.riskScale)
		risk[i][i] = 0
		tied = tied || floats.Norm(risk[i], 1) > 0
	}
	if tied && p.Periods > 1 {
		b.risk = risk
		for k := range p.Constraints {
			b.rows = append(b.rows, b.newRow(&p.Constraints[k]))
		}
	}
	b.measure()
	return b, nil
}

// measure sets the hedges and the typical cost.
func (b *basket) measure() {
	b.hedges = make([]float64, len(b.legs))
	if b.risk == nil {
		return
	}
	risks := make([]float64, len(b.legs))
	for i, l := range b.legs {
		least, most := l.hull()
		risks[i] = (most - least) * math.Sqrt(slices.Max(l.weight))
	}
	for i, l := range b.legs {
		if own := slices.Max(l.weight); own > 0 {
			b.hedges[i] = (floats.Sum(risks[:i]) + floats.Sum(risks[i+1:])) / math.Sqrt(own)
		}
		for _, r := range b.rows {
			if r.weights[i] != 0 {
				b.hedges[i] = max(b.hedges[i], 1/math.Abs(r.weights[i]))
			}
		}
		b.hedges[i] = min(b.hedges[i], maxSize)
		size := b.scale(i)
		for t := 1; t <= b.periods; t++ {
			b.typicalCost += l.ticket(t, size)/float64(b.periods) + l.weight[t]*size*size
		}
	}
	if b.typicalCost < 1e-100 {
		b.typicalCost = 1
	}
}

func (b *basket) tick(done, total int) {
	if b.progress != nil {
		b.progress(done, total)
	}
}

// alone returns the basket of one leg.
func (l *leg) alone() *basket {
	return &basket{periods: l.periods, legs: []*leg{l}, hedges: []float64{0}, riskScale: make([]float64, l.periods+1)}
}

// with returns the basket with each leg changed.
func (b *basket) with(change func(i int, l *leg) *leg) *basket {
	c := new(*b)
	c.legs = make([]*leg, len(b.legs))
	for i, l := range b.legs {
		c.legs[i] = change(i, l)
	}
	return c
}

func (b *basket) any(has func(*leg) bool) bool { return slices.ContainsFunc(b.legs, has) }

func (b *basket) convex() bool { return !b.any(func(l *leg) bool { return !l.convex() }) }

// coupling returns Σ_{j≠i} risk_ij·d_j in period t, for distances d from the ideal.
func (b *basket) coupling(t, i int, d []float64) float64 {
	if b.risk == nil {
		return 0
	}
	return b.riskScale[t] * floats.Dot(b.risk[i], d)
}

// distances sets d to the distances of positions t from the ideal.
func (b *basket) distances(d []float64, paths [][]float64, t int) []float64 {
	for i, l := range b.legs {
		d[i] = paths[i][t] - l.ideal[t]
	}
	return d
}

// cost is what the searches compare: paths that miss a row cost more than any that do not.
func (b *basket) cost(paths [][]float64) float64 {
	return b.plainCost(paths) + b.penalty()*b.violation(paths)
}

func (b *basket) plainCost(paths [][]float64) float64 {
	sum, d := 0.0, make([]float64, len(b.legs))
	for i, l := range b.legs {
		sum += l.cost(paths[i])
	}
	for t := 1; t < b.periods && b.risk != nil; t++ {
		sum += b.riskScale[t] * quadratic(b.risk, b.distances(d, paths, t))
	}
	return max(sum, 0)
}

// given returns leg i with the other legs held on their paths, within the rows. Its ranges are finite, and hold its own path.
func (b *basket) given(i int, paths [][]float64) *leg {
	l := b.against(i, paths)
	l.progress = func(t int) { b.tick(i*b.periods+t, len(b.legs)*b.periods) }
	if b.rows != nil {
		b.keepRows(l, i, paths)
	}
	return l.holding(paths[i])
}

// against returns leg i with its ideal moved to where it hedges the other legs' paths.
func (b *basket) against(i int, paths [][]float64) *leg {
	l, shared := b.legs[i].clone(), make([]float64, b.periods+1)
	for j := range b.risk {
		floats.AddScaled(shared, b.risk[i][j], paths[j])
		floats.AddScaled(shared, -b.risk[i][j], b.legs[j].ideal)
	}
	for t := 1; t < b.periods; t++ {
		if l.weight[t] > 0 {
			l.ideal[t] -= b.riskScale[t] * shared[t] / l.weight[t]
		}
	}
	return l
}

// holding confines the leg to its hull, widened to hold path x.
func (l *leg) holding(x []float64) *leg {
	least, most := l.hull()
	return l.confined(max(least-slices.Min(x), slices.Max(x)-most, 0))
}

// scale returns the size of the positions that leg i may take: those of its own order, or else a hedge of the others.
func (b *basket) scale(i int) float64 {
	least, most := b.legs[i].hull()
	if most > least {
		return most - least
	}
	return max(b.hedges[i], 1e-100)
}

// leeway returns how far outside its hull leg i may go: further than any hedge would take it.
func (b *basket) leeway(i int) float64 { return min(b.scale(i)+1000*b.hedges[i], maxSize) }

// follow returns the paths nearest to the targets that keep each leg's limits and, where a period's trades can, the rows.
func (b *basket) follow(targets [][]float64) [][]float64 {
	paths := newMatrix(len(b.legs), b.periods+1)
	for i, l := range b.legs {
		paths[i][0] = l.low[0]
	}
	for t := 1; t <= b.periods; t++ {
		for i, l := range b.legs {
			paths[i][t] = l.toward(t, paths[i][t-1], targets[i])
		}
		if b.rows != nil {
			b.repair(paths, t)
		}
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
