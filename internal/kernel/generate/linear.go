package main

import (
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

func tilts(w *writer) {
	const minVariance, maxVariance = 0.8, 3.9
	w.begin("tilts", "tilts *uint32, logSum, terms, shocks, logMass *float32, "+shape, w.registers)
	tilts, logSum, terms, shocks, logMass := w.word("tilts"), w.word("logSum"), w.word("terms"), w.word("shocks"), w.word("logMass")
	w.eachVector(func(i reg.Register) {
		eachTerm := func(use func(j reg.Register, term vector)) {
			row := w.GP64()
			w.LEAQ(at(terms, i), row)
			w.loop(w.argument("rows"), 1, func(j reg.Register) {
				use(j, w.add(w.broadcast(mem{Base: logMass, Index: j, Scale: 4}), mem{Base: row}))
				w.ADDQ(w.argument("stride"), row)
			})
		}
		top := w.add(w.broadcast(mem{Base: logMass}), at(terms, i))
		eachTerm(func(_ reg.Register, term vector) { w.VMAXPS(top, term, top) })
		sum, first, second := w.copyOf(w.constant(0)), w.copyOf(w.constant(0)), w.copyOf(w.constant(0))
		eachTerm(func(j reg.Register, term vector) {
			weight, e := w.exp(w.sub(term, top)), w.broadcast(mem{Base: shocks, Index: j, Scale: 4})
			moment := w.mul(weight, e)
			w.VADDPS(weight, sum, sum)
			w.VADDPS(moment, first, first)
			w.plusProduct(second, moment, e)
		})
		mean := w.div(first, sum)
		variance := w.minusProduct(w.div(second, sum), mean, mean)
		scale := w.sqrt(w.atMost(w.atLeast(variance, w.constant(minVariance)), w.constant(maxVariance)))
		w.store(at(logSum, i), w.add(top, w.log(sum)))
		w.store(at(tilts, i), w.or(w.and(mean, w.pattern(0xffff0000)), w.shiftRight(w.addInt(scale, w.pattern(0x8000)), 16)))
	})
	w.end()
}
