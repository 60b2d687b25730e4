package data

import (
	"fmt"
	"strings"
	"time"
)

// A Date is a calendar day with no time zone, counted so that 0001-01-01 is 1.
// Dates compare with < and ==, and their difference is in days. The zero Date means "none".
type Date int32

const (
	unixEpoch     Date = 719163 // 1970-01-01
	secondsPerDay      = 24 * 60 * 60
)

// NewDate returns the given day. Values out of range carry over, as in [time.Date].
func NewDate(year int, month time.Month, day int) Date {
	return unixEpoch + Date(time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Unix()/secondsPerDay)
}

// DateOf returns the day that t shows in its own time zone.
func DateOf(t time.Time) Date { return NewDate(t.Date()) }

// ParseDate reads a date written year first: 2020-12-31, 2020/12/31 or 20201231.
func ParseDate(s string) (Date, error) {
	for _, layout := range []string{"2006-1-2", "2006/1/2", "20060102"} {
		if t, err := time.Parse(layout, strings.TrimSpace(s)); err == nil && t.Year() > 0 {
			return DateOf(t), nil
		}
	}
	return 0, fmt.Errorf("%q is not a date; write it like 2020-12-31", s)
}

// Time returns the start of the day in UTC.
func (d Date) Time() time.Time { return time.Unix(int64(d-unixEpoch)*secondsPerDay, 0).UTC() }

// Weekday returns the day of the week.
func (d Date) Weekday() time.Weekday { return time.Weekday(d % 7) }

// String returns the ISO form, 2020-12-31, or "" for the zero Date.
func (d Date) String() string {
	if d == 0 {
		return ""
	}
	return d.Time().Format(time.DateOnly)
}

// MarshalText returns the same text as String.
func (d Date) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads what ParseDate reads, and "" as the zero Date.
func (d *Date) UnmarshalText(text []byte) (err error) {
	if len(text) == 0 {
		*d = 0
		return nil
	}
	*d, err = ParseDate(string(text))
	return err
}

func (d Date) isWeekend() bool { return d.Weekday() == time.Saturday || d.Weekday() == time.Sunday }
