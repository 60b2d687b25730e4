package tui

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/text"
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

func (a *app) askAsOf() {
	a.edit("As-of date", func(draft *analysis) []widget.Field { return a.fields(draft.Risk.Fit.Settings().Only("as-of")) })
}

// seriesNames lists the open series.
func (a *app) seriesNames() []string {
	in := a.jobs.prices.Value
	if in == nil {
		return nil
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
	return names
}

func (a *app) modelFields(draft *analysis) []widget.Field { return a.fields(draft.Risk.Fit.Settings()) }

// marketIsAGuess reports whether the first series serves as the market, for want of a well-known index.
func (a *app) marketIsAGuess() bool {
	fit := a.jobs.fit.Value
	return fit != nil && fit.MarketChoice == workbench.MarketFirst && len(fit.Assets) > 0
}

// questionMarket asks, once for each set of files, which series is the market if none is an index.
func (a *app) questionMarket() {
	files := keyOf(a.analysis.Source.Files)
	if !a.marketIsAGuess() || a.questioned == files || a.dialog != nil || a.view().focused().typing() {
		return
	}
	first := a.jobs.fit.Value.Market.Name
	a.questioned = files
	a.choose("Which series is the market?", "None of "+text.List(a.seriesNames(), 6)+" is a well-known index. A crisis is a fall of the market, and against one stock every loss comes out wrong.",
		widget.Action{Keys: "o", Hint: "open an index", Help: "open a file with an index's prices", Do: a.pickFiles},
		widget.Action{Keys: "f", Hint: "fetch one", Help: "fetch an index, such as ^GSPC", Do: a.askFetch},
		widget.Action{Keys: "m", Hint: "choose", Help: "choose one of the open series", Do: func() { a.openDialog(modelDialog, "Market") }},
		widget.Action{Keys: "k", Hint: "keep", Help: first + " is the market", Do: func() { a.analysis.Risk.Fit.Market = first }})
}
