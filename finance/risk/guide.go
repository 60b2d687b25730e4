package risk

import (
	"context"
	"math"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/kernel"
	"github.com/tailpath/tailpath/sampler"
)

// A guide tabulates the chance of the crisis by day, distance to the threshold and variance, and the mean and
// spread of the day's shock given the crisis. The weights undo the tilt exactly, so a coarse table costs only precision.
type guide struct {
	grid      kernel.Grid
	logChance []float32     // [days passed][cell]
	tilts     []kernel.Tilt // [days passed][cell], for every day but the last
}

func (g *guide) tiltsFrom(day int) []kernel.Tilt { return g.tilts[day*g.grid.Cells():] }

// newGuide runs the recursion p_t(state) = E[p_{t+1}(next state)] back from the last day, where p is a normal tail.
func newGuide(ctx context.Context, k kernel.Kernel, market garch.GJR, horizon int, grid kernel.Grid, q quadrature) (*guide, error) {
	cells, columns := grid.Cells(), int(grid.Distance.Nodes)
	g := &guide{grid: grid, logChance: make([]float32, horizon*cells), tilts: make([]kernel.Tilt, (horizon-1)*cells)}
	last := g.logChance[(horizon-1)*cells:]
	for column := range columns {
		distance, _ := grid.Node(column, 0)
		last[column] = float32(sampler.LogNormalCDF(-float64(distance)))
	}
	for cell := columns; cell < cells; cell += columns {
		copy(last[cell:], last[:columns])
	}
	landings := newLandings(market, &grid, q.shocks)
	terms, between := make([]float32, len(q.shocks)*columns), make([]float32, columns)
	for day := horizon - 2; day >= 0; day-- {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		next := g.logChance[(day+1)*cells:]
		for row, from := range landings {
			for j := range from {
				from[j].interpolate(k, terms[j*columns:][:columns], next, between)
			}
			at := day*cells + row*columns
			k.Tilts(g.tilts[at:at+columns], g.logChance[at:at+columns], terms, q.shocks, q.logMass)
		}
	}
	return g, nil
}

// A stencil interpolates by the cubic through four neighbouring nodes. A straight line would always fall under a
// concave log chance, and over hundreds of days that error would swamp the table.
type stencil struct {
	first   int32
	weights [4]float32
}

// newStencil returns the stencil for x, which follows the given node. Outside the nodes it gives the nearest.
func newStencil(nodes []float32, node int, x float32) stencil {
	first := max(0, min(node-1, len(nodes)-4))
	x = max(nodes[0], min(x, nodes[len(nodes)-1]))
	a, b, c, d := nodes[first], nodes[first+1], nodes[first+2], nodes[first+3]
	lagrange := func(at, p, q, r float32) float32 { return (x - p) / (at - p) * (x - q) / (at - q) * (x - r) / (at - r) }
	return stencil{int32(first), [4]float32{lagrange(a, b, c, d), lagrange(b, a, c, d), lagrange(c, a, b, d), lagrange(d, a, b, c)}}
}

// A landing is where one shock takes the cells of one row. It is the same on every day.
type landing struct {
	row     stencil
	columns []stencil
}

// newLandings returns the landings by row and shock.
func newLandings(market garch.GJR, grid *kernel.Grid, shocks []float32) [][]landing {
	distances, sigmas := make([]float32, grid.Distance.Nodes), make([]float32, grid.Variance.Nodes)
	for column := range distances {
		distances[column], _ = grid.Node(column, 0)
	}
	for row := range sigmas {
		_, v := grid.Node(0, row)
		sigmas[row] = float32(math.Sqrt(float64(v)))
	}
	landings := make([][]landing, len(sigmas))
	for row, sigma := range sigmas {
		for _, e := range shocks {
			v := market.Next(float64(sigma*sigma), float64(sigma*e))
			nextSigma := float32(math.Sqrt(v))
			nextRow, _ := grid.Row(float32(v))
			l := landing{newStencil(sigmas, nextRow, nextSigma), make([]stencil, len(distances))}
			for i, distance := range distances {
				next := (distance + e) * sigma / nextSigma
				column, _ := grid.Column(next)
				l.columns[i] = newStencil(distances, column, next)
			}
			landings[row] = append(landings[row], l)
		}
	}
	return landings
}

// interpolate reads a table where the row's cells land.
func (l *landing) interpolate(k kernel.Kernel, dst, table, between []float32) {
	k.Mix(between, table[int(l.row.first)*len(dst):], len(dst), l.row.weights[:])
	dst = dst[:len(l.columns)]
	for i := range l.columns {
		s := &l.columns[i]
		f := between[s.first : s.first+4]
		dst[i] = s.weights[0]*f[0] + s.weights[1]*f[1] + s.weights[2]*f[2] + s.weights[3]*f[3]
	}
}

// score reads the table bilinearly.
func (g *guide) score(day int, x sampler.Batch[float32], logP []float64) {
	table, columns := g.logChance[day*g.grid.Cells():], int(g.grid.Distance.Nodes)
	for i, v := range x[vColumn] {
		row, up := g.grid.Row(v)
		column, across := g.grid.Column((x[xColumn][i] - g.grid.Threshold) / float32(math.Sqrt(float64(v))))
		below, above := table[row*columns+column:], table[(row+1)*columns+column:]
		logP[i] = float64((1-up)*(below[0]+across*(below[1]-below[0])) + up*(above[0]+across*(above[1]-above[0])))
	}
}
