package ledger

import (
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// parseHeader returns the section that row would begin, with the columns that its headings name.
func parseHeader(row sheet.Row, below []sheet.Row, opt Options) *section {
	orders := opt.Orders
	s := &section{header: row}
	ranks := make([]int, len(row.Cells))
	for c, text := range row.Cells {
		if c < 2 && strings.EqualFold(row.Cell(1), "header") {
			s.title = row.Cell(0)
			continue
		}
		m := meaning(text, c, below)
		if orders && sizesTrade(text, c) && mostCells(c, below, func(n cell.Number) bool { return n.Mark.IsNumber() && n.Currency == "" && !n.Percent }) {
			m = header.Meaning{Role: header.Shares, Rank: -1}
		}
		if orders && m.Rank >= 0 && orderMeaning(text).Role != header.Unknown {
			m = orderMeaning(text)
		}
		if m.Role != header.Unknown {
			s.columns[m.Role], ranks[c] = append(s.columns[m.Role], c), 2*m.Rank
			if headingCurrency(text) == "" {
				ranks[c]++ // "Value (USD)" beside "Value" is the one in a common currency
			}
		}
	}
	for _, columns := range &s.columns {
		slices.SortStableFunc(columns, func(a, b int) int { return ranks[a] - ranks[b] })
	}
	s.pairSides(orders, below)
	s.settleAmount(below)
	s.adoptNameColumn(below)
	if !s.has(header.Shares) && s.has(header.Remaining) {
		s.columns[header.Shares] = s.columns[header.Remaining]
	}
	return s
}

// joinAbove completes headings that begin in the row above, as Cost or Market over Value.
func joinAbove(row sheet.Row, above []sheet.Row) sheet.Row {
	if len(above) == 0 || above[0].Line != row.Line-1 || strings.EqualFold(row.Cell(1), "header") {
		return row
	}
	if slices.ContainsFunc(row.Cells, cell.IsNumber) || slices.ContainsFunc(above[0].Cells, cell.IsNumber) || loneCell(above[0]) != "" {
		return row
	}
	row = row.Clone()
	for c, text := range row.Cells {
		if above[0].Cell(c) == "" || !header.Holdings.Parse(text).Is(header.Value, header.Price) {
			continue
		}
		whole := above[0].Cell(c) + " " + text
		if m := header.Holdings.Parse(whole); m.Role == header.Other || m.Is(header.Value) {
			row.Cells[c] = whole
		}
	}
	return row
}

// last ranks a heading after all the listed ones.
const last = 100

// meaning returns what a heading says, given what the rows below hold in its column.
func meaning(text string, column int, below []sheet.Row) header.Meaning {
	if text == "%" {
		return header.Meaning{Role: header.Weight}
	}
	m := header.Holdings.Parse(strings.TrimPrefix(text, "Sum of ")) // as in a pivot table
	isSize := slices.Contains(sizeRoles, m.Role)
	explains := scale(text) != 1 || inBasisPoints(text) || strings.HasPrefix(m.Rest, "［") || strings.Contains(text, "("+m.Rest) || strings.HasPrefix(strings.ToLower(m.Rest), "as of")
	if m.Role == header.Unknown || m.Rest != "" && (!isSize || !explains) {
		plain := plainHeading(text)
		if plain == "" {
			return header.Meaning{}
		}
		if m = meaning(plain, column, below); m.Role != header.Symbol {
			m.Rank += last
		}
		return m
	}
	// Some words head a name in one file, and shares, money or a weight in another.
	mostly := func(is func(cell.Number) bool) bool { return mostCells(column, below, is) }
	switch key := header.Key(text); {
	case (key == "position" || key == "equity") && mostly(func(n cell.Number) bool { return n.Mark == cell.Text }):
		return header.Meaning{Role: header.Symbol, Rank: last}
	case (key == "holding" || key == "holdings") && mostly(func(n cell.Number) bool { return n.Mark.IsNumber() }):
		m, isSize = header.Meaning{Role: header.Shares, Rank: last}, true
	}
	switch {
	case !isSize:
	case m.Role != header.Weight && (isPercentHeading(text) || mostly(func(n cell.Number) bool { return n.Percent })):
		return header.Meaning{Role: header.Weight, Rank: last}
	case m.Role != header.Value && (headingCurrency(text) != "" || mostly(func(n cell.Number) bool { return n.Currency != "" })):
		return header.Meaning{Role: header.Value, Rank: last}
	}
	return m
}

// mostCells reports whether most of the first few cells in a column that are not blank are of a sort.
func mostCells(column int, below []sheet.Row, is func(cell.Number) bool) bool {
	votes := 0
	for _, row := range below[:min(len(below), 5)] {
		if n := cell.ParseNumber(row.Cell(column)); is(n) {
			votes++
		} else if n.Mark != cell.Blank {
			votes--
		}
	}
	return votes > 0
}

// settleAmount takes a column headed Amount, Balance or Total for shares where a price or a value stands beside it.
func (s *section) settleAmount(below []sheet.Row) {
	values := s.columns[header.Value]
	i := slices.IndexFunc(values, func(c int) bool {
		return slices.Contains([]string{"amount", "balance", "total"}, strings.ToLower(s.header.Cell(c)))
	})
	if i >= 0 && !s.has(header.Price) && !strings.EqualFold(s.header.Cell(values[i]), "amount") {
		return
	}
	if i < 0 || s.has(header.Shares) || len(values) == 1 && !s.has(header.Price) ||
		mostCells(values[i], below, func(n cell.Number) bool { return n.Currency != "" }) {
		return
	}
	s.columns[header.Shares] = []int{values[i]}
	s.columns[header.Value] = slices.Delete(values, i, i+1)
}

// adoptNameColumn takes the first column for the names where no heading says which it is,
// and the table is so narrow that no other could be.
func (s *section) adoptNameColumn(below []sheet.Row) {
	if s.has(header.Symbol, header.Description) || len(s.header.Cells) > 3 || s.header.Cell(0) != "" && header.Holdings.Parse(s.header.Cell(0)).Role != header.Unknown {
		return
	}
	if len(below) > 0 && s.has(sizeRoles...) && cell.IsNumber(below[0].Cell(len(s.header.Cells)-1)) && !cell.ParseDate(below[0].Cell(0)).IsDate() &&
		cell.ParseNumber(below[0].Cell(0)).Mark == cell.Text && strings.Count(s.header.Cell(0), " ") < 2 {
		s.columns[header.Symbol] = []int{0}
	}
}

// guessHeader reads a list with no header, if the signs on its numbers say what they are.
func guessHeader(rows []sheet.Row) *section {
	all := func(is func(cell.Number) bool) bool {
		return len(rows) > 0 && !slices.ContainsFunc(rows, func(row sheet.Row) bool { return len(row.Cells) != 2 || !is(cell.ParseNumber(row.Cell(1))) })
	}
	role := header.Value
	if all(func(n cell.Number) bool { return n.Percent }) {
		role = header.Weight
	} else if !all(func(n cell.Number) bool { return n.Currency != "" }) {
		return nil
	}
	s := &section{header: sheet.Row{Cells: []string{"name", "size"}}, rows: rows}
	s.columns[header.Symbol], s.columns[role] = []int{0}, []int{1}
	return s
}
