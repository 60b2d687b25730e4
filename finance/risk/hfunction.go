package risk

import (
	"context"
	"math"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/kernel"
	"github.com/tailpath/tailpath/sampler"
)

// An hFunction is Doob's h-transform as a table, for importance sampling. It holds the probability of the crisis by day,
// distance to the threshold and variance, and the mean and
// spread of the day's shock given the crisis. The weights undo the tilt exactly, so a coarse table costs only precision.
type hFunction struct {
	grid  kernel.Grid
	logH  []float32     // [days passed][cell]
	tilts []kernel.Tilt // [days passed][cell], for every day but the last
}

func (g *hFunction) tiltsFrom(day int) []kernel.Tilt { return g.tilts[day*g.grid.Cells():] }

// newHFunction runs the recursion p_t(state) = E[p_{t+1}(next state)] back from the last day, where p is a normal tail.
func newHFunction(ctx context.Context, k kernel.Kernel, market garch.GJR, horizon int, grid kernel.Grid, q quadrature) (*hFunction, error) {
	cells, columns := grid.Cells(), int(grid.Distance.Nodes)
	g := &hFunction{grid: grid, logH: make([]float32, horizon*cells), tilts: make([]kernel.Tilt, (horizon-1)*cells)}
	last := g.logH[(horizon-1)*cells:]
	for column := range columns {
		distance, _ := grid.Node(column, 0)
		last[column] = float32(sampler.NormalLogCDF(-float64(distance)))
	}
	for cell := columns; cell < cells; cell += columns {
		copy(last[cell:], last[:columns])
	}
	// Easing every shift by this much adds under 0.1 to the variance of a path's log weight.
	slack := float32(0.3 / math.Sqrt(float64(horizon)))
	transitions := newTransitions(market, &grid, q.shocks)
	terms, between := make([]float32, len(q.shocks)*columns), make([]float32, columns)
	for day := horizon - 2; day >= 0; day-- {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		next := g.logH[(day+1)*cells:]
		for row, from := range transitions {
			for j := range from {
				l := &from[j]
				k.Mix(between, next[int(l.row.First)*columns:], columns, l.row.Weights[:])
				k.Interpolate(terms[j*columns:], between, &l.columns)
			}
			at := day*cells + row*columns
			k.Tilts(g.tilts[at:at+columns], g.logH[at:at+columns], terms, q.shocks, q.logMass, slack)
		}
	}
	return g, nil
}

// A transition is where one shock takes the cells of one row. It is the same on every day. The table is read there by cubics:
// a straight line always falls under a concave log probability, and over hundreds of days that error would swamp the table.
type transition struct {
	row     kernel.Stencil
	columns kernel.Stencils
}

// newTransitions returns the transitions by row and shock.
func newTransitions(market garch.GJR, grid *kernel.Grid, shocks []float32) [][]transition {
	distances, sigmas := make([]float32, grid.Distance.Nodes), make([]float32, grid.Variance.Nodes)
	for column := range distances {
		distances[column], _ = grid.Node(column, 0)
	}
	for row := range sigmas {
		_, v := grid.Node(0, row)
		sigmas[row] = float32(math.Sqrt(float64(v)))
	}
	transitions := make([][]transition, len(sigmas))
	for row, sigma := range sigmas {
		for _, e := range shocks {
			v := market.Next(float64(sigma*sigma), float64(sigma*e))
			nextSigma := max(float32(math.Sqrt(v)), sigmas[0]) // below the grid, the distance at least stays true
			nextRow, _ := grid.Row(float32(v))
			l := transition{kernel.NewStencil(sigmas, nextRow, nextSigma), kernel.NewStencils(len(distances))}
			for _, distance := range distances {
				next := (distance + e) * sigma / nextSigma
				column, _ := grid.Column(next)
				l.columns.Add(kernel.NewStencil(distances, column, next))
			}
			transitions[row] = append(transitions[row], l)
		}
	}
	return transitions
}

// score reads the table bilinearly.
func (g *hFunction) score(day int, x sampler.Batch[float32], logP []float64) {
	table, columns := g.logH[day*g.grid.Cells():], int(g.grid.Distance.Nodes)
	for i, v := range x[vColumn] {
		row, up := g.grid.Row(v)
		column, across := g.grid.Column((x[xColumn][i] - g.grid.Threshold) / float32(math.Sqrt(float64(v))))
		below, above := table[row*columns+column:], table[(row+1)*columns+column:]
		logP[i] = float64((1-up)*(below[0]+across*(below[1]-below[0])) + up*(above[0]+across*(above[1]-above[0])))
	}
}
