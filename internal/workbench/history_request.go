package workbench

import (
	"cmp"
	"time"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/setting"
)

// A HistoryRequest repeats a RiskRequest on past dates. Risk.Fit.AsOf ends them.
type HistoryRequest struct {
	Risk  RiskRequest `json:"risk,omitzero"`
	Start data.Date   `json:"start,omitempty"` // default: three years into the prices
	Every string      `json:"every,omitempty"` // day, week, month (the default) or quarter
	Score bool        `json:"score"`
	Level float64     `json:"level,omitempty"` // of a book's value at risk; 0 is the usual
	Days  int         `json:"days,omitempty"`  // likewise

	// Partial, if set, is given the dates done so far, to keep. They fill in from coarse to fine.
	Partial func(*HistoryResult) `json:"-"`
}

// dailyDates is how many days a daily history has by default.
const dailyDates = 63

// periods number the days, weeks, months and quarters.
var periods = map[string]func(time.Time) int{
	"day":     func(t time.Time) int { return 1000*t.Year() + t.YearDay() },
	"week":    func(t time.Time) int { year, week := t.ISOWeek(); return 100*year + week },
	"month":   func(t time.Time) int { return 100*t.Year() + int(t.Month()) },
	"quarter": func(t time.Time) int { return 100*t.Year() + (int(t.Month())-1)/3 },
}

func (r HistoryRequest) every() string { return cmp.Or(r.Every, "month") }

// Settings declares the settings beside those of Risk.
func (r *HistoryRequest) Settings() setting.List {
	return setting.List{
		setting.Of(&r.Start, "start", setting.FirstDay.Or("3 years in, or 3 months back if daily"), "the earliest date"),
		setting.Of(&r.Every, "every", setting.OneOf("PERIOD", "month", "quarter", "week", "day").Or("month"), "the step between dates, each of which takes a fit and a simulation"),
		setting.Of(&r.Score, "score", setting.Switch, "compare each date's forecasts with the losses that followed"),
		setting.Of(&r.Level, "level", confidenceLevel.Or("99%"), "the probability that a book's value at risk is not exceeded"),
		setting.Of(&r.Days, "days", tradingDays.Positive().Or("1"), "the trading days that the value at risk looks ahead"),
	}
}

// Args returns the flags that reproduce the request.
func (r HistoryRequest) Args() []string { return append(r.Risk.Args(), r.Settings().Args()...) }

// Validate refuses settings that are impossible whatever the data.
func (r HistoryRequest) Validate() error {
	switch asOf := r.Risk.Fit.AsOf; {
	case r.Risk.Model != "":
		return badFlag("model", "a history fits again on each date; give the price files instead")
	case asOf != 0 && r.Start > asOf:
		return badFlag("start", "%s is after {as-of} %s", r.Start, asOf)
	}
	return cmp.Or(r.Settings().Check(), r.Risk.Validate())
}

// dates returns each period's last trading day. The last period may be cut short by the as-of date or the prices.
func (r HistoryRequest) dates(market *data.Series) ([]data.Date, error) {
	days := market.Between(r.Risk.Fit.From, r.Risk.Fit.AsOf).Dates
	if len(days) == 0 || r.Start > days[len(days)-1] {
		return nil, diag.New(diag.BadInput, "", "no date is left: the prices of %s run from %s to %s; change {start} or {as-of}", market.Name, market.First(), market.Last())
	}
	start := r.Start
	if start == 0 && r.Every == "day" {
		start = days[max(0, len(days)-dailyDates)]
	} else if start == 0 {
		start = days[min(FirmReturns, len(days)/2)]
	}
	period := periods[r.every()]
	var dates []data.Date
	for i, day := range days {
		if day >= start && (i == len(days)-1 || period(day.Time()) != period(days[i+1].Time())) {
			dates = append(dates, day)
		}
	}
	return dates, nil
}
