// Package risk simulates what assets and books lose when the market goes through a crisis.
//
// An asset's long-run marginal expected shortfall (LRMES) is its mean loss given that the market falls by at least
// some share within a horizon. [Simulate] samples the market given that rare event, with the engine of package
// sampler, and then each asset given the market, under the model of package garch. Beside LRMES it gives the crisis
// loss under a [LossModel], which also prices a book. With no condition on the market,
// the same call gives value at risk and expected shortfall over many days.
//
// The same seed and kernel give the same digits for any number of workers and any order of the assets.
// The environment variable TAILPATH_KERNEL (go, neon, avx2 or avx512) overrides the choice of vector code.
package risk

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/kernel"
)

// Simulate returns the losses of the model's market and assets given the scenario. It samples in rounds, each asset until
// its own standard error is within the precision. If it finds too few paths that meet the scenario, that is an error.
func Simulate(ctx context.Context, model *garch.Model, scenario Scenario, options Options) (*Result, error) {
	p, err := newProblem(model, scenario, options)
	if err != nil {
		return nil, err
	}
	s, err := newSimulation(ctx, p)
	if err != nil {
		return nil, err
	}
	return s.run(ctx)
}

// A problem is a checked request, with its defaults filled in.
type problem struct {
	model    *garch.Model
	scenario Scenario
	options  Options
	kernel   kernel.Kernel

	constraints  []constraint // on the market
	conditions   []condition  // on everything else
	logBandShare float64      // the log of the exact shocks' bands, as shares of ordinaryBand

	runaway       runawayBounds // under Calibrated
	crisisMaxGain float64       // under Calibrated
	budget        budget
	notes         diag.List // on how the request was taken
}

func newProblem(model *garch.Model, scenario Scenario, options Options) (*problem, error) {
	if model == nil {
		return nil, errors.New("there is no model to simulate")
	}
	k, err := kernel.Choose()
	if err := cmp.Or(err, model.Validate(), scenario.validate(), options.validate()); err != nil {
		return nil, err
	}
	if options.Single != nil {
		if err := options.Single.validate(scenario.Horizon); err != nil {
			return nil, err
		}
	}
	p := &problem{model: model, scenario: scenario, options: options.withDefaults(), kernel: k, crisisMaxGain: cmp.Or(options.MaxGain, math.Inf(1))}
	p.runaway = newRunawayBounds(p.freeVariance())
	if model.Shocks == garch.StudentT {
		p.crisisMaxGain = p.options.MaxGain
	}
	if options.LossModel == Calibrated && !model.Calibrated() {
		p.options.LossModel = DCC
		p.notes.Add(Uncalibrated, "", "the model has no crisis parameters, so the crisis loss is that of dcc, which understates crashes; fit the prices again to get them")
	}
	err = p.splitShocks()
	if len(p.scenario.Shocks) > 0 && options.MaxPaths == 0 {
		p.lowerLimit(p.affordablePaths(), shocksBudget)
	}
	return p, err
}
