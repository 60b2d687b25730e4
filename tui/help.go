package tui

import (
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/tui/internal/layout"
	"github.com/tailpath/tailpath/tui/internal/look"
	"github.com/tailpath/tailpath/tui/internal/widget"
)

// An entry is a word of the screens, with the views that use it.
type entry struct{ word, views, meaning string }

var glossary = []entry{
	{"Crisis loss", "Book Asset Trade", "What is lost, on average, in the crisis, by a model calibrated on real crashes; a negative loss is a gain."},
	{"LRMES", "Book Asset History", "Long-run marginal expected shortfall: the published GJR-DCC measure of that loss, which understates crashes."},
	{"Crisis", "Book Scenario History", "The market falls by at least the scenario's fall within its horizon, passing through every waypoint."},
	{"5% to 95%", "Book Asset Scenario", "The range that the loss lies in, in nine crises of ten."},
	{"Tail loss", "Book Trade", "The mean loss in the worst 5% of the crises."},
	{"Simulation", "Book Asset", "One standard error of the sampling alone; the choice of model and window moves a figure far more."},
	{"Exposure", "Book", "What moves with the underlying: a stock's value, a future's notional, an option's delta times its underlying's value."},
	{"Change", "Book", "Since a date, in three parts: trades, prices, and the model's new volatilities, betas and correlations."},
	{"Shock", "Scenario", "The return of a series, a group or the book at the horizon: JPM=-30% exactly, or a range as in book=..-15%."},
	{"Reverse stress", "Scenario", "The probability that the book loses so much, and what typically happens when it does."},
	{"Past falls", "History Asset", "The market's deepest falls. History forecasts each from its first day, given its length and depth."},
	{"Ticket", "Trade", "What to trade in one name in one period."},
	{"Timing risk", "Trade", "The standard deviation of what prices cost or save while the orders wait."},
	{"Shortfall", "Trade", "What the fills have cost against the close before the start; a positive cost is a loss."},
	{"Shortcut", "Asset History", "The usual rule of thumb for LRMES, 1 − (1 − fall)^beta, which needs no simulation."},
	{"Contribution", "Book", "One position's part of the crisis loss; the parts add up to the whole."},
	{"NAV", "Book", "Net asset value: all positions and cash."},
	{"Limit", "Book", "What you allow of a loss or an exposure. It is undetermined, and not kept, where the figure cannot be trusted."},
	{"Modelled", "Book", "The share of the book's gross exposure that has prices and so counts in the crisis loss."},
	{"VaR", "Book", "Value at risk: the loss that only 1 day in 100 exceeds, at the level of 99%."},
	{"ES", "Book", "Expected shortfall: the average loss on the days that exceed the VaR."},
	{"Replay", "Book", "What today's positions would have lost between two past dates."},
	{"SRISK", "Book History", "The capital that a financial firm would lack in the crisis."},
	{"Capped", "Asset", "A path's gain counts only up to the gain cap, so that a few wild paths cannot swamp the mean."},
	{"As-of date", "Book Asset History", "The day that counts as today: no later price enters the model."},
	{"Window", "Book Asset", "The span of prices that the model is fitted on."},
	{"Volatility", "Asset", "The typical size of the price's moves, as the model saw it on each day."},
	{"Beta", "Book Asset", "How far the asset tends to move when the market moves by 1%."},
	{"Correlation", "Asset", "How closely the asset follows the market, from −1 to 1."},
	{"GJR-GARCH", "Asset", "The volatility model: omega is its floor, alpha its reaction to a move, gamma its further reaction to a fall, beta its memory."},
	{"DCC", "Asset", "The correlation model: a is its reaction to a day's moves, and b its memory."},
	{"Persistence", "Asset", "How much of a jump in variance is left a day later; near 1, it hardly fades."},
	{"Residual checks", "Asset", "Tests for patterns that the model missed (Ljung-Box, ARCH-LM); a p-value below 0.05 suggests one."},
	{"Waypoint", "Scenario", "A range that the market's return must lie in on a given day."},
	{"Probability", "Scenario", "The model's chance that the scenario happens, starting today."},
	{"Shocks", "Scenario", "Where daily surprises come from: a normal curve, a fat-tailed t curve, or past days."},
	{"Method", "Scenario Lab", "How paths are steered into the crisis: guided by a table, by forward pilots (fp), by a formula (pa), by a drift, or not at all (rejection)."},
	{"Score", "Lab", "The chance of still reaching the crisis from each day and return, which the sampler steers by."},
	{"Effective sample", "Lab", "How many equally weighted paths the weighted ones are worth."},
	{"Rank correlation", "History", "How well the forecast ordered the assets by the losses that followed: 1 is perfect, 0 is chance."},
	{"Cut", "Trade", "The share of the crisis loss that the orders are to remove."},
	{"Hedge", "Trade", "A series, such as the index, that may be sold short to cut the loss."},
	{"bp", "Trade", "A basis point: a hundredth of a percent of the value traded."},
	{"Even pace", "Trade", "Trading the same amount in every period (TWAP): the yardstick for a schedule's cost."},
	{"Urgency", "Trade", "How much cost you accept in order to be done sooner."},
	{"Participation", "Trade", "Your trade as a share of all that the market trades in a period."},
	{"Frontier", "Trade", "The least cost for each level of risk, as urgency varies."},
	{"Pilots", "Lab", "Trial paths, run forward or backward, that show the sampler which states are promising."},
	{"Evidence", "Lab", "The model's probability of everything that was observed or required."},
	{"Viterbi", "Lab Trade", "The method that finds the best path through the sampled positions."},
}

