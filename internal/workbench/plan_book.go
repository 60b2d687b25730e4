package workbench

import (
	"math"
	"strconv"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/ticker"
)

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
	if _, _, cash := m.FinalExposure(); cash < min(m.Cash, 0) && m.MinCash == nil {
		warnings = append(warnings, doubt("", "the orders buy %s more than they sell, which is beyond the cash of %s; {min-cash} sets a floor", text.Money(m.Cash-cash), text.Money(m.Cash)))
	}
	return warnings, nil
}

// tidyShares drops the rounding error of a number of shares that came from a value, or from a sum of fractions.
func tidyShares(shares float64) float64 {
	tidy, _ := strconv.ParseFloat(strconv.FormatFloat(shares, 'g', 14, 64), 64)
	return tidy
}
