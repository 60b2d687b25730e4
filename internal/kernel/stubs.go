//go:build (amd64 || arm64) && !purego

package kernel

// The functions of kernel_amd64.s and kernel_arm64.s. k chooses between AVX2 and AVX-512.
// width is the bytes of a row to work on, a positive multiple of a vector's;
// stride is the bytes from one row to the next; rows is at least 1.

//go:noescape
func normalsVectors(k Kernel, s *Stream, dst *float32, width int)

//go:noescape
func driftVectors(k Kernel, m *Market, drift float32, shocks, returns *float32, width, stride, rows int)

//go:noescape
func guidedVectors(k Kernel, m *Market, grid *Grid, tilts *Tilt, tableBytes int, shocks, returns *float32, width, stride, rows int)

//go:noescape
func followStandardizedVectors(k Kernel, a *Asset, shocks, returns, residuals *float32, width, stride, rows int)

//go:noescape
func followRawVectors(k Kernel, a *Asset, shocks, returns, residuals *float32, width, stride, rows int)

//go:noescape
func mixVectors(k Kernel, dst, matrix, weights *float32, width, stride, rows int)

//go:noescape
func addScaledVectors(k Kernel, dst, x *float32, scale float32, y *float32, width int)

//go:noescape
func lossesVectors(k Kernel, dst, logReturns *float32, ceiling float32, width int)

//go:noescape
func tiltsVectors(k Kernel, tilts *Tilt, logSum, terms, shocks, logMass *float32, slack float32, width, stride, rows int)

//go:noescape
func matchVectors(k Kernel, scales, offsets, matrix *float32, share float32, width, stride, rows int)

//go:noescape
func spreadVectors(k Kernel, dst, src, scales, offsets *float32, sign float32, width, stride, rows int)

//go:noescape
func interpolateVectors(k Kernel, dst, values *float32, stencils *Stencil, width int)
