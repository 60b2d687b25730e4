package risk

import (
	"math"

	"github.com/tailpath/tailpath/sampler"
)

// Without a limit on paths from the caller, three kinds of run would take minutes, and get a lower one.

// A budget says why [Options].MaxPaths was lowered.
type budget int

const (
	fullBudget   budget = iota
	shocksBudget        // to affordablePaths
	unevenBudget        // to unevenPathDays, as no table evens the weights
)

const (
	unevenPathDays = 1 << 25
	// A fund with a beta of inverseBeta or less compounds its gains in a fall, so on a stormy date rare paths decide its mean.
	// It alone gets only the paths that a loss with this variance needs.
	inverseBeta, inverseVariance = -0.5, 0.25
)

// lowerLimit replaces the default limit on paths.
func (p *problem) lowerLimit(paths int, why budget) {
	if p.options.MaxPaths == DefaultMaxPaths && paths != DefaultMaxPaths {
		p.options.MaxPaths, p.budget = paths, why
	}
}

// affordablePaths returns how many take a few seconds of one core, so that a scenario too hard to sample ends soon.
func (p *problem) affordablePaths() int {
	const budget, ofMarketDay, ofAsset, ofPair, ofSum, ofTerm, ofPayoffTerm = 3e9, 50, 100, 20, 600, 70, 400 // nanoseconds
	if p.options.LossModel == DCC || !p.options.SkipLRMES {                                                  // each asset is then simulated day by day, to its own precision
		return DefaultMaxPaths
	}
	assets, count := float64(len(p.model.Assets)+len(p.model.CrisisOnly)), float64(len(p.conditions))
	cost := ofMarketDay*float64(p.scenario.Horizon)*2/float64(p.replicas()) + ofAsset*(assets+float64(len(p.options.Payoffs))) + ofPair*count*count
	for _, c := range p.conditions {
		if c.series != "" {
			continue
		}
		cost += ofSum + ofPair*count*count
		for name := range c.weights {
			if _, ok := p.options.Payoffs[name]; ok {
				cost += ofPayoffTerm
			}
			cost += ofTerm
		}
	}
	return max(2*p.options.MinPaths, 1024*int(min(1024, budget/cost/1024)))
}

// futile reports whether a scenario that the model all but rules out has had an eighth of its budget. Its paths cost
// several times the usual, and a finer error would lend its losses no more trust.
func (s *simulation) futile() bool {
	return s.budget == shocksBudget && s.blocks >= leastBlocks && s.kept >= 2*s.options.MinPaths && 8*s.blocks*s.blockPaths() >= s.options.MaxPaths &&
		s.market.estimate().LogEvidence-s.logBandShare < math.Log(implausible)
}

// enough reports whether an estimate can stop, and notes one that stops short because it rests on an inverse fund.
func (s *simulation) enough(name string, e sampler.Estimate, inverse bool) bool {
	if s.sampleRatio(e) <= 1 {
		return true
	}
	paths := max(inverseVariance/square(s.options.Precision), float64(s.options.MinPaths))
	if !inverse || s.options.MaxPaths != DefaultMaxPaths || float64(s.kept) < paths || s.blocks < leastBlocks {
		return false
	}
	s.cutShort = append(s.cutShort, name)
	return true
}
