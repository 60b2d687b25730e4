package risk

import (
	"context"
	"math"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/parallel"
	"github.com/tailpath/tailpath/sampler"
)

// A Result holds losses given the scenario. A loss is 1 − end price / today's price, so a gain is negative.
// Standard errors are those of the simulation alone. Nothing changes a Result once it is handed out.
type Result struct {
	Method    Method
	LossModel LossModel // of Crisis and Book
	MaxGain   float64   // the cap on their gains; +Inf for none
	Kernel    string    // go, neon, avx2 or avx512
	Paths     int       // simulated for the series that needed most
	// Done is a guess at the share of the work that is done; 1 in the final result.
	Done float64

	// Probability is the probability of the scenario. Where that is under about 1e-308, only its log is left.
	Probability, ProbabilitySE, LogProbability float64

	Market Loss
	Assets []Asset // in the model's order, under DCC
	Crisis []Loss  // under the loss model: of the model's assets in order, and then of any that only it models
	Book   *Book   // nil unless asked for
	Charts *Charts // nil unless asked for

	Diagnostics diag.List // the warnings
	Warnings    []string  // the same, worded
}

// A Loss is one series' loss over the horizon.
type Loss struct {
	Name        string
	Mean, SE    float64 // an Asset's Mean is its LRMES
	CappedShare float64 // of the weight, on paths whose gain was capped
	Paths       int
	Distribution
}

// An Asset is an asset's simulated loss, beside the shortcut in common use.
type Asset struct {
	Loss
	Beta     float64 // on the first simulated day
	Shortcut float64 // 1 − (1 − fall)^Beta
}

func (s *simulation) result(ctx context.Context) (*Result, error) {
	market := s.market.estimate()
	r := &Result{
		Method:         s.options.Method,
		Kernel:         s.kernel.String(),
		Paths:          s.blocks * s.blockPaths(),
		Done:           s.progress(),
		LogProbability: min(market.LogEvidence, 0),
		Market:         s.loss(s.market, s.marketCap),
		LossModel:      s.options.LossModel,
		MaxGain:        s.sets[len(s.sets)-1].maxGain,
	}
	r.Probability = math.Exp(r.LogProbability)
	r.ProbabilitySE = r.Probability * knownOrZero(market.EvidenceRSE)
	for _, set := range s.sets {
		r.Crisis = make([]Loss, len(set.assets))
		err := parallel.For(ctx, s.options.Workers, len(r.Crisis), func(i int) error {
			r.Crisis[i] = s.loss(set.assets[i], set.maxGain)
			return nil
		})
		if err != nil {
			return nil, err
		}
		if !set.calibrated {
			r.Assets = s.withShortcuts(r.Crisis)
		}
	}
	s.pinExact(r)
	if s.book != nil {
		r.Book = s.book.snapshot()
		r.Book.Capped = map[string]float64{}
		for _, loss := range append([]Loss{r.Market}, r.Crisis...) {
			if loss.CappedShare > 0 {
				r.Book.Capped[loss.Name] = loss.CappedShare
			}
		}
	}
	r.Diagnostics = s.warnings(r)
	return r, nil
}

func (s *simulation) withShortcuts(lrmes []Loss) []Asset {
	assets := make([]Asset, len(lrmes))
	for i, loss := range lrmes {
		beta := s.model.Beta(i)
		shortcut := -math.Expm1(min(beta*math.Log1p(-s.scenario.Fall), highestLogReturn))
		assets[i] = Asset{Loss: loss, Beta: beta, Shortcut: shortcut + 0} // adding 0 clears the sign of −0
	}
	return assets
}

func (s *simulation) loss(t *accumulator, maxGain float64) Loss {
	if paths := t.blocks * s.blockPaths(); t.reported.Paths != paths {
		e := t.estimate()
		t.reported = Loss{
			Name: t.name, Mean: e.Mean, SE: knownOrZero(e.SE), Paths: paths,
			CappedShare: t.capped / t.weight, Distribution: t.histogram.distribution(maxGain),
		}
	}
	return t.reported
}

// knownOrZero clears the infinite standard error of a single run.
func knownOrZero(se float64) float64 {
	if math.IsInf(se, 0) {
		return 0
	}
	return se
}

// pool joins blocks. Until one has weight, nothing is known.
func pool(parts []sampler.Part) sampler.Estimate {
	e, err := sampler.Pool(parts)
	if err != nil {
		return sampler.Estimate{SE: math.Inf(1), LogEvidence: math.Inf(-1), EvidenceRSE: math.Inf(1)}
	}
	return e
}
