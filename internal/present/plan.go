package present

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

// PlanTitle says what was planned.
func PlanTitle(r *workbench.PlanResult) string {
	m := r.Assumptions
	if m == nil {
		title := "Plan over " + text.Plural(r.Periods, "period")
		if len(r.Assets) > 1 {
			title += " for " + text.Plural(len(r.Assets), "asset")
		}
		return title
	}
	what := text.Plural(len(m.Orders), "order")
	if o := m.Orders[0]; len(m.Orders) == 1 {
		what = fmt.Sprintf("an order of %s %s", text.Quantity(o.Shares), o.Name)
	}
	title := fmt.Sprintf("Plan for %s over %s", what, text.Plural(m.Days, "day"))
	if m.Slices > 1 {
		title += " of " + text.Plural(m.Slices, "slice")
	}
	if m.Start != 0 {
		title += " from " + m.Start.String()
	}
	if m.Time != "" {
		title += ", as of " + strings.Replace(m.Time, "T", " ", 1)
	}
	if m.Simulated {
		title += " (simulated prices)"
	}
	return title
}

// PlanFacts are the plan's headline figures.
func PlanFacts(r *workbench.PlanResult) []table.Fact {
	proof := "the least possible"
	if !r.Optimal {
		proof = "the least found"
	}
	c, even := r.Expected, r.EvenPace
	if r.Assumptions == nil {
		return []table.Fact{
			{Label: "Cost", Value: planNumber(r.Cost, 8).Text + ", " + proof},
			{Label: "Even pace", Value: planNumber(even.Cost, 8).Text},
			{Label: "Tickets", Value: text.Count(len(r.Tickets))},
		}
	}
	both := func(amount, bp, evenBP float64) string {
		return fmt.Sprintf("%s, %.1fbp (even pace %.1fbp)", text.Money(amount), bp, evenBP)
	}
	facts := []table.Fact{
		{Label: "To trade", Value: text.Money(c.Value) + " in " + text.Plural(len(r.Tickets), "ticket")},
		{Label: "Expected cost", Value: both(c.Total, c.TotalBP, even.TotalBP)},
		{Label: "Timing risk", Value: both(c.TimingRisk, c.TimingRiskBP, even.TimingRiskBP)},
		{Label: "Minimised", Value: fmt.Sprintf("%s, %s (even pace %s)", text.Money(r.Cost), proof, text.Money(even.Cost))},
	}
	facts = append(facts, planDeskFacts(r)...)
	if loss := r.CrisisLoss; loss != nil {
		facts = append(facts, table.Fact{Label: "Crisis loss", Value: fmt.Sprintf("%s now, %s after day 1, %s when filled",
			text.Money(loss[0]), text.Money(loss[1]), text.Money(loss[len(loss)-1]))})
	}
	return facts
}

// planNumber shows a number of any size to about the given significant digits.
func planNumber(v float64, digits int) table.Cell {
	if size := math.Abs(v); size >= 1e-4 && size < 1e15 && v != math.Round(v) {
		return table.Fixed(v, max(digits-1-int(math.Floor(math.Log10(size))), 0))
	}
	if v == math.Round(v) {
		return table.Fixed(v, 0)
	}
	return table.Number(v, text.Significant(v, min(digits, 4)))
}

// planShares returns a maker of cells for positions and trades, with the decimals that the largest trade needs.
func planShares(r *workbench.PlanResult) func(v float64) table.Cell {
	largest, whole := 0.0, true
	for _, ticket := range r.Tickets {
		largest = max(largest, math.Abs(ticket.Shares))
		whole = whole && ticket.Shares == math.Round(ticket.Shares) && ticket.Position == math.Round(ticket.Position)
	}
	decimals := 0
	if !whole {
		decimals = int(min(max(4-math.Floor(math.Log10(largest)), 1), 12))
	}
	return func(v float64) table.Cell { return table.Fixed(v, decimals) }
}

// PlanSchedule sums each asset's trades over at most the given number of equal spans of periods, whole days where it can.
func PlanSchedule(r *workbench.PlanResult, spans int) table.Table {
	unit, unitOf := "Period", func(t int) int { return r.FirstPeriod + t }
	if planByDay(r) {
		unit, unitOf = "Day", func(t int) int { return r.Assumptions.Left[t].Day }
	}
	final := unitOf(r.Periods - 1)
	width, shares := (final-unitOf(0))/max(spans, 1)+1, planShares(r)
	t := table.Table{Title: "Shares traded", Columns: []table.Column{{Heading: "Name", Key: "name"}}}
	for _, a := range r.Assets {
		t.Add(table.Text(a.Name))
	}
	for first, from := unitOf(0), 0; first <= final; first += width {
		last := min(first+width-1, final)
		to := sort.Search(r.Periods, func(t int) bool { return unitOf(t) > last })
		heading := unit + " " + planSpan(first, last)
		column := table.Column{Heading: heading, Key: strings.ToLower(strings.ReplaceAll(heading, " ", "_"))}
		if unit == "Day" && first == last && r.Assumptions.Start != 0 {
			column.Heading = r.Assumptions.Date(first).String()
		}
		t.Columns = append(t.Columns, column)
		for i, a := range r.Assets {
			t.Rows[i] = append(t.Rows[i], shares(a.Positions[to]-a.Positions[from]))
		}
		from = to
	}
	return t
}

// planByDay reports whether the plan's time is best told in days: it is for orders, and not within one day.
func planByDay(r *workbench.PlanResult) bool {
	m := r.Assumptions
	return m != nil && (m.Left[0].Day < m.Days || m.Slices == 1)
}

func planSpan(first, last int) string {
	if first == last {
		return strconv.Itoa(first)
	}
	return fmt.Sprintf("%d-%d", first, last)
}

