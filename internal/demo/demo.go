// Package demo simulates a small market and a book held in it, for trying the program
// without files. Nothing in it is real, and it is the same on every machine and day.
package demo

import (
	"slices"
	"time"

	"github.com/tailpath/tailpath/data"
)

const (
	// Label is the source of every series, and must be shown with any result from them.
	Label = "simulated demo market"

	// Index is the name of the market series.
	Index = "INDEX"

	// seed was picked for a history in which the crash starts at a peak and ends at a trough.
	seed = 1917
)

// The index loses 45% from the close of CrashFrom to that of CrashTo.
var (
	CrashFrom = data.NewDate(2018, time.September, 14)
	CrashTo   = data.NewDate(2019, time.March, 8)
)

// Prices returns twelve years of the index, which comes first, and of fifteen stocks.
func Prices() []*data.Series {
	dates := slices.Clip(tradingDays(data.NewDate(2014, time.January, 1), data.NewDate(2025, time.December, 31)))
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
	return all
}

// Book returns a long/short book of the stocks in whole shares, with cash. A position is
// about 5% to 11% of a day's volume.
func Book() *data.Holdings {
	book := &data.Holdings{Source: "simulated demo book", Cash: cash}
	for _, l := range firms {
		book.Positions = append(book.Positions, data.Position{
			Name: l.name, Kind: data.Stock, Measure: data.ByShares, Shares: l.held,
		})
	}
	return book
}
