package risk

import (
	"context"
	"math"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/sampler"
)

// calibratedModel is a one-factor model with an uncertain beta. With m the market's daily log return and M their sum,
//
//	X(t) = Σ log(1 + β·(eᵐ − 1)) + σ·W(t) + b·Z·M(t) − (σ²·t + b²·M(t)²)/2,
//
// where W is a standard random walk and Z one standard normal. Given the market X is normal, so no asset needs a daily loop.
type calibratedModel struct {
	*problem
	names  []string
	crisis []garch.Crisis
}

func newCalibratedModel(p *problem) *calibratedModel {
	m := &calibratedModel{problem: p}
	for _, a := range p.model.Assets {
		m.names, m.crisis = append(m.names, a.Name), append(m.crisis, *a.Crisis)
	}
	for _, a := range p.model.CrisisOnly {
		m.names, m.crisis = append(m.names, a.Name), append(m.crisis, a.Crisis)
	}
	return m
}

func (m *calibratedModel) assets() []modelledAsset {
	assets := make([]modelledAsset, len(m.names))
	for i, c := range m.crisis {
		const leastSigma = 1e-5 // a series that never moves still needs a scale
		assets[i] = modelledAsset{m.names[i], max(math.Hypot(c.Beta*m.model.Market.NextSigma, c.Sigma), leastSigma)}
	}
	return assets
}

func (m *calibratedModel) maxGain() float64 { return m.crisisMaxGain }

func (m *calibratedModel) marginal() func() assetSimulator {
	return func() assetSimulator { return &calibratedSimulator{problem: m.problem, crisis: m.crisis} }
}

func (m *calibratedModel) joint(assets []int) (func() assetSimulator, bool) {
	crisis, loadings := m.of(assets)
	mixed := newMixture(loadings)
	return func() assetSimulator {
		return &calibratedSimulator{problem: m.problem, crisis: crisis, loadings: &mixed}
	}, m.model.CrisisCorrelated()
}

// of returns some assets' parameters and the correlation of their residuals.
func (m *calibratedModel) of(assets []int) ([]garch.Crisis, garch.Loadings) {
	names, crisis := make([]string, len(assets)), make([]garch.Crisis, len(assets))
	for k, i := range assets {
		names[k], crisis[k] = m.names[i], m.crisis[i]
	}
	return crisis, m.model.CrisisLoadings(names)
}

type calibratedSimulator struct {
	*problem
	crisis   []garch.Crisis
	loadings *mixture // nil gives every asset the same draws

	market   compounding
	noise    noise
	factors  []float32   // a row for each, and then one for the current asset's own shock
	draws    [][]float32 // by asset: W(T)/√T on each path, and then Z
	walks    [][]float32 // by asset: W on the last observed day
	observed [][]float32
	scratch  []float32
}

func (s *calibratedSimulator) simulate(ctx context.Context, r *sampler.Rand, b *marketBlock, wanted []int, out []outcome, on observer) error {
	n, horizon := b.paths(), s.scenario.Horizon
	if s.draws == nil {
		s.draws, s.walks, s.observed = make([][]float32, len(s.crisis)), make([][]float32, len(s.crisis)), make([][]float32, len(s.crisis))
	}
	s.market.start(s.kernel, s.runaway, b)
	s.market.advance(horizon)
	s.drawFactors(r.Stream("ends"), 2*n)
	for _, k := range wanted {
		draws := s.factors
		if s.loadings != nil {
			s.draws[k] = s.mix(s.draws[k], k, 2*n)
			draws = s.draws[k]
		}
		o := &out[k]
		o.medians = s.market.logGrowth(o.medians, s.crisis[k].Beta)
		if o.exact = math.IsInf(s.crisisMaxGain, 1); o.exact { // E[exp(X) | market] is the compounded growth alone
			s.scratch = resized(s.scratch, n)
			s.kernel.Losses(s.scratch, o.medians, highestLogReturn)
			o.mean, o.capped = weightedSum(b.weights, s.scratch), 0
		}
		o.logReturns = s.addResiduals(o.logReturns, o.medians, k, draws[:n], math.Sqrt(float64(horizon)), draws[n:2*n])
	}
	if len(on.days) > 0 {
		return s.observe(ctx, r.Stream("days"), b, wanted, on)
	}
	return ctx.Err()
}