// PlanCosts sets the plan's costs beside those of TWAP and VWAP.
func PlanCosts(r *workbench.PlanResult) table.Table {
	t := table.Table{Title: "Costs", Columns: []table.Column{{Heading: "Schedule", Key: "schedule"}}}
	if r.Assumptions == nil {
		t.Columns = append(t.Columns, []table.Column{{Heading: "Fees", Key: "fees"}, {Heading: "Linear", Key: "spread"},
			{Heading: "Impact", Key: "impact"}, {Heading: "Tracking and risk", Key: "risk_charge"}, {Heading: "Cost", Key: "cost"}}...)
		add := func(name string, c workbench.PlanCosts) {
			t.Add(table.Text(name), planNumber(c.Fees, 6), planNumber(c.Spread, 6), planNumber(c.Impact, 6), planNumber(c.RiskCharge, 6), planNumber(c.Cost, 6))
		}
		add("This plan", r.Expected)
		add("Even pace", r.EvenPace)
		return t
	}
	t.Columns = append(t.Columns, []table.Column{{Heading: "Spread", Key: "spread"}, {Heading: "Impact", Key: "impact"},
		{Heading: "Fees", Key: "fees"}, {Heading: "Permanent", Key: "permanent"}, {Heading: "Expected cost", Key: "total"}, {Heading: "Timing risk", Key: "timing_risk"}}...)
	add := func(name string, c workbench.PlanCosts) {
		cell := func(amount, bp float64) table.Cell {
			return table.Number(amount, fmt.Sprintf("%s %5.1fbp", text.Money(amount), bp))
		}
		t.Add(table.Text(name), cell(c.Spread, c.SpreadBP), cell(c.Impact, c.ImpactBP), cell(c.Fees, c.FeesBP),
			cell(c.Permanent, c.PermanentBP), cell(c.Total, c.TotalBP), cell(c.TimingRisk, c.TimingRiskBP))
	}
	add("This plan", r.Expected)
	add("Even pace", r.EvenPace)
	add("With volume", *r.WithVolume)
	t.Notes = []string{"Timing risk is one standard deviation of what prices may do to the cost, from the last close on. Even pace (TWAP) and with volume (VWAP) keep each order's limits."}
	return t
}

// PlanLimits lists the limits that bind.
func PlanLimits(r *workbench.PlanResult) table.Table {
	t := table.Table{Title: "Limits that bind", Columns: []table.Column{
		{Heading: "Name", Key: "name"}, {Heading: "Limit", Key: "limit"}, {Heading: "Count", Key: "count"}, {Heading: "Periods", Key: "periods"},
	}}
	for _, limit := range r.Binding {
		kind := limit.Limit
		if m := r.Assumptions; m != nil && kind == "max_trade" {
			o := m.Orders[slices.IndexFunc(m.Orders, func(o workbench.PlanOrder) bool { return o.Name == limit.Name })]
			kind = text.Fraction(cmp.Or(o.MaxParticipation, m.MaxParticipation)) + " of volume"
		}
		t.Add(table.Text(cmp.Or(limit.Name, "the basket")), table.Text(kind), table.Count(len(limit.Periods)), table.Text(planRuns(limit.Periods)))
	}
	if r.Assets[0].Name == "" {
		t.Columns = t.Columns[1:]
		for i := range t.Rows {
			t.Rows[i] = t.Rows[i][1:]
		}
	}
	return t
}

// planRuns writes rising numbers as runs: 1-4, 9.
func planRuns(numbers []int) string {
	var runs []string
	for first, i := 0, 0; i < len(numbers); i++ {
		if i+1 == len(numbers) || numbers[i+1] != numbers[i]+1 {
			runs, first = append(runs, planSpan(numbers[first], numbers[i])), i+1
		}
	}
	return text.List(runs, 5)
}

// PlanFrontierTable lists the best schedule's cost and risk at each urgency.
func PlanFrontierTable(r *workbench.PlanResult) table.Table {
	t := table.Table{Title: "Cost and risk by urgency", Columns: []table.Column{
		{Heading: "Urgency", Key: "urgency"}, {Heading: "Risk aversion", Key: "risk_aversion"},
		{Heading: "Trading cost", Key: "trading"}, {Heading: planRiskName(r), Key: "risk"},
	}}
	for _, p := range r.Frontier {
		name := p.Urgency
		if p.Chosen {
			name = strings.TrimSpace(name + " (this plan)")
		}
		t.Add(table.Text(name), table.Number(p.RiskAversion, text.Significant(p.RiskAversion, 3)), planNumber(p.Trading, 4), planNumber(p.Risk, 4))
	}
	return t
}

func planRiskName(r *workbench.PlanResult) string {
	if r.Assumptions == nil {
		return "Tracking and risk"
	}
	return "Timing risk"
}

// PlanCrisisTable lists the book's expected crisis loss as the orders fill, on about ten of the days at most.
func PlanCrisisTable(r *workbench.PlanResult) table.Table {
	t := table.Table{Title: "Expected crisis loss as the orders fill", Columns: []table.Column{
		{Heading: "After day", Key: "day"}, {Heading: "Loss", Key: "crisis_loss"}, {Heading: "Of NAV", Key: "share_of_nav"},
	}}
	last := len(r.CrisisLoss) - 1
	for day, loss := range r.CrisisLoss {
		if day%((last-1)/10+1) != 0 && day != last {
			continue
		}
		share := table.Missing()
		if r.After.NAV > 0 {
			share = table.Percent(loss / r.After.NAV)
		}
		t.Add(table.Count(day), table.Money(loss), share)
	}
	return t
}
