package workbench

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/text"
)

// Condition says what a scenario takes to happen: "JPM falls 30% and the book loses at least 15% of NAV in 126 trading days".
func (r *ScenarioResult) Condition() string {
	if r.Replay != nil {
		return fmt.Sprintf("prices move as they did from %s to %s", r.Replay.From, r.Replay.To)
	}
	var parts []string
	for _, w := range r.Waypoints {
		parts = append(parts, fmt.Sprintf("%s by day %d", Shock{r.Market, w.Low, w.High}.words(), w.Day))
	}
	for _, s := range r.Shocks {
		parts = append(parts, s.words())
	}
	if len(r.Shocks) == 0 {
		parts = append(parts, "ends anywhere")
	}
	return inWords(parts) + " in " + text.Plural(r.Horizon, "trading day")
}

func (s Shock) words() string {
	subject, down, up, unit := s.Name, "falls", "rises", ""
	switch s.Name {
	case portfolio.WholeBook:
		subject, down, up, unit = "the book", "loses", "gains", " of NAV"
	case portfolio.Longs, portfolio.Shorts:
		subject, down, up = "the "+s.Name, "fall", "rise"
	}
	low, high := s.Bounds()
	verb, near, far := up, low, high // the ends as sizes of the move
	if high <= 0 || s.High == nil && low < 0 {
		verb, near, far = down, -high, -low
	}
	size := func(v float64) string { return text.Fraction(v + 0) }
	switch {
	case low == 0 && high == 0:
		return subject + " ends flat"
	case s.Exact():
		return fmt.Sprintf("%s %s %s%s", subject, verb, size(near), unit)
	case math.IsInf(far, 1) && near == 0:
		return subject + " " + verb
	case math.IsInf(far, 1) && near > 0:
		return fmt.Sprintf("%s %s at least %s%s", subject, verb, size(near), unit)
	case math.IsInf(near, -1):
		return fmt.Sprintf("%s %s at most %s%s", subject, verb, size(far), unit)
	case near >= 0:
		return fmt.Sprintf("%s %s %s to %s%s", subject, verb, size(near), size(far), unit)
	}
	return fmt.Sprintf("%s returns %s to %s%s", subject, size(low), size(high), unit)
}

// inWords joins phrases as "a, b and c".
func inWords(parts []string) string {
	if last := len(parts) - 1; last > 0 {
		return strings.Join(parts[:last], ", ") + " and " + parts[last]
	}
	return strings.Join(parts, "")
}

// summary says how likely the scenario is, what else then happens, and where the book's loss comes from.
func (r *ScenarioResult) summary() string {
	opening, then := "If "+r.Condition()+", ", inWords(append(r.moves(), r.bookOutcome()...))
	if r.Probability != nil {
		opening = fmt.Sprintf("The probability that %s is %s. When that happens, ", r.Condition(), text.Probability(*r.Probability))
	}
	if then == "" {
		then = "nothing else is modelled"
	}
	if r.Replay == nil {
		opening += "on average "
	}
	return opening + then + "." + r.sources()
}

func (r *ScenarioResult) pinned(name string) bool {
	return slices.ContainsFunc(r.Shocks, func(s Shock) bool { return s.Name == name && s.Exact() })
}

func moved(name string, loss float64) string {
	switch {
	case math.Abs(loss) < 0.0005:
		return name + " ends flat"
	case loss < 0:
		return name + " rises " + text.Percent(-loss)
	}
	return name + " falls " + text.Percent(loss)
}

// moves words the market's move and those of the groups that move most, or with neither groups nor a book, of the series.
func (r *ScenarioResult) moves() (phrases []string) {
	const most = 3
	if !r.pinned(r.Market) {
		market := moved(r.Market, r.MarketLoss)
		if r.Replay == nil { // a book may lose on both sides, and the mean would hide that
			market += fmt.Sprintf(" (9 times in 10 it returns %s to %s)", text.PercentTo(-r.MarketP95, 0), text.PercentTo(-r.MarketP05, 0))
		}
		phrases = append(phrases, market)
	}
	others := slices.Clone(r.Groups)
	if len(others) == 0 && r.Portfolio == nil {
		for _, a := range r.Assets {
			others = append(others, portfolio.GroupMove{Name: a.Name, Loss: a.Loss})
		}
	}
	others = slices.DeleteFunc(others, func(g portfolio.GroupMove) bool { return r.pinned(g.Name) || g.Name == portfolio.Ungrouped })
	slices.SortStableFunc(others, func(a, b portfolio.GroupMove) int { return cmp.Compare(math.Abs(b.Loss), math.Abs(a.Loss)) })
	for _, g := range others[:min(most, len(others))] {
		if r.holdsOptions(g.Name) { // whose own move is quite another
			g.Name = "the underlying of " + g.Name
		}
		phrases = append(phrases, moved(g.Name, g.Loss))
	}
	return phrases
}

// holdsOptions reports whether the book's positions in a group are all options.
func (r *ScenarioResult) holdsOptions(group string) bool {
	return r.Portfolio != nil && slices.ContainsFunc(r.Portfolio.Book.Groups(), func(g portfolio.Group) bool {
		return g.Name == group && !slices.ContainsFunc(g.Positions, func(p portfolio.Position) bool { return p.Kind != portfolio.Option })
	})
}

func (r *ScenarioResult) bookOutcome() []string {
	p := r.Portfolio
	if p == nil {
		return nil
	}
	phrase := "the book loses " + p.Book.Amount(p.ExpectedLoss)
	if p.ExpectedLoss < 0 {
		phrase = "the book gains " + p.Book.Amount(-p.ExpectedLoss)
	}
	if p.ShareOfNAV != nil && !p.Book.Fractions {
		phrase += fmt.Sprintf(" (%s of NAV)", text.Percent(math.Abs(*p.ShareOfNAV)))
	}
	return []string{phrase}
}

// sources names the positions that lose most, with what their series do.
func (r *ScenarioResult) sources() string {
	const most = 3
	if r.Portfolio == nil {
		return ""
	}
	losers := slices.DeleteFunc(slices.Clone(r.Portfolio.Contributions), func(c portfolio.Contribution) bool { return c.ExpectedLoss <= 0 })
	slices.SortFunc(losers, func(a, b portfolio.Contribution) int {
		return cmp.Or(cmp.Compare(b.ExpectedLoss, a.ExpectedLoss), cmp.Compare(a.Name, b.Name))
	})
	var phrases []string
	for _, c := range losers[:min(most, len(losers))] {
		name, why := c.Name, ""
		if c.Value < 0 || c.Value == 0 && c.Exposure < 0 {
			name = "the short in " + name
		}
		if loss := r.Loss(c.Series); !math.IsNaN(loss) && c.Series == c.Name {
			why = " as " + moved("it", loss)
		} else if !math.IsNaN(loss) {
			why = " as " + moved(c.Series, loss)
		}
		phrases = append(phrases, fmt.Sprintf("%s (%s%s)", name, r.Portfolio.Book.Amount(c.ExpectedLoss), why))
	}
	if len(phrases) == 0 {
		return ""
	}
	return " Most is lost on " + inWords(phrases) + "."
}
