package risk

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/sampler"
)

// A terminalScore is roughly the log probability of the conditions, given the market's log return x on some day, less its
// largest value. The market is sampled with it as a weak constraint, and the conditions' true probability then replaces it.
type terminalScore struct {
	scale   float64 // the nodes are even in x / (|x| + scale)
	values  curve
	mode    float64 // about where the market is on that day, given the conditions
	logPeak float64 // the largest value, before it was taken off
}

const (
	scoreReach, scoreDensity = 0.95, 80
	pilotsPerNode            = 8
	// steepestScore is the most that the score falls from node to node, so that where pilots miss, weights stay bounded.
	steepestScore, steepestWithPayoffs = 4.0, 1.0
	// widestBlur, as a share of the scale, keeps the far nodes from making any conditions look possible there.
	widestBlur = 0.3
	// Conditions whose probability is under this wherever the market may end are refused.
	leastLogProbability = -69
)

func (t *terminalScore) node(i int) float64 {
	u := float64(i)/scoreDensity - scoreReach
	return t.scale * u / (1 - math.Abs(u))
}

func (t *terminalScore) at(x float64) float64 {
	return t.values.at(max(-scoreReach, min(x/(math.Abs(x)+t.scale), scoreReach)))
}

// newScore flies pilots to each node of the score, on a constraint's day. On the horizon, a sum's direction is first aimed
// at its gradient on the pilots that matter.
func (p *problem) newScore(ctx context.Context, r *sampler.Rand, c *conditioner, last constraint) (*terminalScore, error) {
	variance := p.varianceUntil(last.day)
	t := &terminalScore{scale: max(2*math.Sqrt(variance), 0.1), values: curve{first: -scoreReach, density: scoreDensity}}
	nodes := int(math.Round(2*scoreReach*scoreDensity)) + 1
	b, s := p.straightPilots(r.Stream("market"), t, nodes, last.day, c.hasPayoffs()), p.newConditionalSimulator(c, nil)
	logPrior := make([]float64, nodes) // a heavy-tailed guess at the market's own distribution, within its last constraint
	for i := range logPrior {
		x := t.node(i)
		if logPrior[i] = -2.5 * math.Log1p(x*x/variance/4); x > 0 {
			logPrior[i] *= 2
		}
		if i > 0 && t.node(i-1) > last.high || i+1 < nodes && t.node(i+1) < last.low {
			logPrior[i] = math.Inf(-1)
		}
	}
	for path := range p.replicas() * b.paths() {
		node := max(1, path%b.paths()/pilotsPerNode)
		s.blur = append(s.blur, min((t.node(node)-t.node(node-1))/2, widestBlur*t.scale))
	}
	passes := 1
	if c.conditions[len(c.conditions)-1].series == "" && last.day == p.scenario.Horizon {
		passes = 3
	}
	for pass := range passes {
		if pass > 0 {
			s.aim(logPrior)
		}
		c.setCovariances()
		if err := s.condition(ctx, r, b, slices.Sorted(slices.Values(c.early))); err != nil {
			return nil, err
		}
	}
	steepest := steepestScore
	if c.hasPayoffs() {
		steepest = steepestWithPayoffs
	}
	t.fit(s.logW, logPrior, c.logBandUnit(), steepest)
	t.mode = max(last.low, min(t.mode, last.high))
	return t, nil
}

// logBandUnit scales the probability of the exact conditions' bands up to ordinaryBand.
func (c *conditioner) logBandUnit() (unit float64) {
	for _, d := range c.conditions {
		if d.exact {
			unit += math.Log(2 * ordinaryBand / (d.high - d.low))
		}
	}
	return unit
}

// fit averages the pilots' weights by node.
func (t *terminalScore) fit(logW, logPrior []float64, logUnit, steepest float64) {
	nodes := len(logPrior)
	values, likeliest, best := make([]float64, nodes), math.Inf(-1), math.Inf(-1)
	for i := range values {
		var own []float64
		for from := i * pilotsPerNode; from < len(logW); from += nodes * pilotsPerNode {
			own = append(own, logW[from:from+pilotsPerNode]...)
		}
		values[i] = max(floats.LogSumExp(own)-math.Log(float64(len(own)))+logUnit, lowestLogH/4)
		if values[i]+logPrior[i] > best {
			best, t.mode = values[i]+logPrior[i], t.node(i)
		}
		if !math.IsInf(logPrior[i], -1) {
			likeliest = max(likeliest, values[i])
		}
	}
	for i := 1; i < nodes; i++ {
		values[i] = max(values[i], values[i-1]-steepest)
	}
	for i := nodes - 2; i >= 0; i-- {
		values[i] = max(values[i], values[i+1]-steepest)
	}
	for i := range values {
		values[i] = min(values[i]-likeliest, 0)
	}
	t.values.values, t.logPeak = values, likeliest
}

