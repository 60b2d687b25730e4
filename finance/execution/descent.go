package execution

import (
	"cmp"
	"context"
	"math"
	"slices"
)

const (
	// enough is the relative gain of a round, or distance from the lower bound, at which a descent stops.
	enough = 1e-7
	// jointStates is the most states, over all periods, of a search through every mix of whole lots.
	jointStates = 4e6
	// The most assets × periods for which there is time to descend twice, and to try a change of every ticket.
	restartCells, rescheduleCells = 300, 130
)

// improve returns a better path than x for a leg whose ranges are finite, and whether it is known to be the best.
// An effort of 1 is what a single order gets.
func (l *leg) improve(ctx context.Context, x []float64, effort float64) ([]float64, bool, error) {
	if l.convex() && l.whole {
		return l.refine(ctx, x, 1, maxPasses)
	}
	if l.convex() {
		return l.refine(ctx, x, l.span()/float64(16*l.periods), maxPasses)
	}
	l = l.affordable(x, l.cost(x))
	if l.exhaustible(effort) {
		best, err := l.through(ctx, l.everyLot())
		return l.cheaper(x, best), true, err
	}
	x, step, err := l.search(ctx, x, effort)
	if err != nil {
		return nil, false, err
	}
	if x, err = l.polish(ctx, x, step); err == nil && effort > 0.5 {
		x, err = l.recount(ctx, x, min(l.gridSize(effort), 10*l.periods))
	}
	return x, false, err
}

// inTurn improves each asset against the others.
func (b *basket) inTurn(ctx context.Context, paths [][]float64, effort float64) ([][]float64, error) {
	paths = slices.Clone(paths)
	for i := range b.legs {
		x, _, err := b.given(i, paths).improve(ctx, paths[i], effort)
		if err != nil {
			return nil, err
		}
		paths[i] = x
	}
	return paths, nil
}

// everyMix returns the lattice of all whole positions of all assets, if a basket that costs no more than
// the given paths has few enough to try.
func (b *basket) everyMix(paths [][]float64) (lattice, bool) {
	var g lattice
	states, budget := slices.Repeat([]float64{1}, b.periods+1), b.cost(paths)
	for i, l := range b.legs {
		// The risk is never negative, so an asset's trades alone must fit within the budget.
		own := l.confined(math.Ceil(b.leeway(i))).clone()
		clear(own.weight)
		own = own.affordable(paths[i], budget)
		total := 0.0
		for t := range states {
			states[t] *= own.high[t] - own.low[t] + 1
			total += states[t]
		}
		if total*float64(len(b.legs)) > 2*jointStates || !own.exhaustible(own.span()/total*float64(b.periods)) {
			return lattice{}, false
		}
		g.members, g.candidates = append(g.members, i), append(g.candidates, own.everyLot())
	}
	return g, true
}

// groups returns each asset together with the size−1 others whose risk is most like its own, without repeats.
func (b *basket) groups(size int) [][]int {
	var groups [][]int
	root := make([]float64, len(b.legs))
	for j, l := range b.legs {
		root[j] = math.Sqrt(slices.Max(l.weight)) + math.SmallestNonzeroFloat64
	}
	for i := range b.legs {
		var others []int
		for j := range b.legs {
			if j != i {
				others = append(others, j)
			}
		}
		slices.SortStableFunc(others, func(j, k int) int {
			return cmp.Compare(math.Abs(b.risk[i][k])/root[k], math.Abs(b.risk[i][j])/root[j])
		})
		group := append([]int{i}, others[:min(size-1, len(others))]...)
		slices.Sort(group)
		groups = append(groups, group)
	}
	slices.SortFunc(groups, slices.Compare)
	return slices.CompactFunc(groups, slices.Equal)
}

// together moves groups of related assets at once, which one asset at a time cannot do for a tight hedge.
func (b *basket) together(ctx context.Context, paths [][]float64, move jointMove) ([][]float64, error) {
	groups := b.groups(move.size)
	for done, members := range groups {
		b.tick(done, len(groups))
		g := lattice{members: members}
		for _, i := range members {
			g.candidates = append(g.candidates, b.legs[i].offer(paths[i], move.reach, move.points))
		}
		var err error
		if paths, err = b.jointly(ctx, paths, g); err != nil {
			return nil, err
		}
	}
	return paths, nil
}

