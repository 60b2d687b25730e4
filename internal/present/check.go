package present

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tailpath/tailpath/finance/garch"
	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

// CheckTitle says which book was checked, and how it stands.
func CheckTitle(r *workbench.CheckResult) string {
	title := "The book"
	if r.AsOf != 0 {
		title += " on " + r.AsOf.String()
	}
	if len(r.Trades) > 0 {
		title += ", after " + text.Plural(len(r.Trades), "trade")
	}
	return title + ": " + LimitsSummary(r.Limits)
}

// TailName words a book's value at risk, as in "1 day at 99%, empirical shocks".
func TailName(v *workbench.BookTail) string {
	return fmt.Sprintf("%s at %s, %s shocks", text.Plural(v.Days, "day"), text.Fraction(v.Level), cmp.Or(v.Shocks, garch.Normal))
}

// CheckFigures has the book's exposures and losses, and what they were before the trades if there are any.
func CheckFigures(r *workbench.CheckResult) table.Table {
	p := r.Portfolio
	t := table.Table{Columns: []table.Column{{Key: "figure"}, {Heading: "Amount", Key: "amount"}, {Heading: "Of NAV", Key: "share_of_nav"}}}
	if r.Before != nil {
		t.Columns[1].Heading = "After"
		t.Columns = append(t.Columns, table.Column{Heading: "Before", Key: "before"}, table.Column{Heading: "Change", Key: "change"})
	}
	add := func(label string, after, before float64) {
		row := []table.Cell{table.Text(label), amountCell(p, after), ratioCell(after, p.NAV)}
		if r.Before != nil {
			row = append(row, amountCell(p, before), signedCell(p, after-before))
		}
		t.Add(row...)
	}
	before := cmp.Or(r.Before, p)
	add("Crisis loss", p.ExpectedLoss, before.ExpectedLoss)
	add("Tail loss", p.TailLoss, before.TailLoss)
	t.Notes = []string{fmt.Sprintf("NAV %s, with %s of the exposure modelled. Tail loss: the mean of the worst 5%% of crises.", Amount(p, p.NAV), ModelledShare(p))}
	if v := r.VaR; v != nil {
		add("VaR", v.VaR, cmp.Or(r.VaRBefore, v).VaR)
		add("ES", v.ES, cmp.Or(r.VaRBefore, v).ES)
		t.Notes = append(t.Notes, "VaR and expected shortfall (ES): "+TailName(v)+".")
	}
	for _, f := range drawdownFacts(p) {
		t.Notes = append(t.Notes, f.Label+": "+f.Value+".")
	}
	add("Gross exposure", p.GrossExposure, before.GrossExposure)
	add("Net exposure", p.NetExposure, before.NetExposure)
	add("Cash", p.Cash, before.Cash)
	return t
}

// A riskRow is a position's or a group's part in the book. What cannot be had is NaN.
type riskRow struct {
	name                       string
	exposure, crisis, es, days float64
}

func shortfalls(contributions []portfolio.TailContribution) func(name string) float64 {
	byName := map[string]*float64{}
	for _, c := range contributions {
		byName[c.Name] = &c.ES
	}
	return func(name string) float64 { return orNaN(byName[name]) }
}

// CheckPositions lists the positions by the size of their crisis loss, long or short. Those after the first few are added up in one row.
func CheckPositions(r *workbench.CheckResult, first int) table.Table {
	es, days := shortfalls(nil), map[string]*float64{}
	if r.VaR != nil {
		es = shortfalls(r.VaR.Contributions)
	}
	for _, l := range r.Liquidity {
		days[l.Name] = l.Days
	}
	var rows []riskRow
	for _, c := range r.Portfolio.Contributions {
		rows = append(rows, riskRow{c.Name, c.Exposure, c.ExpectedLoss, es(c.Name), orNaN(days[c.Name])})
	}
	t := riskRows(r, "Position", rows, first)
	if slices.ContainsFunc(rows, func(row riskRow) bool { return !math.IsNaN(row.days) }) {
		t.Notes = []string{"Days to sell: at " + text.Fraction(cmp.Or(r.Request.Participation, portfolio.DefaultParticipation)) + " of the daily volume."}
	}
	return t
}

// CheckGroups is CheckPositions for the groups. Without any it has no rows.
func CheckGroups(r *workbench.CheckResult, first int) table.Table {
	es := shortfalls(nil)
	if r.VaR != nil {
		es = shortfalls(r.VaR.Groups)
	}
	var rows []riskRow
	for _, g := range r.Portfolio.Groups {
		rows = append(rows, riskRow{g.Name, g.Exposure, g.ExpectedLoss, es(g.Name), math.NaN()})
	}
	return riskRows(r, "Group", rows, first).Only("name", "exposure", "share_of_nav", "expected_loss", "es")
}

func riskRows(r *workbench.CheckResult, heading string, rows []riskRow, first int) table.Table {
	p := r.Portfolio
	t := table.Table{Columns: []table.Column{
		{Heading: heading, Key: "name"}, {Heading: "Exposure", Key: "exposure"}, {Heading: "Of NAV", Key: "share_of_nav"},
		{Heading: "Crisis loss", Key: "expected_loss"}, {Heading: "ES", Key: "es"}, {Heading: "Days to sell", Key: "days"},
	}}
	cells := func(row riskRow) []table.Cell {
		es, days := amountCell(p, row.es), measureCell(p, portfolio.DaysToSell, &row.days)
		return []table.Cell{table.Text(row.name), amountCell(p, row.exposure), ratioCell(row.exposure, p.NAV), amountCell(p, row.crisis), es, days}
	}
	rows = largestOfBothSides(rows, first, func(row riskRow) float64 { return row.crisis })
	t.Total = cells(sumOf("Total", rows))
	if len(rows) > first+1 {
		rows = append(rows[:first], sumOf(text.Count(len(rows)-first)+" others", rows[first:]))
	}
	for _, row := range rows {
		t.Add(cells(row)...)
	}
	return t
}

// largestOfBothSides ranks by the size of a loss, but gives a quarter of the first places to the side that would have fewer:
// in a long book, the shorts and hedges.
func largestOfBothSides[T any](list []T, first int, loss func(T) float64) []T {
	list = ranked(list, func(item T) float64 { return math.Abs(loss(item)) })
	var front, back []T
	var sides, taken [2]int // losses, gains
	side := func(item T) int {
		if loss(item) < 0 {
			return 1
		}
		return 0
	}
	for _, item := range list {
		sides[side(item)]++
	}
	for _, item := range list {
		if s := side(item); len(front) < first && taken[s] < first-min(first/4, sides[1-s]) {
			front, taken[s] = append(front, item), taken[s]+1
		} else {
			back = append(back, item)
		}
	}
	return append(front, back...)
}

// sumOf adds rows up, but takes the longest of their days.
func sumOf(name string, rows []riskRow) riskRow {
	sum := riskRow{name: name, es: math.NaN()}
	for _, row := range rows {
		sum.exposure, sum.crisis, sum.days = sum.exposure+row.exposure, sum.crisis+row.crisis, max(sum.days, row.days)
		if math.IsNaN(sum.es) {
			sum.es = row.es
		} else if !math.IsNaN(row.es) {
			sum.es += row.es
		}
	}
	return sum
}
