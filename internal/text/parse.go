package text

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// A suffix scales the number before it by a power of ten.
type suffix struct {
	text     string
	exponent int
}

// ParseFraction reads a fraction typed as 0.4, 40% or 4000bp; all three give the same float.
func ParseFraction(s string) (float64, error) {
	v, ok := parseScaled(s, []suffix{{"%", -2}, {"bp", -4}, {"bps", -4}})
	if !ok {
		return 0, fmt.Errorf("%q is not a fraction; write it like 0.4, 40%% or 2bp", s)
	}
	return v, nil
}

var grouped = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([,_]\d{3})+(\.\d*)?[a-zA-Z]*$`) })

// ParseAmount reads money or shares typed as 2500000, 2,500,000 or 2.5m (also k and bn).
func ParseAmount(s string) (float64, error) {
	plain := strings.TrimSpace(s)
	if grouped().MatchString(plain) {
		plain = strings.NewReplacer(",", "", "_", "").Replace(plain)
	}
	v, ok := parseScaled(plain, []suffix{{"k", 3}, {"m", 6}, {"bn", 9}, {"b", 9}, {"tn", 12}})
	if !ok {
		return 0, fmt.Errorf("%q is not an amount; write it like 2500000, 2,500,000 or 2.5m", s)
	}
	return v, nil
}

var decimal = regexp.MustCompile(`^([+-]?(?:\d+\.?\d*|\.\d+))(?:e([+-]?\d{1,3}))?$`)

// parseScaled applies the suffix to the decimal exponent, so that only one rounding happens.
func parseScaled(s string, suffixes []suffix) (float64, bool) {
	s = strings.ToLower(strings.ReplaceAll(strings.TrimSpace(s), "−", "-"))
	shift := 0
	for _, u := range suffixes {
		if number, found := strings.CutSuffix(s, u.text); found {
			s, shift = strings.TrimSpace(number), u.exponent
			break
		}
	}
	parts := decimal.FindStringSubmatch(s)
	if parts == nil {
		return 0, false
	}
	exponent, _ := strconv.Atoi(parts[2]) // absent reads as 0
	v, err := strconv.ParseFloat(parts[1]+"e"+strconv.Itoa(exponent+shift), 64)
	return v, err == nil && !math.IsInf(v, 0)
}
