//go:build !(amd64 || arm64) || purego

package likelihood

// These builds have the Go kernel alone, which calls none of them.
var (
	gjrAdvance, gjrScore, gjrOuter, studentScore func(r *registers, rows *gjrRow, n int)
	dccAdvance, dccScore                         func(r *registers, rows *dccRow, n int)
)
