// Package fetch downloads daily prices from Yahoo, Tiingo, FRED and Coinbase, and keeps
// them in a cache of plain files.
package fetch

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"time"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
)

// A Bar is one day's prices.
type Bar struct {
	Date     data.Date
	Close    float64
	Adjusted float64 // for splits and dividends; the close where there is nothing to adjust
	Volume   float64 // 0 where unknown
}

// A Span is the days from one date to another, both included.
type Span struct {
	From data.Date `json:"from"`
	To   data.Date `json:"to"`
}

func (s Span) has(d data.Date) bool   { return s.From <= d && d <= s.To }
func (s Span) covers(other Span) bool { return s.has(other.From) && s.has(other.To) }
func (s Span) meets(other Span) bool  { return s.From <= other.To+1 && other.From <= s.To+1 }
func (s Span) union(other Span) Span  { return Span{min(s.From, other.From), max(s.To, other.To)} }

// A History is one symbol's prices, all adjusted as of the same day.
type History struct {
	Symbol     Symbol    `json:"-"`
	Asked      Span      `json:"asked"`      // the provider had no other prices in this span
	Downloaded time.Time `json:"downloaded"` // when the latest price was
	Currency   string    `json:"currency,omitempty"`
	Live       data.Date `json:"live,omitempty"`       // a day whose trading had not ended
	Unadjusted bool      `json:"unadjusted,omitempty"` // the provider left out its adjusted closes
	Bars       []Bar     `json:"-"`                    // ascending, each date once
}

// First returns the date of the first price, of which there must be one.
func (h *History) First() data.Date { return h.Bars[0].Date }

// Last returns the date of the last price, of which there must be one.
func (h *History) Last() data.Date { return h.Bars[len(h.Bars)-1].Date }

// within returns a copy of h that has only the bars in the span.
func (h *History) within(span Span) *History {
	part := *h
	part.Bars = slices.DeleteFunc(slices.Clone(h.Bars), func(b Bar) bool { return !span.has(b.Date) })
	return &part
}

func (h *History) at(d data.Date) (Bar, bool) {
	i, found := slices.BinarySearchFunc(h.Bars, d, func(b Bar, d data.Date) int { return cmp.Compare(b.Date, d) })
	if !found {
		return Bar{}, false
	}
	return h.Bars[i], true
}

// ordered sorts bars by date in place. Of two for one day, the one given later counts.
func ordered(bars []Bar) []Bar {
	slices.SortStableFunc(bars, func(a, b Bar) int { return cmp.Compare(a.Date, b.Date) })
	kept := bars[:0]
	for i, b := range bars {
		if i+1 == len(bars) || bars[i+1].Date != b.Date {
			kept = append(kept, b)
		}
	}
	return kept
}

// IsAdjusted reports whether the provider adjusted the prices for splits and dividends.
func (h *History) IsAdjusted() bool { return services[h.Symbol.Provider].adjusts && !h.Unadjusted }

// caveats says what someone who uses these prices could get wrong.
func (h *History) caveats() (caveats diag.List) {
	name := h.Symbol.Name
	if unit, ok := minorUnits[h.Currency]; ok {
		caveats.Add(diag.Doubtful, name, "%s: prices are in %s (%s), and so is the value of shares held or traded", name, unit, h.Currency)
	}
	if h.Unadjusted {
		caveats.Add(diag.Doubtful, name, "%s: the provider sent no adjusted closes, so returns leave out dividends", name)
	}
	if h.Live == h.Last() {
		caveats.Add(diag.Doubtful, name, "%s: the price of %s was taken before that day's trading ended", name, h.Live)
	}
	return caveats
}

// minorUnits are Yahoo's codes for prices quoted in hundredths of a currency.
var minorUnits = map[string]string{"GBp": "pence", "ZAc": "South African cents", "ILA": "agorot"}

const tableHeader = "date,symbol,close,adj_close,volume\n"

// CSV returns the histories as one long table, with every digit of every number.
func CSV(histories ...*History) []byte {
	out := bytes.NewBufferString(tableHeader)
	for _, h := range histories {
		for _, b := range h.Bars {
			row := b.Date.Time().AppendFormat(out.AvailableBuffer(), time.DateOnly)
			row = append(append(row, ','), h.Symbol.Name...)
			row = strconv.AppendFloat(append(row, ','), b.Close, 'f', -1, 64)
			row = strconv.AppendFloat(append(row, ','), b.Adjusted, 'f', -1, 64)
			if row = append(row, ','); b.Volume > 0 {
				row = strconv.AppendFloat(row, b.Volume, 'f', -1, 64)
			}
			out.Write(append(row, '\n'))
		}
	}
	return out.Bytes()
}
