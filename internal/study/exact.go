package study

import (
	"context"

	"github.com/tailpath/tailpath/sampler"
)

// A smoother gives the exact marginals of a chain that is pinned at both ends, by forward-backward on its grids.
type smoother struct {
	chain         sampler.Chain
	ahead, behind sampler.Score[float64]
}

// newSmoother runs the quadrature both ways: the score of the chain reversed in time is its predictive density.
func newSmoother(ctx context.Context, c sampler.Chain) (smoother, error) {
	ahead, err := sampler.Quadrature(ctx, c)
	if err != nil {
		return smoother{}, err
	}
	behind, err := sampler.Quadrature(ctx, sampler.Chain{
		Steps: c.Steps, Steady: c.Steady,
		Transition: func(s int, from, to float64) float64 { return c.Transition(c.Steps-s+1, to, from) },
		Likelihood: func(s int, x float64) float64 { return c.Likelihood(c.Steps-s, x) },
		Grid:       func(s int) sampler.Grid { return c.Grid(c.Steps - s) },
	})
	return smoother{c, ahead, behind}, err
}

func (s smoother) logEvidence() float64 { return scoreAt(s.ahead, 0, s.chain.Grid(0).Points())[0] }

// at returns step t's nodes with their posterior weights.
func (s smoother) at(t int) sampler.Weighted {
	nodes := s.chain.Grid(t).Points()
	logP, before := scoreAt(s.ahead, t, nodes), scoreAt(s.behind, s.chain.Steps-t, nodes)
	for k, x := range nodes {
		logP[k] += before[k] + s.chain.Likelihood(t, x)
	}
	return sampler.Weighted{Values: nodes, Weights: sampler.Normalize(logP)}
}

// binned shares step t's posterior among bins. It spreads each node's weight over the node's own cell,
// since bins that hold unequal counts of nodes would look ragged.
func (s smoother) binned(t int, bins binning) []float64 {
	const parts = 32
	nodes := s.at(t)
	spacing := nodes.Values[1] - nodes.Values[0]
	var spread sampler.Weighted
	for k, x := range nodes.Values {
		for part := range parts {
			spread.Values = append(spread.Values, x+spacing*((float64(part)+0.5)/parts-0.5))
			spread.Weights = append(spread.Weights, nodes.Weights[k])
		}
	}
	return bins.shares(spread)
}

func scoreAt(score sampler.Score[float64], t int, states []float64) []float64 {
	logP := make([]float64, len(states))
	score(t, sampler.Batch[float64]{states}, logP)
	return logP
}
