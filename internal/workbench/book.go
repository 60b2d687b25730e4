package workbench

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/text"
)

// A Book is holdings valued on one date and matched to a model's series.
type Book struct {
	Positions  []BookPosition // those that are modelled, in the holdings' order
	Proxied    []string       // the positions that another series stands in for
	Unmodelled []Unmodelled
	Cash, NAV  float64
	Currency   string
	Fractions  bool // the holdings are weights and no NAV was given: amounts are shares of NAV
	Warnings   diag.List

	recounted bool // a position's shares are counted at a past close instead of its own price
}

// A BookPosition is a holding whose value moves as one series of the model does.
type BookPosition struct {
	Name, Series string
	Value        float64
	Price        float64 // of one share: value ÷ shares, else the close, else the holdings' price; 0 if unknown
}

// An Unmodelled holding counts in the NAV but in no loss.
type Unmodelled struct {
	Name   string  `json:"name"`
	Value  float64 `json:"value"` // 0 if it cannot be valued either
	Share  float64 `json:"share"` // of all positions' gross value
	Reason string  `json:"reason"`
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
func (b *Book) byName() []BookPosition {
	return slices.SortedStableFunc(slices.Values(b.Positions), func(p, q BookPosition) int { return cmp.Compare(p.Name, q.Name) })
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

// Values returns the value that moves with each series.
func (b *Book) Values() map[string]float64 {
	values := map[string]float64{}
	for _, p := range b.byName() {
		values[p.Series] += p.Value
	}
	return values
}
