package portfolio

import (
	"math"

	"github.com/tailpath/tailpath/data"
)

// A pastPath is a span of the past laid out as one path, on the market's days.
type pastPath struct {
	span         Span
	book         *Book
	days         []data.Date // after the first; there is at least one
	marketGrowth []float64   // each day's price over the last
	variances    []float64   // the market's for the next day, filtered from today's
	series       map[string]pastSeries
}

// A pastSeries is a series' loss since the start of the span, by day.
type pastSeries struct {
	losses []float64
	source pastSource
}

// A pastSource says where a replay's returns come from, the best first.
type pastSource int

const (
	fromPrices pastSource = iota
	fromBeta
	fromNothing
)

func (b *Book) newPastPath(span Span, market *data.Series) *pastPath {
	first, _ := span.start(market)
	p := &pastPath{span: span, book: b, series: map[string]pastSeries{}}
	variance := b.market.NextSigma * b.market.NextSigma
	step := func(day data.Date, growth float64) {
		variance = b.market.Next(variance, math.Log(growth))
		p.days, p.marketGrowth, p.variances = append(p.days, day), append(p.marketGrowth, growth), append(p.variances, variance)
	}
	for i := first + 1; i < market.Len() && market.Dates[i] <= span.To; i++ {
		step(market.Dates[i], market.Prices[i]/market.Prices[i-1])
	}
	if len(p.days) == 0 {
		step(span.To, 1)
	}
	p.series[""] = pastSeries{losses: make([]float64, len(p.days))}
	return p
}

// value sets dst to the loss of a unit on each day. An option settles at the first close on which its life has run out.
func (p *pastPath) value(dst []float64, in *instrument) pastSource {
	price, rate, settled := p.of(in.price), p.of(in.rate), false
	for t, day := range p.days {
		if settled {
			dst[t] = dst[t-1]
			continue
		}
		years := float64(day-p.span.From) / calendarDays
		v := in.after(years, p.book.market)
		dst[t], settled = v.loss(state{price.losses[t], rate.losses[t], p.variances[t]}), in.option != nil && years >= in.option.years
	}
	return max(price.source, rate.source)
}

func (p *pastPath) of(name string) pastSeries {
	if s, known := p.series[name]; known {
		return s
	}
	prices, s := p.book.valuer.prices[name], pastSeries{losses: make([]float64, len(p.days))}
	at, priced := p.span.start(prices)
	var base, beta float64 // the price at the start, once it is known
	if priced {
		base = prices.Prices[at]
	} else {
		s.source, at = fromNothing, -1
		if b, ok := p.book.valuer.beta(name); ok {
			s.source, beta = fromBeta, b
		}
		if prices != nil {
			at = prices.Index(p.span.From)
		}
	}
	growth := 1.0
	for t, day := range p.days {
		if t == len(p.days)-1 {
			day = p.span.To // it may trade when the market does not
		}
		traded := false
		for ; prices != nil && at+1 < prices.Len() && prices.Dates[at+1] <= day; at++ {
			traded = true
		}
		if base != 0 {
			growth = prices.Prices[at] / base
		} else if growth *= max(0, 1+beta*(p.marketGrowth[t]-1)); traded {
			base = prices.Prices[at] / growth
		}
		s.losses[t] = 1 - growth
	}
	p.series[name] = s
	return s
}
