package execution

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/garch"
)

// Shocks are a series' returns divided by their volatility, with the day on which each ends.
type Shocks struct {
	Dates  []data.Date // ascending
	Values []float64
}

// NewShocks divides the returns of a series by the volatility that a model gives them.
func NewShocks(s *data.Series, model garch.GJR) Shocks {
	r := s.Returns()
	floats.Div(r, model.Filter(floats.Dot(r, r)/float64(len(r)), r)[:len(r)])
	return Shocks{s.Dates[1:], r}
}

// A series too short to fit starts from priorDays returns of priorSigma.
const priorDays, priorSigma = 2, 0.04

// ShortHistory returns the daily volatility and the shocks of a series that is too short for a GARCH fit, such as a new listing:
// the root mean square of its returns and of two more of 4%, which stand in where it has few or none.
func ShortHistory(s *data.Series) (sigma float64, shocks Shocks) {
	if s.Len() > 1 {
		shocks = Shocks{s.Dates[1:], s.Returns()}
	}
	r := shocks.Values
	sigma = math.Sqrt((floats.Dot(r, r) + priorDays*priorSigma*priorSigma) / float64(len(r)+priorDays))
	floats.Scale(1/sigma, r)
	return sigma, shocks
}

// correlationDays is how many of the last returns give a correlation or a beta.
const correlationDays = 500

// Beta returns the slope, through the origin, of a series' last 500 daily returns on the market's. Five more days at a slope of 1 steady a short series.
func Beta(s, market *data.Series) float64 {
	var xy, xx, days float64
	later, laterMarket := 0.0, 0.0
	for i := s.Len() - 1; i >= 0 && days < correlationDays; i-- {
		if k, ok := slices.BinarySearch(market.Dates, s.Dates[i]); ok {
			if later > 0 {
				x := math.Log(laterMarket / market.Prices[k])
				xy, xx, days = xy+x*math.Log(later/s.Prices[i]), xx+x*x, days+1
			}
			later, laterMarket = s.Prices[i], market.Prices[k]
		}
	}
	if xx == 0 {
		return 1
	}
	prior := 5 * max(1-days/250, 0) * xx / days
	return (xy + prior) / (xx + prior)
}

// Correlate returns the correlation of recent shocks, and the first day that it rests on. A day that a series
// lacks counts as no shock, which keeps the matrix positive semi-definite. Past ten series the matrix is shrunk toward
// a factor model, since a schedule would otherwise hedge against the sample's noise.
func Correlate(series []Shocks) (correlation [][]float64, from data.Date) {
	correlation, from, days := sampleCorrelation(series)
	n := len(series)
	weight := clamp(float64(n-10)/(float64(days+1)/5), 0, 1)
	if weight == 0 {
		return correlation, from
	}
	loadings := principalFactors(correlation, min(n/5, maxFactors))
	for i, line := range correlation {
		for j := range i {
			line[j] += weight * (product(loadings, i, j) - line[j])
			correlation[j][i] = line[j]
		}
	}
	return correlation, from
}

func sampleCorrelation(series []Shocks) (correlation [][]float64, from data.Date, days int) {
	var last data.Date
	for _, s := range series {
		days = max(days, min(len(s.Dates), correlationDays))
	}
	for _, s := range series {
		if n := len(s.Dates); n > 0 {
			if last = max(last, s.Dates[n-1]); n >= days {
				from = max(from, s.Dates[n-days])
			}
		}
	}
	byDay, common := newMatrix(len(series), int(last-from+1)), make([]float64, last-from+1)
	for i, s := range series {
		for k, day := range s.Dates {
			if day >= from {
				byDay[i][day-from] = s.Values[k]
			}
		}
		if floats.Scale(1/max(floats.Norm(byDay[i], 2), 1e-300), byDay[i]); len(s.Dates) >= days {
			floats.Add(common, byDay[i])
		}
	}
	correlation = newMatrix(len(series), len(series))
	for i, s := range series {
		if n := len(s.Dates); 0 < n && n < days && s.Dates[0] > from {
			backfill(byDay[i], common, int(s.Dates[0]-from), n)
		}
		correlation[i][i] = 1
		for j := range i {
			rho := floats.Dot(byDay[i], byDay[j])
			correlation[i][j], correlation[j][i] = rho, rho
		}
	}
	return correlation, from, days
}

// backfill gives a series, for the days before its first, the part of its shocks that the longer series' sum explains.
// Both have an entry for each day, and its own, of which count are known, have a norm of 1.
func backfill(own, common []float64, first, count int) {
	overlap, whole := floats.Norm(common[first:], 2), floats.Norm(common, 2)
	if overlap == 0 {
		return
	}
	rho := floats.Dot(own, common) / overlap * float64(count) / float64(count+5)
	floats.Scale(overlap/whole, own)
	floats.AddScaled(own[:first], rho/whole, common[:first])
}
