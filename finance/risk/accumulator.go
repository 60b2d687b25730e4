package risk

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/sampler"
)

// An outcome is what one series did on one block's paths.
type outcome struct {
	logReturns   []float32
	mean, capped float64   // the weighted loss, and the weight above the ceiling
	exact        bool      // the simulator has set those two, in closed form given the market
	medians      []float32 // of the log return given each market path, where that is normal
}

// An accumulator gathers one series' outcomes, in the order of their blocks.
type accumulator struct {
	name   string
	blocks int
	parts  []sampler.Part // of the blocks that have paths
	// Weights are in units of exp(logUnit), which keeps them in range however rare the crisis.
	logUnit, weight, capped float64
	histogram               histogram

	pooled   sampler.Estimate // of the first pooledOf blocks
	pooledOf int
	reported Loss
}

func newAccumulator(a modelledAsset, horizon int) *accumulator {
	scale := min(a.sigma*math.Sqrt(float64(horizon)), 0.25)
	return &accumulator{name: a.name, logUnit: math.Inf(-1), histogram: histogram{scale: float32(scale)}}
}

// add takes one block, whose weights sum to 1; it has none if no path met the scenario.
func (t *accumulator) add(logEvidence float64, weights []float64, o *outcome) {
	if t.blocks++; len(weights) == 0 {
		return
	}
	t.parts = append(t.parts, sampler.Part{LogEvidence: logEvidence, Mean: o.mean})
	if logEvidence > t.logUnit+100 {
		shrink := math.Exp(t.logUnit - logEvidence)
		floats.Scale(shrink, t.histogram.weights)
		t.logUnit, t.weight, t.capped = logEvidence, shrink*t.weight, shrink*t.capped
	}
	share := math.Exp(logEvidence - t.logUnit)
	t.weight, t.capped = t.weight+share, t.capped+share*o.capped
	t.histogram.add(o.logReturns, weights, share)
}

// estimate pools the blocks. Those without paths say nothing of the mean, but do count toward the evidence.
func (t *accumulator) estimate() sampler.Estimate {
	if t.pooledOf != t.blocks {
		empty := slices.Repeat([]sampler.Part{{LogEvidence: math.Inf(-1)}}, t.blocks-len(t.parts))
		t.pooled, t.pooledOf = pool(append(slices.Clip(t.parts), empty...)), t.blocks
	}
	return t.pooled
}
