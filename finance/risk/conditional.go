package risk

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/sampler"
)

// A conditionalSimulator is a bookSimulator whose assets meet the conditions. Its paths are the market's, once for each replica.
type conditionalSimulator struct {
	*bookSimulator
	shared *conditioner

	// blur, by path, is set for pilots alone: noise of that size is added to each condition, and no path is ruled out.
	blur []float64

	free       map[int]*snapshot // the paths as drawn, on the horizon and the early days
	cholesky   []float64         // [path][i][j], of the conditions' covariance; a row of zeros is settled by those before it
	drawn      [][]float64       // [condition][path]: the standard normals behind a·X, as first drawn
	moves      [][]float64       // and what was added to them
	logW       []float64
	logScores  []float64 // by market path
	marketEnds []float32
	rows       []float32 // [2·condition + 0 or 1][path]: what conditioner.weights multiply
	rowsDay    int
	lambda     []float64 // [path][condition]
	shifted    snapshot
	termLoss   []float32
	mixed      []float32
	search     lineSearch
}

func (p *problem) newConditionalSimulator(c *conditioner, shares []float64) *conditionalSimulator {
	count := len(c.conditions)
	return &conditionalSimulator{
		bookSimulator: p.newBookSimulator(c.bookColumns, shares), shared: c, free: map[int]*snapshot{},
		drawn: make([][]float64, count), moves: make([][]float64, count), shifted: snapshot{assets: make([][]float32, len(c.all))},
	}
}

// simulate reweights the report and the block, and fills the book's columns. The assets' ends are left in s.ends.
func (s *conditionalSimulator) simulate(ctx context.Context, r *sampler.Rand, b *marketBlock, daily bool, report *blockReport) error {
	days := s.observedDays(daily)
	if err := s.condition(ctx, r, b, days); err != nil {
		return err
	}
	n := b.paths()
	s.logScores = s.shared.market.logScores(s.logScores, b)
	for i, w := range report.weights {
		s.logW[i] += math.Log(w) - s.logScores[i%n]
	}
	if floats.Max(s.logW) < lowestLogH {
		report.weights, report.logEvidence = report.weights[:0], math.Inf(-1)
		return nil
	}
	report.logEvidence += floats.LogSumExp(s.logW)
	copy(report.weights, sampler.Normalize(s.logW))
	s.begin(daily, report)
	visit := func() {
		for k, days := range s.readOn {
			if len(days) > 0 || s.now.day == s.scenario.Horizon {
				s.shift(s.now.assets[k], s.now.assets[k], k, &s.now)
			}
		}
		s.value(&report.book)
	}
	if len(days) == 0 {
		visit()
	} else if err := s.walk(ctx, r, b, days, s.readsValued, visit); err != nil { // the same draws again
		return err
	}
	for k := range s.ends {
		s.ends[k].exact = false
	}
	clear(b.weights)
	for i, w := range report.weights {
		b.weights[i%n] += w
	}
	b.logEvidence = report.logEvidence
	return s.finish(report)
}

// condition draws the assets freely, and then works out each path's moves and log weight.
func (s *conditionalSimulator) condition(ctx context.Context, r *sampler.Rand, b *marketBlock, days []int) error {
	if len(s.shared.early) == 0 {
		days = nil
	}
	if err := s.walk(ctx, r, b, days, s.readsValued, s.keep); err != nil {
		return err
	}
	paths := s.replicas() * b.paths()
	s.logW, s.marketEnds = filled(s.logW, paths, 0), append(s.marketEnds[:0], s.now.logReturns...)
	s.factorize(paths)
	r = r.Stream("conditions")
	for j, d := range s.shared.conditions {
		if d.series != "" {
			s.drawSeries(r, j)
		} else {
			s.drawSum(r, j)
		}
	}
	s.solve()
	for j, d := range s.shared.conditions {
		if d.series == "" && s.blur == nil {
			s.search.values = s.sumReturns(s.search.values, j)
			for i, value := range s.search.values {
				if !(d.low <= value && value <= d.high) {
					s.logW[i] = math.Inf(-1)
				}
			}
		}
	}
	return ctx.Err()
}

// keep remembers the day's paths, if a condition looks at them.
func (s *conditionalSimulator) keep() {
	if s.now.day == s.scenario.Horizon {
		s.free[s.now.day] = &s.now
		return
	}
	if !slices.Contains(s.shared.early, s.now.day) {
		return
	}
	kept := &snapshot{marketState{day: s.now.day, logReturns: slices.Clone(s.now.logReturns), variances: slices.Clone(s.now.variances)}, make([][]float32, len(s.all))}
	for _, d := range s.shared.conditions {
		for _, t := range d.terms {
			for _, k := range t.series {
				if t.day == kept.day && k != marketSeries && kept.assets[k] == nil {
					kept.assets[k] = slices.Clone(s.now.assets[k])
				}
			}
		}
	}
	s.free[kept.day] = kept
}

// factor returns a path's Cholesky factor, row after row.
func (s *conditionalSimulator) factor(path int) []float64 {
	size := len(s.moves) * len(s.moves)
	return s.cholesky[path*size:][:size]
}

