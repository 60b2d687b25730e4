package text

import (
	"math"
	"strconv"
	"strings"
)

// Unavailable stands for a number that cannot be had.
const Unavailable = "n/a"

// Fixed formats v with the given decimals and thousands separators: 12,100.50.
func Fixed(v float64, decimals int) string {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return Unavailable
	}
	if math.Abs(v) >= 1e15 {
		return Significant(v, 3)
	}
	digits := strconv.FormatFloat(math.Abs(v), 'f', decimals, 64)
	for i := len(strings.SplitN(digits, ".", 2)[0]) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	if v < 0 && strings.ContainsAny(digits, "123456789") {
		return "-" + digits
	}
	return digits
}

// Count formats a whole number with thousands separators.
func Count(n int) string { return Fixed(float64(n), 0) }

// Plural formats a count with its regular noun: "1 day", "2,520 days".
func Plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Count(n) + " " + noun
}

// Significant formats v to the given number of significant digits.
func Significant(v float64, digits int) string {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return Unavailable
	}
	return strconv.FormatFloat(v, 'g', digits, 64)
}

// Percent formats a fraction with one decimal: 0.336 is 33.6%.
func Percent(f float64) string { return PercentTo(f, 1) }

// PercentTo formats a fraction as a percentage with the given decimals.
func PercentTo(f float64, decimals int) string { return withUnit(Fixed(100*f, decimals), "%") }

// BasisPoints formats a fraction in hundredths of a percent: 0.00125 is 12.5bp.
func BasisPoints(f float64) string { return withUnit(Fixed(1e4*f, 1), "bp") }

func withUnit(number, unit string) string {
	if number == Unavailable {
		return number
	}
	return number + unit
}

// Money formats an amount briefly: 950, 12.3k, 1.23m, 4.56bn.
func Money(v float64) string {
	size := math.Abs(v)
	switch {
	case size >= 1e15:
		return Significant(v, 3)
	case size >= 999.995e9:
		return Fixed(v/1e12, 2) + "tn"
	case size >= 999.995e6:
		return Fixed(v/1e9, 2) + "bn"
	case size >= 999.95e3:
		return Fixed(v/1e6, 2) + "m"
	case size >= 999.5:
		return Fixed(v/1e3, 1) + "k"
	case size >= 99.995 || size == 0:
		return Fixed(v, 0)
	case size >= 1:
		return Fixed(v, 2)
	}
	return Significant(v, 3)
}

// Probability formats a chance so that a small one keeps its digits: 2.05%, 0.122%, 9.35e-05.
func Probability(p float64) string {
	if p == 0 { // no simulated crisis is impossible, so this is an underflow
		return "<1e-308"
	}
	if p < 1e-4 || math.IsNaN(p) {
		return Significant(p, 3)
	}
	return PercentTo(p, max(0, -int(math.Floor(math.Log10(p)))))
}

// Exact formats v with the fewest digits that parse back to it, without an exponent
// unless it is very large or small.
func Exact(v float64) string {
	if size := math.Abs(v); size != 0 && (size < 1e-9 || size >= 1e21) {
		return strconv.FormatFloat(v, 'g', -1, 64)
	}
	if v == 0 {
		return "0"
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}

// Fraction formats f as one would type it, such that ParseFraction returns f exactly.
func Fraction(f float64) string {
	short, _ := strconv.ParseFloat(strconv.FormatFloat(100*f, 'g', 12, 64), 64)
	percent := Exact(short) + "%"
	if back, err := ParseFraction(percent); err == nil && back == f {
		return percent
	}
	return Exact(f)
}

// Capital gives a phrase that starts with an ASCII letter a capital.
func Capital(s string) string {
	if s == "" || s[0] < 'a' || s[0] > 'z' {
		return s
	}
	return strings.ToUpper(s[:1]) + s[1:]
}
