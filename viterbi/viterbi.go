// Package viterbi finds the cheapest path through candidate states, one state a step.
//
// The answer is exact for the candidates offered. They may be the states of a hidden Markov
// model, with costs that are negative log probabilities, or the values that a sampler drew at
// each step, in which case the best path may join pieces of many sampled ones.
package viterbi

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tailpath/tailpath/internal/recursion"
)

// ErrNoPath is returned, with the first step that cannot be reached, when every path is forbidden.
var ErrNoPath = errors.New("viterbi: no path")

// A Trellis offers candidate states for each step and prices them. A path costs the sum of its
// visits and moves. A cost of +Inf forbids the visit or move; NaN and -Inf are errors.
type Trellis[S any] struct {
	// States[t] holds the candidates of step t. A fixed start or end is a step with one.
	States [][]S
	// Move prices going from a state of step t-1 to one of step t.
	Move func(t int, from, to S) float64
	// Visit prices being in a state at step t. It may be nil.
	Visit func(t int, state S) float64
	// Monotone promises that crossing moves never beat parallel ones. For states a before a′ in
	// one step's list and b before b′ in the next, with forbidden moves counted as +Inf,
	//
	//	Move(t, a, b) + Move(t, a′, b′) ≤ Move(t, a, b′) + Move(t, a′, b).
	//
	// Most moves then need not be priced. It holds when the states are sorted numbers and the
	// cost is a convex function of their difference. A fixed charge for moving breaks it.
	Monotone bool
}

// A Path holds one state for each step.
type Path[S any] struct {
	States []S
	Cost   float64
}

// Best returns the cheapest path. Among equals it prefers the candidates listed first.
// With n candidates a step, each step prices n² moves, or about n·log₂n if Monotone.
func Best[S any](ctx context.Context, tr Trellis[S]) (Path[S], error) {
	if len(tr.States) == 0 || tr.Move == nil {
		return Path[S]{}, errors.New("viterbi: a trellis needs States and a Move")
	}
	var before, after []float64
	back := make([][]int, len(tr.States))
	for t, states := range tr.States {
		before, after = after, make([]float64, len(states))
		if t > 0 {
			back[t] = tr.advance(ctx, t, before, after)
		}
		if err := ctx.Err(); err != nil {
			return Path[S]{}, err
		}
		if err := tr.visit(t, after); err != nil {
			return Path[S]{}, err
		}
	}
	last := 0
	for i, cost := range after {
		if cost < after[last] {
			last = i
		}
	}
	path := Path[S]{States: make([]S, len(tr.States)), Cost: after[last]}
	for t := len(back) - 1; t > 0; t-- {
		path.States[t], last = tr.States[t][last], back[t][last]
	}
	path.States[0] = tr.States[0][last]
	return path, nil
}

// advance fills after with the least cost of arriving at step t, and returns the predecessors.
func (tr Trellis[S]) advance(ctx context.Context, t int, before, after []float64) []int {
	for i := range after {
		after[i] = math.Inf(1)
	}
	from, to := tr.States[t-1], tr.States[t]
	back := make([]int, len(to))
	move := func(i, j int) float64 { return tr.Move(t, from[i], to[j]) }
	recursion.Step{Move: move, Monotone: tr.Monotone}.Advance(ctx, before, after, back)
	return back
}

// visit adds the visits of step t to costs, and checks that the step can be reached.
func (tr Trellis[S]) visit(t int, costs []float64) error {
	reached := false
	for i, state := range tr.States[t] {
		if tr.Visit != nil && !math.IsInf(costs[i], 1) {
			costs[i] += tr.Visit(t, state)
		}
		if math.IsNaN(costs[i]) || math.IsInf(costs[i], -1) {
			return fmt.Errorf("viterbi: a cost at step %d is %v", t, costs[i])
		}
		reached = reached || !math.IsInf(costs[i], 1)
	}
	if !reached {
		return fmt.Errorf("%w reaches step %d", ErrNoPath, t)
	}
	return nil
}
