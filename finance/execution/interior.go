package execution

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	interiorTolerance  = 1e-10 // of the duality gap and the residuals, relative to the cost
	interiorIterations = 120
)

// A variable of the interior-point method lies between two bounds, each with a multiplier.
// The distances to the bounds are kept apart from the value, so that they never round to zero.
type variable struct {
	value, scale      float64
	free              bool
	above, below      float64 // the distances to the lower and the upper bound
	zLow, zHigh       float64
	slope, curvature  float64 // of the Lagrangian, bounds aside
	gradient, hessian float64 // the same with the barrier
	reach             float64 // how far up a negative slope may lead
	step              float64
	aimLow, aimHigh   float64 // what distance × multiplier should become
}

// newVariable starts near value but inside its bounds, with distance × multiplier = mu at each.
func newVariable(value, low, high, scale, mu float64) variable {
	if !(high-low > 1e-11*scale) {
		return variable{value: low}
	}
	margin := min((high-low)/4, scale/2)
	v := variable{value: clamp(value, low+margin, high-margin), scale: min(scale, high-low), free: true}
	v.above, v.below = max(v.value-low, margin), max(high-v.value, margin)
	v.zLow, v.zHigh, v.reach = mu/v.above, mu/v.below, v.scale
	return v
}

// dualSteps returns the changes of the multipliers that go with the step.
func (v *variable) dualSteps() (low, high float64) {
	return (v.aimLow-v.zLow*v.step)/v.above - v.zLow, (v.aimHigh+v.zHigh*v.step)/v.below - v.zHigh
}

// An interior solves a convex basket, ignoring fees and lots, by the primal-dual interior-point method of Mehrotra (1992).
// Each trade is split into a purchase and a sale, which makes its cost smooth, and is tied to the
// positions by x_t − x_{t−1} = buy_t − sell_t, with multiplier price_t. Slices are indexed by t·n + asset.
// A row is tied likewise, by Σ weight·x_t = level_t + over_t − under_t, where the level keeps its bounds. The other two
// are elastic variables at a high price, so that there is always a solution. These are indexed by t·rows + row.
type interior struct {
	*basket
	n                   int
	all                 []variable
	x, buy, sell        []variable // parts of all; positions are measured from the start
	price, excess       []float64  // excess is by how much the tie is broken
	regularisation      []float64  // for each asset, the dual regularisation of its ties, which keeps a blackout solvable
	level, over, under  []variable // parts of all
	rowPrice, rowExcess []float64
	rowRegularisation   float64
	lastRowResidual     float64
	kkt                 *kkt
	solver              kktSolver
	free                int
}

func newInterior(b *basket, from [][]float64) *interior {
	n, size := len(b.legs), len(b.legs)*(b.periods+1)
	rows := len(b.rows) * (b.periods + 1)
	p := &interior{basket: b, n: n, all: make([]variable, 3*size+3*rows), price: make([]float64, size),
		excess: make([]float64, size), regularisation: make([]float64, n), rowPrice: make([]float64, rows), rowExcess: make([]float64, rows)}
	p.kkt, p.solver = newKKT(b)
	p.x, p.buy, p.sell = p.all[:size], p.all[size:2*size], p.all[2*size:3*size]
	p.level, p.over, p.under = p.all[3*size:][:rows], p.all[3*size+rows:][:rows], p.all[3*size+2*rows:]
	mu := max(b.startingCost(from)/float64(size), 1e-200)
	for i, l := range b.legs {
		scale := b.scale(i)
		pace := scale / float64(b.periods)
		l = l.confined(b.leeway(i))
		p.regularisation[i] = 1e-14 * pace * pace / mu
		for t := 1; t <= b.periods; t++ {
			k, trade := t*n+i, from[i][t]-from[i][t-1]
			down, up := max(l.down[t], l.low[t]-l.high[t-1]), min(l.up[t], l.high[t]-l.low[t-1])
			p.x[k] = newVariable(from[i][t]-l.low[0], l.low[t]-l.low[0], l.high[t]-l.low[0], scale, mu)
			p.buy[k] = newVariable(trade, max(down, 0), max(up, 0), pace, mu)
			p.sell[k] = newVariable(-trade, max(-up, 0), max(-down, 0), pace, mu)
		}
	}
	p.addRows(from, mu)
	for k := range p.all {
		if p.all[k].free {
			p.free++
		}
	}
	return p
}

// startingCost is the size of the costs that the method will meet on its way from some paths.
func (b *basket) startingCost(from [][]float64) float64 {
	return b.plainCost(from) + b.typicalCost*min(b.violation(from), 1)
}

// elasticPrice is the cost of missing a row by its whole size. It must exceed the row's multiplier.
func (b *basket) elasticPrice() float64 { return 1e4 * b.typicalCost }

