package garch

import (
	"cmp"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"sync"
)

// Past holds a series' shock on each of the market's last len(Past) days, oldest first: ε_m for
// the market and the residual ξ for an asset, or else its crisis residual. NaN marks a day without one.
// In a model file it is base64 of little-endian float32.
type Past []float32

// maxShock is far above any fitted shock, and low enough for a simulation to stay finite.
const maxShock = 1e3

// MarshalText implements [encoding.TextMarshaler].
func (p Past) MarshalText() ([]byte, error) {
	raw := make([]byte, 0, 4*len(p))
	for _, x := range p {
		raw = binary.LittleEndian.AppendUint32(raw, math.Float32bits(x))
	}
	return base64.StdEncoding.AppendEncode(nil, raw), nil
}

// UnmarshalText implements [encoding.TextUnmarshaler].
func (p *Past) UnmarshalText(text []byte) error {
	damaged := errors.New("not base64 of float32 shocks")
	raw, err := base64.StdEncoding.AppendDecode(nil, text)
	if err != nil || len(raw)%4 != 0 {
		return damaged
	}
	past := make(Past, len(raw)/4)
	for t := range past {
		past[t] = math.Float32frombits(binary.LittleEndian.Uint32(raw[4*t:]))
		if past[t] > maxShock || past[t] < -maxShock {
			return damaged
		}
	}
	*p = past
	return nil
}

func missing(x float32) bool { return math.IsNaN(float64(x)) }

func (p Past) known() int {
	n := 0
	for _, x := range p {
		if !missing(x) {
			n++
		}
	}
	return n
}

// last returns a copy of the last days of p, with NaN before its start.
func (p Past) last(days int) Past {
	out := make(Past, days)
	lead := max(0, days-len(p))
	for t := range lead {
		out[t] = float32(math.NaN())
	}
	copy(out[lead:], p[len(p)-(days-lead):])
	return out
}

// standardize gives the known days mean 0 and variance 1, unless they are all equal.
func (p Past) standardize() {
	var n, sum, squares float64
	for _, x := range p {
		if !missing(x) {
			n, sum, squares = n+1, sum+float64(x), squares+float64(x)*float64(x)
		}
	}
	mean, scale := sum/n, 0.0
	if variance := squares/n - mean*mean; variance > 1e-12 {
		scale = 1 / math.Sqrt(variance)
	}
	for t, x := range p {
		p[t] = float32((float64(x) - mean) * scale)
	}
}

// PastDays returns the days that empirical shocks are drawn from: market[d] is ε_m on day d, and
// residuals[k][d] is ξ of m.Assets[assets[k]] on the same day. Each row has mean 0, variance 1
// and no gaps, and market is the same for any assets. The model must be valid and [Empirical].
//
// A day that an asset lacks is borrowed from one of its own with a like market shock, and
// then moved with the chosen asset of longer history that it follows most closely, so that
// a hedge between a young and an old listing stays one.
func (m *Model) PastDays(assets []int) (market []float32, residuals [][]float32) {
	days := len(m.Market.Past)
	marketDays := m.Market.Past.last(days)
	marketDays.standardize()
	byShock := sync.OnceValue(func() []int {
		order := indices(days)
		slices.SortFunc(order, func(s, t int) int { return cmp.Or(cmp.Compare(marketDays[s], marketDays[t]), s-t) })
		return order
	})

	known := make([]int, len(assets))
	for k, i := range assets {
		known[k] = m.Assets[i].Past.known()
	}
	order := m.byName(assets)
	slices.SortStableFunc(order, func(j, k int) int { return known[k] - known[j] })

	const maxPeers = 200 // keeps the search linear in a large book
	residuals = make([][]float32, len(assets))
	for rank, k := range order {
		row := m.Assets[assets[k]].Past.last(days)
		row.standardize()
		if known[k] < days {
			peer, slope := marketDays, 0.0
			for _, j := range order[:min(rank, maxPeers)] {
				if c := pairCorrelation(m.Assets[assets[k]].Past, m.Assets[assets[j]].Past); math.Abs(c) > math.Abs(slope) {
					peer, slope = residuals[j], c
				}
			}
			row.borrow(byShock(), peer, float32(slope))
			row.standardize()
		}
		residuals[k] = row
	}
	return marketDays, residuals
}

// borrow fills each missing day from the known day of the same rank in byShock, plus slope
// times the difference between peer's values on the two days.
func (p Past) borrow(byShock []int, peer Past, slope float32) {
	var have, lack []int
	for _, t := range byShock {
		if missing(p[t]) {
			lack = append(lack, t)
		} else {
			have = append(have, t)
		}
	}
	for rank, t := range lack {
		donor := have[(2*rank+1)*len(have)/(2*len(lack))]
		p[t] = p[donor] + slope*(peer[t]-peer[donor])
	}
}

// byName returns the positions within assets in the order of the assets' names. Work done in
// that order gives the same digits however the assets were listed.
func (m *Model) byName(assets []int) []int {
	order := indices(len(assets))
	slices.SortStableFunc(order, func(j, k int) int {
		return cmp.Compare(m.Assets[assets[j]].Name, m.Assets[assets[k]].Name)
	})
	return order
}

func indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}
