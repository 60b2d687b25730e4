package portfolio

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/ticker"
)

func (c *cutter) findCandidates() error {
	rates := lossRates(c.before.paths)
	kept, err := c.kept()
	if err != nil {
		return err
	}
	var unpriced []string
	for _, p := range c.before.Book.byName() {
		switch {
		case kept[p.Name] || p.Size == 0 || p.Kind == Currency:
		case p.Price == 0:
			unpriced = append(unpriced, p.Name)
		default:
			c.held = append(c.held, c.closing(p, rates))
		}
	}
	if len(unpriced) > 0 {
		c.warnings.Add(diag.Doubtful, "", "%s cannot be traded without a price for a share: give the shares beside the value, or the prices", text.List(unpriced, 8))
	}
	for _, name := range c.Hedges {
		if err := c.addHedge(name, kept, rates); errors.Is(err, ErrNotSimulated) {
			return fmt.Errorf("%s: %w", name, err)
		} else if err != nil {
			return diag.New(diag.BadInput, name, "{hedge} %s: %v", name, err)
		}
	}
	if err := c.checkVolumes(); err != nil || len(c.Hedges) > 0 {
		return err
	}
	_ = c.addHedge(c.market, kept, rates) // only to compare with
	return nil
}

func (c *cutter) checkVolumes() error {
	var lacking []string
	for _, p := range slices.Concat(c.held, c.hedges) {
		if c.Liquidity != nil && p.cost == nil && !slices.Contains(lacking, p.name) {
			lacking = append(lacking, p.name)
		}
	}
	if len(lacking) == 0 {
		return nil
	}
	return diag.New(diag.BadInput, lacking[0], "a trading cost needs a volume, and the prices have none for %s; give the shares traded a day with {adv} %s=SHARES, or {adv} SHARES for all that lack one",
		text.List(lacking, 8), lacking[0])
}

func (c *cutter) kept() (map[string]bool, error) {
	names := c.before.Book.heldNames()
	index, kept := ticker.NewIndex(names), map[string]bool{}
	for _, asked := range c.Keep {
		name := index.Find(asked)
		if name == "" {
			return nil, diag.New(diag.BadInput, asked, "{keep}: %q is not among the holdings, which are %s", asked, text.List(names, 12))
		}
		kept[name] = true
	}
	return kept, nil
}

// candidate returns a position as one to buy, if side is 1, or to sell, if it is −1, without bound.
func (c *cutter) candidate(p Position, side float64, rates map[string]float64) candidate {
	lot := cmp.Or(c.Lot, 1)
	switch {
	case p.Kind != Stock:
		lot = 1
	case c.Fractions:
		lot = math.Pow10(min(0, int(math.Floor(math.Log10(0.01/p.Price))))) // worth a cent or less
	}
	one := candidate{
		name: p.Name, lot: side * lot, price: lot * p.Price, most: math.Inf(1), reduction: p.Sized(-side).loss(rates[p.Column]),
		column: p.Column, units: p.Sized(side * lot * p.Price).Units,
	}
	if c.Liquidity != nil {
		one.cost = c.Liquidity.cost(c.before.Book, p)
	}
	return one
}

// closing returns a position as one to move toward zero.
func (c *cutter) closing(p Position, rates map[string]float64) candidate {
	const (
		rounding  = 1e-13 // so that 30% of 100 shares is 30
		stubShare = 0.005 // of a position: what is left of it below this is a stub
		dearShare = 0.1   // and so is one share, unless it is more than this of the position
	)
	one := c.candidate(p, -math.Copysign(1, p.Size), rates)
	shares, lot, whole := math.Abs(p.Quantity()), math.Abs(one.lot), cmp.Or(c.MaxChange, 1)
	if one.most = math.Floor(whole * shares / lot * (1 + rounding)); whole < 1 {
		return one
	}
	if counted := math.Abs(shares-math.Round(shares)) < 1e-9*shares; counted {
		one.most = math.Round(shares) / lot
	} else if c.Fractions && p.Kind == Stock {
		one.most = shares / lot
	}
	if one.stub = stubShare * one.most; !c.Fractions {
		one.stub = max(one.stub, min((1+1e-9)/lot, dearShare*one.most))
	}
	return one
}

func (c *cutter) addHedge(name string, kept map[string]bool, rates map[string]float64) error {
	p, err := c.before.Book.Open(name)
	if err != nil {
		return err
	}
	switch _, drawn := rates[p.Column]; {
	case !drawn:
		return ErrNotSimulated
	case kept[p.Name]:
		return diag.New(diag.BadInput, name, "it is also named by {keep}; choose one")
	case p.Price == 0:
		return errors.New("there is no price for its shares; add its prices")
	case !slices.ContainsFunc(c.hedges, func(h candidate) bool { return h.name == p.Name }):
		c.hedges = append(c.hedges, c.candidate(p, -1, rates), c.candidate(p, 1, rates))
	}
	return nil
}
