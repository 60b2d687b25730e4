package portfolio

import (
	"maps"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/ticker"
)

// contractOf returns the terms that every spelling of a contract shares.
func contractOf(held data.Position) data.Terms {
	held.Terms.Multiplier = 0
	return held.Terms
}

// matchOptionPrices returns the given premiums by contract.
func (v *valuer) matchOptionPrices(h *data.Holdings) (map[data.Terms]float64, error) {
	if len(v.OptionPrices) == 0 {
		return nil, nil
	}
	options := map[string]data.Position{}
	for _, p := range h.Positions {
		if p.Kind == data.Option {
			options[p.Name] = p
		}
	}
	names, premiums := ticker.NewIndex(slices.Collect(maps.Keys(options))), map[data.Terms]float64{}
	for _, name := range slices.Sorted(maps.Keys(v.OptionPrices)) {
		option, held := options[names.Find(name)]
		if !held {
			option, _ = data.ParseContract(name)
		}
		price, contract := v.OptionPrices[name], contractOf(option)
		switch earlier, again := premiums[contract]; {
		case option.Kind != data.Option:
			return nil, diag.New(diag.BadInput, name, "{option-price}: %q is neither an option of the holdings nor a symbol like SPX 06/19/2026 5000 P", name)
		case !(price > 0 && price <= MaxValue):
			return nil, diag.New(diag.BadSetting, name, "{option-price}: the price of %s must be above 0 and at most %g", name, MaxValue)
		case again && earlier != price:
			return nil, diag.New(diag.BadSetting, name, "{option-price}: %s is given both %g and %g; choose one", name, earlier, price)
		}
		premiums[contract] = price
	}
	return premiums, nil
}

// withGivenPrice fills in the price of an option that has none of its own.
func (a *appraisal) withGivenPrice(held data.Position) data.Position {
	switch price, given := a.premiums[contractOf(held)]; {
	case !given:
	case held.Price != 0 || held.Shares != 0 && held.Value != 0:
		a.note(held.Name, "the holdings' own price counts, and not that of {option-price}")
	default:
		held.Price = price
	}
	return held
}

// isUnpricedOption reports whether the position's price is the model's guess. With no skew, that can be a
// thousandth of what a put far out of the money costs, so money spent at it buys far too many.
func (p Position) isUnpricedOption() bool {
	return p.instrument.option != nil && p.instrument.option.unpriced
}

func guessedPrice(p Position) diag.Message {
	return diag.New(diag.Doubtful, p.Name, "%s is traded at the model's price, which may be a small part of the market's: the money would then buy far less protection "+
		"than is shown; give the premium for one share with {option-price} '%[1]s=PRICE'", p.Name)
}
