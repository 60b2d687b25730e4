package backtest

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync/atomic"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/parallel"
	"github.com/tailpath/tailpath/internal/text"
)

const (
	usualDays        = 1000 // tested by default, at most
	leadIn           = 500  // returns before the first forecast, by default, where a year of forecasts is left
	leastForecasts   = 20
	rollingTailPaths = 160 // simulated paths beyond the level, which puts a forecast within about 1%
)

// Rolling describes a backtest: forecasts from past origins on the prices known then, over periods that do not overlap.
type Rolling struct {
	Prices func(series string) *data.Series
	// Fit returns the model as of a date, or nil if the prices until then are too few.
	// It is called from several goroutines at once.
	Fit   func(ctx context.Context, asOf data.Date) (*garch.Model, error)
	From  data.Date // the first price that a fit uses; 0 is the first there is
	Start data.Date // of the first period; 0 is up to 1,000 days before the model's date
	Refit int       // trading days between fits; within them the parameters stay, and the returns update the state
}

// Test sets the Backtest of each of the forecast's tails. The book is held at today's values throughout.
func (f *Forecast) Test(ctx context.Context, r Rolling) error {
	market := r.Prices(f.model.Market.Name)
	if market == nil {
		return fmt.Errorf("a backtest needs the prices of the market, %s", f.model.Market.Name)
	}
	t := &tester{Rolling: r, Options: f.options, book: f.book, dates: market.Between(r.From, f.model.AsOf).Dates}
	origins, err := t.origins()
	if err != nil {
		return err
	}
	windows := slices.Collect(slices.Chunk(origins, max(1, r.Refit/t.Days)))
	parts := make([]trials, len(windows))
	var done atomic.Int64
	err = parallel.For(ctx, t.Workers, len(windows), func(i int) (err error) {
		parts[i], err = t.refitWindow(ctx, windows[i])
		t.report("backtesting", int(done.Add(1)), len(windows))
		return err
	})
	if err != nil {
		return err
	}
	cover := func(name string, tail *Tail, of func(trials) []Trial) {
		var all []Trial
		for _, part := range parts {
			all = append(all, of(part)...)
		}
		tail.Backtest = newCoverage(all, t.Level)
		switch b, full := tail.Backtest, f.Series[market.Name].Backtest; {
		case b == nil:
			f.Warnings.Add(diag.Doubtful, name, "%s: no backtest, as there are too few earlier prices to fit", name)
		case full != nil && b.Forecasts < full.Forecasts:
			f.Warnings.Add(diag.Doubtful, name, "%s: the backtest covers %d of %d periods, the first ending on %s; the others lack a price or a fit",
				name, b.Forecasts, full.Forecasts, b.Trials[0].Date)
		}
	}
	for _, name := range seriesOf(f.model) {
		cover(name, f.Series[name], func(part trials) []Trial { return part.series[name] })
	}
	if f.Book != nil {
		cover("the book", f.Book, func(part trials) []Trial { return part.book })
	}
	if full := f.Series[market.Name].Backtest; full != nil && full.Expected < 2.49 {
		f.Warnings.Add(diag.Doubtful, "", "backtest: only %.2g exceedances are expected in %d periods, so the tests can show little", full.Expected, full.Forecasts)
	}
	return nil
}

// seriesOf returns the market's name and then the other series'.
func seriesOf(m *garch.Model) []string {
	names := []string{m.Market.Name}
	for _, a := range m.Assets {
		if a.Name != m.Market.Name {
			names = append(names, a.Name)
		}
	}
	return names
}

type tester struct {
	Rolling
	Options
	book  *portfolio.Book
	dates []data.Date // the market's, to the model's date
}

// trials are the forecasts and outcomes of each series, and of the book.
type trials struct {
	series map[string][]Trial
	book   []Trial
}

// origins returns the positions among the dates on which forecasts are made.
func (t *tester) origins() (origins []int, err error) {
	last := len(t.dates) - 1
	first := max(garch.MinReturns, min(leadIn, last-baselDays), last-max(usualDays, 100*t.Days))
	if t.Start != 0 {
		day, _ := slices.BinarySearch(t.dates, t.Start)
		if first = day - 1; first < garch.MinReturns && last > garch.MinReturns {
			return nil, diag.New(diag.BadInput, "", "{start} %s leaves under %d returns for the first fit; the earliest is %s", t.Start, garch.MinReturns, t.dates[garch.MinReturns+1])
		}
	}
	for day := max(first, garch.MinReturns); day+t.Days <= last; day += t.Days {
		origins = append(origins, day)
	}
	if len(origins) < leastForecasts {
		return nil, diag.New(diag.BadInput, "", "a backtest needs %d periods of %s after its first fit of %d returns, and the prices give %d; use more prices, an earlier {start} or fewer {days}",
			leastForecasts, text.Plural(t.Days, "day"), garch.MinReturns, len(origins))
	}
	return origins, nil
}

// refitWindow fits on the first origin, and from then on lets each day's returns update the volatilities and correlations.
func (t *tester) refitWindow(ctx context.Context, origins []int) (trials, error) {
	found, day := trials{series: map[string][]Trial{}}, origins[0]
	fitted, err := t.Fit(ctx, t.dates[day])
	if fitted == nil || err != nil {
		return found, err
	}
	state, prices := fitted.Track(t.Prices), map[string]*data.Series{}
	for _, name := range seriesOf(fitted) {
		prices[name] = t.Prices(name)
	}
	for _, origin := range origins {
		for ; day < origin; day++ {
			state.Observe(t.dates[day+1])
		}
		if err := t.try(ctx, state.Model, prices, portfolio.Span{From: t.dates[origin], To: t.dates[origin+t.Days]}, &found); err != nil {
			return found, fmt.Errorf("the forecast of %s: %w", t.dates[origin], err)
		}
	}
	return found, ctx.Err()
}

// try adds a trial for each series with a price at both ends of the period, and for the book if all its series have.
func (t *tester) try(ctx context.Context, m *garch.Model, prices map[string]*data.Series, period portfolio.Span, found *trials) error {
	losses := map[string]float64{}
	for name, s := range prices {
		if loss, ok := period.Loss(s); ok && tradedOn(s, period.From) && tradedOn(s, period.To) {
			losses[name] = loss
		}
	}
	sampling := risk.Options{MinPaths: min(int(rollingTailPaths/(1-t.Level)), maxPaths), Seed: t.Seed + uint64(period.From)<<32, Workers: 1}
	if t.book != nil {
		unpriced := func(name string) bool { _, ok := losses[name]; return !ok }
		if withBook := t.book.Options(sampling); !slices.ContainsFunc(slices.Collect(maps.Keys(withBook.Book)), unpriced) {
			sampling = withBook
		}
	}
	forecast, err := forecastLosses(ctx, m, t.Days, sampling)
	if err != nil {
		return err
	}
	for name, loss := range losses {
		found.series[name] = append(found.series[name], Trial{period.To, forecast.series[name].Quantile(t.Level), loss})
	}
	if forecast.book != nil {
		replay, err := t.book.Replay(period)
		if err != nil {
			return err
		}
		found.book = append(found.book, Trial{period.To, forecast.book.Quantile(t.Level), replay.Loss})
	}
	return ctx.Err()
}

func tradedOn(s *data.Series, day data.Date) bool {
	_, found := slices.BinarySearch(s.Dates, day)
	return found
}
