// Package ticker matches the spellings that vendors and people give one name.
package ticker

import (
	"slices"
	"strings"
	"unicode"

	"github.com/tailpath/tailpath/internal/text"
)

// An Index finds the series that a holding's name means.
type Index [len(spellings)]map[string][]string

// spellings are the ways to compare names, strictest first. An orders file spells control characters out.
var spellings = [...]func(string) string{strings.TrimSpace, text.Clean, strings.ToUpper, Key, unparted}

// What vendors put around a US listing. Bloomberg has a code for each exchange.
var (
	usPrefixes = []string{"NYSE:", "NASDAQ:", "AMEX:", "NYSEARCA:"}
	usSuffixes = []string{".US", " US", " UN", " UW", " UQ", " UR", " UA", " UP", " UF"}
)

// Key makes the vendors' spellings of one US listing equal: BRK.B, BRK/B, brk-b.us, BRK/B UN Equity.
// Other exchanges' suffixes stay, since SAN and SAN.PA are different companies.
func Key(name string) string { return joinClass(name, "-") }

// unparted also equates a share class that has lost its separator: BRKB.
func unparted(name string) string { return joinClass(name, "") }

func joinClass(name, separator string) string {
	key := strings.ToUpper(strings.TrimSpace(name))
	if venue := key[:strings.IndexByte(key, ':')+1]; slices.Contains(usPrefixes, venue) {
		key = key[len(venue):]
	}
	listing := strings.TrimSuffix(key, " EQUITY")
	if n := len(listing) - len(" US"); n >= 0 && slices.Contains(usSuffixes, listing[n:]) {
		key = listing[:n]
	}
	if n := len(key) - len(".B"); n >= 0 && strings.ContainsAny(key[n:n+1], "./ _-") && key[n+1] >= 'A' && key[n+1] <= 'C' {
		key = key[:n] + separator + key[n+1:]
	}
	return strings.TrimPrefix(key, "^")
}

// NewIndex indexes the names.
func NewIndex(names []string) Index {
	var index Index
	for i, spell := range spellings {
		index[i] = map[string][]string{}
		for _, name := range names {
			if key := spell(name); !slices.Contains(index[i][key], name) {
				index[i][key] = append(index[i][key], name)
			}
		}
	}
	return index
}

// Find returns the one name that matches, or "".
func (index Index) Find(name string) string {
	for i, spell := range spellings {
		if matches := index[i][spell(name)]; len(matches) == 1 {
			return matches[0]
		}
	}
	return ""
}

// IndexKey drops what vendors put around an index's name: ^GSPC, S&P 500, SPX Index, spy.us.
func IndexKey(name string) string {
	name = strings.ToUpper(name)
	key := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, strings.TrimSuffix(strings.TrimSuffix(name[strings.LastIndexByte(name, ':')+1:], ".US"), " US EQUITY"))
	if bare := strings.TrimSuffix(key, "INDEX"); bare != "" {
		return bare
	}
	return key
}
