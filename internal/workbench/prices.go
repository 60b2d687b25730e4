package workbench

import (
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
)

// PricesResult says what was read from the files.
type PricesResult struct {
	Series    []SeriesSummary `json:"series"`
	Simulated bool            `json:"simulated"`
	Inputs    []Input         `json:"inputs"`
	Warnings  diag.List       `json:"warnings"`
}

// A SeriesSummary describes one series that has prices.
type SeriesSummary struct {
	Name       string    `json:"name"`
	Column     string    `json:"column"`
	Rows       int       `json:"rows"`
	FirstDate  data.Date `json:"first_date"`
	LastDate   data.Date `json:"last_date"`
	FirstPrice float64   `json:"first_price"`
	LastPrice  float64   `json:"last_price"`
	LastClose  float64   `json:"last_close,omitempty"` // absent for a file of returns
	HasVolume  bool      `json:"has_volume"`
	Source     string    `json:"source"`
	Currency   string    `json:"currency,omitempty"`
}

// Prices summarises and checks every series over all its dates. The days that a join would
// drop are counted against the series that a fit would take for the market.
func Prices(d *Dataset) *PricesResult {
	r := &PricesResult{Series: []SeriesSummary{}, Simulated: d.Simulated, Inputs: d.Inputs, Warnings: slices.Clone(d.Warnings)}
	market, _, _ := FitRequest{}.chooseMarket(d) // nil only if no series has a price
	for _, s := range d.Series {
		r.Warnings = append(r.Warnings, checked(s)...)
		if s.Len() == 0 {
			r.Warnings = append(r.Warnings, doubt(s.Name, "%s: the column has no prices", s.Name))
			continue
		}
		if !slices.Equal(market.Dates, s.Dates) {
			r.Warnings = append(r.Warnings, data.Join(market, s).Check()...)
		}
		if lag := data.Join(market, s).Lag(); lag.Days != 0 && s != market {
			r.Warnings.Add(data.Stale, s.Name, "%s: %s (a correlation of %.2f, and of %.2f on the same day)", s.Name, lagDoubt(lag, market.Name), lag.Off, lag.Same)
		}
		summary := SeriesSummary{
			Name: s.Name, Column: s.Column, Rows: s.Len(), FirstDate: s.First(), LastDate: s.Last(),
			FirstPrice: s.Prices[0], LastPrice: s.Prices[s.Len()-1], HasVolume: s.Volume != nil, Source: s.Source, Currency: s.Currency,
		}
		if s.Close != nil {
			summary.LastClose = s.Close[s.Len()-1]
		}
		r.Series = append(r.Series, summary)
	}
	return r
}
