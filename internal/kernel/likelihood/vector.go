//go:build (amd64 || arm64) && !purego

package likelihood

//go:noescape
func gjrAdvance(r *registers, rows *gjrRow, n int)

//go:noescape
func gjrScore(r *registers, rows *gjrRow, n int)

//go:noescape
func gjrOuter(r *registers, rows *gjrRow, n int)

//go:noescape
func studentScore(r *registers, rows *gjrRow, n int)

//go:noescape
func dccAdvance(r *registers, rows *dccRow, n int)

//go:noescape
func dccScore(r *registers, rows *dccRow, n int)
