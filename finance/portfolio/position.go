package portfolio

import "slices"

// A Kind says how a position's value follows from prices.
type Kind string

// The kinds.
const (
	Stock    Kind = "stock" // also a fund, or a bond that has a proxy
	Option   Kind = "option"
	Future   Kind = "future"
	Currency Kind = "currency" // foreign cash, which counts in the book's Cash
)

// A Position is all that a book holds of one instrument. Its amounts are in the book's money, and proportional to Size.
type Position struct {
	Name   string
	Series string // what it, or its underlying, moves with
	Kind   Kind
	Group  string // the first, if it is held in several

	Size     float64 // Price × quantity: the value, or a future's notional. Negative is short.
	Price    float64 // of one share or contract; 0 if unknown
	Value    float64 // toward the NAV
	Exposure float64 // delta × the underlying's value

	// Its loss on a path is Units × the loss of the column of that name: a series, or a payoff.
	Column string
	Units  float64

	instrument *instrument
	parts      []part // they add up to Size
}

// A part is what one group holds of a position.
type part struct {
	group string
	size  float64
}

// newPosition returns an empty position in an instrument.
func newPosition(name string, in *instrument, price float64) Position {
	return Position{Name: name, Series: in.series()[0], Kind: in.kind, Price: price, Column: in.column(), instrument: in, parts: []part{{}}}
}

// Quantity returns the shares or contracts, or 0 if there is no price to count them at.
func (p Position) Quantity() float64 {
	if p.Price == 0 {
		return 0
	}
	return p.Size / p.Price
}

// Sized returns the position at another size. The groups that hold it keep their proportions.
func (p Position) Sized(size float64) Position {
	switch p.parts = slices.Clone(p.parts); {
	case len(p.parts) == 1:
		p.parts[0].size = size
	case p.Size == 0:
		p.parts[0].size += size
	default:
		for i := range p.parts {
			p.parts[i].size *= size / p.Size
		}
	}
	units, exposure := p.instrument.perSize()
	p.Size, p.Value, p.Units, p.Exposure = size, size, size*units, size*exposure+0 // never −0
	if p.Kind == Future {
		p.Value = 0
	}
	return p
}

// in returns the position as held by one group.
func (p Position) in(group string) Position {
	p.Group, p.parts = group, []part{{group, p.Size}}
	return p
}

// plus adds another lot of the same instrument.
func (p Position) plus(lot Position) Position {
	parts := slices.Concat(p.parts, lot.parts)
	p = p.Sized(p.Size + lot.Size)
	p.parts = parts
	return p
}

// invested returns its value, unless it is cash.
func (p Position) invested() float64 {
	if p.Kind == Currency {
		return 0
	}
	return p.Value
}

// loss returns what the position loses when a unit of its column loses that much.
func (p Position) loss(rate float64) float64 { return p.Units * rate }

// positions are summed in their order.
type positions []Position

func (list positions) sum(of func(Position) float64) (total float64) {
	for _, p := range list {
		total += of(p)
	}
	return total
}

func (list positions) names() []string {
	names := make([]string, len(list))
	for i := range list {
		names[i] = list[i].Name
	}
	return names
}

// index returns that of the position with just this name, or -1.
func (list positions) index(name string) int {
	for i := range list {
		if list[i].Name == name {
			return i
		}
	}
	return -1
}

func (list positions) units() map[string]float64 {
	units := map[string]float64{}
	for _, p := range list {
		units[p.Column] += p.Units
	}
	return units
}

func (list positions) exposure() float64 {
	return list.sum(func(p Position) float64 { return p.Exposure })
}
