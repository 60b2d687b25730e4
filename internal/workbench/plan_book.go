package workbench

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/execution"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/records"
	"github.com/tailpath/tailpath/internal/text"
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
		if n.isContract(name) {
			orders = append(orders, data.Order{Name: name})
			continue
		}
		o, err := n.find(name, "{target} trades")
		if err != nil {
			return nil, err
		}
		if prices := o.series.Between(0, n.asOf); o.Proxy == "" && len(prices.Close) > 0 {
			o.Price = prices.Close[prices.Len()-1]
		}
		from.ValueCurrency, to.ValueCurrency = cmp.Or(from.ValueCurrency, held.Currency), cmp.Or(to.ValueCurrency, target.Currency)
		price, err := n.inBookMoney(o, &from, &to)
		if err != nil {
			return nil, err
		}
		orders = append(orders, data.Order{Name: name, Shares: execution.Difference(from, to, price, n.holding.NAV, lot)})
	}
	return orders, nil
}

// addHoldings notes what the book holds of each order's asset and in cash, and warns of orders out of proportion to those.
func (m *PlanAssumptions) addHoldings(book *portfolio.Book, holdings *data.Holdings, meant bool) (warnings diag.List, err error) {
	if book == nil || book.Fractions {
		if m.MinCash != nil {
			return nil, badFlag("min-cash", "it needs the cash of a book; add {holdings} FILE, with {nav} if that holds weights")
		}
		return nil, nil
	}
	m.Cash, m.HasBook = book.Cash, true
	unmodelled := make(map[string]float64)
	for _, u := range book.Unmodelled {
		for _, p := range holdings.Positions {
			if p.Name == u.Name {
				unmodelled[ticker.Key(p.Name)] = p.Shares
			}
		}
	}
	for i := range m.Orders {
		o := &m.Orders[i]
		held := unmodelled[ticker.Key(o.Name)]
		if p, ok := book.Find(o.Name); ok && p.Price > 0 {
			held = p.Quantity()
		}
		held = tidyShares(held)
		switch o.Held = &held; {
		case meant || held == 0:
		case math.Abs(o.Shares) >= 10*math.Abs(held):
			warnings = append(warnings, doubt(o.Name, "%s: the order of %s is %.0f times the position of %s; check its size", o.Name, text.Quantity(o.Shares), math.Abs(o.Shares/held), text.Quantity(held)))
		case held*(held+o.Shares) < 0 && math.Abs(held+o.Shares) >= 1:
			warnings = append(warnings, doubt(o.Name, "%s: the order of %s is more than the position of %s, and leaves %s", o.Name, text.Quantity(o.Shares), text.Quantity(held), text.Quantity(held+o.Shares)))
		}
	}
	if net, _, cash := m.FinalExposure(); net > 0 && cash < 0 && m.MinCash == nil {
		warnings = append(warnings, doubt("", "the orders buy %s more than they sell, which is beyond the cash of %s; {min-cash} sets a floor", text.Money(net), text.Money(m.Cash)))
	}
	return warnings, nil
}

// tidyShares drops the rounding error of a number of shares that came from a value, or from a sum of fractions.
func tidyShares(shares float64) float64 {
	tidy, _ := strconv.ParseFloat(strconv.FormatFloat(shares, 'g', 14, 64), 64)
	return tidy
}

// addFills counts the fills toward the orders.
func (m *PlanAssumptions) addFills(names planNames, fills *records.Table) (warnings diag.List, err error) {
	m.fills = make([][]execution.Fill, len(m.Orders))
	if fills == nil {
		return nil, nil
	}
	index := make(map[string]int)
	for i, o := range m.Orders {
		index[o.Name] = i
	}
	var untraded, partial []string
	for _, row := range fills.Rows {
		switch status := strings.ToLower(row.Text("status")); {
		case fills.Has("fill quantity"):
		case strings.HasPrefix(status, "part"):
			partial = append(partial, row.Text("name"))
		case header.HasWord(status, untradedWords):
			untraded = append(untraded, row.Text("name"))
			continue
		}
		fill, err := readFill(fills, row)
		if err != nil {
			return nil, err
		}
		named, _ := names.find(row.Text("name"), "")
		i, ordered := index[named.Name]
		if !ordered && (names.isContract(row.Text("name")) || strings.EqualFold(row.Text("name"), "total")) {
			continue
		}
		if !ordered {
			return nil, row.Errorf("there is no order for %q; give the original orders, or delete the row", row.Text("name"))
		}
		if fill.Shares == 0 {
			continue
		}
		o := &m.Orders[i]
		fill.Price *= o.rate
		if err := o.Fill(fill); err != nil {
			return nil, row.Errorf("%v", err)
		}
		m.fills[i] = append(m.fills[i], fill)
	}
	if untraded != nil {
		warnings = append(warnings, doubt("", "{fills}: rows whose status says that they did not trade are left out: %s", text.List(untraded, 8)))
	}
	if partial != nil {
		warnings = append(warnings, doubt("", "{fills}: all the shares of partly filled rows count as traded: %s; if they are the order's, add a column Filled", text.List(partial, 8)))
	}
	return warnings, nil
}
