package data

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailpath/tailpath/diag"
	"github.com/tailpath/tailpath/internal/read/ledger"
	"github.com/tailpath/tailpath/internal/read/sheet"
)

// A subtotal is the running sum of the rows that a total might cover.
type subtotal struct {
	long, short, cash float64
	rows              int
}

func (t *subtotal) add(e *ledger.Entry, amount float64) {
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
func (t subtotal) matches(total, unit float64) bool {
	net := t.long + t.short
	return t.rows > 0 && slices.ContainsFunc([]float64{net + t.cash, net, t.long, t.short, t.long - t.short, t.cash}, func(sum float64) bool {
		return math.Abs(total-sum) <= unit*float64(t.rows+1)/2+1e-9*(t.long-t.short)
	})
}

// checkTotals returns the entries without the total rows, and warns of a total that is not
// the sum of the rows since the last one, of those above, of its section or of the whole file.
func (h *Holdings) checkTotals(l *ledger.Ledger) ([]ledger.Entry, error) {
	whole, sections := sumSections(l.Entries)
	kept := l.Entries[:0]
	var run, above subtotal
	for i := range l.Entries {
		e := &l.Entries[i]
		amount, unit, checkable := e.Totalled()
		isSum := checkable && (run.matches(amount, unit) || above.matches(amount, unit))
		if e.SignedByShares && !isSum && (run.matches(-amount, unit) || above.matches(-amount, unit)) && isPricedTotal(e) {
			amount, isSum = -amount, true
		}
		check := TotalCheck{e.Line, e.Name, amount, amount, true}
		switch {
		case e.Class == ledger.Total:
			check.Agrees = e.IsSum || isSum || sections[e.Section].matches(amount, unit) || whole.matches(amount, unit)
			if e.IsFooter && (!check.Agrees || amount == 0) {
				l.Pass(e.Line, "a figure below the table")
				continue
			}
			if sum := cmp.Or(run, whole); checkable && !check.Agrees {
				check.Sum = sum.long + sum.short + sum.cash
				h.warn(diag.Doubtful, "", e.Line, "the total is %.2f but the rows add up to %.2f; a row may be missing or misread", amount, check.Sum)
			}
		case isSum && ledger.MayBeSum(e.Name) && ledger.ReadsAsSum(e.Name):
		case isSum && ledger.MayBeSum(e.Name) && above.rows > 1 && !e.Shares.Given, isSum && isPricedTotal(e):
			h.warn(Assumed, e.Name, e.Line, "%s equals the sum of rows above it, and was taken for their total", e.Name)
		case e.Name == "":
			return nil, sheet.Errorf(e.Line, "the row has a size but no name, and is not the total of the rows above; name it or delete it")
		default:
			run.add(e, amount)
			above.add(e, amount)
			kept = append(kept, *e)
			continue
		}
		if l.Pass(e.Line, "a total"); checkable {
			h.Layout.Totals = append(h.Layout.Totals, check)
		}
		run = subtotal{}
	}
	return kept, nil
}

// isPricedTotal reports whether a row could be a total that sums the prices too: its shares at its price do not make its value.
func isPricedTotal(e *ledger.Entry) bool {
	return ledger.MayBeSum(e.Name) && e.Price != 0 && e.Value.Given && math.Abs(e.PriceRatio()-1) > 0.05
}

// sumSections sums the rows that cannot be totals, over the file and by section.
func sumSections(entries []ledger.Entry) (whole subtotal, sections map[int]subtotal) {
	sections = map[int]subtotal{}
	if !slices.ContainsFunc(entries, func(e ledger.Entry) bool { return e.Class == ledger.Total }) {
		return whole, sections
	}
	for i := range entries {
		e := &entries[i]
		if amount, _, _ := e.Totalled(); e.Class != ledger.Total && (e.Shares.Given || !ledger.MayBeSum(e.Name) || !ledger.ReadsAsSum(e.Name)) {
			section := sections[e.Section]
			section.add(e, amount)
			whole.add(e, amount)
			sections[e.Section] = section
		}
	}
	return whole, sections
}
