package jsonfile

import (
	"strings"
	"unicode"
)

// PlainKey makes one name of max_trade, maxTrade and "Max Trade".
func PlainKey(key string) string {
	return strings.Map(func(r rune) rune {
		if r == '_' || r == '-' || unicode.IsSpace(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, key)
}
