package execution

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// An Order is a number of shares to trade, with the figures of its market.
type Order struct {
	Name      string  `json:"name"`
	Shares    float64 `json:"shares"` // negative sells
	Price     float64 `json:"price"`
	Sigma     float64 `json:"sigma"`     // the daily volatility
	ADV       float64 `json:"adv"`       // the average daily volume, in shares
	Lot       float64 `json:"lot"`       // 0 for any fraction
	Blackouts []int   `json:"blackouts"` // days without trades, counted from 1, ascending
}

// A Program is a basket of orders to fill within some days, in the model of Almgren and Chriss (2000):
// the best schedule has the least expected cost plus risk aversion × variance.
type Program struct {
	CostModel
	Orders           []Order     `json:"orders"`
	Correlation      [][]float64 `json:"correlation"` // of the orders' returns
	Days             int         `json:"days"`
	Slices           int         `json:"slices"`            // periods a day
	MaxParticipation float64     `json:"max_participation"` // the most that a ticket may be of its period's volume; 0 for no cap
}

// VolumeCurve returns each slice's share of a day's volume: a U, three times as high at the open and close as at midday.
func (p Program) VolumeCurve() []float64 {
	curve := make([]float64, p.Slices)
	for i := range curve {
		fromMidday := (2*float64(i)+1)/float64(p.Slices) - 1
		curve[i] = 1 + 2*fromMidday*fromMidday
	}
	floats.Scale(1/floats.Sum(curve), curve)
	return curve
}

// cap is the most that an order may trade at a share of a period's volume.
func (o *Order) cap(volume, participation float64) float64 {
	switch most := participation * volume; {
	case participation == 0:
		return math.Inf(1)
	case o.Lot > 0:
		return o.Lot * math.Floor(most/o.Lot*(1+1e-14))
	default:
		return most
	}
}

// covariance is that of one period's price changes of two orders' shares.
func (p Program) covariance(i, j int) float64 {
	a, b := &p.Orders[i], &p.Orders[j]
	return (a.Sigma * a.Price) * (b.Sigma * b.Price) * p.Correlation[i][j] / float64(p.Slices)
}

// Problem states the orders at a risk aversion, the cost in money of a unit of variance.
// What is left of an order is what is at risk, so its ideal is to be filled.
func (p Program) Problem(riskAversion float64) Problem {
	problem, curve := Problem{Periods: p.Days * p.Slices}, p.VolumeCurve()
	for i, o := range p.Orders {
		a := Asset{
			Name: o.Name, End: o.Shares, Ideal: Values{o.Shares}, OneWay: true, Lot: o.Lot, Power: 1.5,
			Fee: Values{p.Fee}, Linear: Values{p.Spread / 2 * o.Price},
			Impact: make(Values, problem.Periods), MaxTrade: make(Values, problem.Periods),
		}
		for t := range problem.Periods {
			volume := o.ADV * curve[t%p.Slices]
			a.Impact[t] = p.Impact * o.Sigma * o.Price / math.Sqrt(volume)
			if _, closed := slices.BinarySearch(o.Blackouts, t/p.Slices+1); !closed {
				a.MaxTrade[t] = o.cap(volume, p.MaxParticipation)
			}
		}
		row := make([]float64, len(p.Orders))
		for j := range row {
			row[j] = riskAversion * p.covariance(i, j)
		}
		problem.Assets, problem.Risk = append(problem.Assets, a), append(problem.Risk, row)
	}
	return problem
}

// TimingRisk returns the standard deviation of a schedule's cost, from prices moving meanwhile.
func (p Program) TimingRisk(positions [][]float64) float64 {
	return math.Sqrt(p.Problem(1).Costs(positions).Risk)
}
