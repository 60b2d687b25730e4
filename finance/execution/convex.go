package execution

import (
	"context"
	"math"
	"slices"
)

// smoothed returns the leg without fees, and with a concave impact replaced by its tangent at the trades of path x.
func (l *leg) smoothed(x []float64) *leg {
	c := l.clone()
	clear(c.fee)
	if l.power < 1 {
		c.power = 1
		least, most := l.hull()
		for t := 1; t <= l.periods; t++ {
			size := math.Abs(x[t] - x[t-1])
			if size <= l.slack {
				size = max(most-least, 1e-50)
			}
			c.impact[t] *= l.power * raise(size, l.power) / size
		}
	}
	return c
}

// A relaxation is the outcome of solving a basket as if it were convex and had no lots.
type relaxation struct {
	paths [][]float64 // feasible, and in whole lots
	bound float64     // no plan of the basket costs less; 0 if that is not known
}

// convexPlan solves the basket without its fees and lots, starting from feasible paths, and rounds the result.
func (b *basket) convexPlan(ctx context.Context, from [][]float64) (relaxation, error) {
	smooth := b.with(func(i int, l *leg) *leg { return l.smoothed(from[i]) })
	ideal, converged, err := smooth.relax(ctx, from)
	if err != nil {
		return relaxation{}, err
	}
	r := relaxation{paths: b.follow(ideal)}
	if converged && !b.any((*leg).concave) {
		r.bound = smooth.plainCost(ideal)
	}
	// Rounding may break a row that a later period cannot mend. Then leave room for it.
	for tries := 0; tries < 2 && b.violation(r.paths) > 0 && b.violation(ideal) == 0; tries++ {
		smooth = smooth.inset(b.rows, r.paths)
		if ideal, _, err = smooth.relax(ctx, from); err != nil {
			return relaxation{}, err
		}
		r.paths = b.cheaper(r.paths, b.follow(ideal))
	}
	if !b.any(func(l *leg) bool { return l.grain() == 0 }) {
		return r, nil
	}
	// The method stops just inside the limits that bind. Put the plan on them if that costs nothing.
	for _, tolerance := range []float64{1e-6, 1e-9} {
		snapped := make([][]float64, len(b.legs))
		for i, l := range b.legs {
			snapped[i] = l.snap(r.paths[i], tolerance*b.scale(i))
		}
		if b.rows != nil {
			snapped = b.follow(snapped)
		}
		if !improves(b.cost(r.paths), b.cost(snapped), interiorTolerance) {
			r.paths = snapped
			break
		}
	}
	return r, nil
}

// snap returns path x with the trades and positions that are within tolerance of a limit, or of no trade, put on it.
func (l *leg) snap(x []float64, tolerance float64) []float64 {
	if l.grain() > 0 {
		return x
	}
	c, ok := l.within(tickets(x, tolerance))
	if !ok {
		return x
	}
	y := slices.Clone(x)
	for t := 1; t <= l.periods; t++ {
		low, high := c.window(t, y[t-1])
		switch y[t] = clamp(x[t], low, high); {
		case y[t]-low <= tolerance:
			y[t] = low
		case high-y[t] <= tolerance:
			y[t] = high
		}
	}
	return y
}
