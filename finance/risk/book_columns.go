package risk

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/tailpath/tailpath/sampler"
)

// marketSeries stands for the market among positions in a list of assets.
const marketSeries = -1

// bookColumns lay out what a book holds: a column of losses for each name, which is a series or a payoff.
type bookColumns struct {
	names   []string // sorted
	columns []column
	days    []int // before the horizon, on which a payoff settles

	all        []int // the positions in the list of assets that the columns depend on
	correlated bool
	simulator  func() assetSimulator
}

type column struct {
	series []int   // positions in the list
	payoff *Payoff // nil for a series itself
	day    int     // on which it is valued
}

func (p *problem) newBookColumns(model lossModel, names []string) (*bookColumns, error) {
	c := &bookColumns{names: names}
	modelled, listed := map[string]int{}, map[string]int{p.model.Market.Name: marketSeries}
	for i, a := range model.assets() {
		modelled[a.name] = i
	}
	needed := map[string]bool{}
	for _, name := range names {
		for _, series := range p.seriesOf(name) {
			needed[series] = true
		}
	}
	var assets []int
	for _, name := range slices.Sorted(maps.Keys(needed)) {
		if i, ok := modelled[name]; ok {
			listed[name], c.all, assets = len(assets), append(c.all, len(assets)), append(assets, i)
		} else if name != p.model.Market.Name {
			return nil, fmt.Errorf("the book holds %q, which is neither an asset of the model nor its market", name)
		}
	}
	for _, name := range names {
		col := column{day: p.scenario.Horizon}
		for _, series := range p.seriesOf(name) {
			col.series = append(col.series, listed[series])
		}
		if payoff, ok := p.options.Payoffs[name]; ok {
			if col.payoff = &payoff; payoff.Day > 0 && payoff.Day < col.day {
				col.day, c.days = payoff.Day, append(c.days, payoff.Day)
			}
		}
		c.columns = append(c.columns, col)
	}
	slices.Sort(c.days)
	c.days = slices.Compact(c.days)
	c.simulator, c.correlated = model.joint(assets)
	return c, nil
}

func (p *problem) seriesOf(name string) []string {
	if payoff, ok := p.options.Payoffs[name]; ok {
		return payoff.Series
	}
	return []string{name}
}

// A bookOutcome is what a book's columns did on one block's paths.
type bookOutcome struct {
	means  []float64
	losses []float32 // [column][path]
}

// A bookSimulator fills a book's columns, for one worker.
type bookSimulator struct {
	*problem
	*bookColumns
	assets assetSimulator
	market marketState
	ends   []outcome
	inputs [][]float32 // of a payoff
}

func (p *problem) newBookSimulator(c *bookColumns) *bookSimulator {
	return &bookSimulator{problem: p, bookColumns: c, assets: c.simulator(), ends: make([]outcome, len(c.all))}
}

func (s *bookSimulator) simulate(ctx context.Context, r *sampler.Rand, b *marketBlock, report *blockReport) error {
	n, out := len(report.weights), &report.book
	out.means, out.losses = resized(out.means, len(s.columns)), resized(out.losses, len(s.columns)*n)
	s.market.reset(&s.model.Market, n)
	settle := func(day int, logReturns [][]float32) {
		if len(s.options.Payoffs) > 0 {
			s.market.advance(s.kernel, &s.model.Market, b, day)
		}
		if day == s.scenario.Horizon {
			copy(s.market.logReturns, report.market.logReturns)
		}
		for k, col := range s.columns {
			if col.day == day {
				s.losses(out.losses[k*n:][:n], col, logReturns)
			}
		}
	}
	if err := s.simulateAssets(ctx, r, b, settle); err != nil {
		return err
	}
	for k, name := range s.names {
		if out.means[k] = weightedSum(report.weights, out.losses[k*n:][:n]); math.IsNaN(out.means[k]) || math.IsInf(out.means[k], 0) {
			return outOfRange(name)
		}
	}
	return nil
}

// simulateAssets shows visit the assets on each day that a column needs, the horizon last.
func (s *bookSimulator) simulateAssets(ctx context.Context, r *sampler.Rand, b *marketBlock, visit func(day int, logReturns [][]float32)) error {
	ends := make([][]float32, len(s.all))
	if len(s.all) == 0 {
		for _, day := range s.days {
			visit(day, ends)
		}
	} else if err := s.assets.simulate(ctx, r, b, s.all, s.ends, observer{s.days, visit}); err != nil {
		return err
	}
	for k := range ends {
		ends[k] = s.ends[k].logReturns
	}
	visit(s.scenario.Horizon, ends)
	return nil
}

// losses sets dst to a column's losses on the day that the market's state has reached.
func (s *bookSimulator) losses(dst []float32, col column, logReturns [][]float32) {
	ofSeries := func(dst []float32, series int) {
		source := s.market.logReturns
		if series != marketSeries {
			source = logReturns[series]
		}
		s.kernel.Losses(dst, source, s.options.ceiling())
	}
	if col.payoff == nil {
		ofSeries(dst, col.series[0])
		return
	}
	for i, series := range col.series {
		if i == len(s.inputs) {
			s.inputs = append(s.inputs, nil)
		}
		s.inputs[i] = resized(s.inputs[i], len(dst))
		ofSeries(s.inputs[i], series)
	}
	col.payoff.Loss(dst, Paths{Day: min(s.market.day, col.day), Names: col.payoff.Series, Losses: s.inputs[:len(col.series)], Variance: s.market.variances})
}