// addRows starts the rows' variables, which like the positions are measured from the start.
func (p *interior) addRows(from [][]float64, mu float64) {
	const far = 1e4 // times a row's size, for a bound that is not there
	p.rowRegularisation = 1e-7 / (mu * float64(p.n*p.periods*p.periods))
	for c, r := range p.rows {
		sums := r.sums(from)
		for t := 1; t < p.periods; t++ {
			k := t*len(p.rows) + c
			p.level[k] = newVariable(sums[t]-sums[0], max(r.low[t]-sums[0], -far), min(r.high[t]-sums[0], far), 1, mu)
			p.over[k] = newVariable(0, 0, far, 2*mu/p.elasticPrice(), mu)
			p.over[k].scale, p.over[k].reach = 1, 1
			p.under[k] = p.over[k]
		}
	}
}

// relax returns the best paths when fees and lots are ignored, which keep the limits only to rounding,
// and reports whether the method converged. Impact must be convex.
func (b *basket) relax(ctx context.Context, from [][]float64) ([][]float64, bool, error) {
	p := newInterior(b, from)
	best, least, floor := from, math.Inf(1), 1e-14*b.startingCost(from)
	if b.rows != nil {
		floor = max(floor, 1e-4*b.typicalCost*min(b.violation(from), 1)) // phase I ends at no cost
	}
	for iteration := range interiorIterations {
		b.tick(iteration, max(iteration+1, 30))
		if err := ctx.Err(); err != nil {
			return nil, false, err
		}
		cost := p.differentiate()
		gap, residual := p.errors()
		if miss := (gap + residual) / (cost + floor); miss < least {
			best, least = p.paths(), miss
		}
		if p.loosenRows(gap); least <= max(interiorTolerance, b.tolerance/10) || !(gap > 1e-16*(cost+floor)) || !p.factor() {
			break
		}
		p.advance(gap, residual)
	}
	return best, p.free == 0 || least <= max(1e-7, b.tolerance/10), nil
}

func (p *interior) paths() [][]float64 {
	paths := make([][]float64, p.n)
	for i, l := range p.legs {
		paths[i] = make([]float64, p.periods+1)
		for t := range paths[i] {
			paths[i][t] = l.low[0] + p.x[t*p.n+i].value
		}
	}
	return paths
}

// differentiate sets the slopes, curvatures and excesses, and returns the cost.
func (p *interior) differentiate() float64 {
	cost, d := 0.0, make([]float64, p.n)
	for t := 1; t <= p.periods; t++ {
		for i, l := range p.legs {
			d[i] = p.x[t*p.n+i].value + (l.low[0] - l.ideal[t])
		}
		for i, l := range p.legs {
			k := t*p.n + i
			x, buy, sell := &p.x[k], &p.buy[k], &p.sell[k]
			cost += buy.priceTrade(l, t, p.price[k]) + sell.priceTrade(l, t, -p.price[k])
			p.excess[k] = 0
			if x.free || p.x[k-p.n].free || buy.free || sell.free {
				p.excess[k] = x.value - p.x[k-p.n].value - buy.value + sell.value
			}
			if t == p.periods {
				continue
			}
			marginal := l.weight[t]*d[i] + p.coupling(t, i, d)
			cost += marginal * d[i]
			x.slope, x.curvature = 2*marginal-p.price[k]+p.price[k+p.n], 2*l.weight[t]
		}
		if t < p.periods {
			cost += p.priceRows(t)
		}
	}
	return math.Abs(cost)
}

// priceRows does the same for the rows of period t.
func (p *interior) priceRows(t int) (cost float64) {
	for c, r := range p.rows {
		k := t*len(p.rows) + c
		price, elastic := p.rowPrice[k], p.elasticPrice()
		p.level[k].slope, p.over[k].slope, p.under[k].slope = price, elastic+price, elastic-price
		p.rowExcess[k] = p.under[k].value - p.over[k].value - p.level[k].value
		for i, w := range r.weights {
			p.rowExcess[k] += w * p.x[t*p.n+i].value
			p.x[t*p.n+i].slope -= w * price
		}
		cost += elastic * (p.over[k].above + p.under[k].above)
	}
	return cost
}

// priceTrade sets the slope and curvature of a purchase or sale in period t, and returns its cost.
func (v *variable) priceTrade(l *leg, t int, price float64) float64 {
	size := max(v.value, v.above)
	if size == 0 {
		return 0
	}
	impact := l.impact[t] * raise(size, l.power)
	v.slope = l.linear[t] + l.power*impact/size + price
	v.curvature = l.power * (l.power - 1) * impact / size / size
	// Near zero a power just above 1 has a slope that turns positive only at sizes too small to matter.
	if v.reach = v.scale; v.slope < 0 && l.power < 1.5 && v.curvature > 0 {
		v.reach = min(v.scale, size*(raise(1-v.slope*size/(l.power*impact), 1/(l.power-1))-1))
	}
	return l.linear[t]*size + impact
}

