package backtest

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/kernel"
)

// dayShocks are equally likely joint shocks of one day: ε_m and each asset's ξ. They depend on a model's parameters and not
// on its volatilities, so one set serves every day between two fits.
type dayShocks struct {
	kernel    kernel.Kernel
	market    []float32
	residuals map[string][]float32
	assets    map[string]int // positions in the model
	scratch   []float32
}

// held returns the model without the assets that a request's book does not depend on.
func held(m *garch.Model, o risk.Options) *garch.Model {
	needed := map[string]bool{}
	for name := range o.Book {
		needed[name] = true
		for _, series := range o.Payoffs[name].Series {
			needed[series] = true
		}
	}
	narrow := *m
	narrow.Assets = slices.DeleteFunc(slices.Clone(m.Assets), func(a garch.Asset) bool { return !needed[a.Name] })
	return &narrow
}

// newDayShocks returns the shocks that a request's book depends on: every past day's if they are empirical, else o.MinPaths draws.
func newDayShocks(ctx context.Context, m *garch.Model, o risk.Options) (*dayShocks, error) {
	k, err := kernel.Choose()
	if err != nil {
		return nil, err
	}
	s, narrow := &dayShocks{kernel: k, residuals: map[string][]float32{}, assets: map[string]int{}}, held(m, o)
	var assets []int
	for i, a := range m.Assets {
		if len(assets) < len(narrow.Assets) && narrow.Assets[len(assets)].Name == a.Name {
			s.assets[a.Name], assets = i, append(assets, i)
		}
	}
	if m.Shocks != garch.Empirical {
		return s, s.draw(ctx, narrow, o)
	}
	var rows [][]float32
	s.market, rows = m.PastDays(assets)
	for k, a := range narrow.Assets {
		s.residuals[a.Name] = rows[k]
	}
	return s, nil
}

// draw takes the shocks from a day's simulation of the model with no correlation to the market, and a volatility so low
// that a loss is its shock: −log(1 − loss) = loss + loss²/2 + loss³/3 to the last digit.
func (s *dayShocks) draw(ctx context.Context, m *garch.Model, o risk.Options) error {
	const sigma = 1e-3
	m.Market.NextSigma, o.Book, o.Payoffs, o.Precision = sigma, map[string]float64{m.Market.Name: 0}, nil, 1
	for i := range m.Assets {
		a := &m.Assets[i]
		a.NextSigma, a.DCC.NextQ, o.Book[a.Name] = sigma, garch.Q{{1, 0}, {0, 1}}, 0
	}
	simulated, err := risk.Simulate(ctx, m, risk.Scenario{Horizon: 1}, o)
	if err != nil {
		return err
	}
	for batch := range simulated.Book.Paths() {
		for c, name := range batch.Names {
			shocks := slices.Grow(s.residuals[name], simulated.Paths-len(s.residuals[name]))
			for _, loss := range batch.Losses[c] {
				shocks = append(shocks, -loss*(1+loss*(0.5+loss/3))/sigma)
			}
			s.residuals[name] = shocks
		}
	}
	s.market = s.residuals[m.Market.Name]
	return nil
}

// series returns σ, ρ and ξ of an asset or the market.
func (s *dayShocks) series(m *garch.Model, name string) (sigma, rho float64, residuals []float32) {
	if i, ok := s.assets[name]; ok && name != m.Market.Name {
		return m.Assets[i].NextSigma, m.Assets[i].DCC.NextQ.Rho(), s.residuals[name]
	}
	return m.Market.NextSigma, 1, s.market
}

// seriesLosses sets dst to a series' loss, 1 − exp(σ·(ρ·ε_m + √(1−ρ²)·ξ)), with gains capped as in a simulation.
func (s *dayShocks) seriesLosses(dst []float32, m *garch.Model, name string) []float32 {
	sigma, rho, residuals := s.series(m, name)
	s.kernel.Mix(dst, s.market, 0, []float32{float32(sigma * rho)})
	s.kernel.AddScaled(dst, dst, float32(sigma*math.Sqrt(1-rho*rho)), residuals)
	s.kernel.Losses(dst, dst, float32(math.Log1p(risk.DefaultMaxGain)))
	return dst
}

