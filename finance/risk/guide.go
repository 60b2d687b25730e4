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

// A landing is where one shock takes the cells of one row. It is the same on every day.
type landing struct {
	row     int
	ofRows  [2]float32 // the weights of that row and the next
	columns []int32
	across  []float32 // the share of the way to the next column
}

// newLandings returns the landings by row and shock.
func newLandings(market garch.GJR, grid *kernel.Grid, shocks []float32) [][]landing {
	columns := int(grid.Distance.Nodes)
	distances := make([]float32, columns)
	for column := range distances {
		distances[column], _ = grid.Node(column, 0)
	}
	landings := make([][]landing, grid.Variance.Nodes)
	for row := range landings {
		_, v := grid.Node(0, row)
		for _, e := range shocks {
			next := float32(market.Next(float64(v), math.Sqrt(float64(v))*float64(e)))
			rescale := float32(math.Sqrt(float64(v / next)))
			l := landing{columns: make([]int32, columns), across: make([]float32, columns)}
			l.row, l.ofRows[1] = grid.Row(next)
			l.ofRows[0] = 1 - l.ofRows[1]
			for i, distance := range distances {
				column, across := grid.Column((distance + e) * rescale)
				l.columns[i], l.across[i] = int32(column), across
			}
			landings[row] = append(landings[row], l)
		}
	}
	return landings
}

// interpolate reads a table bilinearly where the row's cells land.
func (l *landing) interpolate(k kernel.Kernel, dst, table, between []float32) {
	k.Mix(between, table[l.row*len(dst):], len(dst), l.ofRows[:])
	across, dst := l.across[:len(l.columns)], dst[:len(l.columns)]
	for i, column := range l.columns {
		pair := between[column : column+2]
		dst[i] = pair[0] + across[i]*(pair[1]-pair[0])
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
