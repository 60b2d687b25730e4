package demo

import (
	"time"

	"github.com/tailpath/tailpath/data"
)

// tradingDays lists the weekdays from one date to another, less a few holidays.
func tradingDays(from, to data.Date) []data.Date {
	var days []data.Date
	for d := from; d <= to; d++ {
		if !closed(d.Time()) {
			days = append(days, d)
		}
	}
	return days
}

func closed(t time.Time) bool {
	weekday := t.Weekday()
	if weekday == time.Saturday || weekday == time.Sunday {
		return true
	}
	_, month, day := t.Date()
	nth := func(n int, w time.Weekday) bool { return weekday == w && (day+6)/7 == n }
	switch month {
	case time.January:
		return day == 1 || nth(3, time.Monday)
	case time.February:
		return nth(3, time.Monday)
	case time.April:
		return nth(2, time.Friday)
	case time.May:
		return nth(4, time.Monday)
	case time.July:
		return day == 4
	case time.September:
		return nth(1, time.Monday)
	case time.November:
		return nth(4, time.Thursday)
	case time.December:
		return day == 25
	default:
		return false
	}
}
