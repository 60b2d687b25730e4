package main

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"

	"github.com/tailpath/tailpath/finance/garch"
)

// The yardstick is section 5.1 of the paper as a careful reader would first write it: cSMC with forward pilots,
// in float64 on one core, at the paper's sample sizes. It shares only the model's formulas with the product.
const (
	horizon, interval = 126, 5
	particles, pilots = 10_000, 1_000
	volatilityBin     = 0.005
	leastScore        = 1e-7 // the paper is silent on a particle that no pilot would save
)

var (
	paper     = garch.Paper()
	threshold = math.Log(0.6)
)

// A summary describes independent runs.
type summary struct {
	Mean float64 `json:"mean"`
	SD   float64 `json:"sd"`
}

// repeatYardstick takes the standard deviation from the quartiles, as for a normal law. The method has a rare wild run,
// which would otherwise triple the variance now and then, and flatter the product.
func repeatYardstick(runs int) summary {
	r, estimates := rand.New(rand.NewPCG(5, 1)), make([]float64, runs)
	for i := range estimates {
		estimates[i] = lrmes(r)
	}
	slices.Sort(estimates)
	quartile := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, estimates, nil) }
	return summary{Mean: stat.Mean(estimates, nil), SD: (quartile(0.75) - quartile(0.25)) / 1.349}
}

// A state is the market on some evening, with the weight of the path that led there.
type state struct{ x, variance, weight float64 }

func today() state {
	return state{variance: paper.Market.NextSigma * paper.Market.NextSigma, weight: 1}
}

func (s *state) advance(move float64) {
	s.x, s.variance = s.x+move, paper.Market.Next(s.variance, move)
}

func (s *state) bin() int { return int(math.Sqrt(s.variance) / volatilityBin) }

// An outlook gives, for one day and each bin of volatility, the chance of a further move no larger than each pilot's.
type outlook [][]tailPoint

type tailPoint struct{ move, chance float64 }

// sendPilots returns an outlook for every day on which particles are resampled.
func sendPilots(r *rand.Rand) map[int]outlook {
	outlooks := map[int]outlook{}
	for range pilots {
		path := [horizon + 1]state{today()}
		for day := range horizon {
			s := path[day]
			sigma, z := math.Sqrt(s.variance), r.NormFloat64()
			shock := z + threshold/horizon/sigma
			s.weight *= math.Exp((z*z - shock*shock) / 2)
			s.advance(sigma * shock)
			path[day+1] = s
		}
		for day := interval; day < horizon; day += interval {
			o, bin := outlooks[day], path[day].bin()
			o = append(o, make(outlook, max(0, bin+1-len(o)))...)
			o[bin] = append(o[bin], tailPoint{path[horizon].x - path[day].x, path[horizon].weight / path[day].weight})
			outlooks[day] = o
		}
	}
	for _, o := range outlooks {
		o.cumulate()
	}
	return outlooks
}

// cumulate turns each pilot's weight into the chance of a move up to its own. An empty bin takes the one below.
func (o outlook) cumulate() {
	for bin, points := range o {
		slices.SortFunc(points, func(a, b tailPoint) int { return cmp.Compare(a.move, b.move) })
		chance := 0.0
		for i := range points {
			chance += points[i].chance / float64(len(points))
			points[i].chance = chance
		}
		if points == nil && bin > 0 {
			o[bin] = o[bin-1]
		}
	}
}

func (o outlook) score(s *state) float64 {
	points := o[min(s.bin(), len(o)-1)]
	enough, _ := slices.BinarySearchFunc(points, threshold-s.x, func(p tailPoint, move float64) int { return cmp.Compare(p.move, move) })
	if enough == 0 {
		return leastScore
	}
	return max(points[enough-1].chance, leastScore)
}

type path struct {
	state
	moves [horizon]float64
}

// resample draws systematically, by weight × score, from one generation into the next.
func resample(r *rand.Rand, o outlook, from, into []path) {
	scores, total := make([]float64, len(from)), 0.0
	for i := range from {
		scores[i] = o.score(&from[i].state)
		total += from[i].weight * scores[i]
	}
	gap := total / float64(len(into))
	next, born := gap*r.Float64(), 0
	for i := range from {
		for next -= from[i].weight * scores[i]; born < len(into) && (next < 0 || i == len(from)-1); next += gap {
			into[born] = from[i]
			into[born].weight = gap / scores[i]
			born++
		}
	}
}

func lrmes(r *rand.Rand) float64 {
	outlooks := sendPilots(r)
	paths, spare := slices.Repeat([]path{{state: today()}}, particles), make([]path, particles)
	for day := range horizon - 1 {
		for i := range paths {
			p := &paths[i]
			p.moves[day] = math.Sqrt(p.variance) * r.NormFloat64()
			p.advance(p.moves[day])
		}
		if o, due := outlooks[day+1]; due {
			resample(r, o, paths, spare)
			paths, spare = spare, paths
		}
	}
	var loss, weight float64
	for i := range paths {
		p := &paths[i]
		sigma := math.Sqrt(p.variance)
		if chance := math.Erfc((p.x-threshold)/sigma/math.Sqrt2) / 2; chance > 1e-12 {
			p.moves[horizon-1] = sigma * mathext.NormalQuantile(chance*(1-r.Float64()))
			loss, weight = loss+p.weight*chance*firmLoss(r, p.moves[:]), weight+p.weight*chance
		}
	}
	return loss / weight
}

func firmLoss(r *rand.Rand, marketMoves []float64) float64 {
	firm, market := &paper.Assets[0], today()
	y, variance, q := 0.0, firm.NextSigma*firm.NextSigma, firm.DCC.NextQ
	for _, move := range marketMoves {
		rho := q.Rho()
		own := math.Sqrt(variance) * (rho*move/math.Sqrt(market.variance) + math.Sqrt(1-rho*rho)*r.NormFloat64())
		y, variance, q = y+own, firm.Next(variance, own), firm.DCC.Next(q, move, own)
		market.advance(move)
	}
	return -math.Expm1(y)
}
