package workbench

import (
	"cmp"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/text"
)

// isForeign reports whether an amount in that currency is known not to be the book's money. Pence never are.
func (n planNames) isForeign(currency string) bool {
	_, per := data.MajorUnit(currency)
	return per != 1 || currency != "" && n.holding.Currency != "" && !cell.SameCurrency(currency, n.holding.Currency)
}

// quotedIn returns the currency of an order's closes, from their provider or else the holdings, or "".
func (n planNames) quotedIn(o PlanOrder) string {
	return cmp.Or(o.series.Currency, n.rows[o.Name].Currency)
}

// convert puts the prices of foreign series into the book's money, and warns of those that are left in another.
func (m *PlanAssumptions) convert(n planNames) (warnings diag.List) {
	var currencies, unconverted []string
	for i := range m.Orders {
		o := &m.Orders[i]
		currency, row := n.quotedIn(*o), n.rows[o.Name]
		o.rate = 1
		if n.holding != nil {
			_, rescaled := row.PriceAt(o.Price, o.series.Currency)
			if o.Proxy != "" { // its price is the book's already
				continue
			}
			if n.isForeign(currency) || rescaled || row.Converted {
				if p, err := n.holding.Open(o.Name); err == nil && p.Price > 0 {
					o.rate, o.Price, o.Value = p.Price/o.Price, p.Price, o.Shares*p.Price
				} else {
					unconverted = append(unconverted, o.Name)
				}
				continue
			}
		}
		if currency != "" && !slices.ContainsFunc(currencies, func(c string) bool { return c == currency || n.holding != nil && cell.SameCurrency(c, currency) }) {
			currencies = append(currencies, currency)
		}
	}
	if len(currencies) > 1 {
		warnings = append(warnings, doubt("", "the orders' prices are in %s, and are added up as if in one currency; with {holdings} they are converted to the book's", text.List(currencies, 4)))
	}
	if unconverted != nil {
		warnings = append(warnings, doubt("", "%s: the book has no price in its own currency, so values and costs are at the closes as they stand; add the exchange rate's prices", text.List(unconverted, 4)))
	}
	return warnings
}

// inBookMoney puts a position and its target into the book's money, and returns a share's price in that.
// The order comes with its last close.
func (n planNames) inBookMoney(o PlanOrder, from, to *data.Position) (float64, error) {
	p, err := n.holding.Open(o.Name)
	priced := err == nil && p.Price > 0
	if !priced && o.Price == 0 {
		return 0, errNoClose(o.Name)
	}
	currency := cmp.Or(from.Currency, o.series.Currency)
	if currency == "" && n.isForeign(to.Currency) {
		return 0, diag.New(diag.BadInput, o.Name, "%s: {target} has it in %s, but neither the prices nor the holdings say so; give the holdings a row for it with that currency, of 0 shares if none are held", o.Name, to.Currency)
	}
	uncounted := func(p *data.Position) bool { return p.Shares == 0 && (p.Value != 0 || p.Weight != 0) }
	switch {
	case !uncounted(from) && !uncounted(to):
		return cmp.Or(p.Price, o.Price), nil
	case !priced && n.isForeign(currency):
		return 0, diag.New(diag.BadInput, o.Name, "%s: it trades in %s, and the book has no price in its own currency to count shares at; add the exchange rate's prices, or give shares", o.Name, currency)
	case !priced:
		p.Price = o.Price
	case from.Measure == data.ByValue && n.isForeign(from.ValueCurrency):
		from.Value = p.Value
	}
	if to.Measure != data.ByValue || to.Value == 0 || !n.isForeign(to.ValueCurrency) {
		return p.Price, nil
	}
	switch major, _ := data.MajorUnit(currency); {
	case to.Shares != 0:
		to.Value = to.Shares * p.Price
	case major != "" && cell.SameCurrency(major, to.ValueCurrency) && o.Proxy == "" && o.Price > 0:
		local, _ := from.PriceAt(o.Price, o.series.Currency)
		to.Value *= p.Price / local
	default:
		return 0, diag.New(diag.BadInput, o.Name, "%s: {target} has its value in %s, and the book is in %s; give it in that, in shares or as a weight", o.Name, to.ValueCurrency, n.holding.Currency)
	}
	return p.Price, nil
}
