// Command generate writes the vector kernels for amd64. Run it with "go generate ./internal/kernel".
//
// Each function here spells out its Go twin in the parent package, once for every instruction set.
// Struct offsets come from go_asm.h, so they cannot drift from the Go declarations.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"regexp"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
)

func main() {
	out := flag.Lookup("out") // declared by avo
	flag.Parse()
	text, err := assembly()
	if err == nil {
		err = os.WriteFile(out.Value.String(), text, 0o644)
	}
	if err != nil {
		log.Fatal(err)
	}
}

// highYMM finds the registers that avo may hand out but only AVX-512 can encode.
var highYMM = regexp.MustCompile(`\b[XY](1[6-9]|[23][0-9])\b`)

func assembly() ([]byte, error) {
	ctx, constants := build.NewContext(), map[uint32]bool{}
	ctx.ConstraintExpr("!purego")
	for _, set := range []instructionSet{{"AVX2", 8, 16}, {"AVX512", 16, 32}} {
		for _, write := range []func(*writer){normals, drift, guided, follow, mix, addScaled, spread, interpolate, losses, tilts} {
			write(&writer{Context: ctx, instructionSet: set, constants: constants})
		}
	}
	file, err := ctx.Result()
	if err != nil {
		return nil, err
	}
	file.Includes = append(file.Includes, "go_asm.h")
	if err := pass.Compile.Execute(file); err != nil {
		return nil, err
	}
	text, err := printer.NewGoAsm(printer.Config{Name: "internal/kernel/generate"}).Print(file)
	if register := highYMM.Find(text); register != nil {
		return nil, fmt.Errorf("an AVX2 kernel ran out of registers and took %s; hold fewer values", register)
	}
	return text, err
}
