package risk

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/text"
)

// MaxShocks is the most shocks in a scenario.
const MaxShocks = 64

// A Shock bounds a simple return from today to the horizon. An open end is infinite.
//
// Equal ends ask for that return exactly, and the scenario's probability then means nothing. A series is held to it
// within 1e-5. A sum is held within ±0.001, and so is the market under empirical shocks.
type Shock struct {
	Name string // a series, unless Weights is set
	// Weights makes the return that of a weighted sum of series and payoffs. Equal weights that add up to 1 make a group.
	// A book's values as shares of its NAV make a reverse stress test.
	Weights   map[string]float64
	Low, High float64
}

// Half the width of the band that stands for an exact return.
const pinnedBand, exactBand = 1e-5, 1e-3

// ordinaryBand is half the width of a range that an ordinary return falls in. Where an exact shock's
// plausibility is judged, the probability of its own band is scaled up to this one.
const ordinaryBand = 0.1

func (s Shock) exact() bool { return s.Low == s.High }

// String returns NAME=F or NAME=LOW..HIGH.
func (s Shock) String() string {
	end := func(v float64) string {
		if math.IsInf(v, 0) {
			return ""
		}
		return text.Fraction(v)
	}
	if s.exact() {
		return s.Name + "=" + end(s.Low)
	}
	return s.Name + "=" + end(s.Low) + ".." + end(s.High)
}

// A condition is a shock on something other than the market alone.
type condition struct {
	series    string             // or else
	weights   map[string]float64 // of a sum
	low, high float64            // simple returns; for an exact shock, its band
	exact     bool
}

// splitShocks turns the shocks on the market into waypoints, and the others into conditions: those on one series first, exact before ranged.
func (p *problem) splitShocks() error {
	shocks := p.scenario.Shocks
	if len(shocks) == 0 {
		return nil
	}
	if len(shocks) > MaxShocks {
		return diag.New(diag.BadSetting, "", "{shock}: %d are given; the limit is %d", len(shocks), MaxShocks)
	}
	known := map[string]bool{p.model.Market.Name: true}
	for _, a := range p.lossModel().assets() {
		known[a.name] = true
	}
	var sums []condition
	bySeries, asked := map[string]condition{}, map[string][]Shock{}
	for _, shock := range shocks {
		c, err := p.newCondition(shock, known)
		if err != nil {
			return err
		}
		if c.series == "" {
			sums = append(sums, c)
			continue
		}
		if earlier, again := bySeries[c.series]; again {
			c.low, c.high, c.exact = max(c.low, earlier.low), min(c.high, earlier.high), c.exact || earlier.exact
		}
		if bySeries[c.series], asked[c.series] = c, append(asked[c.series], shock); c.low >= c.high || c.high <= -1 {
			return contradiction(asked[c.series])
		}
	}
	if market, ok := bySeries[p.model.Market.Name]; ok {
		delete(bySeries, market.series)
		if p.scenario.Fall == 0 && market.low <= -1 && market.high < 0 {
			p.scenario.Fall = -market.high
		} else {
			p.scenario.Waypoints = append(slices.Clip(p.scenario.Waypoints), Waypoint{p.scenario.Horizon, market.low, market.high})
		}
	}
	for _, exact := range []bool{true, false} {
		for _, name := range slices.Sorted(maps.Keys(bySeries)) {
			if bySeries[name].exact == exact {
				p.conditions = append(p.conditions, bySeries[name])
			}
		}
	}
	p.conditions = append(p.conditions, sums...)
	return p.checkConditions()
}

