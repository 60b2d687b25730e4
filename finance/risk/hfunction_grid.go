package risk

import (
	"context"
	"math"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/kernel"
	"github.com/tailpath/tailpath/sampler"
)

// A resolution is the size of an h-function's table for one day.
type resolution struct{ columns, rows int }

// resolutions are tried in turn. The first serves all but extreme scenarios.
var resolutions = []resolution{{64, 24}, {256, 48}, {1024, 96}}

const (
	goodShare        = 0.4     // the effective sample size, as a share of the paths, at which an h-function is good enough
	mostTableSize    = 1 << 23 // cells over all days, of 8 bytes each
	trialBlocks      = 2
	resampleInterval = 8 // days between looks at the priorities, where no table is good enough alone
)

// chooseHFunction refines the table until trial paths have even weights. Failing that, it keeps the best table
// and resamples by it, in blocks of crowd particles.
func (s *normalSampler) chooseHFunction(ctx context.Context, r *sampler.Rand, crowd int) error {
	shock := steadyShock(s.market, s.horizon, s.threshold)
	bestShare := -1.0
	for i, size := range resolutions {
		grid := s.newGrid(size, shock)
		if i > 0 && grid.Cells()*s.horizon > mostTableSize {
			break
		}
		g, err := newHFunction(ctx, s.kernel, s.market.GJR, s.horizon, grid, newQuadrature(s.market.GJR, shock, i > 0))
		if err != nil {
			return err
		}
		share, err := s.try(ctx, r, g)
		if err != nil {
			return err
		}
		if share > bestShare {
			s.hFunction, s.score, bestShare = g, g.score, share
		}
		if share >= goodShare {
			return nil
		}
	}
	s.antithetic, s.size, s.every, s.belowESS = false, crowd, min(resampleInterval, 1+s.horizon/32), 0.5
	return nil
}

// try returns the effective share of a few blocks under an h-function: that of the worst, as a bad h-function shows only now and then.
func (s *normalSampler) try(ctx context.Context, r *sampler.Rand, g *hFunction) (float64, error) {
	trial, worst := *s, 1.0
	trial.hFunction, trial.size = g, guidedParticles
	var b marketBlock
	for i := range trialBlocks {
		if err := trial.run(ctx, r.Block(i), &b, kernel.MostGuidedDays, sampler.Options[float32]{}); err != nil {
			return 0, err
		}
		worst = min(worst, b.sample.ESS[len(b.sample.ESS)-1]/guidedParticles)
	}
	return worst, nil
}

// steadyShock returns the size of the shock that, met every day, just takes the market to the threshold.
// It is the scale of the shocks in a crisis.
func steadyShock(market *garch.Series, horizon int, threshold float64) float64 {
	reaches := func(shock float64) bool {
		x, v := 0.0, market.NextSigma*market.NextSigma
		for day := 0; day < horizon && x > threshold; day++ {
			r := -shock * math.Sqrt(v)
			x, v = x+r, market.Next(v, r)
		}
		return x <= threshold
	}
	shock := 0.1
	for shock < steepestShock && !reaches(shock) {
		shock *= 1.1
	}
	return shock
}

// newGrid spans the states that crisis paths pass through.
func (s *normalSampler) newGrid(size resolution, shock float64) kernel.Grid {
	fall := -s.threshold
	low, high, total := s.varianceRange(shock)
	if high < 1.5*low { // the variance hardly moves, so the cells are better spent on the distance
		size = resolution{size.columns * 4, max(size.rows/8, 4)}
	}
	// Paths wander far to either side only if the fall is within their ordinary reach.
	wander := 8 + 4*min(math.Sqrt(total), total/fall)/math.Sqrt(low)
	distance := [2]float32{float32(-wander), float32(1.25*fall/math.Sqrt(low) + wander)}
	return kernel.NewGrid(float32(s.threshold), distance, [2]float32{float32(low), float32(high)}, size.columns, size.rows)
}

// varianceRange runs from the end of a quiet spell to the peak of a storm, as far as either fits in the horizon.
// total is the variance expected over all the days.
func (s *normalSampler) varianceRange(shock float64) (low, high, total float64) {
	p, first := s.market.GJR, s.market.NextSigma*s.market.NextSigma
	const quietNews = 0.2 // as a share of an ordinary day's
	stormNews := max(p.Alpha, p.Alpha+p.Gamma) * square(3+2*shock)
	quiet, storm, usual := first, first, first
	low, high, total = first, first, first
	highestUsual := first
	for range s.horizon - 1 {
		quiet = p.Omega + (p.Beta+quietNews*(p.Alpha+p.Gamma/2))*quiet
		storm = min(p.Omega+(p.Beta+stormNews)*storm, 1e6)
		usual = p.Omega + p.Persistence()*usual
		total += usual
		low, high, highestUsual = min(low, quiet), max(high, storm), max(highestUsual, usual)
	}
	// Once a few days' moves span the fall and the horizon's whole spread, more variance changes nothing that the distance does not show.
	high = min(high, max(s.threshold*s.threshold/min(25, float64(s.horizon)), total/8, 8*highestUsual))
	return max(low, first/1000), high, total
}

// A quadrature is the trapezoid rule for a standard normal shock.
type quadrature struct{ shocks, logMass []float32 }

// newQuadrature covers the shocks of a crisis whose steady shock is given. A wide one allows for a single crash.
func newQuadrature(p garch.GJR, shock float64, wide bool) quadrature {
	const mostNodes = 160
	low, high, step := -(4.75 + 1.5*shock), 3.5, 1.0
	if wide {
		low, high, step = low-3-shock, 5, 0.75
	}
	if p.Alpha > 0 { // a leap can bring on the crisis too, as far as it raises the variance like a fall
		high += (-low - high) * p.Alpha / max(p.Alpha, p.Alpha+p.Gamma)
	}
	nodes := min(int(math.Ceil((high-low)/step))+1, mostNodes)
	step = (high - low) / float64(nodes-1)
	var q quadrature
	for j := range nodes {
		e := low + step*float64(j)
		q.shocks = append(q.shocks, float32(e))
		q.logMass = append(q.logMass, float32(sampler.NormalLogPDF(e, 0, 1)+math.Log(step)))
	}
	return q
}
