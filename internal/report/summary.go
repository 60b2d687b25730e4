package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/finance/risk"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

func title(r *workbench.ReportResult) string {
	name := cmp.Or(r.Request.Title, "Crisis loss report")
	if r.Risk.AsOf == 0 {
		return name
	}
	return fmt.Sprintf("%s, %s", name, r.Risk.AsOf)
}

// subtitle says what the figures rest on, and how to read their amounts.
func subtitle(r *workbench.RiskResult) string {
	s := present.RiskBasis(r)
	switch p := r.Portfolio; {
	case p == nil:
		return s
	case p.Book.Fractions:
		return s + " Amounts are shares of the net asset value."
	default:
		return s + " Amounts are in " + cmp.Or(p.Book.Currency, "the holdings' currency") + "; k is thousands and m millions."
	}
}

// notices are what would mislead a reader who stopped at the headlines.
func notices(r *workbench.ReportResult) []string {
	var notices []string
	if r.Simulated {
		notices = append(notices, present.SimulatedNote+" Nothing here describes a real security.")
	}
	if p := r.Risk.Portfolio; p != nil && len(p.Unmodelled) > 0 {
		var names []string
		for _, u := range p.Unmodelled {
			names = append(names, u.Name)
		}
		notices = append(notices, fmt.Sprintf("The losses cover %s of the gross exposure. They leave out %s.", present.ModelledShare(p), text.List(names, 4)))
	}
	if r.Risk.Portfolio != nil && r.Risk.LossModel == risk.DCC {
		notices = append(notices, "The losses rest on the GJR-DCC model, which understates crashes.")
	}
	if r.Request.Edited {
		notices = append(notices, "The holdings were edited by hand after they were read.")
	}
	return notices
}

func headlines(r *workbench.ReportResult) []headline {
	risk := r.Risk
	chance := headline{Label: "Probability of this crisis", Value: odds(risk.CrisisProbability), Note: "by the model, over " + text.Plural(risk.Horizon, "trading day")}
	p := risk.Portfolio
	if p == nil {
		worst := risk.Assets[risk.Index(present.Riskiest(risk))]
		return []headline{
			{Label: "Largest expected loss", Value: text.Percent(worst.Crisis), Note: worst.Name},
			{Label: "Market's expected loss", Value: text.Percent(risk.MarketLoss), Note: risk.Market},
			chance,
		}
	}
	expected := headline{Label: "Expected crisis loss", Value: present.Amount(p, p.ExpectedLoss), Note: ofNAV(p, p.ExpectedLoss)}
	if p.ExpectedLoss < 0 {
		expected = headline{Label: "Expected crisis gain", Value: present.Amount(p, -p.ExpectedLoss), Note: ofNAV(p, -p.ExpectedLoss)}
	}
	expected.Note += "; " + risk.Market + " loses " + text.Percent(risk.MarketLoss)
	list := []headline{expected}
	switch {
	case len(r.Check.Limits) == 1 && p.Limit != nil:
		list = append(list, limitHeadline(p))
	case len(r.Check.Limits) > 0:
		list = []headline{limitsHeadline(r.Check), expected}
	}
	list = append(list, headline{Label: "Bad-case loss, 1 in 20", Value: present.Amount(p, p.LossP95), Note: ofNAV(p, p.LossP95)})
	if len(r.Check.Limits) == 0 {
		list = append(list, chance)
	}
	if r.Check.VaR == nil {
		return list
	}
	loss := r.Check.VaR.VaR
	return append(list, headline{
		Label: fmt.Sprintf("%d-day VaR at %s", r.VaR.Days, text.Fraction(r.VaR.Level)), Value: present.Amount(p, loss), Note: ofNAV(p, loss),
	})
}

func limitHeadline(p *portfolio.Loss) headline {
	h := headline{Label: "Limit, " + text.Fraction(p.Limit.Share) + " of NAV", Value: present.Amount(p, p.Limit.Loss), Alarm: p.Limit.Breached}
	margin := present.Amount(p, math.Abs(p.Limit.Loss-p.ExpectedLoss))
	if h.Note = "kept, " + margin + " to spare"; h.Alarm {
		h.Note = "BREACHED by " + margin
	}
	if p.Limit.Status == portfolio.Undetermined {
		h.Note, h.Alarm = "UNDETERMINED: "+p.Limit.Reason, true
	} else if math.Abs(p.Limit.Loss-p.ExpectedLoss) < 2*p.SE {
		h.Note += ", which is within the simulation's error"
	}
	return h
}

