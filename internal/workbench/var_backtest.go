package workbench

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"sync/atomic"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/parallel"
	"github.com/tailpath/tailpath/internal/text"
)

const (
	backtestDays      = 1000 // by default, at most
	backtestLeadIn    = 500  // returns before the first forecast, by default, where a year of forecasts is left
	leastForecasts    = 20
	backtestTailPaths = 160 // simulated paths beyond the level, which puts a forecast within about 1%
)

// A backtester makes forecasts on past evenings from the prices known then, over periods that do not overlap.
type backtester struct {
	prices *Dataset
	req    VaRRequest
	values map[string]float64 // today's book, held at these values throughout; nil without one
	dates  []data.Date        // the market's, to the as-of date
}

// backtestTrials are the forecasts and outcomes of each series, and of the book.
type backtestTrials struct {
	series map[string][]VaRTrial
	book   []VaRTrial
}

// backtest tests the series of today's fit. Each stretch between refits is a task of its own.
func backtest(ctx context.Context, prices *Dataset, today *garch.Model, values map[string]float64, req VaRRequest, progress Progress) (*backtestTrials, error) {
	req.Fit.Market, req.Fit.Assets, req.Fit.Workers = today.Market.Name, []string{today.Market.Name}, 1
	for _, a := range today.Assets {
		req.Fit.Assets = append(req.Fit.Assets, a.Name)
	}
	b := &backtester{prices, req, values, prices.Find(today.Market.Name).Between(req.Fit.From, today.AsOf).Dates}
	evenings, err := b.evenings()
	if err != nil {
		return nil, err
	}
	stretches := slices.Collect(slices.Chunk(evenings, max(1, req.Refit/req.Days)))
	parts := make([]backtestTrials, len(stretches))
	var done atomic.Int64
	err = parallel.For(ctx, req.Workers, len(stretches), func(i int) (err error) {
		parts[i], err = b.stretch(ctx, stretches[i])
		progress.report("backtesting", int(done.Add(1)), len(stretches))
		return err
	})
	if err != nil {
		return nil, err
	}
	all := &backtestTrials{series: map[string][]VaRTrial{}}
	for _, part := range parts {
		for name, trials := range part.series {
			all.series[name] = append(all.series[name], trials...)
		}
		all.book = append(all.book, part.book...)
	}
	return all, nil
}

// evenings returns the positions among the dates on which forecasts are made.
func (b *backtester) evenings() ([]int, error) {
	last := len(b.dates) - 1
	first := max(garch.MinReturns, min(backtestLeadIn, last-baselDays), last-max(backtestDays, 100*b.req.Days))
	if b.req.Start != 0 {
		day, _ := slices.BinarySearch(b.dates, b.req.Start)
		if first = day - 1; first < garch.MinReturns && last > garch.MinReturns {
			return nil, diag.New(diag.BadInput, "", "{start} %s leaves under %d returns for the first fit; the earliest is %s", b.req.Start, garch.MinReturns, b.dates[garch.MinReturns+1])
		}
	}
	var evenings []int
	for day := max(first, garch.MinReturns); day+b.req.Days <= last; day += b.req.Days {
		evenings = append(evenings, day)
	}
	if len(evenings) < leastForecasts {
		return nil, diag.New(diag.BadInput, "", "a backtest needs %d periods of %s after its first fit of %d returns, and the prices give %d; use more prices, an earlier {start} or fewer {days}",
			leastForecasts, text.Plural(b.req.Days, "day"), garch.MinReturns, len(evenings))
	}
	return evenings, nil
}

// stretch fits on the first evening, and from then on lets each day's returns update the volatilities and correlations.
func (b *backtester) stretch(ctx context.Context, evenings []int) (backtestTrials, error) {
	trials, req := backtestTrials{series: map[string][]VaRTrial{}}, b.req.Fit
	req.AsOf = b.dates[evenings[0]]
	fit, err := Fit(ctx, b.prices, req, nil)
	if _, early := errors.AsType[*NothingFittedError](err); early {
		return trials, nil
	} else if err != nil {
		return trials, err
	}
	state, day := newRollingModel(fit.Model, b.prices), evenings[0]
	for _, evening := range evenings {
		for ; day < evening; day++ {
			state.observe(b.dates[day+1])
		}
		if err := b.try(ctx, state, evening, &trials); err != nil {
			return trials, err
		}
	}
	return trials, nil
}

