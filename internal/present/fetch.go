package present

import (
	"github.com/tailpath/tailpath/internal/table"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

// FetchTable lists the symbols that were downloaded or read from the cache.
func FetchTable(r *workbench.FetchResult) table.Table {
	t := table.Table{Columns: []table.Column{
		{Heading: "Symbol", Key: "name"}, {Heading: "Provider", Key: "provider"}, {Heading: "Prices", Key: "rows"},
		{Heading: "From", Key: "first_date"}, {Heading: "To", Key: "last_date"}, {Heading: "Last", Key: "last_price"},
		{Heading: "Currency", Key: "currency"}, {Heading: "Downloaded", Key: "downloaded"},
	}}
	for _, s := range r.Series {
		t.Add(table.Text(s.Name), table.Text(s.Provider), table.Count(s.Rows),
			table.Text(s.FirstDate.String()), table.Text(s.LastDate.String()),
			table.Number(s.LastPrice, text.Significant(s.LastPrice, 6)),
			table.Text(s.Currency), table.Text(s.Downloaded.String()))
	}
	return t
}
