package study

import (
	"context"
	"math"
	"slices"

	"github.com/tailpath/tailpath/sampler"
	"github.com/tailpath/tailpath/viterbi"
)

// The trading path runs from x₀ = 0 to x₂₀ = 0, with σ_x = 0.5 and σ_y = 1.
const (
	periods = 20
	tradeSD = 0.5
)

// trading is the state space model whose log density is the utility of a path.
type trading struct {
	alpha   float64
	ideal   [periods + 1]float64
	printed bool
}

func newTrading(alpha float64, printed bool) *trading {
	m := &trading{alpha: alpha, printed: printed}
	for t := range m.ideal {
		m.ideal[t] = 25*math.Exp(-float64(t+1)/8) - 40*math.Exp(-float64(t+1)/4)
	}
	return m
}

// transition is minus the cost of the trade, (Δ² + 2α|Δ|)/(2σ_x²).
func (m *trading) transition(_ int, from, to float64) float64 {
	size := math.Abs(to - from)
	return -size * (size + 2*m.alpha) / (2 * tradeSD * tradeSD)
}

// likelihood is minus the loss from straying off the ideal path, (y_t − x)²/2.
func (m *trading) likelihood(t int, x float64) float64 {
	if t == 0 || t == periods {
		return 0
	}
	return -(m.ideal[t] - x) * (m.ideal[t] - x) / 2
}

// trade draws from the transition: its size is N(−α, σ_x²) given that it is positive.
func (m *trading) trade(r *sampler.Rand) float64 {
	if m.alpha == 0 {
		return tradeSD * r.NormFloat64()
	}
	z, _ := r.TruncatedNormal(m.alpha/tradeSD, math.Inf(1))
	return float64(2*r.IntN(2)-1) * (tradeSD*z - m.alpha)
}

func (m *trading) model() sampler.Model[float64] {
	return sampler.Model[float64]{Steps: periods, Move: sampler.Each(func(r *sampler.Rand, t int, x *float64) (logW float64) {
		switch t {
		case 0:
		case periods:
			logW, *x = m.transition(t, *x, 0), 0
		default:
			*x += m.trade(r)
			logW = m.likelihood(t, *x)
		}
		return logW
	})}
}

// score mixes the transition over pilots that are resampled at each step. As printed it is a histogram of pilots that are not.
// The paper gives no width for the bins, so they are σ_x wide.
func (m *trading) score(ctx context.Context, r *sampler.Rand, pilots int) (sampler.Score[float64], error) {
	p := sampler.BackwardPilots[float64]{
		Pilots: pilots, Strong: []int{periods}, Weak: sampler.EachScore(m.likelihood), Resample: sampler.Every(1),
		Start: func(_ *sampler.Rand, _ int, x sampler.Batch[float64], _ []float64) { clear(x[0]) },
		Back: sampler.Each(func(r *sampler.Rand, _ int, x *float64) float64 {
			*x += m.trade(r)
			return 0 // the transition is symmetric
		}),
	}
	if m.printed {
		p.Resample = sampler.Never()
		return sampler.Backward(ctx, r, p, sampler.Bins[float64]{{Width: tradeSD}})
	}
	mixture, err := sampler.BackwardMixture(ctx, r, p, m.transition)
	return sampler.Interpolate(mixture, 16), err
}

// positions covers every likely position with nodes that far apart, one of them at zero.
func positions(spacing float64) func(t int) sampler.Grid {
	const low, high = -4, 7
	return func(t int) sampler.Grid {
		if t == 0 || t == periods {
			return sampler.PinnedAt(0)
		}
		return sampler.Grid{Low: low, High: high, Nodes: int(math.Round((high-low)/spacing)) + 1}
	}
}

func (m *trading) chain() sampler.Chain {
	return sampler.Chain{Steps: periods, Transition: m.transition, Steady: true, Likelihood: m.likelihood, Grid: positions(0.01)}
}

// best returns the path of highest utility through each step's candidates, which it may reorder.
func (m *trading) best(ctx context.Context, candidates func(t int) []float64) (path []float64, utility float64, err error) {
	states := make([][]float64, periods+1)
	for t := range states {
		states[t] = candidates(t)
		slices.Sort(states[t])
		states[t] = slices.Compact(states[t])
	}
	found, err := viterbi.Best(ctx, viterbi.Trellis[float64]{
		States: states, Monotone: true,
		Move:  func(t int, from, to float64) float64 { return -m.transition(t, from, to) },
		Visit: func(t int, x float64) float64 { return -m.likelihood(t, x) },
	})
	return found.States, -found.Cost, err
}
