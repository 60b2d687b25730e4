package tui

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

func monthEnd(d data.Date, months int) data.Date {
	year, month, _ := d.Time().Date()
	return data.NewDate(year, month+time.Month(months)+1, 0)
}

// stepAsOf moves the as-of date to the end of another month. Past the last price it follows the prices again.
func (a *app) stepAsOf(months int) {
	in := a.jobs.prices.Value
	if in == nil {
		return
	}
	if in.Model != nil {
		a.fail(errors.New("a model file has one date; open prices to step through time"))
		return
	}
	first, last := data.Date(math.MaxInt32), data.Date(0)
	for _, s := range in.Prices.Series {
		if s.Len() > 0 {
			first, last = min(first, s.First()), max(last, s.Last())
		}
	}
	fit := &a.analysis.Risk.Fit
	switch to := monthEnd(min(cmp.Or(fit.AsOf, last), last), months); {
	case to >= last:
		fit.AsOf = 0
		a.say(fmt.Sprintf("The prices end on %s.", last))
	case to <= max(first, fit.From):
		a.say(fmt.Sprintf("The prices start on %s.", max(first, fit.From)))
	default:
		fit.AsOf = to
	}
}

// parsePeriod reads a date, a month or a year, and returns its first and last day.
func parsePeriod(s string) (first, last data.Date, err error) {
	if t, err := time.Parse("2006", s); err == nil {
		return data.DateOf(t), monthEnd(data.DateOf(t), 11), nil
	}
	for _, form := range []string{"2006-1", "2006/1", "Jan 2006", "January 2006"} {
		if t, err := time.Parse(form, s); err == nil {
			return data.DateOf(t), monthEnd(data.DateOf(t), 0), nil
		}
	}
	first, err = data.ParseDate(s)
	return first, first, err
}

var (
	firstDay = codec[data.Date]{format: data.Date.String, parse: func(s string) (data.Date, error) {
		first, _, err := parsePeriod(s)
		return first, err
	}}
	lastDay = codec[data.Date]{format: data.Date.String, parse: func(s string) (data.Date, error) {
		_, last, err := parsePeriod(s)
		return last, err
	}}
)

func asOfField(fit *workbench.FitRequest) widget.Field {
	return bind("As of", &fit.AsOf, or(lastDay, "the last price"), "The day that counts as today, such as 2008-08-29, or 2008-08 for a month's end.")
}

func shocksField(fit *workbench.FitRequest) widget.Field {
	return bind("Shocks", &fit.Shocks, oneOf(garch.Normal, garch.StudentT, garch.Empirical),
		"Daily surprises come from a normal curve, a fat-tailed t curve, or past days.")
}

func windowField(fit *workbench.FitRequest) widget.Field {
	return bind("Window", &fit.Window, or(words, "all").suggesting("", "2y", "5y", "10y"), "The span of prices to fit on, such as 5y, 18m or 500d.")
}

func (a *app) askAsOf() {
	a.edit("As-of date", func(draft *analysis) []widget.Field { return []widget.Field{asOfField(&draft.Risk.Fit)} })
}

// seriesName takes the name of one of the open series.
func (a *app) seriesName() codec[string] {
	in := a.jobs.prices.Value
	if in == nil {
		return words
	}
	var names []string
	if in.Model != nil {
		names = append(names, in.Model.Market.Name)
		for _, asset := range in.Model.Assets {
			names = append(names, asset.Name)
		}
	} else {
		for _, s := range in.Prices.Series {
			names = append(names, s.Name)
		}
	}
	return oneOf(names...)
}

// optionalSeries is seriesName for a setting that may be left empty.
func (a *app) optionalSeries(meaning string) codec[string] {
	c := or(a.seriesName(), meaning)
	return c.suggesting(append([]string{""}, c.choices...)...)
}

func (a *app) askModel() {
	automatic := "a well-known index, else the first series"
	a.edit("Market and model", func(draft *analysis) []widget.Field {
		fit := &draft.Risk.Fit
		return []widget.Field{
			bind("Market", &fit.Market, a.optionalSeries(automatic), "The series whose fall is the crisis. Type its name, or step through with ← and →."),
			windowField(fit),
			bind("From", &fit.From, or(firstDay, "set by the window"), "The first price to fit on, instead of a window."),
			asOfField(fit),
			shocksField(fit),
			bind("DCC", &fit.DCC, oneOf(garch.Standardized, garch.Raw), "Correlation follows standardised shocks (Engle's form) or raw returns (the paper's)."),
			bind("Mean", &fit.Mean, yesOrNo, "Whether to fit a constant mean return; without it the mean is zero."),
			bind("Symmetric", &fit.Symmetric, yesOrNo, "Whether falls and rises raise volatility alike, as in plain GARCH."),
			bind("Assets", &fit.Assets, listOf(a.seriesName().parse, words.format).orElse("all"), "The series to fit, between commas."),
		}
	})
}
