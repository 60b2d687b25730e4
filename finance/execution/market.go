package execution

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/garch"
)

// A CostModel prices trading by the square-root law of market impact. A ticket of q shares costs
//
//	Fee + q·price·Spread/2 + Impact·σ·price·q^1.5/√V
//
// where σ is the daily volatility and V the shares that the market trades meanwhile.
type CostModel struct {
	Spread float64 `json:"spread"` // from bid to ask, as a share of the price
	Impact float64 `json:"impact"` // the factor of temporary impact
	Fee    float64 `json:"fee"`    // for each ticket, in money
}

// DefaultCosts returns a spread of 2bp and an impact factor of 0.7. Published factors run from about 0.3 to 1.
func DefaultCosts() CostModel { return CostModel{Spread: 0.0002, Impact: 0.7} }

// VolumeDays is how many of the last days [DailyVolume] reads.
const VolumeDays = 20

// DailyVolume returns the average daily volume (ADV) of the last days, or 0 if they have none.
func DailyVolume(volumes []float64) float64 {
	var recent []float64
	for _, v := range volumes[max(len(volumes)-VolumeDays, 0):] {
		if v > 0 {
			recent = append(recent, v)
		}
	}
	return floats.Sum(recent) / float64(max(len(recent), 1))
}

// Shocks are a series' returns divided by their volatility, with the day on which each ends.
type Shocks struct {
	Dates  []data.Date // ascending, and at least one
	Values []float64
}

// NewShocks divides the returns of a series by the volatility that a model gives them.
func NewShocks(s *data.Series, model garch.GJR) Shocks {
	r := s.Returns()
	floats.Div(r, model.Filter(floats.Dot(r, r)/float64(len(r)), r)[:len(r)])
	return Shocks{s.Dates[1:], r}
}

// correlationDays is how many of the last shocks are correlated.
const correlationDays = 500

// Correlate returns the correlation of recent shocks, and the first day that it rests on. A day that a series
// lacks counts as no shock, which keeps the matrix positive semi-definite.
func Correlate(series []Shocks) (correlation [][]float64, from data.Date) {
	var last data.Date
	for _, s := range series {
		from, last = max(from, s.Dates[max(len(s.Dates)-correlationDays, 0)]), max(last, s.Dates[len(s.Dates)-1])
	}
	byDay := make([][]float64, len(series))
	for i, s := range series {
		byDay[i] = make([]float64, last-from+1)
		for k, day := range s.Dates {
			if day >= from {
				byDay[i][day-from] = s.Values[k]
			}
		}
		floats.Scale(1/math.Max(floats.Norm(byDay[i], 2), 1e-300), byDay[i])
		correlation = append(correlation, make([]float64, len(series)))
		correlation[i][i] = 1
		for j := range i {
			rho := floats.Dot(byDay[i], byDay[j])
			correlation[i][j], correlation[j][i] = rho, rho
		}
	}
	return correlation, from
}
