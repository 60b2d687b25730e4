package data

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"sync"
	"time"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/dated"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// Numbers outside this range are not prices, and their ratios could overflow.
const (
	minPrice = 1e-100
	maxPrice = 1e100
)

// A builder makes the series of one sheet, and lets those with the same dates share them.
type builder struct {
	rows          []int32 // scratch
	dates, shared []Date  // scratch, and the last series'
}

// series keeps one usable price for each date, in the column's own memory.
func (b *builder) series(c dated.Column, file string) (*Series, error) {
	s := &Series{Name: c.Name, Column: c.Heading, Currency: c.Currency}
	for _, text := range c.Assumed {
		s.notes = append(s.notes, note{kind: assumed, text: text})
	}
	rows, err := s.chooseRows(b.rows[:0], c, func(v float64) bool { return v >= minPrice && v <= maxPrice })
	if err != nil {
		return nil, err
	}
	b.rows, b.dates = rows, b.dates[:0]
	epoch := unixEpoch
	if c.Heading == "close" && c.Volume != nil && s.movedFromUTC(c.Days, c.Seconds, cmp.Or(c.Name, file)) {
		epoch++
	}
	for k, i := range rows {
		b.dates = append(b.dates, epoch+Date(c.Days[i]))
		c.Values[k] = c.Values[i]
		if c.Close != nil {
			c.Close[k] = cmp.Or(positive(c.Close[i]), c.Values[k])
		}
		if c.Volume != nil {
			c.Volume[k] = positive(c.Volume[i])
		}
	}
	if !slices.Equal(b.dates, b.shared) {
		b.shared = slices.Clip(slices.Clone(b.dates))
	}
	s.Dates = b.shared
	s.Prices, s.Close, s.Volume = window(c.Values, 0, len(rows)), window(c.Close, 0, len(rows)), window(c.Volume, 0, len(rows))
	if s.Close == nil {
		s.Close = s.Prices
	}
	return s, nil
}

// positive returns v if it is a usable number above zero, and otherwise 0.
func positive(v float64) float64 {
	if v > 0 && v <= maxPrice {
		return v
	}
	return 0
}

// chooseRows appends the row of c to use for each date, the last that has a valid number, and
// notes what it leaves out. A day's volume is summed over its times into that row.
func (s *Series) chooseRows(rows []int32, c dated.Column, valid func(float64) bool) ([]int32, error) {
	rows = slices.Grow(rows, len(c.Values))
	conflicts := 0
	for i, v := range c.Values {
		day := unixEpoch + Date(c.Days[i])
		last := -1
		if len(rows) > 0 && c.Days[rows[len(rows)-1]] == c.Days[i] {
			last = int(rows[len(rows)-1])
		}
		switch {
		case math.IsNaN(v):
		case dated.IsText(v):
			s.note(day, notNumber)
		case !valid(v):
			s.note(day, impossible)
		case last < 0:
			rows = append(rows, int32(i))
		case c.Seconds[i] != c.Seconds[last]:
			if v != c.Values[last] {
				s.note(day, intraday)
			}
			if c.Volume != nil {
				c.Volume[i] = positive(c.Volume[i]) + positive(c.Volume[last])
			}
			rows[len(rows)-1] = int32(i)
		case v != c.Values[last]:
			if s.note(day, conflicting) {
				conflicts++
			}
			rows[len(rows)-1] = int32(i)
		}
	}
	if conflicts >= 20 && 2*conflicts > len(rows) {
		return nil, diag.New(diag.BadInput, s.Name, "most dates have several different numbers under %s; if the rows are of several series, add a column headed Symbol", sheet.Quote(c.Heading))
	}
	return rows, nil
}

// note records a fault once for its day, and reports whether it was new.
func (s *Series) note(day Date, kind noteKind) bool {
	n := note{date: day, kind: kind}
	for i := len(s.notes) - 1; i >= 0 && s.notes[i].date == day; i-- {
		if s.notes[i] == n {
			return false
		}
	}
	s.notes = append(s.notes, n)
	return true
}

// movedFromUTC dates a day later the bars of a market that never closes, if they begin in the evening: go-quote writes
// the UTC midnight at which they begin in local time.
func (s *Series) movedFromUTC(days, seconds []int32, name string) bool {
	const earliest, halfHour = 14 * 3600, 1800 // Hawaii is ten hours behind
	if len(days) < 2 || len(seconds) == 0 || slices.Min(seconds) < earliest || slices.Max(seconds)-slices.Min(seconds) > 2*halfHour ||
		slices.ContainsFunc(seconds, func(second int32) bool { return second%halfHour != 0 }) {
		return false
	}
	if !coinPair().MatchString(name) && !slices.ContainsFunc(days, func(day int32) bool { return (unixEpoch + Date(day)).Weekday() == time.Saturday }) {
		return false
	}
	s.notes = append(s.notes, note{kind: assumed, text: diag.New(Assumed, "", "its bars begin in the evening, which is midnight UTC in local time, as go-quote writes them; each was dated a day later")})
	return true
}

var coinPair = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?i)^[a-z0-9]{2,6}-(usd[ct]?|eur|gbp|btc|eth)$`) })
