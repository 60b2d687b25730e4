package risk

import (
	"context"
	"maps"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/sampler"
)

// Given the market's path, the assets' log returns X are jointly normal. Each condition has a direction a, and its a·X is
// redrawn within range, one condition after another: the GHK simulator (Geweke, Hajivassiliou and Keane). Every asset then
// moves by its regression on those, and the path is weighted by the probability of the ranges. For one series, a picks
// it out. A sum is not linear in X, so its range is found by a search along a, as in line sampling.

// A conditioner holds what that needs. It is shared by the workers.
type conditioner struct {
	*bookColumns
	crisis     []garch.Crisis
	loadings   garch.Loadings
	conditions []directed
	// The covariance of asset k's residual on day t with condition j's is t·weights[k][2j] + M(t)·M(T)·weights[k][2j+1].
	weights [][]float32
	// Between conditions i and j it is T·walks[i][j] + M(T)²·betas[i][j].
	walks, betas [][]float64
	early        []int // the days before the horizon on which a sum's payoffs settle
	market       *mixedSampler
}

type directed struct {
	condition
	terms     []term    // in order of day
	direction []float64 // by position in the list
}

type term struct {
	column
	weight float64
}

func (p *problem) newConditioner(model *calibratedModel, columns *bookColumns) *conditioner {
	c := &conditioner{bookColumns: columns}
	c.crisis, c.loadings = model.of(columns.assets)
	for _, cond := range p.conditions {
		d := directed{condition: cond, direction: make([]float64, len(columns.all))}
		if cond.series != "" {
			d.direction[columns.listed[cond.series]] = 1
		} else {
			for _, name := range slices.Sorted(maps.Keys(cond.weights)) {
				t := term{p.newColumn(columns, name), cond.weights[name]}
				if k := t.series; t.payoff == nil && k[0] != marketSeries {
					d.direction[k[0]] = t.weight
				}
				if d.terms = append(d.terms, t); t.day < p.scenario.Horizon && !slices.Contains(c.early, t.day) {
					c.early = append(c.early, t.day)
				}
			}
			slices.SortStableFunc(d.terms, func(a, b term) int { return a.day - b.day })
		}
		c.conditions = append(c.conditions, d)
	}
	return c
}

// setCovariances follows the conditions' directions.
func (c *conditioner) setCovariances() {
	count := len(c.conditions)
	c.weights, c.walks, c.betas = make([][]float32, len(c.crisis)), make([][]float64, count), make([][]float64, count)
	for j, d := range c.conditions {
		ofWalk := c.covariances(d.direction, func(a garch.Crisis) float64 { return a.Sigma })
		ofBeta := c.covariances(d.direction, func(a garch.Crisis) float64 { return a.BetaSD })
		for k := range c.weights {
			c.weights[k] = append(c.weights[k], float32(ofWalk[k]), float32(ofBeta[k]))
		}
		for _, other := range c.conditions {
			c.walks[j], c.betas[j] = append(c.walks[j], floats.Dot(other.direction, ofWalk)), append(c.betas[j], floats.Dot(other.direction, ofBeta))
		}
	}
}

// covariances returns D·C·D·a, where C is the residuals' correlation and D holds their scales.
func (c *conditioner) covariances(a []float64, scale func(garch.Crisis) float64) []float64 {
	exposure, out := make([]float64, c.loadings.Factors), make([]float64, len(a))
	for k, row := range c.loadings.Common {
		floats.AddScaled(exposure, a[k]*scale(c.crisis[k]), row)
	}
	for k, row := range c.loadings.Common {
		s := scale(c.crisis[k])
		out[k] = s * (floats.Dot(row, exposure) + square(c.loadings.Own[k])*s*a[k])
	}
	return out
}

// setUpConditions also makes the market's sampler, which leans toward them.
func (p *problem) setUpConditions(ctx context.Context, r *sampler.Rand, model *calibratedModel, columns *bookColumns) (*conditioner, error) {
	c := p.newConditioner(model, columns)
	var scored []scoredSampler
	for _, day := range c.scoredDays(p.scenario.Horizon) {
		score, err := p.newScore(ctx, r.Stream("conditions"), c, p.constraintOn(day))
		if err != nil {
			return nil, err
		}
		if score.logPeak > leastLogProbability {
			scored = append(scored, scoredSampler{day: day, score: score})
		}
	}
	var err error
	c.market, err = p.newMixedSampler(ctx, r, scored)
	return c, err
}

// hasPayoffs reports whether a sum holds any, and so may depend on more of the market's path than its end.
func (c *conditioner) hasPayoffs() bool {
	return slices.ContainsFunc(c.conditions, func(d directed) bool {
		return slices.ContainsFunc(d.terms, func(t term) bool { return t.payoff != nil })
	})
}
