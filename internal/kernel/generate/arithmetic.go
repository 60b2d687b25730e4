package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
)

// The functions here take registers or memory, and return a new register unless they say otherwise.

const signBit = 1 << 31

func (w *writer) copyOf(a op) vector {
	v := w.vector()
	w.VMOVUPS(a, v)
	return v
}

// inRegister loads a, unless it is a register already.
func (w *writer) inRegister(a op) op {
	if operand.IsMem(a) {
		return w.copyOf(a)
	}
	return a
}

func (w *writer) store(to mem, a op) { w.VMOVUPS(a, to) }

// binary returns a ∘ b. Go's assembler lists the operands backward.
func (w *writer) binary(instruction func(...op), a, b op) vector {
	a = w.inRegister(a)
	v := w.vector()
	instruction(b, a, v)
	return v
}

func (w *writer) unary(instruction func(...op), a op) vector {
	v := w.vector()
	instruction(a, v)
	return v
}

func (w *writer) add(a, b op) vector     { return w.binary(w.VADDPS, a, b) }
func (w *writer) sub(a, b op) vector     { return w.binary(w.VSUBPS, a, b) }
func (w *writer) mul(a, b op) vector     { return w.binary(w.VMULPS, a, b) }
func (w *writer) div(a, b op) vector     { return w.binary(w.VDIVPS, a, b) }
func (w *writer) atMost(a, b op) vector  { return w.binary(w.VMINPS, a, b) }
func (w *writer) atLeast(a, b op) vector { return w.binary(w.VMAXPS, a, b) }
func (w *writer) and(a, b op) vector     { return w.binary(w.VANDPS, a, b) }
func (w *writer) or(a, b op) vector      { return w.binary(w.VORPS, a, b) }
func (w *writer) xor(a, b op) vector     { return w.binary(w.VXORPS, a, b) }
func (w *writer) addInt(a, b op) vector  { return w.binary(w.VPADDD, a, b) }
func (w *writer) subInt(a, b op) vector  { return w.binary(w.VPSUBD, a, b) }
func (w *writer) sqrt(a op) vector       { return w.unary(w.VSQRTPS, a) }
func (w *writer) toFloat(a op) vector    { return w.unary(w.VCVTDQ2PS, a) }
func (w *writer) toInt(a op) vector      { return w.unary(w.VCVTTPS2DQ, a) }

func (w *writer) shiftLeft(a op, n uint8) vector   { return w.binary(w.VPSLLD, a, operand.U8(n)) }
func (w *writer) shiftRight(a op, n uint8) vector  { return w.binary(w.VPSRLD, a, operand.U8(n)) }
func (w *writer) shiftSigned(a op, n uint8) vector { return w.binary(w.VPSRAD, a, operand.U8(n)) }

// plusProduct overwrites sum with sum + a·b, and returns it.
func (w *writer) plusProduct(sum vector, a, b op) vector {
	w.VFMADD231PS(b, w.inRegister(a), sum)
	return sum
}

// minusProduct overwrites sum with sum − a·b, and returns it.
func (w *writer) minusProduct(sum vector, a, b op) vector {
	w.VFNMADD231PS(b, w.inRegister(a), sum)
	return sum
}

// timesPlus returns x·a + b, and may overwrite x.
func (w *writer) timesPlus(x vector, a, b op) vector {
	if w.instructionSet == neon { // which overwrites only the sum
		return w.plusProduct(w.copyOf(b), x, a)
	}
	if operand.IsMem(a) {
		w.VFMADD132PS(a, w.inRegister(b), x)
	} else {
		w.VFMADD213PS(b, a, x)
	}
	return x
}

// polynomial takes the coefficients from the constant term up.
func (w *writer) polynomial(x vector, coefficients ...float32) vector {
	last := len(coefficients) - 1
	sum := w.copyOf(w.constant(coefficients[last]))
	for k := last - 1; k >= 0; k-- {
		sum = w.timesPlus(sum, x, w.constant(coefficients[k]))
	}
	return sum
}

// log is splitLog.
func (w *writer) log(x op) vector {
	n := w.shiftSigned(w.subInt(x, w.constant(math.Sqrt2/2)), 23)
	m := w.subInt(x, w.shiftLeft(n, 23))
	s := w.div(w.sub(m, w.constant(1)), w.add(m, w.constant(1)))
	series := w.mul(s, w.polynomial(w.mul(s, s), 2, 2./3, 2./5, 2./7))
	return w.plusProduct(series, w.toFloat(n), w.constant(math.Ln2))
}

// exp is splitExp.
func (w *writer) exp(a op) vector {
	const lowest, rounder = -80, 3 << 22
	x := w.atLeast(a, w.constant(lowest))
	shifted := w.plusProduct(w.copyOf(w.constant(rounder)), x, w.constant(math.Log2E))
	r := w.minusProduct(x, w.sub(shifted, w.constant(rounder)), w.constant(math.Ln2))
	return w.addInt(w.polynomial(r, 1, 1, 1./2, 1./6, 1./24, 1./120, 1./720), w.shiftLeft(shifted, 23))
}

// inverseSqrt returns 1/√x to 5e-7, by a guess from the bit pattern and two steps of Newton's method, the first tuned.
// It spares the divider, which bounds the asset's step. VRSQRTPS would too, but its digits differ between makers.
func (w *writer) inverseSqrt(x vector) vector {
	const gain = 0.703952253 // of the first step, left for the second to apply
	y := w.subInt(w.pattern(0x5f1ffff9), w.shiftRight(x, 1))
	y = w.mul(y, w.minusProduct(w.copyOf(w.constant(2.38924456)), w.mul(x, y), y))
	half := w.mul(x, w.constant(gain*gain*gain/2))
	return w.mul(y, w.minusProduct(w.copyOf(w.constant(gain*1.5000003)), w.mul(half, y), y))
}
