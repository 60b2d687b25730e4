package risk

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tailpath/tailpath/sampler"
)

const (
	// leastBlocks is how many independent blocks a standard error rests on.
	leastBlocks = 32
	// previewBlocks is the size of the first round, which is only for showing something at once.
	previewBlocks = 4
	// probabilityRSE is the relative standard error to which Guided takes the probability, so that it is good to 1%.
	probabilityRSE = 0.003
	// Under conditions no mean has a closed form, so the assets and the probability are allowed this many times the error.
	conditionalLeeway = 3
)

// A simulation samples a problem in rounds of blocks. Only the ends of the rounds, which are fixed, can stop a series.
type simulation struct {
	*problem
	root    *sampler.Rand
	sampler marketSampler
	workers []*worker
	reports []blockReport // reused by each batch

	blocks      int
	kept        int // paths that met the scenario
	weights     weightHealth
	market      *accumulator
	inverse     []bool         // by asset of the calibrated model
	cutShort    []string       // the inverse funds, and the book that holds one, that stopped short of the precision
	marketCap   float64        // on the gain in its own loss
	sets        []*marginalSet // of LRMES, of the crisis loss, or both in that order
	columns     *bookColumns
	book        *bookAccumulator
	conditioner *conditioner // nil without conditions
	fan         *fan
}

// A marginalSet gathers the losses of one model's assets, each on its own.
type marginalSet struct {
	maxGain    float64
	calibrated bool    // and so the precision is a share of the mean end price, where that is above today's
	leeway     float64 // the multiple of the precision that will do
	simulator  func() assetSimulator
	assets     []*accumulator
	active     []int // those that are still being sampled
}

func (p *problem) newMarginalSet(model lossModel) *marginalSet {
	set := &marginalSet{maxGain: model.maxGain(), leeway: 1, simulator: model.marginal()}
	if len(p.conditions) > 0 {
		set.leeway = conditionalLeeway
	}
	for _, a := range model.assets() {
		set.assets = append(set.assets, newAccumulator(a, p.scenario.Horizon))
	}
	set.active = indices(len(set.assets))
	return set
}

// estimate returns an asset's, with the error that is held against the precision.
func (set *marginalSet) estimate(asset int) sampler.Estimate {
	e := set.assets[asset].estimate()
	if set.calibrated {
		e.SE /= max(1, 1-e.Mean) * set.leeway
	}
	return e
}

func newSimulation(ctx context.Context, p *problem) (*simulation, error) {
	market := modelledAsset{p.model.Market.Name, p.model.Market.NextSigma}
	s := &simulation{problem: p, root: sampler.NewRand(p.options.Seed), market: newAccumulator(market, p.scenario.Horizon)}
	model, setUp := p.lossModel(), s.root.Stream("set-up")
	columns, err := p.newBookColumns(model)
	if err != nil {
		return nil, err
	}
	s.columns = columns
	if s.constraints, err = p.scenario.constraints(); err != nil {
		return nil, err
	}
	calibrated, ok := model.(*calibratedModel)
	if ok {
		for _, c := range calibrated.crisis {
			s.inverse = append(s.inverse, c.Beta <= inverseBeta)
		}
	}
	if ok && len(p.conditions) > 0 {
		if s.conditioner, err = p.setUpConditions(ctx, setUp, calibrated, columns); err != nil {
			return nil, err
		}
		s.sampler = s.conditioner.market
	} else if s.sampler, err = p.newMarketSampler(ctx, setUp); err != nil {
		return nil, err
	}
	if c, ok := s.sampler.(*constrainedSampler); ok && c.resample {
		p.lowerLimit(max(2*DefaultMinPaths, unevenPathDays/p.scenario.Horizon), unevenBudget)
	}
	s.sets, s.marketCap = []*marginalSet{p.newMarginalSet(model)}, p.marketMaxGain()
	if s.sets[0].calibrated = p.options.LossModel == Calibrated; s.sets[0].calibrated && !p.options.SkipLRMES {
		s.sets, s.marketCap = slices.Insert(s.sets, 0, p.newMarginalSet(dccModel{p})), p.options.MaxGain
	}
	if len(p.options.Book) > 0 {
		if s.book, err = p.newBookAccumulator(columns); err != nil {
			return nil, err
		}
	}
	if p.options.FanPaths > 0 {
		s.fan = new(fan)
	}
	return s, nil
}

func (s *simulation) blockPaths() int { return s.sampler.particles() * s.replicas() }

func (s *simulation) run(ctx context.Context) (*Result, error) {
	mostBlocks := max(1, s.options.MaxPaths/s.blockPaths())
	for {
		if err := s.sampleUpTo(ctx, min(s.nextStop(), mostBlocks)); err != nil {
			return nil, err
		}
		if s.hopeless() {
			return nil, contradiction(s.scenario.Shocks)
		}
		if s.retire() || s.blocks == mostBlocks {
			break
		}
		if s.futile() {
			s.options.MaxPaths = s.blocks * s.blockPaths()
			break
		}
		if s.options.Progress != nil && s.hasEstimate() {
			s.options.Progress(s.progress())
		}
		if s.options.Partial != nil && s.hasEstimate() {
			partial, err := s.resultWithCharts(ctx, false)
			if err != nil {
				return nil, err
			}
			s.options.Partial(partial)
		}
	}
	if !s.hasEstimate() {
		return nil, s.noPathError(ctx)
	}
	s.reports, s.workers = nil, nil // to make room for the distributions
	return s.resultWithCharts(ctx, true)
}

