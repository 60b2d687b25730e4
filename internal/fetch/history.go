// Package fetch downloads daily prices from Yahoo, Tiingo, FRED, Coinbase and Frankfurter, and keeps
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
	"github.com/tailpath/tailpath/internal/text"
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
	Symbol      Symbol      `json:"-"`
	Asked       Span        `json:"asked"`      // the provider had no other prices in this span
	Downloaded  time.Time   `json:"downloaded"` // when the latest price was
	Currency    string      `json:"currency,omitempty"`
	Live        data.Date   `json:"live,omitempty"`        // a day whose trading had not ended
	Unadjusted  bool        `json:"unadjusted,omitempty"`  // the provider left out its adjusted closes
	Unpriced    data.Date   `json:"unpriced,omitempty"`    // a last day that came with a volume and no price
	Misadjusted []data.Date `json:"misadjusted,omitempty"` // days on which the adjustment does not follow the dividends and splits
	Redated     data.Date   `json:"redated,omitempty"`     // from when a currency pair's closes were moved a day back
	Bars        []Bar       `json:"-"`                     // ascending, each date once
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
	if major, per := data.MajorUnit(h.Currency); per != 1 {
		caveats.Add(diag.Doubtful, name, "%s: prices are in %s (%s), %s to the %s", name, cmp.Or(minorUnits[major], "cents"), h.Currency, text.Fixed(per, 0), major)
	}
	var days []string
	for _, d := range h.Misadjusted {
		if d > h.First() && d <= h.Last() {
			days = append(days, d.String())
		}
	}
	if len(days) > 0 {
		caveats.Add(data.Jump, name, "%s: on %s the adjusted close does not follow the provider's own dividends and splits, so that return may be wrong; compare with tiingo:%[1]s", name, text.List(days, 5))
	}
	if h.Unpriced > h.Last() && h.Unpriced-h.Last() <= 7 {
		caveats.Add(data.LeftOut, name, "%s: %s has a volume and no price yet, and was dropped; fetch it again later", name, h.Unpriced)
	}
	if h.Redated != 0 && h.Redated <= h.Last() {
		caveats.Add(data.Assumed, name, "%s: from %s the provider's close is really the day's open, so each is dated a day earlier; frankfurter has central banks' rates", name, max(h.Redated, h.First()))
	}
	if h.Unadjusted {
		caveats.Add(diag.Doubtful, name, "%s: the provider sent no adjusted closes, so returns leave out dividends", name)
	}
	if h.Live == h.Last() {
		caveats.Add(diag.Doubtful, name, "%s: the price of %s was taken before that day's trading ended", name, h.Live)
	}
	return caveats
}

var minorUnits = map[string]string{"GBP": "pence", "ILS": "agorot", "KWD": "fils"}

const tableHeader = "date,symbol,close,adj_close,volume"

// CSV returns the histories as one long table, with every digit of every number, and their currencies if any is known.
func CSV(histories ...*History) []byte {
	return table(slices.ContainsFunc(histories, func(h *History) bool { return h.Currency != "" }), histories...)
}

func table(currencies bool, histories ...*History) []byte {
	out := bytes.NewBufferString(tableHeader)
	if currencies {
		out.WriteString(",currency")
	}
	out.WriteByte('\n')
	for _, h := range histories {
		for _, b := range h.Bars {
			row := b.Date.Time().AppendFormat(out.AvailableBuffer(), time.DateOnly)
			row = append(append(row, ','), h.Symbol.Name...)
			row = strconv.AppendFloat(append(row, ','), b.Close, 'f', -1, 64)
			row = strconv.AppendFloat(append(row, ','), b.Adjusted, 'f', -1, 64)
			if row = append(row, ','); b.Volume > 0 {
				row = strconv.AppendFloat(row, b.Volume, 'f', -1, 64)
			}
			if currencies {
				row = append(append(row, ','), h.Currency...)
			}
			out.Write(append(row, '\n'))
		}
	}
	return out.Bytes()
}
