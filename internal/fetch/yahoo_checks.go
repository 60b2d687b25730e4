package fetch

import (
	"math"
	"slices"
	"time"

	"github.com/tailpath/tailpath/data"
)

// adjustmentSlack is how far the log of adjusted close over close may move in a day beyond what the day's dividend explains.
const adjustmentSlack = 0.02

// wrongAdjustments returns the days on which the adjustment is not what the reply's events make it. A dividend D
// raises adjusted close over close by the factor 1/(1 − D/P), where P is the close before. A split moves neither.
func (c *yahooChart) wrongAdjustments(bars []Bar, zone *time.Location) (days []data.Date) {
	dividends, splits := make([]float64, len(bars)+1), make([]float64, len(bars)+1)
	at := func(stamp int64) int {
		i, _ := slices.BinarySearchFunc(bars, c.date(stamp, zone), func(b Bar, d data.Date) int { return int(b.Date - d) })
		return i
	}
	for _, d := range c.Events.Dividends {
		dividends[at(d.Date)] += d.Amount
	}
	for _, d := range c.Events.CapitalGains {
		dividends[at(d.Date)] += d.Amount
	}
	for _, s := range c.Events.Splits {
		splits[at(s.Date)] = math.Log(s.Numerator / s.Denominator)
	}
	for i := 1; i < len(bars); i++ {
		before, b := bars[i-1], bars[i]
		move := math.Log(b.Adjusted / before.Adjusted)
		found, expected := move-math.Log(b.Close/before.Close), -math.Log(max(1-dividends[i]/before.Close, 1e-3))
		missedSplit := math.Abs(splits[i]) > 0.3 && math.Abs(math.Abs(move)-math.Abs(splits[i])) < math.Abs(splits[i])/4
		if math.Abs(found-expected) > adjustmentSlack+expected/10 || missedSplit {
			days = append(days, b.Date)
		}
	}
	return days
}

// redate moves back by a weekday the closes of a currency pair that are really the day's open, and so the day before's close.
// Those are nearer their open than the close before them, and once they begin they last. It returns the first day so moved, or 0.
func redate(bars []Bar, opens map[data.Date]float64, live data.Date) (from data.Date) {
	start, votes, most := len(bars), 0, 0
	for i := len(bars) - 1; i > 0; i-- {
		open, ok := opens[bars[i].Date]
		if move := math.Abs(bars[i].Close - bars[i-1].Close); ok && move > 0 && bars[i].Date != live {
			if votes--; math.Abs(bars[i].Close-open) < move/4 {
				votes += 2
			}
		}
		if votes >= most && votes > 0 {
			start, most = i, votes
		}
	}
	if 4*most < len(bars)-start || most < min(10, len(bars)/2) || most == 0 {
		return 0
	}
	if start == 1 {
		start = 0
	}
	for i := start; i < len(bars) && bars[i].Date != live; i++ {
		for bars[i].Date--; bars[i].Date.Weekday() == time.Saturday || bars[i].Date.Weekday() == time.Sunday; {
			bars[i].Date--
		}
	}
	return bars[start].Date
}