func (s *simulation) resultWithCharts(ctx context.Context, final bool) (r *Result, err error) {
	if r, err = s.result(ctx); err != nil {
		return nil, err
	}
	if final {
		r.Done, r.Diagnostics = 1, append(r.Diagnostics, s.samplingWarnings()...)
	}
	r.Warnings = r.Diagnostics.Strings()
	if s.fan != nil {
		r.Charts, err = s.charts(ctx)
	}
	return r, err
}

// nextStop returns the number of blocks at the end of the next round. Rounds grow by an eighth, so little is overshot.
func (s *simulation) nextStop() int {
	switch {
	case s.options.Single != nil:
		return s.blocks + 1
	case s.blocks == 0:
		return previewBlocks
	case s.blocks < leastBlocks:
		return leastBlocks
	case 2*s.blocks*s.blockPaths() <= s.options.MinPaths: // nothing can stop before then
		return 2 * s.blocks
	}
	return s.blocks + max(8, s.blocks/64*8)
}

// retire stops the series that are known well enough, and reports whether all are.
func (s *simulation) retire() bool {
	if single := s.options.Single; single != nil {
		return s.options.Method != Rejection || s.kept >= single.Particles
	}
	done := s.marketSampleRatio() <= 1
	for _, set := range s.sets {
		set.active = slices.DeleteFunc(set.active, func(i int) bool {
			return s.enough(set.assets[i].name, set.estimate(i), set.calibrated && s.inverse[i])
		})
		done = done && len(set.active) == 0
	}
	if s.bookIsActive() {
		inverse := s.inverse != nil && slices.ContainsFunc(s.book.assets, func(i int) bool { return s.inverse[i] })
		s.book.finished = s.blocks >= s.worstBlocks() && s.enough("the book", s.book.estimate(), inverse)
	}
	return done && !s.bookIsActive()
}

// sampleRatio returns how many times more blocks an estimate needs; 1 or less if it is good enough.
func (s *simulation) sampleRatio(e sampler.Estimate) float64 {
	return max(square(e.SE/s.options.Precision), float64(s.options.MinPaths)/float64(s.kept),
		float64(leastBlocks)/float64(s.blocks), trustedBlocks/e.EffectiveBlocks)
}

func (s *simulation) marketSampleRatio() float64 {
	e := s.market.estimate()
	if s.options.Method == Guided {
		return max(s.sampleRatio(e), square(e.EvidenceRSE/s.probabilityTarget()))
	}
	return s.sampleRatio(e)
}

func (s *simulation) probabilityTarget() float64 {
	if slices.ContainsFunc(s.scenario.Shocks, Shock.exact) { // it then has no meaning
		return math.Inf(1)
	}
	return probabilityRSE * s.sets[0].leeway
}

// progress guesses the share of the work that is done, counting each series' blocks alike.
func (s *simulation) progress() float64 {
	most := float64(s.options.MaxPaths) / float64(s.blocks*s.blockPaths())
	var done, left float64
	count := func(series, blocks int, sampleRatio float64) {
		work := float64(series) * float64(blocks)
		done, left = done+work, left+work*max(0, min(sampleRatio, most)-1)
	}
	count(1, s.blocks, s.marketSampleRatio())
	for _, set := range s.sets {
		for i, t := range set.assets {
			count(1, t.blocks, s.sampleRatio(set.estimate(i)))
		}
	}
	if s.book != nil {
		count(len(s.book.names), len(s.book.parts), s.sampleRatio(s.book.estimate()))
	}
	return done / (done + left)
}

// hasEstimate reports whether enough blocks have paths for a mean and, unless the run is single, its error.
func (s *simulation) hasEstimate() bool {
	if s.options.Single != nil {
		return s.kept > 0
	}
	return !math.IsInf(s.market.estimate().SE, 1)
}

func (s *simulation) noPathError(ctx context.Context) error {
	if s.conditioner != nil {
		return contradiction(s.scenario.Shocks)
	}
	found, remedy := "no crisis path", "use the guided method, or allow more paths"
	if s.kept > 0 {
		found = "too few crisis paths for an estimate"
	}
	if s.options.Method == Guided {
		remedy = "choose a milder scenario"
	}
	missed := ""
	if constrained, ok := s.sampler.(*constrainedSampler); ok {
		missed = constrained.firstMissed(ctx, s.root.Stream("hurdle"))
	}
	return fmt.Errorf("%s found %s among %d paths%s; %s", s.options.Method, found, s.blocks*s.blockPaths(), missed, remedy)
}

func square(x float64) float64 { return x * x }
