package kernel

// DCC holds the parameters of a correlation. Its matrix, in units that make the weight of new data 1, follows
// q′ = Base + xxᵀ + Decay·q, where x holds the market's and the asset's shocks, or their returns if Raw is set.
type DCC struct {
	BaseMarket, BaseAsset, BaseCross, Decay float32
	Raw                                     bool
}

// An Asset is a batch of one asset's paths. All its columns have one length.
type Asset struct {
	GJR
	DCC
	Y, V                    []float32 // the log return so far, and the next day's variance
	QMarket, QAsset, QCross []float32
}

// Follow moves the asset by a day for each row of the market's shocks ε and returns, and of its own residuals ξ.
// Its return is σ·(ρ·ε + √(1−ρ²)·ξ).
func (k Kernel) Follow(a *Asset, shocks, returns, residuals []float32) {
	n := len(a.Y)
	if first := k.vectorFollow(a, shocks, returns, residuals); first < n {
		for row := 0; row < len(residuals); row += n {
			followDay(a, first, shocks[row+first:], returns[row+first:], residuals[row+first:row+n])
		}
	}
}

func followDay(a *Asset, first int, shocks, returns, residuals []float32) {
	p, c, n := a.recursion(), a.DCC, len(residuals)
	y, v, shocks, returns := a.Y[first:][:n], a.V[first:][:n], shocks[:n], returns[:n]
	qMarket, qAsset, qCross := a.QMarket[first:][:n], a.QAsset[first:][:n], a.QCross[first:][:n]
	for i, residual := range residuals {
		product, cross := qMarket[i]*qAsset[i], qCross[i]
		e := (cross*shocks[i] + sqrt(atLeast(product-cross*cross, 0))*residual) / sqrt(product)
		r := sqrt(v[i]) * e
		y[i], v[i] = y[i]+r, p.next(v[i], r)
		market, own := shocks[i], e
		if c.Raw {
			market, own = returns[i], r
		}
		qMarket[i] = c.BaseMarket + c.Decay*qMarket[i] + market*market
		qAsset[i] = c.BaseAsset + c.Decay*qAsset[i] + own*own
		qCross[i] = c.BaseCross + c.Decay*cross + market*own
	}
}
