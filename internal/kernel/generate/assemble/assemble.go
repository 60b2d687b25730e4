// Package assemble turns the functions that a generator describes into files of assembly.
package assemble

import (
	"flag"
	"fmt"
	"os"
	"regexp"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"

	"github.com/tailpath/tailpath/internal/kernel/generate/neon"
)

// high finds the registers that avo may hand out but only AVX-512 can encode.
var high = regexp.MustCompile(`\b[XY](1[6-9]|[23][0-9])\b`)

// Write has describe build the functions for amd64 and then for arm64, and writes each architecture's
// file. The flag -out, which avo declares, gives the start of their names.
func Write(generator string, describe func(ctx *build.Context, arm bool)) error {
	flag.Parse()
	for _, arch := range []string{"amd64", "arm64"} {
		ctx := build.NewContext()
		ctx.ConstraintExpr("!purego")
		describe(ctx, arch == "arm64")
		text, err := compile(ctx, generator, arch == "arm64")
		if err == nil {
			err = os.WriteFile(flag.Lookup("out").Value.String()+"_"+arch+".s", text, 0o644)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", arch, err)
		}
	}
	return nil
}

func compile(ctx *build.Context, generator string, arm bool) ([]byte, error) {
	file, err := ctx.Result()
	if err != nil {
		return nil, err
	}
	file.Includes = append(file.Includes, "go_asm.h")
	if err := pass.Compile.Execute(file); err != nil {
		return nil, err
	}
	if arm {
		return neon.Print(file, generator)
	}
	text, err := printer.NewGoAsm(printer.Config{Name: generator}).Print(file)
	if register := high.Find(text); register != nil {
		return nil, fmt.Errorf("an AVX2 kernel ran out of registers and took %s; hold fewer values", register)
	}
	return text, err
}
