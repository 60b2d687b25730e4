// Command likelihood writes the AVX2 and NEON twins of the loops in package likelihood, on four lanes of float64.
// Run it with "go generate ./internal/kernel/...".
package main

import (
	"fmt"
	"log"
	"math"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/tailpath/tailpath/internal/kernel/generate/assemble"
)

type op = operand.Op

const laneBytes = 32 // of four lanes

func main() {
	err := assemble.Write("internal/kernel/generate/likelihood", func(ctx *build.Context, arm bool) {
		w := &writer{Context: ctx, constants: map[uint64]bool{}, vectorBytes: laneBytes}
		if arm {
			w.vectorBytes = laneBytes / 2
		}
		w.function("gjrAdvance", 2, w.gjrAdvance)
		w.function("gjrScore", 2, w.gjrScore, w.gjrAdvance)
		w.function("gjrOuter", 2, w.gjrOuter, w.gjrAdvance)
		w.function("studentScore", 2, w.studentScore, w.gjrAdvance)
		w.function("dccAdvance", 5, w.dccAdvance)
		w.function("dccScore", 5, w.dccScore, w.dccAdvance)
	})
	if err != nil {
		log.Fatal(err)
	}
}

// A writer turns expressions into instructions. State and sums stay in memory, which leaves the registers to a day's working.
type writer struct {
	*build.Context
	constants      map[uint64]bool // those already in the file
	registers, row reg.Register
	vectorBytes    int
	part           int // the offset of the lanes in hand, where a vector does not hold all four
}

// function writes a loop that runs the steps on each of n ≥ 1 rows.
func (w *writer) function(name string, columns int, steps ...func()) {
	w.Function(name)
	w.Attributes(attr.NOSPLIT)
	w.SignatureExpr("func(r, rows *float64, n int)")
	w.registers, w.row = w.Load(w.Param("r"), w.GP64()), w.Load(w.Param("rows"), w.GP64())
	n, day := w.Load(w.Param("n"), w.GP64()), w.GP64()
	w.XORL(day.As32(), day.As32())
	w.Label("day")
	for w.part = 0; w.part < laneBytes; w.part += w.vectorBytes {
		for _, step := range steps {
			step()
		}
	}
	w.ADDQ(operand.U32(columns*laneBytes), w.row)
	w.ADDQ(operand.U32(1), day)
	w.CMPQ(day, n)
	w.JLT(operand.LabelRef("day"))
	w.VZEROUPPER()
	w.RET()
}

func (w *writer) vector() op {
	if w.vectorBytes < laneBytes {
		return w.XMM()
	}
	return w.YMM()
}

func (w *writer) field(name string, i int) op {
	return operand.Mem{Symbol: operand.Symbol{Name: "registers_" + name}, Base: w.registers, Disp: i*laneBytes + w.part}
}

func (w *writer) param(i int) op  { return w.field("params", i) }
func (w *writer) state(i int) op  { return w.field("state", i) }
func (w *writer) column(i int) op { return operand.Mem{Base: w.row, Disp: i*laneBytes + w.part} }

func (w *writer) bits(pattern uint64) op {
	name := fmt.Sprintf("all%016x", pattern)
	if !w.constants[pattern] {
		w.constants[pattern] = true
		w.StaticGlobal(name)
		w.DataAttributes(attr.RODATA | attr.NOPTR)
		for range laneBytes / 8 {
			w.AppendDatum(operand.U64(pattern))
		}
	}
	return operand.NewDataAddr(operand.NewStaticSymbol(name), 0)
}

func (w *writer) number(x float64) op { return w.bits(math.Float64bits(x)) }

func (w *writer) copyOf(x op) op {
	v := w.vector()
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
	v := w.vector()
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

// countLog multiplies the i-th running product by x > 0, and moves its exponent to their sum.
func (w *writer) countLog(i int, x op) {
	const fractionBits = 52
	product, exponent := w.mul(x, w.field("fraction", i)), w.vector()
	w.VPSRLQ(operand.U8(fractionBits), product, exponent)
	w.VMOVUPD(w.binary(w.VPADDQ, exponent, w.field("exponent", i)), w.field("exponent", i))
	w.VMOVUPD(w.binary(w.VORPD, w.binary(w.VANDPD, product, w.bits(1<<fractionBits-1)), w.number(1)), w.field("fraction", i))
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
