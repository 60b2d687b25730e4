package ledger

import (
	"math"
	"slices"

	"github.com/tailpath/tailpath/internal/read/header"
)

// maxStarts is how many of the latest breaks in a list are tried as the start of a subtotal's rows.
const maxStarts = 100

// Totalled returns the amount of e that a total would sum, and the unit that it may be rounded to.
// Shares of different companies have no meaningful sum.
func (e *Entry) Totalled() (amount, unit float64, ok bool) {
	switch {
	case e.Value.Given:
		return e.Value.N, 1, true
	case e.Weight.Given && e.InPercent:
		return e.Weight.N, 1e-3, true
	}
	return e.Weight.N, 0.01, e.Weight.Given
}

// PriceRatio returns |shares × price / value|. It is 1 for a position in one currency.
func (e *Entry) PriceRatio() float64 { return math.Abs(e.Shares.N * e.Price / e.Value.N) }

// equalsSum allows each of the rows to have been rounded, but not so far that small numbers would match by chance.
func (e *Entry) equalsSum(sum float64, rows int) bool {
	amount, unit, _ := e.Totalled()
	if e.SignedByShares {
		amount = math.Copysign(amount, sum)
	}
	return rows > 0 && amount != 0 && math.Abs(amount-sum) <= min(unit*float64(rows+1)/2, 1e-3*math.Abs(amount))
}

// A standing says what a row could be among the sums.
type standing uint8

const (
	held     standing = iota // a position or cash
	suspect                  // a position, unless it is a sum: it lacks what the positions have
	labelled                 // a sum by its name
)

// markSums finds the subtotals that no word marks, such as a sector's, above or below their rows.
// Such a row equals their sum, and lacks the quantity or the ticker that they have.
func (l *Ledger) markSums() {
	standings := l.standings()
	if !slices.ContainsFunc(standings, func(s standing) bool { return s != held }) {
		return
	}
	// A grand total may stand below rows whose subtotals stand above them.
	for pass := range 3 {
		var best []sum
		least, suspects := len(l.borneOut(standings)), standings
		most := least
		if pass == 2 { // any row without prices, such as an account called IRA, but only if that mends a total
			least, suspects = least+1, slices.Clone(standings)
			for i, e := range l.Entries {
				if suspects[i] == held && e.Class == Stock && e.Price == 0 && l.opt.Series != nil && !l.opt.isSeries(e.Name) {
					suspects[i] = suspect
				}
			}
		}
		for _, upward := range []bool{false, true} {
			found, tried := l.findSums(suspects, suspect, upward), slices.Clone(standings)
			for _, s := range found {
				tried[s.at] = labelled
			}
			score := len(l.borneOut(tried))
			if score-len(found) >= least && score > most && (score > 1 || found[0].rows > 1) {
				best, most = found, score
			}
		}
		for _, s := range best {
			e := &l.Entries[s.at]
			if e.SignedByShares {
				e.Value.N = math.Abs(e.Value.N)
			}
			if standings[s.at], e.Class = labelled, Total; most == 1 && e.Name != "" {
				l.note(e.Line, e.Name, "%s equals the sum of rows %s it, and was taken for their total", e.Name, map[bool]string{false: "above", true: "below"}[s.upward])
			}
		}
	}
	for at := range l.borneOut(standings) {
		l.Entries[at].Class, l.Entries[at].IsSum = Total, true
	}
	l.dropAfterTotal(standings)
}

func (l *Ledger) standings() []standing {
	standings := make([]standing, len(l.Entries))
	var rows, counted, coded, tickers int
	isListed := func(e *Entry) bool { return isTicker(e.Name) || e.Terms != nil || l.opt.isSeries(e.Name) }
	for i := range l.Entries {
		switch e := &l.Entries[i]; {
		case e.Class == Total || e.Name != "" && !e.Shares.Given && MayBeSum(e.Name) && ReadsAsSum(e.Name):
			standings[i] = labelled
		case e.Class != Cash:
			rows, counted, coded = rows+1, counted+btoi(e.Shares.Given), coded+btoi(e.cell(header.Symbol) != "")
			tickers += btoi(isListed(e))
		}
	}
	for i := range l.Entries {
		e := &l.Entries[i]
		if standings[i] != held || e.Class == Cash && e.Shares.Given || e.Shares.Given && e.Price != 0 || e.Class == Option || e.Class == Future {
			continue
		}
		isOdd := !e.Shares.Given && counted > 0 && !isTicker(e.Name) || e.cell(header.Symbol) == "" && coded > 0 || 3*tickers >= rows && !isListed(e)
		if e.Name == "" || isOdd && !l.opt.isSeries(e.Name) && e.Class != Cash {
			standings[i] = suspect
		}
	}
	return standings
}

