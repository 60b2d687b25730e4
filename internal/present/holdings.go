package present

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

// HoldingsColumns says what each column was taken for.
func HoldingsColumns(r *workbench.HoldingsResult) table.Table {
	t := table.Table{Title: "Columns", Columns: []table.Column{
		{Heading: "No.", Key: "number"}, {Heading: "Heading", Key: "heading"}, {Heading: "Read as", Key: "use"}, {Heading: "Why", Key: "why"},
	}}
	several := slices.ContainsFunc(r.Columns, func(c data.ColumnUse) bool { return c.Line != r.Columns[0].Line })
	if several {
		t.Columns = slices.Insert(t.Columns, 0, table.Column{Heading: "Line", Key: "line"})
	}
	for _, c := range r.Columns {
		row := []table.Cell{lineCell(c.Line), table.Count(c.Number), table.Text(c.Heading), table.Text(cmp.Or(c.Use, "-")), table.Text(c.Why)}
		t.Add(row[len(row)-len(t.Columns):]...)
	}
	return t
}

func lineCell(line int) table.Cell { return table.Number(float64(line), strconv.Itoa(line)) }

// HoldingsTable lists the positions as they were read. Unless whole, it leaves out the columns that are empty.
func HoldingsTable(r *workbench.HoldingsResult, whole bool) table.Table {
	t := table.Table{Title: "Positions", Columns: []table.Column{
		{Heading: "Name", Key: "name"}, {Heading: "Kind", Key: "kind"}, {Heading: "Series", Key: "series"}, {Heading: "Sized by", Key: "measure"},
		{Heading: "Shares", Key: "shares"}, {Heading: "Price", Key: "price"}, {Heading: "In", Key: "currency"}, {Heading: "Rate", Key: "rate"},
		{Heading: "Value", Key: "value"}, {Heading: "In", Key: "value_currency"}, {Heading: "Weight", Key: "weight"},
	}}
	if r.Orders {
		t.Title = "Orders"
	}
	number := func(x *float64, format func(float64) string) table.Cell {
		if x == nil {
			return blankCell
		}
		return table.Number(*x, format(*x))
	}
	plain := func(x float64) string { return strings.TrimSuffix(strings.TrimRight(text.Fixed(x, 6), "0"), ".") }
	for _, p := range r.Positions {
		if r.HasPrices && !whole {
			p.Series = cmp.Or(p.Series, "none")
		}
		if p.Value == nil {
			p.ValueCurrency = ""
		}
		t.Add(table.Text(p.Name), table.Text(string(p.Kind)), table.Text(p.Series), table.Text(string(p.Measure)),
			number(p.Shares, plain), number(p.Price, plain), table.Text(p.Currency), number(p.Rate, func(x float64) string { return text.Significant(x, 5) }),
			number(p.Value, twoDecimals), table.Text(p.ValueCurrency), number(p.Weight, func(x float64) string { return text.PercentTo(x, 2) }))
	}
	for c := len(t.Columns) - 1; c > 0 && !whole; c-- {
		if !slices.ContainsFunc(t.Rows, func(row []table.Cell) bool { return row[c].Text != "" }) {
			t.Columns = slices.Delete(t.Columns, c, c+1)
			for i := range t.Rows {
				t.Rows[i] = slices.Delete(t.Rows[i], c, c+1)
			}
		}
	}
	return t
}

func twoDecimals(x float64) string { return text.Fixed(x, 2) }

// HoldingsTerms lists the terms of the options and futures.
func HoldingsTerms(r *workbench.HoldingsResult) table.Table {
	t := table.Table{Title: "Contracts", Columns: []table.Column{
		{Heading: "Name", Key: "name"}, {Heading: "Underlying", Key: "underlying"}, {Heading: "Root", Key: "root"}, {Heading: "Right", Key: "right"},
		{Heading: "Strike", Key: "strike"}, {Heading: "Expiry", Key: "expiry"}, {Heading: "Multiplier", Key: "multiplier"},
	}}
	given := func(x float64) table.Cell {
		if x == 0 {
			return table.Missing()
		}
		return table.Number(x, text.Exact(x))
	}
	for _, p := range r.Positions {
		if p.Terms != (data.Terms{}) {
			t.Add(table.Text(p.Name), table.Text(p.Underlying), table.Text(p.Root), table.Text(string(p.Right)), given(p.Strike), table.Text(p.Expiry.String()), given(p.Multiplier))
		}
	}
	return t
}

// HoldingsFacts gives the cash and the sum of it all.
func HoldingsFacts(r *workbench.HoldingsResult) (facts []table.Fact) {
	if r.Orders {
		return nil
	}
	money := func(x float64) string { return strings.TrimSpace(twoDecimals(x) + " " + r.Currency) }
	cash := money(r.Cash)
	if r.CashWeight != 0 {
		cash = strings.TrimPrefix(cash+" and ", money(0)+" and ") + text.PercentTo(r.CashWeight, 2) + " of the NAV"
	}
	facts = append(facts, table.Fact{Label: "Cash", Value: cash})
	for _, b := range r.Balances {
		switch label := "Cash in " + text.Clean(b.Currency); {
		case b.Currency == r.Currency:
		case b.Value != 0:
			facts = append(facts, table.Fact{Label: label, Value: "worth " + money(b.Value) + ", counted above"})
		case b.Amount != 0:
			facts = append(facts, table.Fact{Label: label, Value: twoDecimals(b.Amount) + ", for which the file has no rate"})
		}
	}
	if r.NAV != nil {
		facts = append(facts, table.Fact{Label: "Positions and cash", Value: money(*r.NAV)})
	}
	return facts
}

// HoldingsPassed lists the rows that gave no position. Neighbours with one reason share a line.
func HoldingsPassed(r *workbench.HoldingsResult) table.Table {
	t := table.Table{Title: "Rows passed over", Columns: []table.Column{{Heading: "Line", Key: "line"}, {Heading: "Begins", Key: "text"}, {Heading: "Why", Key: "why"}}}
	for i := 0; i < len(r.Passed); i++ {
		first, end := r.Passed[i], i+1
		for end < len(r.Passed) && r.Passed[end].Why == first.Why && r.Passed[end].Line == r.Passed[end-1].Line+1 {
			end++
		}
		line := lineCell(first.Line)
		if end-i > 5 {
			line.Text, i = fmt.Sprintf("%d-%d", first.Line, r.Passed[end-1].Line), end-1
		}
		t.Add(line, table.Text(first.Text), table.Text(first.Why))
	}
	return t
}

// HoldingsTotals checks the file's own totals.
func HoldingsTotals(r *workbench.HoldingsResult) table.Table {
	t := table.Table{Title: "The file's totals", Columns: []table.Column{
		{Heading: "Line", Key: "line"}, {Heading: "Name", Key: "name"}, {Heading: "Total", Key: "total"}, {Heading: "Rows add up to", Key: "sum"}, {Heading: "Check", Key: "agrees"},
	}}
	for _, c := range r.Totals {
		t.Add(lineCell(c.Line), table.Text(c.Name), table.Fixed(c.Total, 2), table.Fixed(c.Sum, 2), table.Text(map[bool]string{true: "agrees", false: "DIFFERS"}[c.Agrees]))
	}
	return t
}
