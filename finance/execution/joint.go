package execution

import (
	"context"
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
	staying := 0.0 // the same terms of the cost, for the paths as they are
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
			staying += b.addRisk(costs, paths, g, t)
		}
		for _, i := range g.members {
			staying += b.legs[i].tradeCost(t, paths[i][t]-paths[i][t-1])
		}
	}
	if !(costs[0] < staying) {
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
	return best, nil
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

// addRisk adds to each state's cost the terms of period t's risk and rows that the members take part in.
// It returns those of the paths as they are.
func (b *basket) addRisk(costs []float64, paths [][]float64, g lattice, t int) float64 {
	others, sums := b.distances(make([]float64, len(b.legs)), paths, t), make([]float64, len(b.rows))
	for k, r := range b.rows {
		for i, w := range r.weights {
			sums[k] += w * paths[i][t]
		}
	}
	for _, i := range g.members {
		others[i] = 0
	}
	outside, x := make([]float64, len(g.members)), make([]float64, len(g.members))
	for m, i := range g.members {
		outside[m], x[m] = b.coupling(t, i, others), paths[i][t]
	}
	price := func(d []float64) (cost float64) {
		for k, sum := range sums {
			for m, i := range g.members {
				sum += b.rows[k].weights[i] * (d[m] - paths[i][t])
			}
			cost += b.penalty() * max(b.rows[k].miss(t, sum)-rowTolerance, 0)
		}
		for m, i := range g.members {
			d[m] -= b.legs[i].ideal[t]
			shared := 0.0
			for k, j := range g.members[:m] {
				shared += b.risk[i][j] * d[k]
			}
			cost += d[m] * (b.legs[i].weight[t]*d[m] + 2*(outside[m]+b.riskScale[t]*shared))
		}
		return cost
	}
	staying := price(x)
	for state := range costs {
		costs[state] += price(g.positions(x, t, state))
	}
	return staying
}
