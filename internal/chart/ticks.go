package chart

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/plot"
)

// Ticks are chosen here because neither library knows how much room a label takes: ntcharts labels
// every nth cell, whatever its value, and gonum/plot aims at three ticks and has no calendar.
type tick = plot.Tick

// ticks returns round ticks for an axis of the given length. A label takes size(label) of that
// length; neighbours keep a gap of roomy if they can, and of tight at the least.
func (s *scale) ticks(length float64, size func(label string) float64, roomy, tight float64) []tick {
	sets := s.tickSets(min(max(int(length/(size("0")+tight))+2, 4), 60))
	fits := func(set []tick, gap float64) bool {
		for i := 1; i < len(set); i++ {
			a, b := set[i-1], set[i]
			if math.Abs(s.at(b.Value)-s.at(a.Value))*length < (size(a.Label)+size(b.Label))/2+gap {
				return false
			}
		}
		return true
	}
	for _, set := range sets {
		if len(set) >= 3 && fits(set, roomy) || len(s.Names) > 0 && fits(set, tight/2) {
			return set
		}
	}
	var best []tick // the coarsest set of three that fits, else of two, else one tick
	for _, set := range slices.Backward(sets) {
		if !fits(set, tight) {
			set = []tick{set[0], set[len(set)-1]}
		}
		if !fits(set, tight) {
			set = set[:1]
		}
		if len(best) < min(len(set), 3) {
			best = set
		}
	}
	return best
}

// tickSets returns the choices of up to about most ticks, from the finest to the coarsest.
func (s *scale) tickSets(most int) (sets [][]tick) {
	lo, hi := s.value(0), s.value(1)
	switch {
	case len(s.Names) > 0: // every name, every second, every fourth, …
		for stride := 1; stride < 2*len(s.Names); stride *= 2 {
			sets = append(sets, nil)
			for i := 0; i < len(s.Names); i += stride {
				sets[len(sets)-1] = append(sets[len(sets)-1], tick{Value: float64(i), Label: s.Names[i]})
			}
		}
		return sets
	case s.Unit == Date && isDay(lo) && isDay(hi):
		return dateTickSets(lo, hi, most)
	case s.Log && s.hi-s.lo >= 1:
		return s.logTickSets(most)
	}
	for _, step := range s.steps((hi-lo)/float64(most), hi-lo, 1, 2, 5) {
		sets = append(sets, s.multiples(step, ""))
	}
	return sets
}

// steps returns the given mantissas times powers of ten, from least up to the first past most.
func (s *scale) steps(least, most float64, mantissas ...float64) (steps []float64) {
	for power := int(math.Floor(math.Log10(least))); least > 0 && finite(most); power++ {
		for _, m := range mantissas {
			if step := m * math.Pow10(power); step >= least && (s.Unit != Count || step == math.Trunc(step)) {
				if steps = append(steps, step); step >= most {
					return steps
				}
			}
		}
	}
	return nil
}

// multiples returns a tick at each multiple of step in the range.
func (s *scale) multiples(step float64, suffix string) (set []tick) {
	first, last := math.Ceil(s.value(0)/step-1e-6), math.Floor(s.value(1)/step+1e-6)
	largest := max(math.Abs(first), math.Abs(last)) * step
	for i := range int(last-first) + 1 {
		v := (first + float64(i)) * step
		set = append(set, tick{Value: v, Label: s.Unit.label(v, step, largest) + suffix})
	}
	return set
}

func (s *scale) logTickSets(most int) (sets [][]tick) {
	add := func(stride int, mantissas ...float64) {
		var set []tick
		for power := int(math.Floor(s.lo)); power <= int(math.Ceil(s.hi)); power++ {
			for _, m := range mantissas {
				if v := m * math.Pow10(power); power%stride == 0 && inside(s.at(v)) {
					set = append(set, tick{Value: v, Label: s.Unit.label(v, v, v)})
				}
			}
		}
		if len(set) <= most {
			sets = append(sets, set)
		}
	}
	add(1, 1, 2, 5)
	add(1, 1, 3)
	for _, stride := range []int{1, 2, 3, 5, 10, 20, 50, 100} {
		add(stride, 1)
	}
	return sets
}

// dateTickSets steps by days from a Monday, and by months from the start of a year.
func dateTickSets(lo, hi float64, most int) (sets [][]tick) {
	add := func(start time.Time, months, days int, layout string) {
		if (hi-lo)/(30.4*float64(months)+float64(days)) > float64(most) {
			return
		}
		var set []tick
		for t := start; Day(t) <= hi; t = t.AddDate(0, months, days) {
			if Day(t) >= lo {
				set = append(set, tick{Value: Day(t), Label: t.Format(layout)})
			}
		}
		sets = append(sets, set)
	}
	for _, days := range []int{1, 2, 7, 14} {
		add(dayTime(lo).Truncate(7*24*time.Hour), 0, days, time.DateOnly)
	}
	for _, months := range []int{1, 2, 3, 6} {
		add(time.Date(dayTime(lo).Year(), 1, 1, 0, 0, 0, 0, time.UTC), months, 0, "2006-01")
	}
	for _, years := range []int{1, 2, 5, 10, 20, 50, 100, 500, 2000} {
		add(time.Date(dayTime(lo).Year()/years*years, 1, 1, 0, 0, 0, 0, time.UTC), 12*years, 0, "2006")
	}
	return sets
}

// alignToRows widens the range as little as it can so that round ticks fall a whole number of
// rows apart, and returns them. They lie in the middle of their rows, or, for bars, on the lower edge, which
// a "_" then marks. It returns nil, changing nothing, if no such ticks exist or they would cost too many rows.
func (s *scale) alignToRows(rows int, onEdge bool) []tick {
	offset, edge := 0.5, ""
	if onEdge {
		offset, edge = 0, "_"
	}
	n, width := float64(rows), s.hi-s.lo
	ideal := min(max(n/5, 2), 5)                                 // rows from one tick to the next
	oddness := map[float64]float64{25: 0.08, 30: 0.15, 40: 0.15} // by a step's first digits: the share of the height worth giving up to avoid it
	best, bestStep, bestScore := *s, 0.0, math.Inf(-1)
	for _, step := range s.steps(width/n, width, 1, 2, 2.5, 3, 4, 5) {
		for apart := 1.0; apart <= min(n-1, 12); apart++ {
			perRow := step / apart
			first := math.Floor(s.lo/perRow + offset + 1e-9)
			spare := n - (math.Ceil(s.hi/perRow+offset-1e-9) - first)
			if spare < 0 {
				break
			}
			if centred := first - math.Floor(spare/2); s.lo >= 0 { // spare rows go on both sides, but not across zero
				first = max(centred, 0)
			} else if first = centred; s.hi <= 0 && s.hi+spare*perRow > 0 {
				first -= math.Ceil(spare / 2)
			}
			count := math.Floor((first+n-1)/apart) - math.Ceil(first/apart) + 1
			score := width/(n*perRow) - 0.12*math.Abs(math.Log(apart/ideal)) - oddness[math.Round(10*step/decade(step))]
			if count < 3 || apart == 1 {
				score -= 0.08
			}
			if count >= 2 && score > bestScore {
				best.lo, best.hi = (first-offset)*perRow, (first-offset+n)*perRow
				bestStep, bestScore = step, score
			}
		}
	}
	if bestStep == 0 || !onEdge && width < 0.78*(best.hi-best.lo) {
		return nil
	}
	*s = best
	return slices.DeleteFunc(s.multiples(bestStep, edge), func(t tick) bool { return s.at(t.Value) > 1-1e-6 })
}
