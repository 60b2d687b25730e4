package workbench

import (
	"cmp"
	"context"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/execution"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/finance/risk"
)

// A ReduceResult holds the orders that make a cut, and the book before and after on the same paths.
type ReduceResult struct {
	Cut       float64         `json:"cut"` // as asked, or as the limit asks
	Measure   string          `json:"measure"`
	AsOf      data.Date       `json:"as_of,omitempty"`
	Simulated bool            `json:"simulated,omitempty"`
	Before    *portfolio.Loss `json:"before"`
	portfolio.Trades
	Alternatives []portfolio.Trades `json:"alternatives"`      // other ways to the same cut
	Windows      []WindowRisk       `json:"windows,omitempty"` // of the book before
	Warnings     diag.List          `json:"warnings"`

	Risk    *RiskResult   `json:"-"`
	Request ReduceRequest `json:"-"`
}

// Reduce finds the orders that make the cut most cheaply, and prices them on r's paths. r must come from the request that
// req.Risk returns, or else a hedge gives portfolio.ErrNotSimulated. Only a cut of the tail draws paths of its own.
func Reduce(ctx context.Context, r *RiskResult, req ReduceRequest, progress Progress) (*ReduceResult, error) {
	if err := req.ValidateWith(r.Request); err != nil {
		return nil, err
	}
	if r.Portfolio == nil {
		return nil, badFlag("holdings", "it is missing; orders need a book to change")
	}
	o := portfolio.CutOptions{
		Measure: req.measure(), Share: req.Cut, MaxChange: req.MaxChange, Keep: req.Keep, Hedges: req.Hedges, Lot: req.Lot, Fractions: req.Fractions,
	}
	if req.Minimise == LeastCost {
		plan := cmp.Or(req.Costs, new(DefaultPlan()))
		liquidity, err := liquidity(r.Portfolio.Book, plan.ADV)
		if err != nil {
			return nil, err
		}
		liquidity.Days, liquidity.Costs = plan.Days, execution.CostModel{Spread: plan.Spread, Impact: plan.Impact, Permanent: plan.Permanent, Fee: plan.Fee}
		o.Liquidity = &liquidity
	}
	if o.Measure == portfolio.TailLoss {
		search, err := risk.Simulate(ctx, r.Fit.Model, r.Request.scenario(), progress.follow("simulating the tail", r.searchOptions(req.Hedges)))
		if err != nil {
			return nil, err
		}
		o.Search = search.Book
	}
	progress.report("cutting", 0, 0)
	cut, err := r.Portfolio.Cut(ctx, o)
	if err != nil {
		return nil, err
	}
	return &ReduceResult{
		Cut: cut.Share, Measure: cmp.Or(req.Measure, CutMean), AsOf: r.AsOf, Simulated: r.Simulated, Before: r.Portfolio, Trades: cut.Trades,
		Alternatives: cut.Alternatives, Windows: r.Windows, Warnings: append(slices.Clone(r.Warnings), cut.Warnings...), Risk: r, Request: req,
	}, nil
}

// searchOptions ask for the paths that choose the orders of a tail cut: of another seed, and as many as fit in about 64 MB.
func (r *RiskResult) searchOptions(hedges []string) risk.Options {
	const mostLosses, mostPaths, otherSeed = 1 << 24, 1 << 17, 0x9e3779b97f4a7c15
	o := r.Portfolio.Book.Options(r.Request.options(), append([]string{r.Market}, hedges...)...)
	o.Seed, o.Method, o.Precision, o.SkipLRMES, o.FanPaths, o.WorstLoss = o.Seed^otherSeed, risk.Guided, 1, true, 0, false
	o.MinPaths = max(risk.DefaultMinPaths, min(mostPaths, mostLosses/len(o.Book)))
	return o
}

// liquidity matches given volumes to a book's names.
func liquidity(book *portfolio.Book, volumes []PlanAmount) (portfolio.Liquidity, error) {
	q := portfolio.Liquidity{ADV: map[string]float64{}}
	for _, v := range volumes {
		q.ADV[v.Name] = v.Shares
	}
	return q.Resolve(book)
}
