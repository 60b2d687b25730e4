package ledger

import (
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/cell"
	"github.com/tailpath/tailpath/internal/header"
	"github.com/tailpath/tailpath/internal/sheet"
)

// A section is a header and the rows below it.
type section struct {
	header  sheet.Row
	rows    []sheet.Row
	columns map[header.Role][]int // the most preferred first

	// In a statement, each row begins with its section's title and a tag such as Header or Data.
	title string
}

var sizeRoles = []header.Role{header.Value, header.Shares, header.Weight}

func findSections(rows []sheet.Row) []*section {
	var sections []*section
	var current *section
	for i, row := range rows {
		if s := parseHeader(row, rows[i+1:]); s != nil && (current == nil || !current.couldHold(row)) {
			sections, current = append(sections, s), s
		} else if current != nil && (current.title == "" || strings.EqualFold(current.title, row.Cell(0))) {
			current.rows = append(current.rows, row)
		}
	}
	if len(sections) == 0 {
		return guessHeader(rows)
	}
	return sections
}

// couldHold reports whether a row with words such as Stock in it is a position with blanks for numbers.
func (s *section) couldHold(row sheet.Row) bool {
	sized := slices.ContainsFunc(sizeRoles, func(role header.Role) bool { return !cell.IsBlank(s.cell(row, role)) })
	return s.listsPositions() && s.title == "" && len(row.Cells) == len(s.header.Cells) && !sized
}

// parseHeader returns the section that row begins, or nil if it is no header.
func parseHeader(row sheet.Row, below []sheet.Row) *section {
	if len(row.Cells) < 2 || slices.ContainsFunc(row.Cells, isNumber) {
		return nil
	}
	s := &section{header: row, columns: map[header.Role][]int{}}
	ranks := make([]int, len(row.Cells))
	known := 0
	for c, text := range row.Cells {
		if c < 2 && strings.EqualFold(row.Cell(1), "header") {
			s.title = row.Cell(0)
			continue
		}
		if m := meaning(text, c, below); m.Role != header.Unknown {
			s.columns[m.Role], ranks[c] = append(s.columns[m.Role], c), 2*m.Rank
			if headingCurrency(text) == "" {
				ranks[c]++ // "Value (USD)" beside "Value" is the one in a common currency
			}
			known++
		}
	}
	for _, columns := range s.columns {
		slices.SortStableFunc(columns, func(a, b int) int { return ranks[a] - ranks[b] })
	}
	s.adoptNameColumn(below)
	if s.title == "" && !s.listsPositions() && (known < 3 || len(s.columns) < 3) {
		return nil
	}
	return s
}

// meaning returns what a heading says, given what the rows below hold in its column.
func meaning(text string, column int, below []sheet.Row) header.Meaning {
	if text == "%" {
		return header.Meaning{Role: header.Weight}
	}
	m := header.Holdings.Parse(text)
	isSize := slices.Contains(sizeRoles, m.Role)
	if m.Rest != "" && (!isSize || scale(text) == 1 && !strings.Contains(text, "("+m.Rest)) {
		return header.Meaning{}
	}
	if m.Role == header.Value && isPercentHeading(text) {
		return header.Meaning{Role: header.Weight, Rank: 100}
	}
	// Some words head a name in one file and a size in another.
	switch numbers, texts := countBelow(column, below); header.Key(text) {
	case "position", "equity":
		if texts > numbers {
			return header.Meaning{Role: header.Symbol, Rank: 100}
		}
	case "holding", "holdings":
		if numbers > texts {
			return header.Meaning{Role: header.Shares, Rank: 100}
		}
	}
	return m
}

func countBelow(column int, below []sheet.Row) (numbers, texts int) {
	for _, row := range below[:min(len(below), 5)] {
		if mark := cell.ParseNumber(row.Cell(column)).Mark; mark.IsNumber() {
			numbers++
		} else if mark == cell.Text {
			texts++
		}
	}
	return numbers, texts
}

// scale returns the factor of a heading such as "Value ($000)" or "Value (m)".
func scale(heading string) float64 {
	switch {
	case header.HasWord(heading, "000 000s 1000 1000s x1000 k thousands"):
		return 1e3
	case header.HasWord(heading, "m mm mn mio million millions"):
		return 1e6
	}
	return 1
}

