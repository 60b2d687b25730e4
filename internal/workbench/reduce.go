package workbench

import (
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/portfolio"
)

// A ReduceResult holds the orders that make a cut, and the book before and after on the same paths.
type ReduceResult struct {
	Cut       float64         `json:"cut"` // as asked
	AsOf      data.Date       `json:"as_of,omitempty"`
	Simulated bool            `json:"simulated,omitempty"`
	Before    *portfolio.Loss `json:"before"`
	portfolio.Trades
	Alternatives []portfolio.Trades `json:"alternatives"`      // other ways to the same cut, to compare tails with
	Windows      []WindowRisk       `json:"windows,omitempty"` // of the book before
	Warnings     diag.List          `json:"warnings"`

	Risk    *RiskResult   `json:"-"`
	Request ReduceRequest `json:"-"`
}

// Reduce finds the orders that make the cut with the least value traded. It simulates nothing:
// r must come from the request that req.Risk returns, or else a hedge gives portfolio.ErrNotSimulated.
func Reduce(r *RiskResult, req ReduceRequest) (*ReduceResult, error) {
	if err := req.Validate(); err != nil {
		return nil, err
	}
	if r.Portfolio == nil {
		return nil, badFlag("holdings", "it is missing; orders need a book to change")
	}
	cut, err := r.Portfolio.Cut(portfolio.CutOptions{Share: req.Cut, MaxChange: req.MaxChange, Keep: req.Keep, Hedge: req.Hedge})
	if err != nil {
		return nil, err
	}
	return &ReduceResult{
		Cut: req.Cut, AsOf: r.AsOf, Simulated: r.Simulated, Before: r.Portfolio, Trades: cut.Trades, Alternatives: cut.Alternatives,
		Windows: r.Windows, Warnings: append(slices.Clone(r.Warnings), cut.Warnings...), Risk: r, Request: req,
	}, nil
}
