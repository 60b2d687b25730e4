package portfolio

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/tailpath/tailpath/finance/risk"
)

// A Scenario is one with a name.
type Scenario struct {
	Name string
	risk.Scenario
}

// Standard returns the usual scenarios, all with exact shocks: the market down 10%, 20% and 40% at the horizon; down 20% in a week,
// which short options outlive; up 15% in a month; a book's shorts up 10% in a month in which the market is flat; and each large
// group down 30% at the horizon, unless it is as steady as bills and most bonds are.
// [Book.WorstFalls] and [Book.ReplayLoss] add the past.
func (t *StressTest) Standard(horizon int) (scenarios []Scenario) {
	const week, month, steady = 5, 21, 0.08
	add := func(name, shocked string, move float64, days int) {
		scenarios = append(scenarios, Scenario{name, risk.Scenario{Horizon: days, Shocks: []risk.Shock{{Name: shocked, Low: move, High: move}}}})
	}
	market := t.model.Market.Name
	for _, percent := range []float64{10, 20, 40} {
		add(fmt.Sprintf("market down %g%%", percent), market, -percent/100, horizon)
	}
	add("market down 20% in a week", market, -0.2, week)
	add("squeeze: market up 15%", market, 0.15, month)
	if !t.model.Calibrated() || t.book != nil && t.book.valuer.LossModel == risk.DCC {
		return scenarios
	}
	if t.book != nil && len(t.side(true)) > 0 && t.names.Find(Shorts) == "" && t.findGroup(Shorts) == "" {
		add("squeeze: shorts up 10%", Shorts, 0.1, month)
		squeeze := &scenarios[len(scenarios)-1]
		squeeze.Shocks = append(squeeze.Shocks, risk.Shock{Name: market})
	}
	for _, group := range t.largeGroups() {
		if shocked := group; !slices.Equal(t.groups[group], []string{market}) && t.volatility(group) >= steady {
			if t.names.Find(group) == group || group == WholeBook {
				shocked = groupPrefix + group
			}
			add(group+" down 30%", shocked, -0.3, horizon)
		}
	}
	return scenarios
}

// largeGroups returns those with a twentieth of the book's gross exposure or, without a book, of the members. The largest is first.
func (t *StressTest) largeGroups() []string {
	const leastShare, most = 0.05, 12
	sizes, total := map[string]float64{}, 0.0
	if t.book == nil {
		for name, members := range t.groups {
			sizes[name], total = float64(len(members)), total+float64(len(members))
		}
	} else {
		for _, g := range t.book.Groups() {
			sizes[g.Name] = positions(g.Positions).sum(func(p Position) float64 { return math.Abs(p.Exposure) })
		}
		total = t.book.GrossExposure()
	}
	maps.DeleteFunc(sizes, func(name string, size float64) bool { return name == Ungrouped || size < leastShare*total })
	large := slices.SortedFunc(maps.Keys(sizes), func(a, b string) int { return cmp.Or(cmp.Compare(sizes[b], sizes[a]), cmp.Compare(a, b)) })
	return large[:min(len(large), most)]
}

// volatility returns the mean of a group's members', for a year in which the market's is 16%.
func (t *StressTest) volatility(group string) (mean float64) {
	const marketSigma, yearDays = 0.01, 252
	for _, series := range t.groups[group] {
		c, _ := t.model.Crisis(series)
		mean += math.Hypot(c.Beta*marketSigma, c.Sigma) * math.Sqrt(yearDays) / float64(len(t.groups[group]))
	}
	return mean
}

// ReplayLoss returns a replay as a scenario with one path: its loss is certain, and its only replay is itself.
func (b *Book) ReplayLoss(span Span) (*Loss, error) {
	market, err := b.valuer.marketOver(span)
	if err != nil {
		return nil, err
	}
	past, units, only := b.newPastPath(span, market), b.Units(), new(risk.Book)
	rates := make([]float64, len(past.days))
	for _, p := range b.byName() {
		past.value(rates, p.instrument)
		only.Contributions = append(only.Contributions, risk.Contribution{Name: p.Column, Value: units[p.Column], Rate: rates[len(rates)-1]})
	}
	alone, valuer := *b, *b.valuer
	alone.valuer, valuer.Replays = &valuer, []Span{span}
	replay, err := b.Replay(span)
	if err != nil {
		return nil, err
	}
	only.Mean = replay.Loss
	l, err := alone.Loss(only)
	if err != nil {
		return nil, err
	}
	l.LossP05, l.LossP50, l.LossP95, l.TailLoss = replay.Loss, replay.Loss, replay.Loss, replay.Loss
	if floor := valuer.Floor; floor != nil {
		if l.Drawdown = (&Drawdown{Floor: *floor, WorstLoss: replay.WorstLoss, WorstLossP95: replay.WorstLoss}); replay.WorstLoss >= (1-*floor)*b.NAV {
			l.FloorProbability = 1
		}
	}
	return l.Summary(), nil
}
