package portfolio

import (
	"cmp"
	"math"
	"time"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/contract"
)

// leastPremium, as a share of the underlying, gives even a worthless option a price to count its contracts at.
const leastPremium = 1e-12

// An optionQuote is what the holdings say of an option, in the major unit of its own currency.
type optionQuote struct {
	strike, multiplier float64
	premium            float64 // for one share; 0 if not given
	contracts          float64
	rate               float64 // the book's money for a unit of that currency
	value              float64 // in the book's money; 0 if not given
}

func (a *appraisal) option(held data.Position, u underlying) entry {
	q, err := a.quote(a.withGivenPrice(held), u)
	if err != nil {
		return leftOut(held, 0, 0, err)
	}
	day := a.model.AsOf
	if a.isEarlier() && held.Terms.Expiry > a.HeldOn {
		day = a.HeldOn
	}
	if reason := cmp.Or(whyNotPriced(held, q, day), a.whyUnknown(held, u)); reason != nil {
		return leftOut(held, q.value, cmp.Or(q.contracts*q.multiplier*q.strike*q.rate, q.value), reason)
	}
	o := a.newOption(held, u, day)
	spot := a.spot(held, u, q, o, day)
	o.strike = q.strike / spot
	if variance, ok := o.impliedVariance(q.premium / spot); ok {
		o.variance, o.quoted = variance, true
	} else if q.premium == 0 {
		o.unpriced = true
		a.note(held.Name, "no price is given, so the model's volatility is used, which has no skew and may be far out; give the holdings a column Price, or use {option-price} SYMBOL=PRICE")
	} else {
		a.note(held.Name, "the price implies no volatility, being at or below what exercise gives or above what the option can pay, so the model's volatility is used")
	}
	notional := spot * q.multiplier * q.rate // of one contract
	if day != a.model.AsOf {
		notional, q.value = notional*a.moveBack(o, u), 0
		a.note(held.Name, "moved from %s to this date, with the same time to expiry and the same strike as a share of the underlying", day)
	} else if o.years > longestListed {
		a.note(held.Name, "over %d years from expiry; if the holdings are of a later date, give it with {held-on}", longestListed)
	}
	o.today, o.delta = o.valueAndDelta(o.variance)
	o.premium = cmp.Or(q.value/(cmp.Or(q.contracts, 1)*notional), max(o.today, leastPremium))
	in := a.instrument(Option, held, u)
	in.option = o
	price := o.premium * notional
	return entry{Position: newPosition(held.Name, in, price).Sized(cmp.Or(q.value, q.contracts*price))}
}

// longestListed is the years beyond which few options are listed.
const longestListed = 5

func (a *appraisal) quote(held data.Position, u underlying) (q optionQuote, err error) {
	t := held.Terms
	currency, per := data.MajorUnit(u.currency)
	q = optionQuote{strike: t.Strike / per, multiplier: cmp.Or(t.Multiplier, usualMultiplier), premium: held.Price / per, contracts: held.Shares}
	switch x := indexNamed(u.name); {
	case t.Multiplier > 0:
	case t.OnFuture:
		future, _ := contract.Future(t.Underlying, true)
		_, usual := indexFuture(future.Root)
		q.multiplier = cmp.Or(usual, otherMultipliers[future.Root], usualMultiplier)
	case x.index != nil && !x.isFund:
		q.multiplier = x.multiplier
	case t.Root != "" && t.Underlying != "" && len(t.Root) == len(t.Underlying)+1 && t.Root[:len(t.Underlying)] == t.Underlying:
		a.note(held.Name, "the root marks an adjusted contract, which is taken to deliver %d shares; if not, give a column Multiplier", usualMultiplier)
	case currency != "" && isoCode(currency) != "USD" && currency != "CAD":
		a.note(held.Name, "a contract is taken to be %d shares; if not, give a column Multiplier", usualMultiplier)
	}
	if q.value, err = a.statedValue(held); err != nil {
		return q, err
	}
	if q.rate, err = a.inHome(held.Name, 1, currency); err != nil {
		if !(q.value*q.contracts*q.premium > 0) || held.Measure == data.ByWeight {
			return q, err
		}
		q.rate = q.value / (q.contracts * q.multiplier * q.premium)
	}
	if held.Measure == data.ByWeight && a.NAV == 0 {
		q.contracts = 0 // they are of a book whose size is not known
	}
	each := q.multiplier * q.rate
	switch {
	case q.contracts == 0 && q.premium > 0:
		q.contracts = q.value / (q.premium * each)
	case q.contracts == 0:
	case q.value == 0 || t.Multiplier == 0 && q.multiplier != usualMultiplier && q.premium > 0: // the value was worked out with the usual multiplier
		q.value = q.contracts * q.premium * each
	default:
		q.value = math.Copysign(q.value, q.contracts)
		if byValue := q.value / (q.contracts * each); pricesDiffer(q.premium, byValue) {
			q.premium = byValue
		}
	}
	return q, nil
}

