// Package cell reads numbers and dates as people and programs write them. Where one cell can
// be read in several ways it says so, and the rest of the column decides.
package cell

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// A Mark is what a cell shows about the decimal mark of its column.
type Mark uint8

// The marks. The first three are cells that hold no number, or one that shows nothing.
const (
	Blank      Mark = iota // empty, or a marker such as n/a
	Text                   // not a number
	Whole                  // 1234
	Point                  // 12.5 or 1,234,567
	Comma                  // 12,5 or 1.234.567
	MaybePoint             // 1.234, which is 1234 where the decimal mark is a comma
	MaybeComma             // 1,234, which is 1234 where the decimal mark is a point
)

// IsNumber reports whether the cell held a number.
func (m Mark) IsNumber() bool { return m >= Whole }

// IsAmbiguous reports whether the cell's value depends on the decimal mark.
func (m Mark) IsAmbiguous() bool { return m >= MaybePoint }

// Settle returns the value of a cell with this mark, given that its column's decimal mark is Point or Comma.
func (m Mark) Settle(value float64, decimal Mark) float64 {
	if m == MaybePoint && decimal == Comma || m == MaybeComma && decimal == Point {
		return math.Round(value * 1000)
	}
	return value
}

// A Number is a cell read as a number.
type Number struct {
	Value    float64 // finite; an ambiguous separator is taken as the decimal mark, and 5% is 0.05
	Mark     Mark
	Percent  bool
	Currency string // the code or sign beside the digits
}

// ParseNumber reads a cell that has no space around it.
func ParseNumber(s string) Number {
	if value, mark := parsePlain(s); mark != Text {
		return Number{Value: value, Mark: mark}
	}
	return parseDecorated(s)
}

// IsBlank reports whether a cell is empty or says that there is no value.
func IsBlank(s string) bool {
	if s == "" || isDigit(s[0]) || isLetter(s[0]) && strings.IndexByte("chkmn", s[0]|0x20) < 0 { // how the words below begin
		return s == ""
	}
	if !isLetter(s[0]) && strings.Trim(s, "-–—.?_ ") == "" {
		return true
	}
	if len(s) > 24 || len(s) > len("holiday") && isLetter(s[0]) {
		return false
	}
	switch s = strings.ToLower(s); s {
	case "na", "n/a", "n.a.", "n.a", "nan", "nat", "null", "none", "nil", "nd", "n/d", "<na>", `\n`, "missing",
		"#na", "#nv", "#n/d", "#н/д", "k.a.", "(null)", "no data", "holiday", "closed":
		return true
	}
	return strings.HasPrefix(s, "#n/a")
}

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// parsePlain is the fast path, for digits with at most a minus sign and one separator.
// Up to 15 digits and their power of ten are exact, so one division rounds correctly.
func parsePlain(s string) (float64, Mark) {
	if s == "" {
		return 0, Blank
	}
	sign := 1.0
	if s[0] == '-' {
		sign, s = -1, s[1:]
	}
	var digits uint64
	at := -1
	for i := range len(s) {
		switch c := s[i]; {
		case isDigit(c):
			digits = digits*10 + uint64(c-'0')
		case (c == '.' || c == ',') && at < 0:
			at = i
		default:
			return 0, Text
		}
	}
	if s == "" || at == len(s)-1 && at == 0 {
		return 0, Blank
	}
	mark, decimals := Whole, 0
	if at >= 0 {
		mark, decimals = Point, len(s)-at-1
		if s[at] == ',' {
			mark = Comma
		}
		if decimals == 3 && at >= 1 && at <= 3 && s[0] != '0' {
			mark += MaybePoint - Point
		}
	}
	if len(s) < len(powersOfTen) {
		return sign * float64(digits) / powersOfTen[decimals], mark
	}
	value, err := strconv.ParseFloat(strings.Replace(s, ",", ".", 1), 64)
	if err != nil {
		return 0, Text
	}
	return sign * value, mark
}

