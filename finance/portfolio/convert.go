package portfolio

import (
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/garch"
)

// ConvertPrices prepares prices for the fit of a book in several currencies. Each foreign stock's series is multiplied,
// day by day, by the latest exchange rate; its closes stay as quoted. The rates that are inverted or crossed are added.
// The market stays in its own currency, in which its fall is stated. Give both results to [New], the second as
// [Options.Converted]. Prices that need no change are returned as they are.
func ConvertPrices(h *data.Holdings, prices []*data.Series, market string, o Options) ([]*data.Series, map[string]string, error) {
	a, err := newValuer(&garch.Model{Market: garch.Series{Name: market}}, prices, o).newAppraisal(h)
	if err != nil {
		return nil, nil, err
	}
	all, converted, rates := slices.Clone(prices), map[string]string{}, map[string]*data.Series{}
	rateOf := func(currency string) *data.Series {
		r := a.route(currency)
		if !a.isForeign(currency) || r == nil {
			return nil
		}
		if name := r.name(); rates[name] == nil {
			if rates[name] = a.prices[name]; rates[name] == nil {
				rates[name] = a.product(r)
				all = append(all, rates[name])
			}
		}
		return rates[r.name()]
	}
	for _, held := range a.holdings.Positions {
		u := a.underlying(held)
		rate, at := rateOf(u.movesIn), slices.Index(all, a.prices[u.series])
		if rate != nil && at >= 0 && !isContract(held) && u.series != market && pairsOf(u.series) == nil {
			all[at], converted[u.series] = times(all[at], rate, false), u.movesIn
		}
	}
	for _, b := range h.Balances {
		rateOf(b.Currency)
	}
	rateOf(a.unstated)
	if len(converted) == 0 && len(all) == len(prices) {
		return prices, nil, nil
	}
	return all, converted, nil
}

// product returns the series of a rate.
func (v *valuer) product(r route) *data.Series {
	first := v.prices[r[0].series]
	s := &data.Series{Name: r.name(), Column: first.Column, Source: first.Source, Dates: first.Dates, Prices: slices.Repeat([]float64{1}, first.Len())}
	for _, l := range r {
		s = times(s, v.prices[l.series], l.inverse)
	}
	return s
}

// times multiplies a series' prices by the latest rate on each day, or divides them. Days before the first rate are left out.
func times(s, rate *data.Series, divide bool) *data.Series {
	product, at := s.Between(rate.First(), 0), 0
	product.Prices = slices.Clone(product.Prices)
	for i, day := range product.Dates {
		for at+1 < rate.Len() && rate.Dates[at+1] <= day {
			at++
		}
		if divide {
			product.Prices[i] /= rate.Prices[at]
		} else {
			product.Prices[i] *= rate.Prices[at]
		}
	}
	return product
}
