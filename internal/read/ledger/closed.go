package ledger

import (
	"slices"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
	"github.com/tailpath/tailpath/internal/read/sheet"
	"github.com/tailpath/tailpath/internal/text"
)

// dropClosed passes over the rows of a journal that a status or a date of sale shows are not held.
// A column that says so of every row may mean something else, such as the market's state, and only gets a warning.
func (l *Ledger) dropClosed() {
	for rest := l.Entries; len(rest) > 0; {
		s, n := rest[0].section, 1
		for n < len(rest) && rest[n].section == s {
			n++
		}
		for c, heading := range s.header.Cells[:min(len(s.header.Cells), maxSearched)] {
			if isClosed := closedBy(heading); isClosed != nil {
				l.dropClosedIn(rest[:n], c, isClosed)
			}
		}
		rest = rest[n:]
	}
	l.dropPassed()
}

func (l *Ledger) dropClosedIn(table []Entry, column int, isClosed func(e *Entry, says string) bool) {
	var names []string
	var lines []int
	anyHeld := false
	for i := range table {
		switch e := &table[i]; {
		case e.Class >= Cash || l.passed[e.Line] != "":
		case !isClosed(e, e.row().Cell(column)):
			anyHeld = true
		case e.Shares.N != 0 || e.Value.N != 0 || e.Weight.N != 0:
			names, lines = append(names, e.Name), append(lines, e.Line)
		}
	}
	if len(lines) == 0 {
		return
	}
	heading := sheet.Quote(table[0].section.header.Cell(column))
	if !anyHeld {
		l.note(lines[0], "", "by %s no row is still held, yet all were counted; delete any that is not", heading)
		return
	}
	for _, line := range lines {
		l.Pass(line, "not held, by "+heading)
	}
	l.leaveOut(lines[0], "", "%s left out as not held, by %s: %s; clear that cell in any that is", text.Plural(len(lines), "row"), heading, text.List(names, 8))
}

// closedBy returns the test of whether a cell under the heading says that its row is not held, or nil.
func closedBy(heading string) func(e *Entry, says string) bool {
	only := func(text, words, others string) bool {
		return header.HasWord(text, words) && !slices.ContainsFunc(header.Words(text), func(w string) bool { return !header.HasWord(w, words) && !header.HasWord(w, others) })
	}
	const sales, exits = "sell sold sale verkaufsdatum", "exit exited closed disposal disposed"
	switch heading = partCamelCase(heading); {
	case only(heading, "status", "position trade lot order"):
		return func(_ *Entry, says string) bool {
			return only(says, "closed sold exited cancelled canceled rejected watchlist watching", "out position")
		}
	case only(heading, sales+" "+exits, "date time on of at"):
		return func(e *Entry, says string) bool { // a sale opens a short position
			return !cell.IsNumber(says) && cell.ParseDate(says).IsDate() && (header.HasWord(heading, exits) || min(e.Shares.N, e.Value.N, e.Weight.N) >= 0)
		}
	}
	return nil
}
