package demo

import (
	"math"
	"math/rand/v2"
)

const (
	daysAYear = 252

	// sectorShare is the correlation of two firms' own shocks within a sector.
	sectorShare = 0.4

	// crashPull is the mean of the index's shock during the crash, in standard deviations.
	crashPull = -0.22
)

// A world holds what firms have in common, for each day.
type world struct {
	seed               uint64
	crashFrom, crashTo int
	market             []float64 // the index's log returns
	sector             [sectors][]float64
}

// newWorld draws the common shocks. The crash runs over the days after crashFrom, up to crashTo.
func newWorld(seed uint64, days, crashFrom, crashTo int) *world {
	w := &world{seed: seed, crashFrom: crashFrom, crashTo: crashTo, market: normals(seed, 0, days)}
	for t := crashFrom + 1; t <= crashTo; t++ {
		w.market[t] += crashPull
	}
	w.market = index.own.returns(w.market)
	for s := range w.sector {
		w.sector[s] = normals(seed, 1+uint64(s), days)
	}
	return w
}

func normals(seed, stream uint64, n int) []float64 {
	r := rand.New(rand.NewPCG(seed, stream))
	z := make([]float64, n)
	for i := range z {
		z[i] = r.NormFloat64()
	}
	return z
}

// returns gives the i-th firm's log returns. As a real stock does, it keeps a beta on the index
// however volatile that gets, and the crash gives it one that its past did not quite foretell.
func (w *world) returns(i int, l listing) []float64 {
	shocks := normals(w.seed, 100+uint64(i), len(w.market))
	for t, z := range shocks {
		shocks[t] = math.Sqrt(sectorShare)*w.sector[l.sector][t] + math.Sqrt(1-sectorShare)*z
	}
	return w.withMarket(l, l.own.returns(shocks))
}

// withMarket adds to a listing's own returns those that follow from the index.
func (w *world) withMarket(l listing, r []float64) []float64 {
	for t, m := range w.market {
		beta := l.beta
		if t > w.crashFrom && t <= w.crashTo {
			beta = l.crashBeta
		}
		r[t] += math.Log1p(beta * math.Expm1(m))
	}
	return r
}

// rateReturns gives an exchange rate's log returns. It belongs to no sector.
func (w *world) rateReturns(l listing) []float64 {
	return w.withMarket(l, l.own.returns(normals(w.seed, 300, len(w.market))))
}

// volumes returns the i-th listing's shares traded, in round lots: busy days cluster, and
// follow the size of the day's return.
func (w *world) volumes(i int, l listing, returns []float64) []float64 {
	v := normals(w.seed, 200+uint64(i), len(returns))
	daily := math.Hypot(l.own.volatility, l.beta*index.own.volatility) / math.Sqrt(daysAYear)
	mood := 0.0
	for t, r := range returns {
		mood = 0.7*mood + 0.16*v[t]
		v[t] = 100 * math.Round(l.turnover/100*math.Exp(mood)*(0.75+0.3*math.Abs(r)/daily))
	}
	return v
}

// returns scales shocks by their GJR-GARCH volatility, giving daily log returns.
func (p gjr) returns(shocks []float64) []float64 {
	variance := p.volatility * p.volatility / daysAYear
	omega := variance * (1 - p.alpha - p.gamma/2 - p.beta)
	r := make([]float64, len(shocks))
	for t, z := range shocks {
		r[t] = math.Sqrt(variance) * z
		weight := p.alpha
		if z < 0 {
			weight += p.gamma
		}
		variance = omega + weight*r[t]*r[t] + p.beta*variance
	}
	return r
}

// closes compounds the returns, with the constant drift that leads from the listing's first
// price to its last. Rounding to cents also hides the last bits, in which processors differ.
func (l listing) closes(returns []float64) []float64 {
	drift := math.Log(l.last / l.first)
	for _, r := range returns[1:] {
		drift -= r
	}
	drift /= float64(len(returns) - 1)

	prices := make([]float64, len(returns))
	prices[0] = l.first
	growth := 0.0
	for t := 1; t < len(returns); t++ {
		growth += returns[t] + drift
		prices[t] = math.Round(100*l.first*math.Exp(growth)) / 100
	}
	return prices
}