func whyNotPriced(held data.Position, q optionQuote, day data.Date) error {
	refusal := func(format string, args ...any) error { return diag.New(diag.BadInput, held.Name, format, args...) }
	switch t := held.Terms; {
	case t.OnFuture:
		return refusal("options on futures are not modelled; enter it as an option on the index, with its multiplier")
	case t.Underlying == "VIX" || t.Underlying == "VIXW":
		return refusal("options on the VIX follow its futures, and options on futures are not modelled")
	case t.Expiry == 0 || !(t.Strike > 0) || t.Right == "":
		return refusal("options need a strike, an expiry and a right; give its full symbol, or columns of those names")
	case day == 0:
		return refusal("the model has no date to count the option's life from; give {as-of}")
	case t.Expiry <= day:
		return refusal("it expired on %s; enter what it became, or value the book earlier with {as-of}", t.Expiry)
	case q.contracts == 0 && q.value != 0:
		return refusal("a value alone does not say how large an option is; give the contracts or the price")
	}
	return nil
}

// newOption returns an option with the model's volatility, and as yet no strike.
func (a *appraisal) newOption(held data.Position, u underlying, day data.Date) *option {
	x := indexNamed(u.name)
	o := &option{days: tradingDaysBetween(day, held.Terms.Expiry)}
	o.blackScholes = blackScholes{side: 1, years: float64(held.Terms.Expiry-day) / calendarDays, interest: a.Rate, american: x.index == nil || x.isFund}
	if held.Terms.Right == data.Put {
		o.side = -1
	}
	beta, _ := a.beta(u.series)
	variance := forecastVariance(&a.model.Market, o.days)
	if i := a.model.Index(u.series); i >= 0 {
		variance = forecastVariance(&a.model.Assets[i].Series, o.days)
	} else if crisis, ok := a.model.Crisis(u.series); ok {
		variance = beta*beta*variance + tradingDays*crisis.Sigma*crisis.Sigma
	}
	o.beta, o.variance = u.scale*beta, u.scale*u.scale*variance
	return o
}

// tradingDaysBetween counts the weekdays after one day up to another, less nine holidays a year, and at least 1.
func tradingDaysBetween(from, to data.Date) int {
	weekdays := weekdaysAfter(from, to)
	return max(1, weekdays-weekdays*9/261)
}

// weekdaysAfter counts those after one day, up to and including another. It is at most 0 if that is not later.
func weekdaysAfter(from, to data.Date) int {
	weeks := (to - from) / 7
	weekdays := 5 * int(weeks)
	for day := from + 7*weeks + 1; day <= to; day++ {
		if day.Weekday() != time.Saturday && day.Weekday() != time.Sunday {
			weekdays++
		}
	}
	return weekdays
}

// spot returns the price of an option's underlying. Where nothing gives it, as under a proxy of another
// price, it is that at which the model's volatility gives the premium, and without a premium the strike.
func (a *appraisal) spot(held data.Position, u underlying, q optionQuote, o *option, day data.Date) float64 {
	level := a.level(held, u, day)
	if stock := a.stocks[cmp.Or(u.own, u.name)]; stock.Price > 0 && (level == 0 || q.premium > 0 && stock.Measure == data.ByValue) {
		return ownPrice(stock, a.underlying(stock)) // it is of the same moment as the premium
	}
	if level > 0 {
		return level
	}
	trial := o.blackScholes
	if closing, _ := a.closeOn(u.series, day); u.scale == 1 && closing > q.strike/2 && closing < 2*q.strike {
		const leastRatio, mostRatio = 1.0 / 4, 16 // of the implied variance to the model's
		trial.strike = q.strike / closing
		if variance, _ := trial.impliedVariance(q.premium / closing); q.premium == 0 || variance > leastRatio*o.variance && variance < mostRatio*o.variance {
			a.note(held.Name, "the close of %s is taken as the price of the underlying", u.series)
			return closing
		}
	}
	trial.strike = q.strike
	const reach = 5 // in logarithms, either side of the strike
	excess := func(x float64) float64 {
		return o.side * (trial.price(q.strike*math.Exp(x), trial.presentStrike(), o.variance) - q.premium)
	}
	if q.premium > 0 && excess(-reach) < 0 && excess(reach) > 0 {
		a.note(held.Name, "there is no price for the underlying, so it is inferred from the premium at the model's volatility")
		return q.strike * math.Exp(bisect(excess, -reach, reach))
	}
	a.note(held.Name, "there is no price for the underlying, so it is taken to be at the strike; add its prices or the option's own")
	return q.strike
}

// isEarlier reports whether the market traded between the model's date and the holdings'.
func (v *valuer) isEarlier() bool {
	market := v.prices[v.model.Market.Name]
	return market != nil && v.model.AsOf != 0 && market.Index(v.HeldOn) > market.Index(v.model.AsOf)
}

// moveBack takes an option's implied variance from the holdings' date to the model's, and returns the factor on its notional.
func (a *appraisal) moveBack(o *option, u underlying) float64 {
	market := &a.model.Market
	if o.quoted {
		since := (&Book{valuer: a.valuer, market: market}).newPastPath(Span{a.model.AsOf, a.HeldOn}, a.prices[market.Name])
		_, slope := meanForecast(market.GJR, float64(o.days))
		rise := slope * (since.variances[len(since.days)-1] - market.NextSigma*market.NextSigma)
		o.variance = max(o.variance-o.beta*o.beta*rise, leastVarianceShare*o.variance)
	}
	then, _ := a.close(cmp.Or(u.own, u.series))
	now, _ := a.closeOn(cmp.Or(u.own, u.series), a.HeldOn)
	if a.keepsValues || then == 0 {
		return 1
	}
	return then / now
}