// offer returns a leg's candidates for a joint move from path x.
func (l *leg) offer(x []float64, reach, points int) [][]float64 {
	least, most := slices.Min(x), slices.Max(x)
	step := (most - least) / float64(16*l.periods)
	if l.whole {
		step = 1
	}
	candidates := make([][]float64, len(x))
	for t := range x {
		near := l.around(x, t, step, reach, !l.convex())
		for k := range points {
			near = append(near, least+(most-least)*float64(k)/float64(points-1))
		}
		candidates[t] = l.admit(t, near)
	}
	return candidates
}

// evenlySpaced tries the plans in which every asset with a fee trades on the same few, evenly spaced periods,
// and returns the cheapest of those and the given paths. A hedged basket must drop its tickets together.
func (b *basket) evenlySpaced(ctx context.Context, paths [][]float64) ([][]float64, error) {
	best, last, first := paths, math.Inf(1), b.periods*2/3
	if b.any(func(l *leg) bool { return l.minTrade > 0 }) {
		first = b.periods
	}
	for count := first; count >= 1; count = count * 2 / 3 {
		unchanged := true
		held := b.with(func(_ int, l *leg) *leg {
			// An order takes fewer tickets if its minimum trade calls for that, and more if its caps do.
			most := float64(count)
			if l.minTrade > 0 {
				most = min(most, math.Floor(math.Abs(l.low[b.periods]-l.low[0])/l.minTrade))
			}
			unchanged = unchanged && most < float64(count)
			for ; !l.convex() && most <= float64(b.periods); most = math.Ceil(most * 1.1) {
				beat := make([]float64, b.periods+1)
				for t := range beat {
					beat[t] = math.Ceil(float64(t) * most / float64(b.periods))
				}
				if c, ok := l.onTickets(tickets(beat, 0)); ok {
					return c
				}
			}
			return l
		})
		if unchanged && last < math.Inf(1) {
			continue
		}
		r, err := held.convexPlan(ctx, held.follow(paths))
		if err != nil {
			return nil, err
		}
		cost := b.cost(r.paths)
		if cost > last && b.violation(best) == 0 {
			break
		}
		best, last = b.cheaper(best, r.paths), cost
	}
	return best, nil
}

// descend improves a basket in rounds, until they gain nothing or the bound is met. Large baskets get fewer
// and coarser rounds, so that the time stays about in step with the size.
func (b *basket) descend(ctx context.Context, paths [][]float64, bound float64) ([][]float64, error) {
	cells := float64(len(b.legs) * b.periods)
	rounds, enough := int(clamp(8000/cells, 2, 20)), max(enough, b.tolerance)
	for range rounds {
		before := b.cost(paths)
		if !improves(bound, before, enough) {
			break
		}
		var err error
		if paths, err = b.round(ctx, paths, cells); err != nil {
			return nil, err
		}
		if !improves(b.cost(paths), before, enough) && cells <= rescheduleCells && b.tolerance == 0 {
			if paths, err = b.reschedule(ctx, paths); err != nil {
				return nil, err
			}
		}
		if !improves(b.cost(paths), before, enough) {
			break
		}
	}
	return paths, nil
}

// A jointMove offers each group of related assets the positions within reach steps of their own and,
// if points > 0, a grid of that many over their whole paths.
type jointMove struct{ size, reach, points int }

// jointMoves returns the moves whose lattices have about the given number of states a period.
func (b *basket) jointMoves(states float64) []jointMove {
	// With c candidates each, a group of size(c) assets has that many states.
	size := func(candidates float64) int { return int(math.Log(states) / math.Log(candidates)) }
	side := int(math.Sqrt(states))
	if b.convex() {
		return []jointMove{{size: 2, reach: min(side/2, 8)}, {size: size(3), reach: 1}}
	}
	// Here every position comes with those of the periods on either side.
	return []jointMove{{size: 2, points: side}, {size: size(3)}, {size: size(9), reach: 1}}
}

// round makes each kind of move once. It affords about a million states for each.
func (b *basket) round(ctx context.Context, paths [][]float64, cells float64) ([][]float64, error) {
	paths, err := b.inTurn(ctx, paths, clamp(50/cells, 0.05, 0.5))
	if err != nil {
		return nil, err
	}
	for _, move := range b.jointMoves(clamp(1e6/cells, 9, 5000)) {
		if paths, err = b.together(ctx, paths, move); err != nil {
			return nil, err
		}
	}
	if b.convex() {
		return paths, nil
	}
	resized, err := b.resized(ctx, paths, b.ticketMask(paths))
	return b.cheaper(paths, resized), err
}
