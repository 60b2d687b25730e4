package chart

import (
	"math"
	"slices"
	"time"
)

type tick struct {
	value float64
	label string
}

// ticks returns round ticks for an axis of the given length. A label takes size(label) of that
// length; neighbours keep a gap of roomy if they can, and of tight at the least.
func (s *scale) ticks(length float64, size func(label string) float64, roomy, tight float64) []tick {
	sets := s.tickSets(min(int(length/(size("0")+tight))+2, 60))
	fits := func(set []tick, gap float64) bool {
		for i := 1; i < len(set); i++ {
			a, b := set[i-1], set[i]
			if math.Abs(s.at(b.value)-s.at(a.value))*length < (size(a.label)+size(b.label))/2+gap {
				return false
			}
		}
		return true
	}
	for _, set := range sets {
		if len(set) >= 3 && fits(set, roomy) {
			return set
		}
	}
	for _, least := range []int{3, 2} {
		for _, set := range slices.Backward(sets) {
			if len(set) >= least && fits(set, tight) {
				return set
			}
		}
	}
	for _, set := range slices.Backward(sets) {
		if len(set) >= 2 {
			if ends := []tick{set[0], set[len(set)-1]}; fits(ends, tight) {
				return ends
			}
		}
	}
	for _, set := range slices.Backward(sets) {
		if len(set) > 0 {
			return set[:1]
		}
	}
	return nil
}

// tickSets returns the choices of up to about most ticks, from the finest to the coarsest.
func (s *scale) tickSets(most int) [][]tick {
	lo, hi := s.value(0), s.value(1)
	most = max(most, 4)
	switch {
	case s.Unit == Date && isDay(lo) && isDay(hi):
		return dateTickSets(lo, hi, most)
	case s.Log && s.hi-s.lo >= 1:
		return s.logTickSets(most)
	}
	var sets [][]tick
	for _, step := range s.steps((hi-lo)/float64(most), hi-lo, 1, 2, 5) {
		sets = append(sets, s.multiples(step))
	}
	return sets
}

// steps returns the given mantissas times powers of ten, from least up to the first past most.
func (s *scale) steps(least, most float64, mantissas ...float64) []float64 {
	var steps []float64
	if !(least > 0 && finite(most)) {
		return nil
	}
	for power := int(math.Floor(math.Log10(least))); ; power++ {
		for _, m := range mantissas {
			step := m * math.Pow10(power)
			if step < least || s.Unit == Count && (step < 1 || step != math.Trunc(step)) {
				continue
			}
			if steps = append(steps, step); step >= most {
				return steps
			}
		}
	}
}

// multiples returns a tick at each multiple of step in the range.
func (s *scale) multiples(step float64) []tick {
	first, last := math.Ceil(s.value(0)/step-1e-6), math.Floor(s.value(1)/step+1e-6)
	largest := max(math.Abs(first), math.Abs(last)) * step
	var set []tick
	for i := range int(last-first) + 1 {
		v := (first + float64(i)) * step
		set = append(set, tick{v, s.Unit.label(v, step, largest)})
	}
	return set
}

func (s *scale) logTickSets(most int) [][]tick {
	var sets [][]tick
	add := func(stride int, mantissas ...float64) {
		var set []tick
		for power := int(math.Floor(s.lo)); power <= int(math.Ceil(s.hi)); power++ {
			for _, m := range mantissas {
				if v := m * math.Pow10(power); power%stride == 0 && inside(s.at(v)) {
					set = append(set, tick{v, s.Unit.label(v, v, v)})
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

func dateTickSets(lo, hi float64, most int) [][]tick {
	const daysPerMonth = 365.25 / 12
	var sets [][]tick
	for _, days := range []float64{1, 2, 7, 14} {
		if (hi-lo)/days <= float64(most) {
			const monday = 4 // 1970-01-05
			var set []tick
			for day := math.Ceil((lo-monday)/days)*days + monday; day <= hi; day += days {
				set = append(set, tick{day, Date.format(day)})
			}
			sets = append(sets, set)
		}
	}
	for _, months := range []int{1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 6000, 24000} {
		if (hi-lo)/daysPerMonth/float64(months) <= float64(most) {
			sets = append(sets, monthTicks(lo, hi, months))
		}
	}
	return sets
}

func monthTicks(lo, hi float64, every int) []tick {
	layout := "2006-01"
	if every >= 12 {
		layout = "2006"
	}
	var set []tick
	for month := dayTime(lo).Year() * 12 / every * every; ; month += every {
		t := time.Date(0, time.Month(month+1), 1, 0, 0, 0, 0, time.UTC)
		switch day := Day(t); {
		case day > hi:
			return set
		case day >= lo:
			set = append(set, tick{day, t.Format(layout)})
		}
	}
}

// alignToRows widens the range as little as it can so that round ticks fall a whole number of
// rows apart, and returns them. They lie in the middle of their rows, or on the lower edge if
// onEdge is set, which bars need. It returns nil, changing nothing, if no such ticks exist
// or they would cost too many rows.
func (s *scale) alignToRows(rows int, onEdge bool) []tick {
	offset := 0.5
	if onEdge {
		offset = 0
	}
	n, width := float64(rows), s.hi-s.lo
	ideal := min(max(n/5, 2), 5) // rows from one tick to the next
	best, bestStep, bestScore := *s, 0.0, math.Inf(-1)
	for _, step := range s.steps(width/n, width, 1, 2, 2.5, 3, 4, 5) {
		for apart := 1.0; apart <= min(n-1, 12); apart++ {
			perRow := step / apart
			first := math.Floor(s.lo/perRow + offset + 1e-9)
			spare := n - (math.Ceil(s.hi/perRow+offset-1e-9) - first)
			if spare < 0 {
				break
			}
			switch {
			case s.hi <= 0 && s.hi+spare*perRow > 0:
				first -= spare
			case s.lo >= 0:
				first = max(first-math.Floor(spare/2), 0)
			default:
				first -= math.Floor(spare / 2)
			}
			count := math.Floor((first+n-1)/apart) - math.Ceil(first/apart) + 1
			score := width/(n*perRow) - 0.12*math.Abs(math.Log(apart/ideal)) - oddness(step)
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
	return slices.DeleteFunc(s.multiples(bestStep), func(t tick) bool { return s.at(t.value) > 1-1e-6 })
}

// oddness is the share of a chart's height that is worth giving up to avoid this step.
func oddness(step float64) float64 {
	switch math.Round(10 * step / math.Pow(10, math.Floor(math.Log10(step)+1e-9))) {
	case 25:
		return 0.08
	case 30, 40:
		return 0.15
	}
	return 0
}
