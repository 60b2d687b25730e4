package portfolio

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"

	"github.com/tailpath/tailpath/finance/risk"
)

// A Change splits the move in a figure between two dates. From + Model + Prices + Trades = To.
type Change struct {
	From float64 `json:"from"`
	To   float64 `json:"to"`
	Parts
	Names []NameChange `json:"names"` // the largest move first; they add up to the whole
}

// Parts are the steps from an earlier book to today's, taken in the order model, prices, trades.
type Parts struct {
	Trades float64 `json:"trades"` // today's quantities for the earlier ones
	Prices float64 `json:"prices"` // the earlier quantities at today's prices
	Model  float64 `json:"model"`  // the earlier values under today's volatilities, betas and correlations
}

// Total returns the sum of the parts.
func (p Parts) Total() float64 { return p.Trades + p.Prices + p.Model }

// A NameChange is the move in one position's contribution.
type NameChange struct {
	Name string `json:"name"`
	Parts
}

// A Comparison is a book on two dates, with the steps between them.
type Comparison struct {
	Then, Now *Book

	kept    positions // those of Then that today's model can price
	carried positions // their quantities at today's prices
}

// Since compares the book with one that was valued on an earlier date. carried, if not nil, is the earlier holdings valued today;
// else their quantities are carried to today's prices.
func (b *Book) Since(then, carried *Book) *Comparison {
	c := &Comparison{Then: then, Now: b, kept: b.modelled(then.byName())}
	if carried != nil {
		c.carried = b.modelled(carried.byName())
		return c
	}
	held := map[string]Position{}
	for _, p := range b.Positions {
		held[p.Name] = p
	}
	for _, p := range c.kept {
		today, ok := held[p.Name]
		if !ok {
			var err error
			if today, err = b.Open(p.Name); err != nil || today.Series != p.Series {
				today = p
				today.Price = 0
			}
		}
		c.carried = append(c.carried, today.Sized(p.Size*c.growth(p, today)))
	}
	return c
}

// modelled returns the positions whose series the book's model has.
func (b *Book) modelled(list positions) positions {
	return slices.DeleteFunc(list, func(p Position) bool { return b.whyNotPriced(p) != nil })
}

// growth returns a position's price today over its price then. A stock's series stands in where it has no price, or was split.
func (c *Comparison) growth(then, today Position) float64 {
	const splitLog = 0.3 // below the log of three for two, and above years of dividends
	own, adjusted := today.Price/then.Price, 1.0
	loss, priced := Span{c.Then.valuer.model.AsOf, c.Now.valuer.model.AsOf}.Loss(c.Now.valuer.prices[then.Series])
	if priced = priced && then.Kind != Option; priced {
		adjusted = max(0, 1-then.instrument.scale*loss)
	}
	split := priced && then.Kind == Stock && !slices.ContainsFunc(c.Then.Proxied, func(p Proxy) bool { return p.Name == then.Name }) &&
		math.Abs(math.Log(own/adjusted)) > splitLog
	if then.Price == 0 || today.Price == 0 || split {
		return adjusted
	}
	return own
}

// Options returns o with a request for the paths of each date. They hold the same series as far as both models have them,
// so that one seed gives both the same random numbers.
func (c *Comparison) Options(o risk.Options, tradable ...string) (then, now risk.Options) {
	then, now = c.Then.Options(o, append(c.Now.Series(), tradable...)...), c.Now.Options(o, tradable...)
	c.Now.request(now, slices.Concat(c.kept, c.carried))
	return then, now
}

// Mean returns the change in the expected loss, on the paths that [Comparison.Options] asks for.
func (c *Comparison) Mean(then, now *risk.Book) (*Change, error) {
	if then == nil || now == nil {
		return nil, ErrNotSimulated
	}
	of := func(paths *risk.Book) ratesFor {
		return func(map[string]float64) (map[string]float64, error) { return lossRates(paths), nil }
	}
	return c.split(of(then), of(now))
}

// Shortfall returns the change in expected shortfall at a level, likewise.
func (c *Comparison) Shortfall(then, now iter.Seq[risk.Paths], level float64) (*Change, error) {
	before, errBefore := newSample(then)
	today, errToday := newSample(now)
	if err := cmp.Or(errBefore, errToday); err != nil {
		return nil, err
	}
	of := func(s *sample) ratesFor {
		return func(units map[string]float64) (map[string]float64, error) {
			_, rates, err := s.tailRates(units, level)
			return rates, err
		}
	}
	return c.split(of(before), of(today))
}

// A ratesFor gives the contribution of a unit of each column to the figure of a book that holds those units.
type ratesFor func(units map[string]float64) (map[string]float64, error)

func (c *Comparison) split(then, now ratesFor) (*Change, error) {
	var totals [4]float64
	byName := map[string][4]float64{}
	for step, list := range []positions{c.Then.byName(), c.kept, c.carried, c.Now.byName()} {
		price := now
		if step == 0 {
			price = then
		}
		rates, err := price(list.units())
		if err != nil {
			return nil, err
		}
		for _, p := range list {
			rate, drawn := rates[p.Column]
			if !drawn {
				return nil, fmt.Errorf("%s: %w", p.Name, ErrNotSimulated)
			}
			steps := byName[p.Name]
			steps[step] += p.loss(rate)
			byName[p.Name], totals[step] = steps, totals[step]+p.loss(rate)
		}
	}
	change := &Change{From: totals[0], To: totals[3], Names: []NameChange{}}
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		p := c.parts(name, byName[name])
		change.Names = append(change.Names, NameChange{name, p})
		change.Parts = Parts{change.Trades + p.Trades, change.Prices + p.Prices, change.Model + p.Model}
	}
	sortBy(change.Names, func(n NameChange) float64 { return -math.Abs(n.Total()) })
	return change, nil
}

// parts splits one position's move. One that is held on both dates and modelled on only one is a change of the model.
// One that was sold, and that today's model cannot price, is a trade.
func (c *Comparison) parts(name string, steps [4]float64) Parts {
	named := func(u Unmodelled) bool { return u.Name == name }
	switch {
	case slices.ContainsFunc(c.Then.Unmodelled, named) || slices.ContainsFunc(c.Now.Unmodelled, named):
		return Parts{Model: steps[3] - steps[0]}
	case c.kept.index(name) < 0:
		return Parts{Trades: steps[3] - steps[0]}
	}
	return Parts{Trades: steps[3] - steps[2], Prices: steps[2] - steps[1], Model: steps[1] - steps[0]}
}
