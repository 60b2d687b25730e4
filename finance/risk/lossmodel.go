package risk

import (
	"context"
	"math"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/sampler"
)

// A LossModel says how assets move in a crisis, for [Result.Crisis] and for a book. LRMES is always that of DCC.
type LossModel string

// The loss models. The empty string means DCC.
const (
	// Calibrated gives each asset the beta, the residual volatility and the doubt about that beta of its [garch.Crisis].
	// It is the one to use: its forecasts of real crashes are nearly unbiased.
	Calibrated LossModel = "calibrated"
	// DCC is the paper's GJR-GARCH with dynamic correlation. Its betas decay in a crisis, so it understates crashes.
	DCC LossModel = "dcc"
)

// A lossModel says how assets move, given the market's path. A simulator has scratch, so each worker makes its own.
type lossModel interface {
	// assets lists what it models.
	assets() []modelledAsset
	// maxGain returns the most that a gain counts for.
	maxGain() float64
	// marginal returns a maker of simulators of all the assets, for figures that concern one at a time.
	marginal() func() assetSimulator
	// joint returns a maker of simulators of some of the assets, correlated if the model knows how.
	joint(assets []int) (maker func() assetSimulator, correlated bool)
}

type modelledAsset struct {
	name  string
	sigma float64 // its daily volatility, roughly
}

// An assetSimulator draws a list of assets on the market's paths.
type assetSimulator interface {
	// simulate sets out[k] for each wanted position k in the list: all of b's paths for one replica, then for the next.
	simulate(ctx context.Context, r *sampler.Rand, b *marketBlock, wanted []int, out []outcome, on observer) error
}

// An observer is shown the log returns so far, by position in the list, on some days before the horizon.
// It does not keep them, and it changes no draw.
type observer struct {
	days  []int // rising
	visit func(day int, logReturns [][]float32)
	// reads, if set, reports whether it reads an asset on a day, and whether on that day or later. What it does not read may hold anything.
	reads func(asset, day int) (now, ever bool)
}

// replicas returns how many asset paths follow each market path. Two are antithetic, which past days do not allow.
func (p *problem) replicas() int {
	if p.options.Method == Guided && p.model.Shocks != garch.Empirical {
		return 2
	}
	return 1
}

// lossModel returns the one that the options ask for.
func (p *problem) lossModel() lossModel {
	if p.options.LossModel == Calibrated {
		return newCalibratedModel(p)
	}
	return dccModel{p}
}

// marketMaxGain returns the cap on the market's gain in a book, and wherever LRMES is left out.
func (p *problem) marketMaxGain() float64 {
	if p.options.LossModel == Calibrated {
		return min(p.crisisMaxGain, math.Expm1(p.runaway.rise))
	}
	return p.options.MaxGain
}

// ceiling returns the log return above which a gain is capped. With no cap it only keeps float32 finite.
func ceiling(maxGain float64) float32 { return float32(min(math.Log1p(maxGain), highestLogReturn)) }
