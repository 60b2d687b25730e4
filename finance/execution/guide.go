package execution

import (
	"math"
	"slices"

	"github.com/tailpath/tailpath/sampler"
)

const logRootTwoPi = 0.9189385332046727

// A guide is a quadratic stand-in for a leg's cost, from which the sampler draws its proposals:
// trade t costs spring·Δ², and all that follows from position t on costs pull·(x − centre)².
type guide struct {
	*leg
	spring, pull, centre []float64
	idle                 []float64 // the chance of proposing no trade
}

func newGuide(l *leg) *guide {
	n := l.periods + 1
	g := &guide{l, make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)}
	least, most := slices.Min(l.low), slices.Max(l.high)
	pace := max((most-least)/float64(l.periods), 1e-50)
	for t := 1; t < n; t++ {
		size := pace
		if l.fee[t] > 0 {
			size = clamp(l.bestTicket(t), pace, pace*float64(l.periods))
			size = max(pace, min(size, max(l.up[t], -l.down[t])))
			g.idle[t] = clamp(1-pace/size, 0.1, 0.9)
		}
		g.spring[t] = l.ticket(t, size) / (size * pace)
	}
	stiffest := max(slices.Max(g.spring), slices.Max(l.weight), 1e-100)
	for t := 1; t < n; t++ {
		g.spring[t] = max(g.spring[t], 1e-9*stiffest)
		if l.blackout(t) {
			g.spring[t] = 1e9 * stiffest
		}
	}
	g.lookAhead(1e9 * stiffest)
	return g
}

// lookAhead sets pull and centre from the end back, keeping the centre where the end can still be reached.
func (g *guide) lookAhead(rigid float64) {
	low, high := g.low[g.periods], g.high[g.periods]
	g.pull[g.periods], g.centre[g.periods] = rigid, low
	for t := g.periods - 1; t >= 0; t-- {
		low, high = max(low-g.up[t+1], g.floor[t]), min(high-g.down[t+1], g.ceiling[t])
		g.pull[t], g.centre[t] = rigid, g.low[t]
		if g.low[t] < g.high[t] {
			g.pull[t] = g.weight[t] + 1/(1/g.spring[t+1]+1/g.pull[t+1])
			g.centre[t] = clamp(g.centre[t+1]+(g.ideal[t]-g.centre[t+1])*(g.weight[t]/g.pull[t]), low, high)
		}
	}
}

// bestTicket returns the size of trade t that costs the least for each share.
func (l *leg) bestTicket(t int) float64 {
	if l.power <= 1 || l.impact[t] == 0 {
		return math.Inf(1)
	}
	return math.Pow(l.fee[t]/(l.impact[t]*(l.power-1)), 1/l.power)
}

// aim returns the position t that the guide prefers after position x.
func (g *guide) aim(t int, x float64) float64 {
	return x + (g.centre[t]-x)*(g.pull[t]/(g.spring[t]+g.pull[t]))
}

// path returns the feasible path that always takes the guide's aim.
func (g *guide) path() []float64 {
	x := slices.Clone(g.low)
	for t := 1; t <= g.periods; t++ {
		low, high := g.window(t, x[t-1])
		x[t] = clamp(g.aim(t, x[t-1]), low, high)
	}
	return g.follow(x)
}

// outlook is the guide's cost of all that follows position t, that position's own cost aside.
func (g *guide) outlook(t int, x float64) float64 {
	if g.low[t] == g.high[t] {
		return 0
	}
	return g.pull[t]*(x-g.centre[t])*(x-g.centre[t]) - g.positionCost(t, x)
}

// propose draws a feasible position t after position x, and returns minus the log of its density.
// Whole positions are drawn as real numbers and rounded. Where there is a fee, making no trade
// has a probability of its own, and is measured as one standard deviation of trades.
func (g *guide) propose(r *sampler.Rand, t int, x, temperature float64) (next, logWeight float64) {
	low, high := g.window(t, x)
	if high-low <= g.slack {
		return clamp(x, low, high), 0
	}
	mean, sd, margin := g.aim(t, x), math.Sqrt(temperature/(2*(g.spring[t]+g.pull[t]))), 0.0
	if g.whole {
		sd, margin = max(sd, 0.4), 0.5
	}
	if idle := g.idle[t]; idle > 0 && low <= x && x <= high {
		if r.Float64() < idle {
			return x, -math.Log(idle)
		}
		mean, logWeight = x+(mean-x)/(1-idle), -math.Log(1-idle)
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
	if g.whole {
		next = math.Floor(next + 0.5)
	}
	return clamp(next, low, high), logWeight
}
