package workbench

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/text"
)

// A valuer turns holdings into a Book.
type valuer struct {
	model   *garch.Model
	prices  *Dataset  // nil beside a model file alone
	skipped []Skipped // why a series of prices is not in the model
	names   nameIndex
	// lookingBack says that the as-of date was asked for. The holdings' values are then imagined on
	// that date, and their share counts, which are of another day, give way to its close.
	lookingBack bool
}

func newValuer(model *garch.Model, prices *Dataset, skipped []Skipped) *valuer {
	v := &valuer{model: model, prices: prices, skipped: skipped}
	names := []string{model.Market.Name}
	for _, a := range model.Assets {
		names = append(names, a.Name)
	}
	if prices != nil {
		for _, s := range prices.listedBy(v.model.AsOf) {
			names = append(names, s.Name)
		}
	}
	v.names = newNameIndex(names)
	return v
}

// valueBook values holdings as of the model's date. prices and skipped may be nil.
func valueBook(h *data.Holdings, req BookRequest, model *garch.Model, prices *Dataset, skipped []Skipped) (*Book, error) {
	return newValuer(model, prices, skipped).book(h, req)
}

func (v *valuer) book(h *data.Holdings, req BookRequest) (*Book, error) {
	proxies, err := v.proxies(h, req.Proxies)
	if err != nil {
		return nil, err
	}
	scale, err := weightScale(h, req.NAV)
	if err != nil {
		return nil, err
	}
	b := &Book{Cash: h.Cash + scale*h.CashWeight, Currency: h.Currency, Fractions: req.NAV == 0 && scale == 1, Warnings: untyped(h.Warnings)}
	for _, held := range h.Positions {
		position, reason := v.position(held, proxies[held.Name], scale)
		switch {
		case tooLargeForABook(position.Value):
			return nil, fmt.Errorf("%s: the value of %s is above the limit of %g; correct it", h.Source, held.Name, maxBookValue)
		case reason == "":
			b.Positions = append(b.Positions, position)
			if proxies[held.Name] != "" {
				b.Proxied = append(b.Proxied, held.Name)
			}
		default:
			b.Unmodelled = append(b.Unmodelled, Unmodelled{Name: held.Name, Value: position.Value, Reason: reason})
		}
		if held.Measure == data.ByValue && held.Value*held.Shares > 0 && position.Price != held.Value/held.Shares {
			b.recounted = true
		}
		if held.Measure == data.ByShares && position.Value != 0 {
			b.Warnings = append(b.Warnings, v.staleClose(held.Name)...)
		}
	}
	if len(b.Positions) == 0 {
		return nil, nothingModelled(h, b.Unmodelled)
	}
	b.NAV = b.Net() + b.Cash
	gross := b.Gross() + b.unmodelledGross()
	for i := range b.Unmodelled {
		u, size := &b.Unmodelled[i], "no known value"
		if u.Value != 0 {
			b.NAV, u.Share = b.NAV+u.Value, math.Abs(u.Value)/gross
			size = fmt.Sprintf("%s, %s of the gross value", b.Amount(u.Value), text.PercentTo(u.Share, 2))
		}
		b.Warnings = append(b.Warnings, doubt(u.Name, "%s (%s) is left out of the loss: %s", u.Name, size, u.Reason))
	}
	b.NAV, b.Warnings = cmp.Or(req.NAV, scale, b.NAV), append(b.Warnings, v.unequalHistories(b)...)
	return b, nil
}

func nothingModelled(h *data.Holdings, left []Unmodelled) error {
	if len(left) == 0 {
		return fmt.Errorf("%s holds no position; add a row with a name and a value, shares or a weight", h.Source)
	}
	return fmt.Errorf("%s: no position can be modelled; %s: %s", h.Source, left[0].Name, left[0].Reason)
}

// weightScale returns the money that a weight of 1 stands for, or 0 if the holdings have no weights.
func weightScale(h *data.Holdings, nav float64) (float64, error) {
	weights, money := h.CashWeight != 0, h.Cash != 0
	for _, p := range h.Positions {
		weights, money = weights || p.Measure == data.ByWeight, money || p.Measure != data.ByWeight
	}
	switch {
	case !weights:
		return 0, nil
	case money && nav == 0:
		return 0, diag.New(diag.BadInput, "", "%s mixes weights with amounts; give {nav} to say what the weights are shares of", h.Source)
	}
	return cmp.Or(nav, 1), nil
}

