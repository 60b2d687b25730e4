package present

import (
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

// PricesTable lists the series that were read, and the column that each came from.
func PricesTable(r *workbench.PricesResult) table.Table {
	t := table.Table{Columns: []table.Column{
		{Heading: "Series", Key: "name"}, {Heading: "Column", Key: "column"}, {Heading: "Prices", Key: "rows"},
		{Heading: "From", Key: "first_date"}, {Heading: "To", Key: "last_date"},
		{Heading: "First", Key: "first_price"}, {Heading: "Last", Key: "last_price"}, {Heading: "Volume", Key: "has_volume"},
	}}
	price := func(v float64) table.Cell {
		if v < 1 {
			return table.Number(v, text.Significant(v, 4))
		}
		return table.Fixed(v, 2)
	}
	for _, s := range r.Series {
		volume := "no"
		if s.HasVolume {
			volume = "yes"
		}
		t.Add(table.Text(s.Name), table.Text(s.Column), table.Count(s.Rows), table.Text(s.FirstDate.String()),
			table.Text(s.LastDate.String()), price(s.FirstPrice), price(s.LastPrice), table.Text(volume))
	}
	if r.Simulated {
		t.Notes = []string{SimulatedNote}
	}
	return t
}
