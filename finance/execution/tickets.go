package execution

import (
	"context"
	"math"
	"slices"
)

// A ticketMask says in which periods each asset may trade, as [asset][period].
type ticketMask [][]bool

// tickets returns the periods in which path x trades more than tolerance.
func tickets(x []float64, tolerance float64) []bool {
	open := make([]bool, len(x))
	for t := 1; t < len(x); t++ {
		open[t] = math.Abs(x[t]-x[t-1]) > tolerance
	}
	return open
}

func (b *basket) ticketMask(paths [][]float64) ticketMask {
	c := make(ticketMask, len(b.legs))
	for i, l := range b.legs {
		c[i] = tickets(paths[i], l.slack)
	}
	return c
}

// resized returns the best paths that keep to a mask wherever a ticket has a price of its own,
// starting from the given ones. It returns nil if no such paths keep the limits.
func (b *basket) resized(ctx context.Context, paths [][]float64, open ticketMask) ([][]float64, error) {
	feasible := true
	fixed := b.with(func(i int, l *leg) *leg {
		if l.convex() {
			return l
		}
		c, ok := l.onTickets(open[i])
		feasible = feasible && ok
		return c
	})
	if !feasible {
		return nil, nil
	}
	r, err := fixed.convexPlan(ctx, fixed.follow(paths))
	return r.paths, err
}

// reschedule adds, drops or moves one asset's ticket, or those of all assets in a period, and sizes every trade anew.
// That lets the whole basket answer a change, which no move of a few assets does.
func (b *basket) reschedule(ctx context.Context, paths [][]float64) ([][]float64, error) {
	changes := []func(open []bool, t int){
		func(open []bool, t int) { open[t] = false },
		func(open []bool, t int) { open[t] = true },
		func(open []bool, t int) {
			if t < b.periods {
				open[t], open[t+1] = open[t+1], open[t]
			}
		},
	}
	const all = -1
	for asset := all; asset < len(b.legs); asset++ {
		for t := 1; t <= b.periods; t++ {
			for _, change := range changes {
				before, after := b.ticketMask(paths), b.ticketMask(paths)
				for i, l := range b.legs {
					if (asset == all || asset == i) && !l.convex() {
						change(after[i], t)
					}
				}
				if slices.EqualFunc(before, after, slices.Equal) {
					continue
				}
				tried, err := b.resized(ctx, paths, after)
				if err != nil {
					return nil, err
				}
				paths = b.cheaper(paths, tried)
			}
		}
	}
	return paths, nil
}
