package chart

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/tailpath/tailpath/internal/text"
)

func joinWords(a, b string) string { return strings.TrimSpace(a + " " + b) }

// decade returns the power of ten of v's first digit.
func decade(v float64) float64 { return math.Pow(10, math.Floor(math.Log10(math.Abs(v))+1e-9)) }

// lastDay is 9999-12-31, past which a date has no ISO form; firstDay is 0001-01-01.
const firstDay, lastDay = -719162, 2932896

func isDay(v float64) bool { return v >= firstDay && v <= lastDay }

func dayTime(v float64) time.Time { return time.Unix(int64(math.Round(v*secondsPerDay)), 0).UTC() }

// format writes one value, to the precision that a reader of the chart wants.
func (u Unit) format(v float64) string {
	size := math.Abs(v)
	switch {
	case u == Date && isDay(v):
		return dayTime(v).Format(time.DateOnly)
	case !finite(v):
		return text.Unavailable
	case v == 0:
		return u.label(0, 1, 0)
	case size < 1e-6 || size >= 1e12:
		return u.label(v, decade(v)/100, size)
	case u == Percent && size < 0.01:
		return text.Significant(100*v, 2) + "%"
	case u == Percent:
		return text.Percent(v)
	case u == Money && size >= 1e3:
		return text.Money(v)
	case u == Money && size >= 1:
		return text.Fixed(v, 2)
	case size >= 1e3 || v == math.Trunc(v):
		return text.Fixed(v, 0)
	}
	return text.Significant(v, 4)
}

// brief writes v as a tick would have it, to at most four digits.
func (u Unit) brief(v float64) string {
	if v == 0 || u == Date {
		return u.format(v)
	}
	step := decade(v)
	for i := 0; i < 3 && math.Abs(math.Remainder(v, step)) > decade(v)/2000; i++ {
		step /= 10
	}
	return u.label(v, step, math.Abs(v))
}

// label writes a tick. Ticks that share a step and a largest size share a suffix, and have as
// many digits as tell them apart.
func (u Unit) label(v, step, largest float64) string {
	suffix := ""
	if u == Percent {
		v, step, largest, suffix = 100*v, 100*step, 100*largest, "%"
	}
	switch {
	case math.Abs(v) < step/1e3:
		return "0" + suffix
	case largest >= 1e15 || largest < 1e-4 || u == Percent && largest >= 1e6:
		return scientific(v, step) + suffix
	case u != Percent && (largest >= 1e5 || u == Money && largest >= 1e3):
		thousands := min(int(math.Log10(largest)+1e-9)/3, 4)
		divisor := math.Pow10(3 * thousands)
		v, step, suffix = v/divisor, step/divisor, []string{"", "k", "m", "bn", "tn"}[thousands]
	}
	return strconv.FormatFloat(v, 'f', decimals(step), 64) + suffix
}

// decimals returns how many decimal places it takes to write step.
func decimals(step float64) int {
	n := 0
	for ; n < 15 && (step < 0.5 || math.Abs(step-math.Round(step)) > 1e-6); n++ {
		step *= 10
	}
	return n
}

// scientific writes v as 2.5e-7, to the precision of step.
func scientific(v, step float64) string {
	digits := decimals(step / decade(v))
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', digits, 64), "e")
	power, _ := strconv.Atoi(exponent) // FormatFloat wrote it
	return strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".") + "e" + strconv.Itoa(power)
}
