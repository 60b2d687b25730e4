package risk

import (
	"context"
	"math"
	"slices"

	"github.com/tailpath/tailpath/sampler"
)

// The paper bins the pilots by daily volatility. The last bin takes all above 50%.
const pilotBinWidth, pilotBins = 0.005, 100

func pilotBin(v float32) int { return int(min(math.Sqrt(float64(v))/pilotBinWidth, pilotBins)) }

// A pilotCDF gives the log probability that the rest of a path moves less than some amount, for one day and one bin.
// It gathers the pilots' weights by move, and then each cell becomes the log of the sum so far.
type pilotCDF struct {
	histogram
	pilots int
}

// pilotScore flies pilots with the steady drift, and returns the weighted share of them whose remaining move would
// take a particle of like volatility into the crisis. Where pilots are too few to see a probability, a normal distribution sees it.
func (s *normalSampler) pilotScore(ctx context.Context, r *sampler.Rand, pilots int) (sampler.Score[float32], error) {
	table, err := s.flyPilots(ctx, r, pilots)
	if err != nil {
		return nil, err
	}
	fromPilots := func(day int, x sampler.Batch[float32], logP []float64) {
		bins := table[day/paperInterval]
		for i := range logP {
			logP[i] = bins[min(pilotBin(x[vColumn][i]), len(bins)-1)].logH(float32(s.threshold) - x[xColumn][i])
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
	reach := max(-s.threshold, s.market.NextSigma*math.Sqrt(float64(s.horizon))) // of a whole path, roughly
	for step := range table {
		now := seen[step]
		bins := make([]pilotCDF, pilotBin(slices.Max(now.v))+1)
		scale := reach * math.Sqrt(1-float64(step)/float64(len(table)))
		for i, v := range now.v {
			c := &bins[pilotBin(v)]
			c.scale, c.pilots = float32(scale), c.pilots+1
			c.add([]float32{end.x[i] - now.x[i]}, []float64{math.Exp(min(end.logW[i]-now.logW[i], 600))}, 1)
		}
		for k := range bins {
			if bins[k].cumulate(); bins[k].pilots == 0 && k > 0 {
				bins[k] = bins[k-1]
			}
		}
		table[step] = bins
	}
	return table, ctx.Err()
}

func (c *pilotCDF) cumulate() {
	sum, logH := 0.0, math.Inf(-1)
	for i, w := range c.weights {
		if sum += w; w > 0 {
			logH = math.Log(min(sum/float64(c.pilots), 1))
		}
		c.weights[i] = logH
	}
}

func (c *pilotCDF) logH(move float32) float64 {
	if c.pilots == 0 || move <= c.low {
		return math.Inf(-1)
	}
	return c.weights[c.bin(min(move, c.high))-c.first]
}
