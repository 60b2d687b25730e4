//go:build !(amd64 || arm64) || purego

package kernel

// Available lists the kernels that this build and CPU can run, slowest first.
func Available() []Kernel { return []Kernel{Go} }

func (Kernel) vectorNormals(*Stream, []float32) bool                         { return false }
func (Kernel) vectorDrift(*Market, float32, []float32, []float32) int        { return 0 }
func (Kernel) vectorGuided(_ *Market, _ *Grid, _ []Tilt, _, _ []float32) int { return 0 }
func (Kernel) vectorFollow(_ *Asset, _, _, _ []float32) int                  { return 0 }
func (Kernel) vectorMix(_, _ []float32, _ int, _ []float32) int              { return 0 }
func (Kernel) vectorAddScaled(_, _ []float32, _ float32, _ []float32) int    { return 0 }
func (Kernel) vectorLosses(_, _ []float32, _ float32) int                    { return 0 }
func (Kernel) vectorTilts(_ []Tilt, _, _, _, _ []float32, _ float32) int     { return 0 }
func (Kernel) vectorMatch(_, _, _ []float32, _ float32) int                  { return 0 }
func (Kernel) vectorSpread(_, _, _, _ []float32, _ float32) int              { return 0 }
func (Kernel) vectorInterpolate(_, _ []float32, _ *Stencils) int             { return 0 }
