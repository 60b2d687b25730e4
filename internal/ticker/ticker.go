// Package ticker matches the spellings that vendors and people give one name.
package ticker

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/tailpath/tailpath/internal/text"
)

// An Index finds the series that a holding's name means.
type Index [len(spellings)]map[string][]string

// spellings are the ways to compare names, strictest first. An orders file spells control characters out.
var spellings = [...]func(string) string{strings.TrimSpace, text.Clean, strings.ToUpper, Key, unparted}

var (
	usListing  = regexp.MustCompile(`(\.US| US| US EQUITY)$|^(NYSE|NASDAQ|AMEX|NYSEARCA):`)
	shareClass = regexp.MustCompile(`[./ _-]([A-C])$`)
)

// Key makes the vendors' spellings of one US listing equal: BRK.B, BRK/B, brk-b.us.
// Other exchanges' suffixes stay, since SAN and SAN.PA are different companies.
func Key(name string) string {
	key := usListing.ReplaceAllString(strings.ToUpper(strings.TrimSpace(name)), "")
	return strings.TrimPrefix(shareClass.ReplaceAllString(key, "-$1"), "^")
}

// unparted also equates a share class that has lost its separator: BRKB.
func unparted(name string) string { return shareClass.ReplaceAllString(Key(name), "$1") }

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
