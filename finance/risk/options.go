package risk

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tailpath/tailpath/internal/parallel"
)

// A Method is a way to sample the market's crisis paths. All aim at the same answer.
type Method string

// The methods. All but Guided are the paper's.
const (
	Guided        Method = "guided"    // importance sampling with a tabulated h-function
	ForwardPilots Method = "fp"        // resampling by a score from forward pilots
	Parametric    Method = "pa"        // resampling by a closed-form score
	Drift         Method = "drift"     // a steady pull toward the fall, undone by weights
	Rejection     Method = "rejection" // plain paths, of which those in crisis are kept
)

// Methods lists the methods, the best first.
func Methods() []Method { return []Method{Guided, ForwardPilots, Parametric, Drift, Rejection} }

// Validate refuses a method that is not known. The empty string means Guided.
func (m Method) Validate() error {
	if m != "" && !slices.Contains(Methods(), m) {
		return fmt.Errorf("method %q is not known; use guided, fp, pa, drift or rejection", string(m))
	}
	return nil
}

// Defaults and limits of [Options].
const (
	DefaultMaxGain   = 1.0
	DefaultPrecision = 0.001
	DefaultMinPaths  = 1 << 14
	DefaultMaxPaths  = 1 << 25

	leastPaths, mostPaths = 64, math.MaxInt32
	mostFanPaths          = 1000
	mostSingleCells       = 1 << 26 // path-days, of 12 bytes each
)

// Options are the choices of a simulation. The zero value of each field means its default.
type Options struct {
	Method Method
	// LossModel is DCC by default. Calibrated gives way to it, with a warning, where the model has no crisis parameters.
	LossModel LossModel
	// SkipLRMES leaves [Result.Assets] out, where Calibrated has no need of them. They take most of the time.
	SkipLRMES bool
	// MaxGain is the most that a path's gain counts for: 1 is +100%, and +Inf is no cap.
	// Calibrated has no cap by default, unless the shocks are t.
	MaxGain float64
	// Precision is the standard error at which an asset's sampling stops; for a book, as a share of its gross value.
	Precision float64
	// MinPaths is the least number of crisis paths behind the quantiles. MaxPaths ends sampling, with a warning.
	MinPaths, MaxPaths int
	Seed               uint64
	Workers            int // 0 means all cores; the result does not depend on it

	// Book, if not empty, asks for [Result.Book]. It holds values by name, of the model's assets or its market.
	// A short position is negative. A name with the value 0 can be given another later.
	Book map[string]float64
	// Payoffs adds to what Book may hold. The value of one is a number of its units.
	Payoffs map[string]Payoff
	// WorstLoss asks for [Book.Worst], which takes a valuation on every day.
	WorstLoss bool
	// FanPaths, if above 0, asks for [Result.Charts] with that many paths, drawn by weight unless Unweighted is set.
	FanPaths   int
	Unweighted bool
	// Partial, if set, is given the result so far after each round but the last, on the caller's goroutine. It may keep it.
	Partial func(*Result)
	// Progress, if set, is given a guess at the share of the work that is done after each round. It costs far less than Partial.
	Progress func(done float64)
	// Single, if set, replaces sampling to a precision by one run of a fixed size, as in the paper. It has no standard errors.
	Single *Single
}

// Single sizes one run.
type Single struct {
	Particles int // market paths; under Rejection, the least that must be accepted
	Pilots    int // under ForwardPilots; 0 means the paper's 1,000
	// PrintedScore gives Parametric the score as the paper prints it, a normal with the long-run variance. It is biased.
	PrintedScore bool
}

// validate returns an error that names the first field out of range.
func (o Options) validate() error {
	switch {
	case !(o.MaxGain >= 0):
		return fmt.Errorf("max gain is %g; it must be above 0, such as 1 for 100%%", o.MaxGain)
	case !(o.Precision >= 0 && o.Precision <= 1):
		return fmt.Errorf("precision is %g; it must be a standard error above 0 and at most 1, such as 0.001", o.Precision)
	case o.MaxPaths != 0 && (o.MaxPaths < leastPaths || o.MaxPaths > mostPaths):
		return fmt.Errorf("max paths is %d; it must be from %d to %d", o.MaxPaths, leastPaths, mostPaths)
	case o.MinPaths < 0:
		return fmt.Errorf("min paths is %d; it must not be negative", o.MinPaths)
	case o.Workers < 0:
		return fmt.Errorf("workers is %d; it must be 1 or more, or 0 for all cores", o.Workers)
	case o.LossModel != "" && o.LossModel != Calibrated && o.LossModel != DCC:
		return fmt.Errorf("loss model %q is not known; use calibrated or dcc", string(o.LossModel))
	case o.FanPaths < 0 || o.FanPaths > mostFanPaths:
		return fmt.Errorf("fan paths is %d; it must be from 0 to %d", o.FanPaths, mostFanPaths)
	}
	for name, payoff := range o.Payoffs {
		if payoff.Loss == nil {
			return fmt.Errorf("the payoff %q has no Loss function", name)
		}
	}
	return o.Method.Validate()
}

func (s *Single) validate(horizon int) error {
	most := mostSingleCells / horizon
	if s.Particles < 1 || s.Particles > most {
		return fmt.Errorf("particles is %d; over %d days it must be from 1 to %d", s.Particles, horizon, most)
	}
	if s.Pilots < 0 || s.Pilots > most {
		return fmt.Errorf("pilots is %d; over %d days it must be from 1 to %d", s.Pilots, horizon, most)
	}
	return nil
}

func (o Options) withDefaults() Options {
	o.Method = cmp.Or(o.Method, Guided)
	o.LossModel = cmp.Or(o.LossModel, DCC)
	o.MaxGain = cmp.Or(o.MaxGain, DefaultMaxGain)
	o.Precision = cmp.Or(o.Precision, DefaultPrecision)
	o.MinPaths = cmp.Or(o.MinPaths, DefaultMinPaths)
	o.MaxPaths = cmp.Or(o.MaxPaths, DefaultMaxPaths)
	o.Workers = min(parallel.Workers(o.Workers), parallel.Workers(0)) // more would only take memory
	return o
}
