//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// Available lists the kernels that this build and CPU can run, slowest first.
func Available() []Kernel {
	available := []Kernel{Go}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		available = append(available, AVX2)
		if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
			available = append(available, AVX512)
		}
	}
	return available
}

// The functions below run the assembly on as many leading columns as fill whole vectors, and return that number.
// Assembly checks no bounds, so they take every address through start.

// whole returns how many of n columns fill groups of that many vectors.
func (k Kernel) whole(n, vectors int) int {
	if k == Go {
		return 0
	}
	return n &^ (vectors<<(2+k) - 1) // 8 lanes for AVX2, 16 for AVX512
}

// start returns the address of s's first entry, and panics unless it has n.
func start[T any](s []T, n int) *T { return &s[:n:len(s)][0] }

func (k Kernel) vectorNormals(s *Stream, dst []float32) bool {
	switch k {
	case AVX2:
		normalsAVX2(s, &dst[0], 4*len(dst))
	case AVX512:
		normalsAVX512(s, &dst[0], 4*len(dst))
	}
	return k != Go
}

func (m *Market) check() {
	n := len(m.X)
	_, _, _ = m.V[n-1], m.Excess[n-1], m.Stretch[n-1]
}

func (k Kernel) vectorDrift(m *Market, drift float32, shocks, returns []float32) int {
	n := len(m.X)
	done := k.whole(n, 1)
	if done == 0 || len(shocks) < n {
		return 0
	}
	m.check()
	if k == AVX2 {
		driftAVX2(m, drift, &shocks[0], start(returns, len(shocks)), 4*done, 4*n, len(shocks)/n)
	} else {
		driftAVX512(m, drift, &shocks[0], start(returns, len(shocks)), 4*done, 4*n, len(shocks)/n)
	}
	return done
}

func (k Kernel) vectorGuided(m *Market, g *Grid, tilts []Tilt, shocks, returns []float32) int {
	n := len(m.X)
	done := k.whole(n, 1)
	if done == 0 || len(shocks) < n {
		return 0
	}
	m.check()
	days := len(shocks) / n
	table, out := start(tilts, days*g.Cells()), start(returns, len(shocks))
	if k == AVX2 {
		guidedAVX2(m, g, table, 4*g.Cells(), &shocks[0], out, 4*done, 4*n, days)
	} else {
		guidedAVX512(m, g, table, 4*g.Cells(), &shocks[0], out, 4*done, 4*n, days)
	}
	return done
}

func (k Kernel) vectorFollow(a *Asset, shocks, returns, residuals []float32) int {
	n := len(a.Y)
	done := k.whole(n, 1)
	if done == 0 || len(residuals) < n {
		return 0
	}
	_, _, _, _ = a.V[n-1], a.QMarket[n-1], a.QAsset[n-1], a.QCross[n-1]
	e, r, days := start(shocks, len(residuals)), start(returns, len(residuals)), len(residuals)/n
	switch {
	case k == AVX2 && a.Raw:
		followRawAVX2(a, e, r, &residuals[0], 4*done, 4*n, days)
	case k == AVX2:
		followStandardizedAVX2(a, e, r, &residuals[0], 4*done, 4*n, days)
	case a.Raw:
		followRawAVX512(a, e, r, &residuals[0], 4*done, 4*n, days)
	default:
		followStandardizedAVX512(a, e, r, &residuals[0], 4*done, 4*n, days)
	}
	return done
}

func (k Kernel) vectorMix(dst, rows []float32, stride int, weights []float32) int {
	done := k.whole(len(dst), 4)
	if done == 0 {
		return 0
	}
	matrix := start(rows, (len(weights)-1)*stride+done)
	if k == AVX2 {
		mixAVX2(&dst[0], matrix, &weights[0], 4*done, 4*stride, len(weights))
	} else {
		mixAVX512(&dst[0], matrix, &weights[0], 4*done, 4*stride, len(weights))
	}
	return done
}

func (k Kernel) vectorAddScaled(dst, x []float32, scale float32, y []float32) int {
	done := k.whole(len(dst), 1)
	switch {
	case done == 0:
	case k == AVX2:
		addScaledAVX2(&dst[0], start(x, done), scale, start(y, done), 4*done)
	default:
		addScaledAVX512(&dst[0], start(x, done), scale, start(y, done), 4*done)
	}
	return done
}

func (k Kernel) vectorLosses(dst, logReturns []float32, ceiling float32) int {
	done := k.whole(len(dst), 1)
	switch {
	case done == 0:
	case k == AVX2:
		lossesAVX2(&dst[0], start(logReturns, done), ceiling, 4*done)
	default:
		lossesAVX512(&dst[0], start(logReturns, done), ceiling, 4*done)
	}
	return done
}

func (k Kernel) vectorTilts(tilts []Tilt, logSum, terms, shocks, logMass []float32, slack float32) int {
	n, rows := len(logSum), len(shocks)
	done := k.whole(n, 1)
	switch {
	case done == 0:
	case k == AVX2:
		tiltsAVX2(start(tilts, n), &logSum[0], start(terms, rows*n), &shocks[0], start(logMass, rows), slack, 4*done, 4*n, rows)
	default:
		tiltsAVX512(start(tilts, n), &logSum[0], start(terms, rows*n), &shocks[0], start(logMass, rows), slack, 4*done, 4*n, rows)
	}
	return done
}

func (k Kernel) vectorSpread(dst, src, offsets []float32, sign float32) int {
	n := len(offsets)
	done := k.whole(n, 1)
	switch {
	case done == 0 || len(src) < n:
		return 0
	case k == AVX2:
		spreadAVX2(start(dst, 2*len(src)), &src[0], &offsets[0], sign, 4*done, 4*n, len(src)/n)
	default:
		spreadAVX512(start(dst, 2*len(src)), &src[0], &offsets[0], sign, 4*done, 4*n, len(src)/n)
	}
	return done
}

// vectorInterpolate uses AVX2 under both kernels: its time goes on loads, which wider registers would not save.
func (k Kernel) vectorInterpolate(dst, values []float32, s *Stencils) int {
	done := min(k, AVX2).whole(len(dst), 1)
	if done > 0 {
		interpolateAVX2(&dst[0], start(values, s.reach), &s.list[0], 4*done)
	}
	return done
}
