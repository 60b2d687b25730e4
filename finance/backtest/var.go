// Package backtest forecasts value at risk and expected shortfall, and tests forecasts against the losses that followed.
package backtest

import (
	"context"
	"math"
	"slices"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/text"
)

const (
	// Enough paths are simulated for this many to lie beyond the level, within the limits.
	tailPaths          = 2500
	minPaths, maxPaths = 1 << 16, 1 << 19
	// maxBookLosses is the most paths times positions that a simulation keeps for a book's quantiles.
	maxBookLosses = 1 << 25
	// fewTailDays is the count of past days beyond the level under which a figure is doubted.
	fewTailDays = 10
	// notedShortCap is the share of paths with a capped gain above which a short's tail is doubted.
	notedShortCap = 0.001
)

// Options say which value at risk is wanted.
type Options struct {
	Level   float64 // from 0.5 to 0.9999
	Days    int
	Seed    uint64
	Workers int // 0 means all cores; the result does not depend on it
	// Empirical also asks, of a model with normal shocks, for each figure by filtered historical simulation, if the model allows it.
	Empirical bool
	// Progress, if set, is told how far a stage has come. It may be called from several goroutines at once.
	Progress func(stage string, done, total int)
}

func (o Options) report(stage string, done, total int) {
	if o.Progress != nil {
		o.Progress(stage, done, total)
	}
}

// A Tail is the loss that is exceeded with the probability 1 − level, and the mean loss when it is.
type Tail struct {
	VaR       float64   `json:"var"`
	ES        float64   `json:"es"`
	SE        float64   `json:"var_se"` // of the simulation alone
	Paths     int       `json:"paths"`  // 0 where the figures are exact
	Backtest  *Coverage `json:"backtest,omitempty"`
	Empirical *Tail     `json:"empirical,omitempty"` // the same on empirical shocks; see [Options]
}

// A Forecast holds losses over the next days: of simple return for a series, of money for a book.
type Forecast struct {
	Series   map[string]*Tail // the market's and the assets'
	Book     *Tail            // nil without a book
	Kernel   string           // if anything was simulated
	Warnings diag.List

	model   *garch.Model
	book    *portfolio.Book
	options Options
}

// VaR forecasts value at risk and expected shortfall under GJR-GARCH and DCC, for each series and for the book,
// which may be nil. With the model's empirical shocks, that is filtered historical simulation.
func VaR(ctx context.Context, m *garch.Model, book *portfolio.Book, o Options) (*Forecast, error) {
	if err := o.check(m); err != nil {
		return nil, err
	}
	sampling := risk.Options{Seed: o.Seed, Workers: o.Workers, Progress: func(done float64) { o.report("simulating", int(100*done), 100) }}
	if book != nil {
		sampling = book.Options(sampling)
	}
	sampling.MinPaths = o.paths(len(sampling.Book))
	o.report("simulating", 0, 100)
	losses, err := forecastLosses(ctx, m, o.Days, sampling)
	if err != nil {
		return nil, err
	}
	f := &Forecast{Series: map[string]*Tail{}, Kernel: losses.kernel, Warnings: losses.warnings, model: m, book: book, options: o}
	for name, loss := range losses.series {
		f.Series[name] = newTail(loss, o.Level, losses.paths)
	}
	if book != nil {
		f.Book = newTail(losses.book, o.Level, losses.bookPaths)
	}
	f.Warnings = append(f.Warnings, o.fewDays(m)...)
	if o.Empirical && m.Shocks != garch.Empirical && WithPastShocks(m) != nil {
		err = f.addEmpirical(ctx)
	}
	return f, err
}

// WithPastShocks returns a model of normal shocks under empirical ones, since one fit serves both. It is nil if the model lacks them.
func WithPastShocks(m *garch.Model) *garch.Model {
	empirical := *m
	if empirical.Shocks = garch.Empirical; m.Shocks == garch.StudentT || empirical.Validate() != nil {
		return nil
	}
	return &empirical
}

// addEmpirical leaves the figures out where too few past days lie in the tail for them to mean much.
func (f *Forecast) addEmpirical(ctx context.Context) error {
	const leastTailDays = 2
	if float64(len(f.model.Market.Past))*(1-f.options.Level) < leastTailDays {
		return nil
	}
	beside, err := VaR(ctx, WithPastShocks(f.model), f.book, f.options)
	if err != nil {
		return err
	}
	for name, tail := range f.Series {
		tail.Empirical = beside.Series[name]
	}
	if f.Book != nil {
		f.Book.Empirical = beside.Book
	}
	return nil
}

