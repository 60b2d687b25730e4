package portfolio

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/ticker"
)

// An appraisal values one set of holdings.
type appraisal struct {
	*valuer
	*exchange
	holdings    *data.Holdings
	proxies     map[string]Proxy
	premiums    map[data.Terms]float64   // [Options.OptionPrices], by contract
	stocks      map[string]data.Position // by name, and by series
	groupNames  ticker.Index
	weightScale float64 // the money that a weight of 1 stands for
	keepsValues bool    // no stock is given in shares, so on another date the book has the same values

	remarks
}

// remarks are what an appraisal has found to say.
type remarks struct {
	warnings  diag.List
	notes     diag.List // each is said once, of all its subjects
	subjects  map[diag.Message][]string
	recounted bool
}

func (r *remarks) note(subject, format string, args ...any) {
	note := diag.New(diag.Doubtful, "", format, args...)
	if r.subjects == nil {
		r.subjects = map[diag.Message][]string{}
	}
	if r.subjects[note] == nil {
		r.notes = append(r.notes, note)
	}
	r.subjects[note] = append(r.subjects[note], subject)
}

func (r *remarks) all() diag.List {
	all := slices.Clone(r.warnings)
	for _, note := range r.notes {
		names, subject := slices.Compact(r.subjects[note]), ""
		if len(names) == 1 {
			subject = names[0]
		}
		all.Add(diag.Doubtful, subject, "%s: %v", text.List(names, 8), note)
	}
	return all
}

func (v *valuer) newAppraisal(h *data.Holdings) (a *appraisal, err error) {
	a = &appraisal{valuer: v, holdings: h, stocks: map[string]data.Position{}, keepsValues: true}
	a.groupNames = ticker.NewIndex(slices.Collect(maps.Keys(v.Groups)))
	if a.proxies, err = v.matchProxies(h); err != nil {
		return nil, err
	}
	if a.premiums, err = v.matchOptionPrices(h); err != nil {
		return nil, err
	}
	a.holdings = h.ValueWeights(func(p data.Position) float64 {
		series := v.names.Find(p.Name)
		closing, _ := v.close(series)
		price, _ := p.PriceAt(closing, v.quotedIn(series))
		return cmp.Or(price, ownPrice(p, underlying{currency: p.Currency}))
	})
	for _, p := range a.holdings.Positions {
		if !isContract(p) {
			a.stocks[p.Name], a.keepsValues = p, a.keepsValues && p.Measure != data.ByShares
			a.stocks[cmp.Or(v.names.Find(p.Name), p.Name)] = p
		}
	}
	a.exchange, err = v.newExchange(a.holdings)
	return a, err
}

// An entry is a holding once valued: a position, or else what is known of its size.
type entry struct {
	Position
	reason error // why it is not modelled
}

func leftOut(held data.Position, value, exposure float64, reason error) entry {
	return entry{Position{Name: held.Name, Value: value, Exposure: exposure}, reason}
}

// enter values a holding. Its error stops the whole book.
func (a *appraisal) enter(held data.Position) (e entry, err error) {
	u := a.underlying(held)
	switch held.Kind {
	case data.Option:
		e = a.option(held, u)
	case data.Future:
		e = a.future(held, u)
	default:
		e = a.stock(held, u)
	}
	if missing, ok := errors.AsType[missingRateError](e.reason); ok {
		return e, missing.Message
	}
	if !(math.Abs(e.Value) <= MaxValue && math.Abs(e.Exposure) <= MaxValue && math.Abs(e.Units) <= MaxValue) {
		return e, fmt.Errorf("%s: the value of %s is above the limit of %g; correct it", a.holdings.Source, held.Name, MaxValue)
	}
	if e.reason == nil {
		e.Position = e.in(a.group(held, u))
	}
	return e, nil
}

// group returns the one that lists the holding, else its underlying, else its series.
func (a *appraisal) group(held data.Position, u underlying) string {
	if a.Groups == nil {
		return held.Group
	}
	return a.Groups[cmp.Or(a.groupNames.Find(held.Name), a.groupNames.Find(u.name), a.groupNames.Find(u.series))]
}

// statedValue returns the value or the weight that a holding gives, in the book's money; 0 if it gives neither.
func (a *appraisal) statedValue(held data.Position) (float64, error) {
	switch held.Measure {
	case data.ByWeight:
		return held.Weight * a.weightScale, nil
	case data.ByShares:
		return 0, nil
	default:
		return a.inHome(held.Name, held.Value, cmp.Or(held.ValueCurrency, a.unstated))
	}
}

// ownPrice returns the holding's price in the major unit of its currency.
func ownPrice(held data.Position, u underlying) float64 {
	_, per := data.MajorUnit(u.currency)
	return held.Price / per
}

// sharePrice returns the close in the book's money, else the holding's own price, else 0.
func (a *appraisal) sharePrice(held data.Position, u underlying) (float64, error) {
	closing, _ := a.close(u.own)
	if closing == 0 {
		return a.inHome(held.Name, ownPrice(held, u), major(u.currency))
	}
	closing, rescaled := held.PriceAt(closing, a.quotedIn(u.own))
	if rescaled {
		a.note(held.Name, "the close and the holdings' own price differ a hundredfold, so one of them was taken to be in pence or cents")
	}
	return a.inHome(held.Name, closing, major(cmp.Or(a.quotedIn(u.own), u.currency)))
}

func (a *appraisal) stock(held data.Position, u underlying) entry {
	value, err := a.statedValue(held)
	if err != nil {
		return leftOut(held, 0, 0, err)
	}
	price, ordinary := 0.0, held.Kind != data.Bond
	if ordinary {
		price, err = a.sharePrice(held, u) // a value needs none, and so no rate either
	}
	switch each := value / held.Shares; {
	case held.Measure == data.ByShares:
		if value = held.Shares * price; price == 0 && (ordinary || u.proxied) {
			return leftOut(held, 0, 0, cmp.Or[error](err, diag.New(diag.BadInput, held.Name, "there is no closing price to value its shares; add its prices, or give its value or price")))
		}
		if listed := listedIn(held.Name); listed != "" && held.Currency == "" && a.quotedIn(u.own) == "" && a.isForeign(listed) {
			a.note(held.Name, "the name suggests prices in %s, but nothing says so and they are taken to be in %s; give the holdings a column Currency", listed, a.home)
		}
		if value != 0 {
			a.warnings = append(a.warnings, a.staleClose(held.Name)...)
		}
	case held.Measure == data.ByWeight || !(value*held.Shares > 0):
	case a.LookingBack && pricesDiffer(each, price):
		a.recounted = true
	default:
		price = each
	}
	if !ordinary && !u.proxied {
		return leftOut(held, value, value, diag.New(diag.BadInput, held.Name, "bonds are not modelled without a stand-in; name one with {proxy}, scaled by duration as in NAME=0.5*IEF"))
	}
	if reason := a.whyUnknown(held, u); reason != nil {
		return leftOut(held, value, value, reason)
	}
	return entry{Position: newPosition(held.Name, a.instrument(Stock, held, u), price).Sized(value)}
}

func (a *appraisal) instrument(kind Kind, held data.Position, u underlying) *instrument {
	in := &instrument{kind: kind, price: u.series, scale: u.scale}
	a.expose(in, held.Name, u.movesIn)
	return in
}
