package ledger

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// maxLayouts is the most different headers in a sheet whose columns are tested against their cells.
const maxLayouts = 20

// otherTables are words in the caption of a table that has names and sizes, and yet lists nothing held.
const otherTables = "history trades transactions activity profits losses gains dividends realized realised closed watchlist umsatze transaktionen"

// findTables parts the sheet into sections, and chooses those that list what is held.
func (l *Ledger) findTables() {
	all := l.findSections()
	var alike [][]*section // those with one header must be read in one way
	index := map[string]int{}
	for _, s := range all {
		key := strings.Join(s.header.Cells, "\x00")
		if _, ok := index[key]; !ok {
			index[key], alike = len(alike), append(alike, nil)
		}
		alike[index[key]] = append(alike[index[key]], s)
	}
	alike = slices.DeleteFunc(alike, func(group []*section) bool { return !group[0].listsPositions() })
	for _, group := range alike[:min(len(alike), maxLayouts)] {
		l.settleColumns(group)
	}
	if !slices.ContainsFunc(all, (*section).listsPositions) {
		all = l.findByCells(all)
	}
	l.sections, l.others = choosePositions(all, l.opt.Orders)
	for _, s := range l.others {
		if s.interrupts && !header.HasWord(s.caption, otherTables+" orders balance balances summary") && len(l.sections) > 0 {
			l.leaveOut(s.header.Line, "", "another table begins here, and was not read: its headings name no positions and sizes")
		}
	}
	l.checkChosenColumns()
}

// findByCells looks for positions in a sheet whose headings tell of none: in a list with no header, or in the longest table.
func (l *Ledger) findByCells(all []*section) []*section {
	if s := guessHeader(l.rows); s != nil {
		return []*section{s}
	}
	whole := &section{rows: l.rows}
	if len(all) > 0 {
		whole = slices.MaxFunc(all, func(a, b *section) int { return cmp.Compare(len(a.rows), len(b.rows)) })
	} else {
		for _, row := range l.rows {
			whole.header.Cells = append(whole.header.Cells, make([]string, max(len(row.Cells)-len(whole.header.Cells), 0))...)
		}
		all = []*section{whole}
	}
	l.settleColumns(slices.DeleteFunc(slices.Clone(all), func(s *section) bool { return !slices.Equal(s.header.Cells, whole.header.Cells) }))
	return all
}

func (l *Ledger) findSections() (sections []*section) {
	var current *section
	for i, row := range l.rows {
		above, below := l.rows[max(i-1, 0):i], l.rows[i+1:]
		var s *section
		if l.opt.namesColumnsOf(row) || len(row.Cells) >= 2 && !hasNumber(row) {
			s = parseHeader(joinAbove(row, above), below, l.opt)
		}
		if s != nil && len(above) > 0 {
			s.caption = loneCell(above[0])
		}
		switch {
		case s == nil, current != nil && current.couldHold(row):
			s = nil
		case s.isKnown() || l.opt.namesColumnsOf(row):
		case len(below) == 0 || filled(row) < 2 || !slices.ContainsFunc(below[0].Cells, cell.IsNumber):
			s = nil
		case current != nil && current.listsPositions():
			isApart := s.caption != "" || above[0].Line < row.Line-1 && s.roles() > 0
			if s.interrupts = true; !isApart || filled(row) < 3 || !current.hasTextForSize(row) {
				s = nil
			}
		case current != nil && current.title != "":
			s = nil
		}
		if s != nil {
			sections, current = append(sections, s), s
		} else if current != nil && (current.title == "" || strings.EqualFold(current.title, row.Cell(0))) {
			current.rows = append(current.rows, row)
		}
	}
	return sections
}

// isKnown reports whether the headings alone show that their row is a header.
func (s *section) isKnown() bool { return s.title != "" || s.listsPositions() || s.roles() >= 3 }

func (s *section) hasTextForSize(row sheet.Row) bool {
	return slices.ContainsFunc(sizeRoles, func(role header.Role) bool { return cell.ParseNumber(s.cell(row, role)).Mark == cell.Text })
}

// couldHold reports whether a row with words such as Stock in it is a position with blanks for numbers.
func (s *section) couldHold(row sheet.Row) bool {
	sized := slices.ContainsFunc(sizeRoles, func(role header.Role) bool { return !cell.IsBlank(s.cell(row, role)) })
	return s.listsPositions() && s.title == "" && len(row.Cells) == len(s.header.Cells) && !sized
}

// choosePositions parts the sections that list what is held from the others, such as the
// lists of trades and of gains in a statement, which also have names and quantities.
func choosePositions(sections []*section, orders bool) (chosen, others []*section) {
	chosen = slices.DeleteFunc(slices.Clone(sections), func(s *section) bool { return !s.listsPositions() })
	for _, prefer := range []func(*section) bool{
		func(s *section) bool { return len(s.rows) > 0 },
		func(s *section) bool { return header.HasWord(s.title, "positions holdings positionen") },
		func(s *section) bool { return header.HasWord(s.title, "open offene") },
		func(s *section) bool { return !s.has(header.Transaction) },
		func(s *section) bool {
			return orders || !header.HasWord(s.caption, otherTables+" orders") || header.HasWord(s.caption, "positions holdings account") && !header.HasWord(s.caption, "closed history")
		},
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

// dropRepeatedSections passes over a table with no quantities that only sums up those that have them:
// it has the same names, or the same total.
func (l *Ledger) dropRepeatedSections() {
	if len(l.sections) < 2 {
		return
	}
	type summary struct {
		sum        float64
		rows, news int
	}
	names, tables := map[string]bool{}, map[int]summary{}
	var held, cash float64
	for _, counted := range []bool{true, false} {
		for i := range l.Entries {
			switch e := &l.Entries[i]; {
			case e.Class == Total || e.section.has(header.Shares) != counted:
			case counted && e.Class == Cash:
				cash += e.Value.N
			case counted:
				names[e.Name], held = true, held+e.Value.N
				if e.Terms != nil {
					names[e.Terms.Underlying] = true
				}
			case e.Class != Cash:
				t := tables[e.Section]
				if t.sum, t.rows = t.sum+e.Value.N, t.rows+1; !names[e.Name] {
					t.news++
				}
				tables[e.Section] = t
			}
		}
	}
	warned := map[int]bool{}
	for i := range l.Entries {
		e := &l.Entries[i]
		t, ok := tables[e.Section]
		sameTotal := held != 0 && math.Abs(t.sum-held) <= float64(len(l.Entries))/2 && math.Abs(t.sum/held-1) < 1e-3
		if !ok || !sameTotal && t.news > 0 || e.Class == Cash && cash == 0 {
			continue
		}
		if l.Pass(e.Line, "in a table that sums up the positions"); !sameTotal && !warned[e.Section] {
			l.leaveOut(e.section.header.Line, "", "this table has no quantities and only names that another has, so it was taken for a summary")
			warned[e.Section] = true
		}
	}
	l.dropPassed()
}

// hasNumber looks first where the numbers mostly are.
func hasNumber(row sheet.Row) bool {
	return slices.ContainsFunc(row.Cells, func(text string) bool { return text != "" && text[0] <= '9' && cell.IsNumber(text) }) || slices.ContainsFunc(row.Cells, cell.IsNumber)
}

func filled(row sheet.Row) (n int) {
	for _, text := range row.Cells {
		if text != "" && text != "-" && text != "--" {
			n++
		}
	}
	return n
}