// proxies returns the series for each holding that has a proxy.
func (v *valuer) proxies(h *data.Holdings, asked []Proxy) (map[string]string, error) {
	if len(asked) == 0 {
		return nil, nil
	}
	held := make([]string, len(h.Positions))
	for i, p := range h.Positions {
		held[i] = p.Name
	}
	index, proxies := newNameIndex(held), map[string]string{}
	for _, p := range asked {
		name, series := index.find(p.Name), v.names.find(p.Series)
		switch {
		case name == "":
			return nil, diag.New(diag.BadInput, "", "{proxy} %s: %q is not among the holdings, which are %s", p, p.Name, text.List(held, 12))
		case series == "":
			return nil, diag.New(diag.BadInput, "", "{proxy} %s: there is no series named %q; add its prices or name another", p, p.Series)
		}
		proxies[name] = series
	}
	return proxies, nil
}

// position values one holding, and gives the reason if it cannot be modelled.
func (v *valuer) position(held data.Position, proxy string, weightScale float64) (p BookPosition, reason string) {
	own, ordinary := v.names.find(held.Name), held.Kind == "" || held.Kind == data.Stock
	p = BookPosition{Name: held.Name, Series: cmp.Or(proxy, own)}
	if ordinary {
		closing, _ := v.close(own)
		p.Price = cmp.Or(closing, held.Price)
	}
	switch held.Measure {
	case data.ByWeight:
		p.Value = held.Weight * weightScale
	case data.ByShares:
		p.Value = held.Shares * p.Price
	default:
		p.Value = held.Value
		if held.Value*held.Shares > 0 && (!v.lookingBack || !pricesDiffer(held.Value/held.Shares, p.Price)) {
			p.Price = held.Value / held.Shares
		}
	}
	switch {
	case !ordinary && proxy == "":
		return p, fmt.Sprintf("%ss are not modelled", held.Kind)
	case held.Measure == data.ByShares && p.Price == 0:
		return p, "there is no closing price to value its shares; add its prices, or give its value or price"
	case p.Series == "":
		return p, "there is no series of that name; add its prices, or name a stand-in with --proxy"
	}
	return p, v.whyNotModelled(p.Series)
}

// priceDoubt is the most by which a holding's own price and the close differ on about the same day.
const priceDoubt = 0.05

func pricesDiffer(own, closing float64) bool {
	return closing > 0 && math.Abs(own/closing-1) > priceDoubt
}

// whyNotModelled returns "" for a series of the model.
func (v *valuer) whyNotModelled(series string) string {
	if series == v.model.Market.Name || v.model.Index(series) >= 0 {
		return ""
	}
	for _, s := range v.skipped {
		if s.Name == series {
			return series + " was skipped: " + s.Reason
		}
	}
	return series + " is not among the model's assets; add it with --asset, or fit again"
}

// close returns a series' last close on or before the as-of date, with its day, or zeros.
func (v *valuer) close(series string) (float64, data.Date) {
	if v.prices == nil || series == "" {
		return 0, 0
	}
	s := v.prices.Find(series)
	if s == nil || s.Close == nil {
		return 0, 0
	}
	if s = s.Between(0, v.model.AsOf); s.Len() == 0 {
		return 0, 0
	}
	return s.Close[s.Len()-1], s.Last()
}

// staleClose returns a warning if the close that prices a holding's shares is an old one.
func (v *valuer) staleClose(name string) diag.List {
	if _, day := v.close(v.names.find(name)); day != 0 && v.model.AsOf-day > staleDays {
		return diag.List{doubt(name, "%s: its shares are priced at the close of %s, the last before %s", name, day, v.model.AsOf)}
	}
	return nil
}

// unequalHistories warns of longs and shorts fitted on very different years. Even a security and its
// copy then get different volatilities and losses, and the one does not hedge the other.
func (v *valuer) unequalHistories(b *Book) diag.List {
	var sides [2][]*garch.Series // long, short
	for _, p := range b.byName() {
		s := &v.model.Market
		if i := v.model.Index(p.Series); i >= 0 {
			s = &v.model.Assets[i].Series
		}
		switch {
		case s.Fit == nil || s.Fit.FirstDate == 0 || p.Value == 0:
		case p.Value > 0:
			sides[0] = append(sides[0], s)
		default:
			sides[1] = append(sides[1], s)
		}
	}
	var late []string
	var common data.Date
	for side, series := range sides {
		longest := 0
		for _, other := range sides[1-side] {
			longest = max(longest, other.Returns)
		}
		for _, s := range series {
			if 2*s.Returns < longest && !slices.Contains(late, s.Name) {
				late, common = append(late, s.Name), max(common, s.Fit.FirstDate)
			}
		}
	}
	if len(late) == 0 {
		return nil
	}
	return diag.List{doubt("", "%s: fitted on under half the days of a position on the other side, so a close hedge will not look like one; "+
		"{from} %s fits all on the same years", text.List(late, 8), common)}
}
