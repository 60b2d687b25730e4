package execution

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/internal/plansize"
	"github.com/tailpath/tailpath/internal/text"
)

// A Constraint limits a basket while it trades: Min ≤ Σ Weights·x_t ≤ Max, for t = 1…T−1.
// It is kept to a billionth of the weighted size of the orders.
type Constraint struct {
	Name     string    // for messages; may be empty
	Weights  []float64 // one for each asset
	Min, Max Values    // one value, or T−1; an infinite one is no limit
}

func (c *Constraint) label(index int) string {
	if c.Name == "" {
		return fmt.Sprint("constraint ", index+1)
	}
	return text.Clean(c.Name)
}

func (c *Constraint) series() []series {
	inf := math.Inf(1)
	return []series{{"min", &c.Min, true, -inf, maxCost, -inf}, {"max", &c.Max, true, -maxCost, inf, inf}}
}

func (c *Constraint) check(periods, assets int) error {
	if len(c.Weights) != assets {
		return fmt.Errorf("weights lists %s; it needs %d, one for each asset", text.Plural(len(c.Weights), "number"), assets)
	}
	for i, w := range c.Weights {
		if err := checkRange(fmt.Sprint("weight ", i+1), w, -maxSize, maxSize); err != nil {
			return err
		}
	}
	for _, s := range c.series() {
		if err := s.check(periods); err != nil {
			return err
		}
	}
	for t := 1; t < periods; t++ {
		if least, most := c.Min.at(t, math.Inf(-1)), c.Max.at(t, math.Inf(1)); least > most {
			return fmt.Errorf("in period %d min (%s) is above max (%s)", t, text.Quantity(least), text.Quantity(most))
		}
	}
	return nil
}

func (p Problem) checkConstraints() error {
	if err := plansize.CheckConstraints(p.Periods, len(p.Assets), len(p.Constraints)); err != nil {
		return err
	}
	for k := range p.Constraints {
		if err := p.Constraints[k].check(p.Periods, len(p.Assets)); err != nil {
			return fmt.Errorf("%s: %w", p.Constraints[k].label(k), err)
		}
	}
	return nil
}

// rowTolerance is by how much a row may be missed, and rowRounding the rounding error of its sum.
const rowTolerance, rowRounding = 1e-9, 1e-14

// A row is a constraint in the legs' units, divided by its size: the weighted sum of how far the legs must move.
type row struct {
	weights   []float64
	low, high []float64 // for t = 0…T
	size      float64
}

func (b *basket) newRow(c *Constraint) row {
	r := row{weights: make([]float64, len(b.legs)), low: make([]float64, b.periods+1), high: make([]float64, b.periods+1)}
	var origin, start, magnitude, forced float64
	for i, l := range b.legs {
		least, most := l.hull()
		r.weights[i] = c.Weights[i] * l.unit
		r.size += math.Abs(r.weights[i]) * (most - least)
		origin, start = origin+c.Weights[i]*l.origin, start+r.weights[i]*l.low[0]
		magnitude += math.Abs(c.Weights[i] * l.position(l.low[0]))
	}
	for t := range r.low {
		if r.low[t], r.high[t] = math.Inf(-1), math.Inf(1); t > 0 && t < b.periods {
			r.low[t], r.high[t] = c.Min.at(t, r.low[t])-origin, c.Max.at(t, r.high[t])-origin
		}
		forced = max(forced, r.miss(t, start))
	}
	if r.size = max(r.size, forced, 1e-5*magnitude); r.size < 1e-100 {
		r.size = 1
	}
	for _, v := range [][]float64{r.weights, r.low, r.high} {
		floats.Scale(1/r.size, v)
	}
	return r
}

// miss is how far a sum lies outside the row's bounds in period t.
func (r *row) miss(t int, sum float64) float64 { return max(r.low[t]-sum, sum-r.high[t], 0) }

// sums returns the row's value in each period.
func (r *row) sums(paths [][]float64) []float64 {
	sums := make([]float64, len(r.low))
	for i, w := range r.weights {
		floats.AddScaled(sums, w, paths[i])
	}
	return sums
}

// worst returns the most by which the paths miss the row.
func (r *row) worst(paths [][]float64) (miss float64) {
	for t, sum := range r.sums(paths) {
		if m := r.miss(t, sum); m > miss {
			miss = m
		}
	}
	return miss
}

