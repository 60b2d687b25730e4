package workbench

import (
	"slices"

	"github.com/tailpath/tailpath/internal/setting"
)

// A ReduceRequest asks for the orders that cut a book's expected crisis loss.
type ReduceRequest struct {
	Cut       float64  `json:"cut"`                  // the share of the loss to remove
	MaxChange float64  `json:"max_change,omitempty"` // of each position; 0 means all of it
	Keep      []string `json:"keep,omitempty"`
	Hedge     string   `json:"hedge,omitempty"` // a series that may be sold short
}

// Settings declares the request's settings.
func (r *ReduceRequest) Settings() setting.List {
	share := setting.Fraction.Positive().Where(func(v float64) bool { return v > 0 && v <= 1 }, "is not above 0 and at most 100%; write it like 25% or 0.25")
	return setting.List{
		setting.Of(&r.Cut, "cut", share.Or("none"), "the share of the expected crisis loss to remove, such as 25%"),
		setting.Of(&r.MaxChange, "max-change", share.Or("all of it"), "the most that is traded of each position, such as 30%"),
		setting.Many(&r.Keep, "keep", setting.Text.Named("NAME"), "a position not to trade"),
		setting.Of(&r.Hedge, "hedge", setting.Series.Or("none"), "a series that may be sold short, such as the index"),
	}
}

// Args returns the flags that reproduce the request.
func (r ReduceRequest) Args() []string { return r.Settings().Args() }

// Validate refuses settings that are impossible whatever the book.
func (r ReduceRequest) Validate() error {
	if r.Cut == 0 {
		return badFlag("cut", "it is missing; say how much of the loss to remove, such as 25%%")
	}
	return r.Settings().Check()
}

// Risk returns req as it must be for its result to serve this request: with paths for the hedge.
func (r ReduceRequest) Risk(req RiskRequest) RiskRequest {
	if r.Hedge != "" {
		req.Tradable = append(slices.Clip(req.Tradable), r.Hedge)
	}
	return req
}
