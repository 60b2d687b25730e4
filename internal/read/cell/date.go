package cell

import (
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// A form says which of a Stamp's parts is which.
type form uint8

const (
	yearFirst form = iota + 1 // 2020-12-31, and any date whose month is named
	shortYear                 // 31 Dec 20, held year first
	yearLast                  // 31/12/2020 or 12/31/2020
	allShort                  // 31/12/20, 12/31/20 or 20/12/31
)

// A Stamp is a date as written, before the order of its day and month is known.
// Any time zone is dropped. The zero Stamp is no date.
type Stamp struct {
	parts  [3]uint16
	form   form
	period bool
	Second int32 // since midnight
}

// IsDate reports whether the cell held a date.
func (s Stamp) IsDate() bool { return s.form != 0 }

// IsPeriod reports whether the cell named a month or a quarter, and no day.
func (s Stamp) IsPeriod() bool { return s.period }

// ParseDate reads a cell that can only be a date: it has separators, a month's name or the form 20201231.
func ParseDate(s string) Stamp {
	if len(s) < 5 || len(s) > 80 {
		return Stamp{}
	}
	if isISODate(s) && (len(s) == 10 || s[10] == ' ' || s[10] == 'T') {
		return stampOf(yearFirst, atoi(s[:4]), atoi(s[5:7]), atoi(s[8:10]), ParseClock(s[min(11, len(s)):]))
	}
	s, second := toASCII(s), int32(0)
	if colon := strings.IndexByte(s, ':'); colon >= 0 {
		s, second = cutClock(s, colon)
	}
	w, ok := splitDate(s)
	if !ok {
		return Stamp{}
	}
	return w.stamp(second)
}

// cutClock parts a date from its time, given the first colon.
func cutClock(s string, colon int) (date string, second int32) {
	start := len(strings.TrimRight(s[:colon], "0123456789"))
	if colon-start == len("2020") { // 31DEC2020:16:30:00
		return s[:colon], ParseClock(s[colon+1:])
	}
	date = s[:start]
	// In Thu Dec 31 16:30:00 EST 2020 the year comes last.
	if year := s[strings.LastIndexByte(s, ' ')+1:]; len(year) == 4 && allDigits(year) {
		if w, _ := splitDate(date); w.month != 0 && w.count == 1 {
			date += year
		}
	}
	return date, ParseClock(s[start:])
}

// isISODate reports whether s begins like 2020-12-31.
func isISODate(s string) bool {
	return len(s) >= 10 && s[4] == '-' && s[7] == '-' && allDigits(s[:4]) && allDigits(s[5:7]) && allDigits(s[8:10])
}

// ParseNumericDate reads a number known to be a date: a spreadsheet's count of days, Unix time
// in seconds or finer units, or six digits. A workbook may count its days from 1904.
func ParseNumericDate(s string, from1904 bool) Stamp {
	n := ParseNumber(s)
	v := n.Value
	switch {
	case !n.Mark.IsNumber() || n.Percent || n.Currency != "":
		return Stamp{}
	case len(s) == 6 && allDigits(s):
		return stampOf(allShort, atoi(s[:2]), atoi(s[2:4]), atoi(s[4:]), 0)
	case v >= 3000 && v < 80000:
		if from1904 {
			v += 1462
		}
		const unixEpoch = 25569
		v = math.Round((v - unixEpoch) * 86400)
	case v >= 1e6 && v < 1e8 && v == math.Trunc(v):
		if n := int(v); n%10000 >= 1900 && n%10000 < 2100 {
			return stampOf(yearLast, n/1e6, n/1e4%100, n%1e4, 0) // 31122020
		}
		return ParseDate(strconv.Itoa(int(v))) // 20201231.0
	case v >= 1e8 && v < 5e18:
		for v >= 5e9 {
			v /= 1000
		}
	default:
		return Stamp{}
	}
	t := time.Unix(int64(math.Round(v)), 0).UTC()
	return stampOf(yearFirst, t.Year(), int(t.Month()), t.Day(), int32(t.Hour()*3600+t.Minute()*60+t.Second()))
}

// ParseClock returns the seconds since midnight of 16:30, 4:30:00 PM or 163000, and 0 for anything else.
func ParseClock(s string) int32 {
	if len(s) <= 6 && len(s) >= 5 && allDigits(s) {
		n := atoi(s)
		return int32(n/10000*3600 + n/100%100*60 + n%100)
	}
	seconds := 0
	for _, unit := range [...]int{3600, 60, 1} {
		n := 0
		for n < len(s) && n < 2 && isDigit(s[n]) {
			n++
		}
		seconds += unit * atoi(s[:n])
		var more bool
		if s, more = strings.CutPrefix(s[n:], ":"); !more {
			break
		}
	}
	const noon = 12 * 3600
	switch s = strings.TrimSpace(s); {
	case len(s) < 2:
	case strings.EqualFold(s[:2], "pm"):
		seconds = seconds%noon + noon
	case strings.EqualFold(s[:2], "am"):
		seconds %= noon
	}
	return int32(seconds)
}

// dateWords is a date cut into its runs of digits and its words.
type dateWords struct {
	numbers [4]string
	count   int
	month   int  // named, or 0
	quarter bool // Q4 2020
	decimal bool // a point or comma was among the separators
}

func splitDate(s string) (w dateWords, ok bool) {
	for s != "" {
		n := 0
		for n < len(s) && isDigit(s[n]) {
			n++
		}
		switch {
		case n > 0 && w.count == len(w.numbers):
			return w, false
		case n > 0:
			w.numbers[w.count] = s[:n]
			w.count++
		case strings.IndexByte("-/.,' +()_", s[0]) >= 0:
			w.decimal = w.decimal || s[0] == '.' || s[0] == ','
			n = 1
		default:
			n = len(s) - len(strings.TrimLeftFunc(s, unicode.IsLetter))
			if !w.addWord(strings.ToLower(s[:n])) {
				return w, false
			}
		}
		s = s[n:]
	}
	return w, true
}

func (w *dateWords) addWord(word string) bool {
	month, named := months()[word]
	switch {
	case named:
		w.month = month
	case word == "q":
		w.quarter = true
	default:
		return dateFillers()[word]
	}
	return true
}

func (w dateWords) stamp(second int32) Stamp {
	a, b, c := w.numbers[0], w.numbers[1], w.numbers[2]
	short := func(s string) bool { return len(s) == 1 || len(s) == 2 }
	if w.count == 2 && len(b) == 4 && short(a) {
		a, b = b, a // the year first, whatever the other number is
	}
	switch {
	case w.quarter && w.count == 2 && len(a) == 4 && len(b) == 1:
		return monthEnd(atoi(a), 3*atoi(b))
	case w.quarter:
	case w.month != 0 && w.count == 1 && len(a) == 4:
		return monthEnd(atoi(a), w.month)
	case w.month != 0 && w.count == 2 && len(a) == 4 && short(b):
		return stampOf(yearFirst, atoi(a), w.month, atoi(b), second)
	case w.month != 0 && w.count == 2 && short(a) && len(b) == 2:
		return stampOf(shortYear, atoi(b), w.month, atoi(a), second)
	case w.month != 0:
	case len(a) == 8 && (w.count == 1 || w.count == 2 && !w.decimal):
		return stampOf(yearFirst, atoi(a[:4]), atoi(a[4:6]), atoi(a[6:]), max(second, ParseClock(b)))
	case w.count == 2 && len(a) == 4 && short(b) && !w.decimal:
		return monthEnd(atoi(a), atoi(b))
	case w.count != 3 || !short(b):
	case len(a) == 4 && short(c):
		return stampOf(yearFirst, atoi(a), atoi(b), atoi(c), second)
	case len(a) == 3 && a[0] == '1' && len(b) == 2 && len(c) == 2 && !w.decimal:
		return stampOf(yearFirst, atoi(a)+minguoEpoch, atoi(b), atoi(c), second)
	case short(a) && len(c) == 4:
		return stampOf(yearLast, atoi(a), atoi(b), commonEra(atoi(c)), second)
	case short(a) && short(c):
		return stampOf(allShort, atoi(a), atoi(b), atoi(c), second)
	}
	return Stamp{}
}

// minguoEpoch is the year before the first of Taiwan's calendar.
const minguoEpoch = 1911

// commonEra converts a year of the Thai calendar, and leaves any other as it is.
func commonEra(year int) int {
	if year >= 2500 && year < 2600 {
		return year - 543
	}
	return year
}

// monthEnd dates a month or quarter by its last day, before which its figure cannot be known.
func monthEnd(year, month int) Stamp {
	s := stampOf(yearFirst, year, month, daysIn(year, month), 0)
	s.period = s.IsDate()
	return s
}

// stampOf returns the Stamp if it is a real date in at least one order.
func stampOf(f form, a, b, c int, second int32) Stamp {
	s := Stamp{parts: [3]uint16{uint16(a), uint16(b), uint16(c)}, form: f, Second: second}
	for _, order := range Orders {
		if _, _, _, ok := s.read(order); ok {
			return s
		}
	}
	return Stamp{}
}

func daysIn(year, month int) int {
	switch month {
	case 4, 6, 9, 11:
		return 30
	case 2:
		if year%4 == 0 && (year%100 != 0 || year%400 == 0) {
			return 29
		}
		return 28
	}
	return 31
}

// atoi returns the value of a short run of digits.
func atoi(s string) (n int) {
	for i := range len(s) {
		n = n*10 + int(s[i]-'0')
	}
	return n
}