func (o Options) check(m *garch.Model) error {
	if !(o.Level >= 0.5 && o.Level <= 0.9999) || o.Days < 1 || m == nil {
		return diag.New(diag.BadSetting, "", "value at risk needs a model, a {level} from 0.5 to 0.9999, and {days} of 1 or more")
	}
	return m.Validate()
}

// paths returns how many to simulate beside a book of so many columns.
func (o Options) paths(columns int) int {
	return min(max(minPaths, min(int(tailPaths/(1-o.Level)), maxPaths)), maxBookLosses/max(columns, 1))
}

// fewDays warns if empirical shocks have too few days in the tail.
func (o Options) fewDays(m *garch.Model) (warnings diag.List) {
	if days := len(m.Market.Past); m.Shocks == garch.Empirical && float64(days)*(1-o.Level) < fewTailDays {
		warnings.Add(diag.Doubtful, "", "empirical shocks: fewer than %d of the %s days lie beyond %s, and nothing worse than the worst can happen; use more prices or {shocks} t",
			fewTailDays, text.Count(days), text.Fraction(o.Level))
	}
	return warnings
}

// newTail takes the error of a quantile from that many independent paths as half the distance between
// the quantiles one binomial standard error either side.
func newTail(loss lossTail, level float64, paths int) *Tail {
	t := &Tail{VaR: loss.Quantile(level), ES: loss.Shortfall(level), Paths: paths}
	if paths > 0 {
		spread := math.Sqrt(level * (1 - level) / float64(paths))
		t.SE = (loss.Quantile(min(level+spread, 1)) - loss.Quantile(level-spread)) / 2
	}
	return t
}

// A lossForecast is the loss of each series and of the book over the next days.
type lossForecast struct {
	series map[string]lossTail // the market's and the assets'
	book   lossTail            // nil without a book
	// The paths behind the series' and the book's; 0 where the result is exact.
	paths, bookPaths int
	kernel           string
	warnings         diag.List
}

// oneLong returns the loss of a book that is one long position in a series, or nil for any other.
func oneLong(options risk.Options, series map[string]lossTail) lossTail {
	for name, value := range options.Book {
		if len(options.Book) == 1 && len(options.Payoffs) == 0 && value >= 0 && series[name] != nil {
			return scaledLoss{series[name], value}
		}
	}
	return nil
}

// forecastLosses simulates only what cannot be worked out: several days, or a book that is more than
// one long position and whose shocks are not the past days'. options.Book holds the book's values, if any.
func forecastLosses(ctx context.Context, m *garch.Model, days int, options risk.Options) (*lossForecast, error) {
	f := &lossForecast{series: make(map[string]lossTail, len(m.Assets)+1)}
	if days == 1 {
		f.series[m.Market.Name] = oneDayLosses(m, -1)()
		for i, a := range m.Assets {
			f.series[a.Name] = oneDayLosses(m, i)()
		}
		if f.book = oneLong(options, f.series); len(options.Book) == 0 || f.book != nil {
			return f, nil
		}
		if m.Shocks == garch.Empirical {
			shocks, err := newDayShocks(ctx, m, options)
			if err == nil {
				f.book = shocks.bookLoss(m, options)
			}
			return f, err
		}
		m = held(m, options)
	}
	options.Precision = 1 // of the mean, which is not wanted: the count of paths decides
	simulated, err := risk.Simulate(ctx, m, risk.Scenario{Horizon: days}, options)
	if err != nil {
		return nil, err
	}
	f.kernel, f.warnings = simulated.Kernel, tailWarnings(simulated, options.Book)
	if days > 1 {
		f.paths, f.series[m.Market.Name] = simulated.Paths, simulated.Market.Distribution
		for _, a := range simulated.Assets {
			f.series[a.Name] = a.Distribution
		}
	}
	if simulated.Book != nil {
		f.bookPaths, f.book = simulated.Paths, simulated.Book.Distribution
	}
	return f, nil
}

// tailWarnings returns the simulation's warnings with those on capped gains rewritten: they are about
// the mean loss, whereas a cap touches only the tail of a short position.
func tailWarnings(s *risk.Result, book map[string]float64) diag.List {
	warnings := slices.DeleteFunc(slices.Clone(s.Diagnostics), func(w diag.Message) bool { return w.Kind == risk.GainsCapped })
	for _, a := range append([]risk.Asset{{Loss: s.Market}}, s.Assets...) {
		if book[a.Name] < 0 && a.CappedShare > notedShortCap {
			warnings.Add(risk.GainsCapped, a.Name, "%s: gains were capped at +%s on %s of the paths, which understates what the short position can lose",
				a.Name, text.Fraction(risk.DefaultMaxGain), text.Percent(a.CappedShare))
		}
	}
	return warnings
}
