package execution

import (
	"math"
	"slices"
)

// epsilon is the spacing of float64 numbers at 1.
const epsilon = 0x1p-52

// A leg is one asset's order within a basket, in the form that the stages work on. Every slice has an entry for
// t = 0…T, where trade t leads to position t. With lots, positions are counted in lots from the
// start, so that they are whole numbers and their sums exact.
type leg struct {
	periods             int
	fee, linear, impact []float64
	power               float64
	down, up            []float64 // down ≤ trade ≤ up
	weight, ideal       []float64 // a position costs weight·(ideal − x)²
	low, high           []float64 // after tighten, the positions that can be reached from both ends
	floor, ceiling      []float64 // low and high as they were stated
	whole               bool
	origin, unit        float64 // x stands for the position origin + unit·x
	slack               float64 // the rounding error of a sum of trades: positions closer than this are the same

	minTrade float64      // of a one-way leg; 0 for none
	viable   [][]interval // with a minTrade, after tighten: the positions from which the end can be reached
	soft     []softRange  // of the basket's rows that its path misses

	progress func(t int) // is told how far a pass over the periods has come; may be nil
}

// tick reports the first period of a pass and every 64th after it, or each one that has many positions.
func (l *leg) tick(t, positions int) {
	if l.progress != nil && (t%64 == 1 || positions > 1000) {
		l.progress(t)
	}
}

// newLeg states an asset in its own units, whatever its lot.
func newLeg(a *Asset, periods int) *leg {
	inf := math.Inf(1)
	spread := func(v Values, last int, absent float64) []float64 {
		out := make([]float64, periods+1)
		for t := 1; t <= last; t++ {
			out[t] = v.at(t, absent)
		}
		return out
	}
	l := &leg{
		periods: periods, power: a.power(), unit: 1,
		fee: spread(a.Fee, periods, 0), linear: spread(a.Linear, periods, 0), impact: spread(a.Impact, periods, 0),
		up: spread(a.MaxTrade, periods, inf), down: make([]float64, periods+1),
		weight: spread(a.Tracking, periods-1, 0), ideal: spread(a.Ideal, periods-1, 0),
		low: spread(a.MinPosition, periods-1, -inf), high: spread(a.MaxPosition, periods-1, inf),
		slack: epsilon * a.magnitude(periods) * float64(periods+4),
	}
	l.low[0], l.high[0], l.low[periods], l.high[periods] = a.Start, a.Start, a.End, a.End
	for t := range l.up {
		l.down[t] = -l.up[t]
		if a.OneWay && a.End >= a.Start {
			l.down[t] = 0
		}
		if a.OneWay && a.End <= a.Start {
			l.up[t] = 0
		}
	}
	l.floor, l.ceiling = slices.Clone(l.low), slices.Clone(l.high)
	return l
}

// setMinTrade closes the periods whose cap is below the least size of a trade, which is in the asset's own units.
func (l *leg) setMinTrade(size float64) {
	if size = min(size/l.unit, math.Abs(l.low[l.periods]-l.low[0])); l.whole {
		size = math.Ceil(size * (1 - 4*epsilon))
	}
	if size <= l.slack || l.whole && size == 1 {
		return
	}
	l.minTrade = size
	for t := range l.up {
		if max(l.up[t], -l.down[t]) < size-l.slack {
			l.down[t], l.up[t] = 0, 0
		}
	}
}

// inLots restates the leg in lots from its start, with its limits rounded inward.
func (l *leg) inLots(lot float64) *leg {
	w := l.clone()
	w.whole, w.origin, w.unit, w.slack = true, l.low[0], lot, 0
	// floor counts the whole lots in v − from, allowing for the rounding of decimal inputs.
	floor := func(v, from float64) float64 {
		if math.IsInf(v, 0) {
			return v
		}
		return math.Floor((v-from)/lot + min(4*epsilon*(math.Abs(v)+math.Abs(from))/lot, 0.25))
	}
	for t := range w.low {
		w.linear[t] *= lot
		w.impact[t] *= raise(lot, l.power)
		w.weight[t] *= lot * lot
		w.ideal[t] = (l.ideal[t] - w.origin) / lot
		w.down[t], w.up[t] = -floor(-l.down[t], 0), floor(l.up[t], 0)
		w.low[t], w.high[t] = -floor(-l.low[t], -w.origin), floor(l.high[t], w.origin)
	}
	w.floor, w.ceiling = slices.Clone(w.low), slices.Clone(w.high)
	return w
}

