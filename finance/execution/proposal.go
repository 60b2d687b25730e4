package execution

import (
	"math"
	"slices"

	"github.com/tailpath/tailpath/sampler"
)

const logRootTwoPi = 0.9189385332046727

// A proposal is a quadratic approximation of a leg's cost, from which the sampler draws:
// trade t costs tradeWeight·Δ², and all that follows from position t on costs curvature·(x − centre)².
type proposal struct {
	*leg
	tradeWeight, curvature, centre []float64
	idle                           []float64 // the probability of proposing no trade
	best                           []float64 // if not nil, draws are centred on this path
}

func newProposal(l *leg) *proposal {
	n := l.periods + 1
	g := &proposal{l, make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n), nil}
	least, most := slices.Min(l.low), slices.Max(l.high)
	pace := max((most-least)/float64(l.periods), 1e-50)
	for t := 1; t < n; t++ {
		size := pace
		if l.fee[t] > 0 || l.minTrade > 0 {
			size = clamp(max(l.bestTicket(t), l.minTrade), pace, pace*float64(l.periods))
			size = max(pace, min(size, max(l.up[t], -l.down[t])))
			g.idle[t] = clamp(1-pace/size, 0.1, 0.9)
		}
		g.tradeWeight[t] = l.ticket(t, size) / (size * pace)
	}
	largest := max(slices.Max(g.tradeWeight), slices.Max(l.weight), 1e-100)
	for t := 1; t < n; t++ {
		g.tradeWeight[t] = max(g.tradeWeight[t], 1e-9*largest)
		if l.blackout(t) {
			g.tradeWeight[t] = 1e9 * largest
		}
	}
	g.riccati(1e9 * largest)
	return g
}

// riccati sets curvature and centre by the Riccati recursion, keeping the centre where the end can still be reached.
func (g *proposal) riccati(pinned float64) {
	low, high := g.low[g.periods], g.high[g.periods]
	g.curvature[g.periods], g.centre[g.periods] = pinned, low
	for t := g.periods - 1; t >= 0; t-- {
		low, high = max(low-g.up[t+1], g.floor[t]), min(high-g.down[t+1], g.ceiling[t])
		g.curvature[t], g.centre[t] = pinned, g.low[t]
		if g.low[t] < g.high[t] {
			g.curvature[t] = g.weight[t] + 1/(1/g.tradeWeight[t+1]+1/g.curvature[t+1])
			g.centre[t] = clamp(g.centre[t+1]+(g.ideal[t]-g.centre[t+1])*(g.weight[t]/g.curvature[t]), low, high)
		}
	}
}

// centreOn makes the proposal draw around a path: its quadratic then prices the distance from that path's trades and positions.
func (g *proposal) centreOn(best []float64) *proposal {
	if best == nil {
		return g
	}
	g.best, g.centre = best, best
	for t, trades := range tickets(best, g.slack) {
		if g.idle[t] > 0 {
			if g.idle[t] = 0.8; trades {
				g.idle[t] = 0.2
			}
		}
	}
	return g
}

// bestTicket returns the size of trade t that costs the least for each share.
func (l *leg) bestTicket(t int) float64 {
	if l.power <= 1 || l.impact[t] == 0 {
		return math.Inf(1)
	}
	return math.Pow(l.fee[t]/(l.impact[t]*(l.power-1)), 1/l.power)
}

// aim returns the position t that the proposal prefers after position x.
func (g *proposal) aim(t int, x float64) float64 {
	if g.best != nil {
		x += g.best[t] - g.best[t-1]
	}
	return x + (g.centre[t]-x)*(g.curvature[t]/(g.tradeWeight[t]+g.curvature[t]))
}

// path returns the feasible path that always takes the proposal's aim.
func (g *proposal) path() []float64 {
	x := slices.Clone(g.low)
	for t := 1; t <= g.periods; t++ {
		low, high := g.window(t, x[t-1])
		x[t] = clamp(g.aim(t, x[t-1]), low, high)
	}
	return g.follow(x)
}

// costToGo is the proposal's cost of all that follows position t, that position's own cost aside.
func (g *proposal) costToGo(t int, x float64) float64 {
	if g.low[t] == g.high[t] {
		return 0
	}
	return g.curvature[t]*(x-g.centre[t])*(x-g.centre[t]) - g.positionCost(t, x)
}

// propose draws a feasible position t after position x, and returns minus the log of its density.
// Whole positions are drawn as real numbers and rounded, as is a ticket below the minimum.
// Where there is a fee, making no trade
// has a probability of its own, and is measured as one standard deviation of trades.
func (g *proposal) propose(r *sampler.Rand, t int, x, temperature float64) (next, logWeight float64) {
	low, high := g.window(t, x)
	if high-low <= g.slack {
		return clamp(x, low, high), 0
	}
	mean, sd, margin := g.aim(t, x), math.Sqrt(temperature/(2*(g.tradeWeight[t]+g.curvature[t]))), 0.0
	if g.whole {
		sd, margin = max(sd, 0.4), 0.5
	}
	if idle := g.idle[t]; idle > 0 && g.nearest(t, x, x) == x {
		if r.Float64() < idle {
			return x, -math.Log(idle)
		}
		switch logWeight = -math.Log(1 - idle); {
		case g.best == nil:
			mean = x + (mean-x)/(1-idle)
		case idle > 0.5: // the best path rests here: bring some or all of its next ticket forward
			mean += (g.best[min(t+1, g.periods)] - g.best[t]) * min(2*r.Float64(), 1)
		}
	}
	switch width := high - low + 2*margin; {
	case width < 1e-3*sd:
		next, logWeight = low-margin+width*r.Float64(), logWeight+math.Log(width/sd)
	case low < mean-6*sd && mean+6*sd < high:
		z := r.NormFloat64()
		next, logWeight = mean+sd*z, logWeight+z*z/2+logRootTwoPi
	default:
		// A mean far outside the window would put every draw on its edge.
		mean = clamp(mean, low-20*sd, high+20*sd)
		z, logMass := r.TruncatedNormal((low-margin-mean)/sd, (high+margin-mean)/sd)
		next, logWeight = mean+sd*z, logWeight+logMass+z*z/2+logRootTwoPi
	}
	return g.nearest(t, x, next), logWeight
}
