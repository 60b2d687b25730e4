package tui

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/data"
	"github.com/tailpath/tailpath/internal/table"
)

// holdingsTable is the book in the form that --holdings reads.
func holdingsTable(h *data.Holdings) table.Table {
	var t table.Table
	for key := range strings.FieldsSeq("name value shares price weight type currency fx_rate_to_base underlying strike expiry right multiplier group") {
		t.Columns = append(t.Columns, table.Column{Key: key})
	}
	given := func(v float64, present bool) table.Cell {
		if !present {
			return table.Missing()
		}
		return table.Money(v)
	}
	stated := func(v float64) table.Cell { return given(v, v != 0) }
	for _, p := range h.Positions {
		currency, per := data.MajorUnit(cmp.Or(p.Currency, p.ValueCurrency))
		if p.Converted && p.Rate > 0 {
			p.Value /= p.Rate // each row is written in its own currency
		} else if p.Converted {
			currency, p.Price = h.Currency, 0
		}
		t.Add(table.Text(p.Name), given(p.Value, p.Measure == data.ByValue), given(p.Shares, p.Measure == data.ByShares || p.Shares != 0),
			given(p.Price/per, p.Price != 0 && (p.Measure == data.ByShares || p.Kind == data.Future)), given(p.Weight, p.Measure == data.ByWeight), table.Text(string(p.Kind)),
			table.Text(currency), stated(p.Rate), table.Text(p.Terms.Underlying), stated(p.Terms.Strike/per), table.Text(p.Terms.Expiry.String()),
			table.Text(string(p.Terms.Right)), stated(p.Terms.Multiplier), table.Text(p.Group))
	}
	addCash := func(amount, weight float64, currency string, rate float64) {
		row := slices.Repeat([]table.Cell{table.Text("")}, len(t.Columns))
		row[0], row[1], row[4], row[5], row[6], row[7] = table.Text("Cash"), stated(amount), stated(weight), table.Text("cash"), table.Text(currency), stated(rate)
		t.Add(row...)
	}
	cash := h.Cash
	for _, b := range h.Balances {
		if b.Amount != 0 && b.Currency != h.Currency {
			cash -= b.Value
			addCash(b.Amount, 0, b.Currency, b.Value/b.Amount)
		}
	}
	if cash != 0 || h.CashWeight != 0 {
		addCash(cash, h.CashWeight, h.Currency, 0)
	}
	var used []string
	for i, c := range t.Columns {
		if i <= 5 || slices.ContainsFunc(t.Rows, func(row []table.Cell) bool { return row[i].Text != "" && !math.IsNaN(row[i].Value) }) {
			used = append(used, c.Key)
		}
	}
	return t.Only(used...)
}
