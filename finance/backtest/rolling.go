package backtest

import (
	"context"
	"fmt"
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

	// A model of more than ManyAssets is fitted afresh at only one in so many refits. The others start from the fit before.
	// Its book draws half the paths, and keeps them for a few refits.
	refitsInChain, refitsInDraw = 8, 4
)

// ManyAssets is the most for which every fit of a backtest searches afresh.
const ManyAssets = 50

// Rolling describes a backtest: forecasts from past origins on the prices known then, over periods that do not overlap.
type Rolling struct {
	Prices func(series string) *data.Series
	// Fit returns the model as of a date, or nil if the prices until then are too few.
	// It is called from several goroutines at once.
	Fit func(ctx context.Context, asOf data.Date) (*garch.Model, error)
	// Resume, if set, is Fit from the parameters of an earlier one, as by [garch.Fitter.Refit]. Only large models use it.
	Resume func(ctx context.Context, asOf data.Date, last *garch.Model) (*garch.Model, error)
	From   data.Date // the first price that a fit uses; 0 is the first there is
	Start  data.Date // of the first period; 0 is up to 1,000 days before the model's date
	Refit  int       // trading days between fits; within them the parameters stay, and the returns update the state
}

// Test sets the Backtest of each of the forecast's tails. The book is held at today's values throughout.
// Empirical figures beside the others are tested too, on the same fits, if they are of one day.
func (f *Forecast) Test(ctx context.Context, r Rolling) error {
	market := r.Prices(f.model.Market.Name)
	if market == nil {
		return fmt.Errorf("a backtest needs the prices of the market, %s", f.model.Market.Name)
	}
	t := &tester{Rolling: r, Options: f.options, held: f.book, dates: market.Between(r.From, f.model.AsOf).Dates}
	origins, err := t.origins()
	if err != nil {
		return err
	}
	windows := slices.Collect(slices.Chunk(origins, max(1, r.Refit/t.Days)))
	parts, empirical := make([]trials, len(windows)), make([]trials, len(windows))
	beside := t.Days == 1 && f.Series[market.Name].Empirical != nil
	chain := 1
	if t.large = len(f.model.Assets) > ManyAssets && r.Resume != nil; t.large {
		chain = refitsInChain
	}
	var done atomic.Int64
	t.report("backtesting", 0, len(windows))
	err = parallel.For(ctx, t.Workers, (len(windows)+chain-1)/chain, func(first int) (err error) {
		var fitted *garch.Model
		var shocks *dayShocks
		for i := first * chain; i < min((first+1)*chain, len(windows)) && err == nil; i++ {
			last := fitted
			if asOf := t.dates[windows[i][0]]; last == nil {
				fitted, err = t.Fit(ctx, asOf)
			} else {
				fitted, err = t.Resume(ctx, asOf, last)
			}
			if t.report("backtesting", int(done.Add(1)), len(windows)); fitted == nil || err != nil {
				continue
			}
			if last == nil || i%refitsInDraw == 0 || fitted.Shocks == garch.Empirical || !slices.Equal(seriesOf(last), seriesOf(fitted)) {
				shocks = nil
			}
			w := &window{tester: t, shocks: shocks}
			err = w.run(ctx, fitted, windows[i])
			if parts[i], shocks = w.trials, w.shocks; beside && err == nil && WithPastShocks(fitted) != nil {
				w = &window{tester: t, marketAlone: t.large}
				err = w.run(ctx, WithPastShocks(fitted), windows[i])
				empirical[i] = w.trials
			}
		}
		return err
	})
	if err != nil {
		return err
	}
	cover := func(name string, tail *Tail, of func(trials) []Trial) {
		coverage := func(parts []trials) *Coverage {
			var all []Trial
			for _, part := range parts {
				all = append(all, of(part)...)
			}
			return newCoverage(all, t.Level)
		}
		if tail.Backtest = coverage(parts); beside {
			tail.Empirical.Backtest = coverage(empirical)
		}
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
	held  *portfolio.Book
	large bool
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

// A window is the forecasts that one fit makes.
type window struct {
	*tester
	model       *garch.Model // as of the origin that has been reached
	prices      map[string]*data.Series
	marketAlone bool // of the series; the book is tested all the same
	trials

	// For forecasts of one day:
	losses map[string]func() lossTail
	shocks *dayShocks // of the book, once it needs them
}

// run starts from the fit on the first origin, and from then on lets each day's returns update the volatilities and correlations.
func (w *window) run(ctx context.Context, fitted *garch.Model, origins []int) error {
	t, state, day := w.tester, fitted.Track(w.Prices), origins[0]
	w.model, w.prices, w.series = state.Model, map[string]*data.Series{}, map[string][]Trial{}
	for _, name := range seriesOf(fitted) {
		w.prices[name] = t.Prices(name)
	}
	for _, origin := range origins {
		for ; day < origin; day++ {
			state.Observe(t.dates[day+1])
		}
		if err := w.try(ctx, portfolio.Span{From: t.dates[origin], To: t.dates[origin+t.Days]}); err != nil {
			return fmt.Errorf("the forecast of %s: %w", t.dates[origin], err)
		}
	}
	return ctx.Err()
}

// try adds a trial for each series with a price at both ends of the period, and for the book if all its series have.
func (w *window) try(ctx context.Context, period portfolio.Span) error {
	losses := map[string]float64{}
	for name, s := range w.prices {
		if loss, ok := period.Loss(s); ok && tradedOn(s, period.From) && tradedOn(s, period.To) {
			losses[name] = loss
		}
	}
	sampling := risk.Options{MinPaths: min(int(rollingTailPaths/(1-w.Level)), maxPaths), Seed: w.Seed + uint64(period.From)<<32, Workers: 1}
	if w.large {
		sampling.MinPaths /= 2
	}
	var book *portfolio.Book
	if unpriced := func(name string) bool { _, ok := losses[name]; return !ok }; w.held != nil && !slices.ContainsFunc(w.held.Series(), unpriced) {
		book = w.held.Under(w.model)
		sampling = book.Options(sampling)
	}
	forecast, err := w.forecast(ctx, sampling)
	if err != nil {
		return err
	}
	for name, loss := range losses {
		if tail, tested := forecast.series[name]; tested {
			w.series[name] = append(w.series[name], Trial{period.To, tail.Quantile(w.Level), loss})
		}
	}
	if book != nil {
		replay, err := book.Replay(period)
		if err != nil {
			return err
		}
		w.book = append(w.book, Trial{period.To, forecast.book.Quantile(w.Level), replay.Loss})
	}
	return ctx.Err()
}

// forecast is forecastLosses, but forecasts of one day share the window's shocks.
func (w *window) forecast(ctx context.Context, sampling risk.Options) (f *lossForecast, err error) {
	if w.Days > 1 {
		return forecastLosses(ctx, w.model, w.Days, sampling)
	}
	if w.losses == nil {
		w.losses = map[string]func() lossTail{w.model.Market.Name: oneDayLosses(w.model, -1)}
		for i, a := range w.model.Assets {
			if !w.marketAlone {
				w.losses[a.Name] = oneDayLosses(w.model, i)
			}
		}
	}
	f = &lossForecast{series: make(map[string]lossTail, len(w.losses))}
	for name, loss := range w.losses {
		f.series[name] = loss()
	}
	if f.book = oneLong(sampling, f.series); len(sampling.Book) == 0 || f.book != nil {
		return f, nil
	}
	if w.shocks == nil {
		if w.shocks, err = newDayShocks(ctx, w.model, sampling); err != nil {
			return nil, err
		}
	}
	if w.large {
		f.book = w.shocks.bookTail(w.model, sampling, w.Level)
	} else {
		f.book = w.shocks.bookLoss(w.model, sampling)
	}
	return f, nil
}

func tradedOn(s *data.Series, day data.Date) bool {
	_, found := slices.BinarySearch(s.Dates, day)
	return found
}
