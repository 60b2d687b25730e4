package study

import (
	"context"
	"fmt"

	"github.com/tailpath/tailpath/sampler"
)

// A TradingCase is one setting of the paper's section 5.3.
type TradingCase struct {
	Alpha     float64
	Particles int // of cSMC-BP for the errors; the other sizes keep the paper's proportions to it
	Pilots    int
}

// A TradingResult compares plain SMC with cSMC-BP. Lists by step run over t = 1…19.
type TradingResult struct {
	Alpha         float64         `json:"alpha"`
	Methods       []TradingMethod `json:"methods"`
	BestUtility   float64         `json:"best_utility"`
	BestPath      []float64       `json:"best_path"`
	PosteriorMean []float64       `json:"posterior_mean"`
	Claims        []Claim         `json:"claims"`

	Ideal, Low, High []float64 `json:"-"` // Low to High is the exact 95% band
}

// A TradingMethod is one sampler's errors and the utilities that Viterbi reached on its paths.
type TradingMethod struct {
	Name          string    `json:"name"` // smc or bp
	Particles     int       `json:"particles"`
	Pilots        int       `json:"pilots"`
	MSE           []float64 `json:"mse"`
	ViterbiPaths  int       `json:"viterbi_paths"`
	UtilityMedian float64   `json:"utility_median"`
	Seconds       float64   `json:"seconds"` // CPU time a run, for both samples and Viterbi

	Utilities []float64   `json:"-"`
	Paths     [][]float64 `json:"-"` // of the first run, unweighted, for t = 0…20
	Marginals []Marginal  `json:"-"` // of the first run
}

// TradingRepeats is how many times [Trading] does its runs: once for each method.
const TradingRepeats = 2

// Trading runs both methods on one case.
func Trading(ctx context.Context, s Settings, c TradingCase) (*TradingResult, error) {
	m := newTrading(c.Alpha, s.Printed)
	exact, err := newSmoother(ctx, m.chain())
	if err != nil {
		return nil, err
	}
	path, utility, err := m.best(ctx, func(t int) []float64 { return positions(0.001)(t).Points() })
	if err != nil {
		return nil, err
	}
	result := &TradingResult{Alpha: c.Alpha, BestUtility: utility, BestPath: path[1:periods], Ideal: m.ideal[1:periods]}
	for t := 1; t < periods; t++ {
		marginal := exact.at(t)
		band := marginal.Quantiles(0.025, 0.975)
		result.PosteriorMean = append(result.PosteriorMean, marginal.Mean())
		result.Low, result.High = append(result.Low, band[0]), append(result.High, band[1])
	}
	scaled := func(paper int) int { return max(1, paper*c.Particles/2000) }
	result.Methods = []TradingMethod{
		{Name: "smc", Particles: scaled(2300), ViterbiPaths: scaled(800)},
		{Name: "bp", Particles: scaled(2000), ViterbiPaths: scaled(500), Pilots: c.Pilots},
	}
	for k := range result.Methods {
		if err := m.measure(ctx, s, &result.Methods[k], exact, result.PosteriorMean); err != nil {
			return nil, err
		}
	}
	result.Claims = tradingClaims(result.Methods[0], result.Methods[1])
	return result, nil
}

type tradingRun struct {
	means   [periods + 1]float64
	utility float64
	first   *sampler.Sample[float64] // kept by the first run alone
}

// measure fills in a method's results.
func (m *trading) measure(ctx context.Context, s Settings, method *TradingMethod, exact smoother, truth []float64) error {
	start := cpuSeconds()
	runs, err := repeat(ctx, s, fmt.Sprint(method.Name, " ", m.alpha), func(ctx context.Context, b sampler.Block) (tradingRun, error) {
		return m.run(ctx, b, method)
	})
	if err != nil {
		return err
	}
	method.Seconds = (cpuSeconds() - start) / float64(len(runs))
	method.MSE = make([]float64, len(truth))
	for _, run := range runs {
		for k, want := range truth {
			method.MSE[k] += (run.means[k+1] - want) * (run.means[k+1] - want) / float64(len(runs))
		}
		method.Utilities = append(method.Utilities, run.utility)
	}
	method.UtilityMedian = sampler.Weighted{Values: method.Utilities}.Quantiles(0.5)[0]
	first := runs[0].first
	method.Paths = unweightedPaths(first)
	for _, t := range []int{4, 12, 19} {
		bins, states := binning{truth[t-1] - 3, truth[t-1] + 3, 30}, first.At(t)[0]
		method.Marginals = append(method.Marginals, Marginal{
			Step: t, Centres: bins.centres(), Exact: exact.binned(t, bins),
			Unweighted: bins.shares(sampler.Weighted{Values: states}),
			Weighted:   bins.shares(sampler.Weighted{Values: states, Weights: first.Weights()}),
		})
	}
	return nil
}

// run draws one sample for the posterior means and a smaller one for Viterbi, on the same pilots.
func (m *trading) run(ctx context.Context, b sampler.Block, method *TradingMethod) (run tradingRun, err error) {
	o := paperOptions(method.ViterbiPaths, nil, m.printed)
	o.Keep = sampler.KeepPaths
	if method.Pilots > 0 {
		if o.Score, err = m.score(ctx, b.Rand, method.Pilots); err != nil {
			return run, err
		}
	}
	s, err := sampler.Run(ctx, b.Rand, m.model(), o)
	if err != nil {
		return run, err
	}
	if _, run.utility, err = m.best(ctx, func(t int) []float64 { return s.At(t)[0] }); err != nil {
		return run, err
	}
	o.Particles = method.Particles
	if s, err = sampler.Run(ctx, b.Rand, m.model(), o); err != nil {
		return run, err
	}
	for t, ancestors := range s.Lineage() {
		states := s.Drawn(t)[0]
		run.means[t] = s.Part(func(i int) float64 { return states[ancestors[i]] }).Mean
	}
	if b.Index == 0 {
		run.first = s
	}
	return run, nil
}

func tradingClaims(smc, bp TradingMethod) []Claim {
	lower := 0
	for k := range 7 {
		if bp.MSE[k] < smc.MSE[k] {
			lower++
		}
	}
	last := len(bp.MSE) - 1
	return []Claim{
		{"bp has the lower error on t = 1 to 7", fmt.Sprintf("at %d of 7 steps", lower), lower == 7},
		{"bp has the lower error at t = 19", fmt.Sprintf("%.2g against %.2g", bp.MSE[last], smc.MSE[last]), bp.MSE[last] < smc.MSE[last]},
		{"bp has the higher median utility", fmt.Sprintf("%.3f against %.3f", bp.UtilityMedian, smc.UtilityMedian), bp.UtilityMedian > smc.UtilityMedian},
	}
}
