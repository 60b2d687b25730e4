package execution

import (
	"context"
	"math"
	"slices"
)

const (
	// exhaustiveMoves is the most moves that are priced to try every whole lot: about a second's work.
	exhaustiveMoves = 1e8
	// exhaustiveStates bounds the memory of that search.
	exhaustiveStates = 4e6
	zoom             = 4 // how much finer each grid is than the one before
	zoomLevels       = 4
)

// affordable returns the leg without the positions whose cost, or that of a trade on the way, exceeds the budget,
// which path x meets.
func (l *leg) affordable(x []float64, budget float64) *leg {
	c := l.clone()
	budget *= 1 + 1e-9
	for t := 1; t <= l.periods; t++ {
		size, distance := math.Inf(1), math.Inf(1)
		if l.impact[t] > 0 {
			size = math.Pow(budget/l.impact[t], 1/l.power)
		}
		if l.linear[t] > 0 {
			size = min(size, budget/l.linear[t])
		}
		if l.weight[t] > 0 {
			distance = math.Sqrt(budget / l.weight[t])
		}
		low, high := min(l.ideal[t]-distance, x[t]), max(l.ideal[t]+distance, x[t])
		if size = max(size, math.Abs(x[t]-x[t-1])); l.whole {
			size, low, high = math.Ceil(size), math.Floor(low), math.Ceil(high)
		}
		c.down[t], c.up[t] = max(c.down[t], -size), min(c.up[t], size)
		c.low[t], c.high[t] = clamp(low, c.low[t], c.high[t]), clamp(high, c.low[t], c.high[t])
	}
	if !c.tighten() {
		return l
	}
	c.down, c.up = l.down, l.up
	return c
}

// movesFor estimates the moves that one period prices among n candidates.
func (l *leg) movesFor(n float64) float64 {
	moves := n * (math.Log2(n) + 2)
	if l.concave() {
		moves = n * n / 2
	}
	if l.power != 2 && l.power != 1.5 && l.power != 1 && l.power != 0.5 {
		moves *= 4
	}
	return moves
}

// exhaustible reports whether every whole lot can be tried within a share of the usual work.
func (l *leg) exhaustible(effort float64) bool {
	states, moves := 0.0, 0.0
	for t := range l.low {
		n := l.high[t] - l.low[t] + 1
		states, moves = states+n, moves+l.movesFor(n)
	}
	return l.whole && states <= exhaustiveStates && moves <= effort*exhaustiveMoves
}

// everyLot lists the whole positions of each period.
func (l *leg) everyLot() [][]float64 {
	candidates := make([][]float64, l.periods+1)
	for t := range candidates {
		candidates[t] = make([]float64, int(l.high[t]-l.low[t])+1)
		for k := range candidates[t] {
			candidates[t][k] = l.low[t] + float64(k)
		}
	}
	return candidates
}

// gridSize returns the candidates a period that a search can afford. Short orders get more.
func (l *leg) gridSize(effort float64) int {
	periods := float64(l.periods)
	moves := effort * clamp(1.4e6/periods, min(1.2e4, 1.2e7/periods), 1e5)
	if l.concave() {
		moves *= 3
	}
	n := 4096.0
	for n > 32 && l.movesFor(n) > moves {
		n = math.Floor(n / 1.1)
	}
	return int(n)
}

// gridStep returns the power of two that cuts a range into about n parts. Powers of two
// nest, so periods with different steps still share positions, which a period without a trade needs.
func (l *leg) gridStep(width float64, n int) float64 {
	step := math.Exp2(math.Round(math.Log2(max(width/float64(n), 64*l.slack, 1e-300))))
	if l.whole {
		return max(step, 1)
	}
	return step
}

// appendGrid appends the multiples of step between low and high.
func appendGrid(grid []float64, low, high, step float64) []float64 {
	first := math.Ceil(low / step)
	for k := range int(math.Floor(high/step)-first) + 1 {
		grid = append(grid, (first+float64(k))*step)
	}
	return grid
}

// search looks for the best path of a leg whose cost is not convex, starting from path x. It runs Viterbi
// forward and backward over a grid of every period's whole range, which gives the least cost of a path through
// each position. The best positions are kept, the grid is made finer around them, and so on.
// It returns the best path and the finest step.
func (l *leg) search(ctx context.Context, x []float64, effort float64) ([]float64, float64, error) {
	n, mirror := l.gridSize(effort), l.reversed()
	candidates, steps := make([][]float64, len(x)), make([]float64, len(x))
	for t := range x {
		steps[t] = l.gridStep(l.high[t]-l.low[t], n)
		candidates[t] = appendGrid(nil, l.low[t], l.high[t], steps[t])
	}
	for level := 1; ; level++ {
		for t := range x {
			candidates[t] = append(candidates[t], l.low[t], l.high[t], x[0], x[l.periods])
			candidates[t] = l.admit(t, append(candidates[t], l.around(x, t, steps[t], 2, true)...))
		}
		ahead, err := l.sweep(ctx, candidates, true)
		if err != nil {
			return nil, 0, err
		}
		for t := range x {
			candidates[t] = ahead[t].x
		}
		behind, err := mirror.sweep(ctx, backward(candidates), true)
		if err != nil {
			return nil, 0, err
		}
		x = l.cheaper(l.cheaper(x, trace(ahead)), backward(trace(behind)))
		if step := slices.Max(steps); level == zoomLevels || l.whole && step == 1 {
			return x, step, nil
		}
		for t := range x {
			kept := l.promising(t, ahead[t], behind[l.periods-t], min(max(n/8, 8), 128))
			candidates[t], steps[t] = l.subdivide(kept, steps[t])
		}
	}
}

// promising returns, in order, the n positions of period t that the cheapest paths pass through.
func (l *leg) promising(t int, ahead, behind layer, n int) []float64 {
	kept, costs := make([]float64, 0, len(ahead.x)), make([]float64, 0, len(ahead.x))
	j := 0
	for i, x := range ahead.x {
		for j < len(behind.x) && behind.x[j] < x {
			j++
		}
		if j < len(behind.x) && behind.x[j] == x {
			kept, costs = append(kept, x), append(costs, ahead.cost[i]+behind.cost[j]-l.positionCost(t, x))
		}
	}
	if len(kept) <= n {
		return kept
	}
	ranked := slices.Clone(costs)
	slices.Sort(ranked)
	limit := ranked[n-1]
	ties := n - slices.Index(ranked, limit)
	best := kept[:0]
	for i, cost := range costs {
		if cost == limit {
			ties--
		}
		if cost < limit || cost == limit && ties >= 0 {
			best = append(best, kept[i])
		}
	}
	return best
}

// subdivide returns a finer grid around some sorted positions, and its step.
func (l *leg) subdivide(kept []float64, step float64) ([]float64, float64) {
	finer := max(step/zoom, math.Exp2(math.Ceil(math.Log2(64*l.slack))))
	if l.whole {
		finer = max(finer, 1)
	}
	grid, covered := make([]float64, 0, (zoom+2)*len(kept)+32), math.Inf(-1)
	for _, x := range kept {
		grid = appendGrid(grid, max(x-step/2, covered), x+step/2, finer)
		covered = x + step/2
	}
	return grid, finer
}
