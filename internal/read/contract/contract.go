// Package contract reads an option's or a future's terms from its symbol, in the forms that brokers write.
package contract

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/tailpath/tailpath/internal/read/cell"
)

// Terms are what a symbol or a row says about a contract. What it does not say is zero.
type Terms struct {
	Underlying, Root string
	Expiry           int32 // days since 1970-01-01
	Strike           float64
	Right            byte // 'C' or 'P'
	Multiplier       float64
	OnFuture         bool

	// OtherStrike is set where the symbol may give the strike in thousandths or not. It is the less likely reading.
	OtherStrike float64
}

// IsWhole reports whether the terms tell one option on an underlying from all others.
func (t Terms) IsWhole() bool { return t.Expiry != 0 && t.Strike > 0 && t.Right != 0 }

// Or fills what t lacks from other.
func (t Terms) Or(other Terms) Terms {
	if t.Strike == 0 || t.OtherStrike != 0 && other.OtherStrike == 0 && (other.Strike == t.Strike || other.Strike == t.OtherStrike) {
		t.Strike, t.OtherStrike = other.Strike, other.OtherStrike
	}
	t.Underlying, t.Root, t.Expiry = cmp.Or(t.Underlying, other.Underlying), cmp.Or(t.Root, other.Root), cmp.Or(t.Expiry, other.Expiry)
	t.Right, t.Multiplier, t.OnFuture = cmp.Or(t.Right, other.Right), cmp.Or(t.Multiplier, other.Multiplier), t.OnFuture || other.OnFuture
	return t
}

const months = `(JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)[A-Z]{0,6}`

func pattern(expr string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expr) })
}

var (
	// packed is the OCC's symbol and its shortened forms: prefix, root, underscore, date, right, strike.
	packed    = pattern(`^(?:O:|US\.)?([.+-]?)([A-Z][A-Z0-9./-]{0,7}?) *(_?)(\d{6})([CP]) ?(\d+(?:\.\d+)?)(?:\.US)?$`)
	bracketed = pattern(`\[([^\]]+?)(?: (\d+))?\]`)

	dayMonthYear = pattern(`\b(\d{1,2})[ -]?` + months + `[ -]?'?(20\d\d|\d\d)\b`)
	monthDayYear = pattern(`\b` + months + `[ .-]*(\d{1,2})(?:,? ?'|,? |-)(20\d\d|\d\d)(?:$|[^\d.])`)
	monthYear    = pattern(`\b` + months + `[ -]?'?(20\d\d|\d\d)\b`)
	numericDate  = pattern(`\b(\d{1,4}[/.-]\d\d?[/.-]\d{2,4}|20\d{6}|\d{6})\b`)
	strikeToken  = pattern(`^([CP]?)[$@]?(\d[\d,]*(?:\.\d+)?)([CP]|CALL|PUT)?$`)
)

// maxSymbol is the most bytes in a symbol or a contract's description.
const maxSymbol = 100

// MayBeOption is a quick test that every option's symbol passes: it has a digit, and a word or a letter for a right.
func MayBeOption(symbol string) bool {
	if len(symbol) < 7 || len(symbol) > maxSymbol || !strings.ContainsAny(symbol, "0123456789") {
		return false
	}
	for word := range strings.FieldsFuncSeq(symbol, func(r rune) bool { return !unicode.IsLetter(r) }) {
		if Right(word) != 0 {
			return true
		}
	}
	return false
}

// Option reads the symbol or description of an option. It reports whether that has a right, a strike and an expiry,
// if only the month.
func Option(symbol string) (Terms, bool) {
	if !MayBeOption(symbol) {
		return Terms{}, false
	}
	s := strings.ToUpper(strings.TrimSpace(symbol))
	if m := bracketed().FindStringSubmatch(s); m != nil {
		if t, ok := packedOption(m[1]); ok {
			t.Multiplier, _ = strconv.ParseFloat(m[2], 64)
			return t, true
		}
		s = strings.Replace(s, m[0], "", 1)
	}
	if t, ok := packedOption(s); ok {
		return t, true
	}
	if words := strings.Fields(s); len(words) > 1 && strings.HasPrefix(s, "./") { // the future, then the option's own root and terms
		if t, ok := packedOption("X" + words[len(words)-1]); ok {
			t.Underlying, t.Root, t.OnFuture = words[0][2:], words[0][2:], true
			return t, true
		}
	}
	return spacedOption(s)
}

func packedOption(s string) (Terms, bool) {
	m := packed().FindStringSubmatch(s)
	if m == nil {
		return Terms{}, false
	}
	prefix, root, date, digits := m[1], m[2], m[4], m[6]
	if m[3] == "_" {
		date = date[4:] + date[:4] // ACME_071924P45
	}
	t := Terms{Root: root, Underlying: underlyingOf(root), Expiry: Expiry("20"+date, ""), Right: m[5][0]}
	t.Strike, _ = strconv.ParseFloat(digits, 64)
	switch {
	case strings.Contains(digits, "."):
	case len(digits) == 8:
		t.Strike /= 1000
	case prefix != "" || m[3] != "" || len(digits) < 3 || math.Mod(t.Strike, 250) != 0:
	case len(digits) > 5 || len(digits) == 5 && !slices.Contains(highIndices, root):
		t.Strike, t.OtherStrike = t.Strike/1000, t.Strike
	default:
		t.OtherStrike = t.Strike / 1000
	}
	return t, t.Expiry != 0
}

// highIndices have strikes of five digits.
var highIndices = strings.Fields("NDX NDXP SPX SPXW DAX ODAX HSI NKY N225 NIFTY BTC")

