// Package intraday measures the curves of volume and variance within a day, from bars of some minutes.
package intraday

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/execution"
	"github.com/tailpath/tailpath/internal/calendar"
)

// A Bar is one asset's trading over some minutes of a day.
type Bar struct {
	Time                calendar.Time // of its start, or for all bars of its end
	Open, Close, Volume float64       // Open is 0 if it is not known
}

// minSessions is the fewest whole sessions of bars that give a profile.
const minSessions = 3

// EstimateProfile measures a profile on the whole sessions among one asset's bars, and says how many there were.
// Volume is the mean of the sessions' shares, and variance that of their shares of realised variance, so that no one day sets either.
// The default profile counts as two more sessions, and its night as twenty more.
func EstimateProfile(name string, bars []Bar, session calendar.Session) (p execution.Profile, sessions int, err error) {
	bars = slices.Clone(bars)
	slices.SortStableFunc(bars, func(a, b Bar) int { return a.Time.Compare(b.Time) })
	bars = slices.CompactFunc(bars, func(a, b Bar) bool { return a.Time == b.Time })
	width, minutes := barWidth(bars), int(session.Close-session.Open)
	if width == 0 || 2*width > minutes {
		return p, 0, diag.New(diag.BadInput, name, "%s: it needs several bars a day, with their times", name)
	}
	bars = stampedAtStart(bars, session, width)
	usual := execution.DefaultProfile(minutes)
	p = execution.Profile{Volume: usual.Volume, Variance: usual.Variance.Shares(minutes)}
	floats.Scale(2, p.Volume)
	floats.Scale(2, p.Variance)
	var nights, days []float64
	var previous Bar
	var all, used float64
	for len(bars) > 0 {
		end := slices.IndexFunc(bars, func(b Bar) bool { return b.Time.Date != bars[0].Time.Date })
		if end < 0 {
			end = len(bars)
		}
		var day []Bar
		for _, b := range bars[:end] {
			if all += b.Volume; session.Open < b.Time.Clock+calendar.Clock(width) && b.Time.Clock < session.Close {
				day, used = append(day, b), used+b.Volume
			}
		}
		if bars = bars[end:]; !addSession(p, day, session, width) {
			continue
		}
		sessions++
		open, last := cmp.Or(day[0].Open, day[0].Close), day[len(day)-1]
		if gap := math.Log(open / previous.Close); day[0].Open > 0 && last.Time.Date-previous.Time.Date <= 4 && math.Abs(gap) < splitGap {
			nights, days = append(nights, gap), append(days, math.Log(last.Close/open))
		}
		previous = last
	}
	if sessions < minSessions || used < 0.7*all {
		return p, 0, diag.New(diag.BadInput, name, "%s: it has %d whole sessions of %s, with %.0f%% of its volume; it needs %d and most of it, so give bars in the exchange's time, or change {session}",
			name, sessions, session, 100*used/max(all, 1), minSessions)
	}
	floats.Scale(1/floats.Sum(p.Volume), p.Volume)
	floats.Scale(1/floats.Sum(p.Variance), p.Variance)
	night, count := floats.Dot(nights, nights), float64(len(nights))
	p.Overnight = (count*night/max(night+floats.Dot(days, days), 1e-300) + 20*usual.Overnight) / (count + 20)
	return p, sessions, nil
}

// splitGap is the overnight log return past which unadjusted bars are taken to show a split.
const splitGap = 0.35

// barWidth returns the commonest number of minutes between a day's bars, or 0 if no day has two.
func barWidth(bars []Bar) int {
	counts := make([]int, 24*60+1)
	for i := 1; i < len(bars); i++ {
		if bars[i].Time.Date == bars[i-1].Time.Date {
			counts[bars[i].Time.Clock-bars[i-1].Time.Clock]++
		}
	}
	return slices.Index(counts, slices.Max(counts))
}

// stampedAtStart moves the bars' times back by their width if they are those of their ends: most days have one at the close and none at the open.
func stampedAtStart(bars []Bar, session calendar.Session, width int) []Bar {
	counts := make(map[calendar.Clock]int)
	for _, b := range bars {
		counts[b.Time.Clock]++
	}
	if counts[session.Close] > 4*counts[session.Open] {
		for i := range bars {
			bars[i].Time.Clock -= calendar.Clock(width)
		}
	}
	return bars
}

// addSession adds one day's shares to the curves, which are by the minute, unless its bars stop short of either end.
func addSession(p execution.Profile, day []Bar, session calendar.Session, width int) bool {
	margin := max(calendar.Clock(width), (session.Close-session.Open)/10)
	if len(day) < 2 || day[0].Time.Clock > session.Open+margin || day[len(day)-1].Time.Clock+calendar.Clock(width) < session.Close-margin {
		return false
	}
	volume, variance := make([]float64, len(p.Volume)), make([]float64, len(p.Volume))
	price := cmp.Or(day[0].Open, day[0].Close)
	for _, b := range day {
		start := int(b.Time.Clock - session.Open)
		from, to, move := max(start, 0), min(start+width, len(volume)), math.Log(b.Close/price)
		floats.AddConst(b.Volume/float64(to-from), volume[from:to])
		floats.AddConst(move*move/float64(to-from), variance[from:to])
		price = b.Close
	}
	if floats.Sum(volume) == 0 {
		return false
	}
	floats.AddScaled(p.Volume, 1/floats.Sum(volume), volume)
	floats.AddScaled(p.Variance, 1/max(floats.Sum(variance), 1e-300), variance)
	return true
}

// MeanProfile averages profiles that [EstimateProfile] gave for one session. There must be at least one.
func MeanProfile(profiles []execution.Profile) execution.Profile {
	mean, weight := execution.Profile{Volume: make(execution.Curve, len(profiles[0].Volume)), Variance: make(execution.Curve, len(profiles[0].Variance))}, 1/float64(len(profiles))
	for _, p := range profiles {
		floats.AddScaled(mean.Volume, weight, p.Volume)
		floats.AddScaled(mean.Variance, weight, p.Variance)
		mean.Overnight += weight * p.Overnight
	}
	return mean
}
