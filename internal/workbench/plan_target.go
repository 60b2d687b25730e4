package workbench

import (
	"cmp"
	"math"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/ticker"
)

// targetOrders returns the orders that turn the holdings into the target.
func (n planNames) targetOrders(held, target *data.Holdings, lot float64) (orders []data.Order, err error) {
	if held == nil || n.holding == nil {
		return nil, badFlag("target", "the orders are its difference from a book; add {holdings} FILE")
	}
	var names []string
	pairs := make(map[string]*[2]data.Position)
	for side, h := range []*data.Holdings{held, target} {
		for _, p := range h.Positions {
			key := ticker.Key(p.Name)
			if own := n.series.Find(p.Name); own != "" {
				key = own
			}
			if pairs[key] == nil {
				names, pairs[key] = append(names, key), new([2]data.Position)
			}
			if other := pairs[key][side].Name; other != "" {
				return nil, diag.New(diag.BadInput, p.Name, "%s: %s and %s are one series; merge their rows", h.Source, other, p.Name)
			}
			pairs[key][side] = p
		}
	}
	for _, key := range names {
		from, to := pairs[key][0], pairs[key][1]
		name := cmp.Or(from.Name, to.Name)
		if from.Shares == to.Shares && (from.Shares != 0 || from.Value == to.Value && from.Weight == to.Weight) {
			continue
		}
		if n.holding.Fractions {
			return nil, diag.New(diag.BadInput, "", "the holdings are weights, so the orders have no size; give {nav}")
		}
		o, err := n.find(name, "{target} trades")
		if err != nil {
			return nil, err
		}
		if o.Contract {
			orders = append(orders, data.Order{Name: name, Shares: sharesToTarget(from, to, o.Price, n.holding.NAV, 1)})
			continue
		}
		if prices := o.series.Between(0, n.asOf); o.Proxy == "" && len(prices.Close) > 0 {
			o.Price = prices.Close[prices.Len()-1]
		}
		from.ValueCurrency, to.ValueCurrency = cmp.Or(from.ValueCurrency, held.Currency), cmp.Or(to.ValueCurrency, target.Currency)
		price, err := n.inBookMoney(o, &from, &to)
		if err != nil {
			return nil, err
		}
		orders = append(orders, data.Order{Name: name, Shares: sharesToTarget(from, to, price, n.holding.NAV, lot)})
	}
	return orders, nil
}

// sharesToTarget returns the shares that take a position to its target. Either may be sized by shares, value or weight,
// and the zero Position is none. Shares that follow from values are rounded to lots, but a position that is closed is closed whole.
func sharesToTarget(held, target data.Position, price, nav, lot float64) float64 {
	value := func(p data.Position) float64 {
		switch p.Measure {
		case data.ByShares:
			return p.Shares * price
		case data.ByWeight:
			return p.Weight * nav
		}
		return p.Value
	}
	counted := func(p data.Position) bool { return p.Shares != 0 || p.Value == 0 && p.Weight == 0 }
	if counted(held) && counted(target) {
		return math.Round((target.Shares-held.Shares)*1e8) / 1e8
	}
	if lot == 0 || value(target) == 0 {
		lot = 1
	}
	return lot * math.Round((value(target)-value(held))/price/lot)
}
