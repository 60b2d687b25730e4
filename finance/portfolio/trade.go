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
// An option with no price in the holdings or in [Options.OptionPrices] trades at the model's, with a warning.
func (b *Book) TradeSize(name string, amount float64) (*Book, error) {
	after := b.clone()
	at, err := after.place(b.names().Find(name), name)
	if err != nil {
		return nil, err
	}
	if p := after.Positions[at]; p.isUnpricedOption() {
		after.Warnings = append(slices.Clip(after.Warnings), guessedPrice(p))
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
	p, _, err := b.open(name)
	return p, err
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
		p, warnings, err := b.open(asked)
		if err != nil {
			return 0, err
		}
		opened, held, b.Warnings = p, p.Name, slices.Clip(b.Warnings)
		b.Warnings.Merge(warnings...)
	}
	if at := positions(b.Positions).index(held); at >= 0 {
		return at, nil
	}
	b.hold(append(b.Positions, opened))
	return len(b.Positions) - 1, nil
}

// open returns an empty position in what a name means, or the held one if that is another spelling of its contract.
func (b *Book) open(name string) (Position, diag.List, error) {
	a, asked := *b.appraisal, data.Position{Name: b.valuer.names.Find(name), Measure: data.ByValue}
	if asked.Name == "" {
		var ok bool
		if asked, ok = data.ParseContract(name); !ok {
			return Position{}, nil, fmt.Errorf("%q is neither a modelled holding nor a series of the prices, nor the symbol of an option or a future", name)
		}
		for _, held := range a.holdings.Positions {
			if held.Kind == data.Option && contractOf(held) == contractOf(asked) {
				if p, ok := b.Find(held.Name); ok {
					return p, nil, nil
				}
			}
		}
		asked.Measure, asked.Shares = data.ByShares, 1
	}
	a.remarks = remarks{}
	e, err := a.enter(asked)
	switch {
	case err != nil:
		return Position{}, nil, err
	case e.reason != nil && isContract(asked):
		return Position{}, nil, fmt.Errorf("%s: %w", name, e.reason)
	case e.reason != nil:
		return Position{}, nil, e.reason
	}
	return e.Sized(0), a.all(), nil
}
