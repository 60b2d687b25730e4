package execution

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/plansize"
	"github.com/tailpath/tailpath/internal/text"
)

// ErrInfeasible is wrapped by the error for an order that no schedule can fill within its limits.
// That error names the limit to blame, and what would help.
var ErrInfeasible = errors.New("infeasible")

// infeasibleKind is the kind of the [diag.Message] that such an error also wraps.
const infeasibleKind diag.Kind = "infeasible"

func infeasible(subject, format string, args ...any) error {
	return fmt.Errorf("%s%w: %w", prefix(subject), ErrInfeasible, diag.New(infeasibleKind, subject, format, args...))
}

// feasibleLeg returns an asset's leg, in lots if it has them, with its ranges tightened.
func feasibleLeg(a *Asset, periods int) (*leg, error) {
	l := newLeg(a, periods)
	if a.Lot > 0 {
		l = l.inLots(a.Lot)
	}
	reason := emptyRange(a, l)
	if reason == "" {
		tight := l.clone()
		if tight.setMinTrade(a.MinTrade); tight.tighten() {
			return tight, nil
		}
		if l.clone().tighten() {
			reason = fmt.Sprintf("no trades of at least min_trade (%s) fill the order within its limits; a min_trade of %s would do",
				text.Quantity(a.MinTrade), text.Quantity(l.largestMinTrade(a.MinTrade)))
		} else {
			reason = explain(a, l)
		}
	}
	return nil, infeasible(a.Name, "%s", reason)
}

// largestMinTrade returns a round minimum trade, below the given one, at which the order can be filled.
func (l *leg) largestMinTrade(size float64) float64 {
	size = min(size, l.unit*math.Abs(l.low[l.periods]-l.low[0]))
	for range 400 {
		step := math.Pow(10, math.Floor(math.Log10(size*0.999))-1)
		size = step * math.Ceil(size/step-1.001)
		trial := l.clone()
		if trial.setMinTrade(size); trial.tighten() {
			return size
		}
	}
	return 0
}

// emptyRange finds a period that allows no position at all.
func emptyRange(a *Asset, l *leg) string {
	for t := 1; t <= l.periods; t++ {
		if l.low[t] <= l.high[t] {
			continue
		}
		if t == l.periods {
			return fmt.Sprintf("the order of %s is not a whole number of lots of %s; an end of %s or %s would be, or change lot",
				text.Quantity(math.Abs(a.End-a.Start)), text.Quantity(a.Lot), text.Quantity(l.position(l.high[t])), text.Quantity(l.position(l.low[t])))
		}
		least, most := a.MinPosition.at(t, 0), a.MaxPosition.at(t, 0)
		if least > most {
			return fmt.Sprintf("in period %d min_position (%s) is above max_position (%s)", t, text.Quantity(least), text.Quantity(most))
		}
		return fmt.Sprintf("in period %d no whole number of lots of %s from start lies between min_position (%s) and max_position (%s); widen them to %s or %s",
			t, text.Quantity(a.Lot), text.Quantity(least), text.Quantity(most), text.Quantity(l.position(l.high[t])), text.Quantity(l.position(l.low[t])))
	}
	return ""
}

func (l *leg) position(x float64) float64 { return l.origin + l.unit*x }

// A deficit is a span of periods over which the bounds ask for more than the caps allow.
type deficit struct {
	from, to         int // positions
	sign             float64
	needed, possible float64 // sizes
}

// worstDeficit returns the span that misses by the most, preferring the longest.
func (l *leg) worstDeficit() deficit {
	worst := deficit{needed: math.Inf(-1)}
	for _, side := range []struct {
		sign               float64
		caps, behind, goal []float64
	}{{1, l.up, l.high, l.low}, {-1, l.down, l.low, l.high}} {
		from, possible := 0, 0.0
		for t := 1; t <= l.periods; t++ {
			possible += side.sign * side.caps[t]
			needed := side.sign * (side.goal[t] - side.behind[from])
			if needed-possible >= worst.needed-worst.possible {
				worst = deficit{from, t, side.sign, needed, possible}
			}
			if side.sign*(side.behind[t]-side.behind[from]) < possible {
				from, possible = t, 0
			}
		}
	}
	return worst
}

