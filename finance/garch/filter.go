package garch

import (
	"math"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/scratch"
)

// Filter runs [GJR.Next] over demeaned returns, from the first day's variance. It returns each
// day's volatility, as known the evening before, and last that of the next day.
func (p GJR) Filter(variance float64, returns []float64) []float64 {
	sigma := scratch.Floats.Get(len(returns) + 1)
	for t, r := range returns {
		sigma[t], variance = math.Sqrt(variance), p.Next(variance, r)
	}
	sigma[len(returns)] = math.Sqrt(variance)
	return sigma
}

// A Tracker moves a fitted model on, a day at a time: its parameters stay, and its forecasts follow the prices.
type Tracker struct {
	Model *Model // as of the last day observed

	market *data.Series
	spans  []openSpan // by asset
}

// An openSpan is what the market has done since an asset's last price.
type openSpan struct {
	prices                              *data.Series
	price, marketReturn, marketVariance float64
}

// Track starts from a copy of m, which a [Fitter] made. prices gives each of its series by name, with the later days too.
func (m *Model) Track(prices func(name string) *data.Series) *Tracker {
	t := &Tracker{Model: m.Compact(), market: prices(m.Market.Name)}
	t.Model.Assets = slices.Clone(t.Model.Assets)
	for _, a := range m.Assets {
		own, since := prices(a.Name), m.AsOf
		if a.Fit != nil {
			since = a.Fit.LastDate
		}
		t.spans = append(t.spans, openSpan{
			prices:         own,
			price:          priceOn(own, since),
			marketReturn:   math.Log(priceOn(t.market, m.AsOf) / priceOn(t.market, since)),
			marketVariance: float64(t.market.Index(m.AsOf)-t.market.Index(since)) * m.Market.NextSigma * m.Market.NextSigma,
		})
	}
	return t
}

// Observe is one day's step of GJR and DCC, to the market's next day. An asset with no price
// on that day waits for its next one, and then takes the whole span as one return.
func (t *Tracker) Observe(day data.Date) {
	m := &t.Model.Market
	marketReturn, variance := math.Log(priceOn(t.market, day)/priceOn(t.market, t.Model.AsOf))-m.Mu, m.NextSigma*m.NextSigma
	t.Model.AsOf = day
	m.observe(marketReturn)
	for i := range t.Model.Assets {
		a, span := &t.Model.Assets[i], &t.spans[i]
		span.marketReturn, span.marketVariance = span.marketReturn+marketReturn, span.marketVariance+variance
		price := priceOn(span.prices, day)
		if price == 0 {
			continue
		}
		own := math.Log(price/span.price) - a.Mu
		x, y := span.marketReturn, own
		if a.DCC.Form != Raw {
			x, y = x/math.Sqrt(span.marketVariance), y/a.NextSigma
		}
		a.DCC.NextQ, *span = a.DCC.Next(a.DCC.NextQ, x, y), openSpan{prices: span.prices, price: price}
		a.observe(own)
	}
}

func (s *Series) observe(r float64) { s.NextSigma = math.Sqrt(s.Next(s.NextSigma*s.NextSigma, r)) }

// priceOn returns 0 if the series has no price on that day.
func priceOn(s *data.Series, day data.Date) float64 {
	if i := s.Index(day); i >= 0 && s.Dates[i] == day {
		return s.Prices[i]
	}
	return 0
}
