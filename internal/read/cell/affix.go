package cell

import (
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

// affixes is the meaning of what stands before and after a number's digits.
type affixes struct {
	negative bool
	exponent int // of ten
	currency string
}

const percent = -2

var exponents = map[string]int{"%": percent, "k": 3, "m": 6, "mm": 6, "mn": 6, "mio": 6, "b": 9, "bn": 9, "mrd": 9}

func readAffixes(before, after string) (a affixes, ok bool) {
	if strings.Contains(before, "(") != strings.Contains(after, ")") || strings.Contains(after, "(") {
		return a, false
	}
	minuses := strings.Count(before, "-") + strings.Count(after, "-")
	if after == ",-" || after == ".-" { // 12,- is a round sum
		minuses--
	}
	a.negative = minuses == 1 || strings.Contains(before, "(")
	isSign := func(r rune) bool { return strings.ContainsRune("()+- '", r) }
	for side, text := range []string{before, strings.TrimLeft(after, ".,")} {
		for _, word := range strings.FieldsFunc(text, isSign) {
			exponent, scales := exponents[strings.ToLower(word)]
			switch {
			case scales && a.exponent == 0 && (side == 1 || word == "%"):
				a.exponent = exponent
			case Currency(word) != "":
				a.currency = Currency(word)
			case side == 1 && word == "p":
				a.currency = "GBX"
			case side == 0 && word == "R" && strings.HasSuffix(before, " "):
				a.currency = "ZAR"
			default:
				return a, false
			}
		}
	}
	return a, minuses <= 1
}

var currencyCodes = strings.Fields(`USD EUR GBP GBX JPY CHF CAD AUD NZD SEK NOK DKK PLN CZK HUF RON RUB TRY CNY CNH
	HKD SGD TWD KRW INR IDR MYR THB VND PHP BRL MXN ARS CLP ZAR ILS AED SAR KWD QAR EGP ZAC ILA USX KWF`)

var currencySigns = map[string]string{
	"€": "EUR", "£": "GBP", "₹": "INR", "₽": "RUB", "₩": "KRW", "₺": "TRY", "zł": "PLN", "kč": "CZK", "ft": "HUF",
	"us$": "USD", "u$": "USD", "c$": "CAD", "ca$": "CAD", "a$": "AUD", "au$": "AUD", "hk$": "HKD", "nz$": "NZD",
	"s$": "SGD", "r$": "BRL", "rs": "INR", "fr": "CHF", "руб": "RUB", "円": "JPY", "元": "CNY", "원": "KRW", "kr": "kr",
	"tl": "TRY", "sfr": "CHF", "rm": "MYR", "rp": "IDR", "lei": "RON", "nt$": "TWD", "mx$": "MXN", "rmb": "CNY",
}

// currencies holds the codes and the signs, in capitals.
var currencies = sync.OnceValue(func() map[string]string {
	all := map[string]string{}
	for _, code := range currencyCodes {
		all[code] = code
	}
	for sign, code := range currencySigns {
		all[strings.ToUpper(sign)] = code
	}
	return all
})

// Currency returns the ISO code that s names, s itself if it is a sign that several currencies
// share, such as $, and "" if it is no currency.
func Currency(s string) string {
	if s == "" || len(s) > 8 {
		return ""
	}
	if s = strings.TrimSuffix(s, "."); s == "GBp" {
		return "GBX"
	}
	if code, ok := currencies()[strings.ToUpper(s)]; ok {
		return code
	}
	if r, size := utf8.DecodeRuneInString(s); size == len(s) && unicode.Is(unicode.Sc, r) {
		return s
	}
	return ""
}

// CurrencyCode is Currency for a cell that is known to hold one: it also accepts any code of three letters.
func CurrencyCode(s string) string {
	if code := Currency(s); code != "" || len(s) != len("USD") || IsBlank(s) || !isLetter(s[0]) || !isLetter(s[1]) || !isLetter(s[2]) {
		return code
	}
	return strings.ToUpper(s)
}

var minorUnits = map[string]string{"GBX": "GBP", "ZAC": "ZAR", "ILA": "ILS", "USX": "USD", "KWF": "KWD"}

// MajorUnit returns the currency of which a result of Currency is a unit, and how many of the unit make one.
func MajorUnit(code string) (major string, per float64) {
	if code == "" {
		return code, 1
	}
	switch major = minorUnits[code]; major {
	case "":
		return code, 1
	case "KWD":
		return major, 1000
	}
	return major, 100
}

var sharedSigns = map[string]string{"$": "USD CAD AUD NZD HKD SGD TWD MXN ARS CLP", "¥": "JPY CNY CNH", "kr": "SEK NOK DKK"}

// SameCurrency reports whether two results of Currency can be the same money.
func SameCurrency(a, b string) bool {
	return a == b || strings.Contains(sharedSigns[a], b) || strings.Contains(sharedSigns[b], a)
}
