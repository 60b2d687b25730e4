package portfolio

import (
	"cmp"
	"math"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/execution"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/ticker"
)

// Liquidity says how much of each position the market takes, and at what cost. An option or a future
// with no volume of its own is traded as its exposure in the underlying.
type Liquidity struct {
	// ADV is the shares or contracts traded a day, by the name of a position or an underlying, in place of
	// the prices' volumes. Under the name "" it is the shares for every series that has none.
	ADV           map[string]float64
	Participation float64 // the share of a day's volume at which a position is sold; 0 is DefaultParticipation

	Costs execution.CostModel
	Days  int // over which an order is spread evenly, for its cost; 0 is 1
}

// DefaultParticipation is a share of the volume that can be traded without moving the price much.
const DefaultParticipation = 0.1

// Resolve returns the liquidity with the names of ADV spelled as the book does, or an error for one that it does not know.
func (q Liquidity) Resolve(b *Book) (Liquidity, error) {
	given, held := q.ADV, ticker.NewIndex(b.heldNames())
	q.ADV = map[string]float64{}
	for asked, shares := range given {
		name := cmp.Or(held.Find(asked), b.valuer.names.Find(asked))
		if name == "" && asked != "" {
			p, err := b.Open(asked)
			if name = p.Name; err != nil {
				return q, diag.New(diag.BadInput, asked, "{adv}: %q is neither a series nor among the holdings, which are %s", asked, text.List(b.heldNames(), 12))
			}
		}
		q.ADV[name] = shares
	}
	return q, nil
}

// shares returns the average daily volume of a name, or 0.
func (q *Liquidity) shares(v *valuer, name string) float64 {
	own := 0.0
	if s := v.prices[v.names.Find(name)]; s != nil {
		own = execution.DailyVolume(s.Between(0, v.model.AsOf).Volume)
	}
	return cmp.Or(q.ADV[name], own, q.ADV[""])
}

// volume returns the Size of a position that the market trades in a day, or 0 if that is not known.
func (q *Liquidity) volume(b *Book, p Position) float64 {
	if p.Kind == Stock {
		return q.shares(b.valuer, p.Name) * p.Price
	}
	if contracts := q.ADV[p.Name]; contracts > 0 {
		return contracts * p.Price
	}
	underlying, _ := b.Open(p.Series)
	const leastExposure = 1e-6 // of an option far out of the money, for a unit of premium
	return q.shares(b.valuer, p.Series) * underlying.Price / max(leastExposure, math.Abs(p.Sized(1).Exposure))
}

// cost returns the cost of trading a Size of a position, fees aside, or nil if there is no volume.
func (q *Liquidity) cost(b *Book, p Position) func(size float64) float64 {
	volume, costs, notional := q.volume(b, p), q.Costs, 1.0
	if volume == 0 {
		return nil
	}
	if costs.Fee = 0; p.Kind == Option {
		notional = max(1, math.Abs(p.Sized(1).Exposure))
	}
	sigma := b.valuer.dailySigma(p.Series)
	return func(size float64) float64 {
		return costs.Cost(size, notional, sigma, volume, float64(max(q.Days, 1)))
	}
}

// dailySigma returns the next day's volatility of a modelled series.
func (v *valuer) dailySigma(series string) float64 {
	if i := v.model.Index(series); i >= 0 {
		return v.model.Assets[i].NextSigma
	}
	if c, ok := v.model.Crisis(series); ok && series != v.model.Market.Name {
		return math.Hypot(c.Beta*v.model.Market.NextSigma, c.Sigma)
	}
	return v.model.Market.NextSigma
}

// A Liquidation is the time that it takes to close a position.
type Liquidation struct {
	Name string   `json:"name"`
	Days *float64 `json:"days"` // quantity / (participation × ADV); nil without a volume or a price
}

// DaysToSell returns the liquidation of each holding but foreign cash, the modelled ones first.
func (b *Book) DaysToSell(q Liquidity) []Liquidation {
	list := []Liquidation{}
	add := func(name string, size, volume float64, known bool) {
		l := Liquidation{Name: name}
		if known && volume > 0 {
			l.Days = new(math.Abs(size) / (cmp.Or(q.Participation, DefaultParticipation) * volume))
		} else if known && size == 0 {
			l.Days = new(0.0)
		}
		list = append(list, l)
	}
	for _, p := range b.Positions {
		if p.Kind != Currency {
			add(p.Name, p.Size, q.volume(b, p), true)
		}
	}
	for _, u := range b.Unmodelled {
		price, _ := b.valuer.close(b.valuer.names.Find(u.Name))
		add(u.Name, u.Exposure, q.shares(b.valuer, u.Name)*price, u.Exposure != 0)
	}
	return list
}
