package portfolio

import (
	"cmp"
	"fmt"
	"math"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/ticker"
)

// MaxValue is the largest value of a position. It keeps squares of money finite, with room for any currency.
const MaxValue = 1e21

// Options say how to value holdings, and what to report beside their loss. The zero value will do.
type Options struct {
	NAV     float64 // 0 is all positions and cash
	Proxies []Proxy
	Skipped map[string]string // by series, why the model lacks it
	// LookingBack says that the model's date is not that of the holdings. Their values are then imagined on
	// that date, and their share counts, which are of another day, give way to its close.
	LookingBack bool

	// LossModel is that of the paths which will price the book. The calibrated one also takes series too short for DCC.
	LossModel risk.LossModel
	Limit     float64  // the expected loss allowed, as a share of NAV; 0 is none
	Floor     *float64 // a share of today's NAV; if set, a Loss has its Drawdown
	Replays   []Span
}

// A Proxy models a holding by another series.
type Proxy struct {
	Name   string `json:"name"`
	Series string `json:"series"`
}

func (p Proxy) String() string { return p.Name + "=" + p.Series }

// New values holdings as of the model's date. The prices value shares and serve replays; they may be nil.
func New(h *data.Holdings, model *garch.Model, prices []*data.Series, o Options) (*Book, error) {
	return newValuer(model, prices, o).book(h)
}

func newValuer(model *garch.Model, prices []*data.Series, o Options) *valuer {
	v := &valuer{Options: o, model: model, prices: map[string]*data.Series{}}
	names := []string{model.Market.Name}
	for _, a := range model.Assets {
		names = append(names, a.Name)
	}
	for _, a := range model.CrisisOnly {
		names = append(names, a.Name)
	}
	for _, s := range prices {
		if s.Len() > 0 && (model.AsOf == 0 || s.First() <= model.AsOf) {
			names = append(names, s.Name)
		}
		v.prices[s.Name] = s
	}
	for _, name := range names[:1+len(model.Assets)] {
		if v.prices[name] == nil {
			v.prices[name] = data.Find(prices, name) // in another letter case
		}
	}
	v.names = ticker.NewIndex(names)
	return v
}

// Revalue returns other holdings, valued as these were.
func (b *Book) Revalue(h *data.Holdings) (*Book, error) { return b.valuer.book(h) }

// A valuer turns holdings into a Book.
type valuer struct {
	Options
	model  *garch.Model
	prices map[string]*data.Series
	names  ticker.Index
}

