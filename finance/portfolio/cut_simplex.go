package portfolio

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A dualSimplex minimises Σ cost_j(x_j), each convex and piecewise linear, subject to rows a·x ≥ b that arrive one at a time.
// It goes on from the last optimum, which gonum's solver cannot, and keeps a dense tableau of the rows that bind or lately did.
// Its ratio test takes long steps: a variable passes over a whole piece without a pivot where that does not yet mend the row.
type dualSimplex struct {
	variables []*piecewise // the problem's own; a row's surplus is one more, known only to the tableau
	rows      []tableauRow
	columns   []*piecewise // the variables that are at a knot
	worth     []float64    // by column: what a rise of 1 saves in the basic variables' cost
}

// A piecewise is a variable with its cost.
type piecewise struct {
	knots  []float64 // rising from 0; the last is the upper bound
	slopes []float64 // of the cost between the knots: rising, and not negative
	at     int       // the knot that it is at or, if it is basic, the piece that it is in
	x      float64
}

// A tableauRow gives the change in a basic variable for a rise of 1 in each column's.
type tableauRow struct {
	basic        *piecewise
	coefficients []float64
	idle         int // solves for which basic has been a surplus
}

const (
	primalTolerance = 1e-11
	pivotTolerance  = 1e-9
	idleSolves      = 25 // after which a row that does not bind is dropped
)

var errSimplex = errors.New("the search for the orders failed on rounding errors; try another seed, or a slightly different cut")

func newDualSimplex(variables []*piecewise) *dualSimplex {
	return &dualSimplex{variables: variables, columns: slices.Clone(variables), worth: make([]float64, len(variables))}
}

// require adds the row a·x ≥ b, and solves again.
func (s *dualSimplex) require(a []float64, b float64) error {
	row := tableauRow{basic: &piecewise{knots: []float64{0, math.Inf(1)}, slopes: []float64{0}, x: -b}, coefficients: make([]float64, len(s.columns))}
	weight := make(map[*piecewise]float64, len(a))
	for j, v := range s.variables {
		weight[v], row.basic.x = a[j], row.basic.x+a[j]*v.x
	}
	for c, v := range s.columns {
		row.coefficients[c] = weight[v]
	}
	for i := range s.rows {
		r := &s.rows[i]
		if w, own := weight[r.basic]; own {
			floats.AddScaled(row.coefficients, w, r.coefficients)
			r.idle = 0
		} else {
			r.idle++
		}
	}
	s.rows = append(slices.DeleteFunc(s.rows, func(r tableauRow) bool { return r.idle > idleSolves }), row)
	for range 1000 + 100*len(s.columns) {
		r, excess := s.mostInfeasible()
		if r == nil {
			return nil
		}
		if !s.mend(r, excess) {
			break
		}
	}
	return errSimplex
}

// mostInfeasible returns the row whose basic variable is furthest outside its piece, by dual steepest edge, and by how much.
func (s *dualSimplex) mostInfeasible() (worst *tableauRow, excess float64) {
	steepest := 0.0
	for i := range s.rows {
		r, v := &s.rows[i], s.rows[i].basic
		if over := v.x - max(v.knots[v.at], min(v.x, v.knots[v.at+1])); math.Abs(over) > primalTolerance {
			if edge := over * over / (1 + floats.Dot(r.coefficients, r.coefficients)); edge > steepest {
				worst, excess, steepest = r, over, edge
			}
		}
	}
	return worst, excess
}

// mend brings a basic variable back to the edge of its piece, or lets it into the next. It is false if neither can be.
func (s *dualSimplex) mend(r *tableauRow, excess float64) bool {
	v, sign := r.basic, -math.Copysign(1, excess) // the way that v must move
	next, room := v.at-int(sign), math.Inf(1)
	if next >= 0 && next < len(v.slopes) {
		room = math.Abs(v.slopes[next] - v.slopes[v.at])
	}
	for left := math.Abs(excess); ; {
		c, step := s.entering(r, sign)
		switch {
		case c < 0 && math.IsInf(room, 1):
			return false
		case room <= step:
			floats.AddScaled(s.worth, sign*room, r.coefficients)
			v.at = next
			return true
		}
		floats.AddScaled(s.worth, sign*step, r.coefficients)
		u, rate := s.columns[c], sign*r.coefficients[c]
		way := int(math.Copysign(1, rate))
		if width := u.knots[u.at+way] - u.knots[u.at]; width*rate < left {
			s.move(c, width)
			u.at, u.x, left, room = u.at+way, u.knots[u.at+way], left-width*rate, room-step
			continue
		}
		s.move(c, left/rate)
		u.at, v.at = min(u.at, u.at+way), max(v.at, next)
		v.x = v.knots[v.at]
		s.pivot(r, c)
		return true
	}
}

// entering returns the column that moves a row's variable in the direction of sign most cheaply, or -1, and the dual step to it.
func (s *dualSimplex) entering(r *tableauRow, sign float64) (column int, step float64) {
	column, step = -1, math.Inf(1)
	for c, u := range s.columns {
		rate, ratio := sign*r.coefficients[c], 0.0
		switch {
		case rate > pivotTolerance && u.at < len(u.slopes):
			ratio = max(0, (u.slopes[u.at]-s.worth[c])/rate)
		case rate < -pivotTolerance && u.at > 0:
			ratio = max(0, (u.slopes[u.at-1]-s.worth[c])/rate)
		default:
			continue
		}
		if ratio < step || ratio == step && math.Abs(rate) > math.Abs(r.coefficients[column]) {
			column, step = c, ratio
		}
	}
	return column, step
}

// move changes a column's variable, and the basic ones with it.
func (s *dualSimplex) move(column int, change float64) {
	s.columns[column].x += change
	for _, r := range s.rows {
		r.basic.x += change * r.coefficients[column]
	}
}

// pivot exchanges a row's variable with a column's, and prices the columns afresh.
func (s *dualSimplex) pivot(r *tableauRow, column int) {
	pivot := r.coefficients[column]
	r.coefficients[column] = -1
	floats.Scale(-1/pivot, r.coefficients)
	r.basic, s.columns[column], r.idle = s.columns[column], r.basic, 0
	clear(s.worth)
	for i := range s.rows {
		other := &s.rows[i]
		if factor := other.coefficients[column]; other != r {
			other.coefficients[column] = 0
			floats.AddScaled(other.coefficients, factor, r.coefficients)
		}
		if slope := other.basic.slopes[other.basic.at]; slope != 0 {
			floats.AddScaled(s.worth, -slope, other.coefficients)
		}
	}
}
