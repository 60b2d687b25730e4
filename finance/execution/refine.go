package execution

import (
	"context"
	"math"
	"slices"
)

const (
	// negligible is the relative gain below which a pass counts as having found nothing.
	negligible = 1e-12
	// maxPasses bounds a refinement that keeps creeping.
	maxPasses = 400
	// polishPasses is enough to settle a short plan from the step of a grid.
	polishPasses = 60
)

// improves reports whether cost is lower than before by more than the relative tolerance.
func improves(cost, before, tolerance float64) bool { return cost < before-tolerance*before }

// around returns the positions within reach steps of x_t. With neighbours, it adds those of
// x_{t−1} and x_{t+1}, which let a ticket vanish, split or move by a period.
func (l *leg) around(x []float64, t int, step float64, reach int, neighbours bool) []float64 {
	centres := x[t : t+1]
	if neighbours {
		centres = x[max(t-1, 0):min(t+2, len(x))]
	}
	near := make([]float64, 0, len(centres)*(2*reach+1))
	for i, centre := range centres {
		if i > 0 && centre == centres[i-1] {
			continue
		}
		for k := -reach; k <= reach; k++ {
			near = append(near, centre+float64(k)*step)
		}
	}
	return near
}

// refine improves path x by Viterbi on a lattice around it, whose step shrinks whenever a pass gains nothing.
// It reports whether it ran to the end. A sum of convex functions of positions and their differences
// is L♮-convex (Murota, 2003), so for a convex leg in lots, a path that a step of one lot cannot improve is the best.
func (l *leg) refine(ctx context.Context, x []float64, step float64, passes int) ([]float64, bool, error) {
	finest := max(1e-9*l.span(), 64*l.slack, math.SmallestNonzeroFloat64)
	if l.whole {
		step, finest = max(math.Ceil(step), 1), 1
	}
	cost, reach, neighbours := l.cost(x), 4, !l.convex()
	candidates := make([][]float64, len(x))
	for range passes {
		if step < finest {
			return x, true, nil
		}
		for t := range x {
			candidates[t] = l.admit(t, l.around(x, t, step, reach, neighbours))
		}
		y, err := l.through(ctx, candidates)
		if err != nil {
			return nil, false, err
		}
		y = l.cheaper(x, y)
		before, atEdge := cost, farthest(x, y) > (float64(reach)-0.5)*step
		x, cost = y, l.cost(y)
		switch gained := improves(cost, before, negligible); {
		case gained && atEdge && l.whole && step == 1 && reach < 64:
			reach *= 2 // where trades are of a lot or two, a coarser lattice has no use
		case gained && atEdge:
			step *= 2
		case gained:
		case l.whole && step > 1:
			step = math.Ceil(step / 4)
		default:
			step /= 4
		}
	}
	return x, false, nil
}

// polish refines a path whose cost is not convex. A lattice only creeps toward the best sizes of a long run of
// tickets, so where it does not settle, the interior-point method sizes the tickets that it has come to.
func (l *leg) polish(ctx context.Context, x []float64, step float64) ([]float64, error) {
	for range 2 {
		y, settled, err := l.refine(ctx, x, step, polishPasses)
		if err != nil || settled {
			return y, err
		}
		sized, err := l.alone().resized(ctx, [][]float64{y}, ticketMask{tickets(y, l.slack)})
		if sized == nil {
			return y, err
		}
		x = l.cheaper(y, sized[0])
	}
	return x, nil
}

// farthest returns the largest distance between two paths.
func farthest(x, y []float64) float64 {
	far := 0.0
	for t := range x {
		far = max(far, math.Abs(x[t]-y[t]))
	}
	return far
}

// backward returns a reversed copy of s.
func backward[S ~[]E, E any](s S) S {
	s = slices.Clone(s)
	slices.Reverse(s)
	return s
}
