package ledger

import (
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// A section is a header and the rows below it.
type section struct {
	header  sheet.Row
	rows    []sheet.Row
	columns map[header.Role][]int // the most preferred first

	// subtracted holds the column, if any, that sizes only the short or selling side.
	subtracted map[header.Role]int

	// In a statement, each row begins with its section's title and a tag such as Header or Data.
	title string
}

var sizeRoles = []header.Role{header.Value, header.Shares, header.Weight}

func findSections(rows []sheet.Row, orders bool) []*section {
	var sections []*section
	var current *section
	for i, row := range rows {
		if s := parseHeader(joinAbove(row, rows[max(i-1, 0):i]), rows[i+1:], orders); s != nil && (current == nil || !current.couldHold(row)) {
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

// positionRows returns the rows without lots that a summary repeats.
func (s *section) positionRows() []sheet.Row {
	rows := s.rows
	isLot := func(row sheet.Row) bool { return header.HasWord(s.cell(row, header.Detail), "lot lots") }
	if slices.ContainsFunc(rows, func(row sheet.Row) bool { return s.cell(row, header.Detail) != "" && !isLot(row) }) {
		return slices.DeleteFunc(rows, isLot)
	}
	return rows
}

// lacksOnlySize tells a position whose numbers are blank from a line of prose or a subheading.
func (s *section) lacksOnlySize(row sheet.Row, e Entry) bool {
	if e.Name == "" || e.Class == Total {
		return false
	}
	alone := !slices.ContainsFunc(row.Cells, func(text string) bool { return text != "" && header.Name(text) != e.Name })
	return !alone || header.Key(e.Name) != "" && !strings.Contains(e.Name, " ") && e.Name == strings.ToUpper(e.Name)
}
