package present

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailpath/tailpath/finance/portfolio"
	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

// Difference returns the orders that turn one book into another, the largest first.
// An order has no shares if its position has no price.
func Difference(before, after *portfolio.Book) (orders []portfolio.Order) {
	was := map[string]float64{}
	for _, p := range before.Positions {
		was[p.Name] = p.Size
	}
	for _, p := range after.Positions {
		if p.Kind == portfolio.Currency { // cash, which settles the orders
			continue
		}
		order := portfolio.Order{Name: p.Name, Value: p.Size - was[p.Name]}
		if held, _ := before.Find(p.Name); cmp.Or(held.Price, p.Price) > 0 {
			order.Shares = order.Value / cmp.Or(held.Price, p.Price)
		}
		if math.Abs(order.Value) > 1e-9*math.Abs(p.Size) {
			orders = append(orders, order)
		}
	}
	return ranked(orders, func(o portfolio.Order) float64 { return math.Abs(o.Value) })
}

// OrderEffects lists orders with what each does to its holding and to the crisis loss. Without a book, before and after are nil.
func OrderEffects(orders []portfolio.Order, before, after *portfolio.Loss) table.Table {
	t := table.Table{Title: "Orders", Columns: []table.Column{
		{Heading: "Order", Key: "name"}, {Heading: "Side", Key: "side"}, {Heading: "Shares", Key: "shares"}, {Heading: "Value", Key: "value"},
	}}
	if after != nil {
		t.Columns = append(t.Columns, table.Column{Heading: "Held before", Key: "before"}, table.Column{Heading: "After", Key: "after"}, table.Column{Heading: "Change in loss", Key: "loss_change"})
	}
	was, now, net := contributions(before), contributions(after), 0.0
	for _, o := range orders {
		side, shares := "buy", table.Missing()
		if o.Value < 0 {
			side = "sell"
		}
		if o.Shares != 0 {
			shares = table.Number(o.Shares, text.Quantity(o.Shares))
		}
		row := []table.Cell{table.Text(o.Name), table.Text(side), shares, table.Money(o.Value)}
		if net += o.Value; after != nil {
			from, to := was[row[0].Text], now[row[0].Text]
			row[3] = amountCell(after, o.Value)
			left := amountCell(after, to.Value)
			if to.Value != 0 && math.Abs(to.Value*o.Shares) < math.Abs(o.Value) && math.Abs(o.Shares) >= 1 && to.Kind == portfolio.Stock {
				left.Text = "<1 share" // of a position that is given by its value
			}
			row = append(row, amountCell(after, from.Value), left, ChangeCell(after, from.ExpectedLoss, to.ExpectedLoss))
		}
		t.Add(row...)
	}
	if after != nil && len(orders) > 1 {
		t.Total = []table.Cell{table.Text("Total"), {}, {}, amountCell(after, net), {}, {}, ChangeCell(after, before.ExpectedLoss, after.ExpectedLoss)}
	}
	return t
}

// contributions indexes a book, which may be nil, by its names as a table shows them.
func contributions(p *portfolio.Loss) map[string]portfolio.Contribution {
	byName := map[string]portfolio.Contribution{}
	if p != nil {
		for _, c := range p.Contributions {
			byName[text.Clean(c.Name)] = c
		}
	}
	return byName
}

// BeforeAndAfter sets two states of a book side by side, in all but the mean and tail losses, which head the screen.
func BeforeAndAfter(before, after *portfolio.Loss) table.Table {
	t := table.Table{Title: "Before and after", Columns: []table.Column{
		{Key: "figure"}, {Heading: "Before", Key: "before"}, {Heading: "After", Key: "after"}, {Heading: "Change", Key: "change"},
	}}
	add := func(label string, from, to float64) {
		t.Add(table.Text(label), amountCell(before, from), amountCell(after, to), ChangeCell(after, from, to))
	}
	add("95% loss", before.LossP95, after.LossP95)
	for i, replay := range before.Replays {
		add("Fall of "+replay.From.Time().Format("2006-01"), replay.Loss, after.Replays[i].Loss)
	}
	add("Gross", before.GrossExposure, after.GrossExposure)
	add("Net", before.NetExposure, after.NetExposure)
	add("Cash", before.Cash, after.Cash)
	return t
}

// HoldingFigure draws the shares held of one asset as a plan trades them, beside an even pace. Without a book it starts from none.
func HoldingFigure(r *workbench.PlanResult, asset int) chart.Figure {
	f, held := PlanPathsFigure(r, asset), 0.0
	if r.Before != nil {
		if p, found := r.Before.Book.Find(r.Assets[asset].Name); found && p.Price > 0 {
			held = p.Quantity()
		}
	}
	var lines []chart.Layer
	for _, layer := range f.Layers {
		if line, ok := layer.(chart.Line); ok {
			line.Y = slices.Clone(line.Y)
			floats.AddConst(held, line.Y)
			lines = append(lines, line)
		}
	}
	f.Layers = lines
	return f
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

// ChangeRows is ChangeTable for a narrow panel, with the names under their figure.
func ChangeRows(r *workbench.CheckResult) table.Table {
	t := ChangeTable(r, 3)
	t.Notes = nil
	for _, row := range t.Rows {
		if row[0].Text == "" {
			row[0].Text = " " + row[1].Text
		}
	}
	return t.Only("figure", "change", "trades", "prices", "model", "from", "to")
}
