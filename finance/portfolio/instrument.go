package portfolio

import (
	"fmt"
	"slices"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/risk"
)

// An instrument turns the state of its underlyings on a day into the loss of one unit. A unit is one of the book's money
// in the underlying, today: for an option that is its notional, so precision does not depend on how small a premium is.
// Simulated paths and replays both go through [valuation.loss].
type instrument struct {
	kind  Kind
	price string  // the underlying's series; "" for cash
	scale float64 // the underlying's return is this multiple of the series'

	rate      string // the series of the book's money for a unit of the instrument's; "" if that does not move
	inverse   bool   // the rate's series is quoted the other way round
	converted bool   // the price's series has been multiplied by the rate

	option *option
}

// A state is where a path has got to. The losses are 1 − price then / price now.
type state struct {
	priceLoss, rateLoss float64
	variance            float64 // of the market's log return on the next day
}

// A valuation is an instrument on one day, with what all paths share worked out.
type valuation struct {
	*instrument
	pricer pricer
}

// after returns the valuation some calendar years from now, where the market's variance starts from market's.
func (in *instrument) after(years float64, market *garch.Series) valuation {
	v := valuation{instrument: in}
	if in.option != nil {
		v.pricer = in.option.after(years, market)
	}
	return v
}

// loss returns what one unit has lost.
func (v *valuation) loss(s state) float64 {
	if v.isSeries() {
		return s.priceLoss + s.rateLoss // it has only one of them
	}
	price, rate := 1-s.priceLoss, 1-s.rateLoss
	if v.inverse {
		rate = 1 / max(rate, leastGrowth)
	}
	if v.converted {
		price /= max(rate, leastGrowth)
	}
	gain := v.scale * (price - 1)
	switch v.kind {
	case Future:
		return -gain * rate
	case Option:
		return v.option.today - rate*v.pricer.value(max(1+gain, 0), s.variance)
	default:
		return 1 - (1+gain)*rate
	}
}

// leastGrowth keeps a rate that was wiped out from being divided by.
const leastGrowth = 1e-6

// isSeries reports whether a unit loses just what one series does, and so needs no payoff.
func (in *instrument) isSeries() bool {
	return in.option == nil && (in.rate == "" || in.price == "" && !in.inverse)
}

// series returns what it is valued from, the price first.
func (in *instrument) series() []string {
	return slices.DeleteFunc([]string{in.price, in.rate}, func(name string) bool { return name == "" })
}

// perSize returns the units and the exposure of a position whose size is 1.
func (in *instrument) perSize() (units, exposure float64) {
	switch {
	case in.option != nil:
		return 1 / in.option.premium, in.scale * in.option.delta / in.option.premium
	case in.isSeries():
		return in.scale, in.scale
	}
	return 1, in.scale
}

// column names its losses among the paths. Instruments that lose the same share a name.
func (in *instrument) column() string {
	if in.isSeries() {
		return in.series()[0]
	}
	name := fmt.Sprintf("%s on %g×%s", in.kind, in.scale, in.price)
	if in.rate != "" {
		name += fmt.Sprintf(" at %s (inverse %t, converted %t)", in.rate, in.inverse, in.converted)
	}
	if o := in.option; o != nil {
		name += fmt.Sprintf(", side %g, strike %.9g, %.6g years, variance %.7g, American %t", o.side, o.strike, o.years, o.variance, o.american)
	}
	return name
}

func (in *instrument) payoff(market *garch.Series) risk.Payoff {
	payoff := risk.Payoff{Series: in.series()}
	if in.option != nil {
		payoff.Day = in.option.days
	}
	payoff.Loss = func(dst []float32, p risk.Paths) {
		years := 0.0
		if o := in.option; o != nil { // its life runs out evenly over its trading days
			years = o.years * (float64(p.Day) / float64(o.days))
		}
		v := in.after(years, market)
		for i := range dst {
			s := state{variance: float64(p.Variance[i])}
			if in.price != "" {
				s.priceLoss = float64(p.Losses[0][i])
			}
			if in.rate != "" {
				s.rateLoss = float64(p.Losses[len(p.Losses)-1][i])
			}
			dst[i] = float32(v.loss(s))
		}
	}
	return payoff
}
