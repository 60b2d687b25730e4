package tui

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
	"github.com/tailpath/tailpath/tui/internal/layout"
)

// before returns the book's loss without the edits, or nil if there are none to compare.
func (a *app) before() *portfolio.Loss {
	if r := a.jobs.risk.Value; r != nil && len(a.analysis.Edits) > 0 && a.analysis.hasBookFile() {
		return r.Portfolio
	}
	return nil
}

// moved writes a figure of the book, after what it was if the edits have changed it: "3.01m → 2.35m".
func moved(before, after *portfolio.Loss, show func(*portfolio.Loss) string) string {
	if before != nil && show(before) != show(after) {
		return show(before) + " → " + show(after)
	}
	return show(after)
}

func crisisLoss(p *portfolio.Loss) string { return present.Amount(p, p.ExpectedLoss) }

func tailLoss(p *portfolio.Loss) string { return present.Amount(p, p.TailLoss) }

func lossRange(p *portfolio.Loss) string {
	return present.Amount(p, p.LossP05) + " to " + present.Amount(p, p.LossP95)
}

func shareOfNAV(p *portfolio.Loss) string {
	if p.ShareOfNAV == nil {
		return text.Unavailable
	}
	return text.Percent(*p.ShareOfNAV)
}

// unanswered is the answer of a view whose result is not there.
func (a *app) unanswered(question string) tile { return tile{label: question, style: a.theme.Dim} }

func (b *bookView) answer() tile {
	a, r := b.a, b.a.jobs.priced.Value
	switch {
	case r == nil:
		return a.unanswered("Am I within my limits, and what drives the loss?")
	case a.marketIsAGuess():
		return tile{"No index:", r.Market + " stands in for the market. m chooses another, o opens one.", a.theme.Warn}
	case r.Portfolio == nil:
		return tile{"No holdings:", "o opens some, and enter holds the asset under the cursor.", a.theme.Strong}
	}
	p := r.Portfolio
	if worst, limited := present.WorstLimit(a.verdicts()); limited {
		word, why := present.Standing(p, a.verdicts())
		return tile{word + ":", why + " " + present.Driver(p), a.styleOf(worst.Status)}
	}
	answer := tile{"A crisis costs " + shareOfNAV(p) + " of NAV.", present.Driver(p), a.theme.Strong}
	if a.jobs.standing.Done() {
		answer.value = strings.TrimSpace(answer.value + " b sets a limit.")
	}
	return answer
}

// since labels a change. A recent date needs no year.
func since(then, now data.Date) string {
	if now-then < 200 {
		return then.Time().Format("Since 2 Jan")
	}
	return "Since " + then.String()
}

func (b *bookView) headline() tileRow {
	r := b.a.jobs.priced.Value
	if b.a.hasBook() {
		return b.bookTiles(r)
	}
	row := labelled("Highest crisis loss", "Its LRMES", "Probability")
	if r != nil && len(r.Assets) > 0 {
		worst := slices.MaxFunc(r.Assets, func(x, y workbench.AssetRisk) int { return cmp.Compare(x.Crisis, y.Crisis) })
		row.set(layout.Cut(text.Clean(worst.Name), 14)+" "+text.Percent(worst.Crisis), text.Percent(worst.LRMES), text.Probability(r.CrisisProbability))
	}
	return row
}

func (b *bookView) bookTiles(r *workbench.RiskResult) tileRow {
	a, settings := b.a, b.a.analysis.VaR
	row := labelled("Crisis loss", "5% to 95%", "Tail", fmt.Sprintf("VaR %s, %dd", text.Fraction(settings.Level), settings.Days), "NAV", "Probability", "Simulation")
	if r == nil {
		return row
	}
	p, atRisk := r.Portfolio, ""
	if v := a.jobs.atRisk.Value; v != nil {
		atRisk = present.Amount(p, v.Portfolio.VaR)
	}
	row[0].style = a.theme.Accent
	row.set(moved(a.before(), p, crisisLoss), lossRange(p), moved(a.before(), p, tailLoss), atRisk, present.Amount(p, p.NAV),
		text.Probability(r.CrisisProbability), "± "+present.Amount(p, p.SE))
	for at, measure := range map[int]portfolio.Measure{0: portfolio.CrisisLoss, 2: portfolio.TailLoss} {
		if limit, limited := a.limitOn(measure); limited {
			row[at].label, row[at].style = row[at].label+" ≤ "+present.Amount(p, limit.Limit), a.styleOf(limit.Status)
		}
	}
	if c := a.jobs.change.Value; c != nil && c.Change != nil {
		row = slices.Insert(row, 3, tile{label: since(c.Since, r.AsOf), value: present.Signed(c.Change.Total(), p.Book.Amount)})
	} else if b.change.applies() && c == nil {
		row = slices.Insert(row, 3, tile{label: since(b.check().Since, r.AsOf)})
	}
	if p.ModelledShare < 0.95 {
		row = slices.Insert(row, 1, tile{"Modelled", "only " + present.ModelledShare(p), a.theme.Warn})
	}
	return row
}
