// Package study repeats the three experiments of Cai, Chen and Lin, "Resampling Strategy in Sequential Monte Carlo
// for Constrained Sampling Problems", on the project's public packages alone, and sets each beside its exact answer.
package study

import (
	"context"
	"math"

	"github.com/tailpath/tailpath/sampler"
)

// shownPaths is how many paths a figure draws, as in the paper.
const shownPaths = 50

// Settings are what the experiments have in common.
type Settings struct {
	Runs    int
	Printed bool // use the scores as the paper prints them, without the remedies
	Seed    uint64
	Workers int    // 0 is all cores
	RunDone func() // if set, is called after each run, from any goroutine
}

// repeat does the independent runs of a named method in parallel.
func repeat[R any](ctx context.Context, s Settings, name string, run func(context.Context, sampler.Block) (R, error)) ([]R, error) {
	return sampler.Blocks(ctx, s.stream(name), sampler.Round{Count: s.Runs, Workers: s.Workers},
		func(ctx context.Context, b sampler.Block) (R, error) {
			result, err := run(ctx, b)
			if err == nil && s.RunDone != nil {
				s.RunDone()
			}
			return result, err
		})
}

func (s Settings) stream(name string) *sampler.Rand { return sampler.NewRand(s.Seed).Stream(name) }

// leastESS is the share of the particles under which the paper resamples.
const leastESS = 0.3

// paperOptions resample by the effective sample size. As printed, a score has no floor.
func paperOptions(particles int, score sampler.Score[float64], printed bool) sampler.Options[float64] {
	o := sampler.Options[float64]{Particles: particles, Score: score, Resample: sampler.BelowESS(leastESS)}
	if printed {
		o.Floor = sampler.NoFloor
	}
	return o
}

// ifFinite returns nil for a spread that a single run cannot give.
func ifFinite(v float64) *float64 {
	if math.IsInf(v, 0) || math.IsNaN(v) {
		return nil
	}
	return &v
}

// A Claim is a ranking that the paper reports, and whether these runs show it too.
type Claim struct {
	Claim      string `json:"claim"`
	Found      string `json:"found"`
	Reproduced bool   `json:"reproduced"`
}

// unweightedPaths returns the first column of evenly spaced final paths: the paper's "before weight adjustment".
func unweightedPaths(s *sampler.Sample[float64]) [][]float64 {
	n := len(s.LogW)
	paths := make([][]float64, min(n, shownPaths))
	for k := range paths {
		paths[k] = s.Path(0, k*n/len(paths))
	}
	return paths
}

// A Marginal is the distribution of one step's state, as the share in each of some equal bins.
type Marginal struct {
	Step                        int
	Centres                     []float64
	Unweighted, Weighted, Exact []float64
}

// binning is equal bins from low to high.
type binning struct {
	low, high float64
	count     int
}

func (b binning) shares(s sampler.Weighted) []float64 { return s.Histogram(b.low, b.high, b.count) }

func (b binning) centres() []float64 {
	half := (b.high - b.low) / float64(2*b.count)
	return sampler.Grid{Low: b.low + half, High: b.high - half, Nodes: b.count}.Points()
}
