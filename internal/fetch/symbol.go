package fetch

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/tailpath/tailpath/data"
)

// A Provider is a source of prices.
type Provider string

// The providers.
const (
	Yahoo       Provider = "yahoo"
	Tiingo      Provider = "tiingo"
	FRED        Provider = "fred"
	Coinbase    Provider = "coinbase"
	Frankfurter Provider = "frankfurter"
)

// Providers lists the providers, the default first.
func Providers() []Provider { return []Provider{Yahoo, Tiingo, FRED, Coinbase, Frankfurter} }

// ParseProvider reads a provider's name in any letter case.
func ParseProvider(s string) (Provider, error) {
	p := Provider(strings.ToLower(strings.TrimSpace(s)))
	if !slices.Contains(Providers(), p) {
		return "", fmt.Errorf("%q is not a provider; choose yahoo, tiingo, fred, coinbase or frankfurter", s)
	}
	return p, nil
}

// URLVariable names the environment variable that replaces the provider's scheme and host.
func (p Provider) URLVariable() string { return "TAILPATH_" + strings.ToUpper(string(p)) + "_URL" }

// A service is what differs between providers.
type service struct {
	origin   string
	adjusts  bool          // a split or dividend changes all earlier prices
	pace     time.Duration // the least time between two requests
	start    data.Date     // of a whole history
	download func(context.Context, *connection, string, Span) (*History, error)
}

// unixStart is the first trading day with a positive Unix time.
var unixStart = data.NewDate(1970, time.January, 2)

var services = map[Provider]service{
	Yahoo:       {"https://query2.finance.yahoo.com", true, 125 * time.Millisecond, unixStart, downloadYahoo},
	Tiingo:      {"https://api.tiingo.com", true, 50 * time.Millisecond, unixStart, downloadTiingo},
	FRED:        {"https://fred.stlouisfed.org", false, 50 * time.Millisecond, unixStart, downloadFRED},
	Coinbase:    {"https://api.exchange.coinbase.com", false, 110 * time.Millisecond, data.NewDate(2015, time.January, 1), downloadCoinbase},
	Frankfurter: {"https://api.frankfurter.dev", false, 125 * time.Millisecond, data.NewDate(1999, time.January, 4), downloadFrankfurter},
}

// A Symbol names one series at one provider. One from ParseSymbol is safe in a file name
// and a CSV cell.
type Symbol struct {
	Provider Provider
	Name     string // in capitals
}

func (s Symbol) String() string { return string(s.Provider) + ":" + s.Name }

var symbolPattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\^?[A-Za-z0-9][A-Za-z0-9._=&-]{0,63}$`) })

// NamesProvider reports whether s starts with a provider's name and a colon.
func NamesProvider(s string) bool {
	prefix, _, found := strings.Cut(s, ":")
	_, err := ParseProvider(prefix)
	return found && err == nil
}

// ParseSymbol reads PROVIDER:NAME, or a NAME at the given provider.
func ParseSymbol(s string, provider Provider) (Symbol, error) {
	name := s
	if prefix, rest, found := strings.Cut(s, ":"); found {
		var err error
		if provider, err = ParseProvider(prefix); err != nil {
			return Symbol{}, err
		}
		name = rest
	}
	if name = strings.TrimSpace(name); !symbolPattern().MatchString(name) || strings.Contains(name, "..") {
		return Symbol{}, fmt.Errorf("%.80q is not a symbol; write it like AAPL, BRK-B, ^GSPC or EURUSD=X", name)
	}
	return Symbol{provider, strings.ToUpper(name)}, nil
}
