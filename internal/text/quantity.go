package text

import (
	"math"
	"strconv"
	"strings"
)

// Quantity formats a number of shares with the decimals it has, up to ten significant digits: 7,500 or 1,250.5.
func Quantity(v float64) string {
	if v == math.Round(v) {
		return Fixed(v, 0)
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 10, 64), 64)
	_, decimals, _ := strings.Cut(strconv.FormatFloat(rounded, 'f', -1, 64), ".")
	if len(decimals) > 13 {
		return strconv.FormatFloat(rounded, 'g', -1, 64)
	}
	return Fixed(rounded, len(decimals))
}
