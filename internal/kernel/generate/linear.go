package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// mixVectors is how many vectors mix sums at a time, to hide the latency of each sum.
const mixVectors = 4

func mix(w *writer) {
	w.begin("mix", "dst, matrix, weights *float32, "+shape, w.registers)
	dst, matrix, weights, stride := w.word("dst"), w.word("matrix"), w.word("weights"), w.word("stride")
	w.loop(w.word("width"), mixVectors*w.bytes(), func(i reg.Register) {
		var sums [mixVectors]vector
		for k := range sums {
			sums[k] = w.copyOf(w.constant(0))
		}
		row := w.GP64()
		w.LEAQ(at(matrix, i), row)
		w.loop(w.argument("rows"), 1, func(j reg.Register) {
			weight := w.broadcast(mem{Base: weights, Index: j, Scale: 4})
			for k, sum := range sums {
				w.plusProduct(sum, weight, mem{Base: row, Disp: k * w.bytes()})
			}
			w.ADDQ(stride, row)
		})
		for k, sum := range sums {
			w.store(at(dst, i).Offset(k*w.bytes()), sum)
		}
	})
	w.end()
}

func addScaled(w *writer) {
	w.begin("addScaled", "dst, x *float32, scale float32, y *float32, width int", 2)
	dst, x, y, scale := w.word("dst"), w.word("x"), w.word("y"), w.hold(w.argument("scale"))
	w.eachVector(func(i reg.Register) { w.store(at(dst, i), w.plusProduct(w.copyOf(at(x, i)), scale, at(y, i))) })
	w.end()
}

func losses(w *writer) {
	w.begin("losses", "dst, logReturns *float32, ceiling float32, width int", 8)
	dst, logReturns, ceiling := w.word("dst"), w.word("logReturns"), w.hold(w.argument("ceiling"))
	w.eachVector(func(i reg.Register) {
		w.store(at(dst, i), w.sub(w.constant(1), w.exp(w.atMost(at(logReturns, i), ceiling))))
	})
	w.end()
}

// spread writes each row of src, times scales plus offsets, to a row of dst that is twice as wide: once as it is and once times sign.
func spread(w *writer) {
	w.begin("spread", "dst, src, scales, offsets *float32, sign float32, "+shape, 2)
	left, src, offsets, sign, right := w.word("dst"), w.word("src"), w.word("offsets"), w.hold(w.argument("sign")), w.word("stride")
	scales := w.word("scales")
	w.ADDQ(left, right)
	w.eachRow([]reg.Register{src, left, left, right, right}, func() { // the rows of dst are two strides apart
		w.eachVector(func(i reg.Register) {
			sum := w.plusProduct(w.copyOf(at(offsets, i)), at(src, i), at(scales, i))
			w.store(at(left, i), sum)
			w.store(at(right, i), w.mul(sum, sign))
		})
	})
	w.end()
}

// match takes two vectors at a time, to hide the latency of their sums.
func match(w *writer) {
	const leastSquares = 1e-6
	w.begin("match", "scales, offsets, matrix *float32, share float32, "+shape, 8)
	scales, offsets, matrix, stride, share := w.word("scales"), w.word("offsets"), w.word("matrix"), w.word("stride"), w.hold(w.argument("share"))
	w.loop(w.word("width"), 2*w.bytes(), func(i reg.Register) {
		var sums, squares [2]vector
		for k := range sums {
			sums[k], squares[k] = w.copyOf(w.constant(0)), w.copyOf(w.constant(0))
		}
		row := w.GP64()
		w.LEAQ(at(matrix, i), row)
		w.loop(w.argument("rows"), 1, func(reg.Register) {
			for k := range sums {
				x := w.copyOf(mem{Base: row, Disp: k * w.bytes()})
				w.VADDPS(x, sums[k], sums[k])
				w.plusProduct(squares[k], x, x)
			}
			w.ADDQ(stride, row)
		})
		for k, sum := range sums {
			scaleAt, offsetAt, mean := at(scales, i).Offset(k*w.bytes()), at(offsets, i).Offset(k*w.bytes()), w.mul(sum, share)
			scale := w.div(scaleAt, w.sqrt(w.atLeast(w.minusProduct(squares[k], sum, mean), w.constant(leastSquares))))
			w.store(scaleAt, scale)
			w.store(offsetAt, w.minusProduct(w.copyOf(offsetAt), scale, mean))
		}
	})
	w.end()
}

// interpolate multiplies a stencil in each 128 bits of a register, and adds up a vector of them at a time.
func interpolate(w *writer) {
	w.begin("interpolate", "dst, values *float32, stencils *byte, width int", w.registers)
	dst, values, stencils := w.word("dst"), w.word("values"), w.word("stencils")
	pair := func(low, high mem) vector {
		v := w.YMM()
		w.VBROADCASTF128(low, v)
		w.VINSERTF128(operand.U8(1), high, v, v)
		return v
	}
	stencil := func(k int, name string) mem {
		return field(stencils, fmt.Sprintf("Stencil_%s+%d*Stencil__size", name, k))
	}
	nodes := func(k int) mem {
		first := w.GP64()
		w.MOVL(stencil(k, "First"), first.As32())
		return mem{Base: values, Index: first, Scale: 4}
	}
	products := func(k int) vector {
		if w.lanes == 4 {
			return w.mul(nodes(k), stencil(k, "Weights"))
		}
		return w.mul(pair(nodes(k), nodes(k+4)), pair(stencil(k, "Weights"), stencil(k+4, "Weights")))
	}
	addPairs := func(a, b vector) vector { return w.binary(func(o ...op) { w.VHADDPS(o[0], o[1], o[2]) }, a, b) }
	w.eachVector(func(i reg.Register) {
		w.store(at(dst, i), addPairs(addPairs(products(0), products(1)), addPairs(products(2), products(3))))
		w.LEAQ(field(stencils, fmt.Sprintf("(%d*Stencil__size)", w.lanes)), stencils)
	})
	w.end()
}
