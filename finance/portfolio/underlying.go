package portfolio

import (
	"cmp"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/ticker"
)

// A Proxy models a holding, or the underlying of options and futures, by another series.
type Proxy struct {
	Name   string  `json:"name"`
	Series string  `json:"series"`
	Scale  float64 `json:"scale,omitempty"` // its return as a multiple of the series'; 0 is 1
}

func (p Proxy) String() string { return p.Name + "=" + p.Target() }

// Target words the series with its scale: SP500, or 1.5*SP500.
func (p Proxy) Target() string {
	if p.Scale == 0 || p.Scale == 1 {
		return p.Series
	}
	return text.Exact(p.Scale) + "*" + p.Series
}

// An underlying is what a holding moves with.
type underlying struct {
	name    string  // as the holdings have it, or the index of a future
	own     string  // its own series; "" if there is none
	series  string  // what models it: its proxy, its own series, or another of the same index
	scale   float64 // of the series' return
	proxied bool

	currency string // of the holding's own price, in which a minor unit is kept
	movesIn  string // that of the series
}

func isContract(held data.Position) bool { return held.Kind == data.Option || held.Kind == data.Future }

// futureRoot returns a future's root. Some files put it in the column of the underlying.
func futureRoot(t data.Terms) string {
	if name, _ := indexFuture(t.Underlying); name != "" || t.Root == "" {
		return t.Underlying
	}
	return t.Root
}

// underlyingName returns a contract's underlying, or a holding's own name.
func underlyingName(held data.Position) string {
	switch t := held.Terms; held.Kind {
	case data.Option:
		return t.Underlying
	case data.Future:
		if t.Underlying != "" && t.Underlying != futureRoot(t) {
			return t.Underlying
		}
		if name, _ := indexFuture(futureRoot(t)); name != "" || otherMultipliers[futureRoot(t)] > 0 {
			return name // CL is crude oil, and no stock
		}
		return t.Underlying
	default:
		return held.Name
	}
}

func (a *appraisal) underlying(held data.Position) underlying {
	u := underlying{name: underlyingName(held), scale: 1}
	u.own = a.names.Find(u.name)
	u.series, u.currency = u.own, cmp.Or(held.Currency, a.quotedIn(u.own))
	if x := indexNamed(u.name).index; x != nil && isContract(held) {
		if u.own == "" || a.whyNotModelled(u.own) != nil && !indexNamed(u.name).isFund {
			u.series = a.tracker(x)
		}
		if slices.Contains(dollarFutures, held.Terms.Root) {
			u.currency = cmp.Or(held.Currency, "USD")
		} else if a.home != "" {
			u.currency = cmp.Or(u.currency, x.currency)
		}
	}
	u.currency = cmp.Or(u.currency, a.unstated)
	if u.movesIn = major(u.currency); !isContract(held) {
		u.movesIn = major(cmp.Or(a.quotedIn(u.own), u.currency))
	}
	if proxy, ok := a.proxyOf(held); ok {
		u.series, u.scale, u.proxied = proxy.Series, cmp.Or(proxy.Scale, 1), true
		if !isContract(held) && a.isForeign(u.movesIn) { // a fund in pounds of American stocks carries the dollar's risk
			if x := indexNamed(u.series).index; x != nil {
				u.movesIn = x.currency
			}
			u.movesIn = cmp.Or(major(a.quotedIn(u.series)), u.movesIn)
		}
	}
	return u
}

// proxyNames returns the names by which a proxy may mean a holding, the most exact first.
func proxyNames(held data.Position) []string {
	names := []string{held.Name, underlyingName(held), held.Terms.Underlying, held.Terms.Root}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

func (a *appraisal) proxyOf(held data.Position) (Proxy, bool) {
	for _, name := range proxyNames(held) {
		_, isStock := a.stocks[name] // ES is a utility as well as a future
		if proxy, ok := a.proxies[name]; ok && (held.Kind != data.Future || !isStock || name != futureRoot(held.Terms) || name == underlyingName(held)) {
			return proxy, true
		}
	}
	return Proxy{}, false
}

// matchProxies returns the proxies by the holdings' own spelling of their names, with the model's spelling of their series.
func (v *valuer) matchProxies(h *data.Holdings) (map[string]Proxy, error) {
	if len(v.Proxies) == 0 {
		return nil, nil
	}
	var held, known []string
	for _, p := range h.Positions {
		held, known = append(held, p.Name), append(known, proxyNames(p)...)
	}
	index, proxies := ticker.NewIndex(known), map[string]Proxy{}
	for _, p := range v.Proxies {
		name, series := index.Find(p.Name), v.names.Find(p.Series)
		switch {
		case name == "":
			return nil, diag.New(diag.BadInput, p.Name, "{proxy} %s: %q is not among the holdings, which are %s", p, p.Name, text.List(held, 12))
		case series == "":
			return nil, diag.New(diag.BadInput, p.Name, "{proxy} %s: there is no series named %q; add its prices or name another", p, p.Series)
		case !(p.Scale*p.Scale <= MaxScale*MaxScale):
			return nil, diag.New(diag.BadSetting, p.Name, "{proxy} %s: the scale must be from -%d to %[2]d", p, MaxScale)
		}
		proxies[name] = Proxy{name, series, p.Scale}
	}
	return proxies, nil
}

// MaxScale is the largest size of a proxy's scale.
const MaxScale = 100

// whyUnknown says why the underlying cannot be modelled, or returns nil.
func (a *appraisal) whyUnknown(held data.Position, u underlying) error {
	switch {
	case u.series != "":
		return a.whyNotModelled(u.series)
	case !isContract(held):
		return diag.New(diag.BadInput, held.Name, "there is no series of that name; add its prices, or name a stand-in with {proxy}")
	case u.name == "":
		return diag.New(diag.BadInput, held.Name, "its underlying is not known; give it in a column Underlying, or name a series with {proxy}")
	}
	return diag.New(diag.BadInput, held.Name, "there is no series of its underlying, %s; add its prices, or name a stand-in with {proxy} %[1]s=SERIES", u.name)
}

// level returns a contract's underlying on a day, in the major unit of its currency, or 0.
// It comes from the underlying's own close, or that of another series of the same index.
func (a *appraisal) level(held data.Position, u underlying, day data.Date) float64 {
	if closing, _ := a.closeOn(u.own, day); closing > 0 {
		quote := data.Position{Currency: held.Currency, Price: held.Terms.Strike}
		if stock, ok := a.stocks[u.own]; ok {
			quote = stock
		}
		level, _ := quote.PriceAt(closing, a.quotedIn(u.own))
		return level
	}
	asked := indexNamed(u.name)
	if asked.index == nil {
		return 0
	}
	series := a.tracker(asked.index)
	closing, _ := a.closeOn(series, day)
	if closing == 0 {
		return 0
	}
	found := indexNamed(series)
	if (asked.isFund || found.isFund) && (held.Kind == data.Option || held.Price == 0) {
		a.note(held.Name, "%s is taken as %.4g times %s, which may be 1%% out; its own prices would be exact", u.name, asked.multiple/found.multiple, series)
	}
	return closing * (asked.multiple / found.multiple)
}