// explain names the limits that make an order infeasible. The leg is not yet tightened.
func explain(a *Asset, l *leg) string {
	s := l.worstDeficit()
	verb, behind, goal, from, to := "bought", "max_position", "min_position", l.high[s.from], l.low[s.to]
	if s.sign < 0 {
		verb, behind, goal, from, to = "sold", goal, behind, l.low[s.from], l.high[s.to]
	}
	behind, goal = fmt.Sprintf("%s in period %d", behind, s.from), fmt.Sprintf("%s in period %d", goal, s.to)
	if s.from == 0 {
		behind = "start"
	}
	if s.to == l.periods {
		goal = "end"
	}
	between := fmt.Sprintf("from %s (%s) to %s (%s)", behind, text.Quantity(l.position(from)), goal, text.Quantity(l.position(to)))
	if a.OneWay && s.sign*(a.End-a.Start) <= 0 {
		return fmt.Sprintf("%s must be %s %s, which one_way forbids; loosen that bound or drop one_way",
			text.Quantity(s.needed*l.unit), verb, between)
	}
	where := "in " + text.Plural(l.periods, "period")
	if s.from > 0 || s.to < l.periods {
		where = between
	}
	if l.whole {
		where += " in lots of " + text.Quantity(a.Lot)
	}
	needed := text.Quantity(s.needed * l.unit)
	possible := "only " + text.Quantity(s.possible*l.unit)
	if possible == "only "+needed {
		possible = fmt.Sprintf("all but %.2g", (s.needed-s.possible)*l.unit)
	}
	return fmt.Sprintf("%s of the %s can be %s %s within max_trade; %s", possible, needed, verb, where, remedies(a, l, s))
}

// remedies lists the changes, each enough alone, that were checked to make the order feasible.
func remedies(a *Asset, l *leg, s deficit) string {
	var options []string
	if periods := periodsNeeded(l, s); periods > 0 {
		options = append(options, text.Plural(periods, "period"))
	}
	if limit := capNeeded(a, l); limit > 0 {
		options = append(options, "a max_trade of "+text.Quantity(limit))
	}
	if len(options) == 0 {
		return "lift a blackout (a max_trade of 0) or ask for less"
	}
	return strings.Join(options, " or ") + " would do"
}

// periodsNeeded returns the periods that fill the order if further ones are like the last open one,
// or 0 if more periods do not help.
func periodsNeeded(l *leg, s deficit) int {
	last := l.periods
	for last > 0 && l.blackout(last) {
		last--
	}
	if last == 0 || s.to < l.periods {
		return 0
	}
	pace := max(l.up[last], -l.down[last])
	extra := math.Ceil((s.needed - s.possible - l.slack) / pace)
	longer := l.clone()
	longer.up[l.periods] += max(s.sign, 0) * extra * pace
	longer.down[l.periods] += min(s.sign, 0) * extra * pace
	if extra > plansize.MaxPeriods || !longer.tighten() {
		return 0
	}
	return l.periods + int(extra)
}

// capNeeded returns a round level to which raising the smaller caps, blackouts aside, makes the
// order feasible, or 0 if none does.
func capNeeded(a *Asset, l *leg) float64 {
	works := func(level float64) bool {
		raised := *a
		raised.MaxTrade = make(Values, l.periods)
		for i := range raised.MaxTrade {
			if limit := a.MaxTrade.at(i+1, math.Inf(1)); limit > 0 {
				raised.MaxTrade[i] = max(limit, level)
			}
		}
		trial := newLeg(&raised, l.periods)
		if l.whole {
			trial = trial.inLots(a.Lot)
		}
		return trial.tighten()
	}
	low, high := 0.0, 2*a.magnitude(l.periods)+2*a.Lot
	if !works(high) {
		return 0
	}
	for range 40 {
		if mid := (low + high) / 2; works(mid) {
			high = mid
		} else {
			low = mid
		}
	}
	step := math.Pow(10, math.Floor(math.Log10(high))-3)
	if high >= 100 {
		step = max(step, 1)
	}
	if l.whole {
		step = a.Lot
	}
	if level := step * math.Ceil(low/step); works(level) {
		return level
	}
	return step * math.Ceil(high/step)
}
