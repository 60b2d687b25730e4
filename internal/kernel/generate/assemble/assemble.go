// Package assemble turns the functions that a generator describes into files of assembly.
package assemble

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"

	"github.com/tailpath/tailpath/internal/kernel/generate/neon"
)

// high finds the registers that avo may hand out but only AVX-512 can encode.
var high = regexp.MustCompile(`\b[XY](1[6-9]|[23][0-9])\b`)

// Write has describe build the functions for amd64 and then for arm64, and writes each architecture's
// file. Their paths start with the program's argument.
func Write(generator string, describe func(ctx *build.Context, arm bool)) error {
	flag.Parse()
	for _, arch := range []string{"amd64", "arm64"} {
		ctx := build.NewContext()
		ctx.ConstraintExpr("!purego")
		describe(ctx, arch == "arm64")
		text, err := compile(ctx, generator, arch == "arm64")
		if err == nil {
			err = os.WriteFile(flag.Arg(0)+"_"+arch+".s", text, 0o644)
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
	for _, f := range file.Functions() {
		dropCopies(f)
	}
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

// dropCopies removes each copy of a register that is made in the same stretch of straight code and not read again.
// The descriptions copy freely, since a fused multiply-add overwrites its sum, and avo does not merge registers.
func dropCopies(f *ir.Function) {
	var made []operand.Op // since the last label
	for i := 0; i < len(f.Nodes); i++ {
		in, ok := f.Nodes[i].(*ir.Instruction)
		if !ok {
			made = nil
			continue
		}
		later := (&ir.Function{Nodes: f.Nodes[i+1:]}).Instructions()
		if !strings.HasPrefix(in.Opcode, "VMOVUP") || operand.IsMem(in.Operands[0]) || operand.IsMem(in.Operands[1]) ||
			!slices.Contains(made, in.Operands[0]) ||
			slices.ContainsFunc(later, func(next *ir.Instruction) bool { return slices.Contains(next.Operands, in.Operands[0]) }) {
			made = append(made, slices.DeleteFunc(slices.Clone(in.Outputs), func(o operand.Op) bool { return slices.Contains(in.Inputs, o) })...)
			continue
		}
		for _, next := range later {
			for _, operands := range [][]operand.Op{next.Operands, next.Inputs, next.Outputs} {
				for j := range operands {
					if operands[j] == in.Operands[1] {
						operands[j] = in.Operands[0]
					}
				}
			}
		}
		f.Nodes, i = slices.Delete(f.Nodes, i, i+1), i-1
	}
}
