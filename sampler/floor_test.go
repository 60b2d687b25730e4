package sampler_test

import (
	"math"
	"testing"

	"github.com/tailpath/tailpath/sampler"
)

// walkAbove is a random walk that must end above goal. Its last step is drawn given that it does.
func walkAbove(steps int, goal float64) sampler.Model[float64] {
	return sampler.Model[float64]{Steps: steps, Move: sampler.Each(func(r *sampler.Rand, t int, x *float64) (logW float64) {
		z := 0.0
		if t == steps {
			z, logW = r.TruncatedNormal(goal-*x, math.Inf(1))
		} else if t > 0 {
			z = r.NormFloat64()
		}
		*x += z
		return logW
	})}
}

func evidenceRatios(t *testing.T, m sampler.Model[float64], o options, truth float64) []float64 {
	ratios := make([]float64, 40)
	for run := range ratios {
		ratios[run] = math.Exp(must(sampler.Run(t.Context(), sampler.NewRand(1).Block(run), m, o)).LogEvidence) / truth
	}
	return ratios
}

func TestTheFloorSavesPathsThatAScoreWronglyRulesOut(t *testing.T) {
	onlyUp := sampler.EachScore(func(_ int, x float64) float64 {
		if x < 0 {
			return math.Inf(-1)
		}
		return 0
	})
	o := options{Particles: 1000, Score: onlyUp, Resample: sampler.Every(1)}
	averages(t, "with the floor", evidenceRatios(t, walkAbove(2, 0), o, 0.5), 1)
	o.Floor = sampler.NoFloor
	averages(t, "without it", evidenceRatios(t, walkAbove(2, 0), o, 0.5), 0.75) // both steps end above 0 with the probability 3/8
}

func TestTheFloorDoesNotHoldBackAVeryRareEvent(t *testing.T) {
	skipIfShort(t)
	const steps, goal = 100, 90.0
	exact := sampler.EachScore(func(t int, x float64) float64 { return sampler.NormalLogCDF((x - goal) / math.Sqrt(float64(steps-t))) })
	truth := math.Erfc(9/math.Sqrt2) / 2 // 1.1e-19
	ratios := evidenceRatios(t, walkAbove(steps, goal), options{Particles: 1000, Score: exact}, truth)
	averages(t, "evidence over the truth", ratios, 1)
	if sd := (sampler.Weighted{Values: ratios}).SD(); sd > 1 {
		t.Errorf("one run's evidence varies by %.0f%%", 100*sd)
	}
}
