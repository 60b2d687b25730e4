package execution

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// Follow returns the schedule that keeps every limit and, period by period, comes closest to the
// targets, which hold the Periods+1 positions of each asset. It makes a benchmark such as TWAP feasible.
func (p Problem) Follow(targets [][]float64) ([][]float64, error) {
	b, err := newBasket(p)
	if err != nil {
		return nil, err
	}
	if len(targets) != len(b.legs) {
		return nil, fmt.Errorf("there are %d targets for %d assets", len(targets), len(b.legs))
	}
	positions := make([][]float64, len(b.legs))
	for i, l := range b.legs {
		if len(targets[i]) != p.Periods+1 {
			return nil, fmt.Errorf("target %d has %d positions; it needs %d", i+1, len(targets[i]), p.Periods+1)
		}
		x := make([]float64, p.Periods+1)
		for t, v := range targets[i] {
			x[t] = (v - l.origin) / l.unit
		}
		positions[i] = l.positions(&p.Assets[i], l.follow(x))
	}
	return positions, nil
}

// Paced returns the schedule that trades in proportion to a repeating curve, blackouts aside, as nearly as the limits allow.
// A flat curve gives TWAP, and a volume curve VWAP.
func (p Problem) Paced(curve Values) ([][]float64, error) {
	if err := p.checkFields(); err != nil {
		return nil, err
	}
	if len(curve) == 0 {
		curve = Values{1}
	}
	targets := make([][]float64, len(p.Assets))
	for i, a := range p.Assets {
		done := make([]float64, p.Periods+1)
		for t := range p.Periods {
			if done[t+1] = done[t]; a.MaxTrade.at(t+1, 1) > 0 {
				done[t+1] += curve[t%len(curve)]
			}
		}
		if total := done[p.Periods]; total > 0 {
			floats.Scale((a.End-a.Start)/total, done)
		}
		floats.AddConst(a.Start, done)
		targets[i] = done
	}
	return p.Follow(targets)
}

// A Limit is one kind of limit that a schedule of one asset stands against.
type Limit struct {
	Asset   int    // its index
	Field   string // max_trade, blackout, min_position or max_position
	Periods []int  // counted from 1
}

// binding lists the limits that a schedule touches, or with lots comes within one lot of.
func (p Problem) binding(positions [][]float64) []Limit {
	var limits []Limit
	inf := math.Inf(1)
	for i := range p.Assets {
		a, x := &p.Assets[i], positions[i]
		near := max(1e-9*farthest(x, make([]float64, len(x))), a.Lot*(1-1e-9))
		for _, kind := range []struct {
			field string
			binds func(t int) bool
		}{
			{"max_trade", func(t int) bool {
				return a.MaxTrade.at(t, inf) > 0 && a.MaxTrade.at(t, inf)-math.Abs(x[t]-x[t-1]) <= near
			}},
			{"blackout", func(t int) bool { return a.MaxTrade.at(t, inf) == 0 }},
			{"min_position", func(t int) bool { return t < p.Periods && x[t]-a.MinPosition.at(t, -inf) <= near }},
			{"max_position", func(t int) bool { return t < p.Periods && a.MaxPosition.at(t, inf)-x[t] <= near }},
		} {
			limit := Limit{Asset: i, Field: kind.field}
			for t := 1; t <= p.Periods; t++ {
				if kind.binds(t) {
					limit.Periods = append(limit.Periods, t)
				}
			}
			if limit.Periods != nil {
				limits = append(limits, limit)
			}
		}
	}
	return limits
}
