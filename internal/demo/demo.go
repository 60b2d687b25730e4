// Package demo simulates a small market and a book held in it, for trying the program
// without files. Nothing in it is real, and it is the same on every machine and day.
package demo

import (
	"math"
	"slices"
	"time"

	"github.com/tailpath/tailpath/data"
)

const (
	// Label is the source of every series, and must be shown with any result from them.
	Label = "simulated demo market"

	// Index is the name of the market series.
	Index = "INDEX"

	// Put is the symbol of the book's option.
	Put = Index + " 18DEC26 3900 P"

	// seed was picked for a history in which the crash starts at a peak and ends at a trough.
	seed = 1917
)

// Today is the date of the last prices, and of the book.
var Today = data.NewDate(2025, time.December, 31)

// The index loses 45% from the close of CrashFrom to that of CrashTo.
var (
	CrashFrom = data.NewDate(2018, time.September, 14)
	CrashTo   = data.NewDate(2019, time.March, 8)
)

// Prices returns twelve years of the index, which comes first, of sixteen stocks, and of the euro, in which the last is quoted.
func Prices() []*data.Series {
	dates := slices.Clip(tradingDays(data.NewDate(2014, time.January, 1), Today))
	w := newWorld(seed, len(dates), slices.Index(dates, CrashFrom), slices.Index(dates, CrashTo))
	series := func(l listing, returns, volumes []float64) *data.Series {
		closes := l.closes(returns)
		return &data.Series{
			Name: l.name, Column: "simulated close", Source: Label,
			Dates: dates, Prices: closes, Close: closes, Volume: volumes,
		}
	}
	all := []*data.Series{series(index, w.market, w.volumes(len(firms), index, w.market))}
	for i, l := range firms {
		returns := w.returns(i, l)
		all = append(all, series(l, returns, w.volumes(i, l, returns)))
	}
	returns := w.returns(len(firms), foreignFirm)
	foreign := series(foreignFirm, returns, w.volumes(len(firms)+1, foreignFirm, returns))
	foreign.Currency = "EUR"
	rate := series(euro, w.rateReturns(euro), nil)
	for t, pips := range rate.Prices {
		rate.Prices[t] = math.Round(pips) / 1e4
	}
	return append(all, foreign, rate)
}

// Book returns a long/short book of the stocks in whole shares, by sector, with a put on the index and cash.
// A stock's position is about 5% to 11% of a day's volume.
func Book() *data.Holdings {
	book := &data.Holdings{Source: "simulated demo book", Cash: cash, Currency: "USD"}
	for _, l := range append(slices.Clip(firms), foreignFirm) {
		book.Positions = append(book.Positions, data.Position{
			Name: l.name, Kind: data.Stock, Measure: data.ByShares, Shares: l.held, Group: sectorNames[l.sector],
		})
	}
	book.Positions[len(firms)].Currency = "EUR"
	put, _ := data.ParseContract(Put)
	put.Measure, put.Shares, put.Price, put.Group = data.ByShares, 10, 152, "Hedges"
	book.Positions = append(book.Positions, put)
	return book
}
