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
	ceiling    float32
	simulator  func() assetSimulator
}

type column struct {
	series []int   // positions in the list
	payoff *Payoff // nil for a series itself
	day    int     // on which it is valued
}

func (p *problem) newBookColumns(model lossModel, names []string) (*bookColumns, error) {
	c := &bookColumns{names: names, ceiling: ceiling(model.maxGain())}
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
