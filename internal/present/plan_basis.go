package present

import (
	"fmt"
	"math"
	"slices"

	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

// PlanStages shows what each step of the solver gained.
func PlanStages(r *workbench.PlanResult) table.Table {
	t := table.Table{Title: "Solver", Columns: []table.Column{
		{Heading: "Stage", Key: "name"}, {Heading: "Cost", Key: "cost"}, {Heading: "Above final", Key: "excess"},
	}}
	for _, s := range r.Stages {
		above := table.Missing()
		if r.Cost > 0 {
			above = table.Number(s.Cost/r.Cost-1, text.PercentTo(s.Cost/r.Cost-1, 4))
		}
		t.Add(table.Text(s.Name), planNumber(s.Cost, 8), above)
	}
	t.Notes = []string{fmt.Sprintf("The first stage drew %s with %s for each asset.",
		text.Plural(r.Stages[0].Particles, "path"), text.Plural(r.Stages[0].Pilots, "backward pilot"))}
	return t
}

// PlanAssumptions shows all that turned orders into costs. For a stated problem it has no rows.
func PlanAssumptions(r *workbench.PlanResult) table.Table {
	t := table.Table{Title: "Assumptions", Columns: []table.Column{
		{Heading: "Name", Key: "name"}, {Heading: "Shares", Key: "shares"}, {Heading: "Close", Key: "price"}, {Heading: "On", Key: "price_date"},
		{Heading: "Value", Key: "value"}, {Heading: "Daily vol", Key: "sigma"}, {Heading: "Volume", Key: "adv"}, {Heading: "Order/volume", Key: "share_of_adv"},
	}}
	m := r.Assumptions
	if m == nil {
		return t
	}
	var given, spreads []string
	for _, o := range m.Orders {
		t.Add(table.Text(o.Name), table.Number(o.Shares, text.Quantity(o.Shares)), table.Number(o.Price, text.Significant(o.Price, 5)),
			table.Text(o.PriceDate.String()), table.Money(o.Value), table.Number(o.Sigma, text.PercentTo(o.Sigma, 2)),
			table.Money(o.ADV), table.Percent(math.Abs(o.Shares)/o.ADV))
		if o.ADVGiven {
			given = append(given, o.Name)
		}
	}
	volume := fmt.Sprintf("Volume is the mean of the last %d days", m.VolumeDays)
	if len(given) == len(m.Orders) {
		volume = "Volume is as given"
	} else if given != nil {
		volume += ", or as given for " + text.List(given, 4)
	}
	if m.Slices > 2 {
		volume += fmt.Sprintf("; a slice has from %s to %s of it",
			text.Percent(slices.Min(m.VolumeCurve)), text.Percent(slices.Max(m.VolumeCurve)))
	}
	t.Notes = []string{
		fmt.Sprintf("A ticket of q shares in a period with volume V costs half the spread of %s a share, an impact of %s·σ·price·q^1.5/√V, and a fee of %s. An order of Q shares also moves the price for good by %s·σ·Q/volume, and pays half of that. Published impact factors differ threefold: see --impact and --permanent.",
			text.BasisPoints(m.Spread), text.Exact(m.Impact), text.Quantity(m.Fee), text.Exact(m.Permanent)),
		volume + ". " + planRules(m),
		planRiskNote(m),
		planCurvesNote(m),
	}
	for _, o := range m.Orders {
		if o.Spread > 0 {
			spreads = append(spreads, o.Name+" "+text.BasisPoints(math.Round(1e6*o.Spread)/1e6))
		}
		if o.Contract {
			t.Notes = append(t.Notes, fmt.Sprintf("%s is counted in contracts at the book's price, and moves with %s by its delta.", o.Name, o.Proxy))
		} else if o.Proxy != "" {
			t.Notes = append(t.Notes, fmt.Sprintf("%s has the holdings' price and the volatility of %s.", o.Name, o.Proxy))
		}
	}
	if spreads != nil {
		t.Notes = append(t.Notes, "Spreads of their own: "+text.List(spreads, 8)+".")
	}
	return t
}

func planCurvesNote(m *workbench.PlanAssumptions) string {
	note := fmt.Sprintf("Nights carry %s of a day's variance. That and the curves within a day are ", text.PercentTo(m.Overnight, 0))
	if m.Sessions == 0 {
		return note + "a typical US stock's; --intraday measures them."
	}
	return note + "from " + text.Plural(m.Sessions, "session") + " of bars."
}

func planRules(m *workbench.PlanAssumptions) string {
	rules := "No cap on the share of volume"
	if m.MaxParticipation > 0 {
		rules = "Tickets take at most " + text.Fraction(m.MaxParticipation) + " of it"
	}
	if m.MinTicket != nil {
		rules += "; none is below " + text.Money(*m.MinTicket)
	}
	if slices.ContainsFunc(m.Orders, func(o workbench.PlanOrder) bool {
		return o.MaxParticipation > 0 || o.Lot > 1 && o.Lot != m.Orders[0].Lot
	}) {
		return rules + ", but for the orders' own caps and lots."
	}
	if lot := m.Orders[0].Lot; lot != 0 && lot != 1 {
		return rules + "; lots of " + text.Quantity(lot) + "."
	}
	return rules + "; whole orders trade in whole shares."
}

func planRiskNote(m *workbench.PlanAssumptions) string {
	note := fmt.Sprintf("Urgency %s charges %s for each unit of variance. Volatility is GJR-GARCH's for the next day", m.Urgency, text.Significant(m.RiskAversion, 3))
	var pairs []float64
	for i, row := range m.Correlation {
		pairs = append(pairs, row[:i]...)
	}
	switch len(pairs) {
	case 0:
		return note + "."
	case 1:
		return note + fmt.Sprintf("; its shocks since %s correlate at %.2f.", m.CorrelationFrom, pairs[0])
	}
	return note + fmt.Sprintf("; its shocks since %s correlate at %.2f to %.2f.", m.CorrelationFrom, slices.Min(pairs), slices.Max(pairs))
}
