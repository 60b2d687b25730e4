package dated

import (
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// datePartWords head the year, the month and the day, where each has a column.
var datePartWords = [3]string{
	"year yr yyyy jahr annee ano anno jaar rok год 年",
	"month mon mo mm monat mois mes mese maand miesiac месяц 月",
	"day dy dd tag jour dia giorno dag dzien день 日",
}

// dateParts joins a year, a month and a day in three columns into one date, in the year's column.
type dateParts struct {
	columns []int // nil until a header with all three is met
}

// join returns row with its date in one cell. A header is looked for only if it may still come.
func (d *dateParts) join(row sheet.Row, mayHead bool) sheet.Row {
	part := func(i int) string { return strings.TrimSuffix(row.Cell(d.columns[i]), ".0") }
	joined := "Date"
	if d.columns == nil {
		if !mayHead {
			return row
		}
		if d.columns = findDateParts(row); d.columns == nil {
			return row
		}
	} else if year := part(0); len(year) == len("2020") && cell.IsNumber(year) {
		joined = year + "-" + part(1) + "-" + part(2)
	} else if findDateParts(row) == nil {
		return row
	}
	row = row.Clone()
	for i, c := range d.columns {
		if c < len(row.Cells) {
			row.Cells[c] = [...]string{joined, "", ""}[i]
		}
	}
	return row
}

// findDateParts returns the columns of the year, month and day in a header that has no whole date.
func findDateParts(row sheet.Row) []int {
	if slices.ContainsFunc(row.Cells, cell.IsNumber) {
		return nil
	}
	var columns []int
	for _, words := range datePartWords {
		c := slices.IndexFunc(row.Cells[:min(len(row.Cells), 12)], func(text string) bool { return header.HasWord(header.Key(text), words) })
		if c < 0 {
			return nil
		}
		columns = append(columns, c)
	}
	for c, text := range row.Cells {
		if !slices.Contains(columns, c) && header.Prices.Parse(text).Is(header.Date) && !header.HasWord(text, "week quarter") {
			return nil
		}
	}
	return columns
}
