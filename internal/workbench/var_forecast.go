package workbench

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/text"
)

// A lossForecast is the loss of each series and of the book over the next days.
type lossForecast struct {
	series map[string]lossTail // the market's and the assets'
	book   lossTail            // nil without a book
	// The paths behind the series' and the book's; 0 where the result is exact.
	paths, bookPaths int
	kernel           string
	warnings         diag.List
}

// forecastLosses simulates only what has no closed form: several days, or a book that is more than
// one long position. options.Book holds the book's values, if any.
func forecastLosses(ctx context.Context, m *garch.Model, days int, options risk.Options) (*lossForecast, error) {
	f := &lossForecast{series: make(map[string]lossTail, len(m.Assets)+1)}
	if days == 1 {
		f.series[m.Market.Name] = oneDayLoss(m, -1)
		held := *m
		held.Assets = nil
		for i, a := range m.Assets {
			f.series[a.Name] = oneDayLoss(m, i)
			if _, ok := options.Book[a.Name]; ok {
				held.Assets = append(held.Assets, a)
			}
		}
		for name, value := range options.Book {
			if len(options.Book) == 1 && value >= 0 {
				f.book = scaledLoss{f.series[name], value}
			}
		}
		if len(options.Book) == 0 || f.book != nil {
			return f, nil
		}
		m, options.Partial = &held, nil // one day is over sooner than its partial results are sorted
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

// notedShortCap is the share of paths with a capped gain above which a short's tail is doubted.
const notedShortCap = 0.001

// tailWarnings returns the simulation's warnings with those on capped gains rewritten: they are about
// the mean loss, whereas a cap touches only the tail of a short position.
func tailWarnings(s *risk.Result, book map[string]float64) diag.List {
	warnings := untyped(slices.DeleteFunc(slices.Clone(s.Warnings), func(w string) bool { return strings.Contains(w, ": gains were capped at ") }))
	losses := []risk.Loss{s.Market}
	for _, a := range s.Assets {
		losses = append(losses, a.Loss)
	}
	for _, l := range losses {
		if book[l.Name] < 0 && l.CappedShare > notedShortCap {
			warnings = append(warnings, doubt(l.Name, "%s: gains were capped at +%s on %s of the paths, which understates what the short position can lose",
				l.Name, text.Fraction(risk.DefaultMaxGain), text.Percent(l.CappedShare)))
		}
	}
	return warnings
}

// quantileError returns the simulation error of a quantile from that many independent paths: half
// the distance between the quantiles one binomial standard error either side. It is 0 for no paths.
func quantileError(loss lossTail, level float64, paths int) float64 {
	if paths == 0 {
		return 0
	}
	spread := math.Sqrt(level * (1 - level) / float64(paths))
	return (loss.Quantile(min(level+spread, 1)) - loss.Quantile(level-spread)) / 2
}
