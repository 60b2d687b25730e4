package garch

import (
	"math"
	"slices"
)

// These likelihoods often have several maxima, which differ mainly in the length of their
// memory (β or b); with the memory held, there is nearly always one. So the search is a
// profile-likelihood multistart: it holds the memory at each point of a grid, and then starts a
// free descent from each promising point.
var memoryGrid = []float64{0, 0.3, 0.55, 0.72, 0.83, firstMemory, 0.94, 0.965, 0.982, 0.992, 0.997, 0.9993}

const firstMemory = 0.9

// In units of log-likelihood:
const (
	tolerance = 1e-6 // of a descent; its last step, taken unseen, squares it
	rough     = 1    // the same on the grid
	contender = 10   // a grid point this close to the best may lie beside the maximum
	hopeless  = 40   // past a grid point this far from the best, the profile is not followed
)

// minimize returns the lowest minimum that it finds, or false. The memory of start is firstMemory.
func (p *problem) minimize(start vector) (best point, ok bool) {
	try := func(x vector) {
		end, converged := p.descend(x, func(float64) float64 { return tolerance })
		if converged && (!ok || end.cost < best.cost-tolerance) {
			best, ok = end, true
		}
	}
	profile, lowest := p.profile(start)
	for k := range profile {
		if profile[k].cost < lowest+contender && p.beatsDownhill(profile, k) {
			try(profile[k].x)
		}
	}
	if !ok {
		try(start)
	}
	for _, x := range p.furtherStarts(&best) {
		try(x)
	}
	return best, ok
}

// minimizeNear descends from an earlier minimum, if there is one and that converges. Else it is minimize.
func (p *problem) minimizeNear(last *vector, start vector) (point, bool) {
	const near = 1e-2 // its last step squares it
	if last != nil {
		if end, converged := p.descend(*last, func(float64) float64 { return near }); converged && !math.IsNaN(end.cost) {
			return end, true
		}
	}
	return p.minimize(start)
}

// dominated reports whether one day carries enough of a sum of squares to give the
// likelihood maxima of its own, which the grid can miss.
func dominated(largest, total float64) bool { return largest > total/30 }

// profile returns, roughly, the least cost at each grid point, and the lowest of them.
// Points not reached have an infinite cost.
func (p *problem) profile(start vector) ([]point, float64) {
	profile := slices.Repeat([]point{{cost: math.Inf(1)}}, len(memoryGrid))
	first, lowest := slices.Index(memoryGrid, firstMemory), math.Inf(1)
	held := *p
	solve := func(k int, from vector) vector {
		held.lo[p.memory], held.hi[p.memory] = memoryGrid[k], memoryGrid[k]
		at, _ := held.descend(p.carry(from, memoryGrid[k]), func(cost float64) float64 { return max(rough, (cost-lowest)/4) })
		if !math.IsNaN(at.cost) {
			profile[k], lowest = at, min(lowest, at.cost)
		}
		return at.x
	}
	middle := solve(first, start)
	for _, way := range []int{1, -1} {
		for k, x := first+way, middle; k >= 0 && k < len(memoryGrid) && profile[k-way].cost < lowest+hopeless; k += way {
			x = solve(k, x)
		}
	}
	return profile, lowest
}

// carry moves x to another memory, keeping the long-run level and the total effect of a shock.
func (p *problem) carry(x vector, memory float64) vector {
	scale := (MaxPersistence - memory) / (MaxPersistence - x[p.memory])
	for i := range p.memory {
		x[i] = max(p.lo[i], min(p.hi[i], x[i]*scale))
	}
	x[p.memory] = memory
	return x
}

// beatsDownhill reports whether grid point k is lower than the next one in the direction that the
// profile falls, so that a minimum lies between them.
func (p *problem) beatsDownhill(profile []point, k int) bool {
	next := k + 1
	if p.slope(&profile[k]) > 0 {
		next = k - 1
	}
	return next < 0 || next == len(profile) || profile[k].cost <= profile[next].cost
}

// slope returns the derivative of the profile. On the persistence cap, more memory costs some of the other parameters.
func (p *problem) slope(at *point) float64 {
	price := 0.0
	if p.capped(&at.x) {
		for i := range p.memory {
			if p.weights[i] > 0 {
				price = max(price, -at.gradient[i]/p.weights[i])
			}
		}
	}
	return at.gradient[p.memory] + price
}
