package data

import (
	"math"

	"github.com/tailpath/tailpath/internal/scratch"
)

// A Lag says that one series' moves show in another a day apart. Daily correlations then understate how much they move together.
type Lag struct {
	Days      int     // 1 if the second series follows the first, -1 if it leads; 0 if neither
	Same, Off float64 // the correlation of their returns on the same day, and that many days apart
}

// Lag compares the pair's returns a day apart, as a market's column one row off, stale or smoothed closes, and
// closes in another time zone show. Wild days are clipped, and what the first series' own autocorrelation explains is taken off.
func (p *Pair) Lag() Lag {
	const (
		leastCorrelation = 0.1
		leastShare       = 0.2 // of the same day's
		standardErrors   = 4
	)
	a, b := roughLogReturns(p.a), roughLogReturns(p.b)
	defer scratch.Floats.Put(a, b)
	n := len(a)
	if n < leastSample {
		return Lag{}
	}
	clip(a)
	clip(b)
	lag := Lag{Same: correlation(a, b)}
	explained := lag.Same * correlation(a[:n-1], a[1:])
	most := max(leastCorrelation, leastShare*math.Abs(lag.Same), standardErrors/math.Sqrt(float64(n)))
	for i, off := range [...]float64{correlation(a[:n-1], b[1:]), correlation(a[1:], b[:n-1])} {
		// A small correlation against the same day's is a rebound, which hides nothing.
		if excess := math.Abs(off - explained); excess > most && ((off-explained)*lag.Same > 0 && off*lag.Same > 0 || math.Abs(off) > 2*math.Abs(lag.Same) && math.Abs(off) > most) {
			lag.Days, lag.Off, most = 1-2*i, off, excess
		}
	}
	return lag
}

// clip bounds returns at twice their mean size.
func clip(returns []float64) {
	sum := 0.0
	for _, r := range returns {
		sum += math.Abs(r)
	}
	bound := 2 * sum / float64(len(returns))
	for i, r := range returns {
		if math.Abs(r) > bound {
			returns[i] = math.Copysign(bound, r)
		}
	}
}

func correlation(x, y []float64) float64 {
	var sx, sy, xx, yy, xy float64
	for i, u := range x {
		v := y[i]
		sx, sy, xx, yy, xy = sx+u, sy+v, xx+u*u, yy+v*v, xy+u*v
	}
	n := float64(len(x))
	if spread := (xx - sx*sx/n) * (yy - sy*sy/n); spread > 0 {
		return (xy - sx*sy/n) / math.Sqrt(spread)
	}
	return 0
}
