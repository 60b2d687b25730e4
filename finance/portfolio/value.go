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
	Rate    float64           // of interest, a year, in the prices of options
	Groups  map[string]string // by the name of a holding, its underlying or its series; nil keeps the holdings' own

	// OptionPrices are premiums for one share, by symbol or by a holding's name, of options that the holdings do not price.
	OptionPrices map[string]float64

	Currency  string // the book's own; "" is the holdings'
	FX        []FX
	Converted map[string]string // by series, the currency that [ConvertPrices] took it out of

	Skipped map[string]string // by series, why the model lacks it
	// LookingBack says that the model's date is not that of the holdings. Their values are then imagined on
	// that date, and their share counts, which are of another day, give way to its close.
	LookingBack bool
	// HeldOn is the holdings' date, if it is later than the model's. Options are then priced on it, and moved back
	// with the same life and the same strike as a share of the underlying. That reads prices after the model's date.
	HeldOn data.Date
	// Today is the day that limits are judged on, by which prices may be stale; 0 is the model's date.
	Today data.Date

	// LossModel is that of the paths which will price the book. The calibrated one also takes series too short for DCC.
	LossModel risk.LossModel
	Limit     float64  // the expected loss allowed, as a share of NAV; 0 is none
	Floor     *float64 // a share of today's NAV; if set, a Loss has its Drawdown
	Replays   []Span
}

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
	v.names, v.trackers = ticker.NewIndex(names), map[*index][]string{}
	for _, name := range names {
		if x := indexNamed(name).index; x != nil {
			v.trackers[x] = append(v.trackers[x], name)
		}
		v.pairs = append(v.pairs, pairsOf(name)...)
	}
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

	trackers map[*index][]string // the series of each index
	pairs    []pair              // and those that are exchange rates
}

func (v *valuer) book(h *data.Holdings) (*Book, error) {
	a, err := v.newAppraisal(h)
	if err != nil {
		return nil, err
	}
	if a.weightScale, err = weightScale(a.holdings, v.NAV); err != nil {
		return nil, err
	}
	b := &Book{Currency: a.home, Fractions: v.NAV == 0 && a.weightScale == 1, valuer: v, appraisal: a, market: &v.model.Market}
	if err := b.enterPositions(); err != nil {
		return nil, err
	}
	b.Warnings.Merge(h.Findings...)
	b.Warnings, b.recounted = append(b.Warnings, a.all()...), a.recounted
	b.NAV = b.Net() + b.Cash
	b.countUnmodelled()
	b.NAV, b.Warnings = cmp.Or(v.NAV, a.weightScale, b.NAV), append(b.Warnings, v.unequalHistories(b)...)
	b.Warnings = append(b.Warnings, v.inverseFunds(b)...)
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

// enterPositions values the holdings and the cash. Lots of one instrument, as in several groups, become one position.
func (b *Book) enterPositions() error {
	type lotKey struct {
		name, column string
		units        float64 // for a size of 1
	}
	a, seen, grouped := b.appraisal, map[lotKey]int{}, false
	for _, held := range a.holdings.Positions {
		e, err := a.enter(held)
		if err != nil {
			return err
		}
		key := lotKey{name: e.Name, column: e.Column}
		if e.reason == nil {
			units, _ := e.instrument.perSize()
			key.units, grouped = float64(float32(units)), grouped || e.Group != ""
		}
		switch at, again := seen[key]; {
		case e.reason != nil && again:
			b.Unmodelled[at].Value, b.Unmodelled[at].Exposure = b.Unmodelled[at].Value+e.Value, b.Unmodelled[at].Exposure+e.Exposure
		case e.reason != nil:
			seen[key], b.Unmodelled = len(b.Unmodelled), append(b.Unmodelled, Unmodelled{Name: e.Name, Value: e.Value, Exposure: e.Exposure, Reason: diag.Of(e.reason)})
		case again:
			b.Positions[at] = b.Positions[at].plus(e.Position)
		default:
			seen[key], b.Positions = len(b.Positions), append(b.Positions, e.Position)
			if proxy, ok := a.proxyOf(held); ok {
				b.Proxied = append(b.Proxied, Proxy{held.Name, proxy.Series, proxy.Scale})
			}
		}
	}
	cash, foreign, err := a.cash()
	if err != nil {
		return err
	}
	for _, p := range foreign {
		if grouped {
			p = p.in(cmp.Or(a.Groups[a.groupNames.Find(p.Name)], cashGroup))
		}
		b.Positions = append(b.Positions, p)
	}
	b.hold(b.Positions)
	if b.Cash = cash; len(b.Positions) == 0 {
		return nothingModelled(a.holdings, b.Unmodelled)
	}
	return nil
}

// countUnmodelled adds what is not modelled to the NAV, and warns of each.
func (b *Book) countUnmodelled() {
	gross := b.GrossExposure() + b.unmodelledGross()
	for i := range b.Unmodelled {
		u, size := &b.Unmodelled[i], "no known value"
		if b.NAV += u.Value; u.Exposure != 0 {
			u.Share = math.Abs(u.Exposure) / gross
			size = fmt.Sprintf("%s, %s of the gross exposure", b.Amount(u.Exposure), text.PercentTo(u.Share, 2))
		}
		if u.Exposure != u.Value {
			size = "a notional of about " + size
		}
		b.Warnings.Add(diag.Doubtful, u.Name, "%s (%s) is left out of the loss: %v", u.Name, size, u.Reason)
	}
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
func (v *valuer) close(series string) (float64, data.Date) { return v.closeOn(series, v.model.AsOf) }

func (v *valuer) closeOn(series string, day data.Date) (float64, data.Date) {
	s := v.prices[series]
	if s == nil || s.Close == nil {
		return 0, 0
	}
	at := s.Index(cmp.Or(day, s.Last()))
	if at < 0 {
		return 0, 0
	}
	return s.Close[at], s.Dates[at]
}

// quotedIn returns the currency of a series' closes, or "".
func (v *valuer) quotedIn(series string) string {
	if s := v.prices[series]; s != nil {
		return s.Currency
	}
	return ""
}
