package execution

import (
	"context"
	"math"
	"slices"
)

// A lattice offers candidate positions to several assets of a basket at once, as [member][period].
// A state is one candidate for each member, numbered with the first member varying fastest.
type lattice struct {
	members    []int
	candidates [][][]float64
}

// positions sets x to the members' positions in a state of period t.
func (g lattice) positions(x []float64, t, state int) []float64 {
	for m, c := range g.candidates {
		x[m], state = c[t][state%len(c[t])], state/len(c[t])
	}
	return x
}

// jointly returns the best paths on which the lattice's members move together and the other assets stay as
// they are. Trading costs add up by asset, so a period's Viterbi step moves one member at a time.
func (b *basket) jointly(ctx context.Context, paths [][]float64, g lattice) ([][]float64, error) {
	costs, back := []float64{0}, make([][]int32, b.periods+1)
	for t := 1; t <= b.periods; t++ {
		back[t] = make([]int32, len(costs))
		for s := range back[t] {
			back[t][s] = int32(s)
		}
		stride := 1
		for m, i := range g.members {
			from, to := g.candidates[m][t-1], g.candidates[m][t]
			costs, back[t] = b.legs[i].arriveAlong(ctx, t, from, to, stride, costs, back[t])
			stride *= len(to)
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if t < b.periods {
			b.addRisk(costs, paths, g, t)
		}
	}
	if math.IsInf(costs[0], 1) {
		return paths, nil
	}
	best, x := slices.Clone(paths), make([]float64, len(g.members))
	for _, i := range g.members {
		best[i] = slices.Clone(paths[i])
	}
	for t, state := b.periods, 0; t > 0; t, state = t-1, int(back[t][state]) {
		for m, v := range g.positions(x, t, state) {
			best[g.members[m]][t] = v
		}
	}
	return b.cheaper(paths, best), nil
}

// arriveAlong makes trade t along one axis of a table of costs, whose neighbours on that axis are stride apart.
// It returns the new table, and carries each state's origin along.
func (l *leg) arriveAlong(ctx context.Context, t int, from, to []float64, stride int, costs []float64, origins []int32) ([]float64, []int32) {
	lines := len(costs) / len(from)
	next, nextOrigins := make([]float64, lines*len(to)), make([]int32, lines*len(to))
	before, after, step := newLayer(from), newLayer(to), l.newTradeStep(t, from, to)
	for line := range lines {
		inner, outer := line%stride, line/stride
		source, target := inner+outer*stride*len(from), inner+outer*stride*len(to)
		for k := range from {
			before.cost[k] = costs[source+k*stride]
		}
		step.advance(ctx, before, after)
		for k := range to {
			next[target+k*stride], nextOrigins[target+k*stride] = after.cost[k], origins[source+after.back[k]*stride]
		}
	}
	return next, nextOrigins
}

// addRisk adds to each state's cost the terms of period t's risk that the members take part in.
func (b *basket) addRisk(costs []float64, paths [][]float64, g lattice, t int) {
	others := b.distances(make([]float64, len(b.legs)), paths, t)
	for _, i := range g.members {
		others[i] = 0
	}
	outside, d := make([]float64, len(g.members)), make([]float64, len(g.members))
	for m, i := range g.members {
		outside[m] = b.coupling(i, others)
	}
	for state := range costs {
		g.positions(d, t, state)
		for m, i := range g.members {
			d[m] -= b.legs[i].ideal[t]
			shared := outside[m]
			for k, j := range g.members[:m] {
				shared += b.risk[i][j] * d[k]
			}
			costs[state] += d[m] * (b.legs[i].weight[t]*d[m] + 2*shared)
		}
	}
}
