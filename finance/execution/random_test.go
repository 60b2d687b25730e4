package execution

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A generator makes hard problems. Limits are laid around a hidden feasible path, often touching it,
// so that problems are barely feasible, pinned midway, or blacked out.
type generator struct {
	*rand.Rand
	periods int
	size    int       // of an order, in whole units
	fees    bool      // whether there are any
	powers  []float64 // to choose from
}

func (g generator) chance(p float64) bool { return g.Float64() < p }

// spread returns a number between 10^-decades and 10^decades.
func (g generator) spread(decades float64) float64 { return math.Pow(10, decades*(2*g.Float64()-1)) }

// costs returns nothing, one number, or a list around a typical value.
func (g generator) costs(n int, typical, present float64) Values {
	if !g.chance(present) {
		return nil
	}
	if g.chance(0.4) {
		return Values{typical}
	}
	v, phase, noise := make(Values, n), 6*g.Float64(), g.Float64()*float64(g.IntN(2))
	for t := range v {
		v[t] = typical * (1.5 + math.Sin(phase+6*float64(t)/float64(n))) * g.spread(noise)
		if noise > 0.8 && g.chance(0.1) {
			v[t] = 0
		}
	}
	return v
}

// hiddenPath returns whole positions from 0, rising or falling throughout if oneWay.
func (g generator) hiddenPath(oneWay bool) []float64 {
	x, sign := make([]float64, g.periods+1), float64(2*g.IntN(2)-1)
	for t := 1; t <= g.periods; t++ {
		x[t] = sign * float64(g.IntN(g.size+1))
	}
	slices.SortFunc(x, func(a, b float64) int { return int(sign * (a - b)) })
	for t := 1; t <= g.periods; t++ {
		if !oneWay && g.chance(0.3) {
			x[t] -= sign * float64(g.IntN(2+4*g.size/(g.periods+8)))
		}
		if g.chance(0.1) {
			x[t] = x[t-1]
		}
	}
	return x
}

// asset returns an order whose limits are whole numbers.
func (g generator) asset() Asset {
	a := Asset{OneWay: g.chance(0.5), Power: g.powers[g.IntN(len(g.powers))]}
	x, periods, size := g.hiddenPath(a.OneWay), float64(g.periods), float64(g.size)
	a.End = x[g.periods]
	pace := size / periods
	a.Impact = g.costs(g.periods, 1/math.Pow(pace, a.Power), 0.85)
	a.Linear = g.costs(g.periods, g.spread(1.5)/pace, 0.6)
	a.Tracking = g.costs(g.periods-1, 10*g.spread(2)/(size*size), 0.8)
	if g.fees {
		a.Fee = g.costs(g.periods, 5*g.spread(2), 1)
	}
	a.Ideal = Values{a.End}
	if g.chance(0.4) {
		a.Ideal = make(Values, g.periods-1)
		for t, turns := 0, 10*g.Float64(); t < len(a.Ideal); t++ {
			a.Ideal[t] = a.End/2 + size*(0.5*math.Sin(turns*float64(t)/periods)+0.1*g.Float64())
		}
	}
	g.limit(&a, x)
	return a
}

func (g generator) limit(a *Asset, x []float64) {
	switch room := float64(g.IntN(3)) * g.Float64() * float64(g.size) / float64(g.periods); g.IntN(4) {
	case 0:
		a.MaxTrade = Values{0}
		for t := 1; t <= g.periods; t++ {
			a.MaxTrade[0] = max(a.MaxTrade[0], math.Abs(x[t]-x[t-1]))
		}
	case 1, 2:
		for t := 1; t <= g.periods; t++ {
			a.MaxTrade = append(a.MaxTrade, math.Abs(x[t]-x[t-1])+math.Floor(3*room*g.Float64()))
		}
	}
	if g.chance(0.5) {
		return
	}
	a.MinPosition, a.MaxPosition = slices.Repeat(Values{math.Inf(-1)}, g.periods-1), slices.Repeat(Values{math.Inf(1)}, g.periods-1)
	for range min(g.periods-1, 1+g.IntN(3)) {
		t := 1 + g.IntN(g.periods-1)
		a.MinPosition[t-1] = x[t] - float64(g.IntN(2)*g.IntN(1+g.size/4))
		a.MaxPosition[t-1] = x[t] + float64(g.IntN(2)*g.IntN(1+g.size/4))
	}
}

// problem returns a single order, or a basket whose correlations reach 0.99.
func (g generator) problem(assets int) Problem {
	p := Problem{Periods: g.periods}
	loading, rho := make([]float64, assets), []float64{0.3, 0.8, 0.97, 0.99}[g.IntN(4)]
	strength := 3 * g.spread(1) / float64(g.size)
	for i := range assets {
		a := g.asset()
		if assets > 1 {
			a.Name, loading[i] = fmt.Sprint("S", i+1), strength*g.spread(0.3)*float64(2*g.IntN(2)-1)
			if g.chance(0.7) {
				a.Tracking = nil
			}
		}
		p.Assets = append(p.Assets, a)
	}
	for i := 0; i < assets && assets > 1; i++ {
		row := make([]float64, assets)
		for j := range row {
			row[j] = loading[i] * loading[j] * rho
		}
		row[i] /= rho
		p.Risk = append(p.Risk, row)
	}
	return p
}

