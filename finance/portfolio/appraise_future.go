package portfolio

import (
	"cmp"
	"math"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/text"
)

// usualMultiplier is that of an option on a stock, and the guess at the size of a contract that is not known.
const usualMultiplier = 100

// future values a holding at its notional. It is taken to roll, so its expiry plays no part.
func (a *appraisal) future(held data.Position, u underlying) entry {
	root := futureRoot(held.Terms)
	_, usual := indexFuture(root)
	multiplier := cmp.Or(held.Terms.Multiplier, usual)
	stated, err := a.statedValue(held)
	if err != nil && held.Shares == 0 {
		return leftOut(held, 0, 0, err)
	}
	level, reason := a.futureLevel(held, u)
	if level == 0 && stated == 0 && u.proxied && multiplier > 0 {
		if level, _ = a.close(u.series); level > 0 {
			a.note(held.Name, "the holdings give no price, so the close of %s is taken for it", u.series)
		}
	}
	if level, err = a.inHome(held.Name, level, major(u.currency)); err != nil && held.Measure != data.ByWeight {
		return leftOut(held, 0, 0, err)
	}
	price := level * multiplier
	notional := held.Shares * price
	switch {
	case held.Shares == 0 || held.Measure == data.ByWeight && (price == 0 || a.NAV == 0):
		notional = stated
	case multiplier == 0:
		guess := cmp.Or(otherMultipliers[root], usualMultiplier)
		notional = math.Copysign(max(math.Abs(held.Shares*level*guess), math.Abs(stated)), held.Shares)
		reason = diag.New(diag.BadInput, held.Name, "the multiplier of this future is not known (its size is guessed with %s); give it in a column Multiplier", text.Exact(guess))
	case price == 0 && stated != 0:
		notional, price = math.Copysign(stated, held.Shares), math.Abs(stated/held.Shares)
		a.note(held.Name, "there is no price, so the value in the holdings is taken as the notional")
	case price == 0:
		reason = cmp.Or[error](a.whyUnknown(held, u), diag.New(diag.BadInput, held.Name, "there is no price for this future; give it in a column Price"))
	}
	if unknown := a.whyUnknown(held, u); multiplier == 0 && reason != nil && unknown != nil {
		reason = diag.New(diag.BadInput, held.Name, "%v; and %v", reason, unknown)
	} else if reason == nil {
		reason = unknown
	}
	if reason != nil {
		return leftOut(held, 0, notional, reason)
	}
	return entry{Position: newPosition(held.Name, a.instrument(Future, held, u), price).Sized(notional)}
}

// futureLevel returns the future's own price, else its underlying's, else 0. On an earlier date the latter comes first.
func (a *appraisal) futureLevel(held data.Position, u underlying) (float64, error) {
	day := a.model.AsOf
	if a.isEarlier() && a.keepsValues {
		day = a.HeldOn
	}
	own, level := ownPrice(held, u), a.level(held, u, day)
	switch {
	case own == 0 || a.LookingBack && pricesDiffer(own, level):
		return level, nil
	case level > 0 && !u.proxied && (own > 2*level || level > 2*own):
		return own, diag.New(diag.BadInput, held.Name, "its price of %g is far from %s at %.6g, so it may be another contract; name its series with {proxy}", own, u.name, level)
	}
	return own, nil
}
