package data

import (
	"fmt"
	"slices"
	"time"
)

// minGap is the fewest weekdays without a price that count as a gap. The longest holidays,
// in China and Japan, close a market for six.
const minGap = 7

const notDaily = "the prices from %s to %s are %s, not daily; the models take each row for one day"

// checkCalendar finds data that is not daily, gaps, and dates that fall on the wrong days.
func (s *Series) checkCalendar() []string {
	if s.Len() < 2 {
		return nil
	}
	if period := s.period(); period != "" {
		return []string{fmt.Sprintf(notDaily, s.First(), s.Last(), period)}
	}
	var gaps []fault
	for i, day := range s.Dates[1:] {
		before := s.Dates[i]
		if day-before <= minGap {
			continue
		}
		if missing := weekdaysBetween(before, day); missing >= minGap {
			gaps = append(gaps, fault{before, fmt.Sprintf("a gap of %d weekdays between %s and %s; the move across it counts as one day's", missing, before, day)})
		}
	}
	return slices.Concat(summarise(gaps, "gap"), s.checkWeeklyRuns(), s.checkWeekends())
}

// checkWeeklyRuns finds stretches of weekly prices in a daily series, which no gap gives away.
func (s *Series) checkWeeklyRuns() []string {
	const leastWeeks = 8
	var runs []fault
	for start, end := 0, 0; start < s.Len(); start = end + 1 {
		for end = start; end+1 < s.Len() && s.Dates[end+1]-s.Dates[end] > 4 && s.Dates[end+1]-s.Dates[end] <= 10; {
			end++
		}
		if end-start >= leastWeeks {
			runs = append(runs, fault{s.Dates[start], fmt.Sprintf(notDaily, s.Dates[start], s.Dates[end], "weekly")})
		}
	}
	return summarise(runs, "weekly run")
}

// period names the usual distance between prices, or is "" if most of them are a day or a weekend apart.
func (s *Series) period() string {
	longer := func(days Date) bool {
		n := 0
		for i, day := range s.Dates[1:] {
			if day-s.Dates[i] > days {
				n++
			}
		}
		return 2*n > s.Len()-1
	}
	switch {
	case !longer(4):
		return ""
	case !longer(10):
		return "weekly"
	case longer(25) && !longer(35):
		return "monthly"
	case longer(80) && !longer(100):
		return "quarterly"
	}
	return "far apart"
}

func weekdaysBetween(from, to Date) int {
	weeks := (to - from - 1) / 7
	n := 5 * int(weeks)
	for day := from + 1 + 7*weeks; day < to; day++ {
		if !day.isWeekend() {
			n++
		}
	}
	return n
}

func (s *Series) checkWeekends() []string {
	var byWeekday [7]int
	var weekend []Date
	repeats := 0
	for i, day := range s.Dates {
		byWeekday[day.Weekday()]++
		if day.isWeekend() {
			weekend = append(weekend, day)
			if i > 0 && s.Prices[i] == s.Prices[i-1] {
				repeats++
			}
		}
	}
	saturdays, sundays, usual := byWeekday[time.Saturday], byWeekday[time.Sunday], byWeekday[time.Wednesday]
	var format string
	switch {
	case len(weekend) < 4:
		return nil
	case 10*repeats >= 9*len(weekend):
		format = "weekends repeat the price before them (%s); such filled days lower the volatility, so delete them"
	case 4*sundays > usual && 4*byWeekday[time.Friday] < 3*usual && saturdays == 0, 4*saturdays > usual && 4*byWeekday[time.Monday] < 3*usual && sundays == 0:
		format = "prices fall on a weekend day and are missing on a weekday (%s); unless that is its market's week, a time zone has moved the dates by a day"
	case 20*min(saturdays, sundays) > usual && 2*max(saturdays, sundays) < usual:
		format = "some prices fall on weekends (%s); the day and month of some dates may have been swapped"
	default:
		return nil
	}
	return []string{fmt.Sprintf(format, listDates(weekend))}
}
