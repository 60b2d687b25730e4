package risk

import (
	"context"
	"math"
	"slices"

	"github.com/tailpath/tailpath/sampler"
)

// Charts holds what pictures of a simulation need. A path is the simple returns from today to each of days 0…T.
type Charts struct {
	Market [][]float64 // paths; a heavy one may appear twice
	// EffectiveShare is the effective sample size of the priorities on days 0…T, as a share of a block's particles.
	EffectiveShare []float64
	Score          *Heat // nil if the method has no score

	paths     *marketBlock
	names     []string
	simulator func() assetSimulator
	rand      *sampler.Rand
}

// Heat is the priority score: the probability of the crisis as the method sees it, at the crisis paths' median variance that day.
type Heat struct {
	Days, Returns []float64   // rising; the returns are simple ones, from today
	Chance        [][]float64 // [day][return]
}

// Asset returns the named asset's path on each of the market's, or nil if the model has no such asset,
// or the scenario shocks more than the market. They follow the loss model.
func (c *Charts) Asset(name string) [][]float64 {
	asset := slices.Index(c.names, name)
	if asset < 0 || c.simulator == nil {
		return nil
	}
	n, out := c.paths.paths(), make([]outcome, len(c.names))
	paths, days := startPaths(n), indices(len(c.paths.shocks) / n)[1:]
	extend := func(_ int, logReturns [][]float32) { extendPaths(paths, logReturns[asset][:n]) }
	_ = c.simulator().simulate(context.Background(), c.rand.Stream("assets"), c.paths, []int{asset}, out, observer{days: days, visit: extend}) // only its context can fail it
	extendPaths(paths, out[asset].logReturns[:n])
	return paths
}

func startPaths(n int) [][]float64 {
	paths := make([][]float64, n)
	for i := range paths {
		paths[i] = []float64{0}
	}
	return paths
}

func extendPaths(paths [][]float64, logReturns []float32) {
	for i, y := range logReturns {
		paths[i] = append(paths[i], math.Expm1(float64(min(y, highestLogReturn))))
	}
}

// A fan keeps the first blocks that have paths, until there are enough to draw from.
type fan struct {
	blocks []*marketBlock
	paths  int
	full   bool
	charts *Charts // of the blocks so far, once made
}

func (f *fan) offer(b *marketBlock, wanted int) {
	if !f.full {
		f.blocks, f.paths, f.charts = append(f.blocks, b), f.paths+b.paths(), nil
		f.full = f.paths >= 8*wanted
	}
}

// pick draws paths from the blocks. It takes all there are, if they are no more than wanted.
func (f *fan) pick(r *sampler.Rand, wanted int, unweighted bool) *marketBlock {
	type place struct {
		block  *marketBlock
		column int
	}
	var places []place
	var logW []float64
	for _, b := range f.blocks {
		for i, w := range b.weights {
			places, logW = append(places, place{b, i}), append(logW, b.logEvidence+math.Log(w))
		}
	}
	if unweighted {
		clear(logW)
	}
	chosen := make([]int, min(wanted, len(places)))
	sampler.Systematic.Draw(r, sampler.Normalize(logW), chosen)
	days := len(f.blocks[0].shocks) / f.blocks[0].paths()
	picked := &marketBlock{weights: filled([]float64{}, len(chosen), 1/float64(len(chosen)))}
	for day := range days {
		for _, j := range chosen {
			picked.appendDraw(places[j].block, day*places[j].block.paths()+places[j].column)
		}
	}
	return picked
}

func (s *simulation) charts(ctx context.Context) (*Charts, error) {
	if s.fan.charts != nil {
		return s.fan.charts, nil
	}
	r := s.root.Stream("charts")
	set := s.sets[len(s.sets)-1]
	c := &Charts{rand: r}
	if s.conditioner == nil {
		c.simulator = set.simulator
	}
	c.paths = s.fan.pick(r, s.options.FanPaths, s.options.Unweighted)
	for _, t := range set.assets {
		c.names = append(c.names, t.name)
	}
	variances := s.traceMarket(c)
	if score := s.sampler.priority(); score != nil {
		c.Score = newHeat(score, c.Market, variances)
	}
	var err error
	if c.EffectiveShare, err = s.sampler.effectiveShare(ctx, r); err != nil {
		return nil, err
	}
	s.fan.charts = c
	return c, nil
}

// traceMarket works out the picked paths from their shocks, and returns their median variance on each day.
func (s *simulation) traceMarket(c *Charts) []float32 {
	b, n := c.paths, c.paths.paths()
	b.returns, c.Market = make([]float32, len(b.shocks)), startPaths(n)
	m := b.market(s.model.Market.GJR, make([]float32, n), filled([]float32{}, n, firstVariance(&s.model.Market)))
	var medians []float32
	for row := 0; row < len(b.shocks); row += n {
		medians = append(medians, slices.Sorted(slices.Values(m.V))[n/2])
		s.kernel.Drift(&m, 0, b.shocks[row:row+n], b.returns[row:row+n])
		extendPaths(c.Market, m.X)
	}
	return medians
}

// newHeat reads the score over the range of the paths.
func newHeat(score sampler.Score[float32], paths [][]float64, variances []float32) *Heat {
	const mostDays, levels = 128, 64
	var low, high float64
	for _, path := range paths {
		low, high = min(low, slices.Min(path)), max(high, min(slices.Max(path), 1))
	}
	h, x := new(Heat), sampler.Batch[float32]{xColumn: nil, vColumn: nil}
	for level := range levels {
		simple := low + (high-low)*(float64(level)+0.5)/levels
		h.Returns, x[xColumn] = append(h.Returns, simple), append(x[xColumn], float32(math.Log1p(simple)))
	}
	for day := 0; day < len(variances); day += (len(variances) + mostDays - 1) / mostDays {
		probability := make([]float64, levels)
		x[vColumn] = filled(x[vColumn], levels, variances[day])
		score(day, x, probability)
		for i, logP := range probability {
			probability[i] = math.Exp(min(logP, 0))
		}
		h.Days, h.Chance = append(h.Days, float64(day)), append(h.Chance, probability)
	}
	return h
}