// factorize sets each path's Cholesky factor, and the standard normals behind its free draw.
func (s *conditionalSimulator) factorize(paths int) {
	const rankTolerance = 1e-8
	c, count := s.shared, len(s.moves)
	s.cholesky = filled(s.cholesky, paths*count*count, 0)
	for j, d := range c.conditions {
		s.drawn[j], s.moves[j] = filled(s.drawn[j], paths, 0), filled(s.moves[j], paths, 0)
		for k, a := range d.direction {
			if o := &s.ends[k]; a != 0 {
				for from := 0; from < paths; from += len(o.medians) {
					for i, median := range o.medians {
						s.drawn[j][from+i] += a * float64(o.logReturns[from+i]-median)
					}
				}
			}
		}
	}
	for path, end := range s.now.logReturns {
		l := s.factor(path)
		for i := range count {
			row := l[i*count:][:i+1]
			for j := range row {
				covariance := float64(s.scenario.Horizon)*c.walks[i][j] + square(float64(end))*c.betas[i][j]
				rest := covariance - floats.Dot(row[:j], l[j*count:][:j])
				switch pivot := l[j*count+j]; {
				case j == i && rest > rankTolerance*covariance:
					row[i] = math.Sqrt(rest)
				case j < i && pivot > 0:
					row[j] = rest / pivot
				}
			}
			for j := range i {
				s.drawn[i][path] -= row[j] * s.drawn[j][path]
			}
			if row[i] > 0 {
				s.drawn[i][path] /= row[i]
			} else {
				s.drawn[i][path] = 0
			}
		}
	}
}

// drawSeries redraws the normal of a condition on one series within its range.
func (s *conditionalSimulator) drawSeries(r *sampler.Rand, j int) {
	d, count := &s.shared.conditions[j], len(s.moves)
	asset := s.listed[d.series]
	low, high := math.Log1p(max(d.low, -1)), math.Log1p(d.high)
	for path, x := range s.ends[asset].logReturns {
		row := s.factor(path)[j*count:]
		mean, sd := float64(x)-row[j]*s.drawn[j][path], row[j]
		for i := range j {
			mean += row[i] * s.moves[i][path]
		}
		if s.blur != nil {
			sd = math.Hypot(sd, s.seriesBlur(path, s.shared.crisis[asset].Beta))
		}
		if sd == 0 { // the market and the earlier conditions leave it no freedom
			slack := 0.0
			if d.exact {
				slack, s.logW[path] = exactBand, s.logW[path]+math.Log(pinnedBand/exactBand)
			}
			if mean < low-slack || mean > high+slack {
				s.logW[path] = math.Inf(-1)
			}
			continue
		}
		z, logMass := r.TruncatedNormal((low-mean)/sd, (high-mean)/sd)
		s.setNormal(j, path, z*row[j]/sd, logMass)
	}
}

func (s *conditionalSimulator) setNormal(j, path int, z, logW float64) {
	if s.logW[path] += logW; logW > lowestLogH && s.factor(path)[j*len(s.moves)+j] > 0 {
		s.moves[j][path] = z - s.drawn[j][path]
	} else if !(logW > lowestLogH) {
		s.logW[path] = math.Inf(-1)
	}
}

// solve turns the moves into the regression's multipliers, λ = L⁻ᵀ·moves.
func (s *conditionalSimulator) solve() {
	count := len(s.moves)
	s.lambda, s.rowsDay = resized(s.lambda, count*len(s.logW)), 0
	for path := range s.logW {
		l, lambda := s.factor(path), s.lambda[path*count:][:count]
		for j := count - 1; j >= 0; j-- {
			if lambda[j] = 0; l[j*count+j] == 0 {
				continue
			}
			rest := s.moves[j][path]
			for i := j + 1; i < count; i++ {
				rest -= l[i*count+j] * lambda[i]
			}
			lambda[j] = rest / l[j*count+j]
		}
	}
}

// shift sets dst to an asset's free log returns on a snapshot's day, moved by its regression on the conditions.
func (s *conditionalSimulator) shift(dst, free []float32, asset int, at *snapshot) {
	paths, count := len(s.logW), len(s.moves)
	if s.rowsDay != at.day {
		s.rowsDay, s.rows = at.day, resized(s.rows, 2*count*paths)
		for path := range paths {
			both := float64(at.logReturns[path] * s.marketEnds[path])
			for j, lambda := range s.lambda[path*count:][:count] {
				s.rows[2*j*paths+path], s.rows[(2*j+1)*paths+path] = float32(lambda*float64(at.day)), float32(lambda*both)
			}
		}
	}
	s.mixed = resized(s.mixed, paths)
	s.kernel.Mix(s.mixed, s.rows, paths, s.shared.weights[asset])
	s.kernel.AddScaled(dst, free, 1, s.mixed)
}

// shiftTerm leaves what a term depends on in s.shifted.
func (s *conditionalSimulator) shiftTerm(t term) {
	free := s.free[t.day]
	s.shifted.marketState = free.marketState
	for _, k := range t.series {
		if k != marketSeries {
			s.shifted.assets[k] = resized(s.shifted.assets[k], len(s.logW))
			s.shift(s.shifted.assets[k], free.assets[k], k, free)
		}
	}
}

// sumReturns returns a sum's return on each path, at the multipliers last solved for.
func (s *conditionalSimulator) sumReturns(dst []float64, j int) []float64 {
	dst, s.termLoss = filled(dst, len(s.logW), 0), resized(s.termLoss, len(s.logW))
	for _, t := range s.shared.conditions[j].terms {
		s.shiftTerm(t)
		s.losses(s.termLoss, t.column, &s.shifted)
		for i, loss := range s.termLoss[:len(dst)] {
			dst[i] -= t.weight * float64(loss)
		}
	}
	return dst
}
