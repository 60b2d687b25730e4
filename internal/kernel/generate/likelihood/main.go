// Command likelihood writes the AVX2 twins of the loops in package likelihood, four float64 to a vector.
// Run it with "go generate ./internal/kernel/...".
package main

import (
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"regexp"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"
)

type op = operand.Op

const vectorBytes = 32

func main() {
	flag.Parse()
	w := &writer{Context: build.NewContext(), constants: map[uint64]bool{}}
	w.ConstraintExpr("!purego")
	w.function("gjrAdvance", 2, w.gjrAdvance)
	w.function("gjrScore", 2, w.gjrScore, w.gjrAdvance)
	w.function("dccAdvance", 5, w.dccAdvance)
	w.function("dccScore", 5, w.dccScore, w.dccAdvance)
	if err := w.save(flag.Lookup("out").Value.String()); err != nil { // avo declares -out
		log.Fatal(err)
	}
}

// A writer turns expressions into instructions. State and sums stay in memory, which leaves the registers to a day's working.
type writer struct {
	*build.Context
	constants      map[uint64]bool // those already in the file
	registers, row reg.Register
}

func (w *writer) save(path string) error {
	file, err := w.Result()
	if err != nil {
		return err
	}
	file.Includes = append(file.Includes, "go_asm.h")
	if err := pass.Compile.Execute(file); err != nil {
		return err
	}
	text, err := printer.NewGoAsm(printer.Config{Name: "internal/kernel/generate/likelihood"}).Print(file)
	if err != nil {
		return err
	}
	if high := regexp.MustCompile(`\bY(1[6-9]|[23]\d)\b`).Find(text); high != nil {
		return fmt.Errorf("%s needs AVX-512; keep fewer values alive", high)
	}
	return os.WriteFile(path, text, 0o644)
}

// function writes a loop that runs the steps on each of n ≥ 1 rows.
func (w *writer) function(name string, columns int, steps ...func()) {
	w.Function(name)
	w.Attributes(attr.NOSPLIT)
	w.SignatureExpr("func(r, rows *float64, n int)")
	w.registers, w.row = w.Load(w.Param("r"), w.GP64()), w.Load(w.Param("rows"), w.GP64())
	left := w.Load(w.Param("n"), w.GP64())
	w.Label("day")
	for _, step := range steps {
		step()
	}
	w.ADDQ(operand.U32(columns*vectorBytes), w.row)
	w.DECQ(left)
	w.JNZ(operand.LabelRef("day"))
	w.VZEROUPPER()
	w.RET()
}

func (w *writer) field(name string, i int) op {
	return operand.Mem{Symbol: operand.Symbol{Name: "registers_" + name}, Base: w.registers, Disp: i * vectorBytes}
}

func (w *writer) param(i int) op  { return w.field("params", i) }
func (w *writer) state(i int) op  { return w.field("state", i) }
func (w *writer) column(i int) op { return operand.Mem{Base: w.row, Disp: i * vectorBytes} }

func (w *writer) bits(pattern uint64) op {
	name := fmt.Sprintf("all%016x", pattern)
	if !w.constants[pattern] {
		w.constants[pattern] = true
		w.StaticGlobal(name)
		w.DataAttributes(attr.RODATA | attr.NOPTR)
		for range vectorBytes / 8 {
			w.AppendDatum(operand.U64(pattern))
		}
	}
	return operand.NewDataAddr(operand.NewStaticSymbol(name), 0)
}

func (w *writer) number(x float64) op { return w.bits(math.Float64bits(x)) }

func (w *writer) copyOf(x op) op {
	v := w.YMM()
	w.VMOVUPD(x, v)
	return v
}

func (w *writer) inRegister(x op) op {
	if operand.IsMem(x) {
		return w.copyOf(x)
	}
	return x
}

func (w *writer) binary(instruction func(...op), x, y op) op {
	v := w.YMM()
	instruction(y, w.inRegister(x), v)
	return v
}

func (w *writer) add(x, y op) op  { return w.binary(w.VADDPD, x, y) }
func (w *writer) sub(x, y op) op  { return w.binary(w.VSUBPD, x, y) }
func (w *writer) mul(x, y op) op  { return w.binary(w.VMULPD, x, y) }
func (w *writer) inverse(x op) op { return w.binary(w.VDIVPD, w.number(1), x) }

// plus returns sum + x·y.
func (w *writer) plus(sum, x, y op) op {
	v := w.copyOf(sum)
	w.VFMADD231PD(y, w.inRegister(x), v)
	return v
}

// less returns sum − x·y.
func (w *writer) less(sum, x, y op) op {
	v := w.copyOf(sum)
	w.VFNMADD231PD(y, w.inRegister(x), v)
	return v
}

// count adds x to the i-th sum.
func (w *writer) count(i int, x op) { w.VMOVUPD(w.add(x, w.field("sums", i)), w.field("sums", i)) }

// countProduct adds x·y to the i-th sum.
func (w *writer) countProduct(i int, x, y op) {
	w.VMOVUPD(w.plus(w.field("sums", i), x, y), w.field("sums", i))
}

// countLog multiplies the running product by x > 0, and moves its exponent to their sum.
func (w *writer) countLog(x op) {
	const fractionBits = 52
	product, exponent := w.mul(x, w.field("fraction", 0)), w.YMM()
	w.VPSRLQ(operand.U8(fractionBits), product, exponent)
	w.VMOVUPD(w.binary(w.VPADDQ, exponent, w.field("exponent", 0)), w.field("exponent", 0))
	w.VMOVUPD(w.binary(w.VORPD, w.binary(w.VANDPD, product, w.bits(1<<fractionBits-1)), w.number(1)), w.field("fraction", 0))
}

// advanceChain moves on the discounted sum at state[i], and the derivatives that follow it.
func (w *writer) advanceChain(i, length int, discount, input op) {
	sum, first := w.copyOf(w.state(i)), w.copyOf(w.state(i+1))
	if length == 3 {
		w.VMOVUPD(w.plus(w.add(first, first), discount, w.state(i+2)), w.state(i+2))
	}
	w.VMOVUPD(w.plus(sum, discount, first), w.state(i+1))
	w.VMOVUPD(w.plus(input, discount, sum), w.state(i))
}
