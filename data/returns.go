package data

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/dated"
	"github.com/tailpath/tailpath/internal/read/header"
)

// A returnsKind says how a file's returns are written.
type returnsKind struct {
	log, percent bool
	guessed      bool
}

// percentSize is the size of return above which a file is taken to be in percent. As fractions,
// few series move 15% in a typical period; in percent, few move as little as 0.15%.
const percentSize = 0.15

// findReturns decides whether a sheet holds returns, and of what kind.
func findReturns(columns []dated.Column, asked string) (kind returnsKind, found bool) {
	var sizes []float64
	votes, anyNegative := 0, false
	for _, c := range columns {
		size, swings, negative := describeValues(c.Values)
		if size == 0 {
			continue
		}
		sizes, anyNegative = append(sizes, min(size, 1.5*usualSize(c.Values))), anyNegative || negative
		if c.HeadedReturns && (negative || size < percentSize || c.Percent) || swings {
			votes++
		}
	}
	if len(sizes) == 0 {
		return kind, false
	}
	slices.Sort(sizes)
	size := sizes[len(sizes)/2]
	if asked != "" {
		// Prices given beside a file of returns stay prices.
		return returnsKind{log: strings.HasPrefix(asked, "log"), percent: strings.HasSuffix(asked, "percent")},
			2*votes > len(sizes) || anyNegative || size < 1 || columns[0].Days == nil
	}
	saysLog := strings.Contains(header.Key(columns[0].Heading), "logret") || header.HasWord(columns[0].Heading, "log ln")
	kind = returnsKind{log: saysLog || columns[0].Days == nil, percent: size > percentSize, guessed: true}
	return kind, 2*votes > len(sizes)
}

// describeValues returns the root mean square of the numbers, whether they change sign as often
// as returns do, and whether any is negative.
func describeValues(values []float64) (size float64, swings, negative bool) {
	n, changes, last := 0, 0, 0.0
	for _, v := range values {
		if v == 0 || !(math.Abs(v) <= maxPrice) {
			continue
		}
		if n++; v*last < 0 {
			changes++
		}
		size, negative, last = size+v*v, negative || v < 0, v
	}
	if n == 0 {
		return 0, false, false
	}
	size = math.Sqrt(size / float64(n))
	// A short run of prices with one bad sign in it swings too, but is seldom this small.
	return size, 4*changes >= n && (changes > 4 || size < 1), negative
}

// usualSize is the root mean square without the largest twentieth, so that one wild day does not decide the unit.
func usualSize(values []float64) float64 {
	if !slices.ContainsFunc(values, func(v float64) bool { return v < 0 }) { // prices, as a rule
		return math.Inf(1)
	}
	var squares []float64
	for _, v := range values {
		if v != 0 && math.Abs(v) <= maxPrice {
			squares = append(squares, v*v)
		}
	}
	if len(squares) < 5 {
		return math.Inf(1)
	}
	slices.Sort(squares)
	sum, kept := 0.0, squares[:len(squares)-1-len(squares)/20]
	for _, square := range kept {
		sum += square
	}
	return math.Sqrt(sum / float64(len(kept)))
}

// areLevels reports whether a column in a file of returns is plainly one of prices.
func areLevels(values []float64) bool {
	size, _, negative := describeValues(values)
	return len(values) >= 20 && !negative && size > 5
}

// undatedStart is the day before the first of a list of returns that has no dates.
var undatedStart = NewDate(1999, time.December, 31)

// compound turns returns into prices that start from 100 on the day before the first.
func (k returnsKind) compound(c dated.Column) (*Series, error) {
	s := &Series{Name: c.Name, Column: c.Heading}
	scale := 1.0
	if k.percent && !c.Percent {
		scale = 0.01
	}
	if k.guessed {
		s.notes = append(s.notes, note{kind: assumed, text: k.describe(c.Percent)})
	}
	if c.Days == nil {
		s.notes = append(s.notes, note{kind: assumed, text: diag.New(Assumed, "", "the file has no dates, so its rows were numbered as weekdays from 2000-01-03")})
		c.Days, c.Seconds = weekdaysAfter(undatedStart, len(c.Values)), make([]int32, len(c.Values))
	}
	rows, err := s.chooseRows(nil, c, func(r float64) bool { return k.log || r*scale > -1 })
	if err != nil || len(rows) == 0 {
		return s, err
	}
	price := 100.0
	s.Dates, s.Prices = []Date{dayBefore(c.Days, int(rows[0]))}, []float64{price}
	for _, i := range rows {
		day, growth := unixEpoch+Date(c.Days[i]), 1+c.Values[i]*scale
		if k.log {
			growth = math.Exp(c.Values[i] * scale)
		}
		if next := price * growth; next >= minPrice && next <= maxPrice {
			price = next
			s.Dates, s.Prices = append(s.Dates, day), append(s.Prices, price)
		} else {
			s.note(day, impossible)
		}
	}
	return s, nil
}

func (k returnsKind) describe(percentSigns bool) diag.Message {
	kind, unit := "simple", "as fractions"
	if k.log {
		kind = "log"
	}
	if k.percent || percentSigns {
		unit = "in percent"
	}
	return diag.New(Assumed, "", "read as %s returns %s, not prices; {returns} simple, log, percent or log-percent settles it", kind, unit)
}

// dayBefore returns the date on which the return in the given row began.
func dayBefore(days []int32, row int) Date {
	if earlier, _ := slices.BinarySearch(days, days[row]); earlier > 0 {
		return unixEpoch + Date(days[earlier-1])
	}
	day := unixEpoch + Date(days[row]) - 1
	for day.isWeekend() {
		day--
	}
	return day
}

func weekdaysAfter(day Date, n int) []int32 {
	days := make([]int32, 0, n)
	for len(days) < n {
		if day++; !day.isWeekend() {
			days = append(days, int32(day-unixEpoch))
		}
	}
	return days
}