// try adds a trial for each series with a price at both ends of the period, and for the book if all its series have.
func (b *backtester) try(ctx context.Context, state *rollingModel, evening int, trials *backtestTrials) error {
	from, to := b.dates[evening], b.dates[evening+b.req.Days]
	losses := map[string]float64{}
	for name, series := range state.prices {
		if before, after := priceOn(series, from), priceOn(series, to); before > 0 && after > 0 {
			losses[name] = 1 - after/before
		}
	}
	options := risk.Options{
		Book: b.values, MinPaths: min(int(backtestTailPaths/(1-b.req.Level)), maxVaRPaths),
		Seed: b.req.Seed + uint64(from)<<32, Workers: 1,
	}
	bookLoss := 0.0
	for _, name := range slices.Sorted(maps.Keys(b.values)) {
		loss, ok := losses[name]
		if bookLoss += b.values[name] * loss; !ok {
			options.Book = nil
		}
	}
	forecast, err := forecastLosses(ctx, state.model, b.req.Days, options)
	if err != nil {
		return fmt.Errorf("the forecast of %s: %w", from, err)
	}
	for name, loss := range losses {
		trials.series[name] = append(trials.series[name], VaRTrial{to, forecast.series[name].Quantile(b.req.Level), loss})
	}
	if forecast.book != nil {
		trials.book = append(trials.book, VaRTrial{to, forecast.book.Quantile(b.req.Level), bookLoss})
	}
	return ctx.Err()
}

// priceOn returns 0 if the series has no price on that day.
func priceOn(s *data.Series, day data.Date) float64 {
	if i := s.Index(day); i >= 0 && s.Dates[i] == day {
		return s.Prices[i]
	}
	return 0
}

// A rollingModel is a model whose parameters stay as fitted while its forecasts follow the days.
type rollingModel struct {
	model  *garch.Model
	prices map[string]*data.Series
	spans  []openSpan // by asset
}

// An openSpan is what the market has done since an asset's last price.
type openSpan struct{ price, marketReturn, marketVariance float64 }

func newRollingModel(fitted *garch.Model, prices *Dataset) *rollingModel {
	r := &rollingModel{model: fitted.Compact(), prices: map[string]*data.Series{fitted.Market.Name: prices.Find(fitted.Market.Name)}}
	r.model.Assets = slices.Clone(r.model.Assets)
	market := r.prices[fitted.Market.Name]
	for _, a := range fitted.Assets {
		r.prices[a.Name] = prices.Find(a.Name)
		since, missed := a.Fit.LastDate, market.Index(fitted.AsOf)-market.Index(a.Fit.LastDate)
		r.spans = append(r.spans, openSpan{
			priceOn(r.prices[a.Name], since),
			math.Log(priceOn(market, fitted.AsOf) / priceOn(market, since)),
			float64(missed) * fitted.Market.NextSigma * fitted.Market.NextSigma,
		})
	}
	return r
}

// observe moves the model on to the evening of the market's next day.
func (r *rollingModel) observe(day data.Date) {
	m := &r.model.Market
	marketReturn := math.Log(priceOn(r.prices[m.Name], day)/priceOn(r.prices[m.Name], r.model.AsOf)) - m.Mu
	variance := m.NextSigma * m.NextSigma
	r.model.AsOf, m.NextSigma = day, math.Sqrt(m.Next(variance, marketReturn))
	for i := range r.model.Assets {
		a, span := &r.model.Assets[i], &r.spans[i]
		span.marketReturn, span.marketVariance = span.marketReturn+marketReturn, span.marketVariance+variance
		price := priceOn(r.prices[a.Name], day)
		if price == 0 {
			continue
		}
		own := math.Log(price/span.price) - a.Mu
		if a.DCC.Form == garch.Raw {
			a.DCC.NextQ = a.DCC.Next(a.DCC.NextQ, span.marketReturn, own)
		} else {
			a.DCC.NextQ = a.DCC.Next(a.DCC.NextQ, span.marketReturn/math.Sqrt(span.marketVariance), own/a.NextSigma)
		}
		a.NextSigma, *span = math.Sqrt(a.Next(a.NextSigma*a.NextSigma, own)), openSpan{price: price}
	}
}
