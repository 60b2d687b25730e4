package ledger

import (
	"math"
	"slices"
	"strings"

	"github.com/tailpath/tailpath/internal/read/cell"
	"github.com/tailpath/tailpath/internal/read/header"
)

const aLot = "a lot of a position that has its own row"

// maxLots is the most lots that are sought below a position.
const maxLots = 500

// dropLots passes over the rows that only break down the position above them, and add up to it. They are named by a
// date, as "Lot 2" or not at all; or they repeat its name, and have a date or an account that it lacks.
func (l *Ledger) dropLots() {
	var lone []int // one lot that repeats its position may as well be a second of the same size
	several := false
	for i := 0; i+1 < len(l.Entries); i++ {
		position, sum := &l.Entries[i], 0.0
		for end := i + 1; end < min(len(l.Entries), i+maxLots) && position.Shares.Given; end++ {
			lot := &l.Entries[end]
			repeats := lot.Name == position.Name && lot.Name != "" && !l.opt.Orders && lot.details(position)
			if !repeats && (!isLot(lot) || isLot(position)) {
				break
			}
			if sum += lot.Shares.N; math.Abs(sum-position.Shares.N) > 1e-6*math.Abs(sum) {
				continue
			}
			if repeats && end == i+1 {
				lone = append(lone, i)
				break
			}
			several = several || repeats
			for _, lot := range l.Entries[i+1 : end+1] {
				l.Pass(lot.Line, aLot)
			}
			i = end
			break
		}
	}
	for _, i := range lone {
		if several {
			l.Pass(l.Entries[i+1].Line, aLot)
		}
	}
	l.dropPassed()
}

func isLot(e *Entry) bool {
	if !e.Shares.Given || e.Class != Stock || e.Name != "" && e.Name[0] > '9' && isTicker(e.Name) {
		return false
	}
	if !strings.ContainsAny(e.Name, "0123456789") {
		return e.Name == ""
	}
	words := header.Words(e.Name)
	isNumbered := len(words) == 2 && words[0] == "lot" && cell.IsNumber(words[1])
	return isNumbered || !cell.IsNumber(e.Name) && cell.ParseDate(e.Name).IsDate()
}

// details reports whether e has a date or an account where the other row has none.
func (e *Entry) details(other *Entry) bool {
	for c, text := range e.cells[:min(len(e.cells), maxSearched)] {
		above := other.row().Cell(c)
		if text == above || !cell.IsBlank(above) && !header.HasWord(above, "various multiple all total") {
			continue
		}
		if !cell.IsNumber(text) && cell.ParseDate(text).IsDate() || header.HasWord(e.section.header.Cell(c), "account lot") {
			return true
		}
	}
	return false
}

// applyTickerHeads reads a position that takes several rows: a bare ticker, then its stock by name and its options.
func (l *Ledger) applyTickerHeads() {
	type pair struct{ head, stock *Entry }
	var pairs []pair
	var head *Entry
	headless := false
	for i := range l.Entries {
		switch e := &l.Entries[i]; {
		case e.Class >= Cash:
			head = nil
		case e.Class == Option:
			if head != nil && e.Terms.Underlying == "" {
				e.Terms.Underlying, e.Terms.Root, e.Terms.OnFuture = head.Name, head.Name, head.Class == Future
				if e.Name = head.Name + " " + e.Name; e.Terms.IsWhole() {
					e.Name = optionSymbol(*e.Terms)
				}
				if head.Shares.N == 0 {
					l.Pass(head.Line, aHead)
				}
			}
		case isTicker(e.Name) && (head != &l.Entries[max(i-1, 0)] || head.IsSized() || !e.Shares.Given || l.opt.isSeries(e.Name) || e.Price == 0 || len(pairs) == 0):
			head = e
		case head != nil && (len(pairs) == 0 || pairs[len(pairs)-1].head != head) && e.Shares.Given && !l.opt.isSeries(e.Name) &&
			(head.Shares.N == 0 || head.Shares == e.Shares && head.Price == e.Price && head.Value == e.Value && e.Price != 0 || head.Shares == e.Shares && head.Price == 0 && e.Price != 0):
			pairs = append(pairs, pair{head, e})
		default:
			headless = true
		}
	}
	if headless && len(pairs) < 2 {
		pairs = nil
	}
	for _, p := range pairs {
		if p.stock.Name = p.head.Name; p.head.Class == Future {
			p.stock.Class, p.stock.Terms = Future, p.head.Terms
		}
		l.Pass(p.head.Line, aHead)
	}
	l.Entries = slices.DeleteFunc(l.Entries, func(e Entry) bool { return l.passed[e.Line] == aHead })
}

const aHead = "the ticker of the rows below it"
