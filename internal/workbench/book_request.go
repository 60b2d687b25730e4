package workbench

import (
	"context"
	"fmt"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/demo"
	"github.com/tailpath/tailpath/internal/text"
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

// Args returns the flags that reproduce the request.
func (r BookRequest) Args() []string {
	var args []string
	if r.Holdings != "" {
		args = append(args, "--holdings", r.Holdings)
	}
	if r.NAV != 0 {
		args = append(args, "--nav", text.Exact(r.NAV))
	}
	for _, p := range r.Proxies {
		args = append(args, "--proxy", p.String())
	}
	return args
}

// Validate refuses settings that are impossible whatever the holdings.
func (r BookRequest) Validate() error {
	if !(r.NAV >= 0 && r.NAV <= portfolio.MaxValue) {
		return badFlag("nav", "%g is not above zero and at most %g", r.NAV, portfolio.MaxValue)
	}
	for i, p := range r.Proxies {
		for _, earlier := range r.Proxies[:i] {
			if strings.EqualFold(p.Name, earlier.Name) && !strings.EqualFold(p.Series, earlier.Series) {
				return badFlag("proxy", "%s is given both %s and %s; choose one", p.Name, earlier.Series, p.Series)
			}
		}
	}
	return nil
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
	return holdings, []Input{input}, err
}
