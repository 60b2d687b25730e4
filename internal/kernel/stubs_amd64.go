//go:build !purego

package kernel

// The functions of kernel_amd64.s. width is the bytes of a row to work on, a positive multiple of a vector's;
// stride is the bytes from one row to the next; rows is at least 1.

//go:noescape
func normalsAVX2(s *Stream, dst *float32, width int)

//go:noescape
func normalsAVX512(s *Stream, dst *float32, width int)

//go:noescape
func driftAVX2(m *Market, drift float32, shocks, returns *float32, width, stride, rows int)

//go:noescape
func driftAVX512(m *Market, drift float32, shocks, returns *float32, width, stride, rows int)

//go:noescape
func guidedAVX2(m *Market, grid *Grid, tilts *Tilt, tableBytes int, shocks, returns *float32, width, stride, rows int)

//go:noescape
func guidedAVX512(m *Market, grid *Grid, tilts *Tilt, tableBytes int, shocks, returns *float32, width, stride, rows int)

//go:noescape
func followStandardizedAVX2(a *Asset, shocks, returns, residuals *float32, width, stride, rows int)

//go:noescape
func followStandardizedAVX512(a *Asset, shocks, returns, residuals *float32, width, stride, rows int)

//go:noescape
func followRawAVX2(a *Asset, shocks, returns, residuals *float32, width, stride, rows int)

//go:noescape
func followRawAVX512(a *Asset, shocks, returns, residuals *float32, width, stride, rows int)

//go:noescape
func mixAVX2(dst, matrix, weights *float32, width, stride, rows int)

//go:noescape
func mixAVX512(dst, matrix, weights *float32, width, stride, rows int)

//go:noescape
func addScaledAVX2(dst, x *float32, scale float32, y *float32, width int)

//go:noescape
func addScaledAVX512(dst, x *float32, scale float32, y *float32, width int)

//go:noescape
func lossesAVX2(dst, logReturns *float32, ceiling float32, width int)

//go:noescape
func lossesAVX512(dst, logReturns *float32, ceiling float32, width int)

//go:noescape
func tiltsAVX2(tilts *Tilt, logSum, terms, shocks, logMass *float32, slack float32, width, stride, rows int)

//go:noescape
func tiltsAVX512(tilts *Tilt, logSum, terms, shocks, logMass *float32, slack float32, width, stride, rows int)

//go:noescape
func spreadAVX2(dst, src, offsets *float32, sign float32, width, stride, rows int)

//go:noescape
func spreadAVX512(dst, src, offsets *float32, sign float32, width, stride, rows int)

//go:noescape
func interpolateAVX2(dst, values *float32, stencils *Stencil, width int)
