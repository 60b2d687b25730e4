package main

import "github.com/mmcloughlin/avo/reg"

const bendReach, bendUnit = 2, 0x1p-10

func (w *writer) clamp(a, low, high op) vector { return w.atMost(w.atLeast(a, low), high) }

// newTilt is NewTilt.
func (w *writer) newTilt(mean, variance, third vector) vector {
	const minSlope, minScale, maxScale, maxBend = 0.75, 0.9, 1.97, 0.12
	variance = w.clamp(variance, w.constant(minScale*minScale), w.constant(maxScale*maxScale))
	scale := w.sqrt(variance)
	limit := w.atMost(w.mul(w.sub(scale, w.constant(minSlope)), w.constant(0.5/bendReach)), w.constant(maxBend))
	bend := w.clamp(w.div(third, w.mul(variance, w.constant(5.7))), w.xor(limit, w.pattern(signBit)), limit)
	shiftBits := w.and(w.sub(mean, bend), w.pattern(0xffff0000))
	scaleBits := w.and(w.shiftRight(w.addInt(scale, w.pattern(0x8000)), 8), w.pattern(0xff00))
	bendBits := w.and(w.toInt(w.mul(bend, w.constant(1/bendUnit))), w.pattern(0xff))
	return w.or(shiftBits, w.or(scaleBits, bendBits))
}

// applyTilt is Tilt.apply. It overwrites tilt.
func (w *writer) applyTilt(tilt, z vector) (e, slope vector) {
	scale := w.or(w.shiftLeft(w.and(tilt, w.pattern(0xff00)), 8), w.pattern(0x3f000000))
	near := w.clamp(z, w.constant(-bendReach), w.constant(bendReach))
	bent := w.mul(w.toFloat(w.shiftLeft(tilt, 24)), w.mul(near, w.constant(bendUnit*0x1p-24)))
	slope = w.plusProduct(scale, bent, w.constant(2))
	return w.plusProduct(w.minusProduct(tilt, bent, near), slope, z), slope
}

func tilts(w *writer) {
	w.begin("tilts", "tilts *uint32, logSum, terms, shocks, logMass *float32, slack float32, "+shape, w.registers-1)
	slack := w.hold(w.argument("slack"))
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
		var moments [4]vector
		for k := range moments {
			moments[k] = w.copyOf(w.constant(0))
		}
		eachTerm(func(j reg.Register, term vector) {
			weight, e := w.exp(w.sub(term, top)), w.broadcast(mem{Base: shocks, Index: j, Scale: 4})
			square := w.mul(e, e)
			w.VADDPS(weight, moments[0], moments[0])
			w.plusProduct(moments[1], weight, e)
			w.plusProduct(moments[2], weight, square)
			w.plusProduct(moments[3], weight, w.mul(square, e))
		})
		w.store(at(logSum, i), w.add(top, w.log(moments[0])))
		mean := w.div(moments[1], moments[0])
		variance := w.minusProduct(w.div(moments[2], moments[0]), mean, mean)
		third := w.minusProduct(w.div(moments[3], moments[0]), mean, w.plusProduct(w.mul(mean, mean), variance, w.constant(3)))
		eased := w.sub(mean, w.clamp(w.mul(mean, w.constant(0.1)), w.xor(slack, w.pattern(signBit)), slack))
		w.store(at(tilts, i), w.newTilt(eased, variance, third))
	})
	w.end()
}
