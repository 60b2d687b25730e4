package backtest

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailpath/tailpath/data"
)

// baselDays is how many of the latest forecasts decide the Basel zone.
const baselDays = 250

// A Coverage compares past forecasts of value at risk with the losses that followed,
// by the tests of Kupiec (1995) and Christoffersen (1998) and the Basel traffic light.
type Coverage struct {
	Forecasts       int         `json:"forecasts"`
	Exceedances     int         `json:"exceedances"`
	Expected        float64     `json:"expected"`
	Kupiec          RatioTest   `json:"kupiec"`         // are exceedances as frequent as the level says?
	Independence    RatioTest   `json:"independence"`   // is one as likely after another as not?
	Christoffersen  RatioTest   `json:"christoffersen"` // both at once: conditional coverage
	Zone            string      `json:"zone"`           // green, yellow or red, on the last 250 forecasts
	ZoneExceedances int         `json:"zone_exceedances"`
	ExceedanceDates []data.Date `json:"exceedance_dates"`

	Trials []Trial `json:"-"`
}

// A Trial is one forecast with the loss that followed, over a period that ended on Date.
type Trial struct {
	Date      data.Date
	VaR, Loss float64
}

// Exceeded reports whether the loss was above the forecast.
func (t Trial) Exceeded() bool { return t.Loss > t.VaR }

// A RatioTest is a likelihood-ratio test. A small P speaks against the forecasts.
type RatioTest struct {
	Statistic float64 `json:"statistic"`
	P         float64 `json:"p_value"`
}

func newRatioTest(statistic, degrees float64) RatioTest {
	statistic = max(statistic, 0)
	return RatioTest{statistic, distuv.ChiSquared{K: degrees}.Survival(statistic)}
}

// newCoverage scores the trials, which are in order of date. It returns nil if there are none.
func newCoverage(trials []Trial, level float64) *Coverage {
	if len(trials) == 0 {
		return nil
	}
	b := &Coverage{Forecasts: len(trials), Expected: (1 - level) * float64(len(trials)), ExceedanceDates: []data.Date{}, Trials: trials}
	var all, afterHit, afterMiss hitCount
	for i, t := range trials {
		all.add(t.Exceeded())
		if i > 0 && trials[i-1].Exceeded() {
			afterHit.add(t.Exceeded())
		} else if i > 0 {
			afterMiss.add(t.Exceeded())
		}
		if t.Exceeded() {
			b.ExceedanceDates = append(b.ExceedanceDates, t.Date)
			if i >= len(trials)-baselDays {
				b.ZoneExceedances++
			}
		}
	}
	pooled := hitCount{afterHit.hits + afterMiss.hits, afterHit.misses + afterMiss.misses}
	b.Exceedances = len(b.ExceedanceDates)
	b.Kupiec = newRatioTest(2*(all.bestLogLik()-all.logLik(1-level)), 1)
	b.Independence = newRatioTest(2*(afterHit.bestLogLik()+afterMiss.bestLogLik()-pooled.bestLogLik()), 1)
	b.Christoffersen = newRatioTest(b.Kupiec.Statistic+b.Independence.Statistic, 2)
	b.Zone = baselZone(b.ZoneExceedances, min(len(trials), baselDays), level)
	return b
}

// baselZone is yellow from the count that a right model stays within 95% of the time, and red from 99.99%.
func baselZone(exceedances, forecasts int, level float64) string {
	switch probability := (distuv.Binomial{N: float64(forecasts), P: 1 - level}).CDF(float64(exceedances)); {
	case exceedances == 0 || probability < 0.95:
		return "green"
	case probability < 0.9999:
		return "yellow"
	}
	return "red"
}

type hitCount struct{ hits, misses float64 }

func (c *hitCount) add(hit bool) {
	if hit {
		c.hits++
	} else {
		c.misses++
	}
}

// logLik returns the log-likelihood of a probability of a hit, with 0·log 0 = 0.
func (c *hitCount) logLik(probability float64) (sum float64) {
	if c.hits > 0 {
		sum += c.hits * math.Log(probability)
	}
	if c.misses > 0 {
		sum += c.misses * math.Log1p(-probability)
	}
	return sum
}

func (c *hitCount) bestLogLik() float64 { return c.logLik(c.hits / (c.hits + c.misses)) }