func (l *leg) clone() *leg {
	c := *l
	for _, s := range []*[]float64{&c.fee, &c.linear, &c.impact, &c.down, &c.up, &c.weight, &c.ideal, &c.low, &c.high, &c.floor, &c.ceiling} {
		*s = slices.Clone(*s)
	}
	return &c
}

// reversed returns the same order with time running backward.
func (l *leg) reversed() *leg {
	r := l.clone()
	r.down, r.up = r.up, r.down
	for t := range r.up {
		r.down[t], r.up[t] = -r.down[t], -r.up[t]
	}
	for _, byTrade := range [][]float64{r.fee, r.linear, r.impact, r.down, r.up} {
		slices.Reverse(byTrade[1:])
	}
	for _, byPosition := range [][]float64{r.weight, r.ideal, r.low, r.high, r.floor, r.ceiling} {
		slices.Reverse(byPosition)
	}
	r.soft = nil
	for _, s := range l.soft {
		r.soft = append(r.soft, softRange{backward(s.low), backward(s.high), s.price})
	}
	r.findViable()
	return r
}

// ticket is the cost of trade t for a size ≥ 0, fee included even if the size is 0.
func (l *leg) ticket(t int, size float64) float64 {
	return l.fee[t] + l.linear[t]*size + l.impact[t]*raise(size, l.power)
}

func (l *leg) tradeCost(t int, trade float64) float64 {
	if math.Abs(trade) <= l.slack {
		return 0
	}
	return l.ticket(t, math.Abs(trade))
}

func (l *leg) positionCost(t int, x float64) float64 {
	cost := l.weight[t] * (x - l.ideal[t]) * (x - l.ideal[t])
	for _, s := range l.soft {
		cost += s.price * max(s.low[t]-x, x-s.high[t], 0)
	}
	return cost
}

func (l *leg) cost(x []float64) float64 {
	sum := 0.0
	for t := 1; t <= l.periods; t++ {
		sum += l.tradeCost(t, x[t]-x[t-1]) + l.positionCost(t, x[t])
	}
	return sum
}

func (l *leg) hasFees() bool { return slices.Max(l.fee) > 0 }

func (l *leg) concave() bool { return l.power < 1 && slices.Max(l.impact) > 0 }

// convex reports whether the cost is, lots aside.
func (l *leg) convex() bool { return !l.hasFees() && !l.concave() && l.minTrade == 0 }

func (l *leg) blackout(t int) bool { return l.down[t] == 0 && l.up[t] == 0 }

// span is the width of the widest range of positions.
func (l *leg) span() float64 {
	widest := 0.0
	for t := range l.low {
		widest = max(widest, l.high[t]-l.low[t])
	}
	return widest
}

// hull returns the range of the places that the order is drawn or forced to. Clipping a path to it
// shrinks every trade and every distance from the ideal, so it holds a best path.
func (l *leg) hull() (least, most float64) {
	least, most = slices.Min(l.high), slices.Max(l.low)
	for t, w := range l.weight {
		if w > 0 {
			least, most = min(least, l.ideal[t]), max(most, l.ideal[t])
		}
		for _, s := range l.soft {
			least, most = min(least, s.high[t]), max(most, s.low[t])
		}
	}
	if l.whole {
		return max(math.Floor(least), -2*maxSize), min(math.Ceil(most), 2*maxSize)
	}
	return max(least, -2*maxSize), min(most, 2*maxSize)
}

// confined returns the leg with its positions kept within margin of the hull, and so finite.
func (l *leg) confined(margin float64) *leg {
	c := *l
	c.low, c.high = slices.Clone(l.low), slices.Clone(l.high)
	least, most := l.hull()
	for t := range c.low {
		c.low[t], c.high[t] = max(c.low[t], least-margin), min(c.high[t], most+margin)
	}
	if !l.whole {
		c.slack = max(c.slack, 4*epsilon*max(-slices.Min(c.low), slices.Max(c.high)))
	}
	return &c
}

func clamp(v, low, high float64) float64 { return max(low, min(v, high)) }
