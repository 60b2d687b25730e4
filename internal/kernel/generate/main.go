// Command generate writes the vector kernels for amd64 and arm64. Run it with "go generate ./internal/kernel".
//
// Each function here spells out its Go twin in the parent package, once for every instruction set.
// Struct offsets come from go_asm.h, so they cannot drift from the Go declarations.
package main

import (
	"log"

	"github.com/mmcloughlin/avo/build"

	"github.com/tailpath/tailpath/internal/kernel/generate/assemble"
)

var (
	neon   = instructionSet{"NEON", 4, 24} // the other registers are for constants, which NEON cannot take from memory
	avx2   = instructionSet{"AVX2", 8, 16}
	avx512 = instructionSet{"AVX512", 16, 32}
)

func main() {
	err := assemble.Write("internal/kernel/generate", func(ctx *build.Context, arm bool) {
		sets, constants := []instructionSet{avx2, avx512}, map[uint32]bool{}
		if arm {
			sets = []instructionSet{neon}
		}
		for _, write := range []func(*writer){normals, drift, guided, followStandardized, followRaw, mix, addScaled, spread, match, losses, tilts} {
			for _, set := range sets {
				write(&writer{Context: ctx, instructionSet: set, constants: constants, branches: len(sets) > 1})
			}
		}
		interpolate(&writer{Context: ctx, instructionSet: sets[0], constants: constants})
	})
	if err != nil {
		log.Fatal(err)
	}
}