// keyList lays out the actions that have help, one to a line.
func keyList(t *look.Theme, actions []widget.Action, w int) []string {
	var facts []table.Fact
	for _, action := range actions {
		if action.Help != "" {
			facts = append(facts, table.Fact{Label: action.Label(), Value: action.Help})
		}
	}
	return widget.Labelled(t.Accent, facts, w)
}

func (a *app) showHelp() {
	v := a.view()
	here, anywhere := slices.Concat(v.focused().actions(), a.viewActions()), a.globalActions()
	var near, far []table.Fact
	for _, t := range glossary {
		if fact := (table.Fact{Label: t.word, Value: t.meaning}); strings.Contains(t.views, v.name) {
			near = append(near, fact)
		} else {
			far = append(far, fact)
		}
	}
	section := func(title string, lines []string) []string {
		return slices.Concat([]string{a.theme.Strong.Render(title)}, lines, []string{""})
	}
	keys := func(w int) []string {
		return slices.Concat(section("Keys here", keyList(a.theme, here, w)), section("Keys anywhere", keyList(a.theme, anywhere, w)))
	}
	terms := func(title string, facts []table.Fact, w int) []string {
		return section(title, widget.Labelled(a.theme.Accent, facts, w))
	}
	const keysWidth = 64
	a.show("Help", 156, func(w int) []string {
		if w < 2*keysWidth { // the first page has the keys in brief, so that the terms fit on it too
			brief := slices.Concat([]widget.Action{{Keys: "1–6", Hint: "views"}, {Keys: "tab", Hint: "next panel"}, {Keys: ":", Hint: "any action"}, {Keys: "q", Hint: "quit"}}, here, anywhere)
			return slices.Concat(section("Keys in brief; ↓ scrolls to all of them", widget.HintLines(a.theme, brief, w)),
				terms("Terms in "+v.name, near, w), keys(w), terms("Other terms", far, w))
		}
		left, right := keys(keysWidth-2), append(terms("Terms in "+v.name, near, w-keysWidth), terms("Other terms", far, w-keysWidth)...)
		return layout.Columns(layout.Fixed(keysWidth, layout.Lines(left...)), layout.Flex(1, layout.Lines(right...)))(w, max(len(left), len(right)))
	})
}
