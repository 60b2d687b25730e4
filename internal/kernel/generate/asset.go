package main

import "github.com/mmcloughlin/avo/reg"

// The asset's day is written twice, for each form of the correlation.
func followStandardized(w *writer) { followForm(w, "followStandardized", false) }
func followRaw(w *writer)          { followForm(w, "followRaw", true) }

func followForm(w *writer, name string, raw bool) {
	w.begin(name, "a *byte, shocks, returns, residuals *float32, "+shape, 8)
	a := w.word("a")
	dcc := func(name string) op { return w.hold(field(a, "Asset_DCC+DCC_"+name)) }
	decay, p := dcc("Decay"), w.holdGJR(a, "Asset_GJR")
	baseMarket, baseAsset, baseCross := dcc("BaseMarket"), dcc("BaseAsset"), dcc("BaseCross")
	y, v := w.column(a, "Asset_Y"), w.column(a, "Asset_V")
	qMarket, qAsset, qCross := w.column(a, "Asset_QMarket"), w.column(a, "Asset_QAsset"), w.column(a, "Asset_QCross")
	shocks, returns, residuals := w.word("shocks"), w.word("returns"), w.word("residuals")

	move := func(i reg.Register) {
		product, cross := w.mul(at(qMarket, i), at(qAsset, i)), w.copyOf(at(qCross, i))
		scale := w.inverseSqrt(product)
		rest := w.sqrt(w.atLeast(w.minusProduct(product, cross, cross), w.constant(0)))
		e := w.mul(w.plusProduct(w.mul(cross, at(shocks, i)), rest, at(residuals, i)), scale)
		variance := w.copyOf(at(v, i))
		r := w.mul(w.sqrt(variance), e)
		nextY, nextV := w.add(r, at(y, i)), w.nextVariance(p, variance, r)

		own, drivers := e, shocks
		if raw {
			own, drivers = r, returns
		}
		market := w.copyOf(at(drivers, i))
		nextCross := w.plusProduct(w.timesPlus(cross, decay, baseCross), market, own)
		nextMarket := w.plusProduct(w.timesPlus(w.copyOf(at(qMarket, i)), decay, baseMarket), market, market)
		nextAsset := w.plusProduct(w.timesPlus(w.copyOf(at(qAsset, i)), decay, baseAsset), own, own)
		w.store(at(y, i), nextY)
		w.store(at(v, i), nextV)
		w.store(at(qCross, i), nextCross)
		w.store(at(qMarket, i), nextMarket)
		w.store(at(qAsset, i), nextAsset)
	}
	w.eachRow([]reg.Register{shocks, returns, residuals}, func() { w.eachVector(move) })
	w.end()
}
