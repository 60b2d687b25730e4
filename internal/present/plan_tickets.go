package present

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

// PlanTickets lists every trade for a reader: by its time if the plan has dates, and with the holding after it if there is a book.
func PlanTickets(r *workbench.PlanResult) table.Table {
	m := r.Assumptions
	if m == nil {
		return planTickets(r, "period name shares position")
	}
	when, after := "period day slice", "position"
	if m.Start != 0 {
		when = "date hours"
	}
	if m.HasBook {
		after = "holding"
	}
	return planTickets(r, when+" name side shares "+after+" value participation")
}

// PlanTicketsFile lists every trade for a CSV file.
func PlanTicketsFile(r *workbench.PlanResult) table.Table {
	if r.Assumptions == nil {
		return PlanTickets(r)
	}
	return planTickets(r, "period day slice name shares position value participation side start end holding short_shares")
}

// planTickets has those of the named columns that the plan can fill.
func planTickets(r *workbench.PlanResult, keys string) table.Table {
	type ticket = workbench.PlanTicket
	m, shares := r.Assumptions, planShares(r)
	dated, held, position := m != nil && m.Start != 0, m != nil && m.HasBook, "Position"
	if m != nil {
		position = "Done"
	}
	columns := map[string]struct {
		known   bool
		heading string
		cell    func(ticket) table.Cell
	}{
		"period":       {true, "Period", func(k ticket) table.Cell { return table.Count(k.Period) }},
		"day":          {true, "Day", func(k ticket) table.Cell { return table.Count(k.Day) }},
		"slice":        {m != nil && m.Slices > 1, "Slice", func(k ticket) table.Cell { return table.Count(k.Slice) }},
		"date":         {dated, "Date", func(k ticket) table.Cell { return table.Text(k.Start[:10]) }},
		"hours":        {dated, "Time", func(k ticket) table.Cell { return table.Text(k.Start[11:] + "-" + k.End[11:]) }},
		"start":        {dated, "Start", func(k ticket) table.Cell { return table.Text(k.Start) }},
		"end":          {dated, "End", func(k ticket) table.Cell { return table.Text(k.End) }},
		"name":         {r.Assets[0].Name != "", "Name", func(k ticket) table.Cell { return table.Text(k.Name) }},
		"side":         {true, "Side", func(k ticket) table.Cell { return table.Text(k.Side) }},
		"shares":       {true, "Shares", func(k ticket) table.Cell { return shares(k.Shares) }},
		"position":     {true, position, func(k ticket) table.Cell { return shares(k.Position) }},
		"holding":      {held, "Holding", func(k ticket) table.Cell { return shares(*k.Holding) }},
		"short_shares": {held, "Short", func(k ticket) table.Cell { return shares(k.ShortShares) }},
		"value":        {true, "Value", func(k ticket) table.Cell { return cents(k.Value) }},
		"participation": {true, "Of volume", func(k ticket) table.Cell {
			return table.Number(k.Participation, text.PercentTo(k.Participation, 2))
		}},
	}
	t := table.Table{Title: "Tickets", Rows: make([][]table.Cell, len(r.Tickets))}
	for key := range strings.FieldsSeq(keys) {
		if c := columns[key]; c.known {
			t.Columns = append(t.Columns, table.Column{Heading: c.heading, Key: key})
			for i, k := range r.Tickets {
				t.Rows[i] = append(t.Rows[i], c.cell(k))
			}
		}
	}
	return t
}

func cents(amount float64) table.Cell { return table.Fixed(math.Round(100*amount)/100+0, 2) }

// planDeskFacts say what becomes of a lone order's holding, how far a basket strays, and what the fills have cost.
func planDeskFacts(r *workbench.PlanResult) (facts []table.Fact) {
	m := r.Assumptions
	if o := m.Orders[0]; len(m.Orders) == 1 && o.Held != nil {
		facts = append(facts, table.Fact{Label: "Holding", Value: fmt.Sprintf("from %s to %s", text.Quantity(*o.Held), text.Quantity(*o.Held+o.Shares))})
	}
	if len(m.Orders) > 1 {
		peak := slices.MaxFunc(r.Exposure, func(a, b workbench.PlanExposure) int { return cmp.Compare(math.Abs(a.Net), math.Abs(b.Net)) })
		facts = append(facts, table.Fact{Label: "Net bought", Value: fmt.Sprintf("%s when filled, and at its furthest %s, on day %d",
			text.Money(r.Exposure[r.Periods-1].Net), text.Money(peak.Net), m.Left[peak.Period-r.FirstPeriod].Day)})
	}
	if r.Shortfall != nil {
		var cost, planned float64
		for _, s := range r.Shortfall {
			cost, planned = cost+s.Cost, planned+s.PlannedCost
		}
		facts = append(facts, table.Fact{Label: "Shortfall so far", Value: fmt.Sprintf("%s (the plan expected %s by now)", text.Money(cost), text.Money(planned))})
	}
	return facts
}

// PlanShortfall sets the fills against the arrival price and the first plan. Without a time now it has no rows.
func PlanShortfall(r *workbench.PlanResult) table.Table {
	t := table.Table{Title: "Shortfall so far", Columns: []table.Column{
		{Heading: "Name", Key: "name"}, {Heading: "Filled", Key: "filled"}, {Heading: "Planned", Key: "planned"},
		{Heading: "Average", Key: "average_price"}, {Heading: "Arrival", Key: "arrival_price"},
		{Heading: "Cost", Key: "cost"}, {Heading: "bp", Key: "cost_bp"}, {Heading: "Planned bp", Key: "planned_cost_bp"},
	}, Notes: []string{"A positive cost is a loss against the arrival price, the close before the start. Planned is what the first plan has by now."}}
	shares := planShares(r)
	for _, s := range r.Shortfall {
		average := table.Missing()
		if s.AveragePrice != nil {
			average = planNumber(*s.AveragePrice, 6)
		}
		t.Add(table.Text(s.Name), shares(s.Filled), shares(s.Planned), average, planNumber(s.ArrivalPrice, 6), cents(s.Cost), table.Fixed(s.CostBP, 1), table.Fixed(s.PlannedCostBP, 1))
	}
	return t
}

// PlanExposureFigure draws the net value bought so far, plain and weighted by beta. It is empty for a stated problem.
func PlanExposureFigure(r *workbench.PlanResult) chart.Figure {
	axis, x := planTime(r)
	f := chart.Figure{Title: "Net value bought", X: axis, Y: chart.Axis{Unit: chart.Money, Zero: true}}
	m := r.Assumptions
	if m == nil {
		return f
	}
	positions := make([][]float64, len(r.Assets))
	for i, a := range r.Assets {
		positions[i] = a.Positions
	}
	net, beta := make([]float64, len(x)), make([]float64, len(x))
	for t := range x {
		net[t], beta[t], _ = m.Exposure(positions, t)
	}
	if m.Market != "" {
		f.Layers = append(f.Layers, chart.Line{Name: "by beta", Role: chart.Primary, X: x, Y: beta})
	}
	f.Layers = append(f.Layers, chart.Line{Name: "net", Role: chart.Accent, X: x, Y: net})
	return f
}
