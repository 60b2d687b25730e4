package present

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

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

// LimitsSummary counts the limits in each state. A rule for each position counts once, in its worst.
func LimitsSummary(verdicts []portfolio.Verdict) string {
	counts, rules := map[portfolio.Status]int{}, byRule(verdicts)
	for _, rule := range rules {
		counts[rule[0].Status]++
	}
	var parts []string
	for _, status := range statuses {
		if counts[status] > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", counts[status], statusWord(status)))
		}
	}
	switch len(parts) {
	case 0:
		return "no limits"
	case 1:
		return text.Plural(len(rules), "limit") + " " + statusWord(rules[0][0].Status)
	}
	return "of " + text.Plural(len(rules), "limit") + ", " + strings.Join(parts, ", ")
}

var statuses = []portfolio.Status{portfolio.Breached, portfolio.Undetermined, portfolio.Kept}

func statusWord(s portfolio.Status) string {
	if s == portfolio.Kept {
		return string(s)
	}
	return strings.ToUpper(string(s))
}

// byRule returns each rule's verdicts, the worst first.
func byRule(verdicts []portfolio.Verdict) (rules [][]portfolio.Verdict) {
	for i, v := range verdicts {
		if i == 0 || v.Rule != verdicts[i-1].Rule {
			rules = append(rules, nil)
		}
		rules[len(rules)-1] = append(rules[len(rules)-1], v)
	}
	for _, rule := range rules {
		slices.SortStableFunc(rule, func(a, b portfolio.Verdict) int {
			return cmp.Or(slices.Index(statuses, a.Status)-slices.Index(statuses, b.Status), cmp.Compare(orNaN(b.Value), orNaN(a.Value)))
		})
	}
	return rules
}

func orNaN(v *float64) float64 {
	if v == nil {
		return math.NaN()
	}
	return *v
}

var measureNames = map[portfolio.Measure]string{
	portfolio.CrisisLoss: "Crisis loss", portfolio.TailLoss: "Tail loss", portfolio.ValueAtRisk: "VaR", portfolio.ExpectedShortfall: "ES",
	portfolio.GrossExposure: "Gross", portfolio.NetExposure: "Net", portfolio.PositionExposure: "Position", portfolio.GroupExposure: "Group",
	portfolio.DaysToSell: "Days to sell",
}

func measureCell(p *portfolio.Loss, m portfolio.Measure, v *float64) table.Cell {
	switch {
	case v == nil:
		return table.Missing()
	case m != portfolio.DaysToSell:
		return amountCell(p, *v)
	case *v > 0 && *v < 0.05:
		return table.Number(*v, "<0.1")
	}
	return table.Fixed(*v, 1)
}

func useCell(use *float64) table.Cell {
	if use == nil {
		return table.Missing()
	}
	return table.Number(*use, text.PercentTo(*use, 0))
}

var limitColumns = []table.Column{
	{Heading: "Measure", Key: "measure"}, {Heading: "Subject", Key: "subject"}, {Heading: "Value", Key: "value"},
	{Heading: "Limit", Key: "limit"}, {Heading: "Use", Key: "use"}, {Heading: "Status", Key: "status"},
}

// LimitsSheet has every verdict, in the JSON's words.
func LimitsSheet(p *portfolio.Loss, verdicts []portfolio.Verdict) table.Table {
	t := table.Table{Columns: append(slices.Clone(limitColumns), table.Column{Key: "reason"})}
	for _, v := range verdicts {
		t.Add(table.Text(string(v.Measure)), table.Text(v.Subject), measureCell(p, v.Measure, v.Value), measureCell(p, v.Measure, &v.Limit),
			useCell(v.Use), table.Text(string(v.Status)), table.Text(v.Reason))
	}
	return t
}