// underlyingOf drops the digit that marks a contract adjusted after a merger or a split.
func underlyingOf(root string) string {
	if n := len(root) - 1; n > 0 && root[n]-'0' <= 9 && !strings.ContainsAny(root[:n], "0123456789") {
		return root[:n]
	}
	return root
}

// spacedOption reads the forms whose terms are words, in any order.
func spacedOption(s string) (t Terms, ok bool) {
	s = strings.NewReplacer("’", "'", "(", " ", ")", " ").Replace(s)
	t.Expiry, s, ok = cutExpiry(s)
	before, _, _ := strings.Cut(s, "\x00")
	var numbers []float64
	for i, word := range strings.Fields(strings.ReplaceAll(s, "\x00", " ")) {
		m := strikeToken().FindStringSubmatch(word)
		switch isInitial := len(word) == 1; {
		case m != nil && (i > 0 || m[1]+m[3] != "" || len(word) < 4 || strings.Contains(before, "WEEKLY") || before == ""):
			x := cell.ParseNumber(m[2])
			numbers = append(numbers, x.Mark.Settle(x.Value, cell.Point))
			if right := m[1] + m[3]; right != "" {
				t.Right, t.Strike = right[0], numbers[len(numbers)-1]
			} else if i == 0 && before != "" {
				t.Multiplier = numbers[0]
			}
		case Right(word) != 0 && (!isInitial || i > 0 && t.Root != "" || len(numbers) > 0):
			t.Right = Right(word)
		case t.Root == "" && !slices.Contains(fillers, word):
			t.Root, t.OnFuture = strings.TrimLeft(word, "./-"), strings.Contains(word, "/") && word[0] < '0'
		}
	}
	if len(numbers) == 1 {
		t.Multiplier = 0
	}
	if len(numbers) > 0 {
		t.Strike = cmp.Or(t.Strike, numbers[len(numbers)-1])
	}
	_, isFuture := Future(t.Root, false)
	t.Underlying, t.OnFuture = underlyingOf(t.Root), t.OnFuture || isFuture
	if t.OnFuture {
		t.Underlying = t.Root
	}
	return t, (ok || t.OnFuture) && t.Right != 0 && t.Strike > 0
}

var fillers = strings.Fields("WEEKLYS WEEKLY QUARTERLYS QUARTERLY MINI EXP EXPIRES AM PM EOM ON @ $ - OPTION OPT")

// cutExpiry replaces the date in s by a zero byte. A month alone is found, but gives no day.
func cutExpiry(s string) (expiry int32, rest string, found bool) {
	cut := func(whole string) string { return strings.Replace(s, whole, "\x00", 1) }
	if m := numericDate().FindString(s); m != "" {
		text := m
		if len(m) == 6 && !strings.ContainsAny(m, "/.-") {
			text = "20" + m
		}
		if expiry = Expiry(text, ""); expiry != 0 {
			return expiry, cut(m), true
		}
	}
	// In "45 JUL 19 2024" and "19 JUL 24 45" only one reading leaves a strike and gives a date.
	dmy, mdy := dayMonthYear().FindStringSubmatch(s), monthDayYear().FindStringSubmatch(s)
	if dmy != nil && (mdy == nil || len(mdy[3]) == 2 && !strings.Contains(mdy[0], "'") || len(dmy[3]) == 4 || isExpiryDay(day(dmy[3], dmy[2], dmy[1]))) {
		if expiry = day(dmy[3], dmy[2], dmy[1]); expiry != 0 {
			return expiry, cut(dmy[0]), true
		}
	}
	if mdy != nil {
		if expiry = day(mdy[3], mdy[1], mdy[2]); expiry != 0 {
			return expiry, cut(strings.TrimRightFunc(mdy[0], func(r rune) bool { return r < '0' || r > '9' })), true
		}
	}
	if m := monthYear().FindString(s); m != "" {
		return 0, cut(m), true
	}
	return 0, s, false
}

func day(year, month, dayOfMonth string) int32 {
	if len(year) == 2 {
		year = "20" + year
	}
	t, err := time.Parse("2006 Jan 2", year+" "+month+" "+dayOfMonth)
	if err != nil || t.Year() > 2069 {
		return 0
	}
	return int32(t.Unix() / 86400)
}

// isExpiryDay reports whether a day is a Friday, when most options expire.
func isExpiryDay(day int32) bool { return day%7 == 1 }

// Expiry reads a date, or returns 0. Where the order of day and month is open and not given, a Friday is
// preferred, then the month first, or the day first between points.
func Expiry(text string, order cell.Order) int32 {
	stamp := cell.ParseDate(text)
	if !stamp.IsDate() || stamp.IsPeriod() {
		if m := monthDayYear().FindStringSubmatch(strings.ToUpper(text)); m != nil {
			return day(m[3], m[1], m[2])
		}
		return 0
	}
	orders := []cell.Order{cell.MonthFirst, cell.DayFirst}
	if strings.Contains(text, ".") {
		slices.Reverse(orders)
	}
	var readings []int32
	for _, o := range orders {
		if days, _ := cell.Days(1, func(int) cell.Stamp { return stamp }, o); days != nil && days[0] > 0 {
			if o == order {
				return days[0]
			}
			readings = append(readings, days[0])
		}
	}
	if i := slices.IndexFunc(readings, isExpiryDay); i >= 0 {
		return readings[i]
	}
	return cmp.Or(readings...)
}

// Right returns 'C' or 'P' for a word that says call or put, and otherwise 0.
func Right(word string) byte {
	switch word = strings.ToUpper(word); strings.TrimSuffix(word, " OPTION") {
	case "C", "CALL", "CALLS", "CE", "KAUFOPTION":
		return 'C'
	case "P", "PUT", "PUTS", "PE", "VERKAUFSOPTION":
		return 'P'
	}
	return 0
}
