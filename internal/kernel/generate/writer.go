package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type (
	op     = operand.Op
	mem    = operand.Mem
	vector = reg.VecVirtual
)

type instructionSet struct {
	name             string
	lanes, registers int
}

// widestLanes is the size of every constant, so that the instruction sets share them.
const widestLanes = 16

// A writer writes one function for one instruction set.
type writer struct {
	*build.Context
	instructionSet
	constants map[uint32]bool // those already in the file
	branches  bool            // the function holds the code for AVX2 and then that for AVX-512

	free   int // registers that hold may still take
	spills reg.Register
	spilt  int
	labels int
}

func (w *writer) bytes() int { return 4 * w.lanes }

// begin starts a function whose loop needs that many registers for itself.
func (w *writer) begin(name, signature string, working int) {
	w.free = w.registers - working
	if w.instructionSet == avx512 {
		w.Label(avx512.name)
		return
	}
	w.Function(name + "Vectors")
	w.Attributes(attr.NOSPLIT)
	w.SignatureExpr("func(k int, " + signature + ")")
	if w.branches {
		k := w.word("k")
		w.LEAQ(field(k, "-const_AVX512"), k) // avo has no other way to name a Go constant
		w.TESTQ(k, k)
		w.JEQ(operand.LabelRef(avx512.name))
	}
}

func (w *writer) end() {
	w.VZEROUPPER()
	w.RET()
}

// word loads an argument that is a pointer or an int.
func (w *writer) word(name string) reg.Register { return w.Load(w.Param(name), w.GP64()) }

// field addresses a struct's field by its names in go_asm.h, such as "Market_GJR+GJR_Beta".
func field(base reg.Register, offset string) mem {
	return mem{Symbol: operand.Symbol{Name: offset}, Base: base}
}

// column loads the address of a slice in a struct.
func (w *writer) column(base reg.Register, offset string) reg.Register {
	address := w.GP64()
	w.MOVQ(field(base, offset), address)
	return address
}

func at(base, offset reg.Register) mem { return mem{Base: base, Index: offset, Scale: 1} }

func (w *writer) vector() vector {
	switch w.lanes {
	case 4:
		return w.XMM()
	case 16:
		return w.ZMM()
	}
	return w.YMM()
}

func (w *writer) broadcast(scalar mem) vector {
	v := w.vector()
	w.VBROADCASTSS(scalar, v)
	return v
}

// hold keeps a scalar in every lane for the whole function: in a register while they last, then on the stack.
func (w *writer) hold(scalar mem) op {
	const mostSpills = 12
	v := w.broadcast(scalar)
	if w.free > 0 {
		w.free--
		return v
	}
	if w.spills == nil {
		w.spills = w.GP64()
		w.LEAQ(w.AllocLocal((mostSpills+1)*w.bytes()).Offset(w.bytes()-1), w.spills)
		w.ANDQ(operand.I8(-w.bytes()), w.spills)
	}
	if w.spilt++; w.spilt > mostSpills {
		panic("too many values held")
	}
	slot := mem{Base: w.spills, Disp: (w.spilt - 1) * w.bytes()}
	w.VMOVUPS(v, slot)
	return slot
}

// pattern addresses a read-only vector with these bits in every lane.
func (w *writer) pattern(bits uint32) mem {
	name := fmt.Sprintf("all%08x", bits)
	if !w.constants[bits] {
		w.constants[bits] = true
		w.StaticGlobal(name)
		w.DataAttributes(attr.RODATA | attr.NOPTR)
		for range widestLanes / 2 {
			w.AppendDatum(operand.U64(uint64(bits)<<32 | uint64(bits)))
		}
	}
	return operand.NewDataAddr(operand.NewStaticSymbol(name), 0)
}

func (w *writer) constant(x float32) mem { return w.pattern(math.Float32bits(x)) }

// loop repeats body with a counter that runs from 0 by step until it reaches limit. It runs at least once.
func (w *writer) loop(limit op, step int, body func(counter reg.Register)) {
	w.labels++
	label, counter := fmt.Sprintf("loop%d%s", w.labels, w.name), w.GP64()
	w.XORL(counter.As32(), counter.As32())
	w.Label(label)
	body(counter)
	w.ADDQ(operand.U32(step), counter)
	w.CMPQ(counter, limit)
	w.JLT(operand.LabelRef(label))
}

// shape is the end of the signature of a function over matrices. The width and the stride are in bytes.
const shape = "width, stride, rows int"

// eachRow runs body for every row, and moves the matrices' addresses down a row after each.
func (w *writer) eachRow(matrices []reg.Register, body func()) {
	w.loop(w.argument("rows"), 1, func(reg.Register) {
		body()
		for _, m := range matrices {
			w.ADDQ(w.argument("stride"), m)
		}
	})
}

// eachVector runs body with the offset of every vector in a row.
func (w *writer) eachVector(body func(offset reg.Register)) {
	w.loop(w.argument("width"), w.bytes(), body)
}

// argument addresses an argument where it lies, to spare a register.
func (w *writer) argument(name string) mem {
	argument, err := w.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return argument.Addr
}
