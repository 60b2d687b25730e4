package risk

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/tailpath/tailpath/diag"
)

// A constraint is all that a scenario asks of one day: the market's log return must lie between low and high.
type constraint struct {
	day       int
	low, high float64
	score     *terminalScore // if set, it also weights the path
}

// constraints returns the scenario's constraints by day, leaving out those that ask nothing. The fall is one of them.
func (s Scenario) constraints() ([]constraint, error) {
	var all []constraint
	for _, w := range s.Waypoints {
		if w.Low > -1 || !math.IsInf(w.High, 1) {
			all = append(all, constraint{day: w.Day, low: math.Log1p(max(w.Low, -1)), high: math.Log1p(w.High)})
		}
	}
	if s.Fall > 0 {
		all = append(all, constraint{day: s.Horizon, low: math.Inf(-1), high: s.threshold()})
	}
	slices.SortStableFunc(all, func(a, b constraint) int { return cmp.Compare(a.day, b.day) })
	var merged []constraint
	for _, g := range all {
		if len(merged) == 0 || merged[len(merged)-1].day < g.day {
			merged = append(merged, g)
			continue
		}
		same := &merged[len(merged)-1]
		low, high := max(same.low, g.low), min(same.high, g.high)
		if low >= high {
			return nil, s.conflict(*same, g)
		}
		same.low, same.high = low, high
	}
	return merged, nil
}

func (s Scenario) conflict(a, b constraint) error {
	const start = "no path can meet the scenario on day %d: the market's return cannot be both %s and %s; "
	if s.Fall > 0 && b.day == s.Horizon && b.high == s.threshold() {
		return diag.New(diag.BadInput, "", start+"the second is the final fall, so move the waypoint or use {fall} none", a.day, a, b)
	}
	return fmt.Errorf(start+"make the waypoints of that day overlap", a.day, a, b)
}

// String gives the range as simple returns.
func (g constraint) String() string {
	percent := func(x float64) string { return strconv.FormatFloat(100*math.Expm1(x), 'g', 8, 64) + "%" }
	switch {
	case math.IsInf(g.low, -1):
		return "at most " + percent(g.high)
	case math.IsInf(g.high, 1):
		return "at least " + percent(g.low)
	}
	return "between " + percent(g.low) + " and " + percent(g.high)
}

// window returns the normal draws whose shocks take a path from x, with variance v, through the constraint.
func (g constraint) window(drawFor func(shock float64) float64, x, v float64) (low, high float64) {
	sigma := math.Sqrt(v)
	return drawFor((g.low - x) / sigma), drawFor((g.high - x) / sigma)
}

// edges returns the constraint's finite ends, brought within the range in which log returns still differ in meaning.
func (g constraint) edges() (edges []float64) {
	for _, x := range []float64{g.low, g.high} {
		if !math.IsInf(x, 0) {
			edges = append(edges, max(lowestLogReturn, min(x, -lowestLogReturn)))
		}
	}
	if g.score != nil {
		edges = append(edges, g.score.mode)
	}
	return edges
}
