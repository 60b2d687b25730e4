// Package data reads prices, holdings, orders and dated tables from the files that people
// really have, and checks them. It works out a file's encoding, layout and spelling of dates
// and numbers from the file itself, refuses what is ambiguous, and never repairs a price.
package data

import (
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/scratch"
)

// A Series is one instrument's prices. Its slices may be shared with other series and must not be changed.
type Series struct {
	Name   string
	Column string    // the header of the column that Prices came from
	Source string    // the file or provider
	Dates  []Date    // ascending, each once
	Prices []float64 // for returns: adjusted where the source has that; finite and above zero
	Close  []float64 // for valuing shares; nil if the source held returns and not prices
	Volume []float64 // shares traded, 0 where unknown; nil if the source has none

	// Currency is that of Close, which may be a minor unit such as GBX; "" if the source does not say.
	Currency string

	notes    []note // what reading left out or assumed, in order of date
	accepted []Date // the days whose moves are real; 0 is all
}

// Len returns the number of prices.
func (s *Series) Len() int { return len(s.Dates) }

// First returns the date of the first price, or the zero Date if there is none.
func (s *Series) First() Date {
	if len(s.Dates) == 0 {
		return 0
	}
	return s.Dates[0]
}

// Last returns the date of the last price, or the zero Date if there is none.
func (s *Series) Last() Date {
	if len(s.Dates) == 0 {
		return 0
	}
	return s.Dates[len(s.Dates)-1]
}

// Index returns the position of the latest price on or before d, or -1.
func (s *Series) Index(d Date) int { return latest(s.Dates, d) }

// Between returns the part of s from one date to another, both included, without copying.
// A zero Date leaves that end open. The result, with its Warnings, is what a file holding
// only those days would give.
func (s *Series) Between(from, to Date) *Series {
	if to == 0 {
		to = math.MaxInt32
	}
	hi := latest(s.Dates, to) + 1
	lo := min(latest(s.Dates, from-1)+1, hi)
	part := *s
	part.Dates, part.Prices = window(s.Dates, lo, hi), window(s.Prices, lo, hi)
	part.Close, part.Volume = window(s.Close, lo, hi), window(s.Volume, lo, hi)
	part.notes = slices.DeleteFunc(slices.Clone(s.notes), func(n note) bool {
		return n.date != 0 && (n.date < from || n.date > to)
	})
	return &part
}

// Returns returns the log returns between consecutive prices; the i-th ends on Dates[i+1].
func (s *Series) Returns() []float64 { return logReturns(s.Prices) }

// Find returns the series with the given name, or nil. An exact match is preferred to one
// that differs in letter case.
func Find(series []*Series, name string) *Series {
	name = strings.TrimSpace(name)
	i := slices.IndexFunc(series, func(s *Series) bool { return s.Name == name })
	if i < 0 {
		i = slices.IndexFunc(series, func(s *Series) bool { return strings.EqualFold(s.Name, name) })
	}
	if i < 0 {
		return nil
	}
	return series[i]
}

func logReturns(prices []float64) []float64 {
	returns := scratch.Floats.Get(max(len(prices)-1, 0))
	for i := range returns {
		returns[i] = math.Log(prices[i+1] / prices[i])
	}
	return returns
}

// roughLogReturns is logReturns to 1e-7, for the checks, in a third of the time: log(b/a) = 2·atanh((b − a)/(b + a)).
func roughLogReturns(prices []float64) []float64 {
	returns := scratch.Floats.Get(max(len(prices)-1, 0))
	for i := range returns {
		if s := (prices[i+1] - prices[i]) / (prices[i+1] + prices[i]); math.Abs(s) < 0.04 {
			returns[i] = s * (2 + 2./3*s*s)
		} else {
			returns[i] = math.Log(prices[i+1] / prices[i])
		}
	}
	return returns
}

func latest(dates []Date, d Date) int {
	i, found := slices.BinarySearch(dates, d)
	if found {
		return i
	}
	return i - 1
}

func window[T any](values []T, lo, hi int) []T {
	if values == nil {
		return nil
	}
	return values[lo:hi:hi]
}
