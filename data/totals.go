package data

import (
	"math"
	"slices"

	"github.com/tailpath/tailpath/internal/ledger"
	"github.com/tailpath/tailpath/internal/sheet"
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
// the sum of the rows since the last one, of its section, or of the whole file.
func (h *Holdings) checkTotals(entries []ledger.Entry) ([]ledger.Entry, error) {
	var whole, run tally
	sections := map[int]*tally{}
	for _, e := range entries {
		if sections[e.Section] == nil {
			sections[e.Section] = &tally{}
		}
		if amount, _, _ := totalled(e); !ledger.MayBeSubtotal(e.Name) && e.Class != ledger.Total {
			whole.add(e, amount)
			sections[e.Section].add(e, amount)
		}
	}
	var kept []ledger.Entry
	var sofar tally
	for _, e := range entries {
		amount, unit, checkable := totalled(e)
		isSum := run.matches(amount, unit) || sofar.matches(amount, unit)
		if e.Class != ledger.Total && (!ledger.MayBeSubtotal(e.Name) || !checkable || !isSum || e.Shares.Given && e.Name != "" && run.rows < 2) {
			if e.Name == "" {
				return nil, sheet.Errorf(e.Line, "the row has a size but no name, and is not the total of the rows above; name it or delete it")
			}
			kept = append(kept, e)
			run.add(e, amount)
			sofar.add(e, amount)
			continue
		}
		if checkable && !isSum && !sections[e.Section].matches(amount, unit) && !whole.matches(amount, unit) {
			sum := run
			if run.rows == 0 {
				sum = whole
			}
			h.warn(e.Line, "the total is %.2f but the rows add up to %.2f; a row may be missing or misread", amount, sum.long+sum.short+sum.cash)
		}
		run = tally{}
	}
	return kept, nil
}
