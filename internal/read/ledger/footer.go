package ledger

import (
	"cmp"
	"slices"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

const belowTable = "a figure below the table"

// A summary is a line with a label and an amount, which need not keep to the table's columns.
type summary struct {
	sheet.Row
	label, amount int // columns
	currency      string
	section       *section
}

// summaryLine reads a row that has a label, and after it only a few numbers and currencies.
func (s *section) summaryLine(row sheet.Row) (line summary, ok bool) {
	if n := filled(row); n > 4 || n >= len(s.header.Cells) || s.title != "" {
		return line, false
	}
	line = summary{Row: row, label: -1, amount: -1, section: s}
	for c, text := range row.Cells {
		switch n := cell.ParseNumber(text); {
		case n.Mark == cell.Blank:
		case line.label < 0 && n.Mark == cell.Text:
			line.label = c
		case line.label < 0:
			return line, false
		case n.Mark.IsNumber():
			if !n.Percent && (line.amount < 0 || c == s.column(header.Value)) {
				line.amount = c
			}
		case cell.Currency(text) != "":
			line.currency = cell.Currency(text)
		default:
			return line, false
		}
	}
	return line, line.amount >= 0
}

// A footer is where the last full row of a table stands, and whether a break follows it.
type footer struct {
	start, apart int // the first row after it, and the first after a break
}

func (s *section) footerStart(rows []sheet.Row) footer {
	f := footer{len(rows), len(rows)}
	for len(s.header.Cells) >= 4 && f.start > 0 {
		row := rows[f.start-1]
		if _, ok := s.summaryLine(row); (!ok || filled(row) >= filled(rows[0]) && filled(row) > 2) && slices.ContainsFunc(row.Cells, cell.IsNumber) {
			break
		}
		f.start--
	}
	for i := len(rows) - 1; i >= max(f.start, 1); i-- {
		if rows[i].Line > rows[i-1].Line+1 || loneCell(rows[i]) != "" {
			f.apart = i
		}
	}
	return f
}

// isSummary tells a summary from a position with few cells filled: its label or its amount is where a position's is not.
func (s *section) isSummary(line summary, f footer, i int, opt Options) bool {
	label, amount := line.Cell(line.label), cell.ParseNumber(line.Cell(line.amount))
	if role := s.role(line.label); slices.Contains(sizeRoles, role) || role == header.Price {
		return len(s.header.Cells) >= 4 || s.name(line.Row) == "" || line.currency != ""
	}
	if i < f.start || isTicker(label) && !isCashCurrency(label) && !onlySays(label, cashWords+" "+totalWords) || opt.isSeries(label) {
		return false
	}
	switch s.role(line.amount) {
	case header.Value, header.Weight:
		return false
	case header.Shares:
		return amount.Currency != "" || i >= f.apart && s.has(header.Value, header.Price) && !cell.IsNumber(s.cell(line.Row, header.Price))
	}
	return !cell.IsNumber(s.cell(line.Row, header.Shares)) && !cell.IsNumber(s.cell(line.Row, header.Weight)) && (i >= f.apart || amount.Currency != "" || onlySays(label, cashWords+" "+totalWords))
}

// addSummary takes cash from a summary, where its table has none in that currency, and keeps any other as a total to check.
func (l *Ledger) addSummary(index, start int, line summary) {
	label := header.Name(line.Cell(line.label))
	n, err := l.reader.numberAt(line.section, line.Row, line.amount, header.Value)
	e := Entry{Line: line.Line, Section: index, Name: label, Class: Total, Value: Amount{n.Value, true}, section: line.section}
	e.Currency = cmp.Or(cell.Currency(label), line.currency, n.Currency)
	table := l.Entries[max(start, len(l.Entries)-maxSampled):]
	afterCash := len(table) > 0 && table[len(table)-1].Class == Cash && table[len(table)-1].cells == nil
	switch {
	case err != nil || l.opt.Orders:
		l.Pass(line.Line, belowTable)
	case cell.Currency(label) != "" || onlySays(label, cashWords+" total") && header.HasWord(label, cashWords):
		if slices.ContainsFunc(table, func(other Entry) bool {
			return other.Class == Cash && (other.cells != nil || cell.SameCurrency(other.Currency, e.Currency))
		}) ||
			afterCash && header.HasWord(label, totalWords) {
			l.Pass(line.Line, "cash that is counted above")
			return
		}
		e.Class, e.Quoted = Cash, e.Currency
		l.Entries = append(l.Entries, e)
	default:
		e.IsFooter = afterCash || !onlySays(label, totalWords)
		if e.IsFooter && !afterCash && n.Currency == "" && line.amount == line.section.column(header.Shares) && !isFigureName(label) {
			l.leaveOut(line.Line, label, "%s stands apart from the table with no price or value, and was left out", label)
		}
		l.Entries = append(l.Entries, e)
	}
}

func isFigureName(name string) bool {
	const figures = "gain gains loss profit pnl p l change buying power cost basis requirement performance unrealized unrealised realized realised"
	return !isTicker(name) && onlySays(name, figures+" total day today s ytd overall margin") && header.HasWord(name, figures) && !header.HasWord(name, "fund funds")
}

// isFigure passes over a row such as "Buying power" or "Total gain", which sits in the columns and is nothing held.
func (l *Ledger) isFigure(e *Entry) bool {
	if e.Class != Stock || e.Shares.Given && e.section.has(header.Value, header.Weight) || !e.IsSized() || !isFigureName(e.Name) || l.opt.isSeries(e.Name) {
		return false
	}
	l.Pass(e.Line, "a figure about the account")
	l.leaveOut(e.Line, e.Name, "%s was taken for a figure about the account, and left out", e.Name)
	return true
}

// addCashFromOutside takes the cash of a table that has none from a summary of assets, or from a line above.
func (l *Ledger) addCashFromOutside(titles []sheet.Row) error {
	if slices.ContainsFunc(l.Entries, func(e Entry) bool { return e.Class == Cash }) {
		return nil
	}
	add := func(s *section, row sheet.Row, column int) error {
		n, err := l.reader.numberAt(s, row, column, header.Value)
		l.Entries = append(l.Entries, Entry{Line: row.Line, Section: -1, Name: "cash", Class: Cash, Value: Amount{n.Value, true}})
		return err
	}
	for _, s := range l.others {
		if !s.has(header.Value) || s.has(header.Transaction) || s.title == "" && (s.listsPositions() || header.HasWord(s.caption, otherTables)) {
			continue
		}
		s.readHeadings()
		for _, row := range s.rows {
			if slices.ContainsFunc(row.Cells, func(text string) bool { return header.Key(text) == "cash" }) && !cell.IsBlank(s.cell(row, header.Value)) {
				return add(s, row, s.column(header.Value))
			}
		}
	}
	for _, row := range titles {
		label := row.Cell(0)
		if onlySays(label, cashWords+" total") && header.HasWord(label, cashWords) && cell.IsNumber(row.Cell(1)) && !slices.ContainsFunc(row.Cells[2:], cell.IsNumber) {
			return add(&section{header: sheet.Row{Cells: []string{"", "cash"}}}, row, 1)
		}
	}
	return nil
}
