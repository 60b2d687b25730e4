package workbench

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/text"
)

// A RiskRequest states a crisis, how to simulate it, and what to price in it. Start from [DefaultRisk].
type RiskRequest struct {
	Fit   FitRequest `json:"fit"`
	Model string     `json:"model,omitempty"` // a model file, or PaperModel, instead of a fit

	Horizon   int        `json:"horizon"` // trading days
	Fall      float64    `json:"fall"`    // 0: no final condition
	Waypoints []Waypoint `json:"waypoints,omitempty"`

	LossModel    risk.LossModel `json:"loss_model"`
	Method       risk.Method    `json:"method"`
	MaxGain      float64        `json:"max_gain"`                 // 0: no cap
	MaxGainGiven bool           `json:"max_gain_given,omitempty"` // so that even the default caps the calibrated model
	Precision    float64        `json:"precision"`
	MaxPaths     int            `json:"max_paths"`
	Seed         uint64         `json:"seed"`

	Book     BookRequest      `json:"book"`
	Limit    float64          `json:"limit,omitempty"` // the crisis loss allowed, as a share of NAV; 0: none
	Floor    *float64         `json:"floor,omitempty"` // a share of today's NAV
	Replays  []portfolio.Span `json:"replays,omitempty"`
	SRISK    SRISKRequest     `json:"srisk"`
	ByWindow bool             `json:"by_window,omitempty"` // also fit on the last 2, 5 and 10 years

	// These change no figure.
	Workers int               `json:"-"`
	Charts  bool              `json:"-"` // keep what the figures need
	Partial func(*RiskResult) `json:"-"` // if set, is given the result so far after each round, to keep

	// SkipLRMES saves most of the time where only the crisis loss is wanted. The assets' other figures are then zero.
	SkipLRMES bool `json:"-"`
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
func DefaultRisk() RiskRequest { return defaults((*RiskRequest).Settings) }

// Settings declares the request's settings. Each group has a form of its own.
func (r *RiskRequest) Settings() setting.List {
	return slices.Concat(setting.List{modelSetting(&r.Model)}, r.BookSettings(), r.Fit.Settings(), r.CrisisSettings(), r.SRISK.Settings(), setting.List{
		setting.Of(&r.ByWindow, "by-window", setting.Switch, "also fit on the last 2, 5 and 10 years, to show how much the window matters"),
	})
}

func modelSetting(path *string) setting.Setting {
	return setting.Of(path, "model", setting.File, `use the model in this file instead of fitting; "paper" is the built-in example`)
}

// BookSettings are those that need a book.
func (r *RiskRequest) BookSettings() setting.List {
	limit := setting.FractionOrNone.Or("none").Where(func(v float64) bool { return v > 0 }, "is not a share of NAV above zero, such as 25%")
	replay := setting.New("FROM..TO", ParseSpan, portfolio.Span.String).
		Where(func(s portfolio.Span) bool { return s.From != 0 && s.From < s.To }, "must run from an earlier date to a later one")
	return slices.Concat(setting.List{
		setting.Of(&r.Limit, "limit", limit, "the crisis loss allowed, as a share of NAV; a command that finds a breach exits with status 3"),
		setting.Of(&r.Floor, "floor", setting.Optional(navFloor, "none"), "also give the worst loss on the way, and the chance that NAV closes at or below this share of today's, as in 85%"),
	}, r.Book.Settings(), setting.List{
		setting.Many(&r.Replays, "replay", replay, "what today's values would have lost between two dates, as in 2008-09-01..2009-03-09"),
	})
}

// CrisisSettings state the crisis, and how to simulate it.
func (r *RiskRequest) CrisisSettings() setting.List {
	gain := setting.FractionOrNone.Where(func(v float64) bool { return v >= 0 }, "is not above zero; write it like 100%, or none")
	return setting.List{
		setting.Of(&r.Fall, "fall", marketFall.Default(0.4), "the least that the market has lost by the last day, or none"),
		setting.Of(&r.Horizon, "horizon", tradingDays.Default(126), "the length of the crisis in trading days; 126 is six months"),
		setting.Many(&r.Waypoints, "waypoint", setting.New("DAY:LOW..HIGH", ParseWaypoint, Waypoint.String), "bound the market's return to a day: 21:..-15% is down 15% or more on day 21"),
		setting.Of(&r.LossModel, "loss-model", setting.OneOf("MODEL", risk.Calibrated, risk.DCC).Default(risk.Calibrated).Or("calibrated"),
			"how assets move in the crisis loss and the book; the second is that of LRMES, and understates crashes"),
		setting.Of(&r.Method, "method", setting.OneOf("METHOD", risk.Methods()...).Default(risk.Guided).Or("guided"), "how paths are steered into the crisis; all but the first are the paper's"),
		setting.Of(&r.MaxGain, "max-gain", gain.Default(risk.DefaultMaxGain), "the most that a path's gain counts for, or none").
			Noting(&r.MaxGainGiven, "100% for LRMES, none for the crisis loss"),
		precisionSetting(&r.Precision, risk.DefaultPrecision),
		setting.Of(&r.MaxPaths, "max-paths", pathLimit.Default(risk.DefaultMaxPaths), "stop, with a warning, after this many paths"),
		seedSetting(&r.Seed),
	}
}

func precisionSetting(field *float64, usual float64) setting.Setting {
	precision := setting.New("SE", text.ParseFraction, text.Exact).
		Where(func(v float64) bool { return v > 0 && v <= 1 }, "is not a standard error above 0 and at most 1, such as 0.001")
	return setting.Of(field, "precision", precision.Default(usual), "sample until the standard error is at most this")
}

var (
	tradingDays = setting.Whole.Named("DAYS").Between(1, risk.MaxHorizon)
	pathLimit   = setting.Whole.Between(leastMaxPaths, mostMaxPaths)
	marketFall  = setting.FractionOrNone.Where(func(v float64) bool { return v >= 0 && v < 1 }, "is not below 100%; write it like 40% or 0.4")
	navFloor    = setting.Fraction.Where(func(v float64) bool { return v >= 0 && v < 1 }, "is not a share of today's NAV below 100%; write it like 85% or 0.85")
)

// Args returns the flags that reproduce the request.
func (r RiskRequest) Args() []string { return r.Settings().Args() }

// Validate refuses settings that are impossible whatever the data.
func (r RiskRequest) Validate() error {
	return cmp.Or(r.Settings().Check(), r.validateScenario(), r.validateModel(), r.Fit.Validate(), r.Book.Validate(), r.SRISK.validate())
}

func (r RiskRequest) validateScenario() error {
	switch {
	case len(r.Waypoints) > maxWaypoints:
		return badFlag("waypoint", "%d are given; the limit is %d", len(r.Waypoints), maxWaypoints)
	case len(r.Replays) > maxReplays:
		return badFlag("replay", "%d are given; the limit is %d", len(r.Replays), maxReplays)
	}
	for _, w := range r.Waypoints {
		if err := w.validate(r.Horizon); err != nil {
			return err
		}
	}
	return nil
}

// validateModel refuses the settings of a fit beside a model that is already fitted.
func (r RiskRequest) validateModel() error {
	if r.Model == "" {
		return nil
	}
	for _, s := range []struct {
		flag  string
		given bool
	}{
		{"from", r.Fit.From != 0}, {"window", r.Fit.Window != ""}, {"dcc", r.Fit.DCC != ""},
		{"mean", r.Fit.Mean}, {"symmetric", r.Fit.Symmetric}, {"by-window", r.ByWindow},
	} {
		if s.given {
			return badFlag(s.flag, "it needs a fit, and {model} is already fitted; give the price files instead")
		}
	}
	return nil
}

func (r RiskRequest) lossModel() risk.LossModel { return cmp.Or(r.LossModel, risk.Calibrated) }

func (r RiskRequest) options() risk.Options {
	options := risk.Options{
		LossModel: r.lossModel(), SkipLRMES: r.SkipLRMES, Method: r.Method, Precision: r.Precision,
		MaxPaths: r.MaxPaths, Seed: r.Seed, Workers: r.Workers,
	}
	if r.MaxGainGiven || r.MaxGain != risk.DefaultMaxGain {
		options.MaxGain = cmp.Or(r.MaxGain, math.Inf(1))
	}
	if r.Charts {
		options.FanPaths = fanPaths
	}
	return options
}
