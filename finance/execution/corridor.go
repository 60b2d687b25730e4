package execution

import (
	"context"
	"math"
)

const (
	// manyTickets is the count from which a grid over the whole order has too few points for each ticket.
	manyTickets    = 16
	corridorPasses = 8 // at most, for each width
)

// ticketSizes returns, for each position of path x, the larger of the tickets before and after it, and the count of tickets.
func (l *leg) ticketSizes(x []float64) (sizes []float64, count int) {
	sizes = make([]float64, len(x))
	last, next := 0.0, 0.0
	for t := 1; t <= l.periods; t++ {
		if size := math.Abs(x[t] - x[t-1]); size > l.slack {
			last, count = size, count+1
		}
		sizes[t] = last
	}
	for t := l.periods; t > 0; t-- {
		if size := math.Abs(x[t] - x[t-1]); size > l.slack {
			next = size
		}
		sizes[t-1] = max(sizes[t-1], next)
	}
	return sizes, count
}

// recount improves a path of many tickets. One ticket more or fewer changes the size of all the others
// by a little, which only a grid much finer than a ticket can price. So it searches such a grid in
// a corridor a few tickets wide, and moves the corridor for as long as that helps.
func (l *leg) recount(ctx context.Context, x []float64, points int) ([]float64, error) {
	for _, width := range []float64{8, 1.5} {
		for range corridorPasses {
			sizes, count := l.ticketSizes(x)
			if count < manyTickets {
				return x, nil
			}
			y, err := l.inCorridor(ctx, x, sizes, width, points)
			if err != nil {
				return nil, err
			}
			if y == nil || !improves(l.cost(y), l.cost(x), 1e-7) {
				break
			}
			x = y
		}
	}
	return x, nil
}

// inCorridor returns the best path on a grid within width tickets of path x, refined; nil if there is none.
func (l *leg) inCorridor(ctx context.Context, x, sizes []float64, width float64, points int) ([]float64, error) {
	candidates, coarsest := make([][]float64, len(x)), 0.0
	for t := range x {
		low, high := max(x[t]-width*sizes[t], l.low[t]), min(x[t]+width*sizes[t], l.high[t])
		step := l.gridStep(2*width*sizes[t], points)
		grid := appendGrid([]float64{low}, low, high, step)
		candidates[t], coarsest = l.admit(t, append(grid, high, x[t])), max(coarsest, step)
	}
	layers, err := l.sweep(ctx, candidates, true)
	if err != nil {
		return nil, err
	}
	y := trace(layers)
	if y != nil {
		y, err = l.polish(ctx, y, coarsest)
	}
	return y, err
}
