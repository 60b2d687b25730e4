package sampler

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// maxNodes keeps a step's matrix of transitions within 128 MiB.
const maxNodes = 4096

// A Grid is evenly spaced nodes from Low to High. A grid of one node is the pinned point Low.
type Grid struct {
	Low, High float64
	Nodes     int
}

// PinnedAt returns the grid of a step whose state is fixed at x.
func PinnedAt(x float64) Grid { return Grid{Low: x, High: x, Nodes: 1} }

// Points returns the nodes.
func (g Grid) Points() []float64 {
	points := make([]float64, max(g.Nodes, 0))
	for k := range points {
		points[k] = g.Low + float64(k)*g.spacing()
	}
	return points
}

func (g Grid) spacing() float64 { return (g.High - g.Low) / float64(max(g.Nodes-1, 1)) }

// logWeight returns the log of node k's weight in the trapezoid rule.
func (g Grid) logWeight(k int) float64 {
	switch {
	case g.Nodes == 1:
		return 0
	case k == 0 || k == g.Nodes-1:
		return math.Log(g.spacing() / 2)
	}
	return math.Log(g.spacing())
}

// interpolate joins the values at the nodes by straight lines, and holds the end values beyond them.
func (g Grid) interpolate(values []float64, x float64) float64 {
	place := (x - g.Low) / (g.High - g.Low) * float64(g.Nodes-1)
	if !(place > 0) {
		return values[0]
	}
	if place >= float64(g.Nodes-1) {
		return values[g.Nodes-1]
	}
	k := int(place)
	return values[k] + (place-float64(k))*(values[k+1]-values[k])
}

// A Chain is a Markov model of one number, stated by its densities.
type Chain struct {
	Steps int
	// Transition is log p(x_t = to | x_{t−1} = from).
	Transition func(t int, from, to float64) float64
	// Steady says that Transition does not depend on t, so that it is computed once for each pair of grids.
	Steady bool
	// Likelihood, if set, is log p(constraint_t | x_t = x).
	Likelihood func(t int, x float64) float64
	// Grid covers the states that matter at step t, more finely than the transition and the likelihood vary, in at most 4,096 nodes.
	// Its ends are hard limits on the state.
	Grid func(t int) Grid
}

// Quadrature returns the score p(all constraints after t | x_t), constant included, by the backward recursion
// score_t(x) = ∫ p(y | x)·p(constraint_{t+1} | y)·score_{t+1}(y) dy under the trapezoid rule. It costs nodes² a step,
// has no noise, and is safe for concurrent use. At a fixed start it is the evidence.
func Quadrature(ctx context.Context, c Chain) (Score[float64], error) {
	grids, err := c.grids()
	if err != nil {
		return nil, err
	}
	tables := make([][]float64, c.Steps+1)
	tables[c.Steps] = make([]float64, grids[c.Steps].Nodes)
	var k transitions
	for t := c.Steps; t > 0; t-- {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if !c.Steady || k.from != grids[t-1] || k.to != grids[t] {
			k.fill(c, t, grids[t-1], grids[t])
		}
		if tables[t-1], err = k.integrate(c.integrand(t, grids[t], tables[t])); err != nil {
			return nil, &StepError{t, fmt.Errorf("quadrature: %w", err)}
		}
	}
	for _, table := range tables {
		lowest := largest(table) - 2*logRange // keeps the interpolation finite
		for i := range table {
			table[i] = max(table[i], lowest)
		}
	}
	return EachScore(func(t int, x float64) float64 {
		if t < 0 || t >= c.Steps {
			return 0
		}
		return grids[t].interpolate(tables[t], x)
	}), nil
}

func (c Chain) grids() ([]Grid, error) {
	if c.Transition == nil || c.Grid == nil {
		return nil, errors.New("sampler: a Chain needs a Transition and a Grid")
	}
	if err := checkSize("Steps", c.Steps, 0); err != nil {
		return nil, err
	}
	grids := make([]Grid, c.Steps+1)
	for t := range grids {
		g := c.Grid(t)
		if span := g.High - g.Low; g.Nodes < 1 || g.Nodes > maxNodes || !(math.Abs(span) < math.Inf(1)) || g.Nodes > 1 && span <= 0 {
			return nil, fmt.Errorf("sampler: step %d has the grid %+v; it needs 1 to %d nodes and finite ends with Low < High", t, g, maxNodes)
		}
		grids[t] = g
	}
	return grids, nil
}

// integrand returns the log of weight × likelihood × score at step t's nodes.
func (c Chain) integrand(t int, g Grid, logScore []float64) []float64 {
	logs := g.Points()
	for k, x := range logs {
		logs[k] = g.logWeight(k) + logScore[k]
		if c.Likelihood != nil {
			logs[k] += c.Likelihood(t, x)
		}
	}
	return logs
}

// logRange is how far below its largest value a factor is kept. The product of two stays clear of the slow subnormal numbers.
const logRange = 350

// transitions is the matrix of densities between two grids, each row scaled so that its largest entry is 1.
type transitions struct {
	from, to       Grid
	rows, logScale []float64
}

func (k *transitions) fill(c Chain, t int, from, to Grid) {
	k.from, k.to = from, to
	k.rows, k.logScale = resized(k.rows, from.Nodes*to.Nodes), resized(k.logScale, from.Nodes)
	targets := to.Points()
	for i, x := range from.Points() {
		row := k.rows[i*to.Nodes:][:to.Nodes]
		for j, y := range targets {
			row[j] = c.Transition(t, x, y)
		}
		k.logScale[i] = scaleToOne(row)
	}
}

// integrate returns log Σ_j density(i → j)·exp(logs[j]) for each i.
func (k *transitions) integrate(logs []float64) ([]float64, error) {
	logScale := scaleToOne(logs)
	sums := make([]float64, k.from.Nodes)
	for i := range sums {
		sums[i] = math.Log(floats.Dot(k.rows[i*len(logs):][:len(logs)], logs)) + k.logScale[i] + logScale
	}
	if firstNotFinite(sums) >= 0 {
		return nil, fmt.Errorf("a transition or a likelihood is %w", ErrNotFinite)
	}
	if !isPossible(largest(sums)) {
		return nil, ErrZeroWeight
	}
	return sums, nil
}

// scaleToOne replaces logs by their exponentials over the largest, whose log it returns.
func scaleToOne(logs []float64) float64 {
	top := largest(logs)
	for j, v := range logs {
		if v <= top-logRange {
			logs[j] = 0
		} else {
			logs[j] = math.Exp(v - top)
		}
	}
	return top
}
