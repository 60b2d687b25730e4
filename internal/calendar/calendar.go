// Package calendar holds an exchange's clock, hours and holidays.
package calendar

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/rickar/cal/v2"
	"github.com/rickar/cal/v2/aa"
	"github.com/rickar/cal/v2/us"

	"github.com/tailpath/tailpath/data"
)

// A Clock is a time of day, in minutes from midnight.
type Clock int

// parseClock reads a time of day such as 09:30. Seconds are dropped.
func parseClock(s string) (Clock, error) {
	if s = strings.TrimSpace(s); s == "24:00" {
		return 24 * 60, nil
	}
	for _, layout := range []string{"15:04", "15:04:05"} {
		if t, err := time.Parse(layout, s); err == nil {
			return Clock(60*t.Hour() + t.Minute()), nil
		}
	}
	return 0, fmt.Errorf("%q is not a time of day such as 09:30", s)
}

func (c Clock) String() string { return fmt.Sprintf("%02d:%02d", c/60, c%60) }

// A Time is a minute on the exchange's clock. It has no time zone.
type Time struct {
	Date  data.Date
	Clock Clock
}

// ParseTime reads a time such as 2024-03-27T12:30, also with a space for the T.
func ParseTime(s string) (Time, error) {
	day, clock, _ := strings.Cut(strings.Replace(strings.ToUpper(strings.TrimSpace(s)), " ", "T", 1), "T")
	date, dateErr := data.ParseDate(day)
	minute, clockErr := parseClock(clock)
	if dateErr != nil || clockErr != nil {
		return Time{}, fmt.Errorf("%q is not a time such as 2024-03-27T12:30, on the exchange's clock", s)
	}
	return Time{date, minute}, nil
}

func (t Time) String() string { return t.Date.String() + "T" + t.Clock.String() }

// Compare returns −1, 0 or 1 as t is before, at or after u.
func (t Time) Compare(u Time) int {
	return cmp.Or(cmp.Compare(t.Date, u.Date), cmp.Compare(t.Clock, u.Clock))
}

// A Session is an exchange's hours on a day.
type Session struct{ Open, Close Clock }

// ParseSession reads hours such as 09:30..16:00.
func ParseSession(s string) (Session, error) {
	from, to, _ := strings.Cut(strings.Replace(s, "-", "..", 1), "..")
	open, openErr := parseClock(from)
	end, endErr := parseClock(to)
	if openErr != nil || endErr != nil || open >= end {
		return Session{}, fmt.Errorf("%q is not an open and a later close, such as 09:30..16:00", s)
	}
	return Session{open, end}, nil
}

func (s Session) String() string { return s.Open.String() + ".." + s.Close.String() }

// A Calendar says when an exchange trades: on weekdays, in its session, but for its closures.
type Calendar struct {
	Session
	// Closures returns a year's holidays, as 0, and the close of each half day. It may be nil.
	Closures func(year int) map[data.Date]Clock
}

// A TradingDay is a date with its close.
type TradingDay struct {
	Date  data.Date
	Close Clock
}

// Days returns the first n trading days from a date on.
func (c Calendar) Days(from data.Date, n int) []TradingDay {
	var days []TradingDay
	var closures map[data.Date]Clock
	for date, year := from, 0; len(days) < n; date++ {
		if y := date.Time().Year(); y != year && c.Closures != nil {
			year, closures = y, c.Closures(y)
		}
		day := TradingDay{date, c.Close}
		if early, ok := closures[date]; ok {
			day.Close = min(early, c.Close)
		}
		if day.Close > c.Open && date.Weekday() != time.Saturday && date.Weekday() != time.Sunday {
			days = append(days, day)
		}
	}
	return days
}

// Clock returns the minute nearest to a share of the session.
func (s Session) Clock(share float64) Clock {
	return s.Open + Clock(math.Round(share*float64(s.Close-s.Open)))
}

// Share returns how much of the session is over at a time of day. If that is the minute at which one of the slices starts, it is that slice's start.
func (s Session) Share(at Clock, slices int) float64 {
	share := min(max(float64(at-s.Open)/float64(s.Close-s.Open), 0), 1)
	if boundary := math.Round(share*float64(slices)) / float64(slices); s.Clock(boundary) == at {
		return boundary
	}
	return share
}

// USClosures returns the holidays and half days of the New York Stock Exchange, by today's rules and with the
// unplanned closures from 2001 to 2025. A half day closes at 13:00.
func USClosures(year int) map[data.Date]Clock {
	closures := make(map[data.Date]Clock)
	_, thanksgiving := us.ThanksgivingDay.Calc(year)
	for _, day := range []data.Date{data.NewDate(year, time.July, 3), data.DateOf(thanksgiving) + 1, data.NewDate(year, time.December, 24)} {
		closures[day] = 13 * 60
	}
	holidays := []*cal.Holiday{us.NewYear, us.MlkDay, us.PresidentsDay, aa.GoodFriday, us.MemorialDay, us.IndependenceDay, us.LaborDay, us.ThanksgivingDay, us.ChristmasDay}
	if year >= 2022 {
		holidays = append(holidays, us.Juneteenth)
	}
	for _, h := range holidays {
		// A New Year's Day on a Saturday is not made up for, since that would close the year's last day.
		if _, observed := h.Calc(year); observed.Year() == year {
			closures[data.DateOf(observed)] = 0
		}
	}
	for _, day := range [][3]int{{2001, 9, 11}, {2001, 9, 12}, {2001, 9, 13}, {2001, 9, 14}, {2004, 6, 11}, {2007, 1, 2}, {2012, 10, 29}, {2012, 10, 30}, {2018, 12, 5}, {2025, 1, 9}} {
		if day[0] == year {
			closures[data.NewDate(year, time.Month(day[1]), day[2])] = 0
		}
	}
	return closures
}
