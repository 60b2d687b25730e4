package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// gjr holds a kernel.GJR.
type gjr struct{ omega, alpha, gamma, beta op }

func (w *writer) holdGJR(base reg.Register, offset string) gjr {
	hold := func(name string) op { return w.hold(field(base, offset+"+GJR_"+name)) }
	return gjr{hold("Omega"), hold("Alpha"), hold("Gamma"), hold("Beta")}
}

// nextVariance is recursion.next. It overwrites v.
func (w *writer) nextVariance(p gjr, v, r vector) vector {
	const maxVariance = 1e8
	slope := w.plusProduct(w.mul(r, p.alpha), w.atMost(r, w.constant(0)), p.gamma)
	return w.atMost(w.plusProduct(w.timesPlus(v, p.beta, p.omega), r, slope), w.constant(maxVariance))
}

// market holds the addresses that a day of the market reads and writes.
type market struct {
	gjr
	x, v, excess, shocks, returns reg.Register
}

func (w *writer) holdMarket(m reg.Register) market {
	return market{
		gjr: w.holdGJR(m, "Market_GJR"),
		x:   w.column(m, "Market_X"), v: w.column(m, "Market_V"), excess: w.column(m, "Market_Excess"),
		shocks: w.word("shocks"), returns: w.word("returns"),
	}
}

// marketDay finishes a day on which the draw z became the shock e.
func (w *writer) marketDay(m market, i reg.Register, v, sigma, z, e vector) {
	r := w.mul(sigma, e)
	x, excess := w.add(r, at(m.x, i)), w.timesPlus(w.sub(z, e), w.add(z, e), at(m.excess, i))
	w.store(at(m.shocks, i), e)
	w.store(at(m.returns, i), r)
	w.store(at(m.x, i), x)
	w.store(at(m.excess, i), excess)
	w.store(at(m.v, i), w.nextVariance(m.gjr, v, r))
}

func drift(w *writer) {
	w.begin("drift", "m *byte, drift float32, shocks, returns *float32, "+shape, 8)
	m, drift := w.holdMarket(w.word("m")), w.hold(w.argument("drift"))
	move := func(i reg.Register) {
		v, z := w.copyOf(at(m.v, i)), w.copyOf(at(m.shocks, i))
		sigma := w.sqrt(v)
		w.marketDay(m, i, v, sigma, z, w.add(z, w.div(drift, sigma)))
	}
	w.eachRow([]reg.Register{m.shocks, m.returns}, func() { w.eachVector(move) })
	w.end()
}

// axis holds a kernel.Axis.
type axis struct{ scale, offset, last op }

func (w *writer) holdAxis(grid reg.Register, offset string) axis {
	hold := func(name string) op { return w.hold(field(grid, offset+"+Axis_"+name)) }
	return axis{hold("Scale"), hold("Offset"), hold("Last")}
}

// nearest returns the node nearest to a coordinate, which it overwrites. NaN gives node 0, so no gather can stray.
func (w *writer) nearest(a axis, coordinate vector) vector {
	place := w.clamp(w.timesPlus(coordinate, a.scale, a.offset), w.constant(0), a.last)
	return w.unary(w.VCVTPS2DQ, place)
}

func (w *writer) warp(distance vector) vector {
	const knee = 4
	sign := w.and(distance, w.pattern(signBit))
	size := w.subInt(w.add(w.xor(distance, sign), w.constant(knee)), w.constant(knee))
	return w.xor(w.toFloat(size), sign)
}

// gather looks up a vector of indices in memory. Scalar loads are as fast as the gather instruction on AMD's
// processors, and several times faster on those of Intel's that have it slowed down for security.
func (w *writer) gather(table reg.Register, indices mem) vector {
	quarter := func(first int) vector {
		words, index := w.XMM(), w.GP64()
		for lane := range 4 {
			w.MOVL(indices.Offset(4*(first+lane)), index.As32())
			if word := (mem{Base: table, Index: index, Scale: 4}); lane == 0 {
				w.VMOVD(word, words)
			} else {
				w.VPINSRD(operand.U8(lane), word, words, words)
			}
		}
		return words
	}
	half := func(first int) vector {
		low, high, both := quarter(first), quarter(first+4), w.YMM()
		w.VINSERTI128(operand.U8(1), high, low.AsY(), both)
		return both
	}
	switch w.lanes {
	case 4:
		return quarter(0)
	case 8:
		return half(0)
	}
	low, high, both := half(0), half(8), w.ZMM()
	w.VINSERTI64X4(operand.U8(1), high, low.AsZ(), both)
	return both
}

// guided takes each day in two passes, with the row of returns holding the cells' indices in between.
// Each pass has a short chain of dependent instructions, so the processor overlaps many vectors.
func guided(w *writer) {
	w.begin("guided", "m, grid *byte, tilts *uint32, tableBytes int, shocks, returns *float32, "+shape, 8)
	base, grid := w.word("m"), w.word("grid")
	m, stretch, tilts := w.holdMarket(base), w.column(base, "Market_Stretch"), w.word("tilts")
	distance, variance := w.holdAxis(grid, "Grid_Distance"), w.holdAxis(grid, "Grid_Variance")
	threshold, columns := w.hold(field(grid, "Grid_Threshold")), w.hold(field(grid, "Grid_Distance+Axis_Nodes"))
	locate := func(i reg.Register) {
		v := w.copyOf(at(m.v, i))
		column := w.nearest(distance, w.warp(w.div(w.sub(at(m.x, i), threshold), w.sqrt(v))))
		rowStart := w.binary(w.VPMULLD, w.nearest(variance, w.toFloat(v)), columns)
		w.store(at(m.returns, i), w.addInt(rowStart, column))
	}
	move := func(i reg.Register) {
		tilt := w.gather(tilts, at(m.returns, i))
		z := w.copyOf(at(m.shocks, i))
		e, slope := w.applyTilt(tilt, z)
		product, v := w.mul(slope, at(stretch, i)), w.copyOf(at(m.v, i))
		w.marketDay(m, i, v, w.sqrt(v), z, e)
		w.store(at(stretch, i), product)
	}
	w.eachRow([]reg.Register{m.shocks, m.returns}, func() {
		w.eachVector(locate)
		w.eachVector(move)
		w.ADDQ(w.argument("tableBytes"), tilts)
	})
	w.eachVector(func(i reg.Register) {
		w.store(at(m.excess, i), w.timesPlus(w.log(at(stretch, i)), w.constant(2), at(m.excess, i)))
	})
	w.end()
}