func ofNAV(p *portfolio.Loss, amount float64) string {
	switch {
	case p.Book.Fractions:
		return "of NAV"
	case p.NAV <= 0:
		return "NAV is not above zero"
	}
	return text.Percent(amount/p.NAV) + " of NAV"
}

// odds writes a chance as "1 in 2,300", with the two digits that a simulation can vouch for.
func odds(chance float64) string {
	if chance > 0.1 || chance < 1e-9 {
		return text.Probability(chance)
	}
	unit := math.Pow(10, math.Floor(math.Log10(1/chance))-1)
	return "1 in " + text.Fixed(math.Round(1/chance/unit)*unit, 0)
}

// summary says in a few sentences what the rest of the page shows.
func summary(r *workbench.ReportResult) []string {
	risk := r.Risk
	opening := "If " + present.Scenario(risk.Market, risk.Request) + ", "
	var paragraphs []string
	if p := risk.Portfolio; p == nil {
		worst := risk.Assets[risk.Index(present.Riskiest(risk))]
		paragraphs = []string{fmt.Sprintf("%s%s is expected to %s.", opening, worst.Name, outcome(worst.Crisis, text.Percent))}
		if n := len(risk.Assets); n > 1 {
			paragraphs[0] += fmt.Sprintf(" It is the riskiest of the %s assets.", text.Count(n))
		}
	} else {
		paragraphs = []string{opening + bookSummary(p)}
	}
	if cut := r.Reduce; cut != nil {
		paragraphs = append(paragraphs, present.ReduceSummary(cut)+limitAfter(cut))
	}
	if len(r.Warnings) > 0 {
		paragraphs[len(paragraphs)-1] += " Read the warnings below before acting on these figures."
	}
	return paragraphs
}

func outcome(loss float64, format func(float64) string) string {
	if loss < 0 {
		return "gain " + format(-loss)
	}
	return "lose " + format(loss)
}

func bookSummary(p *portfolio.Loss) string {
	amount := func(v float64) string { return present.Amount(p, v) }
	s := "the book is expected to " + outcome(p.ExpectedLoss, amount)
	if p.Book.Fractions {
		s += " of its net asset value (NAV)."
	} else {
		s += ", against a net asset value (NAV) of " + amount(p.NAV) + "."
	}
	switch {
	case p.LossP05 >= 0:
		s += fmt.Sprintf(" In nine such crises out of ten it loses between %s and %s.", amount(p.LossP05), amount(p.LossP95))
	case p.LossP95 <= 0:
		s += fmt.Sprintf(" In nine such crises out of ten it gains between %s and %s.", amount(-p.LossP95), amount(-p.LossP05))
	default:
		s += fmt.Sprintf(" In nine such crises out of ten it ends between a gain of %s and a loss of %s.", amount(-p.LossP05), amount(p.LossP95))
	}
	largest := slices.MaxFunc(p.Contributions, func(a, b portfolio.Contribution) int { return cmp.Compare(a.ExpectedLoss, b.ExpectedLoss) })
	if len(p.Contributions) > 1 && largest.ExpectedLoss > 0 {
		s += fmt.Sprintf(" %s contributes the most, %s.", largest.Name, amount(largest.ExpectedLoss))
	}
	if len(p.Replays) > 0 {
		worst := slices.MaxFunc(p.Replays, func(a, b portfolio.Replay) int { return cmp.Compare(a.Loss, b.Loss) })
		s += fmt.Sprintf(" If the prices of %s to %s came again, it would %s.", worst.From, worst.To, outcome(worst.Loss, amount))
	}
	return s
}

func limitAfter(cut *workbench.ReduceResult) string {
	switch {
	case cut.Before.Breach() == "":
		return ""
	case cut.After.Limit.Status == portfolio.Undetermined:
		return " Whether that brings the book within its limit is undetermined."
	case cut.After.Breach() == "":
		return " That brings the book within its limit."
	}
	return " The book would still be above its limit."
}