// observe fills in days before the horizon, each as a Brownian bridge from the last to the end.
func (s *calibratedSimulator) observe(ctx context.Context, r *sampler.Rand, b *marketBlock, wanted []int, on observer) error {
	n, horizon := b.paths(), s.scenario.Horizon
	for _, k := range wanted {
		if s.walks[k] = filled(s.walks[k], n, 0); s.loadings == nil {
			s.draws[k] = append(s.draws[k][:0], s.factors[:2*n]...)
		}
	}
	s.market.start(s.kernel, s.runaway, b)
	for _, day := range on.days {
		share := float64(day-s.market.day) / float64(horizon-s.market.day)
		keep, toEnd, spread := float32(1-share), float32(share*math.Sqrt(float64(horizon))), float32(math.Sqrt(share*float64(horizon-day)))
		s.market.advance(day)
		s.drawFactors(r, n)
		for _, k := range wanted {
			now, ever := true, true
			if on.reads != nil {
				now, ever = on.reads(k, day)
			}
			if !ever {
				continue
			}
			s.scratch = s.mix(s.scratch, k, n)
			walk, end := s.walks[k][:n], s.draws[k][:n]
			for i, e := range s.scratch[:n] {
				walk[i] = keep*walk[i] + toEnd*end[i] + spread*e
			}
			if now {
				s.scratch = s.market.logGrowth(s.scratch, s.crisis[k].Beta)
				s.observed[k] = s.addResiduals(s.observed[k], s.scratch, k, walk, 1, s.draws[k][n:])
			}
		}
		on.visit(day, s.observed)
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// addResiduals returns X for each replica on the market's day, where W is walk times unit. It turns the log growth into X's median.
func (s *calibratedSimulator) addResiduals(dst, logGrowth []float32, asset int, walk []float32, unit float64, z []float32) []float32 {
	c, n := s.crisis[asset], len(logGrowth)
	sigma, b, drag := float32(c.Sigma*unit), float32(c.BetaSD), float32(c.Sigma*c.Sigma*float64(s.market.day)/2)
	dst = resized(dst, 2*n)
	first, second, sums, walk, z := dst[:n], dst[n:][:n], s.market.sums[:n], walk[:n], z[:n]
	for i, growth := range logGrowth {
		spread := b * sums[i]
		median, residual := growth-drag-spread*spread/2, sigma*walk[i]+spread*z[i]
		logGrowth[i], first[i], second[i] = median, median+residual, median-residual
	}
	return dst[:s.replicas()*n]
}

// factorStride keeps rows from lying a power of two apart, where they would crowd the same cache sets.
func factorStride(width int) int { return width + 32 }

func (s *calibratedSimulator) drawFactors(r *sampler.Rand, width int) {
	rows := 1
	if s.loadings != nil {
		rows = s.loadings.factors
	}
	s.factors = resized(s.factors, (rows+1)*factorStride(width))
	s.noise.plain(s.kernel, r, s.factors[:rows*factorStride(width)])
}

// mix returns an asset's standard normals, correlated with the others' through the factors.
func (s *calibratedSimulator) mix(dst []float32, asset, width int) []float32 {
	if s.loadings == nil {
		return append(dst[:0], s.factors[:width]...)
	}
	dst, weights := resized(dst, width), s.loadings.weights[asset]
	if len(weights) > s.loadings.factors {
		s.kernel.Normals(&s.noise.stream, s.factors[s.loadings.factors*factorStride(width):][:width])
	}
	s.kernel.Mix(dst, s.factors, factorStride(width), weights)
	return dst
}
