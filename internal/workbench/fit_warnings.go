package workbench

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/ticker"
)

func everySeries(string) bool { return true }

// warningsFor returns the fit's warnings, without those about series that a book neither holds nor may trade.
func (r *FitResult) warningsFor(b *portfolio.Book, req RiskRequest) diag.List {
	if b == nil || r.lags == nil || len(req.Fit.Assets) > 0 || req.SRISK.Caps != "" {
		return append(diag.List{}, r.Warnings...)
	}
	used := ticker.NewIndex(slices.Concat(b.Series(), req.Tradable, []string{r.Market.Name}))
	matters := func(name string) bool {
		_, isSeries := r.lags[name]
		return !isSeries || used.Find(name) != "" || slices.ContainsFunc(b.Unmodelled, func(u portfolio.Unmodelled) bool { return ticker.Key(u.Name) == ticker.Key(name) })
	}
	grouped := r.fitWarnings(everySeries)
	kept := slices.DeleteFunc(append(diag.List{}, r.Warnings...), func(w diag.Message) bool { return !matters(w.Subject) || slices.Contains(grouped, w) })
	return append(kept, r.fitWarnings(matters)...)
}

func lagDoubt(lag data.Lag, market string) string {
	const effect = "daily correlations, and so LRMES and VaR, understate how much they move together"
	if lag.Days > 0 {
		return fmt.Sprintf("its returns follow those of %s a day later, as when closes are stale, smoothed or from an earlier time zone, or a column is one row off; %s", market, effect)
	}
	return fmt.Sprintf("its returns lead those of %s by a day, as when closes are from a later time zone, or a column is one row off; %s", market, effect)
}

// fitWarnings returns what a reader of the fit should know about the market and the series that matter.
// Series that share a warning share a line.
func (r *FitResult) fitWarnings(matters func(series string) bool) diag.List {
	const longWeekend = 7 // calendar days
	var warnings diag.List
	var messages []string
	names := map[string][]string{}
	note := func(name string, texts ...string) {
		for _, message := range texts {
			if names[message] == nil {
				messages = append(messages, message)
			}
			if !slices.Contains(names[message], name) {
				names[message] = append(names[message], name)
			}
		}
	}
	if r.expected-r.AsOf > longWeekend {
		note(r.Market.Name, fmt.Sprintf("the last price is on %s, well before %s; the result is as of the earlier day", r.AsOf, r.expected))
	}
	note(r.Market.Name, r.fitDoubts(&r.Market)...)
	if r.MarketChoice == MarketFirst && len(r.lags) > 0 {
		warnings.Add(diag.Doubtful, r.Market.Name, "no series is named like an index, so the first, %s, is the market; if it is a stock, every figure is for a fall "+
			"of that stock: add an index's prices, or name the market with {market}", r.Market.Name)
	}
	for i := range r.Assets {
		if a := &r.Assets[i]; matters(a.Name) {
			if note(a.Name, r.fitDoubts(&a.Series)...); r.lags[a.Name].Days != 0 {
				note(a.Name, lagDoubt(r.lags[a.Name], r.Market.Name))
			}
		}
	}
	for _, message := range messages {
		warnings = append(warnings, doubt(names[message][0], "%s: %s", strings.Join(names[message], ", "), message))
	}
	for _, s := range r.Skipped {
		if !matters(s.Name) {
			continue
		}
		kept := ""
		if _, ok := r.Crisis(s.Name); ok {
			kept = "; it has no LRMES or VaR, but the calibrated model gives it a crisis loss"
		}
		warnings = append(warnings, doubt(s.Name, "%s is skipped: %s%s", s.Name, s.Reason, kept))
	}
	return warnings
}

func (r *FitResult) fitDoubts(s *garch.Series) []string {
	var doubts []string
	if s.Returns < FirmReturns {
		doubts = append(doubts, fmt.Sprintf("only %d returns; estimates from fewer than %d are rough", s.Returns, FirmReturns))
	}
	if s.Fit.Capped() {
		doubts = append(doubts, fmt.Sprintf("persistence is on its bound of %g, as after a lasting change in volatility: "+
			"today's volatility is forecast not to fade, and the long-run figure means little", garch.MaxPersistence))
	}
	if s.Nu > 0 && s.Nu < 2.5 {
		doubts = append(doubts, "t shocks have under 2.5 degrees of freedom, so the volatility is poorly known; look for stale or wrong prices")
	}
	if s.Fit.LastDate < r.AsOf {
		doubts = append(doubts, fmt.Sprintf("the last price used is on %s, before the market's on %s; the forecast misses the days between", s.Fit.LastDate, r.AsOf))
	}
	return doubts
}

// FirmReturns is the fewest returns that give a fit with no warning.
const FirmReturns = 750
