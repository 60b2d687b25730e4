package data

import (
	"fmt"
	"math"
	"slices"
)

// Moves are in log returns. One is judged only if it is larger than leastJump, and then against
// the typical move of the days around it.
const (
	leastJump    = 0.2
	leastSurge   = 1.1 // threefold: too large to pass unremarked, split or not
	jumpSigmas   = 8
	neighbours   = 20
	leastStale   = 10 // days at one price
	leastSample  = 100
	mostUnmoved  = 0.3  // as a share of days
	mostReversal = -0.4 // the correlation of one day's return with the next
)

// splits are the usual numbers of new shares for each old one.
var splits = []float64{1.5, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50, 100, 1000}

// checkJumps finds returns that look like faults in the data.
func (s *Series) checkJumps(returns []float64) []string {
	var jumps []fault
	for i := 0; i < len(returns); i++ {
		if math.Abs(returns[i]) < leastJump/2 || s.isAccepted(s.Dates[i+1]) {
			continue
		}
		if text := s.misadjustment(returns, i); text != "" {
			jumps = append(jumps, fault{s.Dates[i+1], text})
			continue
		}
		if math.Abs(returns[i]) < leastJump {
			continue
		}
		sigma := typicalMove(returns, i)
		if math.Abs(returns[i]) < min(jumpSigmas*sigma, leastSurge) {
			continue
		}
		day := s.Dates[i+1]
		move := fmt.Sprintf("the price goes from %.6g to %.6g on %s", s.Prices[i], s.Prices[i+1], day)
		if i+1 < len(returns) && math.Abs(returns[i]+returns[i+1]) < min(max(3*sigma, 0.02), math.Abs(returns[i])/5) {
			jumps = append(jumps, fault{day, move + " and straight back; it may be a data error"})
			i++
		} else if cause := explainJump(returns[i], sigma); cause != "" {
			jumps = append(jumps, fault{day, fmt.Sprintf("%s, a ratio of %.3g; %s", move, math.Exp(math.Abs(returns[i])), cause)})
		}
	}
	return summarise(jumps, "suspect jump")
}

// misadjustment words a day on which the adjusted close jumps and the close does not, or not that way.
// A split or a dividend does the reverse: it moves the close, and leaves the adjusted close calm.
func (s *Series) misadjustment(returns []float64, i int) string {
	if s.Close == nil {
		return ""
	}
	adjusted, traded := returns[i], math.Log(s.Close[i+1]/s.Close[i])
	apart := math.Abs(adjusted - traded)
	if apart < leastJump/2 || math.Abs(adjusted) < jumpSigmas/2*typicalMove(returns, i) || math.Abs(adjusted) < math.Abs(traded) && (adjusted*traded > 0 || math.Abs(adjusted) < 1.5*leastJump) {
		return ""
	}
	return fmt.Sprintf("on %s the adjusted close moves %+.0f%% and the close %+.0f%%; the adjustment is probably wrong", s.Dates[i+1], 100*math.Expm1(adjusted), 100*math.Expm1(traded))
}

// typicalMove estimates the volatility around return i from the median size of its neighbours.
func typicalMove(returns []float64, i int) float64 {
	var sizes []float64
	for j := max(i-neighbours, 0); j < min(i+neighbours+1, len(returns)); j++ {
		if j != i && returns[j] != 0 {
			sizes = append(sizes, math.Abs(returns[j]))
		}
	}
	if len(sizes) < 2 {
		return 0
	}
	slices.Sort(sizes)
	const normalMedian = 0.6745 // of |z|
	return sizes[(len(sizes)-1)/2] / normalMedian
}

// explainJump returns what may have caused a jump, or "" if it passes for a real move.
func explainJump(r, sigma float64) string {
	size := math.Abs(r)
	split := slices.MinFunc(splits, func(a, b float64) int {
		return int(math.Copysign(1, math.Abs(size-math.Log(a))-math.Abs(size-math.Log(b))))
	})
	// On the day of a split the price also moves as on any other.
	off := math.Abs(size - math.Log(split))
	near := off < min(max(3*sigma, 0.04), 0.1)
	switch {
	case split == 1.5 && r < 0 && off < 0.03 && size > 1.5*jumpSigmas*sigma:
		return "it may be an unadjusted 3-for-2 split"
	case split == 1.5:
		return ""
	case split >= 100 && off < 0.25:
		return "it may be a change of unit, such as pence and pounds, or an unadjusted split"
	case near && r < 0:
		return fmt.Sprintf("it may be an unadjusted %g-for-1 split", split)
	case near:
		return fmt.Sprintf("it may be an unadjusted 1-for-%g reverse split", split)
	case size >= leastSurge || size > 0.5 && size > 5*jumpSigmas*sigma:
		return "it may be a data error or an unadjusted split"
	}
	return ""
}

// checkReversal finds numbers that hover around a level instead of wandering as prices do.
func (s *Series) checkReversal(returns []float64) []string {
	if len(returns) < leastSample {
		return nil
	}
	var products, squares float64
	for i, r := range returns[1:] {
		// Signs alone, so that a few wild days in a crisis do not decide.
		products += sign(r) * sign(returns[i])
		squares += math.Abs(sign(r))
	}
	correlation := math.Sin(math.Pi / 2 * products / squares)
	if !(correlation < mostReversal-1/math.Sqrt(squares)) {
		return nil
	}
	return []string{fmt.Sprintf("from %s to %s most moves are undone the next day; the numbers may not be prices, or may mix two series", s.First(), s.Last())}
}

func sign(x float64) float64 {
	if x == 0 {
		return 0
	}
	return math.Copysign(1, x)
}

func (s *Series) checkStale() []string {
	var runs []fault
	unmoved := 0
	for start, end := 0, 0; start < s.Len(); start = end {
		for end < s.Len() && s.Prices[end] == s.Prices[start] {
			end++
		}
		if end-start < leastStale {
			unmoved += end - start - 1
			continue
		}
		runs = append(runs, fault{s.Dates[start], fmt.Sprintf("the price stays at %.6g for %d days, from %s to %s; it may be stale or filled in",
			s.Prices[start], end-start, s.Dates[start], s.Dates[end-1])})
	}
	warnings := summarise(runs, "stale run")
	if share := float64(unmoved) / float64(s.Len()); s.Len() >= leastSample && share > mostUnmoved {
		warnings = append(warnings, fmt.Sprintf("the price does not move on %.0f%% of the days from %s to %s; it may be thinly traded, filled in or coarsely rounded",
			100*share, s.First(), s.Last()))
	}
	return warnings
}

// Accept returns the series with the moves on the given days, or on all if there are none, known to be real. [Series.Check] passes over them.
func (s *Series) Accept(days ...Date) *Series {
	accepted := *s
	if len(days) == 0 {
		days = []Date{0}
	}
	accepted.accepted = slices.Concat(s.accepted, days)
	return &accepted
}

func (s *Series) isAccepted(day Date) bool {
	return slices.Contains(s.accepted, day) || slices.Contains(s.accepted, 0)
}
