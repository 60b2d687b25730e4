package tui

import (
	"fmt"

	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/layout"
)

// loss returns the shown series' figures, and its beta in a crisis with the 5% to 95% range if the loss model has one.
func (v *assetView) loss() (x workbench.AssetRisk, beta string, found bool) {
	r := v.a.jobs.priced.Value
	if r == nil {
		return x, "", false
	}
	x, found = r.Series()[v.series()]
	beta = text.Fixed(x.CrisisBeta, 2)
	if c, ok := r.Fit.Crisis(x.Name); ok && r.LossModel != risk.DCC && c.BetaSD > 0 {
		const z95 = 1.645
		beta += fmt.Sprintf(" (%s to %s)", text.Fixed(c.Beta-z95*c.BetaSD, 2), text.Fixed(c.Beta+z95*c.BetaSD, 2))
	}
	return x, beta, found
}

func (v *assetView) answer() tile {
	a, r, name := v.a, v.a.jobs.priced.Value, layout.Cut(text.Clean(v.series()), 24)
	x, beta, found := v.loss()
	switch {
	case r == nil:
		return a.unanswered("Why does this name lose that much?")
	case !found:
		return tile{"Not modelled.", v.whyNot(r.Fit), a.theme.Warn}
	case x.Name == r.Market:
		return tile{name, "is the market: the crisis is its fall, of " + text.Percent(r.MarketLoss) + " on average.", a.theme.Accent}
	}
	verb := "loses " + text.PercentTo(x.Crisis, 0)
	if x.Crisis < 0 {
		verb = "gains " + text.PercentTo(-x.Crisis, 0)
	}
	return tile{name, fmt.Sprintf("%s as the market loses %s: its beta is %s.", verb, text.PercentTo(r.MarketLoss, 0), beta), a.theme.Accent}
}

func (v *assetView) headline() tileRow {
	row := labelled("Crisis loss", "5% to 95%", "LRMES", "Shortcut", "Volatility a day", "Beta today", "Gains capped", "Simulation")
	if fit := v.a.jobs.fit.Value; fit != nil {
		if s := present.FitSeries(fit.Model, v.series()); s != nil { // it stands even if the simulation fails
			row[4].value = text.PercentTo(s.NextSigma, 2)
		}
	}
	x, _, found := v.loss()
	if !found {
		return row
	}
	row[0].label, row[0].style = row[0].label+provisional(&v.a.jobs.risk.State), v.a.theme.Accent
	row.set(text.Percent(x.Crisis), text.Percent(x.CrisisP05)+" to "+text.Percent(x.CrisisP95), text.Percent(x.LRMES), text.Percent(x.Shortcut))
	row[5:].set(text.Fixed(x.Beta, 2), text.Percent(x.CappedShare), "± "+text.PercentTo(x.CrisisSE, 2))
	if v.a.jobs.priced.Value.Fall == nil { // the shortcut prices a fall
		row[3].value = text.Unavailable
	}
	return row
}