func (p *problem) newCondition(s Shock, known map[string]bool) (condition, error) {
	refuse := func(format string, name string) (condition, error) {
		return condition{}, diag.New(diag.BadInput, s.Name, "{shock} %s: "+format, s, name)
	}
	c := condition{weights: maps.Clone(s.Weights), low: s.Low, high: s.High, exact: s.exact()}
	if c.weights == nil {
		c.weights = map[string]float64{s.Name: 1}
	}
	maps.DeleteFunc(c.weights, func(_ string, w float64) bool { return w == 0 })
	switch {
	case !(s.Low <= s.High) || math.IsInf(s.Low, 1) || math.IsInf(s.High, -1):
		return refuse("the range of %s must run from low to high", s.Name)
	case s.Weights == nil && (s.High <= -1 || s.Low < -1 && !math.IsInf(s.Low, -1)):
		return refuse("the price of %s cannot fall by 100%% or more; write 30%% as -30%% or -0.3", s.Name)
	case len(c.weights) == 0:
		return refuse("%s holds nothing that is modelled", s.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(c.weights)) {
		for _, series := range p.seriesOf(name) {
			if !known[series] {
				return refuse("%q is not a series of the model", series)
			}
		}
		if w := c.weights[name]; !(math.Abs(w) < 1e6) {
			return refuse("the weight of %s is not a usable number", name)
		} else if _, payoff := p.options.Payoffs[name]; len(c.weights) == 1 && !payoff {
			c.series, c.low, c.high = name, min(c.low/w, c.high/w), max(c.low/w, c.high/w)
		}
	}
	if c.exact {
		band := pinnedBand
		if c.series == "" || c.series == p.model.Market.Name && p.model.Shocks == garch.Empirical {
			band = exactBand
		}
		c.low, c.high, p.logBandShare = c.low-band, c.high+band, p.logBandShare+math.Log(band/ordinaryBand)
	}
	return c, nil
}

func (p *problem) checkConditions() error {
	switch {
	case len(p.conditions) == 0:
		return nil
	case p.options.LossModel != Calibrated:
		return diag.New(diag.BadInput, "", "{shock} on anything but the market needs the calibrated loss model; fit the prices, and leave {loss-model} at calibrated")
	case p.options.Method != Guided || p.options.Single != nil:
		return diag.New(diag.BadInput, "", "{shock} on anything but the market needs {method} guided")
	}
	p.options.SkipLRMES = true
	return nil
}

// hopeless reports whether the first rounds show that the conditions cannot be met, or only too rarely to be sampled.
func (s *simulation) hopeless() bool {
	const enoughBlocks = 4 * leastBlocks
	if s.conditioner == nil || s.blocks < leastBlocks {
		return false
	}
	if s.kept == 0 {
		return s.blocks >= enoughBlocks
	}
	return s.market.estimate().LogEvidence-s.logBandShare < leastLogProbability && s.weights.effectivePaths() < trustedShare*float64(s.kept)
}

// extremeMarket warns where the model explains the conditions by a move of the market that nobody asked for and none has seen.
// The doubt about a beta grows with that move, so a large shock to a steady series, such as a bond fund, invites one.
func (p *problem) extremeMarket(r *Result) (warnings diag.List) {
	const deepest, highest = 0.7, 1
	onMarket := func(s Shock) bool { return s.Name == r.Market.Name }
	if loss := r.Market.Quantile(0.5); len(p.conditions) > 0 && (loss > deepest || loss < -highest) && !slices.ContainsFunc(p.scenario.Shocks, onMarket) {
		warnings.Add(Implausible, r.Market.Name, "the model's likeliest way to these shocks is a return of %s in %s; say what the market does with another {shock}",
			text.PercentTo(-loss, 0), r.Market.Name)
	}
	return warnings
}

// pinExact reports a series that was shocked exactly as losing just that, and not the mean of its band. A cap on gains may say otherwise.
func (p *problem) pinExact(r *Result) {
	for _, s := range p.scenario.Shocks {
		pin := func(l *Loss) {
			if loss := 0 - s.Low; l.Name == s.Name && math.Abs(l.Mean-loss) <= exactBand {
				l.Mean, l.SE, l.Distribution = loss, 0, Distribution{[]knot{{0, loss}, {1, loss}}}
			}
		}
		if s.exact() && s.Weights == nil {
			pin(&r.Market)
			for i := range r.Crisis {
				pin(&r.Crisis[i])
			}
		}
	}
}

// contradiction is the error for shocks that no path meets.
func contradiction(shocks []Shock) error {
	if len(shocks) == 1 {
		return diag.New(diag.BadInput, shocks[0].Name, "no path of the model meets {shock} %s; make it milder, allow more days, or lift the conditions on the market", shocks[0])
	}
	names := make([]string, len(shocks))
	for i, s := range shocks {
		names[i] = s.String()
	}
	return diag.New(diag.BadInput, "", "the shocks %s contradict each other: no path of the model meets them all; drop or soften one {shock}", strings.Join(names, " and "))
}
