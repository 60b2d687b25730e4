package workbench

import (
	"context"
	"fmt"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/demo"
	"github.com/tailpath/tailpath/internal/setting"
)

// NoHoldings is the name for a holdings file that leaves the demo's book out.
const NoHoldings = "none"

// A BookRequest says which holdings to use, and how to value and model them.
type BookRequest struct {
	Holdings string            `json:"holdings,omitempty"` // a file; the demo has a book of its own
	NAV      float64           `json:"nav,omitempty"`      // 0: all positions and cash
	Proxies  []portfolio.Proxy `json:"proxies,omitempty"`
}

// ParseProxy reads NAME=SERIES. Either may hold an equals sign as tickers do: GC=F.
func ParseProxy(s string) (portfolio.Proxy, error) {
	at := strings.LastIndexByte(s, '=')
	if tail := s[at+1:]; (tail == "F" || tail == "X") && strings.Count(s, "=") > 1 {
		at = strings.LastIndexByte(s[:at], '=')
	}
	p := portfolio.Proxy{Name: strings.TrimSpace(s[:max(at, 0)]), Series: strings.TrimSpace(s[at+1:])}
	if p.Name == "" || p.Series == "" {
		return portfolio.Proxy{}, fmt.Errorf("%q is not NAME=SERIES; write it like VOO=SP500", s)
	}
	return p, nil
}

// Settings declares the request's settings.
func (r *BookRequest) Settings() setting.List {
	return setting.List{
		setting.Of(&r.Holdings, "holdings", setting.File, "positions by value, shares or weight; none leaves out the demo's book"),
		setting.Of(&r.NAV, "nav", setting.Amount.Positive().Between(0, portfolio.MaxValue).Or("all positions and cash"), "the net asset value, such as 10m"),
		setting.Many(&r.Proxies, "proxy", setting.New("NAME=SERIES", ParseProxy, portfolio.Proxy.String), "model a holding by another series, as in VOO=SP500"),
	}
}

// Validate refuses settings that are impossible whatever the holdings.
func (r BookRequest) Validate() error {
	for i, p := range r.Proxies {
		for _, earlier := range r.Proxies[:i] {
			if strings.EqualFold(p.Name, earlier.Name) && !strings.EqualFold(p.Series, earlier.Series) {
				return badFlag("proxy", "%s is given both %s and %s; choose one", p.Name, earlier.Series, p.Series)
			}
		}
	}
	return r.Settings().Check()
}

// loadBook reads the holdings that req names. Without any it returns the demo's, or nil.
func loadBook(ctx context.Context, src Source, req BookRequest) (*data.Holdings, []Input, error) {
	switch {
	case req.Holdings == "" && src.Demo:
		return demo.Book(), nil, nil
	case req.Holdings == "" || req.Holdings == NoHoldings:
		return nil, nil, nil
	}
	holdings, input, err := LoadHoldings(ctx, src, req.Holdings)
	if err == nil {
		err = holdings.CheckOneCurrency()
	}
	return holdings, []Input{input}, err
}