// violation adds up by how much the paths miss the rows, beyond the tolerance.
func (b *basket) violation(paths [][]float64) float64 {
	total := 0.0
	for _, r := range b.rows {
		for t, sum := range r.sums(paths) {
			total += max(r.miss(t, sum)-rowTolerance, 0)
		}
	}
	return total
}

// penalty is the cost of a unit of violation: so high that a search puts the rows first (an exact penalty).
func (b *basket) penalty() float64 { return b.typicalCost / rowTolerance }

// A softRange charges a leg for each unit by which a position is outside it.
type softRange struct {
	low, high []float64
	price     float64
}

// keepRows narrows l, which is leg i, to the positions that keep the rows while the other legs stay on their paths.
// Where its own path misses a row, it may stay, at a price.
func (b *basket) keepRows(l *leg, i int, paths [][]float64) {
	x := paths[i]
	for _, r := range b.rows {
		w := r.weights[i]
		if w == 0 {
			continue
		}
		soft, missed := softRange{r.sums(paths), make([]float64, len(x)), b.penalty() * math.Abs(w)}, false
		for t, sum := range soft.low {
			low, high := x[t]+(r.low[t]-rowRounding-sum)/w, x[t]+(r.high[t]+rowRounding-sum)/w
			if low, high = min(low, high), max(low, high); r.miss(t, sum) > rowTolerance {
				missed = true
			} else {
				low, high = min(low, x[t]), max(high, x[t])
			}
			soft.low[t], soft.high[t] = low, high
			if l.whole {
				low, high = math.Ceil(low), math.Floor(high)
			}
			l.floor[t], l.ceiling[t] = max(l.floor[t], min(low, x[t])), min(l.ceiling[t], max(high, x[t]))
			l.low[t], l.high[t] = max(l.low[t], l.floor[t]), min(l.high[t], l.ceiling[t])
		}
		if missed {
			l.soft = append(l.soft, soft)
		}
	}
	l.tighten()
}

// repair moves positions t, one leg at a time, until they keep the rows or no move helps. It prefers the move that
// mends the most for the distance, and a leg that already has a ticket.
func (b *basket) repair(paths [][]float64, t int) {
	sums := make([]float64, len(b.rows))
	for k, r := range b.rows {
		for i, w := range r.weights {
			sums[k] += w * paths[i][t]
		}
	}
	missAfter := func(i int, move float64) (total float64) {
		for k := range b.rows {
			total += b.rows[k].miss(t, sums[k]+b.rows[k].weights[i]*move)
		}
		return total
	}
	for range 4*len(b.legs) + 16*len(b.rows) {
		miss := missAfter(0, 0)
		if miss <= rowRounding {
			return
		}
		best, to, merit := -1, 0.0, 0.0
		for i, l := range b.legs {
			from, x := paths[i][t-1], paths[i][t]
			for k, r := range b.rows {
				if r.weights[i] == 0 || r.miss(t, sums[k]) == 0 {
					continue
				}
				need := (clamp(sums[k], r.low[t], r.high[t]) - sums[k]) / r.weights[i]
				for _, want := range []float64{x + need, x + need + math.Copysign(l.grain()/2, need)} {
					y := l.nearest(t, from, want)
					gain := miss - missAfter(i, y-x)
					score := gain * gain / (math.Abs(r.weights[i]*(y-x)) + rowRounding)
					if x == from {
						score *= 1e-3
					}
					if gain > rowRounding/4 && score > merit {
						best, to, merit = i, y, score
					}
				}
			}
		}
		if best < 0 {
			return
		}
		for k, r := range b.rows {
			sums[k] += r.weights[best] * (to - paths[best][t])
		}
		paths[best][t] = to
	}
}

// inset returns the basket with each row's bounds moved inward by twice what the paths miss it by, at most to its middle.
func (b *basket) inset(original []row, paths [][]float64) *basket {
	c := *b
	c.rows = slices.Clone(b.rows)
	for k := range c.rows {
		r := &c.rows[k]
		miss := original[k].worst(paths)
		r.low, r.high = slices.Clone(r.low), slices.Clone(r.high)
		for t := range r.low {
			margin := min(2*miss, (r.high[t]-r.low[t])/2)
			r.low[t], r.high[t] = r.low[t]+margin, r.high[t]-margin
		}
	}
	return &c
}
