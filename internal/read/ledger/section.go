package ledger

import (
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// A section is a header and the rows below it.
type section struct {
	header  sheet.Row
	rows    []sheet.Row
	columns [header.Roles][]int // the most preferred first
	reasons map[int]string      // why a column was taken or refused, where its heading is not the reason

	// subtracted holds the column, if any, that sizes only the short or selling side.
	subtracted map[header.Role]int

	title      string // in a statement, each row begins with its section's title and a tag such as Header or Data
	caption    string // the line above the header, if that is one cell
	interrupts bool   // its header is not understood, and ends a table of positions

	events []string // the kinds of row, other than trades, that have been met

	// What the headings say, worked out once for all rows.
	scales                       map[int]float64
	valueIn, priceIn             string // currencies
	inBase, inPoints, hasClasses bool
	valueCurrency, priceCurrency int   // columns
	sizeUnits                    []int // the columns that say what an order's size counts
}

var sizeRoles = []header.Role{header.Value, header.Shares, header.Weight}

func (s *section) has(roles ...header.Role) bool {
	return slices.ContainsFunc(roles, func(role header.Role) bool { return len(s.columns[role]) > 0 })
}

func (s *section) listsPositions() bool {
	return s.has(header.Symbol, header.Description, header.Underlying) && s.has(sizeRoles...)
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

// role returns what a column is taken for.
func (s *section) role(column int) header.Role {
	found := header.Unknown
	for role, columns := range &s.columns {
		if slices.Contains(columns, column) {
			found = header.Role(role)
		}
	}
	return found
}

// roles returns how many roles have a column.
func (s *section) roles() (n int) {
	for _, columns := range &s.columns {
		n += btoi(len(columns) > 0)
	}
	return n
}

// take makes a column the preferred one for a role, and for no other.
func (s *section) take(role header.Role, column int, reason string) {
	s.refuse(column, reason)
	s.columns[role] = append([]int{column}, s.columns[role]...)
}

func (s *section) refuse(column int, reason string) {
	for role, columns := range &s.columns {
		if slices.Contains(columns, column) {
			s.columns[role] = slices.DeleteFunc(slices.Clone(columns), func(c int) bool { return c == column })
		}
	}
	if s.reasons == nil {
		s.reasons = map[int]string{}
	}
	s.reasons[column] = reason
}

// positionRows returns the rows without lots that a summary repeats.
func (l *Ledger) positionRows(s *section) []sheet.Row {
	isLot := func(row sheet.Row) bool { return header.HasWord(s.cell(row, header.Detail), "lot lots") }
	if !s.has(header.Detail) || !slices.ContainsFunc(s.rows, func(row sheet.Row) bool { return s.cell(row, header.Detail) != "" && !isLot(row) }) {
		return s.rows
	}
	return slices.DeleteFunc(slices.Clone(s.rows), func(row sheet.Row) bool {
		if isLot(row) {
			l.Pass(row.Line, aLot)
		}
		return isLot(row)
	})
}

// lacksOnlySize tells a position whose numbers are blank from a line of prose or a subheading.
func (s *section) lacksOnlySize(row sheet.Row, e *Entry) bool {
	if e.Name == "" || e.Class == Total {
		return false
	}
	alone := !slices.ContainsFunc(row.Cells, func(text string) bool { return text != "" && header.Name(text) != e.Name })
	return !alone || header.Key(e.Name) != "" && !strings.Contains(e.Name, " ") && e.Name == strings.ToUpper(e.Name)
}

// sharesAsAsked reports whether the user named the column of shares.
func (s *section) sharesAsAsked() bool { return s.reasons[s.column(header.Shares)] == asAsked }