func parseDecorated(s string) Number {
	if isISODate(s) {
		return Number{Mark: Text}
	}
	if IsBlank(s) {
		return Number{Mark: Blank}
	}
	if len(s) > 64 || beginsWithWord(s) {
		return Number{Mark: Text}
	}
	s = toASCII(s)
	first, last := strings.IndexAny(s, "0123456789"), strings.LastIndexAny(s, "0123456789")
	if first < 0 {
		return Number{Mark: Text}
	}
	if first > 0 && (s[first-1] == '.' || s[first-1] == ',') && (first == 1 || !isLetter(s[first-2])) {
		first-- // .5, but not Rs.5
	}
	around, ok := readAffixes(s[:first], s[last+1:])
	value, mark := parseDigits(s[first:last+1], around.exponent)
	if !ok || mark == Text {
		return Number{Mark: Text}
	}
	if around.exponent != 0 && mark.IsAmbiguous() {
		mark = Whole // 1.234% and 1.234M are not in thousands
	}
	if around.negative {
		value = -value
	}
	return Number{Value: value, Mark: mark, Percent: around.exponent == percent, Currency: around.currency}
}

// beginsWithWord is the fast path for names: it reports whether s begins with Latin letters that are no currency.
func beginsWithWord(s string) bool {
	n := 0
	for n < len(s) && isLetter(s[n]) {
		n++
	}
	return n == len(s) || n > len("USD") || n > 0 && (isDigit(s[n]) || s[n] == ' ' && s[:n] != "R") && Currency(s[:n]) == ""
}

// parseDigits reads digits with their separators and exponent, and multiplies by 10^scale.
func parseDigits(s string, scale int) (float64, Mark) {
	digits, exponent, scientific := strings.Cut(strings.ToLower(s), "e")
	if scientific {
		n, err := strconv.Atoi(exponent)
		if err != nil || n < -999 || n > 999 {
			return 0, Text
		}
		scale += n
	}
	_, mark := parsePlain(digits)
	switch {
	case !mark.IsNumber() || digits[0] == '-':
		digits, mark = ungroup(digits)
	case scientific && mark.IsAmbiguous():
		mark -= MaybePoint - Point
	}
	value, err := strconv.ParseFloat(strings.Replace(digits, ",", ".", 1)+"e"+strconv.Itoa(scale), 64)
	if err != nil {
		return 0, Text
	}
	return value, mark
}

// ungroup removes thousands separators, which must stand in threes, or in India's twos.
// It returns "" if they do not.
func ungroup(s string) (string, Mark) {
	first := strings.IndexAny(s, ".,' _")
	if first < 1 || first > 3 {
		return "", Text
	}
	separator := s[first : first+1]
	whole, fraction, mark := s, "", Whole
	if last := strings.LastIndexAny(s, ".,"); last > first && s[last] != s[first] {
		whole, fraction = s[:last], s[last+1:]
		mark = Point
		if s[last] == ',' {
			mark = Comma
		}
	} else if separator == "," {
		mark = Point
	} else if separator == "." {
		mark = Comma
	}
	groups := strings.Split(whole, separator)
	for i, g := range groups {
		if !allDigits(g) || i > 0 && len(g) != 3 && (len(g) != 2 || i == len(groups)-1) {
			return "", Text
		}
	}
	if !allDigits(fraction) {
		return "", Text
	}
	return strings.Join(groups, "") + "." + fraction, mark
}

var typography = strings.NewReplacer("−", "-", "–", "-", "‐", "-", "▲", "-", "△", "-", "’", "'", "\u200e", "", "\u200f", "")

// toASCII replaces full-width digits, odd spaces and typographic signs by the plain ones.
func toASCII(s string) string {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return strings.Map(westernDigit, typography.Replace(norm.NFKC.String(s)))
		}
	}
	return s
}

// westernDigit converts an Arabic, Persian, Devanagari or Thai digit.
func westernDigit(r rune) rune {
	for _, zero := range [...]rune{'٠', '۰', '०', '๐'} {
		if r >= zero && r <= zero+9 {
			return '0' + r - zero
		}
	}
	return r
}

func isDigit(c byte) bool { return c-'0' <= 9 }

func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }

func allDigits(s string) bool {
	for i := range len(s) {
		if !isDigit(s[i]) {
			return false
		}
	}
	return true
}

// IsNumber reports whether text reads as a number with either decimal mark.
func IsNumber(text string) bool { return ParseNumber(text).Mark.IsNumber() }
