package execution

import (
	"context"
	"math"
	"slices"

	"github.com/tailpath/tailpath/internal/recursion"
)

// A layer holds one period's candidate positions in rising order, the least cost of getting to each,
// and the candidate of the period before from which that way comes.
type layer struct {
	x, cost []float64
	back    []int
}

func newLayer(x []float64) layer {
	return layer{x: x, cost: make([]float64, len(x)), back: make([]int, len(x))}
}

// A tradeStep is one period's Viterbi step between two lists of positions. Making no trade pays no fee,
// and so is no part of a convex cost: it is tried apart from the tickets.
type tradeStep struct {
	same    []int32 // for each later position, the index of the equal earlier one, or -1
	tickets recursion.Step
}

func (l *leg) newTradeStep(t int, from, to []float64) tradeStep {
	ticket := l.ticketRange(t)
	down, up := ticket.low, ticket.high
	if down != 0 {
		down -= l.slack
	}
	if up != 0 {
		up += l.slack
	}
	indices := make([]int32, 3*len(to))
	same, first, last := indices[:len(to)], indices[len(to):2*len(to)], indices[2*len(to):]
	i, lo, hi := 0, 0, 0
	for j, x := range to {
		for i < len(from) && from[i] < x-l.slack {
			i++
		}
		for lo < len(from) && x-from[lo] > up {
			lo++
		}
		for hi < len(from) && x-from[hi] >= down {
			hi++
		}
		same[j], first[j], last[j] = -1, int32(lo), int32(hi)
		if i < len(from) && from[i] <= x+l.slack {
			same[j] = int32(i)
		}
	}
	return tradeStep{same, recursion.Step{
		Move:     l.move(t, from, to),
		From:     func(j int) (int, int) { return int(first[j]), int(last[j]) },
		Monotone: l.power >= 1 || l.impact[t] == 0,
	}}
}

// advance fills layer to with the cheapest ways from the layer before.
func (s tradeStep) advance(ctx context.Context, from, to layer) {
	for j, i := range s.same {
		to.cost[j] = math.Inf(1)
		if i >= 0 {
			to.cost[j], to.back[j] = from.cost[i], int(i)
		}
	}
	s.tickets.Advance(ctx, from.cost, to.cost, to.back)
}

// move prices the tickets of period t between two lists of positions. This is the search's inner loop,
// so the usual powers have functions of their own.
func (l *leg) move(t int, from, to []float64) func(i, j int) float64 {
	fee, linear, impact := l.fee[t], l.linear[t], l.impact[t]
	switch {
	case l.power == 2 || impact == 0:
		return func(i, j int) float64 {
			size := math.Abs(to[j] - from[i])
			return fee + size*(linear+impact*size)
		}
	case l.power == 1.5:
		return func(i, j int) float64 {
			size := math.Abs(to[j] - from[i])
			return fee + size*(linear+impact*math.Sqrt(size))
		}
	}
	return func(i, j int) float64 { return l.ticket(t, math.Abs(to[j]-from[i])) }
}

// sweep runs the Viterbi recursion over sorted candidates, and keeps those that can be reached.
// If grow is set, it also tries the positions between candidates that a limit's edge leads to.
func (l *leg) sweep(ctx context.Context, candidates [][]float64, grow bool) ([]layer, error) {
	layers := make([]layer, l.periods+1)
	layers[0] = layer{x: l.low[:1], cost: []float64{0}}
	for t := 1; t <= l.periods; t++ {
		l.tick(t, len(candidates[t]))
		next := newLayer(candidates[t])
		l.newTradeStep(t, layers[t-1].x, next.x).advance(ctx, layers[t-1], next)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if grow {
			next = l.withEdges(t, layers[t-1], next)
		}
		layers[t] = next.reached()
		for j, x := range layers[t].x {
			layers[t].cost[j] += l.positionCost(t, x)
		}
	}
	return layers, nil
}

