// Package portfolio values a book and prices it on weighted paths: its loss in a crisis and each position's part in
// that, replays of past prices, and the orders that cut the loss. It reads paths from package risk, whatever model drew them.
package portfolio

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/ticker"
)

// A Book is holdings valued on one date and matched to a model's series. Its methods do not change it.
type Book struct {
	Positions  []Position // those that are modelled, in the holdings' order
	Proxied    []Proxy    // the positions that another series stands in for
	Unmodelled []Unmodelled
	Cash, NAV  float64 // foreign cash counts in both
	Currency   string
	Fractions  bool // the holdings are weights and no NAV was given: amounts are shares of NAV
	Warnings   diag.List

	names     func() ticker.Index // of Positions; see hold
	valuer    *valuer
	appraisal *appraisal    // finished, and so not to be changed
	market    *garch.Series // whose variance implied volatility starts from
	recounted bool          // a position's shares are counted at a past close instead of its own price
}

// An Unmodelled holding counts in the NAV but in no loss.
type Unmodelled struct {
	Name     string       `json:"name"`
	Value    float64      `json:"value"`    // 0 if it cannot be valued either
	Exposure float64      `json:"exposure"` // its likely size: the value, or a contract's notional; 0 if unknown
	Share    float64      `json:"share"`    // of all positions' gross exposure
	Reason   diag.Message `json:"reason"`
}

// Net returns the value of the modelled positions but cash, shorts counting against it.
func (b *Book) Net() float64 { return b.byName().sum(Position.invested) }

// Gross returns the value of the modelled positions but cash, shorts counting as much as longs.
func (b *Book) Gross() float64 {
	return b.byName().sum(func(p Position) float64 { return math.Abs(p.invested()) })
}

// NetExposure returns the sum of the modelled positions' exposures.
func (b *Book) NetExposure() float64 { return b.byName().exposure() }

// GrossExposure returns the sum of their sizes.
func (b *Book) GrossExposure() float64 {
	return b.byName().sum(func(p Position) float64 { return math.Abs(p.Exposure) })
}

// Units returns what the book holds of each column of the paths.
func (b *Book) Units() map[string]float64 { return b.byName().units() }

// Series returns the series that the book is valued from, sorted.
func (b *Book) Series() (series []string) {
	for _, p := range b.Positions {
		series = append(series, p.instrument.series()...)
	}
	slices.Sort(series)
	return slices.Compact(series)
}

// Under returns the same positions for the paths and replays of another day's model:
// their implied volatilities are today's, and move as that model's forecasts do.
func (b *Book) Under(m *garch.Model) *Book {
	moved := *b
	moved.market = &m.Market
	return &moved
}

// byName returns the positions in an order that the file's does not affect, so that no sum does.
func (b *Book) byName() positions {
	list := slices.Clone(b.Positions)
	slices.SortStableFunc(list, func(p, q Position) int { return cmp.Compare(p.Name, q.Name) })
	return list
}

// hold sets the positions. Their names are indexed on first use.
func (b *Book) hold(list []Position) {
	b.Positions = list
	b.names = sync.OnceValue(func() ticker.Index { return ticker.NewIndex(positions(list).names()) })
}

// Find returns the position that a name means, in any vendor's spelling.
func (b *Book) Find(name string) (Position, bool) {
	if at := positions(b.Positions).index(b.names().Find(name)); at >= 0 {
		return b.Positions[at], true
	}
	return Position{}, false
}

// heldNames returns the names of all the holdings, modelled or not.
func (b *Book) heldNames() []string {
	names := positions(b.Positions).names()
	for _, u := range b.Unmodelled {
		names = append(names, u.Name)
	}
	return names
}

// ModelledShare returns the share of all positions' gross exposure that is modelled.
func (b *Book) ModelledShare() float64 {
	if left := b.unmodelledGross(); left > 0 {
		return b.GrossExposure() / (b.GrossExposure() + left)
	}
	return 1
}

// UnmodelledValue returns the part of the NAV that is neither in [Book.Net] nor cash.
func (b *Book) UnmodelledValue() (value float64) {
	for _, u := range b.Unmodelled {
		value += u.Value
	}
	return value
}

func (b *Book) unmodelledGross() (gross float64) {
	for _, u := range b.Unmodelled {
		gross += math.Abs(u.Exposure)
	}
	return gross
}

// Amount formats an amount of the book: as money, or as a share of NAV if the holdings are only weights.
func (b *Book) Amount(v float64) string {
	if b.Fractions {
		return text.PercentTo(v, 2)
	}
	return text.Money(v)
}
