package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// normals keeps the stream in memory, so that narrower registers can take its sixteen lanes in parts.
func normals(w *writer) {
	const row = 4 * widestLanes
	w.begin("normals", "s *uint32, dst *float32, width int", w.registers)
	stream, dst := w.word("s"), w.word("dst")
	w.loop(w.word("width"), 2*row, func(offset reg.Register) {
		for part := 0; part < row; part += w.bytes() {
			var state [4]vector
			for word := range state {
				state[word] = w.copyOf(mem{Base: stream, Disp: word*row + part})
			}
			first := w.xoshiro(&state)
			second := w.xoshiro(&state)
			for word, v := range state {
				w.store(mem{Base: stream, Disp: word*row + part}, v)
			}
			a, b := w.boxMuller(first, second)
			w.store(at(dst, offset).Offset(part), a)
			w.store(at(dst, offset).Offset(part+row), b)
		}
	})
	w.end()
}

// xoshiro advances the state and returns the output before it did.
func (w *writer) xoshiro(s *[4]vector) vector {
	output, c, d := w.addInt(s[0], s[3]), w.xor(s[2], s[0]), w.xor(s[3], s[1])
	*s = [4]vector{w.xor(s[0], d), w.xor(s[1], c), w.xor(c, w.shiftLeft(s[1], 9)), w.rotateLeft(d, 11)}
	return output
}

func (w *writer) rotateLeft(a vector, n uint8) vector {
	if w.lanes == 16 {
		return w.binary(w.VPROLD, a, operand.U8(n))
	}
	return w.or(w.shiftLeft(a, n), w.shiftRight(a, 32-n))
}

func (w *writer) boxMuller(first, second vector) (a, b vector) {
	uniform := w.mul(w.toFloat(w.or(w.shiftRight(first, 1), w.pattern(1))), w.constant(0x1p-31))
	radius := w.sqrt(w.xor(w.log(uniform), w.pattern(signBit)))
	angle := w.mul(w.toFloat(w.shiftLeft(second, 2)), w.constant(math.Pi/4*0x1p-31))
	q := w.mul(angle, angle)
	sin := w.mul(angle, w.polynomial(q, 1, -1./6, 1./120, -1./5040))
	cos := w.polynomial(q, 1, -1./2, 1./24, -1./720, 1./40320)
	a = w.xor(w.mul(radius, w.add(cos, sin)), w.and(second, w.pattern(signBit)))
	b = w.xor(w.mul(radius, w.sub(cos, sin)), w.and(w.shiftLeft(second, 1), w.pattern(signBit)))
	return a, b
}
