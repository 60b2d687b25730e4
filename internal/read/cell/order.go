package cell

import "time"

// An Order is a way to read a date written in numbers alone.
type Order string

// The orders.
const (
	DayFirst   Order = "dmy"
	MonthFirst Order = "mdy"
	YearFirst  Order = "ymd"
)

// Orders lists every order.
var Orders = [...]Order{DayFirst, MonthFirst, YearFirst}

// NeedsOrder reports whether the day that s means depends on the order.
func (s Stamp) NeedsOrder() bool { return s.form >= yearLast }

func (s Stamp) hasShortYear() bool { return s.form == shortYear || s.form == allShort }

func (s Stamp) read(order Order) (year, month, day int, ok bool) {
	year, month, day = int(s.parts[0]), int(s.parts[1]), int(s.parts[2])
	switch {
	case !s.NeedsOrder():
	case order == DayFirst:
		year, day = day, year
	case order == MonthFirst:
		year, month, day = day, year, month
	}
	ok = month >= 1 && month <= 12 && day >= 1 && day <= daysIn(year, month) &&
		(s.hasShortYear() || year >= 1700 && year < 2300)
	return year, month, day, ok
}

// Days reads n stamps in the given order, as days since 1970-01-01. If one of them is no date
// in that order, it returns nil and that one's index.
func Days(n int, stamp func(i int) Stamp, order Order) (days []int32, failed int) {
	var shortYears [100]bool
	for i := range n {
		s := stamp(i)
		year, _, _, ok := s.read(order)
		if !ok {
			return nil, i
		}
		if s.hasShortYear() {
			shortYears[year] = true
		}
	}
	last := lastYear(shortYears)
	days = make([]int32, n)
	lastMonth, first := 0, int32(0) // the month of the row before, and its first day
	for i := range days {
		s := stamp(i)
		year, month, day, _ := s.read(order)
		if s.hasShortYear() {
			year = last - (last-year)%100
		}
		if now := 12*year + month; now != lastMonth {
			lastMonth, first = now, int32(time.Date(year, time.Month(month), 1, 0, 0, 0, 0, time.UTC).Unix()/86400)
		}
		days[i] = first + int32(day-1)
	}
	return days, -1
}

// lastYear places two-digit years in one unbroken stretch, which ends before the longest run
// of unused years, and between 1950 and 2049.
func lastYear(used [100]bool) int {
	last, longest := 0, -1
	for year := range used {
		unused := 0
		for used[year] && !used[(year+unused+1)%100] {
			unused++
		}
		if used[year] && unused > longest {
			last, longest = year, unused
		}
	}
	if last < 50 {
		return 2000 + last
	}
	return 1900 + last
}
