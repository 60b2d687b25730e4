package workbench

import (
	"slices"

	"github.com/tailpath/tailpath/internal/text"
)

// A ReduceRequest asks for the orders that cut a book's expected crisis loss.
type ReduceRequest struct {
	Cut       float64  `json:"cut"`                  // the share of the loss to remove
	MaxChange float64  `json:"max_change,omitempty"` // of each position; 0 means all of it
	Keep      []string `json:"keep,omitempty"`
	Hedge     string   `json:"hedge,omitempty"` // a series that may be sold short
}

// Args returns the flags that reproduce the request. They follow those of the RiskRequest.
func (r ReduceRequest) Args() []string {
	args := withFlag([]string{"--cut", text.Fraction(r.Cut)}, "max-change", FormatOrNone(r.MaxChange), "none")
	for _, name := range r.Keep {
		args = append(args, "--keep", name)
	}
	return withFlag(args, "hedge", r.Hedge, "")
}

// Validate refuses settings that are impossible whatever the book.
func (r ReduceRequest) Validate() error {
	switch {
	case r.Cut == 0:
		return badFlag("cut", "it is missing; say how much of the loss to remove, such as 25%%")
	case !(r.Cut > 0 && r.Cut <= 1):
		return badFlag("cut", "%s is not above 0 and at most 100%%; write it like 25%% or 0.25", text.Fraction(r.Cut))
	case !(r.MaxChange >= 0 && r.MaxChange <= 1):
		return badFlag("max-change", "%s is not above 0 and at most 100%%; write it like 30%% or 0.3", text.Fraction(r.MaxChange))
	}
	return nil
}

// Risk returns req as it must be for its result to serve this request: with paths for the hedge.
func (r ReduceRequest) Risk(req RiskRequest) RiskRequest {
	if r.Hedge != "" {
		req.Tradable = append(slices.Clip(req.Tradable), r.Hedge)
	}
	return req
}
