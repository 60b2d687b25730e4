package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

// opening returns the sections on the limits and on the change, each if it was asked for.
func opening(c *workbench.CheckResult) (sections []section) {
	const movers = 5
	if len(c.Limits) > 0 {
		s := headed(present.LimitsTable(c.Portfolio, c.Limits, nil))
		if slices.ContainsFunc(c.Limits, func(v portfolio.Verdict) bool { return v.Measure == portfolio.TailLoss }) {
			s.Tables[0].Notes = append(s.Tables[0].Notes, "The tail loss is the mean loss in the worst 5% of crises.")
		}
		sections = append(sections, s)
	}
	if c.Change != nil {
		s := headed(present.ChangeTable(c, movers))
		if s.Lead = []string{changeSentence(c.Portfolio, "The expected crisis loss", c.Change)}; c.VaR != nil && c.VaR.Change != nil {
			s.Lead[0] += " " + changeSentence(c.Portfolio, "Expected shortfall (ES)", c.VaR.Change)
		}
		sections = append(sections, s)
	}
	return sections
}

// changeSentence says how far a figure moved, and which part moved it most in that direction.
func changeSentence(p *portfolio.Loss, figure string, c *portfolio.Change) string {
	from, to := present.Amount(p, c.From), present.Amount(p, c.To)
	if from == to {
		return fmt.Sprintf("%s stayed at %s.", figure, to)
	}
	verb, sign, cause := "rose", math.Copysign(1, c.To-c.From), "the model's new estimates"
	if sign < 0 {
		verb = "fell"
	}
	switch max(sign*c.Trades, sign*c.Prices, sign*c.Model) {
	case sign * c.Trades:
		cause = "trades"
	case sign * c.Prices:
		cause = "prices"
	}
	return fmt.Sprintf("%s %s from %s to %s, most of all through %s.", figure, verb, from, to, cause)
}

// limitsHeadline counts the limits that are not kept.
func limitsHeadline(c *workbench.CheckResult) headline {
	return headline{Label: "Limits", Value: text.Capital(string(c.Status)), Note: present.LimitsSummary(c.Limits), Alarm: c.Status != portfolio.Kept}
}

// contributors returns the largest longs and shorts, in a table, with the groups before it.
func contributors(c *workbench.CheckResult) []table.Table {
	const mostGroups = 25
	return []table.Table{present.CheckGroups(c, mostGroups), present.CheckPositions(c, topRows)}
}
