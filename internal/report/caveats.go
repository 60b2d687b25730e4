package report

import (
	"fmt"
	"math"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

// caveats are the limits of the method that bear on this report, whatever its warnings.
func caveats(r *workbench.ReportResult) []string {
	risk, book := r.Risk, r.Risk.Portfolio
	list := []string{
		"They describe a scenario, and do not forecast that it will come. They rest on a model of past returns, which knows nothing of defaults, rescues or closed markets.",
		"An error marked ± is one standard error of the simulation alone. The range of the loss says far more about what is not known.",
	}
	add := func(applies bool, format string, values ...any) {
		if applies {
			list = append(list, fmt.Sprintf(format, values...))
		}
	}
	fall := text.Fraction(risk.Request.Fall)
	add(risk.Fall != nil, "The crisis is a fall of at least %s, which averages %s. The shortcut from beta prices a fall of exactly %[1]s, so the two need not agree.",
		fall, text.Percent(risk.MarketLoss))
	add(risk.Shocks == garch.Normal, "Daily shocks are taken to be normal. Real ones have heavier tails, so the chance of the crisis, and a value at risk on normal shocks, are likely to be too low.")
	short := book != nil && book.Short.Value != 0 || r.Reduce != nil && r.Reduce.After.Short.Value != 0
	gain, capped := text.Fraction(risk.Request.MaxGain), !math.IsInf(risk.Simulation.MaxGain, 1)
	add(capped && !short, "No security is counted as gaining more than %s in a crisis.", gain)
	add(capped && short, "No security is counted as gaining more than %s in a crisis, which understates what a short position can lose.", gain)
	add(book != nil, "Positions are held unchanged throughout. Cash in the book's own currency loses nothing.")
	add(book != nil && len(present.OptionTable(book).Rows) > 0, "Options are priced by Black-Scholes without dividends, and their implied volatility rises with the market's by a rule. One that expires on the way is not replaced.")
	add(book != nil && len(book.Replays) > 0, "A replay holds today's values, not the book of the time. Firms that failed then are not in it.")
	add(r.Reduce != nil, "The trades are valued at today's prices, without commission, spread, market impact, borrowing cost or tax.")
	return list
}
