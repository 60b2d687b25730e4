package portfolio

import (
	"fmt"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
)

var errNoSize = diag.New(diag.BadSetting, "", "{nav}: it is missing; the holdings are weights, and orders in shares need the book's size")

// Trade returns the book once the orders are filled against cash, at today's prices.
func (b *Book) Trade(orders []data.Order) (*Book, error) {
	if b.Fractions {
		return nil, errNoSize
	}
	after, held := b.clone(), b.names()
	for _, o := range orders {
		at, err := after.place(held.Find(o.Name), o.Name)
		if err != nil {
			return nil, err
		}
		price := after.Positions[at].Price
		if price == 0 {
			return nil, fmt.Errorf("the order for %s cannot be valued: there is no price for its shares", o.Name)
		}
		after.fill(at, o.Shares*price)
	}
	return after, nil
}

// TradeSize returns the book once an amount of money's worth is bought, or sold if it is negative. See [Position.Size].
func (b *Book) TradeSize(name string, amount float64) (*Book, error) {
	after := b.clone()
	at, err := after.place(b.names().Find(name), name)
	if err != nil {
		return nil, err
	}
	after.fill(at, amount)
	return after, nil
}

func (b *Book) fill(at int, traded float64) {
	p := &b.Positions[at]
	size := p.Size + traded
	if size*size < 1e-24*traded*traded { // what rounding leaves of a closed position
		size = 0
	}
	if *p = p.Sized(size); p.Kind == Stock || p.Kind == Option {
		b.Cash -= traded
	}
}

// Open returns the position that a name means, or else an empty one in the series or the contract that it names.
func (b *Book) Open(name string) (Position, error) {
	if p, held := b.Find(name); held {
		return p, nil
	}
	return b.open(name)
}

// After returns the loss on the same paths once the orders are filled.
func (l *Loss) After(orders []data.Order) (*Loss, error) {
	book, err := l.Book.Trade(orders)
	if err != nil {
		return nil, err
	}
	return book.Loss(l.paths)
}

// During returns the loss once the orders are filled, and the expected loss at each step on the way.
// filled[i][t] is the shares of order i that are done at step t.
func (l *Loss) During(orders []data.Order, filled [][]float64) (after *Loss, expected []float64, err error) {
	if after, err = l.After(orders); err != nil || len(orders) == 0 {
		return after, nil, err
	}
	held := after.Book.names()
	expected = slices.Repeat([]float64{l.ExpectedLoss}, len(filled[0]))
	for i, o := range orders {
		at, _ := after.Book.place(held.Find(o.Name), o.Name) // After has found or opened it
		for t, shares := range filled[i] {
			expected[t] += after.Contributions[at].PerShare * shares
		}
	}
	return after, expected, nil
}

func (b *Book) clone() *Book {
	copied := *b
	copied.Positions = slices.Clone(b.Positions)
	return &copied
}

// place returns the index of the position that is named held, or else of one in what
// is named asked, which it opens if need be.
func (b *Book) place(held, asked string) (int, error) {
	var opened Position
	if held == "" {
		var err error
		if opened, err = b.open(asked); err != nil {
			return 0, err
		}
		held = opened.Name
	}
	if at := slices.IndexFunc(b.Positions, func(p Position) bool { return p.Name == held }); at >= 0 {
		return at, nil
	}
	b.Positions = append(b.Positions, opened)
	return len(b.Positions) - 1, nil
}

func (b *Book) open(name string) (Position, error) {
	series := b.valuer.names.Find(name)
	if series == "" {
		return Position{}, fmt.Errorf("%q is neither a modelled holding nor a series of the prices", name)
	}
	price, _ := b.valuer.close(series)
	return newPosition(series, &instrument{kind: Stock, price: series, scale: 1}, price), b.valuer.whyNotModelled(series)
}
