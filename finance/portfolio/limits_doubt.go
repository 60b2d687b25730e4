package portfolio

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tailpath/tailpath/internal/text"
)

const (
	// doubtfulShare is the most of the gross exposure that may be unmodelled, stale or capped under a limit that is kept.
	doubtfulShare = 0.05
	// staleWeekdays is how many weekdays may pass without a price, which allows for the longer holidays.
	staleWeekdays = 3
	// frozenPrices is how many equal prices in a row show a feed that has stopped.
	frozenPrices = 10
)

// limit returns the limit on the expected loss, judged.
func (l *Loss) limit(share float64) *Limit {
	doubt := l.doubt()
	limit := &Limit{Share: share, Loss: share * l.NAV, Breached: l.ExpectedLoss > share*l.NAV, Status: Breached, Reason: doubt}
	if !limit.Breached {
		limit.Status = statusOf(l.ExpectedLoss, limit.Loss, doubt)
	}
	return limit
}

// doubt returns why the loss cannot show that a limit is kept, or "".
func (l *Loss) doubt() string {
	capped, share := l.Book.exposedTo(func(p Position) bool { return l.paths != nil && l.paths.Capped[p.Series] > 0.5 })
	if share > doubtfulShare {
		return cmp.Or(l.Book.doubt(), fmt.Sprintf("the gains of %s are capped on most paths", text.List(capped, 4)))
	}
	return l.Book.doubt()
}

// doubt returns why no figure of the modelled positions stands for the whole book today, or "".
func (b *Book) doubt() string {
	if left := 1 - b.ModelledShare(); left > doubtfulShare+1e-12 {
		return text.Percent(left) + " of the exposure is not modelled"
	}
	return b.exposureDoubt()
}

// exposureDoubt returns why even the whole book's exposure is not known today, or "".
func (b *Book) exposureDoubt() string {
	return cmp.Or(b.unsized(), unpricedOptions(doubtfulShare*b.GrossExposure(), b.Positions...), b.stale())
}

// unpricedOptions names the options whose price is a guess, if their contracts at the strike come to more than an amount.
// Their exposure would not do, being a guess too.
func unpricedOptions(least float64, held ...Position) string {
	var names []string
	notional := 0.0
	for _, p := range held {
		if o := p.instrument.option; p.Size != 0 && p.isUnpricedOption() {
			names, notional = append(names, p.Name), notional+math.Abs(p.Size)/o.premium*o.strike
		}
	}
	if slices.Sort(names); notional <= least {
		return ""
	}
	return "the price of " + text.List(names, 4) + " is the model's guess; give the real one, in the holdings or as an option price"
}

func (b *Book) unsized() string {
	var names []string
	for _, u := range b.Unmodelled {
		if u.Exposure == 0 {
			names = append(names, u.Name)
		}
	}
	if names == nil {
		return ""
	}
	return "the size of " + text.List(names, 4) + " is not known"
}

func (b *Book) stale() string {
	if reason := b.valuer.staleReason(b.valuer.model.Market.Name); reason != "" {
		return reason
	}
	if names, share := b.exposedTo(func(p Position) bool { return b.valuer.staleReason(p.Series) != "" }); share > doubtfulShare {
		return fmt.Sprintf("the prices of %s are stale, %s of the exposure", text.List(names, 4), text.Percent(share))
	}
	return ""
}

// exposedTo returns the positions that pass a test, and their share of the modelled gross exposure.
func (b *Book) exposedTo(test func(Position) bool) (names []string, share float64) {
	gross := b.GrossExposure()
	for _, p := range b.byName() {
		if p.Exposure != 0 && test(p) {
			names, share = append(names, p.Name), share+math.Abs(p.Exposure)/gross
		}
	}
	return names, share
}

// staleReason says how a series' last price is too old for the day that is asked about, or "".
func (v *valuer) staleReason(series string) string {
	if series == "" {
		return ""
	}
	today, last, same := cmp.Or(v.Today, v.model.AsOf), v.model.AsOf, 0
	if s := v.prices[series]; s != nil && last != 0 && s.Index(last) >= 0 {
		at := s.Index(last)
		for same <= at && s.Prices[at-same] == s.Prices[at] {
			same++
		}
		if last = s.Dates[at]; same >= frozenPrices {
			return fmt.Sprintf("the price of %s has not changed since %s", series, s.Dates[at-same+1])
		}
	}
	if last != 0 && weekdaysAfter(last, today) > staleWeekdays {
		return fmt.Sprintf("the last price of %s is of %s, which is stale on %s", series, last, today)
	}
	return ""
}
