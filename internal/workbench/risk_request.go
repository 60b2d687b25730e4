package workbench

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/text"
)

// A RiskRequest states a crisis, how to simulate it, and what to price in it. Start from [DefaultRisk].
type RiskRequest struct {
	Fit   FitRequest `json:"fit"`
	Model string     `json:"model,omitempty"` // a model file, or PaperModel, instead of a fit

	Horizon   int        `json:"horizon"` // trading days
	Fall      float64    `json:"fall"`    // 0: no final condition
	Waypoints []Waypoint `json:"waypoints,omitempty"`

	Method    risk.Method `json:"method"`
	MaxGain   float64     `json:"max_gain"` // 0: no cap
	Precision float64     `json:"precision"`
	MaxPaths  int         `json:"max_paths"`
	Seed      uint64      `json:"seed"`

	Book     BookRequest      `json:"book"`
	Limit    float64          `json:"limit,omitempty"` // the crisis loss allowed, as a share of NAV; 0: none
	Replays  []portfolio.Span `json:"replays,omitempty"`
	SRISK    SRISKRequest     `json:"srisk"`
	ByWindow bool             `json:"by_window,omitempty"` // also fit on the last 2, 5 and 10 years

	// These change no figure.
	Workers int               `json:"-"`
	Charts  bool              `json:"-"` // keep what the figures need
	Partial func(*RiskResult) `json:"-"` // if set, is given the result so far after each round, to keep

	// Tradable names series that orders may add to the book, beside the market.
	Tradable []string `json:"-"`
}

// Limits of a RiskRequest.
const (
	maxWaypoints  = 64
	maxReplays    = 100
	leastMaxPaths = 64
	mostMaxPaths  = math.MaxInt32
)

const fanPaths = 200

// DefaultRisk returns the usual question: a fall of at least 40% in six months.
func DefaultRisk() RiskRequest {
	return RiskRequest{
		Horizon: 126, Fall: 0.4, Method: risk.Guided, MaxGain: risk.DefaultMaxGain,
		Precision: risk.DefaultPrecision, MaxPaths: risk.DefaultMaxPaths, Seed: 1, SRISK: defaultSRISK,
	}
}

// Args returns the flags that reproduce the request.
func (r RiskRequest) Args() []string {
	usual := DefaultRisk()
	args := slices.Concat(withFlag(nil, "model", r.Model, ""), r.Book.Args(), r.Fit.Args())
	args = withFlag(args, "horizon", strconv.Itoa(r.Horizon), strconv.Itoa(usual.Horizon))
	args = withFlag(args, "fall", FormatOrNone(r.Fall), FormatOrNone(usual.Fall))
	for _, w := range r.Waypoints {
		args = append(args, "--waypoint", w.String())
	}
	args = withFlag(args, "method", string(cmp.Or(r.Method, usual.Method)), string(usual.Method))
	args = withFlag(args, "max-gain", FormatOrNone(r.MaxGain), FormatOrNone(usual.MaxGain))
	args = withFlag(args, "precision", text.Exact(r.Precision), text.Exact(usual.Precision))
	args = withFlag(args, "max-paths", strconv.Itoa(r.MaxPaths), strconv.Itoa(usual.MaxPaths))
	args = withFlag(args, "limit", FormatOrNone(r.Limit), "none")
	for _, span := range r.Replays {
		args = append(args, "--replay", span.String())
	}
	args = append(args, r.SRISK.args()...)
	if r.ByWindow {
		args = append(args, "--by-window")
	}
	return withFlag(args, "seed", strconv.FormatUint(r.Seed, 10), "1")
}

// Validate refuses settings that are impossible whatever the data.
func (r RiskRequest) Validate() error {
	return cmp.Or(r.validateScenario(), r.validateSampling(), r.validateModel(), r.Fit.Validate(), r.Book.Validate(), r.SRISK.validate())
}

func (r RiskRequest) validateScenario() error {
	switch {
	case r.Horizon < 1 || r.Horizon > risk.MaxHorizon:
		return badFlag("horizon", "%d is not between 1 and %s trading days", r.Horizon, text.Count(risk.MaxHorizon))
	case !(r.Fall >= 0 && r.Fall < 1):
		return badFlag("fall", "%s is not below 100%%; write it like 40%% or 0.4", text.Fraction(r.Fall))
	case len(r.Waypoints) > maxWaypoints:
		return badFlag("waypoint", "%d are given; the limit is %d", len(r.Waypoints), maxWaypoints)
	case len(r.Replays) > maxReplays:
		return badFlag("replay", "%d are given; the limit is %d", len(r.Replays), maxReplays)
	case !(r.Limit >= 0):
		return badFlag("limit", "it must be a share of NAV above zero, such as 25%%")
	}
	for _, w := range r.Waypoints {
		if err := w.validate(r.Horizon); err != nil {
			return err
		}
	}
	for _, span := range r.Replays {
		if span.From == 0 || span.From >= span.To {
			return badFlag("replay", "%s must run from an earlier date to a later one", span.String())
		}
	}
	return nil
}

func (r RiskRequest) validateSampling() error {
	switch {
	case r.Method.Validate() != nil:
		return badFlag("method", "%q is not known; use guided, fp, pa, drift or rejection", r.Method)
	case !(r.MaxGain >= 0):
		return badFlag("max-gain", "it must be above zero, such as 100%%, or none")
	case !(r.Precision > 0 && r.Precision <= 1):
		return badFlag("precision", "it must be a standard error above 0 and at most 1, such as 0.001")
	case r.MaxPaths < leastMaxPaths || r.MaxPaths > mostMaxPaths:
		return badFlag("max-paths", "%d is not between %d and %s", r.MaxPaths, leastMaxPaths, text.Count(mostMaxPaths))
	}
	return nil
}

// validateModel refuses the settings of a fit beside a model that is already fitted.
func (r RiskRequest) validateModel() error {
	if r.Model == "" {
		return nil
	}
	for _, setting := range []struct {
		flag  string
		given bool
	}{
		{"from", r.Fit.From != 0}, {"window", r.Fit.Window != ""}, {"dcc", r.Fit.DCC != ""},
		{"mean", r.Fit.Mean}, {"symmetric", r.Fit.Symmetric}, {"by-window", r.ByWindow},
	} {
		if setting.given {
			return badFlag(setting.flag, "it needs a fit, and {model} is already fitted; give the price files instead")
		}
	}
	return nil
}

func (r RiskRequest) options() risk.Options {
	options := risk.Options{
		Method: r.Method, MaxGain: cmp.Or(r.MaxGain, math.Inf(1)), Precision: r.Precision,
		MaxPaths: r.MaxPaths, Seed: r.Seed, Workers: r.Workers,
	}
	if r.Charts {
		options.FanPaths = fanPaths
	}
	return options
}
