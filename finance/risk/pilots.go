package risk

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tailpath/tailpath/sampler"
)

// The paper bins the pilots by daily volatility. The last bin takes all above 50%.
const pilotBinWidth, pilotBins = 0.005, 100

func pilotBin(v float32) int { return int(min(math.Sqrt(float64(v))/pilotBinWidth, pilotBins)) }

// A pilotRest is the rest of one pilot's path from some day: its move and its log weight.
// In a pilotCDF, the weight has become the log chance of a move no larger.
type pilotRest struct{ move, logWeight float32 }

// A pilotCDF holds the pilots of one day and one bin, sorted by move.
type pilotCDF []pilotRest

// pilotScore flies pilots with the steady drift, and returns the weighted share of them whose remaining move would
// take a particle of like volatility into the crisis. Where pilots are too few to see a chance, a normal law sees it.
func (s *normalSampler) pilotScore(ctx context.Context, r *sampler.Rand, pilots int) (sampler.Score[float32], error) {
	table, err := s.flyPilots(ctx, r, pilots)
	if err != nil {
		return nil, err
	}
	fromPilots := func(day int, x sampler.Batch[float32], logP []float64) {
		bins := table[day/paperInterval]
		for i := range logP {
			logP[i] = bins[min(pilotBin(x[vColumn][i]), len(bins)-1)].logChance(float32(s.threshold) - x[xColumn][i])
		}
	}
	return sampler.Max(fromPilots, s.frozenScore()), nil
}

// flyPilots returns the pilots' distributions by step and bin. An empty bin borrows from the one below.
func (s *normalSampler) flyPilots(ctx context.Context, r *sampler.Rand, pilots int) ([][]pilotCDF, error) {
	flight := normalSampler{kernel: s.kernel, market: s.market, horizon: s.horizon, threshold: math.Inf(1), size: pilots, drift: s.steadyDrift()}
	type snapshot struct {
		x, v []float32
		logW []float64
	}
	var seen []snapshot
	err := flight.run(ctx, r, new(marketBlock), paperInterval, sampler.Options[float32]{
		Observe: func(_ int, x sampler.Batch[float32], logW []float64) {
			seen = append(seen, snapshot{slices.Clone(x[xColumn]), slices.Clone(x[vColumn]), slices.Clone(logW)})
		},
	})
	if err != nil {
		return nil, err
	}
	end, table := seen[len(seen)-1], make([][]pilotCDF, len(seen)-1)
	for step := range table {
		now := seen[step]
		bins := make([]pilotCDF, pilotBin(slices.Max(now.v))+1)
		for i, v := range now.v {
			bins[pilotBin(v)] = append(bins[pilotBin(v)], pilotRest{end.x[i] - now.x[i], float32(end.logW[i] - now.logW[i])})
		}
		for k, bin := range bins {
			if bin.accumulate(); bin == nil && k > 0 {
				bins[k] = bins[k-1]
			}
		}
		table[step] = bins
	}
	return table, ctx.Err()
}

func (c pilotCDF) accumulate() {
	slices.SortFunc(c, func(a, b pilotRest) int { return cmp.Compare(a.move, b.move) })
	sum := 0.0
	for i, p := range c {
		sum += math.Exp(float64(p.logWeight)) / float64(len(c))
		c[i].logWeight = float32(math.Log(min(sum, 1)))
	}
}

// logChance returns the log chance of a move below the given one.
func (c pilotCDF) logChance(move float32) float64 {
	if len(c) == 0 || c[0].move >= move {
		return math.Inf(-1)
	}
	last := 0 // the last pilot known to be below; the search adds by a sign bit, as a branch would mispredict
	for span := len(c); span > 1; span -= span / 2 {
		below := int(int32(math.Float32bits(c[last+span/2].move-move)) >> 31)
		last += span / 2 & below
	}
	return float64(c[last].logWeight)
}