// LimitsTable shows each limit with its use, and with that before some trades if before is not nil.
// Of a limit on each subject it shows the nearest, and the first few that are not kept.
func LimitsTable(p *portfolio.Loss, verdicts, before []portfolio.Verdict) table.Table {
	const mostRows = 5
	t := table.Table{Title: "Limits", Columns: slices.Clone(limitColumns)}
	if before != nil {
		t.Columns = append(t.Columns, table.Column{Heading: "Use before", Key: "use_before"})
	}
	note := func(s string) {
		if !slices.Contains(t.Notes, s) {
			t.Notes = append(t.Notes, s)
		}
	}
	for _, rule := range byRule(verdicts) {
		open := slices.IndexFunc(append(slices.Clip(rule), portfolio.Verdict{Status: portfolio.Kept}), func(v portfolio.Verdict) bool { return v.Status == portfolio.Kept })
		for _, v := range rule[:max(1, min(open, mostRows))] {
			subject := v.Subject
			if open == 0 && len(rule) > 1 {
				subject += fmt.Sprintf(" (largest of %s)", text.Count(len(rule)))
			}
			row := []table.Cell{
				table.Text(measureNames[v.Measure]), table.Text(subject), measureCell(p, v.Measure, v.Value), measureCell(p, v.Measure, &v.Limit),
				useCell(v.Use), table.Text(statusWord(v.Status)),
			}
			if at := slices.IndexFunc(before, func(b portfolio.Verdict) bool { return b.Rule == v.Rule && b.Subject == v.Subject }); at >= 0 {
				row = append(row, useCell(before[at].Use))
			} else if before != nil {
				row = append(row, useCell(new(0.0)))
			}
			if t.Add(row...); v.Status == portfolio.Undetermined {
				note("Undetermined: " + v.Reason + ".")
			}
		}
		if open > mostRows {
			note(fmt.Sprintf("%s: %s more are not kept; --csv lists them all.", measureNames[rule[0].Measure], text.Count(open-mostRows)))
		}
	}
	return t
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
	add("Gross exposure", p.GrossExposure, before.GrossExposure)
	add("Net exposure", p.NetExposure, before.NetExposure)
	add("Cash", p.Cash, before.Cash)
	return t
}

// signedCell shows a change with its sign, and what rounding errors leave as none.
func signedCell(p *portfolio.Loss, v float64) table.Cell {
	switch {
	case math.Abs(v) < 1e-9*p.GrossExposure:
		return table.Number(v, "0")
	case v > 0:
		return table.Number(v, "+"+Amount(p, v))
	}
	return amountCell(p, v)
}

// ChangeTable splits the change in the crisis loss and in ES, each with the names that moved it most. Without a change it has no rows.
func ChangeTable(r *workbench.CheckResult, names int) table.Table {
	p := r.Portfolio
	t := table.Table{Title: "Change since " + r.Since.String(), Columns: []table.Column{
		{Key: "figure"}, {Heading: "Of which", Key: "name"}, {Heading: "From", Key: "from"}, {Heading: "To", Key: "to"}, {Heading: "Change", Key: "change"},
		{Heading: "Trades", Key: "trades"}, {Heading: "Prices", Key: "prices"}, {Heading: "Model", Key: "model"},
	}, Notes: []string{"Prices: the earlier quantities at today's prices. Model: new volatilities, betas and correlations."}}
	parts := func(c portfolio.Parts) []table.Cell {
		return []table.Cell{signedCell(p, c.Total()), signedCell(p, c.Trades), signedCell(p, c.Prices), signedCell(p, c.Model)}
	}
	add := func(label string, c *portfolio.Change) {
		if c == nil {
			return
		}
		t.Add(append([]table.Cell{table.Text(label), {}, amountCell(p, c.From), amountCell(p, c.To)}, parts(c.Parts)...)...)
		for _, n := range c.Names[:min(names, len(c.Names))] {
			if len(c.Names) > 1 && n.Total() != 0 {
				t.Add(append([]table.Cell{{}, table.Text(n.Name), {}, {}}, parts(n.Parts)...)...)
			}
		}
	}
	if add("Crisis loss", r.Change); r.VaR != nil {
		add("ES", r.VaR.Change)
	}
	if r.Change != nil && r.Change.Prices == 0 && r.Since != r.AsOf && r.Request.HoldingsThen == "" {
		t.Notes = append(t.Notes, "The holdings give values, which stand for both days; with shares alone, or with --holdings-then, prices would count.")
	}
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
	t := riskRows(r, "Group", rows, first)
	t.Columns, t.Total = t.Columns[:5], t.Total[:5]
	for i, row := range t.Rows {
		t.Rows[i] = row[:5]
	}
	return t
}

func riskRows(r *workbench.CheckResult, heading string, rows []riskRow, first int) table.Table {
	p := r.Portfolio
	t := table.Table{Columns: []table.Column{
		{Heading: heading, Key: "name"}, {Heading: "Exposure", Key: "exposure"}, {Heading: "Of NAV", Key: "share_of_nav"},
		{Heading: "Crisis loss", Key: "expected_loss"}, {Heading: "ES", Key: "es"}, {Heading: "Days to sell", Key: "days"},
	}}
	cells := func(row riskRow) []table.Cell {
		es, days := table.Missing(), table.Missing()
		if !math.IsNaN(row.es) {
			es = amountCell(p, row.es)
		}
		if !math.IsNaN(row.days) {
			days = measureCell(p, portfolio.DaysToSell, &row.days)
		}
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
