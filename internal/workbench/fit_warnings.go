package workbench

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/finance/garch"
)

// fitWarnings returns what a reader of the fit should know, who expects it to be as of the given date.
// Series that share a warning share a line.
func (r *FitResult) fitWarnings(expected data.Date) diag.List {
	const longWeekend = 7 // calendar days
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
	if expected-r.AsOf > longWeekend {
		note(r.Market.Name, fmt.Sprintf("the last price is on %s, well before %s; the result is as of the earlier day", r.AsOf, expected))
	}
	note(r.Market.Name, r.fitDoubts(&r.Market)...)
	for i := range r.Assets {
		note(r.Assets[i].Name, r.fitDoubts(&r.Assets[i].Series)...)
	}
	var warnings diag.List
	for _, message := range messages {
		warnings = append(warnings, doubt(names[message][0], "%s: %s", strings.Join(names[message], ", "), message))
	}
	for _, s := range r.Skipped {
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
