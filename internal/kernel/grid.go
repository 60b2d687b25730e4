package kernel

// A Grid lays cells over the market's state: rows by variance, and columns by the distance above the threshold
// in daily standard deviations. Both axes are even in a float32's bit pattern, which is a logarithm for free.
type Grid struct {
	Threshold          float32 // a log return
	Distance, Variance Axis
}

// An Axis maps a coordinate c to the place Scale·c + Offset among its nodes, from 0 to Last.
type Axis struct {
	Scale, Offset, Last float32
	Nodes               int32
}

// NewGrid spans the two ranges with at least two nodes each.
func NewGrid(threshold float32, distance, variance [2]float32, columns, rows int) Grid {
	return Grid{
		Threshold: threshold,
		Distance:  newAxis(warp(distance[0]), warp(distance[1]), columns),
		Variance:  newAxis(int32(bits(variance[0])), int32(bits(variance[1])), rows),
	}
}

func newAxis(low, high int32, nodes int) Axis {
	last := float32(nodes - 1)
	scale := last / float32(max(high-low, 1<<16))
	return Axis{Scale: scale, Offset: -float32(low) * scale, Last: last, Nodes: int32(nodes)}
}

func (a Axis) place(c int32) float32 { return atMost(atLeast(a.Scale*float32(c)+a.Offset, 0), a.Last) }

func (a Axis) nearest(c int32) int32 {
	return max(0, min(int32(a.Scale*float32(c)+a.Offset+0.5), a.Nodes-1))
}

func (a Axis) coordinate(node int) float32 { return (float32(node) - a.Offset) / a.Scale }

// Cells returns the size of a table on the grid, which is stored row by row.
func (g *Grid) Cells() int { return int(g.Distance.Nodes * g.Variance.Nodes) }

// Node returns the distance and the variance at a cell's centre.
func (g *Grid) Node(column, row int) (distance, variance float32) {
	c := g.Distance.coordinate(column)
	sign := bits(c) & signBit
	size := float(uint32(float(bits(c)^sign))+bits(knee)) - knee
	return float(bits(size) ^ sign), float(uint32(g.Variance.coordinate(row)))
}

// Column returns the column at or before a distance and the share of the way to the next, within the grid.
func (g *Grid) Column(distance float32) (int, float32) { return g.Distance.between(warp(distance)) }

// Row is to a variance what Column is to a distance.
func (g *Grid) Row(variance float32) (int, float32) {
	return g.Variance.between(int32(bits(variance)))
}

func (a Axis) between(c int32) (int, float32) {
	place := a.place(c)
	node := min(int32(place), a.Nodes-2)
	return int(node), place - float32(node)
}

// knee is the distance at which the columns turn from even to logarithmic.
const knee = 4

func warp(distance float32) int32 {
	size, sign := int32(bits(float(bits(distance)&^signBit)+knee)-bits(knee)), int32(bits(distance))>>31
	return (size ^ sign) - sign
}
