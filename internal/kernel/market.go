package kernel

// A Market is a batch of market paths. All its columns have one length.
type Market struct {
	GJR
	X, V []float32 // the log return so far, and the next day's variance
	// Excess sums twice the log weights. A shock e made from a standard normal z has the weight de/dz·exp((z² − e²)/2).
	Excess []float32
	// Stretch is scratch for Guided, which multiplies the slopes de/dz there so as to take one logarithm.
	Stretch []float32
}

// MostGuidedDays is the most days in one call of Guided: the product of their slopes cannot overflow.
const MostGuidedDays = 64

// Drift moves the market by a day for each row of shocks, adding drift to each day's return.
// It replaces each draw z in shocks by the model's shock e = z + drift/σ, and sets returns to σ·e.
func (k Kernel) Drift(m *Market, drift float32, shocks, returns []float32) {
	n := len(m.X)
	if first := k.vectorDrift(m, drift, shocks, returns); first < n {
		for row := 0; row < len(shocks); row += n {
			driftDay(m, first, drift, shocks[row+first:row+n], returns[row+first:])
		}
	}
}

func driftDay(m *Market, first int, drift float32, shocks, returns []float32) {
	p, n := m.recursion(), len(shocks)
	x, v, excess, returns := m.X[first:][:n], m.V[first:][:n], m.Excess[first:][:n], returns[:n]
	for i, z := range shocks {
		sigma := sqrt(v[i])
		e := z + drift/sigma
		r := sigma * e
		shocks[i], returns[i] = e, r
		x[i], v[i], excess[i] = x[i]+r, p.next(v[i], r), excess[i]+(z-e)*(z+e)
	}
}

// Guided is like Drift, but makes each shock with the tilt in the grid's nearest cell.
// tilts holds one table of g.Cells() entries for each row of shocks.
func (k Kernel) Guided(m *Market, g *Grid, tilts []Tilt, shocks, returns []float32) {
	n := len(m.X)
	for i := range m.Stretch {
		m.Stretch[i] = 1
	}
	first := k.vectorGuided(m, g, tilts, shocks, returns)
	if first == n {
		return
	}
	for row := 0; row < len(shocks); row, tilts = row+n, tilts[g.Cells():] {
		guidedDay(m, first, g, tilts, shocks[row+first:row+n], returns[row+first:])
	}
	for i := first; i < n; i++ {
		m.Excess[i] += 2 * splitLog(m.Stretch[i])
	}
}

// guidedDay works in three passes, with returns holding each path's distance and then its tilt.
// Each pass has a short chain of dependent instructions, so the processor overlaps several paths.
func guidedDay(m *Market, first int, g *Grid, tilts []Tilt, shocks, returns []float32) {
	p, n := m.recursion(), len(shocks)
	x, v, returns := m.X[first:][:n], m.V[first:][:n], returns[:n]
	excess, stretch := m.Excess[first:][:n], m.Stretch[first:][:n]
	for i := range returns {
		returns[i] = (x[i] - g.Threshold) / sqrt(v[i])
	}
	distance, variance := g.Distance, g.Variance
	for i, d := range returns {
		returns[i] = float(uint32(tilts[variance.nearest(int32(bits(v[i])))*distance.Nodes+distance.nearest(warp(d))]))
	}
	for i, z := range shocks {
		e, slope := Tilt(bits(returns[i])).apply(z)
		r := sqrt(v[i]) * e
		shocks[i], returns[i] = e, r
		x[i], v[i] = x[i]+r, p.next(v[i], r)
		excess[i], stretch[i] = excess[i]+(z-e)*(z+e), stretch[i]*slope
	}
}