// reached drops the candidates that no path gets to.
func (y layer) reached() layer {
	if !slices.Contains(y.cost, math.Inf(1)) {
		return y
	}
	kept := layer{x: make([]float64, 0, len(y.x)), cost: y.cost[:0], back: y.back[:0]}
	for j, cost := range y.cost {
		if !math.IsInf(cost, 1) {
			kept.add(y.x[j], cost, y.back[j])
		}
	}
	return kept
}

func (y *layer) add(x, cost float64, back int) {
	y.x, y.cost, y.back = append(y.x, x), append(y.cost, cost), append(y.back, back)
}

// withEdges adds to each gap of layer to at most one position that no trade, or a trade at its cap or minimum,
// leads to: the one that most undercuts the line between the costs on either side. A run of such
// trades then stays exact, where a grid would round each and could miss that a ticket can be saved.
func (l *leg) withEdges(t int, from, to layer) layer {
	if len(to.x) < 2 {
		return to
	}
	type edge struct {
		x, cost, gain float64
		back          int
	}
	edges := make([]edge, len(to.x))
	ceiling := 1e6*slices.Max(append(from.cost[:len(from.cost):len(from.cost)], l.fee[t])) + math.SmallestNonzeroFloat64
	trades := []float64{l.down[t], 0, l.up[t]}
	if ticket := l.ticketRange(t); l.minTrade > 0 && !l.blackout(t) {
		trades = []float64{0, ticket.low, ticket.high}
	}
	for _, trade := range slices.Compact(trades) {
		price, j := l.tradeCost(t, trade), 0
		for i, x := range from.x {
			x += trade
			for j < len(to.x) && to.x[j] < x {
				j++
			}
			if j == 0 || j == len(to.x) || to.x[j]-x <= l.slack || x-to.x[j-1] <= l.slack {
				continue
			}
			cost, share := from.cost[i]+price, (x-to.x[j-1])/(to.x[j]-to.x[j-1])
			line := (1-share)*min(to.cost[j-1], ceiling+2*price) + share*min(to.cost[j], ceiling+2*price)
			if gain := line - cost; gain > edges[j].gain {
				edges[j] = edge{x, cost, gain, i}
			}
		}
	}
	n := len(to.x)
	for _, e := range edges {
		if e.gain > 0 {
			n++
		}
	}
	grown := layer{make([]float64, 0, n), make([]float64, 0, n), make([]int, 0, n)}
	for j, e := range edges {
		if e.gain > 0 {
			grown.add(e.x, e.cost, e.back)
		}
		grown.add(to.x[j], to.cost[j], to.back[j])
	}
	return grown
}

// trace returns the best path of a sweep, or nil if none gets to the end.
func trace(layers []layer) []float64 {
	if len(layers[len(layers)-1].x) == 0 {
		return nil
	}
	x, j := make([]float64, len(layers)), 0
	for t := len(layers) - 1; t > 0; t-- {
		x[t], j = layers[t].x[j], layers[t].back[j]
	}
	x[0] = layers[0].x[0]
	return x
}

// through returns the cheapest path through the candidates, or nil if there is none.
func (l *leg) through(ctx context.Context, candidates [][]float64) ([]float64, error) {
	layers, err := l.sweep(ctx, candidates, false)
	if err != nil {
		return nil, err
	}
	return trace(layers), nil
}

// admit makes candidates for period t of any positions, in their memory: within range, whole, sorted and distinct.
func (l *leg) admit(t int, x []float64) []float64 {
	for i, v := range x {
		if l.whole {
			v = math.Floor(v + 0.5)
		}
		x[i] = clamp(v, l.low[t], l.high[t])
	}
	slices.Sort(x)
	distinct := x[:1]
	for _, v := range x[1:] {
		if v-distinct[len(distinct)-1] > l.slack {
			distinct = append(distinct, v)
		}
	}
	return distinct
}

// cheaper returns path y if there is one and it costs less than path x, and else x.
func (l *leg) cheaper(x, y []float64) []float64 {
	if y != nil && l.cost(y) < l.cost(x) {
		return y
	}
	return x
}