// errors returns the duality gap, and what the unmet conditions of optimality may add to it.
func (p *interior) errors() (gap, residual float64) {
	for k := range p.all {
		if v := &p.all[k]; v.free {
			own := v.above*v.zLow + v.below*v.zHigh
			gap += own
			// A slope is worth no more than it gains over the variable's range.
			room := min(v.above, v.scale)
			if v.slope < 0 {
				room = min(v.below, v.reach)
			}
			residual += max(math.Abs(v.slope)*room-own, 0)
		}
	}
	for k, excess := range p.excess {
		residual += math.Abs(excess * p.price[k])
	}
	return gap, residual + p.rowResidual()
}

func (p *interior) rowResidual() (residual float64) {
	for k, excess := range p.rowExcess {
		residual += math.Abs(excess * p.rowPrice[k])
	}
	return residual
}

// loosenRows lowers the rows' regularisation if their residual has stalled. A step moves a multiplier by at most
// excess / regularisation, and those of nearly dependent rows have far to go on a tiny excess.
func (p *interior) loosenRows(gap float64) {
	residual := p.rowResidual()
	if residual > gap && residual > p.lastRowResidual/2 {
		p.rowRegularisation /= 10
	}
	p.lastRowResidual = residual
}

// factor prepares Newton's equations, and reports whether they can be solved.
func (p *interior) factor() bool {
	for k := range p.all {
		v := &p.all[k]
		v.hessian = math.Inf(1)
		if v.free {
			v.hessian = v.curvature + v.zLow/v.above + v.zHigh/v.below
		}
	}
	for k := p.n; k < len(p.x); k++ {
		p.kkt.tradeInverse[k] = 1/p.buy[k].hessian + 1/p.sell[k].hessian + p.regularisation[k%p.n]
		p.kkt.hessian[k] = min(p.x[k].hessian, 1e20/p.regularisation[k%p.n])
	}
	for k := range p.level {
		p.kkt.rowInverse[k] = 1/p.level[k].hessian + 1/p.over[k].hessian + 1/p.under[k].hessian + p.rowRegularisation
	}
	return p.solver.factor()
}

// direction solves Newton's equations for the variables' aims, and returns the longest step, up to 1,
// that keeps distances and multipliers positive.
func (p *interior) direction() float64 {
	for k := range p.all {
		if v := &p.all[k]; v.free {
			v.gradient = v.slope - v.aimLow/v.above + v.aimHigh/v.below
		}
	}
	c := p.kkt
	for k := p.n; k < len(p.x); k++ {
		c.gradient[k] = p.x[k].gradient
		c.drift[k] = p.sell[k].gradient/p.sell[k].hessian - p.buy[k].gradient/p.buy[k].hessian - p.excess[k]
	}
	for k := range p.level {
		level, over, under := &p.level[k], &p.over[k], &p.under[k]
		c.rowDrift[k] = under.gradient/under.hessian - over.gradient/over.hessian - level.gradient/level.hessian - p.rowExcess[k]
	}
	p.solver.solve()
	for k, dual := range c.rowDual {
		level, over, under := &p.level[k], &p.over[k], &p.under[k]
		level.step, over.step, under.step = -(level.gradient+dual)/level.hessian, -(over.gradient+dual)/over.hessian, -(under.gradient-dual)/under.hessian
	}
	for k := p.n; k < len(p.x); k++ {
		p.x[k].step = c.step[k]
		p.buy[k].step = -(p.buy[k].gradient + c.dual[k]) / p.buy[k].hessian
		p.sell[k].step = -(p.sell[k].gradient - c.dual[k]) / p.sell[k].hessian
	}
	worst := 1.0
	for k := range p.all {
		if v := &p.all[k]; v.free {
			low, high := v.dualSteps()
			worst = max(worst, -v.step/v.above, v.step/v.below, -low/v.zLow, -high/v.zHigh)
		}
	}
	return 1 / worst
}

// advance takes one predictor-corrector step.
func (p *interior) advance(gap, residual float64) {
	for k := range p.all {
		p.all[k].aimLow, p.all[k].aimHigh = 0, 0
	}
	length, predicted := p.direction(), 0.0
	for k := range p.all {
		if v := &p.all[k]; v.free {
			low, high := v.dualSteps()
			predicted += (v.above+length*v.step)*(v.zLow+length*low) + (v.below-length*v.step)*(v.zHigh+length*high)
		}
	}
	// The gap must not close far ahead of the residuals, or the steps jam against the bounds.
	ratio := predicted / gap
	aim := max(ratio*ratio*ratio*gap, min(0.01*residual, 0.5*gap)) / float64(2*p.free)
	for k := range p.all {
		if v := &p.all[k]; v.free {
			low, high := v.dualSteps()
			v.aimLow, v.aimHigh = aim-length*v.step*low, aim+length*v.step*high
		}
	}
	length = 0.99 * p.direction()
	for k := range p.all {
		if v := &p.all[k]; v.free {
			low, high := v.dualSteps()
			v.zLow, v.zHigh = v.zLow+length*low, v.zHigh+length*high
			v.value, v.above, v.below = v.value+length*v.step, v.above+length*v.step, v.below-length*v.step
		}
	}
	floats.AddScaled(p.price, length, p.kkt.dual)
	floats.AddScaled(p.rowPrice, length, p.kkt.rowDual)
}
