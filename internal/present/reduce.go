package present

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

// ReduceSummary says in one sentence what the orders do.
func ReduceSummary(r *workbench.ReduceResult) string {
	return fmt.Sprintf("Trading %s in %s cuts the expected crisis loss by %s, from %s to %s.", text.Money(r.Traded),
		text.Plural(len(r.Orders), "order"), text.Percent(r.Achieved), text.Money(r.Before.ExpectedLoss), text.Money(r.After.ExpectedLoss))
}

// OrdersFile is the table that plan reads as its orders.
func OrdersFile(r *workbench.ReduceResult) table.Table {
	t := table.Table{Columns: []table.Column{{Heading: "Order", Key: "name"}, {Heading: "Shares", Key: "shares"}, {Heading: "Value", Key: "value"}}}
	for _, o := range r.Orders {
		t.Add(table.Text(o.Name), table.Fixed(o.Shares, 0), table.Money(math.Round(o.Value*100)/100))
	}
	return t
}

// OrdersTable is OrdersFile with what each order does to its position and to the loss.
func OrdersTable(r *workbench.ReduceResult) table.Table {
	t := OrdersFile(r)
	t.Title = "Orders (negative sells)"
	t.Columns = append(t.Columns, table.Column{Heading: "Of position", Key: "share_of_position"}, table.Column{Heading: "Loss removed", Key: "loss_removed"})
	after := map[string]portfolio.Contribution{}
	for _, c := range r.After.Contributions {
		after[c.Name] = c
	}
	for i, o := range r.Orders {
		c := after[o.Name]
		share := table.Number(math.NaN(), "hedge")
		if held := c.Value - o.Value; held*o.Value < 0 && c.Value*held >= 0 {
			share = table.Percent(-o.Value / held)
		}
		t.Rows[i] = append(t.Rows[i], share, table.Money(o.LossRemoved))
	}
	return t
}

// ReduceComparison sets the book before beside the book after each approach, on the same paths.
func ReduceComparison(r *workbench.ReduceResult) table.Table {
	t := table.Table{Title: "Before and after, on the same paths", Columns: []table.Column{{Key: "figure"}}}
	ways := slices.Concat([]portfolio.Trades{{Approach: "before", After: r.Before}, r.Trades}, r.Alternatives)
	for _, w := range ways {
		t.Columns = append(t.Columns, table.Column{Heading: strings.ToUpper(w.Approach[:1]) + w.Approach[1:], Key: strings.ReplaceAll(w.Approach, " ", "_")})
	}
	row := func(label string, cell func(portfolio.Trades) table.Cell) {
		cells := []table.Cell{table.Text(label)}
		for _, w := range ways {
			cells = append(cells, cell(w))
		}
		t.Add(cells...)
	}
	money := func(label string, value func(*portfolio.Loss) float64) {
		row(label, func(w portfolio.Trades) table.Cell { return table.Money(value(w.After)) })
	}
	row("Value traded", func(w portfolio.Trades) table.Cell { return table.Money(w.Traded) })
	row("Cut", func(w portfolio.Trades) table.Cell { return table.Percent(w.Achieved) })
	money("Expected loss", func(p *portfolio.Loss) float64 { return p.ExpectedLoss })
	money("5% loss", func(p *portfolio.Loss) float64 { return p.LossP05 })
	money("Median loss", func(p *portfolio.Loss) float64 { return p.LossP50 })
	money("95% loss", func(p *portfolio.Loss) float64 { return p.LossP95 })
	for i, replay := range r.Before.Replays {
		money(replay.String(), func(p *portfolio.Loss) float64 { return p.Replays[i].Loss })
	}
	money("Gross", func(p *portfolio.Loss) float64 { return p.Gross })
	money("Net", func(p *portfolio.Loss) float64 { return p.Value })
	t.Notes = approachNotes(r)
	return t
}

func approachNotes(r *workbench.ReduceResult) []string {
	notes := []string{"The cheapest cut of the mean need not be the best cut of the tail: compare the 95% losses."}
	for _, w := range r.Alternatives {
		switch {
		case w.Approach == portfolio.HedgeAlone && len(w.Orders) == 1:
			notes = append(notes, fmt.Sprintf("Hedge alone sells %s of %s, sized on its own simulated loss.", text.Money(w.Traded), w.Orders[0].Name))
		case w.Approach == portfolio.ProRata && w.Achieved < r.Cut-0.005:
			notes = append(notes, "Pro rata shrinks longs and shorts alike, and cannot reach the cut within the limits.")
		}
	}
	return notes
}

// ReduceHistogram draws the book's crisis loss after the orders, with the loss before as an outline.
func ReduceHistogram(r *workbench.ReduceResult) chart.Figure {
	return chart.Figure{
		Title: "Crisis loss before and after", X: chart.Axis{Label: "loss", Unit: chart.Money}, Y: chart.Axis{Unit: chart.Percent},
		Layers: []chart.Layer{
			chart.Histogram{Name: "after", Values: centralPoints(r.After.Distribution)},
			chart.Histogram{Name: "before", Role: chart.Accent, Values: centralPoints(r.Before.Distribution)},
		},
	}
}
