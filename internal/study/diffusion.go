package study

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/sampler"
)

// A DiffusionCase is one setting of the paper's section 5.2.
type DiffusionCase struct {
	Y30       float64 `json:"y30"`
	Sigma     float64 `json:"sigma"`
	Particles int     `json:"particles"`
	Pilots    int     `json:"pilots"`
}

// DiffusionFigures are the evidence, log p(y₃₀, y₆₀, x₉₀ | x₀), and moments given all three.
type DiffusionFigures struct {
	LogEvidence  float64 `json:"log_evidence"`
	MeanX30      float64 `json:"mean_x30"`
	MeanX60      float64 `json:"mean_x60"`
	SDX60        float64 `json:"sd_x60"`
	BelowMinusPi float64 `json:"p_x60_below_minus_pi"`
}

// A DiffusionResult is a case's runs, pooled by their evidence.
type DiffusionResult struct {
	DiffusionCase
	DiffusionFigures
	LogEvidenceSE  *float64         `json:"log_evidence_se"` // nil for a single run
	BelowMinusPiSE *float64         `json:"p_x60_below_minus_pi_se"`
	Exact          DiffusionFigures `json:"exact"`

	X60   Marginal    `json:"-"`
	Paths [][]float64 `json:"-"` // of one run, unweighted
	Score ScoreMap    `json:"-"` // of the same run
}

// A ScoreMap is the score by step and state, as a share of the step's largest.
type ScoreMap struct {
	Steps  []int
	States []float64
	Shares [][]float64 // [step][state]
}

// pathParticles bounds the run whose paths are kept, at 7 kB a particle.
const pathParticles = 5000

// Diffusion runs cSMC with backward pilots on one case, with fresh pilots in each run.
func Diffusion(ctx context.Context, s Settings, c DiffusionCase) (*DiffusionResult, error) {
	d := diffusion{c.Y30, c.Sigma, s.Printed}
	exact, err := newSmoother(ctx, d.chain())
	if err != nil {
		return nil, err
	}
	ends := exact.at(step60).Quantiles(0.0005, 0.9995)
	margin := (ends[1] - ends[0]) / 10
	bins := binning{ends[0] - margin, ends[1] + margin, 48}
	name := fmt.Sprint("diffusion ", c.Y30, c.Sigma)
	runs, err := repeat(ctx, s, name, func(ctx context.Context, b sampler.Block) (diffusionRun, error) {
		return d.run(ctx, b.Rand, c, bins)
	})
	if err != nil {
		return nil, err
	}
	result := &DiffusionResult{
		DiffusionCase: c,
		Exact:         diffusionFigures(exact.logEvidence(), exact.at(step30), exact.at(step60)),
		X60:           Marginal{Step: step60, Centres: bins.centres(), Exact: exact.binned(step60, bins)},
	}
	if err := result.pool(runs); err != nil {
		return nil, err
	}
	result.Paths, result.Score, err = d.picture(ctx, s.stream(name).Block(0), c)
	return result, err
}

func diffusionFigures(logEvidence float64, x30, x60 sampler.Weighted) DiffusionFigures {
	return DiffusionFigures{logEvidence, x30.Mean(), x60.Mean(), x60.SD(), x60.Below(-math.Pi)}
}

type diffusionRun struct {
	DiffusionFigures
	unweighted, weighted []float64 // X₆₀'s histograms
}

func (d diffusion) run(ctx context.Context, r *sampler.Rand, c DiffusionCase, bins binning) (diffusionRun, error) {
	score, err := d.score(ctx, r, c.Pilots)
	if err != nil {
		return diffusionRun{}, err
	}
	s, err := sampler.Run(ctx, r, d.model(), d.options(c.Particles, score))
	if err != nil {
		return diffusionRun{}, err
	}
	weights := s.Weights()
	x30, x60 := sampler.Weighted{Values: s.X[columnX30], Weights: weights}, sampler.Weighted{Values: s.X[columnX60], Weights: weights}
	return diffusionRun{diffusionFigures(s.LogEvidence, x30, x60), bins.shares(sampler.Weighted{Values: x60.Values}), bins.shares(x60)}, nil
}

// pool weights each run by its evidence.
func (r *DiffusionResult) pool(runs []diffusionRun) error {
	parts, logEvidence := make([]sampler.Part, len(runs)), make([]float64, len(runs))
	for k, run := range runs {
		parts[k], logEvidence[k] = sampler.Part{LogEvidence: run.LogEvidence, Mean: run.BelowMinusPi}, run.LogEvidence
	}
	below, err := sampler.Pool(parts)
	if err != nil {
		return err
	}
	r.LogEvidence, r.BelowMinusPi = below.LogEvidence, below.Mean
	r.LogEvidenceSE, r.BelowMinusPiSE = ifFinite(below.EvidenceRSE), ifFinite(below.SE)

	weights := sampler.Normalize(logEvidence)
	r.X60.Unweighted, r.X60.Weighted = make([]float64, len(r.X60.Exact)), make([]float64, len(r.X60.Exact))
	for k, run := range runs {
		r.MeanX30 += weights[k] * run.MeanX30
		r.MeanX60 += weights[k] * run.MeanX60
		floats.AddScaled(r.X60.Unweighted, 1/float64(len(runs)), run.unweighted)
		floats.AddScaled(r.X60.Weighted, weights[k], run.weighted)
	}
	variance := 0.0
	for k, run := range runs {
		variance += weights[k] * (run.SDX60*run.SDX60 + (run.MeanX60-r.MeanX60)*(run.MeanX60-r.MeanX60))
	}
	r.SDX60 = math.Sqrt(variance)
	return nil
}

// picture does one more run, which keeps the paths of X alone.
func (d diffusion) picture(ctx context.Context, r *sampler.Rand, c DiffusionCase) ([][]float64, ScoreMap, error) {
	score, err := d.score(ctx, r, c.Pilots)
	if err != nil {
		return nil, ScoreMap{}, err
	}
	o := d.options(min(c.Particles, pathParticles), score)
	o.Keep = sampler.KeepPaths
	unused := make([]float64, o.Particles)
	move := func(r *sampler.Rand, t int, x sampler.Batch[float64], logW []float64) {
		d.move(r, t, sampler.Batch[float64]{x[0], unused, unused}, logW)
	}
	s, err := sampler.Run(ctx, r, sampler.Model[float64]{Steps: step90, Move: move}, o)
	if err != nil {
		return nil, ScoreMap{}, err
	}
	return unweightedPaths(s), d.scoreMap(score), nil
}

func (d diffusion) scoreMap(score sampler.Score[float64]) ScoreMap {
	low, high := d.span(2 * math.Pi)
	low, high = math.Floor(low), math.Ceil(high)
	m := ScoreMap{States: binning{low, high, int(high - low)}.centres()}
	for t := 2; t < step90; t += 5 {
		shares := sampler.Normalize(scoreAt(score, t, m.States))
		if top := floats.Max(shares); top > 0 {
			floats.Scale(1/top, shares)
		}
		m.Steps, m.Shares = append(m.Steps, t), append(m.Shares, shares)
	}
	return m
}
