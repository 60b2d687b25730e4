package risk

import (
	"fmt"
	"maps"
	"slices"
)

// marketSeries stands for the market among positions in a list of assets.
const marketSeries = -1

// bookColumns lay out what a book holds: a column of losses for each name, which is a series or a payoff.
type bookColumns struct {
	names   []string // sorted
	columns []column
	days    []int // before the horizon, on which a payoff settles

	// The list of assets that are simulated together is in the order of their names.
	listed                 map[string]int // each one's position in it
	assets                 []int          // their positions in the loss model
	all                    []int          // 0, 1, 2 and so on
	readOn                 [][]int        // the days on which the columns that depend on each are valued
	correlated             bool
	ceiling, marketCeiling float32
	simulator              func() assetSimulator
}

type column struct {
	series []int   // positions in the list
	payoff *Payoff // nil for a series itself
	day    int     // on which it is valued
}

// newBookColumns lists the assets that the book depends on, or under conditions all of them.
func (p *problem) newBookColumns(model lossModel) (*bookColumns, error) {
	market := p.model.Market.Name
	c := &bookColumns{names: slices.Sorted(maps.Keys(p.options.Book)), listed: map[string]int{market: marketSeries}, ceiling: ceiling(model.maxGain())}
	c.marketCeiling = ceiling(p.marketMaxGain())
	modelled, needed := map[string]int{}, map[string]bool{}
	for i, a := range model.assets() {
		if modelled[a.name] = i; len(p.conditions) > 0 {
			needed[a.name] = true
		}
	}
	for _, name := range c.names {
		for _, series := range p.seriesOf(name) {
			needed[series] = true
		}
	}
	for _, name := range slices.Sorted(maps.Keys(needed)) {
		if i, ok := modelled[name]; ok {
			c.listed[name], c.assets = len(c.assets), append(c.assets, i)
		} else if name != market {
			return nil, fmt.Errorf("the book holds %q, which is neither an asset of the model nor its market", name)
		}
	}
	c.readOn = make([][]int, len(c.assets))
	for _, name := range c.names {
		c.columns = append(c.columns, p.newColumn(c, name))
	}
	c.all = indices(len(c.assets))
	c.simulator, c.correlated = model.joint(c.assets)
	return c, nil
}

// newColumn also adds the column's day and assets to those of the book.
func (p *problem) newColumn(c *bookColumns, name string) column {
	col := column{day: p.scenario.Horizon}
	if payoff, ok := p.options.Payoffs[name]; ok {
		if col.payoff = &payoff; payoff.Day > 0 && payoff.Day < col.day {
			col.day = payoff.Day
			if at, found := slices.BinarySearch(c.days, col.day); !found {
				c.days = slices.Insert(c.days, at, col.day)
			}
		}
	}
	for _, series := range p.seriesOf(name) {
		k := c.listed[series]
		if col.series = append(col.series, k); k != marketSeries && !slices.Contains(c.readOn[k], col.day) {
			c.readOn[k] = append(c.readOn[k], col.day)
		}
	}
	return col
}

func (p *problem) seriesOf(name string) []string {
	if payoff, ok := p.options.Payoffs[name]; ok {
		return payoff.Series
	}
	return []string{name}
}
