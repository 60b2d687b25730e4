package execution

import (
	"cmp"
	"math"
	"slices"
)

// An interval holds the numbers from low to high.
type interval struct{ low, high float64 }

// maxIntervals bounds the ranges kept for a period. Only a cap within a thousandth of the minimum trade gives more.
const maxIntervals = 1024

// ticketRange returns the sizes, with their sign, that a ticket may have in period t. It may be empty.
func (l *leg) ticketRange(t int) interval {
	switch {
	case l.minTrade == 0:
		return interval{l.down[t], l.up[t]}
	case l.up[t] > 0:
		return interval{max(l.down[t], l.minTrade), l.up[t]}
	}
	return interval{l.down[t], min(l.up[t], -l.minTrade)}
}

// moves returns the trades allowed in period t to a leg with a minimum trade: none, and a ticket.
func (l *leg) moves(t int) []interval {
	var moves []interval
	if l.down[t] <= 0 && 0 <= l.up[t] {
		moves = append(moves, interval{})
	}
	if ticket := l.ticketRange(t); ticket.low <= ticket.high+l.slack {
		moves = append(moves, interval{min(ticket.low, ticket.high), ticket.high})
	}
	return moves
}

// findViable lists the positions from which the end can be reached without a ticket below the minimum,
// and reports whether the start is one.
func (l *leg) findViable() bool {
	if l.minTrade == 0 {
		return true
	}
	gap := l.slack
	if l.whole {
		gap = 1
	}
	l.viable = make([][]interval, l.periods+1)
	l.viable[l.periods] = []interval{{l.low[l.periods], l.high[l.periods]}}
	for t := l.periods - 1; t >= 0; t-- {
		var found []interval
		for _, move := range l.moves(t + 1) {
			for _, next := range l.viable[t+1] {
				if low, high := next.low-move.high, next.high-move.low; low <= l.high[t]+l.slack && high >= l.low[t]-l.slack {
					found = append(found, interval{clamp(low, l.low[t], l.high[t]), clamp(high, l.low[t], l.high[t])})
				}
			}
		}
		slices.SortFunc(found, func(a, b interval) int { return cmp.Compare(a.low, b.low) })
		merged := found[:0]
		for _, v := range found {
			if last := len(merged) - 1; last >= 0 && v.low <= merged[last].high+gap {
				merged[last].high = max(merged[last].high, v.high)
			} else {
				merged = append(merged, v)
			}
		}
		if extra := len(merged) - maxIntervals; extra > 0 { // keep those nearest the start
			if merged = merged[extra:]; l.low[0] < l.low[l.periods] {
				merged = found[:maxIntervals]
			}
		}
		l.viable[t] = slices.Clone(merged)
	}
	return len(l.viable[0]) > 0
}

// grain is the least step of a position: a ticket, a lot, or 0.
func (l *leg) grain() float64 {
	if l.whole {
		return max(l.minTrade, 1)
	}
	return l.minTrade
}

// nearest returns the position t closest to want that can follow position x and still lead to the end.
func (l *leg) nearest(t int, x, want float64) float64 {
	if l.whole {
		want = math.Floor(want + 0.5)
	}
	low, high := l.window(t, x)
	best, distance := clamp(want, low, high), math.Inf(1)
	if l.minTrade == 0 {
		return best
	}
	for _, move := range l.moves(t) {
		for _, v := range l.viable[t] {
			if x+move.low > v.high+2*l.slack || x+move.high < v.low-2*l.slack {
				continue
			}
			y := clamp(clamp(clamp(want, v.low, v.high), x+move.low, x+move.high), low, high)
			if d := math.Abs(y - want); d < distance {
				best, distance = y, d
			}
		}
	}
	return best
}

// onTickets is within, for sizing: a leg with a minimum trade must trade in every open period.
func (l *leg) onTickets(open []bool) (*leg, bool) {
	c, ok := l.within(open)
	if !ok || l.minTrade == 0 {
		return c, ok
	}
	for t := 1; t <= l.periods; t++ {
		if ticket := c.ticketRange(t); !c.blackout(t) {
			c.down[t], c.up[t] = min(ticket.low, ticket.high), ticket.high
		}
	}
	return c, c.tighten()
}
