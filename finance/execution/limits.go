package execution

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Follow returns the schedule that keeps every limit and, period by period, comes closest to the
// targets, which hold the Periods+1 positions of each asset. It makes a benchmark such as TWAP feasible.
// A constraint is kept wherever a change to that period's trades can keep it.
func (p Problem) Follow(targets [][]float64) ([][]float64, error) {
	b, err := newBasket(p)
	if err != nil {
		return nil, err
	}
	if len(targets) != len(b.legs) {
		return nil, fmt.Errorf("there are %d targets for %d assets", len(targets), len(b.legs))
	}
	paths := make([][]float64, len(b.legs))
	for i, l := range b.legs {
		if len(targets[i]) != p.Periods+1 {
			return nil, fmt.Errorf("target %d has %d positions; it needs %d", i+1, len(targets[i]), p.Periods+1)
		}
		for _, v := range targets[i] {
			paths[i] = append(paths[i], (v-l.origin)/l.unit)
		}
	}
	return b.positions(p, b.follow(paths)), nil
}

// TWAP returns the schedule that trades the same in every period, blackouts aside, as nearly as the limits allow.
func (p Problem) TWAP() ([][]float64, error) {
	return p.paced(func(_, _ int) float64 { return 1 })
}

// paced trades each asset in proportion to a pace by period, counted from 0.
func (p Problem) paced(pace func(asset, period int) float64) ([][]float64, error) {
	if err := p.checkFields(); err != nil {
		return nil, err
	}
	targets := make([][]float64, len(p.Assets))
	for i, a := range p.Assets {
		done := make([]float64, p.Periods+1)
		for t := range p.Periods {
			if done[t+1] = done[t]; a.MaxTrade.at(t+1, 1) > 0 {
				done[t+1] += pace(i, t)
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

// A Limit is one kind of limit that a schedule stands against.
type Limit struct {
	Asset   int    // its index, or −1 for a constraint
	Field   string // max_trade, blackout, min_position or max_position; or the constraint's name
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
	for k, c := range p.Constraints {
		limit, sums, near := Limit{Asset: -1, Field: c.label(k)}, make([]float64, p.Periods+1), 0.0
		for i, w := range c.Weights {
			floats.AddScaled(sums, w, positions[i])
			near = max(near, math.Abs(w)*max(p.Assets[i].Lot, 1e-6*(slices.Max(positions[i])-slices.Min(positions[i]))))
		}
		for t := 1; t < p.Periods; t++ {
			if min(sums[t]-c.Min.at(t, -inf), c.Max.at(t, inf)-sums[t]) <= near {
				limit.Periods = append(limit.Periods, t)
			}
		}
		if limit.Periods != nil {
			limits = append(limits, limit)
		}
	}
	return limits
}
