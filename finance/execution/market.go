package execution

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/text"
)

// A CostModel prices trading. A ticket of q shares costs
//
//	Fee + q·price·Spread/2 + Impact·σ·price·q^1.5/√V
//
// by the square-root law of temporary impact, where σ is the daily volatility and V the shares that the market trades meanwhile.
// An order of Q shares also moves the price for good, by Permanent·σ·Q/ADV, and pays half of that on any schedule.
type CostModel struct {
	Spread    float64 `json:"spread"`    // from bid to ask, as a share of the price
	Impact    float64 `json:"impact"`    // the factor of temporary impact
	Permanent float64 `json:"permanent"` // the factor of permanent impact
	Fee       float64 `json:"fee"`       // for each ticket, in money
}

// DefaultCosts returns a spread of 2bp, and impact factors of 0.7 and 0.3. They are typical, and fitted to no one's fills.
func DefaultCosts() CostModel { return CostModel{Spread: 0.0002, Impact: 0.7, Permanent: 0.3} }

// Cost returns the expected cost, in money, of trading shares with the volume over some days, as one ticket.
func (c CostModel) Cost(shares, price, sigma, adv, days float64) float64 {
	if shares == 0 {
		return 0
	}
	o, size := Order{Shares: shares, Price: price, Sigma: sigma, ADV: adv}, math.Abs(shares)
	return c.Fee + size*c.halfSpread(&o) + c.temporary(&o, adv*days)*raise(size, impactPower) + c.permanent(&o, 0, shares)
}

const impactPower = 1.5

func (c CostModel) halfSpread(o *Order) float64 {
	if o.Spread > 0 {
		return o.Spread / 2 * o.Price
	}
	return c.Spread / 2 * o.Price
}

// temporary is the impact cost of a ticket of one share against a volume.
func (c CostModel) temporary(o *Order, volume float64) float64 {
	return c.Impact * o.Sigma * o.Price / math.Sqrt(volume)
}

// permanent is the cost of permanent impact while an order goes from one number of shares done to another.
func (c CostModel) permanent(o *Order, from, to float64) float64 {
	return c.Permanent * o.Sigma * o.Price * (to*to - from*from) / (2 * o.ADV)
}

// VolumeDays is how many of the last days [DailyVolume] averages.
const VolumeDays = 20

// blockMultiple is the most times the median day that one day's volume counts for.
const blockMultiple = 5

// DailyVolume returns the average daily volume (ADV) of the last days, or 0 if they have none.
// Days without trades count, and no day counts for more than five times the median day that had some.
func DailyVolume(volumes []float64) float64 {
	recent, most := recentVolumes(volumes)
	sum := 0.0
	for _, v := range recent {
		sum += min(v, most)
	}
	return sum / float64(max(len(recent), 1))
}

func recentVolumes(volumes []float64) (recent []float64, most float64) {
	var traded []float64
	for i, v := range slices.Backward(volumes) {
		if len(volumes)-i > VolumeDays && len(traded) >= 5 {
			break
		}
		if v > 0 {
			traded = append(traded, v)
		}
	}
	if slices.Sort(traded); traded != nil {
		most = blockMultiple * traded[(len(traded)-1)/2]
	}
	return volumes[max(len(volumes)-VolumeDays, 0):], most
}

// CheckVolume warns where [DailyVolume] rests on many days without trades, or has cut a block down.
func CheckVolume(s *data.Series) (warnings diag.List) {
	recent, most := recentVolumes(s.Volume)
	if idle := floats.Count(func(v float64) bool { return v == 0 }, recent); 4*idle >= len(recent) && idle > 0 {
		warnings.Add(diag.Doubtful, s.Name, "%s: %d of its last %d days have no volume, and count as 0; if they are gaps in the file, give {adv}", s.Name, idle, len(recent))
	}
	if len(recent) > 0 && slices.Max(recent) > 2*most {
		warnings.Add(diag.Doubtful, s.Name, "%s: the volume of %s on %s looks like a block, and counts as %s; {adv} overrides that",
			s.Name, text.Money(slices.Max(recent)), s.Dates[s.Len()-len(recent)+floats.MaxIdx(recent)], text.Money(most))
	}
	return warnings
}
