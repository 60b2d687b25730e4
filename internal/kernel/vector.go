//go:build (amd64 || arm64) && !purego

package kernel

import (
	"runtime"

	"golang.org/x/sys/cpu"
)

// Available lists the kernels that this build and CPU can run, slowest first.
func Available() []Kernel {
	switch {
	case runtime.GOARCH == "arm64": // every such processor has NEON
		return []Kernel{Go, NEON}
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return []Kernel{Go}
	case cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ:
		return []Kernel{Go, AVX2, AVX512}
	}
	return []Kernel{Go, AVX2}
}

// The functions below run the assembly on as many leading columns as fill whole vectors, and return that number.
// Assembly checks no bounds, so they take every address through start.

// whole returns how many of n columns fill groups of that many vectors.
func (k Kernel) whole(n, vectors int) int {
	if k == Go {
		return 0
	}
	return n &^ (vectors<<(1+k) - 1) // 4 lanes for NEON, 8 for AVX2, 16 for AVX512
}

// start returns the address of s's first entry, and panics unless it has n.
func start[T any](s []T, n int) *T { return &s[:n:len(s)][0] }

func (k Kernel) vectorNormals(s *Stream, dst []float32) bool {
	if k != Go {
		normalsVectors(k, s, &dst[0], 4*len(dst))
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
	driftVectors(k, m, drift, &shocks[0], start(returns, len(shocks)), 4*done, 4*n, len(shocks)/n)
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
	guidedVectors(k, m, g, table, 4*g.Cells(), &shocks[0], out, 4*done, 4*n, days)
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
	if a.Raw {
		followRawVectors(k, a, e, r, &residuals[0], 4*done, 4*n, days)
	} else {
		followStandardizedVectors(k, a, e, r, &residuals[0], 4*done, 4*n, days)
	}
	return done
}

func (k Kernel) vectorMix(dst, rows []float32, stride int, weights []float32) int {
	done := k.whole(len(dst), 4)
	if done == 0 {
		return 0
	}
	matrix := start(rows, (len(weights)-1)*stride+done)
	mixVectors(k, &dst[0], matrix, &weights[0], 4*done, 4*stride, len(weights))
	return done
}

func (k Kernel) vectorAddScaled(dst, x []float32, scale float32, y []float32) int {
	done := k.whole(len(dst), 1)
	if done > 0 {
		addScaledVectors(k, &dst[0], start(x, done), scale, start(y, done), 4*done)
	}
	return done
}

func (k Kernel) vectorLosses(dst, logReturns []float32, ceiling float32) int {
	done := k.whole(len(dst), 1)
	if done > 0 {
		lossesVectors(k, &dst[0], start(logReturns, done), ceiling, 4*done)
	}
	return done
}

func (k Kernel) vectorTilts(tilts []Tilt, logSum, terms, shocks, logMass []float32, slack float32) int {
	n, rows := len(logSum), len(shocks)
	done := k.whole(n, 1)
	if done > 0 {
		tiltsVectors(k, start(tilts, n), &logSum[0], start(terms, rows*n), &shocks[0], start(logMass, rows), slack, 4*done, 4*n, rows)
	}
	return done
}

func (k Kernel) vectorSpread(dst, src, scales, offsets []float32, sign float32) int {
	n := len(offsets)
	done := k.whole(n, 1)
	if done == 0 || len(src) < n {
		return 0
	}
	spreadVectors(k, start(dst, 2*len(src)), &src[0], start(scales, n), &offsets[0], sign, 4*done, 4*n, len(src)/n)
	return done
}

func (k Kernel) vectorMatch(scales, offsets, matrix []float32, share float32) int {
	n := len(offsets)
	done := k.whole(n, 2)
	if done == 0 || len(matrix) < n {
		return 0
	}
	matchVectors(k, start(scales, n), &offsets[0], &matrix[0], share, 4*done, 4*n, len(matrix)/n)
	return done
}

// vectorInterpolate uses AVX2 under AVX-512 too: its time goes on loads, which wider registers would not save.
func (k Kernel) vectorInterpolate(dst, values []float32, s *Stencils) int {
	done := min(k, AVX2).whole(len(dst), 1)
	if done > 0 {
		interpolateVectors(k, &dst[0], start(values, s.reach), &s.list[0], 4*done)
	}
	return done
}
