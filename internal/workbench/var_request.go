package workbench

import (
	"cmp"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/setting"
)

// A VaRRequest asks for value at risk and expected shortfall. Start from DefaultVaR.
type VaRRequest struct {
	Fit   FitRequest  `json:"fit,omitzero"`
	Model string      `json:"model,omitempty"` // a model file, instead of a fit
	Book  BookRequest `json:"book,omitzero"`
	Level float64     `json:"level"`
	Days  int         `json:"days"`

	Backtest   bool      `json:"backtest,omitempty"`
	Start      data.Date `json:"start,omitempty"`       // of the backtest; 0 is up to 1,000 days before the end
	Refit      int       `json:"refit,omitempty"`       // trading days between the backtest's fits
	RefitGiven bool      `json:"refit_given,omitempty"` // so that even the default holds for many series

	Seed    uint64 `json:"seed,omitempty"`
	Workers int    `json:"-"`
}

// DefaultVaR returns the request that no flag has changed.
func DefaultVaR() VaRRequest { return defaults((*VaRRequest).Settings) }

// Settings declares the request's settings.
func (r *VaRRequest) Settings() setting.List {
	return slices.Concat(r.Fit.Settings(), r.Book.Settings(), setting.List{modelSetting(&r.Model)}, r.OwnSettings(), setting.List{seedSetting(&r.Seed)})
}

// OwnSettings are those that a RiskRequest lacks.
func (r *VaRRequest) OwnSettings() setting.List {
	return append(varLevelAndDays(&r.Level, &r.Days),
		setting.Of(&r.Backtest, "backtest", setting.Switch, "test past forecasts of the value at risk against the losses that followed"),
		setting.Of(&r.Start, "start", setting.FirstDay.Or("up to 1,000 days back"), "the backtest's first day"),
		setting.Of(&r.Refit, "refit", tradingDays.Default(21), "the trading days between the backtest's fits").
			Noting(&r.RefitGiven, "21, or 63 for over 50 series"))
}

var confidenceLevel = setting.Fraction.Positive().Where(func(v float64) bool { return v >= 0.5 && v <= 0.9999 }, "is not from 50% to 99.99%; write it like 99% or 0.99")

func varLevelAndDays(level *float64, days *int) setting.List {
	return setting.List{
		setting.Of(level, "level", confidenceLevel.Default(0.99), "the probability that the value at risk is not exceeded"),
		setting.Of(days, "days", tradingDays.Default(1), "the trading days that the value at risk looks ahead"),
	}
}

// Args returns the flags that reproduce the request.
func (r VaRRequest) Args() []string { return r.Settings().Args() }

// Validate refuses settings that are impossible whatever the data.
func (r VaRRequest) Validate() error {
	switch {
	case r.Backtest && r.Model != "":
		return badFlag("backtest", "it fits past prices afresh, so it takes price files and no {model}")
	case !r.Backtest && r.Start != 0:
		return badFlag("start", "it is the first day of a backtest; add {backtest}")
	case !r.Backtest && r.Refit != DefaultVaR().Refit:
		return badFlag("refit", "it is how often a backtest fits; add {backtest}")
	}
	return cmp.Or(r.Settings().Check(), r.Fit.Validate(), r.Book.Validate())
}
