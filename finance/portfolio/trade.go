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
		p := &after.Positions[at]
		if p.Price == 0 {
			return nil, fmt.Errorf("the order for %s cannot be valued: there is no price for its shares", o.Name)
		}
		traded := o.Shares * p.Price
		after.Cash -= traded
		if p.Value += traded; p.Value*p.Value < 1e-24*traded*traded { // what rounding leaves of a closed position
			p.Value = 0
		}
	}
	return after, nil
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

// place returns the index of the position that is named held, or else of one in the series
// that is named asked, which it opens if need be.
func (b *Book) place(held, asked string) (int, error) {
	if held == "" {
		if held = b.valuer.names.Find(asked); held == "" {
			return 0, fmt.Errorf("%q is neither a modelled holding nor a series of the prices", asked)
		}
	}
	if at := slices.IndexFunc(b.Positions, func(p Position) bool { return p.Name == held }); at >= 0 {
		return at, nil
	}
	if err := b.valuer.whyNotModelled(held); err != nil {
		return 0, err
	}
	price, _ := b.valuer.close(held)
	b.Positions = append(b.Positions, Position{Name: held, Series: held, Price: price})
	return len(b.Positions) - 1, nil
}