// restated returns the same problem with each position x written as origin + unit·x, costs multiplied
// by money, and trades in lots of the given number of the old units, or none if 0.
func (p Problem) restated(origin, unit, money, lot float64) Problem {
	mapped := func(v []float64, add, times float64) []float64 {
		v = slices.Clone(v)
		for i := range v {
			v[i] = add + times*v[i]
		}
		return v
	}
	q := Problem{Periods: p.Periods, RiskScale: p.RiskScale}
	for _, c := range p.Constraints {
		moved := origin * floats.Sum(c.Weights)
		q.Constraints = append(q.Constraints, Constraint{Weights: c.Weights, Min: mapped(c.Min, moved, unit), Max: mapped(c.Max, moved, unit)})
	}
	for _, a := range p.Assets {
		a.Start, a.End, a.Lot = origin+unit*a.Start, origin+unit*a.End, lot*unit
		a.MinTrade *= unit
		a.Fee, a.Linear = mapped(a.Fee, 0, money), mapped(a.Linear, 0, money/unit)
		a.Impact, a.Tracking = mapped(a.Impact, 0, money/math.Pow(unit, a.Power)), mapped(a.Tracking, 0, money/unit/unit)
		a.MaxTrade, a.Ideal = mapped(a.MaxTrade, 0, unit), mapped(a.Ideal, origin, unit)
		a.MinPosition, a.MaxPosition = mapped(a.MinPosition, origin, unit), mapped(a.MaxPosition, origin, unit)
		q.Assets = append(q.Assets, a)
	}
	for _, row := range p.Risk {
		q.Risk = append(q.Risk, mapped(row, 0, money/unit/unit))
	}
	return q
}

// disguised restates a problem at a random scale, from a start that is no whole lot, and returns what a unit of cost became.
func (g generator) disguised(p Problem, lot float64) (Problem, float64) {
	unit := []float64{1e-3, 0.1, 1, 100, 1e9}[g.IntN(5)]
	if unit > 100 || unit < 0.1 {
		unit /= float64(g.size)
	}
	money := g.spread(5)
	return p.restated(unit*float64(g.size)*g.Float64()*float64(g.IntN(2)), unit, money, lot), money
}

// exhaustive returns the least cost over all whole positions within reach of 0, by dynamic programming over
// every pair of states. It shares no code with the solver.
func exhaustive(p Problem, reach int) float64 {
	n, side, inf := len(p.Assets), 2*reach+1, math.Inf(1)
	states := make([][]float64, int(math.Pow(float64(side), float64(n))))
	costs := make([]float64, len(states))
	for s := range states {
		for i, rest := 0, s; i < n; i, rest = i+1, rest/side {
			if states[s] = append(states[s], float64(rest%side-reach)); states[s][i] != p.Assets[i].Start {
				costs[s] = inf
			}
		}
	}
	for t := 1; t <= p.Periods; t++ {
		prices := make([][]float64, n)
		for i, a := range p.Assets {
			for d := -2 * reach; d <= 2*reach; d++ {
				prices[i] = append(prices[i], plainTrade(a, t, float64(d)))
			}
		}
		next := slices.Repeat([]float64{inf}, len(states))
		for from, cost := range costs {
			for to := 0; to < len(states) && cost < inf; to++ {
				sum := cost
				for i := range n {
					sum += prices[i][int(states[to][i]-states[from][i])+2*reach]
				}
				next[to] = min(next[to], sum)
			}
		}
		for s, x := range states {
			costs[s] = next[s] + plainHolding(p, t, x)
		}
	}
	return slices.Min(costs)
}

func plainTrade(a Asset, t int, d float64) float64 {
	switch size := math.Abs(d); {
	case d == 0:
		return 0
	case size > a.MaxTrade.at(t, size) || a.OneWay && d*(a.End-a.Start) <= 0 || size < min(a.MinTrade, math.Abs(a.End-a.Start)):
		return math.Inf(1)
	default:
		return a.Fee.at(t, 0) + a.Linear.at(t, 0)*size + a.Impact.at(t, 0)*math.Pow(size, a.Power)
	}
}

func plainHolding(p Problem, t int, x []float64) float64 {
	for _, c := range p.Constraints {
		if sum := floats.Dot(c.Weights, x); t < p.Periods && (sum < c.Min.at(t, sum) || sum > c.Max.at(t, sum)) {
			return math.Inf(1)
		}
	}
	cost := 0.0
	for i, a := range p.Assets {
		if t == p.Periods {
			if x[i] != a.End {
				return math.Inf(1)
			}
			continue
		}
		if x[i] < a.MinPosition.at(t, x[i]) || x[i] > a.MaxPosition.at(t, x[i]) {
			return math.Inf(1)
		}
		cost += a.Tracking.at(t, 0) * math.Pow(x[i]-a.Ideal.at(t, 0), 2)
		for j := range p.Risk {
			cost += p.RiskScale.at(t, 1) * (x[i] - a.Ideal.at(t, 0)) * p.Risk[i][j] * (x[j] - p.Assets[j].Ideal.at(t, 0))
		}
	}
	return cost
}
