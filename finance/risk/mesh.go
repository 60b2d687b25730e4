package risk

import (
	"math"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/kernel"
)

// A mesh lays cells over the market's state: columns by log return, which crowd round the edges of the coming constraints,
// and rows by variance, which are even in a float32's bit pattern.
type mesh struct {
	returns   []float32
	nearest   []uint16 // the column for each of many even slots
	slotScale float32

	variances, logVariances []float32
	firstBits, rowBits      int32
}

const (
	columnStep = 0.16    // the gap between columns, as a share of their distance from an edge
	rowStep    = 1 << 22 // half an octave
	meshSlots  = 1 << 15
)

// newMesh spans the states from which the constraints can be met, with cells that are smaller by the factor fineness.
func newMesh(constraints []constraint, space stateSpace, fineness float64) *mesh {
	m := new(mesh)
	m.layRows(space, fineness)
	mostColumns := int(fineness * max(128, 2048/float64(len(m.variances))))
	for step := columnStep / fineness; len(m.returns) == 0 || len(m.returns) > mostColumns; step *= 1.1 {
		m.layColumns(constraints, space, step)
	}
	first, last := m.returns[0], m.returns[len(m.returns)-1]
	m.nearest, m.slotScale = make([]uint16, meshSlots), meshSlots/(last-first)
	column := 0
	for slot := range m.nearest {
		x := first + (float32(slot)+0.5)/m.slotScale
		for column+1 < len(m.returns) && 2*x > m.returns[column]+m.returns[column+1] {
			column++
		}
		m.nearest[slot] = uint16(column)
	}
	return m
}

func (m *mesh) layRows(space stateSpace, fineness float64) {
	const leastRows, mostRows = 4, 40
	m.firstBits = int32(math.Float32bits(float32(space.lowVariance)))
	span := max(int32(math.Float32bits(float32(space.highVariance)))-m.firstBits, 1<<16)
	rows := max(leastRows, int32(fineness*min(float64(span)/rowStep, mostRows))+2)
	m.rowBits = span / (rows - 1)
	for row := range rows {
		v := math.Float32frombits(uint32(m.firstBits + row*m.rowBits))
		m.variances, m.logVariances = append(m.variances, v), append(m.logVariances, float32(math.Log(float64(v))))
	}
}

// layColumns gives each edge columns as fine as the day's moves, or as the moves of the days until its constraint.
func (m *mesh) layColumns(constraints []constraint, space stateSpace, step float64) {
	type edge struct{ x, knee float64 }
	var edges []edge
	for _, g := range constraints {
		for _, x := range g.edges() {
			edges = append(edges, edge{x, 3 * math.Sqrt(space.lowVariance*float64(1+g.day-constraints[0].day))})
		}
	}
	span := space.highReturn - space.lowReturn
	m.returns = m.returns[:0]
	for x := space.lowReturn; x < space.highReturn || len(m.returns)%16 != 0; { // whole vectors
		gap := span / 16
		for _, e := range edges {
			gap = min(gap, step*(math.Abs(x-e.x)+e.knee))
		}
		m.returns, x = append(m.returns, float32(x)), x+max(gap, 2*span/meshSlots)
	}
}

func (m *mesh) cells() int { return len(m.returns) * len(m.variances) }

func (m *mesh) nearestColumn(x float32) int {
	return int(m.nearest[max(0, min(int((x-m.returns[0])*m.slotScale), meshSlots-1))])
}

func (m *mesh) rowPlace(v float32) float32 {
	return float32(int32(math.Float32bits(v))-m.firstBits) / float32(m.rowBits)
}

func (m *mesh) nearestCell(x, v float32) int {
	return max(0, min(int(m.rowPlace(v)+0.5), len(m.variances)-1))*len(m.returns) + m.nearestColumn(x)
}

// columnBefore and rowBefore return the first of the two nodes round a value, or of the two nearest.
func (m *mesh) columnBefore(x float32) int {
	column := m.nearestColumn(x)
	if x < m.returns[column] {
		column--
	}
	return max(0, min(column, len(m.returns)-2))
}

func (m *mesh) rowBefore(v float32) int { return max(0, min(int(m.rowPlace(v)), len(m.variances)-2)) }

// read interpolates a table bilinearly.
func (m *mesh) read(table []float32, x, v float32) float64 {
	row, column := m.rowBefore(v), m.columnBefore(x)
	up, across := withinUnit(m.rowPlace(v)-float32(row)), withinUnit((x-m.returns[column])/(m.returns[column+1]-m.returns[column]))
	below, above := table[row*len(m.returns)+column:], table[(row+1)*len(m.returns)+column:]
	return float64((1-up)*(below[0]+across*(below[1]-below[0])) + up*(above[0]+across*(above[1]-above[0])))
}

func withinUnit(share float32) float32 {
	switch {
	case share < 0:
		return 0
	case share > 1:
		return 1
	}
	return share
}

// transitions returns where each shock takes each row's cells.
func (m *mesh) transitions(market garch.GJR, shocks []float32) [][]transition {
	all := make([][]transition, len(m.variances))
	for row, v := range m.variances {
		for _, e := range shocks {
			r := float32(math.Sqrt(float64(v))) * e
			next := market.Next(float64(v), float64(r))
			l := transition{kernel.NewStencil(m.logVariances, m.rowBefore(float32(next)), float32(math.Log(next))), kernel.NewStencils(len(m.returns))}
			for _, x := range m.returns {
				l.columns.Add(kernel.NewStencil(m.returns, m.columnBefore(x+r), x+r))
			}
			all[row] = append(all[row], l)
		}
	}
	return all
}

// A stateSpace bounds the states that paths through the constraints are likely to visit.
type stateSpace struct{ lowReturn, highReturn, lowVariance, highVariance float64 }

func newStateSpace(market *garch.Series, constraints []constraint, largestShock float64) stateSpace {
	const quietNews = 0.4 // as a share of an ordinary day's
	p, first := market.GJR, market.NextSigma*market.NextSigma
	s := stateSpace{lowVariance: first, highVariance: first}
	quiet, storm, usual := first, first, first
	highestUsual, total := first, first
	for range constraints[len(constraints)-1].day - 1 {
		quiet = p.Omega + (p.Beta+quietNews*(p.Alpha+p.Gamma/2))*quiet
		storm = min(p.Omega+(p.Beta+max(p.Alpha, p.Alpha+p.Gamma)*largestShock*largestShock)*storm, 1e6)
		usual = p.Omega + p.Persistence()*usual
		s.lowVariance, s.highVariance = min(s.lowVariance, quiet), max(s.highVariance, storm)
		highestUsual, total = max(highestUsual, usual), total+usual
	}
	for _, g := range constraints {
		for _, x := range g.edges() {
			s.lowReturn, s.highReturn = min(s.lowReturn, x), max(s.highReturn, x)
		}
	}
	span := s.highReturn - s.lowReturn
	margin := 1.5*span + 6*math.Sqrt(total)
	s.lowReturn, s.highReturn = s.lowReturn-margin, s.highReturn+margin
	s.lowVariance, s.highVariance = max(s.lowVariance, first/1000), min(s.highVariance, max(span*span/2, 30*highestUsual))
	return s
}