// freeVariance returns the variance of the market's log return over the horizon.
func (p *problem) freeVariance() float64 { return p.varianceUntil(p.scenario.Horizon) }

func (p *problem) varianceUntil(days int) (total float64) {
	market := &p.model.Market
	for day, v := 0, square(market.NextSigma); day < days; day++ {
		total, v = total+v, market.Omega+market.Persistence()*v
	}
	return total
}

// pilotVariation is a typical sum of squared daily returns on the way to x: where volatility clusters, a fall brings its own.
func (p *problem) pilotVariation(x, freeVariance float64) float64 {
	market := &p.model.Market
	return freeVariance + min(0.45, 6*(market.Alpha+market.Gamma/2))*square(min(x, 0))
}

// straightPilots returns market paths that reach each node on a day, with independent noise round a straight line, and
// then move freely. If some are to be late, they make the whole move in the last half or quarter, and arrive in a storm.
func (p *problem) straightPilots(r *sampler.Rand, t *terminalScore, nodes, days int, late bool) *marketBlock {
	n, variance := nodes*pilotsPerNode, p.varianceUntil(days)
	b := &marketBlock{shocks: make([]float32, n*p.scenario.Horizon), weights: filled([]float64{}, n, 1/float64(n))}
	noise := make([]float64, p.scenario.Horizon)
	for path := range n {
		end, moving := t.node(path/pilotsPerNode), days
		if late {
			moving = max(1, days/[pilotsPerNode]int{1, 1, 1, 1, 2, 2, 4, 4}[path%pilotsPerNode])
		}
		for day := range noise {
			noise[day] = r.NormFloat64()
		}
		mean, sigma := floats.Sum(noise[:days])/float64(days), math.Sqrt(p.pilotVariation(max(end, -2), variance)/float64(days))
		v := square(p.model.Market.NextSigma)
		for day, e := range noise {
			move := sigma * (e - mean)
			if day >= days {
				move = e * math.Sqrt(v)
			} else if day >= days-moving {
				move += end / float64(moving)
			}
			b.shocks[day*n+path], v = float32(move/math.Sqrt(v)), p.model.Market.Next(v, move)
		}
	}
	b.replay(p.kernel, &p.model.Market)
	return b
}

// seriesBlur allows for the gap between nodes, and for the unknown volatility on the way, which drags on a leveraged fund.
func (s *conditionalSimulator) seriesBlur(path int, beta float64) float64 {
	end := float64(s.marketEnds[path])
	return math.Hypot(beta*s.blur[path], 0.25*(beta*beta-beta)*s.pilotVariation(end, square(s.model.Market.NextSigma)*float64(s.scenario.Horizon)))
}

// aim sets each sum's direction to its mean gradient in the log returns, over pilots weighted by their share of the scenario.
func (s *conditionalSimulator) aim(logPrior []float64) {
	const bump = 0.01
	weights := slices.Clone(s.logW)
	for path := range weights {
		weights[path] = max(weights[path], lowestLogH) + logPrior[path/pilotsPerNode%len(logPrior)] + math.Log(s.blur[path])
	}
	weights = sampler.Normalize(weights)
	s.termLoss = resized(s.termLoss, len(weights))
	meanLoss := func(t term) float64 {
		s.losses(s.termLoss, t.column, &s.shifted)
		return weightedSum(weights, s.termLoss)
	}
	for _, d := range s.shared.conditions {
		if d.series != "" {
			continue
		}
		clear(d.direction)
		for _, t := range d.terms {
			s.shiftTerm(t)
			before := meanLoss(t)
			for _, k := range t.series {
				if k == marketSeries {
					continue
				}
				for i := range s.shifted.assets[k] {
					s.shifted.assets[k][i] += bump
				}
				after := meanLoss(t)
				d.direction[k], before = d.direction[k]+t.weight*(before-after)/bump, after
			}
		}
		if size := floats.Norm(d.direction, 1); size > 0 && !math.IsInf(size, 0) {
			floats.Scale(1/size, d.direction)
		} else {
			clear(d.direction)
		}
	}
}
