package execution

import "math"

// shift returns x + d, rounded toward x where need be, so that the trade from x is no larger than |d|.
func shift(x, d float64) float64 {
	y := x + d
	if math.Abs(y-x) > math.Abs(d) {
		return math.Nextafter(y, x)
	}
	return y
}

// tighten narrows low and high to the positions that can be reached from both ends, and reports
// whether there are any. Where there are none, it still leaves ranges that miss by as little as it can.
func (l *leg) tighten() bool {
	feasible := true
	// narrow takes the part of a range that lies within position t's, or else the nearest point.
	narrow := func(t int, low, high float64) {
		if max(low, l.low[t])-min(high, l.high[t]) > l.slack {
			feasible = false
		}
		l.low[t], l.high[t] = clamp(low, l.low[t], l.high[t]), clamp(high, l.low[t], l.high[t])
	}
	// The two ends of a blackout share their bounds first, so that rounding never opens it.
	for t := l.periods; t > 1; t-- {
		if l.blackout(t) {
			narrow(t-1, l.low[t], l.high[t])
		}
	}
	for t := 1; t <= l.periods; t++ {
		narrow(t, shift(l.low[t-1], l.down[t]), shift(l.high[t-1], l.up[t]))
		if l.blackout(t) && t < l.periods {
			l.low[t], l.high[t] = l.low[t-1], l.high[t-1]
		}
	}
	forward := feasible
	for t := l.periods; t > 1; t-- {
		narrow(t-1, shift(l.low[t], -l.up[t]), shift(l.high[t], -l.down[t]))
	}
	return l.findViable() && forward
}

// window returns the positions open at t after position x. It is never empty.
func (l *leg) window(t int, x float64) (low, high float64) {
	return clamp(shift(x, l.down[t]), l.low[t], l.high[t]), clamp(shift(x, l.up[t]), l.low[t], l.high[t])
}

// follow returns the path that keeps every limit and, period by period, comes closest to target.
// Where target does not trade, neither does the path, unless a limit forces it.
func (l *leg) follow(target []float64) []float64 {
	x := make([]float64, l.periods+1)
	x[0] = l.low[0]
	for t := 1; t <= l.periods; t++ {
		x[t] = l.toward(t, x[t-1], target)
	}
	return x
}

// toward returns follow's position t after position x.
func (l *leg) toward(t int, x float64, target []float64) float64 {
	if target[t] == target[t-1] || math.IsNaN(target[t]) {
		return l.nearest(t, x, x)
	}
	return l.nearest(t, x, target[t])
}

// within returns the leg with a blackout in every period that is not open, and whether the order can still be filled.
func (l *leg) within(open []bool) (*leg, bool) {
	c := l.clone()
	copy(c.low, l.floor)
	copy(c.high, l.ceiling)
	for t := 1; t <= l.periods; t++ {
		if !open[t] {
			c.down[t], c.up[t] = 0, 0
		}
	}
	return c, c.tighten()
}

// settle removes the rounding errors by which path x misses a limit, without adding a ticket.
func (l *leg) settle(x []float64) []float64 {
	c, ok := l.within(tickets(x, l.slack))
	if !ok {
		c, _ = l.within(tickets(x, 0))
	}
	return c.follow(x)
}
