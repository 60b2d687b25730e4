package risk

import (
	"context"
	"math"
	"slices"

	"github.com/tailpath/tailpath/sampler"
)

// A bookOutcome is what a book's columns did on one block's paths.
type bookOutcome struct {
	means  []float64
	losses []float32 // [column][path]
	worst  []float32 // by path, as a share of the gross; empty unless asked for
}

// A snapshot is a block's paths at one day's close.
type snapshot struct {
	marketState
	assets [][]float32 // log returns, by position in the list
}

// A bookSimulator fills a book's columns, for one worker.
type bookSimulator struct {
	*problem
	*bookColumns
	shares []float64 // of the gross, by column
	joint  assetSimulator

	now                  snapshot
	ends                 []outcome
	inputs               [][]float32 // of a payoff
	settled, total, unit []float32   // for the worst loss
}

func (p *problem) newBookSimulator(c *bookColumns, shares []float64) *bookSimulator {
	return &bookSimulator{problem: p, bookColumns: c, shares: shares, joint: c.simulator(), ends: make([]outcome, len(c.all))}
}

// observedDays returns the days before the horizon on which a block is valued.
func (s *bookSimulator) observedDays(daily bool) []int {
	if daily {
		return indices(s.scenario.Horizon)[1:]
	}
	return s.days
}

// readsValued is an observer's filter for the assets that any column depends on.
func (c *bookColumns) readsValued(asset, _ int) (now, ever bool) {
	return len(c.readOn[asset]) > 0, len(c.readOn[asset]) > 0
}

// readsSettling is one for the assets of the payoffs that settle on a day before the horizon.
func (s *bookSimulator) readsSettling(asset, day int) (now, ever bool) {
	days := s.readOn[asset]
	return slices.Contains(days, day), slices.ContainsFunc(days, func(d int) bool { return day <= d && d < s.scenario.Horizon })
}

func (s *bookSimulator) simulate(ctx context.Context, r *sampler.Rand, b *marketBlock, daily bool, report *blockReport) error {
	s.begin(daily, report)
	reads := s.readsSettling
	if daily {
		reads = s.readsValued
	}
	if err := s.walk(ctx, r, b, s.observedDays(daily), reads, func() { s.value(&report.book) }); err != nil {
		return err
	}
	return s.finish(report)
}

func (s *bookSimulator) begin(daily bool, report *blockReport) {
	n, out := len(report.weights), &report.book
	out.means, out.losses, out.worst = resized(out.means, len(s.columns)), resized(out.losses, len(s.columns)*n), out.worst[:0]
	if daily {
		out.worst, s.settled, s.unit = filled(out.worst, n, 0), filled(s.settled, n, 0), resized(s.unit, n)
	}
}

// walk sets s.now to each of the days and then to the horizon, and calls visit on each.
func (s *bookSimulator) walk(ctx context.Context, r *sampler.Rand, b *marketBlock, days []int, reads func(asset, day int) (now, ever bool), visit func()) error {
	s.now.reset(&s.model.Market, s.replicas()*b.paths())
	observe := func(day int, logReturns [][]float32) {
		s.now.advance(s.kernel, &s.model.Market, b, day)
		s.now.assets = logReturns
		visit()
	}
	ends := make([][]float32, len(s.all))
	if len(s.all) == 0 {
		for _, day := range days {
			observe(day, ends)
		}
	} else if err := s.joint.simulate(ctx, r, b, s.all, s.ends, observer{days, observe, reads}); err != nil {
		return err
	}
	for k := range ends {
		ends[k] = s.ends[k].logReturns
	}
	if len(s.options.Payoffs) > 0 { // which alone need the variance
		s.now.advance(s.kernel, &s.model.Market, b, s.scenario.Horizon)
	}
	s.now.day, s.now.assets = s.scenario.Horizon, ends
	copy(s.now.logReturns, b.end)
	copy(s.now.logReturns[b.paths():], b.end)
	visit()
	return nil
}

// value settles the columns whose day it is, and if the worst loss is wanted, values the others too.
func (s *bookSimulator) value(out *bookOutcome) {
	n, daily := len(s.now.logReturns), len(out.worst) > 0
	s.total = append(s.total[:0], s.settled[:len(out.worst)]...)
	for k, col := range s.columns {
		dst, share := s.unit, normalOrZero(s.shares[k])
		switch {
		case col.day == s.now.day:
			dst = out.losses[k*n:][:n]
		case col.day < s.now.day || !daily || share == 0:
			continue
		}
		if s.losses(dst, col, &s.now); daily {
			if s.kernel.AddScaled(s.total, s.total, share, dst); col.day == s.now.day {
				s.kernel.AddScaled(s.settled, s.settled, share, dst)
			}
		}
	}
	for i, loss := range s.total {
		if loss > out.worst[i] {
			out.worst[i] = loss
		}
	}
}

func (s *bookSimulator) finish(report *blockReport) error {
	n, out := len(report.weights), &report.book
	for k, col := range s.columns {
		if col.payoff == nil && col.series[0] != marketSeries && s.ends[col.series[0]].exact {
			out.means[k] = s.ends[col.series[0]].mean
		} else {
			out.means[k] = weightedSum(report.weights, out.losses[k*n:][:n])
		}
		if math.IsNaN(out.means[k]) || math.IsInf(out.means[k], 0) {
			return outOfRange(s.names[k])
		}
	}
	return nil
}

// losses sets dst to a column's losses in a snapshot.
func (s *bookSimulator) losses(dst []float32, col column, at *snapshot) {
	ofSeries := func(dst []float32, series int) {
		if series == marketSeries {
			s.kernel.Losses(dst, at.logReturns, s.marketCeiling)
		} else {
			s.kernel.Losses(dst, at.assets[series], s.ceiling)
		}
	}
	if col.payoff == nil {
		ofSeries(dst, col.series[0])
		return
	}
	for i, series := range col.series {
		if i == len(s.inputs) {
			s.inputs = append(s.inputs, nil)
		}
		s.inputs[i] = resized(s.inputs[i], len(dst))
		ofSeries(s.inputs[i], series)
	}
	col.payoff.Loss(dst, Paths{Day: at.day, Names: col.payoff.Series, Losses: s.inputs[:len(col.series)], Variance: at.variances})
}
