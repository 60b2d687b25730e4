package workbench

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/text"
)

// A Book is holdings valued on one date and matched to a model's series.
type Book struct {
	Positions  []BookPosition // those that are modelled, in the holdings' order
	Unmodelled []Unmodelled
	Cash, NAV  float64
	Currency   string
	Fractions  bool // the holdings are weights and no NAV was given: amounts are shares of NAV
	Warnings   []string
}

// A BookPosition is a holding whose value moves as one series of the model does.
type BookPosition struct {
	Name, Series string
	Value        float64
	Price        float64 // of one share: the holdings' own, else the close; 0 if unknown
}

// An Unmodelled holding counts in the NAV but in no loss.
type Unmodelled struct {
	Name   string  `json:"name"`
	Value  float64 `json:"value"` // 0 if it cannot be valued either
	Reason string  `json:"reason"`
}

// Net returns the value of the modelled positions, shorts counting against it.
func (b *Book) Net() float64 { return b.sum(func(v float64) float64 { return v }) }

// Gross returns the value of the modelled positions, shorts counting as much as longs.
func (b *Book) Gross() float64 { return b.sum(math.Abs) }

func (b *Book) sum(size func(float64) float64) float64 {
	total := 0.0
	for _, p := range b.byName() {
		total += size(p.Value)
	}
	return total
}

// byName returns the positions in an order that the file's does not affect, so that no sum does.
func (b *Book) byName() []BookPosition {
	return slices.SortedStableFunc(slices.Values(b.Positions), func(p, q BookPosition) int { return cmp.Compare(p.Name, q.Name) })
}

// ModelledShare returns the share of all positions' gross value that is modelled.
func (b *Book) ModelledShare() float64 {
	gross, left := b.Gross(), 0.0
	for _, u := range b.Unmodelled {
		left += math.Abs(u.Value)
	}
	if left == 0 {
		return 1
	}
	return gross / (gross + left)
}

// Values returns the value that moves with each series.
func (b *Book) Values() map[string]float64 {
	values := map[string]float64{}
	for _, p := range b.byName() {
		values[p.Series] += p.Value
	}
	return values
}

// A valuer turns holdings into a Book.
type valuer struct {
	model   *garch.Model
	prices  *Dataset  // nil beside a model file alone
	skipped []Skipped // why a series of prices is not in the model
	names   nameIndex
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
	b := &Book{Cash: h.Cash + scale*h.CashWeight, Currency: h.Currency, Fractions: req.NAV == 0 && scale == 1, Warnings: slices.Clone(h.Warnings)}
	for _, held := range h.Positions {
		position, reason := v.position(held, proxies[held.Name], scale)
		switch {
		case tooLargeForABook(position.Value):
			return nil, fmt.Errorf("%s: the value of %s is above the limit of %g; correct it", h.Source, held.Name, maxBookValue)
		case reason == "":
			b.Positions = append(b.Positions, position)
		default:
			b.Unmodelled = append(b.Unmodelled, Unmodelled{held.Name, position.Value, reason})
		}
	}
	if len(b.Positions) == 0 {
		return nil, nothingModelled(h, b.Unmodelled)
	}
	b.NAV = b.Net() + b.Cash
	for _, u := range b.Unmodelled {
		b.NAV += u.Value
		b.Warnings = append(b.Warnings, fmt.Sprintf("%s (%s) is left out of the loss: %s", u.Name, unmodelledSize(u), u.Reason))
	}
	b.NAV = cmp.Or(req.NAV, scale, b.NAV)
	return b, nil
}

func unmodelledSize(u Unmodelled) string {
	if u.Value == 0 {
		return "no known value"
	}
	return text.Money(u.Value)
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
		return 0, fmt.Errorf("%s mixes weights with amounts; give --nav to say what the weights are shares of", h.Source)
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
			return nil, fmt.Errorf("--proxy %s: %q is not among the holdings, which are %s", p, p.Name, text.List(held, 12))
		case series == "":
			return nil, fmt.Errorf("--proxy %s: there is no series named %q; add its prices or name another", p, p.Series)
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
		p.Price = v.close(own)
	}
	switch held.Measure {
	case data.ByWeight:
		p.Value = held.Weight * weightScale
	case data.ByShares:
		p.Value = held.Shares * p.Price
	default:
		p.Value = held.Value
		if held.Value*held.Shares > 0 {
			p.Price = held.Value / held.Shares
		}
	}
	switch {
	case !ordinary && proxy == "":
		return p, fmt.Sprintf("%ss are not modelled", held.Kind)
	case held.Measure == data.ByShares && p.Price == 0:
		return p, "there is no closing price to value its shares; add its prices, or give its value"
	case p.Series == "":
		return p, "there is no series of that name; add its prices, or name a stand-in with --proxy"
	}
	return p, v.whyNotModelled(p.Series)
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
	return series + " is not among the model's assets"
}

// close returns a series' last close on or before the as-of date, or 0.
func (v *valuer) close(series string) float64 {
	if v.prices == nil || series == "" {
		return 0
	}
	s := v.prices.Find(series)
	if s == nil || s.Close == nil {
		return 0
	}
	if s = s.Between(0, v.model.AsOf); s.Len() == 0 {
		return 0
	}
	return s.Close[s.Len()-1]
}