func (v *valuer) book(h *data.Holdings) (*Book, error) {
	proxies, err := v.proxies(h)
	if err != nil {
		return nil, err
	}
	scale, err := weightScale(h, v.NAV)
	if err != nil {
		return nil, err
	}
	b := &Book{Cash: h.Cash + scale*h.CashWeight, Currency: h.Currency, Fractions: v.NAV == 0 && scale == 1, valuer: v, market: &v.model.Market}
	b.Warnings.Merge(h.Findings...)
	for _, held := range h.Positions {
		position, reason := v.position(held, proxies[held.Name], scale)
		switch {
		case !(math.Abs(position.Value) <= MaxValue):
			return nil, fmt.Errorf("%s: the value of %s is above the limit of %g; correct it", h.Source, held.Name, MaxValue)
		case reason == nil:
			b.Positions = append(b.Positions, newPosition(held.Name, &instrument{kind: Stock, price: position.Series, scale: 1}, position.Price).Sized(position.Value))
			if proxies[held.Name] != "" {
				b.Proxied = append(b.Proxied, held.Name)
			}
		default:
			b.Unmodelled = append(b.Unmodelled, Unmodelled{Name: held.Name, Value: position.Value, Exposure: position.Value, Reason: diag.Of(reason)})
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
	gross := b.GrossExposure() + b.unmodelledGross()
	for i := range b.Unmodelled {
		u, size := &b.Unmodelled[i], "no known value"
		if u.Value != 0 {
			b.NAV, u.Share = b.NAV+u.Value, math.Abs(u.Value)/gross
			size = fmt.Sprintf("%s, %s of the gross value", b.Amount(u.Value), text.PercentTo(u.Share, 2))
		}
		b.Warnings.Add(diag.Doubtful, u.Name, "%s (%s) is left out of the loss: %v", u.Name, size, u.Reason)
	}
	b.NAV, b.Warnings = cmp.Or(v.NAV, scale, b.NAV), append(b.Warnings, v.unequalHistories(b)...)
	if v.Limit != 0 && b.NAV <= 0 {
		return nil, diag.New(diag.BadInput, h.Source, "{limit} is a share of NAV, and the holdings add up to %.2f; give {nav}", b.NAV)
	}
	if err := b.checkFloor(); err != nil {
		return nil, err
	}
	for _, span := range v.Replays { // so that a bad span is found before the paths are drawn
		if _, err := v.marketOver(span); err != nil {
			return nil, err
		}
	}
	return b, nil
}

func nothingModelled(h *data.Holdings, left []Unmodelled) error {
	if len(left) == 0 {
		return fmt.Errorf("%s holds no position; add a row with a name and a value, shares or a weight", h.Source)
	}
	return fmt.Errorf("%s: no position can be modelled; %s: %w", h.Source, left[0].Name, left[0].Reason)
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
		return 0, diag.New(diag.BadInput, h.Source, "%s mixes weights with amounts; give {nav} to say what the weights are shares of", h.Source)
	}
	return cmp.Or(nav, 1), nil
}

// proxies returns the series for each holding that has a proxy.
func (v *valuer) proxies(h *data.Holdings) (map[string]string, error) {
	if len(v.Proxies) == 0 {
		return nil, nil
	}
	held := make([]string, len(h.Positions))
	for i, p := range h.Positions {
		held[i] = p.Name
	}
	index, proxies := ticker.NewIndex(held), map[string]string{}
	for _, p := range v.Proxies {
		name, series := index.Find(p.Name), v.names.Find(p.Series)
		switch {
		case name == "":
			return nil, diag.New(diag.BadInput, p.Name, "{proxy} %s: %q is not among the holdings, which are %s", p, p.Name, text.List(held, 12))
		case series == "":
			return nil, diag.New(diag.BadInput, p.Name, "{proxy} %s: there is no series named %q; add its prices or name another", p, p.Series)
		}
		proxies[name] = series
	}
	return proxies, nil
}

// position values one holding, and gives the reason if it cannot be modelled.
func (v *valuer) position(held data.Position, proxy string, weightScale float64) (p Position, reason error) {
	own, ordinary := v.names.Find(held.Name), held.Kind == "" || held.Kind == data.Stock
	p = Position{Name: held.Name, Series: cmp.Or(proxy, own)}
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
		if held.Value*held.Shares > 0 && (!v.LookingBack || !pricesDiffer(held.Value/held.Shares, p.Price)) {
			p.Price = held.Value / held.Shares
		}
	}
	switch {
	case !ordinary && proxy == "":
		return p, fmt.Errorf("%ss are not modelled", held.Kind)
	case held.Measure == data.ByShares && p.Price == 0:
		return p, diag.New(diag.BadInput, p.Name, "there is no closing price to value its shares; add its prices, or give its value or price")
	case p.Series == "":
		return p, diag.New(diag.BadInput, p.Name, "there is no series of that name; add its prices, or name a stand-in with {proxy}")
	}
	return p, v.whyNotModelled(p.Series)
}

func (v *valuer) calibrated() bool { return v.LossModel == risk.Calibrated && v.model.Calibrated() }

// whyNotModelled returns nil for a series of the model.
func (v *valuer) whyNotModelled(series string) error {
	if series == v.model.Market.Name || v.model.Index(series) >= 0 {
		return nil
	}
	if _, ok := v.model.Crisis(series); ok && v.calibrated() {
		return nil
	}
	if reason, ok := v.Skipped[series]; ok {
		return fmt.Errorf("%s was skipped: %s", series, reason)
	}
	return diag.New(diag.BadInput, series, "%s is not among the model's assets; add it with {asset}, or fit again", series)
}

// beta returns how a series moves with the market in a fall, or false if the model lacks it.
func (v *valuer) beta(series string) (float64, bool) {
	if crisis, ok := v.model.Crisis(series); ok {
		return crisis.Beta, true
	}
	if i := v.model.Index(series); i >= 0 {
		return v.model.Beta(i), true
	}
	return 0, false
}

// close returns a series' last close on or before the as-of date, with its day, or zeros.
func (v *valuer) close(series string) (float64, data.Date) {
	s := v.prices[series]
	if s == nil || s.Close == nil {
		return 0, 0
	}
	if s = s.Between(0, v.model.AsOf); s.Len() == 0 {
		return 0, 0
	}
	return s.Close[s.Len()-1], s.Last()
}
