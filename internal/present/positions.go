package present

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

// PositionPriority lists the columns of PositionTable from the last that a narrow screen drops.
var PositionPriority = []string{"expected_loss", "value", "change", "crisis_loss", "lrmes", "exposure", "group", "share", "crisis_p95", "crisis_p05"}

// PositionTable ranks a book's positions for a screen, and gives its groups' subtotals in the same columns. The largest gains stand
// among the largest losses, so that a long book hides no short. If before is not nil, a column gives the change in each loss.
func PositionTable(r *workbench.RiskResult, before *portfolio.Loss) (t table.Table, subtotals [][]table.Cell) {
	p, series, was := r.Portfolio, r.Series(), contributions(before)
	t = table.Table{Title: "Positions", Columns: []table.Column{
		{Heading: "Position", Key: "name"}, {Heading: "Group", Key: "group"}, {Heading: "Value", Key: "value"}, {Heading: "Exposure", Key: "exposure"},
		{Heading: "Loses", Key: "expected_loss"}, {Heading: "Change", Key: "change"}, {Heading: "Share", Key: "share"},
		{Heading: "Crisis loss", Key: "crisis_loss"}, {Heading: "5%", Key: "crisis_p05"}, {Heading: "95%", Key: "crisis_p95"}, {Heading: "LRMES", Key: "lrmes"},
	}}
	row := func(name, group string, value, exposure, loss, lossBefore float64, own ...table.Cell) []table.Cell {
		cells := make([]table.Cell, len(t.Columns))
		copy(cells, append([]table.Cell{table.Text(name), table.Text(group), amountCell(p, value), amountCell(p, exposure),
			amountCell(p, loss), ChangeCell(p, lossBefore, loss), ratioCell(loss, p.ExpectedLoss)}, own...))
		return cells
	}
	size := func(c portfolio.Contribution) float64 {
		return max(math.Abs(c.ExpectedLoss), math.Abs(was[text.Clean(c.Name)].ExpectedLoss)) // an edit leaves the row in its place
	}
	for _, c := range ranked(p.Contributions, size) {
		a := series[c.Series]
		own := []table.Cell{table.Percent(a.Crisis), table.Percent(a.CrisisP05), table.Percent(a.CrisisP95), table.Percent(a.LRMES)}
		if c.Kind == portfolio.Option { // it does not lose what its underlying does
			own = slices.Repeat([]table.Cell{blankCell}, len(own))
		}
		t.Add(row(c.Name, c.Group, c.Value, c.Exposure, c.ExpectedLoss, was[text.Clean(c.Name)].ExpectedLoss, own...)...)
	}
	earlier := cmp.Or(before, p)
	for _, g := range ranked(p.Groups, func(g portfolio.GroupLoss) float64 { return g.ExpectedLoss }) {
		subtotals = append(subtotals, row(g.Name, "", g.Value, g.Exposure, g.ExpectedLoss, groupLoss(earlier, g.Name)))
	}
	t.Total = row("Total", "", p.Value, p.NetExposure, p.ExpectedLoss, earlier.ExpectedLoss)
	t.Total[6] = table.Cell{}

	var keys []string
	idle := map[string]bool{"group": p.Groups == nil, "change": before == nil,
		"exposure": !slices.ContainsFunc(p.Contributions, func(c portfolio.Contribution) bool { return c.Kind == portfolio.Option || c.Kind == portfolio.Future })}
	for _, c := range t.Columns {
		if !idle[c.Key] {
			keys = append(keys, c.Key)
		}
	}
	return t.Only(keys...), table.Table{Columns: t.Columns, Rows: subtotals}.Only(keys...).Rows
}

func groupLoss(p *portfolio.Loss, name string) float64 {
	if i := slices.IndexFunc(p.Groups, func(g portfolio.GroupLoss) bool { return g.Name == name }); i >= 0 {
		return p.Groups[i].ExpectedLoss
	}
	return 0
}

// NAVFacts gives the parts of a book's NAV, which add up to it, and what its two sides lose.
func NAVFacts(p *portfolio.Loss) []table.Fact {
	facts := []table.Fact{{Label: "Modelled, net", Value: Amount(p, p.Value)}}
	for _, part := range navParts(p) {
		facts = append(facts, table.Fact{Label: text.Capital(part.Label), Value: part.Value})
	}
	facts = append(facts, table.Fact{Label: "NAV", Value: Amount(p, p.NAV)}, table.Fact{Label: "Gross exposure", Value: Amount(p, p.GrossExposure)})
	return slices.Concat(facts, sideFacts(p), drawdownFacts(p))
}

// navParts lists what the NAV holds beside the modelled positions.
func navParts(p *portfolio.Loss) []table.Fact {
	parts, left := []table.Fact{{Label: "cash", Value: Amount(p, p.Cash)}}, p.Book.UnmodelledValue()
	if left != 0 {
		parts = append(parts, table.Fact{Label: "not modelled", Value: Amount(p, left)})
	}
	if rest := p.NAV - p.Value - p.Cash - left; math.Abs(rest) > 5e-5*math.Abs(p.NAV) { // the NAV was given
		parts = append(parts, table.Fact{Label: "not listed", Value: Amount(p, rest)})
	}
	return parts
}

// PastFalls shows what a series lost in falls of the market.
func PastFalls(market, series *data.Series, falls []portfolio.Span) table.Table {
	t := table.Table{Title: series.Name + " in past falls", Columns: []table.Column{
		{Heading: "From", Key: "from"}, {Heading: "To", Key: "to"}, {Heading: "Market", Key: "market_loss"}, {Heading: "It lost", Key: "loss"}, {Heading: "Ratio", Key: "ratio"},
	}}
	for _, fall := range falls {
		marketLoss, _ := fall.Loss(market)
		if loss, priced := fall.Loss(series); priced {
			t.Add(table.Text(fall.From.String()), table.Text(fall.To.String()), table.Percent(marketLoss), table.Percent(loss), table.Fixed(loss/marketLoss, 2))
		}
	}
	return t
}

// Driver names the group, or else the position, that loses most in a book's crisis.
func Driver(p *portfolio.Loss) string {
	if len(p.Contributions) < 2 || !(p.ExpectedLoss > 0) {
		return ""
	}
	top := byExpectedLoss(p)[0]
	if len(p.Groups) > 1 {
		g := ranked(p.Groups, func(g portfolio.GroupLoss) float64 { return g.ExpectedLoss })[0]
		top.Name, top.ExpectedLoss = g.Name, g.ExpectedLoss
	}
	return fmt.Sprintf("%s loses most, %s.", top.Name, Amount(p, top.ExpectedLoss))
}
