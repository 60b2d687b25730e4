package present

import (
	"cmp"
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
	loss, before, after := CutLoss(r), r.Before.ExpectedLoss, r.After.ExpectedLoss
	if r.Measure == workbench.CutTail {
		before, after = r.Before.TailLoss, r.After.TailLoss
	}
	if len(r.Orders) == 0 && r.Before.Limit != nil {
		return fmt.Sprintf("There is nothing to cut: the %s of %s is not above the limit of %s.", loss, text.Money(before), text.Money(r.Before.Limit.Loss))
	}
	s := fmt.Sprintf("Trading %s in %s cuts the %s by %s, from %s to %s.", text.Money(r.Traded),
		text.Plural(len(r.Orders), "order"), loss, text.Percent(r.Achieved), text.Money(before), text.Money(after))
	if r.Cost != nil {
		s += fmt.Sprintf(" That is expected to cost %s.", text.Money(*r.Cost))
	}
	return s
}

// CutLoss names the loss that was cut.
func CutLoss(r *workbench.ReduceResult) string {
	if r.Measure == workbench.CutTail {
		return "tail loss"
	}
	return "expected crisis loss"
}

// OrdersFile is the table that plan reads as its orders.
func OrdersFile(r *workbench.ReduceResult) table.Table {
	t := table.Table{Columns: []table.Column{{Heading: "Order", Key: "name"}, {Heading: "Shares", Key: "shares"}, {Heading: "Value", Key: "value"}}}
	for _, o := range r.Orders {
		t.Add(table.Text(o.Name), sharesCell(o.Shares), table.Money(math.Round(o.Value*100)/100))
	}
	return t
}

func sharesCell(shares float64) table.Cell {
	if shares == math.Trunc(shares) {
		return table.Fixed(shares, 0)
	}
	return table.Number(shares, text.Quantity(shares))
}

// OrdersTable is OrdersFile with what each order does to its position and to the loss.
func OrdersTable(r *workbench.ReduceResult) table.Table {
	t := OrdersFile(r)
	t.Title = "Orders (negative sells)"
	t.Columns = append(t.Columns, table.Column{Heading: "Of position", Key: "share_of_position"}, table.Column{Heading: "Mean loss removed", Key: "loss_removed"})
	held := map[string]float64{}
	for _, p := range r.Before.Book.Positions {
		held[p.Name] = p.Size
	}
	for i, o := range r.Orders {
		share := table.Number(math.NaN(), "hedge")
		if part := -o.Value / held[o.Name]; part > 0 && part < 1+1e-9 {
			share = table.Percent(part)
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
		t.Columns = append(t.Columns, table.Column{Heading: text.Capital(w.Approach), Key: strings.ReplaceAll(w.Approach, " ", "_")})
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
	if r.Cost != nil {
		row("Trading cost", func(w portfolio.Trades) table.Cell {
			if w.Cost == nil && len(w.Orders) > 0 {
				return table.Missing()
			}
			return table.Money(*cmp.Or(w.Cost, new(0.0)))
		})
	}
	row("Cut", func(w portfolio.Trades) table.Cell { return table.Percent(w.Achieved) })
	money("Expected loss", func(p *portfolio.Loss) float64 { return p.ExpectedLoss })
	money("5% loss", func(p *portfolio.Loss) float64 { return p.LossP05 })
	money("Median loss", func(p *portfolio.Loss) float64 { return p.LossP50 })
	money("95% loss", func(p *portfolio.Loss) float64 { return p.LossP95 })
	money("Tail loss", func(p *portfolio.Loss) float64 { return p.TailLoss })
	for i, replay := range r.Before.Replays {
		money(replay.String(), func(p *portfolio.Loss) float64 { return p.Replays[i].Loss })
	}
	money("Gross exposure", func(p *portfolio.Loss) float64 { return p.GrossExposure })
	money("Net exposure", func(p *portfolio.Loss) float64 { return p.NetExposure })
	t.Notes = approachNotes(r)
	for _, f := range drawdownFacts(r.Before) {
		t.Notes = append(t.Notes, f.Label+", before the orders: "+f.Value+".")
	}
	return t
}

func approachNotes(r *workbench.ReduceResult) []string {
	notes := []string{"The cheapest cut of the mean need not be the best cut of the tail: compare the tail losses, the mean of the worst 5%."}
	if r.Measure == workbench.CutTail {
		notes = []string{"The tail loss is the mean of the worst 5% of crises. The orders were chosen on other paths than these."}
	}
	for _, w := range r.Alternatives {
		switch {
		case w.Approach == portfolio.HedgeAlone && len(w.Orders) > 0:
			notes = append(notes, "Hedge alone "+hedgeOrders(w.Orders)+", sized on its own simulated loss.")
		case w.Approach == portfolio.ProRata && w.Achieved < r.Cut-0.02:
			notes = append(notes, "Pro rata shrinks longs and shorts alike, and cannot reach the cut within the limits.")
		}
	}
	return notes
}

func hedgeOrders(orders []portfolio.Order) string {
	var parts []string
	for _, o := range orders {
		verb := "buys"
		if o.Shares < 0 {
			verb = "sells"
		}
		parts = append(parts, fmt.Sprintf("%s %s of %s", verb, text.Money(math.Abs(o.Value)), o.Name))
	}
	return text.List(parts, 4)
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
