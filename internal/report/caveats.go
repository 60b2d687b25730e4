package report

import (
	"fmt"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

// caveats are the limits of the method that bear on this report, whatever its warnings.
func caveats(r *workbench.ReportResult) []string {
	risk, book := r.Risk, r.Risk.Portfolio
	list := []string{
		"They describe a scenario and are no forecast. They come from a model of past daily returns (GJR-GARCH volatilities with DCC correlations), " +
			"which knows nothing of defaults, rescues or closed markets.",
		"An error marked ± is one standard error of the simulation alone. The choice of model and of the years to fit it on matters far more.",
	}
	add := func(applies bool, format string, values ...any) {
		if applies {
			list = append(list, fmt.Sprintf(format, values...))
		}
	}
	fall := text.Fraction(risk.Request.Fall)
	add(risk.Fall != nil, "The crisis is a fall of at least %s, which averages %s. The shortcut from beta prices a fall of exactly %[1]s, so the two need not agree.",
		fall, text.Percent(risk.MarketLoss))
	add(risk.Shocks == garch.Normal, "Daily shocks are taken to be normal. Real ones have heavier tails, so the chance of the crisis and the value at risk are likely to be too low.")
	short := book != nil && book.Short.Value != 0 || r.Reduce != nil && r.Reduce.After.Short.Value != 0
	gain := text.Fraction(risk.Request.MaxGain)
	add(risk.Request.MaxGain != 0 && !short, "No security is counted as gaining more than %s in a crisis.", gain)
	add(risk.Request.MaxGain != 0 && short, "No security is counted as gaining more than %s in a crisis, which understates what a short position can lose.", gain)
	add(book != nil, "Positions are held unchanged throughout, and are taken to be in one currency. Cash loses nothing.")
	add(book != nil && len(book.Replays) > 0, "A replay holds today's values, not the book of the time. Firms that failed then are not in it.")
	add(r.Reduce != nil, "The trades are valued at today's prices, without commission, spread, market impact, borrowing cost or tax.")
	return list
}
