package backtest

import (
	"context"
	"iter"
	"slices"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/risk"
)

// BookPaths are a book's losses over the next days, from which [portfolio.Book.Tail] takes value at risk and the contributions to shortfall.
type BookPaths struct {
	Paths    iter.Seq[risk.Paths]
	Count    int // 0 where they are every past day's shocks, and so have no simulation error
	Warnings diag.List
}

// Paths draws the next days for the columns that request names, as [portfolio.Book.Options] sets them. It leaves the other series out.
// One seed gives the same random numbers to two models of the same series.
func Paths(ctx context.Context, m *garch.Model, request risk.Options, o Options) (*BookPaths, error) {
	if err := o.check(m); err != nil {
		return nil, err
	}
	request = risk.Options{Book: request.Book, Payoffs: request.Payoffs, MinPaths: o.paths(len(request.Book)), Precision: 1, Seed: o.Seed, Workers: o.Workers}
	if o.Days == 1 && m.Shocks == garch.Empirical {
		shocks, err := newDayShocks(ctx, m, request)
		if err != nil {
			return nil, err
		}
		return &BookPaths{Paths: slices.Values([]risk.Paths{shocks.paths(m, request)}), Warnings: o.fewDays(m)}, nil
	}
	simulated, err := risk.Simulate(ctx, held(m, request), risk.Scenario{Horizon: o.Days}, request)
	if err != nil {
		return nil, err
	}
	return &BookPaths{simulated.Book.Paths(), simulated.Paths, append(tailWarnings(simulated, request.Book), o.fewDays(m)...)}, nil
}