func btoi(b bool) int {
	if b {
		return 1
	}
	return 0
}

// A sum is an entry that equals the rows beside it.
type sum struct {
	at, rows int
	upward   bool
}

// findSums walks the entries, and returns those of a standing that equal the sum of the rows since some break.
func (l *Ledger) findSums(standings []standing, of standing, upward bool) (found []sum) {
	type running struct {
		sum  float64
		rows int
	}
	var now running
	starts, lastLine := []running{now}, 0
	mark := func() {
		if starts[len(starts)-1] != now {
			starts = append(starts, now)
		}
	}
	for k := range l.Entries {
		i := k
		if upward {
			i = len(l.Entries) - 1 - k
		}
		e := &l.Entries[i]
		if e.Line-lastLine > 1 || lastLine-e.Line > 1 {
			mark()
		}
		lastLine = e.Line
		isSum := standings[i] == labelled
		for j := len(starts) - 1; j >= 0 && standings[i] == of; j-- {
			if j < len(starts)-maxStarts {
				j = 0
			}
			if rows := now.rows - starts[j].rows; e.equalsSum(now.sum-starts[j].sum, rows) {
				found, isSum = append(found, sum{i, rows, upward}), true
				break
			}
		}
		if amount, _, _ := e.Totalled(); !isSum {
			now = running{now.sum + amount, now.rows + 1}
		}
		if isSum || e.Class == Cash || standings[i] == suspect {
			mark()
		}
	}
	return found
}

// borneOut returns the labelled entries that are the sum of the rows above or below them.
func (l *Ledger) borneOut(standings []standing) map[int]bool {
	at := map[int]bool{}
	for _, s := range slices.Concat(l.findSums(standings, labelled, false), l.findSums(standings, labelled, true)) {
		at[s.at] = true
	}
	return at
}

// dropAfterTotal passes over the rows that end a list after its total, if they lack the quantity that all above have.
func (l *Ledger) dropAfterTotal(standings []standing) {
	end := len(l.Entries)
	for end > 0 && !l.Entries[end-1].IsSum && (standings[end-1] != held && !l.Entries[end-1].Shares.Given || l.Entries[end-1].Class == Cash) {
		end--
	}
	if end == 0 || !l.Entries[end-1].IsSum || slices.ContainsFunc(l.Entries[:end], func(e Entry) bool { return e.Class < Cash && !e.Shares.Given }) {
		return
	}
	// A later total that covers them shows that they are held.
	if slices.ContainsFunc(l.Entries[:end], func(e Entry) bool { return e.Section != l.Entries[len(l.Entries)-1].Section && e.IsSum }) {
		return
	}
	for _, e := range l.Entries[end:] {
		if e.Class == Stock && e.IsSized() && e.Section == l.Entries[end-1].Section {
			l.Pass(e.Line, belowTable)
			l.leaveOut(e.Line, e.Name, "%s follows the total and has no quantity, so it was left out; if it is held, move it above", e.Name)
		}
	}
	l.dropPassed()
}

// dropSpreads passes over a strategy that stands above its legs: it is no one option, and its value is theirs.
func (l *Ledger) dropSpreads() {
	const mostLegs = 4
	for i := range l.Entries {
		e, sum := &l.Entries[i], 0.0
		for legs := 1; legs <= mostLegs && i+legs < len(l.Entries); legs++ {
			leg := &l.Entries[i+legs]
			if leg.Class != Option || !leg.Terms.IsWhole() || e.Class > Option || e.Class == Option && e.Terms.IsWhole() || isTicker(e.Name) && e.Class == Stock {
				break
			}
			if sum += leg.Value.N; legs > 1 && e.Value.Given && e.equalsSum(sum, legs) && !l.opt.isSeries(e.Name) {
				l.Pass(e.Line, "a spread, whose legs follow it")
			}
		}
	}
	l.dropPassed()
}
