package kernel

// A Market is a batch of market paths. All its columns have one length.
type Market struct {
	GJR
	X, V []float32 // the log return so far, and the next day's variance
	// A shock e = m + c·z, made from a standard normal z, has the weight c·exp((z² − e²)/2).
	// Excess sums z² − e² over the days, and Stretch multiplies the c.
	Excess, Stretch []float32
}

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
	p, n := m.GJR, len(shocks)
	x, v, excess, returns := m.X[first:][:n], m.V[first:][:n], m.Excess[first:][:n], returns[:n]
	for i, z := range shocks {
		sigma := sqrt(v[i])
		e := z + drift/sigma
		r := sigma * e
		shocks[i], returns[i] = e, r
		x[i], v[i], excess[i] = x[i]+r, p.next(v[i], r), excess[i]+(z-e)*(z+e)
	}
}

// Guided is like Drift, but shifts and scales each draw by the tilt in the grid's nearest cell.
// tilts holds one table of g.Cells() entries for each row of shocks.
func (k Kernel) Guided(m *Market, g *Grid, tilts []Tilt, shocks, returns []float32) {
	n := len(m.X)
	if first := k.vectorGuided(m, g, tilts, shocks, returns); first < n {
		for row := 0; row < len(shocks); row, tilts = row+n, tilts[g.Cells():] {
			guidedDay(m, first, g, tilts, shocks[row+first:row+n], returns[row+first:])
		}
	}
}

// guidedDay works in three passes, with returns holding each path's distance and then its tilt.
// Each pass has a short chain of dependent instructions, so the processor overlaps several paths.
func guidedDay(m *Market, first int, g *Grid, tilts []Tilt, shocks, returns []float32) {
	p, n := m.GJR, len(shocks)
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
		tilt := Tilt(bits(returns[i]))
		e := tilt.Shift() + tilt.Scale()*z
		r := sqrt(v[i]) * e
		shocks[i], returns[i] = e, r
		x[i], v[i] = x[i]+r, p.next(v[i], r)
		excess[i], stretch[i] = excess[i]+(z-e)*(z+e), stretch[i]*tilt.Scale()
	}
}
