package workbench

import (
	"strconv"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/text"
)

// A VaRRequest asks for value at risk and expected shortfall. Start from DefaultVaR.
type VaRRequest struct {
	Fit   FitRequest  `json:"fit"`
	Model string      `json:"model,omitempty"` // a model file, instead of a fit
	Book  BookRequest `json:"book"`
	Level float64     `json:"level"`
	Days  int         `json:"days"`

	Backtest bool      `json:"backtest,omitempty"`
	Start    data.Date `json:"start,omitempty"` // of the backtest; 0 is up to 1,000 days before the end
	Refit    int       `json:"refit"`           // trading days between the backtest's fits

	Seed    uint64 `json:"seed"`
	Workers int    `json:"-"`
}

// DefaultVaR returns the request that no flag has changed.
func DefaultVaR() VaRRequest { return VaRRequest{Level: 0.99, Days: 1, Refit: 21, Seed: 1} }

// Args returns the flags that reproduce the request.
func (r VaRRequest) Args() []string {
	usual, args := DefaultVaR(), append(r.Fit.Args(), r.Book.Args()...)
	args = withFlag(args, "model", r.Model, "")
	args = withFlag(args, "level", text.Fraction(r.Level), text.Fraction(usual.Level))
	args = withFlag(args, "days", strconv.Itoa(r.Days), strconv.Itoa(usual.Days))
	if r.Backtest {
		args = append(args, "--backtest")
	}
	args = withFlag(args, "start", r.Start.String(), "")
	args = withFlag(args, "refit", strconv.Itoa(r.Refit), strconv.Itoa(usual.Refit))
	return withFlag(args, "seed", strconv.FormatUint(r.Seed, 10), strconv.FormatUint(usual.Seed, 10))
}

// Validate refuses settings that are impossible whatever the data.
func (r VaRRequest) Validate() error {
	switch {
	case !(r.Level >= 0.5 && r.Level <= 0.9999):
		return badFlag("level", "%s is not from 50%% to 99.99%%; write it like 99%% or 0.99", text.Fraction(r.Level))
	case r.Days < 1 || r.Days > risk.MaxHorizon:
		return badFlag("days", "%d is not from 1 to %s", r.Days, text.Count(risk.MaxHorizon))
	case r.Refit < 1 || r.Refit > risk.MaxHorizon:
		return badFlag("refit", "%d is not from 1 to %s days", r.Refit, text.Count(risk.MaxHorizon))
	case r.Backtest && r.Model != "":
		return badFlag("backtest", "it fits past prices afresh, so it takes price files and no {model}")
	case !r.Backtest && r.Start != 0:
		return badFlag("start", "it is the first day of a backtest; add {backtest}")
	case !r.Backtest && r.Refit != DefaultVaR().Refit:
		return badFlag("refit", "it is how often a backtest fits; add {backtest}")
	}
	if err := r.Fit.Validate(); err != nil {
		return err
	}
	return r.Book.Validate()
}