// adoptNameColumn takes the first column for the names where no heading says which it is,
// and the table is so narrow that no other could be.
func (s *section) adoptNameColumn(below []sheet.Row) {
	if s.has(header.Symbol, header.Description) || len(s.header.Cells) > 3 || s.header.Cell(0) != "" && header.Holdings.Parse(s.header.Cell(0)).Role != header.Unknown {
		return
	}
	if len(below) > 0 && s.has(sizeRoles...) && isNumber(below[0].Cell(len(s.header.Cells)-1)) && !cell.ParseDate(below[0].Cell(0)).IsDate() &&
		cell.ParseNumber(below[0].Cell(0)).Mark == cell.Text && strings.Count(s.header.Cell(0), " ") < 2 {
		s.columns[header.Symbol] = []int{0}
	}
}

// guessHeader reads a list with no header, if the signs on its numbers say what they are.
func guessHeader(rows []sheet.Row) []*section {
	all := func(is func(cell.Number) bool) bool {
		return len(rows) > 0 && !slices.ContainsFunc(rows, func(row sheet.Row) bool { return len(row.Cells) != 2 || !is(cell.ParseNumber(row.Cell(1))) })
	}
	role := header.Value
	if all(func(n cell.Number) bool { return n.Percent }) {
		role = header.Weight
	} else if !all(func(n cell.Number) bool { return n.Currency != "" }) {
		return nil
	}
	return []*section{{
		header: sheet.Row{Cells: []string{"name", "size"}}, rows: rows,
		columns: map[header.Role][]int{header.Symbol: {0}, role: {1}},
	}}
}

func (s *section) has(roles ...header.Role) bool {
	return slices.ContainsFunc(roles, func(role header.Role) bool { return len(s.columns[role]) > 0 })
}

func (s *section) listsPositions() bool {
	return s.has(header.Symbol, header.Description) && s.has(sizeRoles...)
}

// column returns the preferred column for a role, or -1.
func (s *section) column(role header.Role) int {
	if columns := s.columns[role]; len(columns) > 0 {
		return columns[0]
	}
	return -1
}

func (s *section) cell(row sheet.Row, role header.Role) string { return row.Cell(s.column(role)) }

func (s *section) heading(role header.Role) string { return s.cell(s.header, role) }

// choosePositions parts the sections that list what is held from the others, such as the
// lists of trades and of gains in a statement, which also have names and quantities.
func choosePositions(sections []*section) (chosen, others []*section) {
	chosen = slices.DeleteFunc(slices.Clone(sections), func(s *section) bool { return !s.listsPositions() })
	for _, prefer := range []func(*section) bool{
		func(s *section) bool { return len(s.rows) > 0 },
		func(s *section) bool { return header.HasWord(s.title, "positions holdings positionen") },
		func(s *section) bool { return header.HasWord(s.title, "open offene") },
		func(s *section) bool { return !s.has(header.Transaction) },
	} {
		if slices.ContainsFunc(chosen, prefer) {
			chosen = slices.DeleteFunc(chosen, func(s *section) bool { return !prefer(s) })
		}
	}
	isChosen := map[*section]bool{}
	for _, s := range chosen {
		isChosen[s] = true
	}
	return chosen, slices.DeleteFunc(sections, func(s *section) bool { return isChosen[s] })
}

// positionRows returns the rows without a row of units, and without lots that a summary repeats.
func (s *section) positionRows() []sheet.Row {
	rows := s.rows
	if len(rows) > 0 && s.isUnits(rows[0]) {
		rows = rows[1:]
	}
	isLot := func(row sheet.Row) bool { return header.HasWord(s.cell(row, header.Detail), "lot lots") }
	if slices.ContainsFunc(rows, func(row sheet.Row) bool { return s.cell(row, header.Detail) != "" && !isLot(row) }) {
		return slices.DeleteFunc(rows, isLot)
	}
	return rows
}

func (s *section) isUnits(row sheet.Row) bool {
	return !slices.ContainsFunc(row.Cells, isNumber) && slices.ContainsFunc(sizeRoles, func(role header.Role) bool {
		text := s.cell(row, role)
		return text != "" && (text == "%" || strings.ContainsAny(text[:1], "([") || header.IsUnit(text)) && scale(text) == 1
	})
}

// lacksOnlySize tells a position whose numbers are blank from a line of prose or a subheading.
func (s *section) lacksOnlySize(row sheet.Row, e Entry) bool {
	if e.Name == "" || e.Class == Total {
		return false
	}
	alone := !slices.ContainsFunc(row.Cells, func(text string) bool { return text != "" && header.Name(text) != e.Name })
	return !alone || header.Key(e.Name) != "" && !strings.Contains(e.Name, " ") && e.Name == strings.ToUpper(e.Name)
}
