// Package portfolio values a book and prices it on weighted paths: its loss in a crisis and each position's part in
// that, replays of past prices, and the orders that cut the loss. It reads paths from package risk, whatever model drew them.
package portfolio

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/ticker"
)

// A Book is holdings valued on one date and matched to a model's series. Its methods do not change it.
type Book struct {
	Positions  []Position // those that are modelled, in the holdings' order
	Proxied    []string   // the positions that another series stands in for
	Unmodelled []Unmodelled
	Cash, NAV  float64
	Currency   string
	Fractions  bool // the holdings are weights and no NAV was given: amounts are shares of NAV
	Warnings   diag.List

	valuer    *valuer
	recounted bool // a position's shares are counted at a past close instead of its own price
}

// A Position is a holding whose value moves as one series of the model does.
type Position struct {
	Name, Series string
	Value        float64
	Price        float64 // of one share: value ÷ shares, else the close, else the holdings' price; 0 if unknown
}

// loss returns what the position loses when its series loses that share of its price.
func (p Position) loss(rate float64) float64 { return p.Value * rate }

// sized returns the position at another value.
func (p Position) sized(value float64) Position {
	p.Value = value
	return p
}

// An Unmodelled holding counts in the NAV but in no loss.
type Unmodelled struct {
	Name   string       `json:"name"`
	Value  float64      `json:"value"` // 0 if it cannot be valued either
	Share  float64      `json:"share"` // of all positions' gross value
	Reason diag.Message `json:"reason"`
}

// Net returns the value of the modelled positions, shorts counting against it.
func (b *Book) Net() float64 { return b.sum(func(v float64) float64 { return v }) }

// Gross returns the value of the modelled positions, shorts counting as much as longs.
func (b *Book) Gross() float64 { return b.sum(math.Abs) }

func (b *Book) sum(size func(float64) float64) float64 {
	total := 0.0
	for _, p := range b.byName() {
		total += size(p.Value)
	}
	return total
}

// byName returns the positions in an order that the file's does not affect, so that no sum does.
func (b *Book) byName() []Position {
	return slices.SortedStableFunc(slices.Values(b.Positions), func(p, q Position) int { return cmp.Compare(p.Name, q.Name) })
}

func (b *Book) names() ticker.Index {
	names := make([]string, len(b.Positions))
	for i, p := range b.Positions {
		names[i] = p.Name
	}
	return ticker.NewIndex(names)
}

// Find returns the position that a name means, in any vendor's spelling.
func (b *Book) Find(name string) (Position, bool) {
	held := b.names().Find(name)
	if at := slices.IndexFunc(b.Positions, func(p Position) bool { return p.Name == held }); at >= 0 {
		return b.Positions[at], true
	}
	return Position{}, false
}

// ModelledShare returns the share of all positions' gross value that is modelled.
func (b *Book) ModelledShare() float64 {
	if left := b.unmodelledGross(); left > 0 {
		return b.Gross() / (b.Gross() + left)
	}
	return 1
}

func (b *Book) unmodelledGross() (gross float64) {
	for _, u := range b.Unmodelled {
		gross += math.Abs(u.Value)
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
