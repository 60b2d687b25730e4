package data

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/ledger"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// A tally is the running sum of the rows that a total might cover.
type tally struct {
	long, short, cash float64
	rows              int
}

func (t *tally) add(e ledger.Entry, amount float64) {
	switch t.rows++; {
	case e.Class == ledger.Cash:
		t.cash += amount
	case amount < 0:
		t.short += amount
	default:
		t.long += amount
	}
}

// matches allows each row to have been rounded by half a unit.
func (t tally) matches(total, unit float64) bool {
	net := t.long + t.short
	return t.rows > 0 && slices.ContainsFunc([]float64{net + t.cash, net, t.long, t.short, t.long - t.short, t.cash}, func(sum float64) bool {
		return math.Abs(total-sum) <= unit*float64(t.rows+1)/2+1e-9*(t.long-t.short)
	})
}

// totalled returns the amount of e that a total would sum, and the unit that it may be rounded to.
// Shares of different companies have no meaningful sum.
func totalled(e ledger.Entry) (amount, unit float64, ok bool) {
	switch {
	case e.Value.Given:
		return e.Value.N, 1, true
	case e.Weight.Given && e.InPercent:
		return e.Weight.N, 1e-3, true
	}
	return e.Weight.N, 0.01, e.Weight.Given
}

// checkTotals returns the entries without the total rows, and warns of a total that is not
// the sum of the rows since the last one, of those above, of its section or of the whole file.
func (h *Holdings) checkTotals(entries []ledger.Entry) ([]ledger.Entry, error) {
	whole, sections := tallySections(entries)
	var kept []ledger.Entry
	var run, above tally
	for _, e := range entries {
		amount, unit, checkable := totalled(e)
		isSum := checkable && (run.matches(amount, unit) || above.matches(amount, unit))
		switch {
		case e.Class == ledger.Total:
			if section := sections[e.Section]; checkable && !isSum && !section.matches(amount, unit) && !whole.matches(amount, unit) {
				sum := cmp.Or(run, whole)
				h.warn(diag.Doubtful, "", e.Line, "the total is %.2f but the rows add up to %.2f; a row may be missing or misread", amount, sum.long+sum.short+sum.cash)
			}
			run = tally{}
		case isSum && ledger.MayBeSum(e.Name) && ledger.ReadsAsSum(e.Name):
			run = tally{}
		case isSum && ledger.MayBeSum(e.Name) && above.rows > 1 && !e.Shares.Given:
			h.warn(Assumed, e.Name, e.Line, "%s equals the sum of rows above it, and was taken for their total", e.Name)
			run = tally{}
		case e.Name == "":
			return nil, sheet.Errorf(e.Line, "the row has a size but no name, and is not the total of the rows above; name it or delete it")
		default:
			kept = append(kept, e)
			run.add(e, amount)
			above.add(e, amount)
		}
	}
	return kept, nil
}

// tallySections sums the rows that cannot be totals, over the file and by section.
func tallySections(entries []ledger.Entry) (whole tally, sections map[int]tally) {
	sections = map[int]tally{}
	for _, e := range entries {
		if amount, _, _ := totalled(e); e.Class != ledger.Total && (!ledger.MayBeSum(e.Name) || !ledger.ReadsAsSum(e.Name)) {
			section := sections[e.Section]
			section.add(e, amount)
			whole.add(e, amount)
			sections[e.Section] = section
		}
	}
	return whole, sections
}