// eachColumn shows visit the losses of each of a book's columns, in the order of their names. It must not keep them.
func (s *dayShocks) eachColumn(m *garch.Model, o risk.Options, visit func(name string, losses []float32)) {
	n := len(s.market)
	losses, state := make([]float32, n), risk.Paths{Day: 1}
	for _, name := range slices.Sorted(maps.Keys(o.Book)) {
		payoff, ok := o.Payoffs[name]
		if !ok {
			visit(name, s.seriesLosses(losses, m, name))
			continue
		}
		for sigma, i := m.Market.NextSigma, len(state.Variance); i < n; i++ {
			state.Variance = append(state.Variance, float32(m.Market.Next(sigma*sigma, sigma*float64(s.market[i]))))
		}
		state.Names, state.Losses = payoff.Series, nil
		for _, series := range payoff.Series {
			state.Losses = append(state.Losses, s.seriesLosses(make([]float32, n), m, series))
		}
		payoff.Loss(losses, state)
		visit(name, losses)
	}
}

// paths returns the losses of a book's columns under the model's volatilities and correlations.
func (s *dayShocks) paths(m *garch.Model, o risk.Options) risk.Paths {
	p := risk.Paths{Day: 1, Weights: slices.Repeat([]float64{1 / float64(len(s.market))}, len(s.market))}
	s.eachColumn(m, o, func(name string, losses []float32) {
		p.Names, p.Losses = append(p.Names, name), append(p.Losses, slices.Clone(losses))
	})
	return p
}

// bookLoss returns the loss of the whole book.
func (s *dayShocks) bookLoss(m *garch.Model, o risk.Options) sampledLoss {
	total, scale := make([]float32, len(s.market)), largestUnits(o)
	s.eachColumn(m, o, func(name string, losses []float32) {
		s.kernel.AddScaled(total, total, float32(o.Book[name]/scale), losses)
	})
	gains := make([]float64, len(total))
	for i, loss := range total {
		gains[i] = -float64(loss) * scale
	}
	return sampledLoss{gains, func(gain float64) float64 { return 0 - gain }}
}

// largestUnits is a scale that keeps any amount of money within float32.
func largestUnits(o risk.Options) float64 {
	scale := math.SmallestNonzeroFloat64
	for _, units := range o.Book {
		scale = max(scale, math.Abs(units))
	}
	return scale
}

// bookTail is bookLoss as far as the losses beyond a level go. A book without payoffs is first ranked by its gain in
// log returns, which takes no exponential, and then valued on several times as many paths as lie beyond the level.
func (s *dayShocks) bookTail(m *garch.Model, o risk.Options, level float64) sampledLoss {
	const margin, ranked = 4, 1000
	share := margin * (1 - level)
	if len(o.Payoffs) > 0 || share > 0.25 || share*ranked < 20 {
		return s.bookLoss(m, o)
	}
	linear, scale, common := make([]float32, len(s.market)), largestUnits(o), 0.0
	for _, name := range slices.Sorted(maps.Keys(o.Book)) {
		sigma, rho, residuals := s.series(m, name)
		common += o.Book[name] / scale * sigma * rho
		s.kernel.AddScaled(linear, linear, float32(o.Book[name]/scale*sigma*math.Sqrt(1-rho*rho)), residuals)
	}
	s.kernel.AddScaled(linear, linear, float32(common), s.market)
	var sorted []float32 // some of the paths are enough to place the threshold
	for part := range slices.Chunk(linear, max(1, len(linear)/ranked)) {
		sorted = append(sorted, part[0])
	}
	slices.Sort(sorted)
	kept, threshold := []int{}, sorted[int(share*float64(len(sorted)))]
	for i, gain := range linear {
		if gain <= threshold {
			kept = append(kept, i)
		}
	}
	s.scratch = slices.Grow(s.scratch[:0], len(kept)*(len(s.residuals)+1))
	pick := func(shocks []float32) []float32 {
		s.scratch = s.scratch[:len(s.scratch)+len(kept)]
		picked := s.scratch[len(s.scratch)-len(kept):]
		for k, i := range kept {
			picked[k] = shocks[i]
		}
		return picked
	}
	near := &dayShocks{kernel: s.kernel, market: pick(s.market), residuals: map[string][]float32{}, assets: s.assets}
	for name, shocks := range s.residuals {
		near.residuals[name] = pick(shocks)
	}
	loss := near.bookLoss(m, o)
	loss.outcomes = append(loss.outcomes, slices.Repeat([]float64{math.Inf(1)}, len(linear)-len(kept))...)
	return loss
}
