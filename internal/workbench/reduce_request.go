package workbench

import (
	"cmp"
	"encoding/json"
	"slices"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/setting"
)

// A ReduceRequest asks for the orders that cut a book's crisis loss.
type ReduceRequest struct {
	Cut       float64  `json:"cut"`                  // the share of the loss to remove; 0 cuts to the limit
	Measure   string   `json:"measure,omitempty"`    // CutMean, the default, or CutTail
	MaxChange float64  `json:"max_change,omitempty"` // of each position; 0 means all of it
	Keep      []string `json:"keep,omitempty"`
	Hedges    Hedges   `json:"hedge,omitempty"`
	Lot       float64  `json:"lot,omitempty"`
	Fractions bool     `json:"fractions,omitempty"`
	Minimise  string   `json:"minimise,omitempty"` // LeastValue, the default, or LeastCost

	// Costs is the plan whose days, volumes and costs LeastCost goes by; nil is DefaultPlan.
	Costs *PlanRequest `json:"-"`
}

// What a cut removes, and what it spends.
const (
	CutMean    = "mean"
	CutTail    = "tail"
	LeastValue = "value"
	LeastCost  = "cost"
)

// Hedges name what may be bought or sold without bound. One alone is stored as a string, as workspaces have always held it.
type Hedges []string

// MarshalJSON implements [json.Marshaler].
func (h Hedges) MarshalJSON() ([]byte, error) {
	if len(h) == 1 {
		return json.Marshal(h[0])
	}
	return json.Marshal([]string(h))
}

// UnmarshalJSON implements [json.Unmarshaler].
func (h *Hedges) UnmarshalJSON(stored []byte) error {
	var one string
	if json.Unmarshal(stored, &one) != nil {
		return json.Unmarshal(stored, (*[]string)(h))
	}
	if *h = nil; one != "" {
		*h = Hedges{one}
	}
	return nil
}

// Settings declares the request's settings, but for those of its costs.
func (r *ReduceRequest) Settings() setting.List {
	share := setting.Fraction.Positive().Where(func(v float64) bool { return v > 0 && v <= 1 }, "is not above 0 and at most 100%; write it like 25% or 0.25")
	return setting.List{
		setting.Of(&r.Cut, "cut", share.Or("to the limit"), "the share of the crisis loss to remove, such as 25%"),
		setting.Of(&r.Measure, "measure", setting.OneOf("MEASURE", CutMean, CutTail).Or(CutMean), "cut the expected loss, or the mean of the worst 5% of the losses"),
		setting.Of(&r.MaxChange, "max-change", share.Or("all of it"), "the most that is traded of each position, such as 30%"),
		setting.Many(&r.Keep, "keep", setting.Text.Named("NAME"), "a position not to trade"),
		setting.Many((*[]string)(&r.Hedges), "hedge", setting.Series.Or("none"), "a series, option or future that may be bought or sold, such as the index"),
		setting.Of(&r.Lot, "lot", setting.Amount.Named("N").Positive().Between(1e-9, planMaxShares).Or("whole shares"), "trade multiples of this many shares"),
		setting.Of(&r.Fractions, "fractions", setting.Switch, "trade fractions of shares"),
		setting.Of(&r.Minimise, "minimise", setting.OneOf("WHAT", LeastValue, LeastCost).Or(LeastValue), "trade the least value, or at the least cost in spread, impact and fees"),
	}
}

// CostSettings are those of a plan that price trading.
func (r *ReduceRequest) CostSettings() setting.List {
	if r.Costs == nil {
		r.Costs = new(DefaultPlan())
	}
	return r.Costs.Settings().Only("days", "adv", "spread", "impact", "permanent", "fee")
}

// IdleCosts warns of each cost that is set where the cut does not go by cost.
func (r ReduceRequest) IdleCosts() (warnings diag.List) {
	for _, s := range r.CostSettings().Changed() {
		if r.Minimise != LeastCost {
			warnings.Add(diag.Doubtful, "", "%v has no effect without {minimise} cost", diag.Setting(s.Name))
		}
	}
	return warnings
}

// Args returns the flags that reproduce the request.
func (r ReduceRequest) Args() []string {
	if r.Minimise == LeastCost {
		return append(r.Settings().Args(), r.CostSettings().Args()...)
	}
	return r.Settings().Args()
}

// Validate refuses settings that are impossible whatever the book.
func (r ReduceRequest) Validate() error {
	if r.Fractions && r.Lot != 0 {
		return badFlag("fractions", "it excludes {lot}; give one")
	}
	return cmp.Or(r.Settings().Check(), r.CostSettings().Check())
}

// ValidateWith also refuses a request that says neither how much to cut nor, in the risk request, to what limit.
func (r ReduceRequest) ValidateWith(req RiskRequest) error {
	if r.Cut == 0 && req.Limit == 0 {
		return badFlag("cut", "it is missing; say how much of the loss to remove, such as 25%%, or give a {limit} to cut to")
	}
	return r.Validate()
}

// Risk returns req as it must be for its result to serve this request: with paths for the hedges.
func (r ReduceRequest) Risk(req RiskRequest) RiskRequest {
	req.Tradable = append(slices.Clip(req.Tradable), r.Hedges...)
	return req
}

func (r ReduceRequest) measure() portfolio.Measure {
	if r.Measure == CutTail {
		return portfolio.TailLoss
	}
	return portfolio.CrisisLoss
}
